"""Numbers and angles as people write them."""

import math
import re
from collections.abc import Iterable

# East Asian keyboards type digits and signs at full width.
PLAIN_SIGNS = {ord(sign) + 0xFEE0: sign for sign in "0123456789+-.,"} | {0x2212: "-"}
GROUPING_SIGNS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
PART = r"(\d+(?:[.,]\d+)?)"
ANGLE = re.compile(
    rf"([NSEW])?\s*([+-])?\s*{PART}\s*(?:(?:[°º˚:]|deg|d|\s)\s*"
    rf"(?:{PART}\s*(?:(?:['′’´:]|\s)\s*(?:{PART}\s*(?:\"|″|”|''|’’|′′)?)?)?)?)?\s*([NSEW])?",
    re.IGNORECASE,
)


def _tidy(text: str) -> str:
    return GROUPING_SIGNS.sub("", text.translate(PLAIN_SIGNS).strip())


def reads_either_way(text: str) -> bool:
    """1,234 and 1.234 may each be a thousand times what they seem."""
    return bool(EITHER_WAY.fullmatch(text.translate(PLAIN_SIGNS).strip()))


def decimal_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that these numbers prove to be in use."""
    marks = set()
    for text in texts:
        signs = re.findall("[.,]", _tidy(text))
        if signs and not reads_either_way(text) and re.fullmatch(r"[-+\d.,eE]+", _tidy(text)):
            last = signs[-1]
            marks.add(last if signs.count(last) == 1 else {",": ".", ".": ","}[last])
    return marks


def parse_number(text: str, decimal_mark: str = ".") -> float | None:
    """None if it is no number. `decimal_mark` settles only what the text itself leaves open."""
    mark = next(iter(decimal_marks([text])), decimal_mark)
    grouping = "," if mark == "." else "."
    whole, _, fraction = (tidy := _tidy(text)).partition(mark)
    if grouping in whole:
        if not re.fullmatch(rf"[+-]?\d{{1,3}}(\{grouping}\d{{2,3}})*\{grouping}\d{{3}}", whole):
            return None
        tidy = f"{whole.replace(grouping, '')}{mark}{fraction}"
    tidy = tidy.replace(mark, ".")
    return float(tidy) if PLAIN.fullmatch(tidy) and math.isfinite(float(tidy)) else None


def parse_degrees(text: str, hemispheres: str) -> float | None:
    """Decimal degrees, or degrees, minutes and seconds. `hemispheres` is `NS` or `EW`."""
    text = " ".join(text.translate(PLAIN_SIGNS).split())
    if PLAIN.fullmatch(text.replace(",", ".")):
        return parse_number(text.replace(",", "."))
    match = ANGLE.fullmatch(text) if len(text) < 60 else None
    if not match:
        return None
    before, sign, *parts, after = match.groups()
    letter = (before or after or hemispheres[0]).upper()
    degrees, minutes, seconds = (float((part or "0").replace(",", ".")) for part in parts)
    if letter not in hemispheres or (before and after) or minutes >= 60 or seconds > 60:
        return None
    size = degrees + minutes / 60 + seconds / 3600
    return -size if sign == "-" or letter == hemispheres[1] else size
