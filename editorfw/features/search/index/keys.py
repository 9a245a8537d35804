"""A field's values as texts that sort and compare as its type does."""

import re
import struct

from editorfw.document.words import folded
from editorfw.features.store.collection.collection import SearchField

MAX_KEY = 200

_GERMAN_DATE = re.compile(r"(?:(\d{1,2})\.)?(\d{1,2})\.(\d{4})")
_DATE = re.compile(r"[0-9][0-9X]{3}(?:-[0-9]{2}){0,2}|^[0-9]{1,3}$")
# After anything else than these, a hyphen leads to the end of an interval.
_NEGATIVE = re.compile(r"(?:Y|\D*?(?:[\[{(/]|\. |\.\.))?[-\u2212]([0-9][0-9X]{0,11})((?:-[0-9]{2}(?![0-9])){0,2})")
_YEAR = r"[0-9]{1,3}[.,]000|[0-9]{1,12}"
_BEFORE_CHRIST = re.compile(
    rf"({_YEAR})(?: ?[-\u2013/] ?(?:{_YEAR}))? ?(?:B\.? ?C(?:\.?E)?|v\. ?(?:Chr|u\. ?Z)|av\.? ?J\.?-?C|a\. ?C)\b",
    re.IGNORECASE,
)


def key_of(field: SearchField, value: str) -> str | None:
    """None for what is not of the field's type."""
    if field.type == "number":
        return _number_key(value.strip())
    if field.type == "date":
        return _date_key(value.strip()[:MAX_KEY])
    return folded(value)[:MAX_KEY]


def _number_key(value: str) -> str | None:
    if not re.fullmatch(r"[+-]?[0-9]+(?:[.,][0-9]+)?", value):
        return None
    bits = int.from_bytes(struct.pack(">d", float(value.replace(",", ".")) + 0.0))
    return f"{bits ^ (2**64 - 1) if bits >> 63 else bits | 2**63:016x}"


def _date_key(value: str) -> str | None:
    if found := _GERMAN_DATE.fullmatch(value):
        return "-".join(part.zfill(2) for part in reversed(found.groups()) if part)
    if found := _BEFORE_CHRIST.search(value):
        # ISO 8601 counts 1 BCE as the year 0.
        return _before_zero(int(re.sub("[.,]", "", found[1])) - 1)
    if found := _NEGATIVE.match(value):
        return _before_zero(int(found[1].replace("X", "9"))) + found[2]
    found = _DATE.search(value)
    return found[0].replace("X", "0").zfill(4) if found else None


def _before_zero(years: int) -> str:
    """The hyphen sorts before all digits, and the complement puts the earlier year first."""
    return f"-{10**12 - years:012d}" if years > 0 else "0000"
