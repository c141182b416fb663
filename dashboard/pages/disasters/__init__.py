"""The Disasters page."""
