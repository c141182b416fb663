"""What each demand can be given, and the best choice among that for a budget."""
