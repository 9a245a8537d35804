"""Queries as MyCoRe's search masks write them, and as SQL."""

from collections.abc import Callable
from typing import Any

import sqlalchemy as sa
from lxml import etree

from editorfw.app.storage.database import Database
from editorfw.definition.conditions.condition import OPERATORS
from editorfw.definition.diagnostics import did_you_mean
from editorfw.document.parser import Element
from editorfw.document.words import Word, folded, words_of
from editorfw.features.search.index.fulltext import with_words
from editorfw.features.search.index.index import field_mark
from editorfw.features.search.index.keys import key_of
from editorfw.features.search.tables import terms
from editorfw.features.store.collection.collection import ALL_TEXT, Collection, SearchField
from editorfw.features.store.tables import records

#: ``["and" | "or" | "not", query, …]`` or ``[operator, field, value]``, so that it fits into a URL as JSON.
Query = list[Any]
Filter = sa.ColumnElement[bool]

MAX_CONDITIONS, MAX_WORDS = 100, 20

_JOINS: dict[str, Callable[..., Filter]] = {"and": sa.and_, "or": sa.or_, "not": lambda *parts: ~sa.or_(*parts)}


class BadQuery(ValueError):
    pass


def query_of(element: Element) -> Query | None:
    """None if it asks for nothing. A mask numbers its conditions, and leaves out the values that stay empty."""
    name = etree.QName(element).localname
    operator = element.get("operator", "").strip().lower()
    if name.startswith("condition") and name != "conditions":
        values = [
            value.strip() for value in (element.get("value", ""), *element.xpath("value/text()")) if value.strip()
        ]
        fields = element.get("field", ALL_TEXT).replace(",", " ").split()
        parts, join = [[operator or "contains", field, value] for field in fields for value in values], "or"
    else:
        children = (
            child for child in element.iterchildren("*") if etree.QName(child).localname not in ("hosts", "types")
        )
        parts, join = list(filter(None, map(query_of, children))), name if name in _JOINS else operator or "and"
    return parts[0] if len(parts) == 1 and join != "not" else [join, *parts] if parts else None


def filter_of(database: Database, collection: Collection, query: object) -> Filter:
    """Raises BadQuery."""
    budget = iter(range(MAX_CONDITIONS))

    def convert(part: object) -> Filter:
        if next(budget, None) is None:
            raise BadQuery(f"the query has more than {MAX_CONDITIONS} conditions")
        match part:
            case [str(join), list(), *_] if join in _JOINS:
                return _JOINS[join](*map(convert, part[1:]))
            case [str(operator), str(field), str(value)] if (operator + field).isprintable():
                return _condition(database, collection, operator, field, value)
        raise BadQuery("the query is not made of conditions under and, or and not")

    return convert(query)


def text_filter(database: Database, text: str, field: str | None = None) -> Filter:
    words = [Word(whole, parts[:MAX_WORDS]) for whole, parts in words_of(text)[:MAX_WORDS]]
    return (
        records.c.serial.in_(with_words(database, words, field_mark(field) if field else "")) if words else sa.false()
    )


def with_term(collection: str, field: str, test: Filter) -> Filter:
    return records.c.serial.in_(
        sa.select(terms.c.record).where(terms.c.collection == collection, terms.c.field == field, test)
    )


def _condition(database: Database, collection: Collection, operator: str, name: str, value: str) -> Filter:
    if operator not in (*OPERATORS, "like", "contains", "phrase"):
        raise BadQuery(f'"{operator}" is no operator')
    if (field := collection.fields.get(name)) is None:
        if name == ALL_TEXT:
            return ~text_filter(database, value) if operator == "!=" else text_filter(database, value)
        raise BadQuery(
            f'the collection {collection.name} has no field "{name}".{did_you_mean(name, collection.fields)}'
        )
    if operator == "contains":
        return text_filter(database, value, name)
    if operator == "!=":
        return ~_condition(database, collection, "=", name, value)
    if operator in OPERATORS or field.type == "number":
        return with_term(collection.name, name, _comparison(field, operator if operator in OPERATORS else "=", value))
    pattern = folded(value).replace("\\", "\\\\").replace("%", r"\%").replace("_", r"\_")
    has_wildcards = operator == "like" and ("*" in pattern or "?" in pattern)
    pattern = pattern.replace("*", "%").replace("?", "_") if has_wildcards else f"%{pattern}%"
    return with_term(collection.name, name, terms.c.key.like(pattern, escape="\\"))


def _comparison(field: SearchField, operator: str, value: str) -> Filter:
    if (key := key_of(field, value)) is None:
        raise BadQuery(f'"{value}" is no {field.type}, as the field "{field.name}" needs')
    # A year stands for all its days.
    last = f"{key}~" if field.type == "date" else key
    if operator == "=":
        return (terms.c.key >= key) & (terms.c.key <= last)
    return terms.c.key.op(operator, is_comparison=True)(last if operator in ("<=", ">") else key)
