"""How dropped files were read, and the controls that correct it."""
