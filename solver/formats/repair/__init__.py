"""From a draft to a network: repairs, and warnings about what looks wrong."""
