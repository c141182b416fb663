"""From routes to plans, and the questions that are asked of many plans."""
