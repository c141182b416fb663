"""Pairs chosen by their exposure to a hazard's events."""
