"""``collections/NAME.xml``: what a collection of stored records is called, and who may use it."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, TypeVar

from lxml import etree

from editorfw.definition.access import Access, access_of
from editorfw.definition.diagnostics import DefinitionError
from editorfw.definition.items import Item, entries
from editorfw.definition.labels import Label, label_from_name, label_of
from editorfw.definition.loader.grammar import check_vocabulary
from editorfw.definition.loader.includes import Expansion
from editorfw.definition.tags import Tag
from editorfw.document.parser import Element
from editorfw.features.store.collection.embargo import Embargo, embargo_of

MAX_TITLE = 300
#: The field that every collection has.
ALL_TEXT = "allMeta"

Part = TypeVar("Part")

_IS_TITLE = " or ".join(f"local-name()='{name}'" for name in ("title", "unittitle", "titleproper"))
_USUAL_TITLE = etree.XPath(f"string((//*[{_IS_TITLE}][normalize-space()])[1])")


class Category(NamedTuple):
    label: Label
    parent: str | None


@dataclass(frozen=True, eq=False)
class SearchField:
    name: str
    label: Label
    xpath: etree.XPath
    type: str
    is_facet: bool
    is_sortable: bool
    #: Whether it is a column of the list.
    is_shown: bool = False
    #: The values of a classification, in its order.
    categories: Mapping[str, Category] = field(default_factory=dict)

    def with_ancestors(self, values: Iterable[str]) -> list[str]:
        found: dict[str, None] = {}
        for start in values:
            value: str | None = start
            while value is not None:
                found[value] = None
                value = self.categories[value].parent if value in self.categories else None
        return list(found)


class State(NamedTuple):
    label: Label
    #: What these rules mention, the collection's do not decide.
    access: Access


@dataclass(frozen=True, eq=False)
class Collection:
    name: str
    label: Label
    title: etree.XPath = _USUAL_TITLE
    access: Access = field(default_factory=dict)
    fields: Mapping[str, SearchField] = field(default_factory=dict)
    #: The prefixes that the title's and the fields' paths use, with their URIs.
    namespaces: Sequence[tuple[str, str]] = ()
    embargo: Embargo | None = None
    #: A new record is in the first.
    states: Mapping[str, State] = field(default_factory=dict)
    #: What other features have read from the file.
    parts: tuple[object, ...] = ()

    def part(self, kind: type[Part]) -> Part | None:
        return next((part for part in self.parts if isinstance(part, kind)), None)

    def with_part(self, part: object) -> "Collection":
        return replace(self, parts=(*self.parts, part))

    def state_of(self, stored: str) -> str | None:
        """A record from before there were states is in the last. One whose state is gone starts again."""
        if not self.states:
            return None
        return stored if stored in self.states else next(iter(self.states) if stored else reversed(list(self.states)))

    def title_of(self, root: Element) -> str:
        return " ".join(str(self.title(root)).split())[:MAX_TITLE]


#: Gets the root of a file that has the element, and returns the collection with what that adds.
Reader = Callable[[Tag, Collection], Collection]


def file_of(name: str) -> str:
    return f"collections/{name}.xml"


def compile_collection(
    name: str, data: bytes | None, expansion: Expansion, readers: Mapping[str, Reader]
) -> Collection:
    """A collection needs no file. Raises DefinitionError."""
    if data is None:
        return Collection(name, label_from_name(name))
    diagnostics = expansion.diagnostics
    known = len(diagnostics.errors)
    tag = expansion.document(file_of(name), data)
    if tag.name != "collection":
        tag.error(f"the root element should be <collection>, not <{tag.name}>.")
        raise DefinitionError(*diagnostics.errors)
    check_vocabulary(tag)
    for child in tag.children:
        if child.name not in ("label", "access", "embargo", "field", *readers):
            child.error(f"<{child.name}> is unknown, and might be meant to restrict access.")
    label, title = label_of(tag) or label_from_name(name), tag.xpath("title", "string") or _USUAL_TITLE
    fields = {each.name: each for each in _fields(tag)}
    collection = Collection(
        name, label, title, access_of(tag), fields, namespaces=_namespaces(tag), embargo=embargo_of(tag)
    )
    used = (read for key, read in readers.items() if (tag.has(key[1:]) if key[0] == "@" else tag.all(key)))
    for read in dict.fromkeys(used):
        collection = read(tag, collection)
    if len(diagnostics.errors) > known:
        raise DefinitionError(*diagnostics.errors)
    return collection


def _namespaces(collection: Tag) -> list[tuple[str, str]]:
    paths = [(collection, collection.get("title")), *((tag, tag.get("xpath")) for tag in collection.all("field"))]
    return sorted(
        {(prefix, uri) for tag, path in paths for prefix, uri in tag.namespaces.items() if f"{prefix}:" in path}
    )


def _fields(collection: Tag) -> Iterator[SearchField]:
    for tag in collection.all("field"):
        name, xpath = tag.get("name"), tag.xpath("xpath", "")
        if not re.fullmatch(r"[A-Za-z][\w.-]*", name) or not tag.get("xpath").strip():
            tag.error('<field> needs a "name" of letters and digits, and an "xpath".')
        elif xpath is not None:
            label, kind = label_of(tag) or label_from_name(name), tag.choice("type", ("text", "number", "date"))
            is_facet, is_sortable, is_shown = map(tag.flag, ("facet", "sort", "show"))
            yield SearchField(name, label, xpath, kind, is_facet, is_sortable, is_shown, _categories(tag))


def _categories(field_tag: Tag) -> dict[str, Category]:
    """A value that stands twice keeps its first place."""
    categories: dict[str, Category] = {}
    above: list[str] = []
    for item in entries(field_tag, is_text=True):
        if not isinstance(item, Item):
            field_tag.error("within an <item> of a <field>, only a file can be included.")
            continue
        above[item.depth :] = [item.value]
        if item.value:
            categories.setdefault(item.value, Category(item.label, next(filter(None, above[-2::-1]), None)))
    return categories
