"""Each page: its layout and its callbacks. The solver does the computing."""
