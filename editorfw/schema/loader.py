"""Tells a schema's language, and hands it to that language's reader."""

import re
from collections.abc import Sequence
from typing import Literal

from lxml import etree

from editorfw.document.encoding import Text
from editorfw.document.errors import DocumentError
from editorfw.document.parser import parse
from editorfw.schema.dtd.grammar import Dtd
from editorfw.schema.grammar import Grammar
from editorfw.schema.relaxng.grammar import RelaxNg
from editorfw.schema.relaxng.syntax import RNG
from editorfw.schema.sources import SchemaError, Sources
from editorfw.schema.xsd.bundle import XS, Bundle
from editorfw.schema.xsd.grammar import xsd_grammar

Language = Literal["xsd", "rng", "rnc", "dtd"]

_ENDINGS: dict[str, Language] = {"xsd": "xsd", "rng": "rng", "rnc": "rnc", "dtd": "dtd"}
_DECLARATION = re.compile(r"<!(?:ELEMENT|ATTLIST|ENTITY|NOTATION)\s|<!\[|%")
_PROLOG = re.compile(r"(?:\s|<\?.*?\?>|<!--.*?-->)*+", re.DOTALL)
_COMPACT = re.compile(r"\b(?:element|start|include|external)\b")


def language_of(file: str, data: bytes) -> Language | None:
    """By its content, and if that is broken, by its name. None for what is no grammar, as Schematron or a record."""
    by_name = _ENDINGS.get(file.rpartition(".")[2].lower())
    try:
        characters = Text(data).characters
        rest = _PROLOG.sub("", characters, count=1)
        if _DECLARATION.match(rest):
            return "dtd"
        if not rest.startswith("<"):
            return "rnc" if _COMPACT.search(rest) else by_name
        tag = str(parse(data).tag)
    except DocumentError:
        return by_name
    return "xsd" if tag == f"{XS}schema" else "rng" if tag.startswith(RNG) else None


def load(sources: Sources, file: str, imports: Sequence[str] = ()) -> Grammar:
    """Raises SchemaError. ``imports`` are further XML Schemas, for what the wildcards of one hold."""
    language = language_of(file, sources.read(file))
    if language == "xsd":
        return xsd_grammar(Bundle(sources, file, imports))
    if language == "dtd":
        return Dtd(sources, file)
    if language:
        return RelaxNg(sources, file, is_compact=language == "rnc")
    name = etree.QName(sources.parse(file)).localname
    raise SchemaError(f"{file} is no XML Schema, RELAX NG or DTD: its root element is <{name}>")
