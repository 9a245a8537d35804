"""``<oai>`` in a collection's file."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from editorfw.definition.tags import Tag
from editorfw.features.store.collection.collection import Collection

DUBLIN_CORE = "oai_dc"
PREFIX = re.compile(r"[A-Za-z0-9\-_.!~*'()]+")
DOMAIN = re.compile(r"[A-Za-z][A-Za-z0-9-]*(?:\.[A-Za-z][A-Za-z0-9-]*)+")


class Format(NamedTuple):
    prefix: str
    schema: str
    #: Empty if the records are to tell.
    namespace: str = ""
    stylesheet: str = ""


class Options(NamedTuple):
    #: By their prefixes.
    formats: Mapping[str, Format]
    domain: str


_DUBLIN_CORE = Format(
    DUBLIN_CORE, "http://www.openarchives.org/OAI/2.0/oai_dc.xsd", "http://www.openarchives.org/OAI/2.0/oai_dc/"
)


def read_options(root: Tag, collection: Collection) -> Collection:
    formats: dict[str, Format] = {}
    domain = ""
    for tag in root.all("oai"):
        prefix, schema, namespace, stylesheet, own_domain = (
            tag.get(name).strip() for name in ("prefix", "schema", "namespace", "xsl", "domain")
        )
        prefix = prefix or DUBLIN_CORE
        if not PREFIX.fullmatch(prefix):
            tag.error(f'prefix="{prefix}" should consist of letters, digits, "-", "_" and ".".')
        elif prefix in formats:
            tag.error(f'there is an <oai> for "{prefix}" already.')
        elif prefix == DUBLIN_CORE and schema and not tag.has("prefix"):
            tag.error('<oai> needs the "prefix" by which harvesters ask for this schema, such as "mods".')
        elif prefix == DUBLIN_CORE:
            formats[prefix] = _DUBLIN_CORE._replace(stylesheet=stylesheet)
        elif not schema:
            tag.error(f'<oai prefix="{prefix}"> needs "schema", the address of that format\'s XSD.')
        else:
            formats[prefix] = Format(prefix, schema, namespace, stylesheet)
        if own_domain and (not DOMAIN.fullmatch(own_domain) or domain not in ("", own_domain)):
            tag.error(f'domain="{own_domain}" should be one name for the collection, such as library.example.org.')
        domain = own_domain or domain
    return collection.with_part(Options({DUBLIN_CORE: _DUBLIN_CORE, **formats}, domain))
