"""Brings the script into forms that have mixed content, and tells it what may stand in a box."""

import hashlib
import json
from functools import lru_cache
from typing import Any
from weakref import WeakKeyDictionary

from pyramid.request import Request
from pyramid.response import Response

from editorfw.definition.form import Form
from editorfw.definition.labels import Label
from editorfw.document.parser import Element
from editorfw.document.paths import local_name, namespace_of
from editorfw.edit.edit import Edit
from editorfw.edit.form_edit import FormEdit
from editorfw.features.richtext.usage import entities_of, usage_of
from editorfw.features.richtext.vocabulary import vocabulary
from editorfw.form.input.posts import BadPost
from editorfw.form.names import NoSuchControl, reaching
from editorfw.form.result.result import Result
from editorfw.form.state import Slot
from editorfw.form.validation.schema import follow
from editorfw.form.validation.values import can_get_markup
from editorfw.hooks import hook
from editorfw.render.canvas import Pane
from editorfw.render.wording import Wording
from editorfw.schema.generators.labels import Labels
from editorfw.schema.model import Attribute, Declaration, Kind
from editorfw.web.assets import asset

_WORDS = """toolbar mark elements search no_match no_elements new_element attributes attributes_of add_attribute
no_attribute done unwrap remove comment instruction entity no_text control_key shift_key"""
_TEXT_ONLY = Kind(is_mixed=True)

_mixed = WeakKeyDictionary[Form, bool]()


@hook("panes", "richtext")
def settings(edit: Edit[Any], request: Request) -> Pane | None:
    if not isinstance(edit, FormEdit) or not _has_mixed_content(edit.form):
        return None
    wording, schema = edit.app.wording(), edit.app.schema(edit.form)
    html = edit.app.templates.render(
        "richtext",
        w=wording,
        id=f"ef{edit.ticket.number}-richtext",
        script=asset(request, "richtext/richtext.js"),
        stylesheet=asset(request, "richtext/richtext.css"),
        words=json.dumps({key: wording(f"richtext.{key}") for key in _WORDS.split()}),
        entities=json.dumps(entities_of(edit.state, schema.entities if schema else {})),
    )
    return Pane(html)


@hook("actions", "markup:")
def describe(edit: FormEdit, name: str) -> Response:
    """The vocabulary is left out if ``_vocabularies`` has its digest."""
    try:
        with reaching(edit.state, name, edit.blanks) as slot:
            element = _element_of(edit, slot)
    except NoSuchControl as error:
        raise BadPost(str(error)) from None
    schema, usage = edit.app.schema(edit.form), usage_of(edit.state)
    kind = schema.kind_of(element) if schema and element is not None else None
    is_open = element is not None and kind is None
    described, digest = _vocabulary(
        _TEXT_ONLY if element is None else kind or usage.kind, edit.form.root.tag, edit.app.wording()
    )
    answer = {
        "digest": digest,
        "vocabulary": None if digest in edit.field("_vocabularies").split() else described,
        "is_open": is_open,
        "namespace": "" if element is None else namespace_of(str(element.tag)),
        "scope": {} if element is None else {prefix or "": uri for prefix, uri in element.nsmap.items()},
        "prefixes": {**(schema.model.prefixes if schema else {}), **edit.form.prefixes},
        "used": usage.counts,
    }
    return Response(json=answer)


def _has_mixed_content(form: Form) -> bool:
    # A large form compiles its parts as they are shown, and a workspace never shows tags.
    if form.layout == "workspace":
        return True
    if form not in _mixed:
        _mixed[form] = any(field.control.is_mixed for scope in form.scopes for field in scope.fields)
    return _mixed[form]


def _element_of(edit: FormEdit, slot: Slot) -> Element | None:
    """None if the control cannot hold markup. A new element is looked at as a save would write it."""
    field, row, value = slot.field, slot.row, slot.value
    if not field.control.edits_markup or not can_get_markup(field, row):
        return None
    if (stored := follow(row.original.element, field.trail)) is not None:
        return stored
    row.values[field.index] = "?"
    try:
        element = Result(edit.state, edit.blanks, escapes_markup=True).element(row)
    finally:
        row.values[field.index] = value
    for branch, position in field.trail:
        # Empty controls before this one write nothing.
        element = None if element is None else next(reversed(branch.select(element)[:position]), None)
    return element


@lru_cache(maxsize=64)
def _vocabulary(kind: Kind, root: str, wording: Wording) -> tuple[dict[str, Any], str]:
    labels = Labels(Declaration(root, kind))

    def label(part: Declaration | Attribute) -> str:
        """The one that a generated form would have."""
        text = labels.element(part) if isinstance(part, Declaration) else labels.attribute(part, local_name(part.name))
        return wording.text(Label(text.removeprefix("i18n:")) if text.startswith("i18n:") else Label(fallback=text))

    described = vocabulary(kind, label)
    return described, hashlib.sha256(json.dumps(described).encode()).hexdigest()[:16]
