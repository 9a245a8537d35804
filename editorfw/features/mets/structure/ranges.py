"""Positions of pages, written as in a dialog for printing: ``3-6, 9``."""

import re
from collections.abc import Iterable
from itertools import groupby

from editorfw.features.mets.messages import Refusal

_RANGE = re.compile(r"([0-9]{1,9})(?:-([0-9]{1,9})?)?")


def between(first: int, last: int, count: int) -> range:
    for position in (first, last):
        if not 1 <= position <= count:
            raise Refusal("no_page", position=position, count=count)
    if first > last:
        raise Refusal("reversed", first=first, last=last)
    return range(first, last + 1)


def positions_in(text: str, count: int) -> list[int]:
    """``7-`` runs to the end."""
    found: set[int] = set()
    for part in dict.fromkeys(re.sub(r" ?[-\u2013\u2014] ?", "-", " ".join(text.split())).replace(",", " ").split()):
        if (match := _RANGE.fullmatch(part)) is None:
            raise Refusal("bad_range", text=part[:40])
        found.update(between(int(match[1]), int(match[2] or (count if "-" in part else match[1])), count))
    return sorted(found)


def runs(positions: Iterable[int]) -> list[tuple[int, int]]:
    groups = ([p for _, p in run] for _, run in groupby(enumerate(sorted(positions)), lambda pair: pair[1] - pair[0]))
    return [(group[0], group[-1]) for group in groups]


def spelled(positions: Iterable[int]) -> str:
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs(positions))
