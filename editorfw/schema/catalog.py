"""OASIS XML catalogs, by which a schema's imports are found without the network."""

import posixpath
from urllib.parse import unquote

from editorfw.definition.uris import Read, scheme_of
from editorfw.document.parsing import parse
from editorfw.document.paths import XML_NAMESPACE, local_name

_EXACT = {"system": "systemId", "uri": "name", "public": "publicId"}
_PREFIXES = {"rewriteSystem": "systemIdStartString", "rewriteURI": "uriStartString"}
_SUFFIXES = {"systemSuffix": "systemIdSuffix", "uriSuffix": "uriSuffix"}


class Catalog:
    def __init__(self, read: Read, file: str | None) -> None:
        """Raises Unavailable and DocumentError."""
        self._exact: dict[str, str] = {}
        self._prefixes: dict[str, str] = {}
        self._suffixes: dict[str, str] = {}
        files = [file] if file else []
        for name in files:
            for entry in parse(read(name)).iter("*"):
                kind, base = local_name(str(entry.tag)), name
                for holder in reversed([entry, *entry.iterancestors()]):
                    base = beside(base, holder.get(f"{{{XML_NAMESPACE}}}base") or posixpath.basename(base))
                if kind in _EXACT:
                    self._exact.setdefault(entry.get(_EXACT[kind], ""), beside(base, entry.get("uri", "")))
                elif kind in _PREFIXES:
                    self._prefixes.setdefault(
                        entry.get(_PREFIXES[kind], ""), beside(base, entry.get("rewritePrefix", ""))
                    )
                elif kind in _SUFFIXES:
                    self._suffixes.setdefault(entry.get(_SUFFIXES[kind], ""), beside(base, entry.get("uri", "")))
                elif kind == "nextCatalog" and (following := beside(base, entry.get("catalog", ""))) not in files:
                    files.append(following)

    def file_for(self, identifier: str) -> str | None:
        if identifier in self._exact:
            return self._exact[identifier]
        if prefix := max(filter(identifier.startswith, self._prefixes), key=len, default=""):
            return self._prefixes[prefix] + identifier.removeprefix(prefix)
        return self._suffixes.get(max(filter(identifier.endswith, self._suffixes), key=len, default=""))


def beside(file: str, reference: str) -> str:
    reference = unquote(reference.removeprefix("file://"))
    if scheme_of(reference):
        return reference
    joined = posixpath.join(posixpath.dirname(file), reference)
    return posixpath.normpath(joined) + ("/" if joined.endswith("/") else "")
