"""Results in plain words, for pages, reports and commands alike."""
