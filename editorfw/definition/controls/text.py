"""``textfield`` and ``textarea``."""

import re
from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple
from xml.sax.saxutils import escape

from editorfw.definition.conditions.condition import type_condition
from editorfw.definition.conditions.value_types import EDTF
from editorfw.definition.controls.base import Control, Value, clean
from editorfw.definition.controls.custom import control
from editorfw.definition.controls.typed_text import edges, edited, with_stored_spaces
from editorfw.definition.items import Items
from editorfw.definition.labels import Label, label_of
from editorfw.definition.tags import Tag
from editorfw.document.record import unix_lines
from editorfw.document.writer.revision import AddedMarkup, Markup

_PICKERS = {"date": "%Y-%m-%d", "month": "%Y-%m", "time": "%H:%M"}
# As input types, these would make the browser trim or drop what it does not like.
_KEYBOARDS = {"number": "decimal", "email": "email", "url": "url", "tel": "tel", "search": "search"}
_BREAK_BETWEEN_WORDS = re.compile(r"(?<=\S)[\r\n]+(?=\S)")
_MAX_ROWS = 8
#: As the second value under a control's name, it says that the first brings markup into plain text.
MARKUP = "markup"


class TextShape(NamedTuple):
    is_markup: bool = False
    multiline: bool = False
    #: Whether the browser's own limits would accept the value.
    fits: bool = True
    #: The height of a text field that shows as a text area, because its value has line breaks.
    rows: int = 0
    #: Whether the record has plain text where the value has markup.
    is_added: bool = False


_ORDINARY = {multiline: TextShape(multiline=multiline) for multiline in (False, True)}


@control("textfield")
class Text(Control):
    template = "text"
    typed = True
    edits_markup = True

    def __init__(self, tag: Tag) -> None:
        super().__init__(tag)
        self.multiline = tag.name == "textarea"
        self.width = tag.length("width", "ch")
        self.stretches = not self.width
        self.height = tag.number("height", 4)
        self.maxlength = tag.number("maxlength")
        kind = "text" if tag.name == "list" else tag.choice("type", ("text", "edtf", *_PICKERS, *_KEYBOARDS))
        self.is_edtf = kind == "edtf"
        if self.is_edtf:
            self.conditions.append(type_condition(tag, EDTF))
        self.trims = tag.flag("trim", True)
        self.is_mixed = self.edits_markup and tag.flag("mixed")
        self.loads = tag.flag("load")
        self.picker = kind if kind in _PICKERS else None
        self.keyboard = _KEYBOARDS.get(kind)
        self._prompt = clean(tag.value("autofill"))
        self.placeholder = label_of(tag, "placeholder") or Label(fallback=self._prompt, is_text=True)
        self._default = clean(tag.value("default"))
        self._today = tag.get("today").strip()
        if not re.fullmatch(r"(?:y{1,4}|[Md]{1,2}|[./ -])*", self._today):
            tag.error(f'today="{self._today}" should be a pattern such as "yyyy-MM-dd".')
        self.fixed_value = self._default if self.read_only else ""

    def default(self, items: Items) -> Value:
        if self._today:
            from babel.dates import format_date

            return format_date(date.today(), self._today, locale="en")
        return self._default

    def accept(self, posted: Sequence[str], stored: Value) -> Value:
        text = posted[0]
        if self.is_mixed and MARKUP in posted[1:] and isinstance(stored, str) and not isinstance(stored, Markup):
            value = self.accept([text], shown := escape(stored))
            return stored if value is shown else AddedMarkup(value) if value else ""
        if text == stored or not isinstance(stored, str):
            return stored
        text, shown = unix_lines(text), unix_lines(stored)
        if not (self.multiline or isinstance(stored, Markup)):
            if "\n" in text:
                text, shown = _without_outer_breaks(text), _without_outer_breaks(shown)
            elif text == _without_breaks(stored):
                return stored
            else:
                shown = one_line(stored)
        if text == shown:
            return stored
        if not stored.strip():
            return clean(text, trims=self.trims)
        value = edited(shown, text, trims=self.trims)
        if isinstance(stored, Markup):
            return Markup(value)
        # Who replaces a value along with its indentation does not want the line breaks around it.
        if shown != shown.strip() and value == value.strip() and not set(shown.split()) & set(value.split()):
            return value
        return with_stored_spaces(stored, shown, value)

    def as_posted(self, value: Value) -> Sequence[str]:
        return (str(value), MARKUP) if isinstance(value, AddedMarkup) else super().as_posted(value)

    def shape(self, value: Value, stored: Value, items: Items) -> TextShape:
        if (
            type(value) is str
            and not self.picker
            and not 0 < self.maxlength < len(value) * 2
            and (self.multiline or (value is stored and "\n" not in value and "\r" not in value))
        ):
            return _ORDINARY[self.multiline]
        text = str(value)
        too_long = 0 < self.maxlength < len(text.encode("utf-16-le")) // 2
        is_markup, is_added = isinstance(value, Markup), isinstance(value, AddedMarkup)
        fits = not (too_long or is_markup) and self._pickable(text)
        if self.grows_lines(stored) or self.grows_lines(value):
            lines = max(unix_lines(str(each).strip()).count("\n") for each in (stored, value)) + 1
            return TextShape(is_markup, True, fits, min(lines, _MAX_ROWS), is_added)
        return TextShape(is_markup, self.multiline or (is_markup and "\n" in text), fits, is_added=is_added)

    def shown(self, value: Value) -> str:
        text = value if isinstance(value, str) else ""
        if self.multiline or ("\n" not in text and "\r" not in text) or isinstance(value, Markup):
            return text
        return _without_outer_breaks(text)

    def grows_lines(self, stored: Value) -> bool:
        return not self.multiline and type(stored) is str and ("\n" in (words := stored.strip()) or "\r" in words)

    def _pickable(self, text: str) -> bool:
        if not self.picker or not text:
            return True
        try:
            return datetime.strptime(text, _PICKERS[self.picker]).strftime(_PICKERS[self.picker]) == text
        except ValueError:
            return False


def one_line(text: str) -> str:
    return _without_breaks(_BREAK_BETWEEN_WORDS.sub(" ", text))


def _without_outer_breaks(text: str) -> str:
    lead, words, trail = edges(text)
    return _without_breaks(lead) + words + _without_breaks(trail)


def _without_breaks(text: str) -> str:
    return text.replace("\r", "").replace("\n", "")
