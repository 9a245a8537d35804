"""The printed numbers of a run of pages."""

import re
from collections.abc import Callable
from itertools import accumulate
from string import ascii_lowercase
from typing import NamedTuple

from editorfw.features.mets.messages import Refusal

TYPES = ("arabic", "roman", "letters", "text", "uncounted")
MODES = ("pages", "columns", "foliation", "recto-verso", "opened-leaves", "double-pages", "blank-versos")
#: In an internal file, and in an export.
UNCOUNTED, UNCOUNTED_IN_EXPORTS = "uncounted", " - "

_NUMERALS = {
    "M": 1000, "CM": 900, "D": 500, "CD": 400, "C": 100, "XC": 90, "L": 50, "XL": 40,
    "X": 10, "IX": 9, "V": 5, "IV": 4, "I": 1,
}  # fmt: skip
_MAX_ROMAN = 4999


class Pagination(NamedTuple):
    start: str
    type: str = "arabic"
    mode: str = "pages"
    #: Counted, but not printed.
    is_fictitious: bool = False
    #: Between the two numbers of one image.
    separator: str = "-"

    def labels(self, count: int, uncounted: str = UNCOUNTED) -> list[str]:
        """Raises Refusal."""
        start = self.start.strip()
        if self.type not in TYPES or self.mode not in MODES:
            raise Refusal("bad_pagination")
        if self.type == "uncounted":
            return [uncounted] * count
        if not start:
            raise Refusal("no_start")
        if self.type == "text":
            return [self._bracketed(start)] * count
        has_sides = self.type == "arabic" and self.mode in ("foliation", "recto-verso") and start[-1] in "rv"
        first, spell = _COUNTERS[self.type](start[:-1] if has_sides else start)
        skipped = int(has_sides and start[-1] == "v")

        def number(offset: int) -> str:
            return self._bracketed(spell(first + offset))

        return [self._label(n, number) or uncounted for n in range(skipped, count + skipped)]

    def _label(self, n: int, number: Callable[[int], str]) -> str | None:
        match self.mode:
            case "columns":
                return number(2 * n)
            case "foliation":
                return number(n // 2)
            case "recto-verso":
                return number(n // 2) + "rv"[n % 2]
            case "opened-leaves":
                return f"{number(n)}v{self.separator}{number(n + 1)}r"
            case "double-pages":
                return f"{number(2 * n)}{self.separator}{number(2 * n + 1)}"
            case "blank-versos":
                return None if n % 2 else number(n // 2)
        return number(n)

    def _bracketed(self, text: str) -> str:
        return f"[{text}]" if self.is_fictitious else text


#: The start's number, and how any number is written.
Counter = tuple[int, Callable[[int], str]]


def _arabic(start: str) -> Counter:
    if not re.fullmatch(r"[0-9]{1,9}", start):
        raise Refusal("bad_start_arabic", start=start[:40])
    return int(start), str


def _roman(start: str) -> Counter:
    def spell(number: int) -> str:
        if number > _MAX_ROMAN:
            raise Refusal("roman_too_large", most=_MAX_ROMAN)
        text = ""
        for numeral, value in _NUMERALS.items():
            times, number = divmod(number, value)
            text += numeral * times
        return text.lower() if start.islower() else text

    if re.fullmatch(r"[1-9][0-9]{0,3}", start):
        return int(start), spell
    # Old books also count iiii.
    if not re.fullmatch(r"M{0,4}(CM|CD|D?C{0,4})(XC|XL|L?X{0,4})(IX|IV|V?I{0,4})", start.upper()):
        raise Refusal("bad_start_roman", start=start[:40])
    return sum(_NUMERALS[numeral] for numeral in re.findall(r"C[MD]|X[CL]|I[XV]|.", start.upper())), spell


def _letters(start: str) -> Counter:
    def spell(number: int) -> str:
        text = ""
        while number:
            number, letter = divmod(number - 1, 26)
            text = ascii_lowercase[letter] + text
        return text.upper() if start.isupper() else text

    if not re.fullmatch(r"[a-z]{1,6}|[A-Z]{1,6}", start):
        raise Refusal("bad_start_letters", start=start[:40])
    values = (ascii_lowercase.index(letter) + 1 for letter in start.lower())
    return [*accumulate(values, lambda total, value: total * 26 + value)][-1], spell


_COUNTERS = {"arabic": _arabic, "roman": _roman, "letters": _letters}
