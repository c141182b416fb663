"""Rows, networks and map features as files."""
