"""From the bytes of three versions to those of the merged one."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import NamedTuple

from editorfw.document.errors import DocumentError
from editorfw.document.lineage import Lineage
from editorfw.document.merging.clashes import Choices, Clash
from editorfw.document.merging.elements import Merger
from editorfw.document.merging.excerpts import Excerpt, encode, lineage_from
from editorfw.document.merging.parts import Part, Roles
from editorfw.document.record import Record


class Merged(NamedTuple):
    data: bytes
    #: Those that ``choices`` did not settle. While there are any, ``data`` must not be stored.
    clashes: list[Clash]
    #: From their version to ``data``, if that is known and they differ.
    lineage: Lineage | None = None


def merge(
    base: bytes | None,
    mine: bytes,
    theirs: bytes,
    roles: Roles | None = None,
    choices: Mapping[str, str] | None = None,
    *,
    my_lineage: Lineage | None = None,
    their_lineage: Lineage | None = None,
    read: Callable[[bytes], Record] = Record,
) -> Merged:
    """Without a ``base``, both have made the record anew. ``choices`` holds MINE or THEIRS for a clash's key.

    ``roles`` tells rows from single values, and a lineage leads from ``base`` to a side. Without them, more clashes.
    ``read`` may know a version already. Raises DocumentError if ``mine`` has to be merged and is not XML.
    """
    if theirs == mine or base == mine:
        return Merged(theirs, [])
    if base == theirs:
        return Merged(mine, [], my_lineage)
    my_root = _root(read(mine), roles, my_lineage)
    with suppress(DocumentError):
        their_root, chosen = _root(read(theirs), roles, their_lineage), Choices(choices or {})
        base_root = my_root.bare() if base is None else _root(read(base), roles, None)
        if base_root.element.tag == my_root.element.tag == their_root.element.tag:
            pieces = _with_root(their_root, Merger(chosen).element(base_root, my_root, their_root, ""))
            merged = read(encode(pieces, their_root.record.text))
            is_copy = len(merged.text.characters) == sum(map(len, pieces))
            return Merged(merged.data, chosen.open, _lineage(my_root, their_root, pieces) if is_copy else None)
    chosen = Choices(choices or {})
    texts = mine.decode(errors="replace"), theirs.decode(errors="replace")
    mine_wins = chosen.mine_wins("", [my_root], *texts, kind="record")
    return Merged(mine if mine_wins else theirs, chosen.open)


def _root(record: Record, roles: Roles | None, lineage: Lineage | None) -> Part:
    return Part(record, record.root, roles, lineage)


def _with_root(old: Part, pieces: list[str]) -> list[str]:
    text, span = old.record.text, old.record.span(old.element)
    return [Excerpt.of(text, 0, span.start), *pieces, Excerpt.of(text, span.end, len(text.characters))]


def _lineage(mine: Part, theirs: Part, pieces: list[str]) -> Lineage | None:
    if not (mine.lineage and theirs.lineage):
        return None
    through_mine = theirs.lineage.backwards().then(mine.lineage).then(lineage_from(mine.record.text, pieces))
    return Lineage(lineage_from(theirs.record.text, pieces).runs + through_mine.runs)
