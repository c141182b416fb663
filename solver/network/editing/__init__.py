"""Changes to a network that keep every reference whole."""
