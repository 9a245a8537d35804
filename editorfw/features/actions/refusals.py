"""Why an action is not done, in the user's words."""

from collections import Counter

from editorfw.definition.components.scopes import Bound
from editorfw.document.parser import Element
from editorfw.document.paths import local_name
from editorfw.document.record import Record
from editorfw.edit.form_edit import FormEdit
from editorfw.edit.save.submission import Rejected
from editorfw.form.validation.schema import kind_of_fault
from editorfw.render.names import name_of


def refusal(edit: FormEdit, message: str, **details: object) -> Rejected:
    wording = edit.app.wording()
    named = {key: name_of(part, None, "", wording) for key, part in details.items() if isinstance(part, Bound)}
    return Rejected(wording(message, **details | named))


def check_schema(edit: FormEdit, before: Record, after: Record, copy: Element | None, stand_in: Element | None) -> None:
    """Raises Rejected for a fault that a step has brought.

    What is wrong inside a ``copy`` is for the user to mend there. ``stand_in`` only marks a place in ``before``.
    """
    if (schema := edit.app.schema(edit.form)) is None:
        return
    # Schematron's rules are about values, which the user can mend before the save.
    faults = [f for f in schema.faults(after) if not (f.is_of_rule or f.is_warning or _is_within(f.element, copy))]
    new = Counter(map(kind_of_fault, faults))
    if new and edit.state.record:
        new -= Counter(map(kind_of_fault, schema.faults(edit.state.record)))
    if new:
        earlier = (
            f for f in schema.faults(before) if not _is_within(f.element if f.child is None else f.child, stand_in)
        )
        new &= Counter(map(kind_of_fault, faults)) - Counter(map(kind_of_fault, earlier))
    if fault := next((fault for fault in faults if kind_of_fault(fault) in new), None):
        name = local_name(str(fault.element.tag))
        if fault.kind == "missing" and fault.expected:
            raise refusal(edit, "step_leaves_gap", parent=name, child=", ".join(map(local_name, fault.expected[:5])))
        if fault.child is not None:
            raise refusal(edit, "step_misplaces", parent=name, child=local_name(str(fault.child.tag)))
        raise refusal(edit, "step_invalid", parent=name)


def _is_within(element: Element, top: Element | None) -> bool:
    return top is not None and (element is top or top in element.iterancestors())
