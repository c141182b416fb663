"""Reach, the transponder catalogue, regenerators and what to buy."""
