"""Points and lines from map files, and the graph that they make."""
