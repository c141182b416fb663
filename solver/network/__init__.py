"""Networks, their geometry, their risks and their traffic."""
