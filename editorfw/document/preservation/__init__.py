"""``preserve``: writes what any code has made of a document, with all the original's bytes that can stay."""

from contextlib import suppress

from lxml import etree

from editorfw.document.encoding import Piece
from editorfw.document.errors import DocumentError
from editorfw.document.garbage_collector import builds_much
from editorfw.document.parser import Element, parse, parse_characters
from editorfw.document.preservation.writer import Writer
from editorfw.document.record import Record, check_depth


@builds_much
def preserve(original: bytes, changed: "Element | etree._ElementTree | bytes") -> bytes:
    """``changed`` as bytes, spelled like ``original`` wherever it means the same. Raises DocumentError."""
    if not isinstance(original, bytes):
        raise TypeError(f"preserve() takes the original's bytes, as read from its file, not {type(original).__name__}.")
    try:
        record = Record(original)
    except DocumentError as error:
        raise DocumentError(f"the original is unreadable: {error.reason}", error.line) from None
    data = record.text.assemble(pieces_of(record, _root_of(changed)))
    if data != original:
        try:
            Record(data)
        except DocumentError as error:
            raise DocumentError(f"the change cannot be written into this document: {error.reason}") from None
    return data


@builds_much
def pieces_of(record: Record, root: Element) -> list[Piece]:
    """Stretches of the record and new text, which together spell ``root``. Raises DocumentError."""
    check_depth(root)
    return Writer(record).document(root, is_same=_is_same(record, root))


def _root_of(changed: object) -> Element:
    if isinstance(changed, bytes):
        try:
            return parse(changed)
        except DocumentError as error:
            raise DocumentError(f"the changed document is unreadable: {error.reason}", error.line) from None
    root = changed.getroot() if isinstance(changed, etree._ElementTree) else changed
    if root is None and changed is not None:
        raise DocumentError("the changed document has no element. Does the stylesheet give text instead of XML?")
    if not isinstance(root, Element) or not isinstance(root.tag, str):
        kind = f"{type(root).__module__}.{type(root).__name__}".removeprefix("builtins.")
        raise TypeError(f"preserve() takes the changed document as an lxml tree or element, or as bytes, not {kind}.")
    return root


def _is_same(record: Record, root: Element) -> bool:
    """At the parser's speed. What only looks different is found equal later, element by element."""
    text = etree.tostring(root, encoding="utf-8", with_tail=False)
    if text == etree.tostring(record.root, encoding="utf-8"):
        return True
    if record.entities:
        with suppress(DocumentError):
            expanded = parse_characters(record.text.characters, expand_entities=True)
            return text == etree.tostring(expanded, encoding="utf-8")
    return False
