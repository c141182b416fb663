"""Words as people type them in headers and cells."""

import re
import unicodedata

NO_VALUE = re.compile(
    r"[-–—_./ ]*|#?n[/.]?a\.?|nan|null|none|nil|\\n|\((none|blank|null)\)|<null>"
    r"|keine?|k\.a\.|aucune?|néant|ningun[oa]",
    re.IGNORECASE,
)


def squeeze(text: str | float) -> str:
    """Lower case, without spaces, signs and accents."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKD", str(text)).casefold())


def is_blank(text: str) -> bool:
    """Empty, or one of the marks that stand for an empty cell."""
    return bool(NO_VALUE.fullmatch(text.strip()))
