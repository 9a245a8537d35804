"""What a control has against a changed value, whatever its conditions."""

import re

from lxml import etree

from editorfw.definition.components.scopes import Field
from editorfw.definition.controls import Problem
from editorfw.document.errors import DocumentError
from editorfw.document.parser import Element
from editorfw.document.record import Record
from editorfw.document.writer.revision import AddedMarkup, Markup
from editorfw.form.blanks import Blanks
from editorfw.form.state import Row, State
from editorfw.form.validation.schema import follow

_PREFIX = re.compile(r"[<\s](?!xml(?:ns)?:)([A-Za-z_][A-Za-z0-9_.-]*+):")


def can_get_markup(field: Field, row: Row) -> bool:
    """Not an attribute, nor an element whose children other controls stand for."""
    if isinstance(row.original.values[field.index], Markup):
        return True
    element = follow(row.original.element, field.trail)
    has_children = field.place.branches or (element is not None and element.find("*") is not None)
    return field.control.is_mixed and not (field.path.attribute or has_children)


def problem_of_input(state: State, field: Field, row: Row, blanks: Blanks) -> Problem | None:
    """What a control has against its changed value, and would not have against a stored one."""
    value = row.values[field.index]
    problem = problem_of_markup(state.record, field, row, value) if isinstance(value, Markup) else None
    return problem or problem_of_control(field, row, blanks)


def problem_of_control(field: Field, row: Row, blanks: Blanks) -> Problem | None:
    value, stored = row.values[field.index], row.original.values[field.index]
    return field.control.problem(value, stored, blanks.lists.in_row(field, row))


def problem_of_markup(record: Record | None, field: Field, row: Row, value: Markup) -> Problem | None:
    if isinstance(value, AddedMarkup) and not can_get_markup(field, row):
        return Problem("markup_unfit")
    element = follow(row.original.element, field.trail)
    try:
        (record or Record(b"<new/>")).check_markup(value, _any_element(value) if element is None else element)
    except DocumentError as error:
        return ill_formed(error)
    return None


def ill_formed(error: DocumentError) -> Problem:
    return Problem("markup", {"reason": re.sub(r"^not well-formed XML: (?:xml\w+: )?", "", error.reason)})


def _any_element(markup: str) -> Element:
    """One that has every prefix that the markup uses."""
    return etree.Element("new", nsmap={prefix: f"urn:{n}" for n, prefix in enumerate(_PREFIX.findall(markup))})
