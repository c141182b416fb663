"""The formats of other planning tools, and the gallery."""
