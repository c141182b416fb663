"""Hazards from tables and maps."""
