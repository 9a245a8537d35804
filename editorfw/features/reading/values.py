"""A record's values under the labels of an editor."""

import html
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple
from urllib.parse import quote

from editorfw.definition.components.scopes import Bound, Field, Repeat, Scope
from editorfw.definition.labels import Label
from editorfw.document.writer.revision import Markup
from editorfw.form.lists import Lists
from editorfw.form.state import Row
from editorfw.render.names import name_of
from editorfw.render.wording import Wording

#: A page shows no more than so many values, and characters of one.
MAX_VALUES, MAX_CHARACTERS = 1000, 20_000

_LINKS = (
    (re.compile(r"(https?://[^\s/]\S*)", re.I), ""),
    (re.compile(r"(?:doi:\s*)?(10\.\d{4,9}(?:\.\d+)*/\S+)", re.I), "https://doi.org/"),
    (re.compile(r"(urn:nbn:\S+)", re.I), "https://nbn-resolving.org/"),
    (re.compile(r"hdl:(\S+)", re.I), "https://hdl.handle.net/"),
)
# An ISNI looks the same, so the place has to say what it is.
_ORCID = re.compile(r"(?:\d{4}-){3}\d{3}[\dX]")
_TAG = re.compile(r"""<!--.*?-->|<(?:[^<>"']|"[^"]*"|'[^']*')*>""", re.DOTALL)


class Text(NamedTuple):
    text: str
    url: str | None = None


class Entry(NamedTuple):
    label: str
    #: Each is a text, or a row with entries of its own.
    values: "list[Text | list[Entry]]"


class Values:
    def __init__(self, wording: Wording, lists: Lists, file_urls: Mapping[str, str]) -> None:
        self._wording, self._lists, self._file_urls = wording, lists, file_urls
        self._left = MAX_VALUES
        #: Whether values were left out or cut short.
        self.is_cut = False

    def entries(self, scope: Scope, row: Row, within: Repeat | None = None) -> list[Entry]:
        found = []
        for part in (part for component in scope.body for part in component.walk() if isinstance(part, Bound)):
            values: list[Text | list[Entry]] = []
            if isinstance(part, Field):
                values += self._texts(part, row)
            elif isinstance(part, Repeat):
                values += self._rows(part, row)
            if values:
                is_rows_own = within is not None and part.label is None and not part.path.segments
                found.append(Entry("" if is_rows_own else name_of(part, None, "", self._wording), values))
        return found

    def _rows(self, repeat: Repeat, row: Row) -> Iterator[Text | list[Entry]]:
        for inner in row.rows[repeat.index]:
            if self._left <= 0:
                self.is_cut = True
                return
            entries = self.entries(repeat.scope, inner, repeat) if inner.original.element is not None else []
            has_one_control = len(repeat.scope.parts) == 1 and repeat.scope.parts[0].label is None
            if len(entries) == 1 and (has_one_control or not entries[0].label):
                yield from entries[0].values
            elif entries:
                yield entries

    def _texts(self, field: Field, row: Row) -> Iterator[Text]:
        control, value = field.control, row.values[field.index]
        if not value or control.is_secret or not control.shows_node:
            return
        items = self._lists.in_row(field, row)
        for each in control.described(value, items):
            text = self._wording.text(each) if isinstance(each, Label) else each
            if isinstance(value, Markup):
                text = html.unescape(_TAG.sub("", text))
            self._left -= 1
            self.is_cut |= self._left < 0 or len(text) > MAX_CHARACTERS
            if (text := text.strip()[:MAX_CHARACTERS]) and self._left >= 0:
                yield Text(text, self._file_urls.get(text) or _link(text, field))


def _link(text: str, field: Field) -> str | None:
    if _ORCID.fullmatch(text) and "orcid" in f"{field.path.spelling} {field.label}".lower():
        return f"https://orcid.org/{text}"
    for pattern, resolver in _LINKS:
        if found := pattern.fullmatch(text):
            return resolver + quote(found[1], safe="/:") if resolver else found[1]
    return None
