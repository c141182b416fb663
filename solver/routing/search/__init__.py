"""The exact search. Begin with `engine`; docs/search.md walks an example through it."""
