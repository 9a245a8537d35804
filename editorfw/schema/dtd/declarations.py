"""A DTD's declarations, once libxml2 has resolved its modules, parameter entities and conditional sections."""

import codecs
import html
import posixpath
import re
from dataclasses import dataclass, field
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

from lxml import etree

from editorfw.document.encoding import decode_plain_text
from editorfw.document.record import PREDEFINED_ENTITIES
from editorfw.schema.sources import Place, SchemaError, Sources

# libxml2 only tells the URL that it has made of a reference. Under such a base, that still shows who said what.
_SCHEME, _FOLDER = "dtd", "/_" * 24
_QUOTED = r"""(?:"[^"]*"|'[^']*')"""
_PART = re.compile(rf"<!--(.*?)-->|<\?.*?\?>|<!(ELEMENT|ATTLIST|ENTITY|NOTATION) ((?:[^>\"']|{_QUOTED})*+)>", re.DOTALL)
_ATTRIBUTE = re.compile(rf"(\S+) (\S+) (?:NOTATION )?(\(.*?\)|\w+)(?: #(\w+))?(?: ({_QUOTED}))?", re.DOTALL)
_REFERENCE = re.compile(r"&([^\s&;]+);")
_MAX_ENTITY = 10_000
# libxml2 lets entities expand to five times what it has read, and DITA needs more. lxml cannot set that factor,
# so blanks are read first, which allows about 30 MB.
_ALLOWANCE = 8_000_000
_START = "".join(f'<!ENTITY % _{name} SYSTEM "{_SCHEME}:{name}">%_{name};' for name in ("blanks", "main"))


class AttributeDeclaration(NamedTuple):
    #: Such as ``CDATA`` or ``(a | b)``.
    type: str
    #: "REQUIRED", "IMPLIED", "FIXED" or nothing.
    presence: str | None
    default: str | None


@dataclass
class Declarations:
    """Names are as they are spelled, with their prefixes."""

    #: Such as ``EMPTY`` or ``(a , b?)``.
    contents: dict[str, str] = field(default_factory=dict)
    attributes: dict[str, dict[str, AttributeDeclaration]] = field(default_factory=dict)
    documentation: dict[str, str] = field(default_factory=dict)
    entities: dict[str, str] = field(default_factory=dict)


def declarations_of(sources: Sources, file: str) -> Declarations:
    """Raises SchemaError."""
    modules = _Modules(sources, file)
    parser = etree.XMLParser(load_dtd=True, resolve_entities=True, no_network=True)
    parser.resolvers.add(modules)
    try:
        # Only an internal subset can be written out, and lxml's own view of a content model lacks the prefixes.
        tree = etree.fromstring(f"<!DOCTYPE x [{_START}]><x/>", parser).getroottree()
    except etree.XMLSyntaxError:
        tree = None
    problems = [entry for entry in parser.error_log if entry.level > 1 or "UNDECLARED_ENTITY" in entry.type_name]
    if problems or tree is None:
        first = (problems or list(parser.error_log))[0]
        named = modules.file_of(first.filename)
        reason = "its entities expand to too much text" if "amplification" in first.message else first.message.strip()
        raise SchemaError(f"{Place(named, first.line) if named else file}: not a valid DTD: {reason}")
    found = _parsed(etree.tostring(tree, encoding="unicode"))
    if not found.contents:
        raise SchemaError(f"{file} declares no element")
    general = set(found.entities)
    subset = tree.docinfo.internalDTD
    texts = {e.name or "": e.content for e in (subset.iterentities() if subset else ()) if e.content is not None}
    found.entities = _expanded({name: text for name, text in texts.items() if name in general})
    return found


class _Modules(etree.Resolver):
    def __init__(self, sources: Sources, file: str) -> None:
        self._sources, self._files = sources, [file]

    def file_of(self, url: str) -> str | None:
        parts = urlsplit(url)
        is_ours = parts.scheme == _SCHEME and parts.netloc.isdecimal() and int(parts.netloc) < len(self._files)
        return self._files[int(parts.netloc)] if is_ours else None

    def resolve(self, system_url: str | None, public_id: str | None, context: object, /) -> Any:
        if system_url == f"{_SCHEME}:blanks":
            return self.resolve_string(b" " * _ALLOWANCE, context)
        file, place = self._files[0], None
        if (location := system_url or "") != f"{_SCHEME}:main":
            if referrer := self.file_of(location):
                path = urlsplit(location).path
                location = posixpath.relpath(path, _FOLDER) if path.startswith("/_/") else path
            place = self._place(location, referrer)
            # A DTD's modules are known by public identifiers, and their locations are often only file names.
            listed = self._sources.catalog.file_for(public_id) if public_id else None
            file = self._sources.locate(location if not listed else "", place, public_id or "")
            self._files.append(file)
        base = f"{_SCHEME}://{len(self._files) - 1}{_FOLDER}/module"
        return self.resolve_string(_without_mark(self._sources.read(file, place)) or b" ", context, base_url=base)

    def _place(self, location: str, referrer: str | None) -> Place:
        for file in [referrer] if referrer else self._files:
            data = self._sources.read(file)
            if (offset := data.find(unquote(location).encode())) >= 0:
                return Place(file, data.count(b"\n", 0, offset) + 1)
        return Place(referrer or self._files[0])


def _without_mark(data: bytes) -> bytes:
    """lxml 6.0 fails on a byte-order mark here."""
    if not data.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data
    return re.sub(r"\A<\?xml\s[^>]*\?>", "", decode_plain_text(data)).encode()


def _parsed(subset: str) -> Declarations:
    found, comment = Declarations(), ""
    for part in _PART.finditer(subset):
        kind, body = part[2], part[3]
        if kind == "ELEMENT":
            name, _, found.contents[name] = body.partition(" ")
            found.documentation[name] = comment
        elif kind == "ATTLIST" and (said := _ATTRIBUTE.fullmatch(body)):
            default = html.unescape(said[5][1:-1]) if said[5] else None
            found.attributes.setdefault(said[1], {}).setdefault(
                said[2], AttributeDeclaration(said[3], said[4], default)
            )
        elif kind == "ENTITY" and not body.startswith("%"):
            found.entities[body.partition(" ")[0]] = ""
        # The comment right before an element tells of it, unless it is a banner or a declaration that is switched off.
        text = " ".join((part[1] or "").split())
        comment = "" if re.search(r"[-=*.#~_]{4}|<!", text) else text
    return found


def _expanded(contents: dict[str, str]) -> dict[str, str]:
    """Those entities that stand for a text, and not for markup."""
    texts: dict[str, str | None] = dict(PREDEFINED_ENTITIES)

    def text_of(name: str) -> str | None:
        if name.startswith("#"):
            return html.unescape(f"&{name};") if name[1:2] != "x" else chr(int(name[2:], 16))
        if name not in texts:
            texts[name] = None
            if "<" not in (content := contents.get(name, "<")):
                parts = [text_of(part) if n % 2 else part for n, part in enumerate(_REFERENCE.split(content))]
                if None not in parts and sum(len(part or "") for part in parts) <= _MAX_ENTITY:
                    texts[name] = "".join(filter(None, parts))
        return texts[name]

    return {name: text for name in contents if (text := text_of(name)) is not None}
