"""What a list offers."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from editorfw.definition.diagnostics import Diagnostics, Origin
from editorfw.definition.labels import Label, label_of
from editorfw.definition.tags import Tag
from editorfw.definition.uris import UriTemplate
from editorfw.document.errors import DocumentError
from editorfw.document.parsing import Element


class Item(NamedTuple):
    value: str
    label: Label
    depth: int = 0
    checked: bool = False


class ItemSource(NamedTuple):
    """An include in a list, read for each form."""

    uri: UriTemplate
    ref: str
    depth: int
    origin: Origin

    def items(self, root: Element) -> Iterator[Item]:
        containers = [element for element in root.iter("*") if element.get("id") == self.ref] if self.ref else [root]
        if not containers:
            raise DocumentError(f'it has no element with id="{self.ref}"')
        found = entries(self._tag(containers[-1], Diagnostics()), self.depth, is_text=True)
        return (entry for entry in found if isinstance(entry, Item))

    def _tag(self, element: Element, ignored: Diagnostics) -> Tag:
        children = [self._tag(child, ignored) for child in element.iterchildren("*")]
        return Tag(str(element.tag).rpartition("}")[2], element, self.origin, ignored, {}, children)


class Items:
    """Compared by identity, so that a long list is a cheap cache key."""

    def __init__(self, items: Iterable[Item] = ()) -> None:
        self.all = tuple(items)
        self.values = frozenset(item.value for item in self.all)


NO_ITEMS = Items()


def entries(tag: Tag, depth: int = 0, *, is_text: bool = False) -> Iterator[Item | ItemSource]:
    for child in tag.children:
        if child.name == "include":
            yield ItemSource(UriTemplate(child.get("uri").strip()), child.get("ref").strip(), depth, child.origin)
        elif child.name == "item":
            value = child.get("value").strip()
            label = label_of(child, is_text=is_text) or Label(fallback=value, is_text=True)
            yield Item(value, label, depth, child.flag("checked"))
            yield from entries(child, depth + 1, is_text=is_text)
