"""Compares a search mask with the collection that it searches."""

from collections.abc import Iterator

from editorfw.definition.diagnostics import Diagnostic, Origin, did_you_mean
from editorfw.definition.form import Form
from editorfw.features.store.collection.collection import ALL_TEXT, Collection


def searched_in(form: Form) -> str | None:
    return form.target.options["collection"] if form.target.type == "search" else None


def unknown_fields(form: Form, collection: Collection) -> Iterator[Diagnostic]:
    for names, origin in _fixed_fields(form):
        for name in names.replace(",", " ").split():
            if name not in (ALL_TEXT, *collection.fields):
                hint = did_you_mean(name, collection.fields)
                yield Diagnostic("warning", f'the collection {collection.name} has no field "{name}".{hint}', origin)


def _fixed_fields(form: Form) -> Iterator[tuple[str, Origin]]:
    """A condition gets its field from a hidden default or from a predicate."""
    for scope in form.scopes:
        for hidden in scope.hiddens:
            if hidden.path.attribute == "field" and any("condition" in s.pattern.tag for s in hidden.path.steps[-1:]):
                yield hidden.value, hidden.origin
        for part in scope.parts:
            predicates = (p for step in part.path.steps for p in step.pattern.predicates if not p.negated)
            yield from ((p.value, part.origin) for p in predicates if p.attribute == "field" and p.value)
