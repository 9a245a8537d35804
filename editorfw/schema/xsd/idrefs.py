"""Finds each IDREF that leads nowhere, which libxml2 does not check."""

import re
from collections.abc import Callable, Iterator
from functools import cache, cached_property

from lxml import etree

from editorfw.document.faults import Fault
from editorfw.document.parser import Element
from editorfw.document.paths import local_name
from editorfw.document.record import Record
from editorfw.schema.kinds import Kinds
from editorfw.schema.model import Values
from editorfw.schema.xsd.bundle import XS, Bundle

_IS_ID = etree.XPath("boolean(id($token))")
_DERIVATIONS = etree.XPath(
    "@type | @substitutionGroup | (.|x:complexType)/x:simpleContent/*/@base"
    " | (self::x:simpleType|x:simpleType)//@*[name()='base' or name()='itemType' or name()='memberTypes']",
    namespaces={"x": XS[1:-1]},
)

_Node = tuple[Element, str | None, str]


class References:
    """Goes by names first, so that a record whose references hold does not wait for the model."""

    def __init__(self, bundle: Bundle) -> None:
        is_needed = any(b"IDREF" in data for data in bundle.documents.values())
        self._schemas = bundle.roots
        self._references = _Names(bundle.roots if is_needed else [], {"IDREF", "IDREFS"})

    @cached_property
    def _ids(self) -> "_Names":
        return _Names(self._schemas, {"ID"})

    def are_plain(self, data: bytes) -> bool:
        """Whether UTF-8 bytes surely have no reference and no ID twice. What only looks like one counts too."""
        if self._references.spelled_values(data) or self._references.may_have_elements(data):
            return False
        ids = self._ids.spelled_values(data)
        return len(set(ids)) == len(ids) and not any(b"&" in value for value in ids)

    def dangling(self, record: Record, validated: Element, kinds: Callable[[], Kinds]) -> Iterator[Fault]:
        """``validated`` is the tree in which libxml2 has noted the ID attributes that it came by."""
        is_id = cache(lambda token: _IS_ID(validated, token=token))
        doubtful = [node for node in self._references.nodes(record) if not all(map(is_id, node[2].split()))]
        if not (doubtful := [node for node in doubtful if _values(node, kinds()).refers]):
            return
        others = (node for node in self._ids.nodes(record) if not is_id(node[2].strip()))
        ids = {word for node in others for word in _words(node, kinds(), "ID")}
        for node in doubtful:
            for token in dict.fromkeys(_words(node, kinds(), "IDREF")):
                if token not in ids and not is_id(token):
                    yield Fault("dangling", *node[:2], details={"id": token})


class _Names:
    """The local names of the elements and attributes that are somewhere declared with one of some types."""

    def __init__(self, schemas: list[Element], types: set[str]) -> None:
        kinds = [XS + kind for kind in ("simpleType", "complexType", "element", "attribute")]
        pending = [
            (
                local_name(str(part.tag)),
                name,
                _bases(part),
            )
            for schema in schemas
            for part in schema.iter(*kinds)
            if (name := part.get("name"))
        ]
        known = set(types)
        while more := {name for _, name, bases in pending if bases & known} - known:
            known |= more
        found = [(kind, name) for kind, name, bases in pending if bases & known]
        self._elements = {f"{{*}}{name}" for kind, name in found if kind == "element"}
        self._attributes = {name for kind, name in found if kind == "attribute"}

    def spelled_values(self, data: bytes) -> list[bytes]:
        """Those of the attributes, and of all else whose name ends as theirs do."""
        patterns = (re.escape(name.encode()) + rb"""(?=\s*=\s*("[^"<]*"|'[^'<]*'))""" for name in self._attributes)
        # One name may be the end of another.
        found = {match.start(1): match[1] for pattern in patterns for match in re.finditer(pattern, data)}
        return [value[1:-1].strip() for value in found.values()]

    def may_have_elements(self, data: bytes) -> bool:
        names = (tag.removeprefix("{*}").encode() for tag in self._elements)
        return any(b"<" + name in data or b":" + name in data for name in names)

    def nodes(self, record: Record) -> Iterator[_Node]:
        for element in record.root.iter(*self._elements) if self._elements else ():
            yield element, None, record.own_text(element)
        for element in record.root.iter("*") if self._attributes else ():
            for name, value in element.items():
                if name in self._attributes or (name[0] == "{" and local_name(name) in self._attributes):
                    yield element, name, value


def _bases(part: Element) -> set[str]:
    return {base.rpartition(":")[2] for base in " ".join(_DERIVATIONS(part)).split()}


def _words(node: _Node, kinds: Kinds, builtin: str) -> list[str]:
    """Those that are an ID, or an IDREF."""
    if (values := _values(node, kinds)).typed_words:
        return [word for word, found in values.typed_words(node[2]) if found == builtin]
    return node[2].split() if (values.base == "ID" if builtin == "ID" else values.refers) else []


def _values(node: _Node, kinds: Kinds) -> Values:
    element, attribute, _ = node
    if (kind := kinds.of(element)) is None:
        return Values()
    if attribute is None:
        return kind.text or Values()
    return kind.attributes[attribute].values if attribute in kind.attributes else Values()
