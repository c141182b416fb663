"""All that faces a person: the pages and the command line. Nothing here is public API."""
