"""Hazards as users state them, and as the events that they are for one network."""
