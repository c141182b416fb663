"""The exact search. docs/method.md walks through it."""
