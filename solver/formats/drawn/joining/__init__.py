"""From lines with no topology to links: strands first, then what they attach to."""
