"""Where the style sheet, the scripts and the base map are."""

from pathlib import Path

# A wheel carries assets/ inside the package; a clone has it beside the package.
_PACKAGE = Path(__file__).resolve().parent
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"
