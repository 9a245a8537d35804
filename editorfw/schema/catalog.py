"""OASIS XML catalogs, by which a schema's imports are found without the network."""

import posixpath
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple
from urllib.parse import unquote

from editorfw.definition.uris import FILE_SCHEMES, Read, Unavailable, scheme_of
from editorfw.document.errors import DocumentError
from editorfw.document.parser import Element, parse
from editorfw.document.paths import XML_NAMESPACE, local_name, namespace_of

_NAMESPACES = ("urn:oasis:names:tc:entity:xmlns:xml:catalog", "")
#: For each element: its rule, and the attributes that say what it matches and where it leads.
#: A schema's location counts as a URI and as a system identifier, since catalogs list it either way.
_ELEMENTS = {
    "uri": ("exact", "name", "uri"),
    "system": ("exact", "systemId", "uri"),
    "rewriteURI": ("rewrite", "uriStartString", "rewritePrefix"),
    "rewriteSystem": ("rewrite", "systemIdStartString", "rewritePrefix"),
    "uriSuffix": ("suffix", "uriSuffix", "uri"),
    "systemSuffix": ("suffix", "systemIdSuffix", "uri"),
    "delegateURI": ("delegate", "uriStartString", "catalog"),
    "delegateSystem": ("delegate", "systemIdStartString", "catalog"),
    "public": ("public", "publicId", "uri"),
    "delegatePublic": ("delegate public", "publicIdStartString", "catalog"),
    "nextCatalog": ("next", "catalog", "catalog"),
}
#: In the order in which one file's entries are tried.
_RULES: dict[str, Callable[[str, str], bool]] = {
    "exact": str.__eq__,
    "rewrite": str.startswith,
    "suffix": str.endswith,
    "delegate": str.startswith,
    "public": str.__eq__,
    "delegate public": str.startswith,
}
_LOCAL_FILE = re.compile(r"^file:(?://(?:localhost)?(?=/)|(?!//))", re.IGNORECASE)


class _Entry(NamedTuple):
    rule: str
    key: str
    target: str


class Catalog:
    def __init__(self, read: Read, file: str | None, further: Sequence[str] = ()) -> None:
        """Raises Unavailable and DocumentError, for the first file only."""
        #: Why each further catalog that was wanted could not be read. The standard says to go on without it.
        self.skipped: dict[str, str] = {}
        self._read = read
        self._first = [file, *further] if file else [*further]
        self._files = {file: list(_entries(parse(read(file)), file))} if file else {}

    def file_for(self, identifier: str) -> str | None:
        identifier, pending, seen = unquote(identifier), [*self._first], set[str]()
        while pending:
            if (file := pending.pop(0)) in seen:
                continue
            seen.add(file)
            entries = self._entries_of(file)
            if not (found := _matches(entries, identifier)):
                pending[:0] = [entry.target for entry in entries if entry.rule == "next"]
            elif found[0].rule.startswith("delegate"):
                pending = [entry.target for entry in found]
            else:
                rest = identifier.removeprefix(found[0].key) if found[0].rule == "rewrite" else ""
                return found[0].target + rest
        return None

    def names_of(self, file: str) -> list[str]:
        """The addresses and public identifiers that the first catalogs give for exactly this file."""
        entries = (entry for first in self._first for entry in self._entries_of(first))
        return [entry.key for entry in entries if entry.rule in ("exact", "public") and entry.target == file]

    def _entries_of(self, file: str) -> list[_Entry]:
        if file not in self._files:
            self._files[file] = []
            if scheme_of(file) not in FILE_SCHEMES:
                self.skipped[file] = "nothing is fetched from the network"
                return []
            try:
                self._files[file] = list(_entries(parse(self._read(file)), file))
            except (Unavailable, DocumentError) as error:
                self.skipped[file] = str(error)
        return self._files[file]


def _matches(entries: list[_Entry], identifier: str) -> list[_Entry]:
    """Those of the first rule that has any, the longest first."""
    for rule, fits in _RULES.items():
        if found := [entry for entry in entries if entry.rule == rule and fits(identifier, entry.key)]:
            return sorted(found, key=lambda entry: -len(entry.key))
    return []


def _entries(element: Element, base: str) -> Iterator[_Entry]:
    if namespace_of(str(element.tag)) not in _NAMESPACES:
        return
    if own_base := element.get(f"{{{XML_NAMESPACE}}}base"):
        base = beside(base, own_base)
    if known := _ELEMENTS.get(local_name(str(element.tag))):
        rule, key, target = known[0], element.get(known[1]), element.get(known[2])
        if key and target is not None:
            yield _Entry(rule, unquote(key.strip()), beside(base, target.strip()))
    for child in element.iterchildren("*"):
        yield from _entries(child, base)


def local_path(reference: str) -> str:
    """Without the scheme, if it is a ``file:`` URI of this machine."""
    return _LOCAL_FILE.sub("", reference)


def beside(file: str, reference: str) -> str:
    reference = unquote(local_path(reference))
    if scheme_of(reference):
        return reference
    joined = posixpath.join(posixpath.dirname(file), reference)
    return posixpath.normpath(joined) + "/" * (posixpath.basename(joined) in ("", ".", ".."))
