"""``<embargo until="XPATH"/>``: the date in a record before which its files are closed."""

import re
from contextlib import suppress
from datetime import UTC, datetime
from typing import NamedTuple

from lxml import etree

from editorfw.definition.tags import Tag
from editorfw.definition.xpaths import texts_of
from editorfw.document.parser import Element

#: The end of an embargo whose date cannot be read.
NEVER = datetime.max.replace(tzinfo=UTC)

_PERIOD = re.compile(r"([1-9]\d{3})(?:-(0[1-9]|1[0-2]))?", re.ASCII)
_MOMENT = re.compile(r"([1-9]\d{3}-\d\d-\d\d)(?:[T ](\d\d:\d\d[\d:.]*))?(Z|[+-]\d\d:\d\d)?", re.ASCII)


class Embargo(NamedTuple):
    dates: tuple[etree.XPath, ...]

    def end(self, root: Element) -> datetime | None:
        """None if the record's files are open by now."""
        ends = [_end(text.strip()) for xpath in self.dates if (found := xpath(root)) for text in _texts(found)]
        return max(ends) if ends and max(ends) > datetime.now(UTC) else None


def embargo_of(collection: Tag) -> Embargo | None:
    dates = []
    for tag in collection.all("embargo"):
        if not tag.get("until").strip():
            tag.error('<embargo> needs "until", the XPath of a date in the record.')
        elif _MOMENT.fullmatch(tag.get("until").strip()):
            # As an XPath, that is a subtraction.
            tag.error("until is the XPath of a date in the record. Put a date for all records in single quotes.")
        elif (xpath := tag.xpath("until", "")) is not None:
            dates.append(xpath)
    return Embargo(tuple(dates)) if dates else None


def _texts(found: object) -> list[str]:
    return texts_of(found) or ["NaN"]


def _end(text: str) -> datetime:
    with suppress(ValueError, OverflowError, OSError):
        if period := _PERIOD.fullmatch(text):
            years, month = divmod(int(period[2] or 12), 12)
            return datetime(int(period[1]) + years, month + 1, 1).astimezone()
        if moment := _MOMENT.fullmatch(text):
            end = datetime.fromisoformat(f"{moment[1]}T{moment[2] or '00:00'}{moment[3] or ''}")
            return end if end.tzinfo else end.astimezone()
    return NEVER
