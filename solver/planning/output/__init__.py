"""Plans as rows and files, with what they rest on."""
