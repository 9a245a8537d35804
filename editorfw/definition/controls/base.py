"""What the engine asks of every control."""

import unicodedata
from collections.abc import Hashable, Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import Any, NamedTuple

from editorfw.definition.conditions.condition import condition_of
from editorfw.definition.items import NO_ITEMS, Item, Items, ItemSource
from editorfw.definition.labels import Label, label_of
from editorfw.definition.tags import Tag
from editorfw.document.parser import NOT_IN_XML
from editorfw.document.record import unix_lines

#: A tuple where several values can be chosen.
Value = str | tuple[str, ...]


class Problem(NamedTuple):
    """Why a value is refused: the key of one of the framework's messages, or the definition's own words."""

    message: str | Label
    details: Mapping[str, object] = {}


class Control:
    #: The name of a file in ``templates/controls/``, or Chameleon source.
    template: str
    #: Whether people type the value rather than choose it, which decides when a row is blank.
    typed = False
    multiple = False
    #: Whether several values have an order, and may repeat.
    is_sequence = False
    #: Whether its items depend on another value.
    is_dependent = False
    #: Whether an element with inline children is edited as markup.
    edits_markup = False
    #: Whether its element has mixed content, so that plain text can get markup.
    is_mixed = False
    #: Whether the control is one HTML element that a ``<label>`` can name.
    labelable = True
    #: Whether it takes all the width there is.
    stretches = False
    posts = True
    #: Whether its value is the text of its node.
    shows_node = True
    uploads = False
    #: Whether a text file can be loaded into it.
    loads = False
    is_secret = False
    #: Whether spaces around a value mean nothing.
    trims = True
    #: Whether its value only accompanies others, and so does not keep a row from being blank.
    is_incidental = False
    #: A value that is written like a hidden default.
    fixed_value = ""
    #: Words that the control shows itself.
    own_label: Label | None = None
    #: None if they have to be read from ``entries`` for each form.
    items: Items | None = NO_ITEMS
    entries: Sequence[Item | ItemSource] = ()

    def __init__(self, tag: Tag) -> None:
        self.read_only = tag.flag("disabled")
        self.css_class = tag.get("class")
        self.style = tag.get("style")
        self.title = label_of(tag, "title")
        self.conditions = [condition_of(condition) for condition in tag.all("condition")]
        self.required = any(condition.required for condition in self.conditions)

    @property
    def empty(self) -> Value:
        return () if self.multiple else ""

    @property
    def required_message(self) -> str:
        return "required" if self.typed else "required_choice"

    @cached_property
    def untrimmed(self) -> "Control":
        """The same control, for a place in a record where spaces count."""
        twin = copy(self)
        twin.trims = False
        return twin

    def default(self, items: Items) -> Value:
        return self.empty

    def from_record(self, text: str) -> str:
        return text

    def accept(self, posted: Sequence[str], stored: Value) -> Value:
        """The value that a post means. It is ``stored`` itself if the user left the control alone."""
        raise NotImplementedError

    def as_posted(self, value: Value) -> Sequence[str]:
        """What ``accept`` would take for the value."""
        return (value,) if isinstance(value, str) else ("", *value)

    def described(self, value: Value, items: Items) -> Sequence[str | Label]:
        """The value as a review page lists it."""
        return (value,) if isinstance(value, str) else value

    def problem(self, value: Value, stored: Value, items: Items) -> Problem | None:
        """What is wrong with a changed value, whatever the conditions say."""
        return None

    def shape(self, value: Value, stored: Value, items: Items) -> Hashable:
        """All that the template needs to know besides ``shown``. Equal shapes are rendered once."""
        return None

    def variables(self, given: Mapping[str, Any]) -> Mapping[str, Any]:
        """What the template gets."""
        return given

    def shown(self, value: Value) -> str:
        return value if isinstance(value, str) else ""

    def grows_lines(self, stored: Value) -> bool:
        """Whether a control of one line is shown with several, because the stored value has them."""
        return False

    def is_kept(self, value: Value, stored: Value) -> bool:
        """Whether the page must carry the value sealed, because its HTML control cannot hold it."""
        return False

    def css(self, width: str = "") -> str | None:
        return ";".join(filter(None, (width and f"--ef-width:{width}", self.style))) or None


def clean(text: str, *, trims: bool = True) -> str:
    """Typed or pasted text as it is stored."""
    return unicodedata.normalize("NFC", writable(text, trims=trims))


def writable(text: str, *, trims: bool = True) -> str:
    """Trimmed, and without what XML forbids, but not normalised: a chosen value must stay equal to its item."""
    text = NOT_IN_XML.sub("", unix_lines(text).replace("\v", " ").replace("\f", " "))
    return text.strip() if trims else text
