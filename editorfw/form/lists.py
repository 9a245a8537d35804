"""The items of lists, read afresh for each form where a resolver gives them."""

from collections.abc import Mapping
from functools import lru_cache

from editorfw.definition.controls import Control
from editorfw.definition.diagnostics import DefinitionError, Diagnostic
from editorfw.definition.includes import Surroundings
from editorfw.definition.items import Item, Items, ItemSource
from editorfw.definition.uris import Unavailable, read_beside
from editorfw.document.errors import DocumentError
from editorfw.document.parsing import parse


class Lists:
    """Lasts for one request."""

    def __init__(self, surroundings: Surroundings, params: Mapping[str, str]) -> None:
        self._surroundings = surroundings
        self._params = params
        self._items: dict[Control, Items] = {}
        self._documents: dict[tuple[str, str], bytes] = {}

    def __call__(self, control: Control) -> Items:
        """Raises DefinitionError."""
        items = control.items or self._items.get(control)
        if items is None:
            documents = tuple(self._read(entry) for entry in control.entries if isinstance(entry, ItemSource))
            items = self._items[control] = _combine(tuple(control.entries), documents)
        return items

    def _read(self, source: ItemSource) -> bytes:
        try:
            key = self._surroundings.permit(source.uri.fill(self._params)), source.origin.file
            if key not in self._documents:
                self._documents[key] = read_beside(self._surroundings.read, *key)[1]
        except Unavailable as error:
            raise _fault(source, error) from None
        return self._documents[key]


@lru_cache(maxsize=256)
def _combine(entries: tuple[Item | ItemSource, ...], documents: tuple[bytes, ...]) -> Items:
    items, unread = list[Item](), iter(documents)
    for entry in entries:
        if isinstance(entry, Item):
            items.append(entry)
            continue
        try:
            items += entry.items(parse(next(unread)))
        except DocumentError as error:
            raise _fault(entry, error) from None
    return Items(items)


def _fault(source: ItemSource, error: Exception) -> DefinitionError:
    return DefinitionError(Diagnostic("error", f'cannot include "{source.uri.text}": {error}.', source.origin))
