"""Controls by their names, for programs that fill or read forms."""

import re
from collections.abc import Callable
from os import PathLike
from pathlib import Path

from editorfw.definition.controls import Value
from editorfw.definition.controls.file import Attachment
from editorfw.definition.diagnostics import did_you_mean
from editorfw.edit.edit import Input
from editorfw.edit.posts import Fields
from editorfw.features.xeditor.document.nodes import value_of
from editorfw.features.xeditor.page.controls import Control
from editorfw.features.xeditor.page.page import Row
from editorfw.features.xeditor.page.walk import MAX_MIN
from editorfw.features.xeditor.rows import plain, press
from editorfw.features.xeditor.run import Run
from editorfw.form.names import NoSuchControl


def named_value(run: Run, unbound: Fields, name: str) -> Value:
    controls = _controls_named(run, name)
    shown = unbound.get(name, [value for control in controls for value in control.shown])
    is_several = controls[0].kind == "multiple" or (controls[0].kind == "checkbox" and len(controls) > 1)
    file = run.files.get(controls[0].nodes[0]) if controls[0].nodes else None
    return file or (tuple(shown) if is_several else next(iter(shown), ""))


def assign_value(
    run: Run, unbound: Fields, name: str, value: Input, attach: Callable[[PathLike[str]], Attachment]
) -> None:
    controls = _controls_named(run, name, adds_rows=True)
    first, offered = controls[0], [own for control in controls for own in control.offered]
    if all(c.is_disabled or "readonly" in c.attributes or (c.kind == "hidden" and c.is_written) for c in controls):
        raise ValueError(f"{name} is read-only.")
    if first.kind == "file" and isinstance(value, PathLike):
        values: list[str] = [attach(value)]
    elif first.kind == "checkbox" and isinstance(value, bool):
        values = offered[:value]
    elif first.kind != "file" and (value is None or isinstance(value, str)):
        values = [value or ""] if value or not first.is_choice or "" in offered else []
    elif first.kind in ("checkbox", "multiple") and isinstance(value, list | tuple):
        values = list(value)
    else:
        raise TypeError(
            f"{name} takes {'a pathlib.Path' if first.kind == 'file' else 'a text'}, not {type(value).__name__}."
        )
    if first.is_choice and not (set(values) <= set(offered) and (values or first.kind in ("checkbox", "multiple"))):
        raise ValueError(f'{name} cannot take the value "{value}".')
    if not first.nodes:
        unbound[name] = values
        return
    run.take({first.name: values}, is_whole=False)
    run.forget_page()


def input_of(run: Run, name: str, texts: list[str]) -> Input:
    kind = _controls_named(run, name, adds_rows=True)[0].kind
    if kind in ("checkbox", "multiple") and any(texts):
        return texts
    return Path(texts[-1]) if kind == "file" else texts[-1]


def values_by_name(run: Run) -> list[tuple[str, str]]:
    page = run.taken_page()
    nodes = {n: None for c in page.controls for n in (c.nodes if c.kind in ("checkbox", "multiple") else c.nodes[:1])}
    names, holds = run.names(), run.document.holds
    return [(names.of(node), value) for node in nodes if (value := value_of(node)) and holds(node)]


def _controls_named(run: Run, name: str, *, adds_rows: bool = False) -> list[Control]:
    """Raises NoSuchControl."""
    for _ in range(MAX_MIN):
        page = run.page
        named = {plain(known): controls for known, controls in page.bound.items()}
        if controls := named.get(plain(name)) or [c for c in page.controls if c.name == name]:
            return controls
        if not adds_rows or (last := next((row for row in page.rows if _leads_to(row, name, named)), None)) is None:
            break
        run.taken_page()
        press(run, "append", last)
    raise NoSuchControl(f'The form has no control "{name}".{did_you_mean(name, run.page.bound)}')


def _leads_to(row: Row, name: str, known: dict[str, list[Control]]) -> bool:
    """Whether the name is that of a control in a later row than this last one."""
    if not row.has("append") or not (own := re.fullmatch(r"(.*)\[(\d+)\](/@.*)?", row.name)):
        return False
    wanted = re.fullmatch(re.escape(plain(own[1])) + r"\[(\d{1,4})\](.*)", plain(name))
    if not wanted or not int(own[2]) < int(wanted[1]) <= int(own[2]) + min(
        row.repeat.maximum - row.index - 1, MAX_MIN - 1
    ):
        return False
    return plain(f"{own[1]}[{own[2]}]") + re.sub(r"\[\d+\]", "", wanted[2]) in known
