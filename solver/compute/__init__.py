"""Keeping results, and spreading work over processes. Nothing here knows of networks."""
