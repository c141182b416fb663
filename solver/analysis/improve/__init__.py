"""Which new link would help most."""
