"""The web server, its guard and its background jobs."""
