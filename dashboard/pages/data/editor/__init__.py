"""Editing sites, links and demands, and taking changes back."""
