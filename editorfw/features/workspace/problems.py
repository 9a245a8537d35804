"""All problems of the record, those that it came with too, each with its place."""

import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from editorfw.definition.components.scopes import Field, Scope
from editorfw.definition.controls import Problem
from editorfw.features.workspace.nodes import Tree
from editorfw.features.workspace.titles import step_of
from editorfw.form.state import Row, State, touched
from editorfw.form.validation.postponed import OldProblem
from editorfw.render.canvas import Complaint, Setting
from editorfw.render.names import explain, name_of

#: The field that holds the number of the first problem listed.
FIRST = "_problems"
AT_ONCE = 50

_STEPS, _MAX_STEP = 3, 50


class Noted(NamedTuple):
    path: str
    field: Field | None
    problem: Problem
    is_old: bool


def noted(state: State) -> list[Noted]:
    """Those that stand in the way of saving come first."""
    return sorted(_noted(state.form.scope, state.root, state.form.name), key=lambda each: each.is_old)


def _noted(scope: Scope, row: Row, path: str) -> Iterator[Noted]:
    for index, problems in (row.notes.warnings | (row.problems or {})).items():
        field, is_old = None if index is None else scope.fields[index], index not in (row.problems or ())
        yield from (Noted(path + (field.suffix if field else ""), field, problem, is_old) for problem in problems)
    for repeat in scope.repeats if row.is_unfolded else ():
        for n, inner in touched(row.rows[repeat.index]):
            if inner.is_unfolded or inner.problems or inner.notes.warnings:
                yield from _noted(repeat.scope, inner, path + repeat.row_suffix(n))


def placed(state: State, problems: list[OldProblem]) -> list[Noted]:
    """With the paths that their rows have now."""
    near = state.walk_around(each.element for each in problems) if problems else ()
    paths = {(scope, row.original.element): path for path, scope, row in near}
    return [
        Noted(paths[scope, element] + (field.suffix if field else ""), field, problem, True)
        for scope, element, field, problem in problems
        if (scope, element) in paths
    ]


def complaint(entry: Noted, tree: Tree, setting: Setting) -> Complaint:
    node, field, wording = tree.node(entry.path + "#" * bool(entry.field)), entry.field, setting.wording
    name = name_of(field, node.at.repeat, node.at.number, wording) if field else ""
    lineage = node.lineage()[1:] or [tree.root]
    steps = [textwrap.shorten(step_of(each, wording), _MAX_STEP, placeholder="…") for each in lineage[-_STEPS:]]
    place = " › ".join(["…"] * (len(lineage) > _STEPS) + steps)
    html_id = f"{node.at.id}-{field.index}" if field else node.head.id
    return Complaint(explain(entry.problem, name, wording), html_id, place, f"show:{entry.path}")
