"""Files to networks and back. `load` is the way in; every reader fills a `Draft`."""
