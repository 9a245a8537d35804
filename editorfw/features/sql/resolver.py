"""``sql:MAPPING/KEY``, a record from the application's own tables, and ``sql:MAPPING?values=ID``, a list's items."""

from lxml import etree
from sqlalchemy.exc import DataError

from editorfw.app.application import Application
from editorfw.definition.controls.base import writable
from editorfw.definition.diagnostics import did_you_mean
from editorfw.definition.uris import NotFound
from editorfw.document.parser import Element
from editorfw.features.lookups.service import asked
from editorfw.hooks import resolver


@resolver("sql")
def sql(uri: str, app: Application) -> bytes | Element | None:
    from editorfw.features.sql.content import as_document, from_tables
    from editorfw.features.sql.service import mapping_named
    from editorfw.features.sql.values import Unstorable, as_value

    name, _, key = uri.partition(":")[2].partition("/")
    if "?" in name:
        return _items(app, *asked(uri))
    mapping = mapping_named(app, name)
    try:
        with mapping.engine.connect() as connection:
            content = from_tables(connection, mapping.rows, as_value(mapping.rows.key, key))
    except (Unstorable, DataError):
        return None
    return as_document(mapping, content) if content else None


def _items(app: Application, name: str, params: dict[str, str]) -> Element:
    from editorfw.features.sql.service import mapping_named
    from editorfw.features.sql.values import Translator

    mapping, wanted, items = mapping_named(app, name), params.get("values", ""), etree.Element("items")
    if wanted not in mapping.lists:
        raise NotFound(f'the mapping {name} has no <values id="{wanted}">.{did_you_mean(wanted, mapping.lists)}')
    with mapping.engine.connect() as connection:
        for _, value, label in Translator(connection).entries(mapping.lists[wanted], params):
            etree.SubElement(items, "item", value=writable(value), label=writable(label))
    return items
