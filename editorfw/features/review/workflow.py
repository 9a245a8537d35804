"""``<workflow>`` in a collection's file."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from editorfw.definition.access import who
from editorfw.definition.diagnostics import did_you_mean
from editorfw.definition.labels import Label, label_from_name, label_of
from editorfw.definition.loader.grammar import vocabulary
from editorfw.definition.tags import Tag
from editorfw.features.store.collection.collection import Collection, State


class Mail(NamedTuple):
    options: Mapping[str, str]
    namespaces: Mapping[str, str]


class Step(NamedTuple):
    to: str
    label: Label
    #: None stands for whoever may edit the record.
    by: tuple[str, ...] | None
    needs_comment: bool
    mails: tuple[Mail, ...]
    #: The kinds of identifier that it gives.
    assigns: tuple[str, ...]


class Workflow(NamedTuple):
    #: By the state that they start from.
    steps: Mapping[str, tuple[Step, ...]]
    #: The states in which a record waits for someone.
    waiting: tuple[str, ...]


def read_workflow(root: Tag, collection: Collection) -> Collection:
    flow, *others = root.all("workflow")
    for other in others:
        other.error("a collection has one <workflow> at most.")
    _check_strictly(flow)
    tags: dict[str, Tag] = {}
    for tag in flow.all("state"):
        if not re.fullmatch(r"\w[\w-]*", name := tag.get("name").strip()):
            tag.error('<state> needs a "name" of letters, digits, "-" and "_".')
        elif tags.setdefault(name, tag) is not tag:
            tag.error(f'there is a state "{name}" already.')
    if not flow.all("state"):
        flow.error("<workflow> needs a <state>.")
    states = {
        name: State(
            label_of(tag) or label_from_name(name),
            {action: who(tag, action) for action in ("read", "edit") if tag.has(action)},
        )
        for name, tag in tags.items()
    }
    steps = {name: _steps(tag, states) for name, tag in tags.items()}
    waiting = tuple(name for name, tag in tags.items() if tag.flag("waiting", name != list(tags)[-1]))
    return replace(collection, states=states).with_part(Workflow(steps, waiting))


def _steps(state: Tag, states: Mapping[str, State]) -> tuple[Step, ...]:
    steps: dict[str, Step] = {}
    for tag in state.all("step"):
        if (to := tag.get("to").strip()) not in states:
            tag.error(f'to="{to}" names no state.{did_you_mean(to, states)}')
            continue
        if to in steps:
            tag.error(f'this state has a step to "{to}" already. Name all who may take it in its "by".')
        if (comment := tag.get("comment", "optional").strip()) not in ("optional", "required"):
            tag.error(f'comment="{comment}" should be "optional" or "required".')
        for mail in (mail for mail in tag.all("mail") if not mail.get("to").strip()):
            mail.error('<mail> needs "to".')
        steps[to] = Step(
            to,
            label_of(tag) or states[to].label,
            who(tag, "by") if tag.has("by") else None,
            comment == "required",
            tuple(Mail(dict(mail.element.items()), mail.namespaces) for mail in tag.all("mail")),
            tuple(tag.get("assign").replace(",", " ").split()),
        )
    return tuple(steps.values())


def _check_strictly(tag: Tag) -> None:
    """Elsewhere a misspelt name is a warning, but here it could let everyone in."""
    usage = vocabulary()[tag.name]
    for name in tag.element.attrib:
        if name not in usage.attributes and not name.startswith("{"):
            tag.error(f'<{tag.name}> has no attribute "{name}".{did_you_mean(name, usage.attributes)}')
    for child in (child for child in tag.children if child.name != "label"):
        if child.name in usage.children:
            _check_strictly(child)
        else:
            child.error(f"<{child.name}> cannot stand in <{tag.name}>.{did_you_mean(child.name, usage.children)}")
