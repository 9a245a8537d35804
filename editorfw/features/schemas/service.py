"""Lays a schema's files out so that they find each other without the network, and lists them in a catalog."""

import hashlib
import posixpath
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, unquote, urlsplit

from lxml import etree

from editorfw.app.storage.atomic import replacing
from editorfw.definition.uris import scheme_of
from editorfw.document.errors import DocumentError
from editorfw.document.parser import parse
from editorfw.document.preservation import preserve
from editorfw.features.schemas.download import MAX_FILES, Downloader, TooLarge
from editorfw.schema.catalog import beside
from editorfw.schema.combined import Named, grammars_of
from editorfw.schema.installed import CATALOG
from editorfw.schema.loader import language_of
from editorfw.schema.schematron.grammar import Schematron
from editorfw.schema.sources import SchemaError, Sources

_NAMESPACE = "urn:oasis:names:tc:entity:xmlns:xml:catalog"
_EMPTY = f'<?xml version="1.0" encoding="UTF-8"?>\n<catalog xmlns="{_NAMESPACE}">\n</catalog>\n'.encode()
_UNSAFE = re.compile(r'[\x00-\x1f<>:"\\|?*#%]')


class Copy(NamedTuple):
    main: str
    #: By their paths in the folder.
    files: dict[str, bytes]
    #: The path for each address, namespace or public identifier.
    entries: dict[str, str]
    warnings: list[str]


class _Traced(Sources):
    def __init__(self, downloader: Downloader) -> None:
        super().__init__(downloader.read, reads_urls=True)
        self.redirects = downloader.redirects
        #: For each file, where the locations in it lead.
        self.references: dict[str, dict[str, str]] = {}

    def find(self, location: str, base: str, identifier: str = "") -> str | None:
        if found := super().find(location, base, identifier):
            self.references.setdefault(base, {})[location] = found
        return found


def copy_of(downloader: Downloader, url: str, names: Sequence[str] = ()) -> Copy:
    """Raises SchemaError."""
    sources = _Traced(downloader)
    sources.read(url)
    warnings = _read_all(sources, url)
    main = _path_of(sources.redirects[url])
    is_xsd = language_of(url, sources.read(url)) == "xsd"
    namespace = sources.parse(url).get("targetNamespace") if is_xsd else None
    entries = dict.fromkeys(filter(None, (url, sources.redirects[url], namespace, *names)), main)
    files, pending = dict[str, bytes](), [(url, main)]
    for address, path in pending:
        if path in files:
            if files[path] != sources.files[address]:
                raise SchemaError(f"{address} and another file would both be saved as {path}")
            continue
        if len(files) >= MAX_FILES:
            raise SchemaError(f"the redirects of {address} go round in a circle")
        files[path] = sources.files[address]
        for location, target in sources.references.get(address, {}).items():
            if target in sources.files:
                if (copied := _relative(location, path, address)) is None:
                    copied = entries[location] = _path_of(sources.redirects[target])
                entries.setdefault(target, copied)
                pending.append((target, copied))
    return Copy(main, files, entries, warnings)


def _read_all(sources: Sources, url: str) -> list[str]:
    (grammar,) = grammars_of(sources, [Named(url)])
    embedded = list(grammar.embedded_rules())
    rules = Schematron(sources, embedded) if embedded else grammar
    warnings = list(dict.fromkeys((*grammar.warnings, *rules.warnings)))
    # Which lists a rule reads can depend on the record, so one that is missing may never be needed.
    for name, base in rules.files.likely() if isinstance(rules, Schematron) else ():
        try:
            sources.read(sources.find(name, base) or name)
        except TooLarge:
            raise
        except SchemaError as error:
            warnings.append(str(error))
    return warnings


def _relative(location: str, referrer: str, address: str) -> str | None:
    """Where a reader looks for it by itself, or None if a catalog has to tell."""
    if scheme_of(location) or location.startswith("/") or _UNSAFE.search(unquote(location)):
        return None
    path = beside(referrer, location)
    if not path.startswith(referrer.partition("/")[0] + "/"):
        raise SchemaError(f'{address} refers to "{location}", which leaves the folder for that server')
    return path


def _path_of(url: str) -> str:
    parts = urlsplit(url)
    steps = [_UNSAFE.sub("_", step) for step in unquote(f"{parts.netloc}/{parts.path}").split("/") if step]
    if any(not step.strip(". ") for step in steps):
        raise SchemaError(f"the address {url} leaves the folder for that server")
    if parts.path.endswith("/") or len(steps) == 1:
        steps.append("index")
    if parts.query:
        stem, ending = posixpath.splitext(steps[-1])
        steps[-1] = f"{stem}-{hashlib.sha256(parts.query.encode()).hexdigest()[:8]}{ending}"
    return "/".join(steps)


def install(copy: Copy, folder: Path, *, overwrite: bool) -> None:
    """Raises SchemaError before anything is written, and OSError."""
    files = {folder / path: data for path, data in copy.files.items()}
    for file, data in files.items():
        if not file.resolve().is_relative_to(folder.resolve()):
            raise SchemaError(f"{file} leaves the folder through a link")
        if file.is_dir() or any(parent in files or parent.is_file() for parent in file.parents):
            raise SchemaError(f"{file} needs one name for both a file and a folder")
        if not overwrite and file.exists() and file.read_bytes() != data:
            raise SchemaError(f"{file} differs from what the server has. --overwrite replaces it")
    # The catalog comes last, so that it never names a file that is not there.
    files[folder / CATALOG] = _catalog(folder / CATALOG, copy.entries)
    for file, data in files.items():
        with replacing(file, durable=False, with_links=False) as out:
            out.write(data)


def _catalog(file: Path, entries: Mapping[str, str]) -> bytes:
    """What it has already stays, byte for byte, unless it names the same thing."""
    try:
        root = parse(old := file.read_bytes() if file.exists() else _EMPTY)
    except DocumentError as error:
        raise SchemaError(f"{file}:{error.line or 1}: {error.reason}") from None
    if root.tag not in ("catalog", f"{{{_NAMESPACE}}}catalog"):
        raise SchemaError(f"{file} is no catalog")
    for name, path in entries.items():
        # Other tools look a DTD up as a system identifier, and a schema as a URI.
        is_public = name.startswith(("-//", "+//"))
        for tag, key in [("public", "publicId")] if is_public else [("uri", "name"), ("system", "systemId")]:
            tag = str(root.tag).removesuffix("catalog") + tag
            entry = next((each for each in root.iterchildren(tag) if each.get(key) == name), None)
            if entry is None:
                if len(root):
                    root[-1].tail = "\n  "
                else:
                    root.text = "\n  "
                entry = etree.SubElement(root, tag, {key: name})
                entry.tail = "\n"
            entry.set("uri", quote(path))
    return preserve(old, root)
