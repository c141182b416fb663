"""How far apart the circuits and routes that users already have really are."""
