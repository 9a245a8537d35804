"""Gives the IDs in a copy new values. What refers to them inside the copy follows."""

import re
from collections.abc import Iterator
from itertools import count

from editorfw.document import spans
from editorfw.document.parser import Element
from editorfw.document.paths import XML_NAMESPACE
from editorfw.document.record import Record, attribute_name
from editorfw.document.writer.values import Splice
from editorfw.schema.grammar import Grammar
from editorfw.schema.kinds import Kinds
from editorfw.schema.model import Values

_XML_ID = f"{{{XML_NAMESPACE}}}id"
_WORD = re.compile(r"""[^\s"']+""")


def renamed(record: Record, element: Element, schema: Grammar | None) -> Iterator[Splice]:
    """Each adds a number to a word, and leaves all else as it is spelled."""
    characters, words = record.text.characters, list(_words(record, element, Kinds(schema.model) if schema else None))
    ids = {word[0] for word, values in words if values.base == "ID"}
    ending = next(ending for n in count(2) if _is_free(ending := f"-{n}", tuple(ids), characters))
    for word, values in words:
        if word[0] in ids if values.base == "ID" or values.refers else word[0][0] == "#" and word[0][1:] in ids:
            yield Splice(word.end(), word.end(), [ending])


def _is_free(ending: str, ids: tuple[str, ...], characters: str) -> bool:
    return not (ids and any(characters.endswith(ids, 0, found.start()) for found in re.finditer(ending, characters)))


def _words(record: Record, top: Element, kinds: Kinds | None) -> Iterator[tuple[re.Match[str], Values]]:
    """Of all attributes, and of the texts that are IDs or refer to some."""
    characters = record.text.characters
    for element in top.iter("*"):
        kind, span = kinds.of(element) if kinds else None, record.span(element)
        for found in spans.attributes(characters, span):
            name = attribute_name(found[1], element.nsmap)
            declared = kind.attributes.get(name) if kind else None
            values = Values("ID") if name == _XML_ID else declared.values if declared else Values()
            yield from ((word, values) for word in _WORD.finditer(characters, *found.span(2)))
        if kind and (text := kind.text) and (text.base == "ID" or text.refers) and not len(element):
            yield from ((word, text) for word in _WORD.finditer(characters, span.content_start, span.content_end))
