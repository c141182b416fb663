"""From a scenario and a request to a plan, and its rows."""
