"""What one failure does to plans, and where it does the most."""
