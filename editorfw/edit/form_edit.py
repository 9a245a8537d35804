"""An edit with a form in editorfw's own language, whose input is a State."""

import textwrap
from collections.abc import Callable
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any

from editorfw.app.session import current_session
from editorfw.definition.components.scopes import Field
from editorfw.definition.controls import Problem as ControlProblem
from editorfw.definition.controls import Value
from editorfw.definition.controls.file import REMOVE, Attachment
from editorfw.definition.form import Form
from editorfw.definition.labels import Label
from editorfw.document.lineage import Lineage, Run
from editorfw.document.writer.writer import Written
from editorfw.edit import history
from editorfw.edit.edit import Edit, Input
from editorfw.edit.posts import UNDO, Fields
from editorfw.edit.problems import Judge, problems_of
from editorfw.edit.save import uploads
from editorfw.edit.save.clashes import choice_of
from editorfw.edit.save.merge import FormKnowledge
from editorfw.edit.save.submission import Problem
from editorfw.form.input.hidden_fields import Seal, carried
from editorfw.form.input.leftovers import leftovers
from editorfw.form.input.posts import KEPT, LINES, MIX, ROWS, SECRETS, BadPost, take_post, take_value
from editorfw.form.names import control_named, named_values, plain, reaching, value_named
from editorfw.form.result.copies import copy_of
from editorfw.form.result.result import Result
from editorfw.form.result.subselects import show_picked
from editorfw.form.roles import Roles
from editorfw.form.state import State
from editorfw.form.validation.conditions import Rules
from editorfw.form.validation.rules import drop_stale_choices, settle, unsettle
from editorfw.form.validation.schema import note_old_problems
from editorfw.form.validation.strays import REMOVE as REMOVED_STRAYS
from editorfw.form.validation.strays import strays_of, take_strays
from editorfw.form.validation.validator import validate
from editorfw.form.view import LEFT, TOUCHED, hide_untouched_problems, take_view, turn_to_problems
from editorfw.render.canvas import Answer
from editorfw.render.markup import as_text

#: These are no steps of the history, and do not end one of typing.
_NO_STEPS = ("save", "undo", "redo", "refresh", "check", "draft", "ping", "hits")
#: How the names of the fields begin that are input, or about the names that controls had.
_INPUT = ("/", ROWS, MIX, KEPT, LINES, SECRETS, REMOVED_STRAYS, UNDO, LEFT, history.TYPED)


class FormEdit(Edit[Form]):
    state: State

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.blanks = self.app.blanks(self.ticket.params)
        #: Whether the user has left controls, whose problems show at once.
        self.is_touched = False
        #: What look-ups have answered, by their ``PATH#NUMBER``.
        self.answers: dict[str, Answer] = {}
        #: The controls that a script has set, the latest last.
        self.assigned: list[str] = []
        #: The row to show when the current action is undone.
        self.origin: str | None = None
        #: Whether the rules have been applied to the input as it is, and its problems noted.
        self._is_evaluated = False
        self._written: Written | None = None

    @property
    def is_live(self) -> bool:
        """Whether any input may change the page."""
        return self.form.has_rules or self.app.is_designing

    @property
    def is_changed(self) -> bool:
        form, root = self.form, self.state.root
        if self.ticket.checkpoint is not None or root.is_changed():
            return True
        # What a rule has put aside counts only if it is input.
        return form.has_rules and any(carried(form.scope.parts, root, form.name, str))

    def load(self, digest: str | None, data: Callable[[], bytes | None]) -> None:
        self.state = self.app.records_read.state(self.form, digest, data, self.blanks)
        self._is_evaluated, self.removed = False, None
        if self.state.record and digest and digest == self.ticket.source:
            self._source = self.state.record.data

    def load_copy(self, data: bytes | None) -> None:
        self.load(None, lambda: data)
        self.state = copy_of(self.state, self.blanks)
        if self.may_save:
            history.begin(self)

    def take(self, fields: Fields, *, is_outdated: bool = False) -> None:
        self.fields = fields
        take_post(self.state, fields, self.blanks, is_outdated=is_outdated)
        take_view(self.state, fields)
        take_strays(self.state, fields, self.app.schema(self.form) if REMOVED_STRAYS in fields else None)
        if self.form.has_subselects:
            for _, scope, row in self.state.walk():
                show_picked(scope, row, self.blanks)
        self.is_checked |= bool(self.field("_checked"))
        self.is_touched = TOUCHED in fields or LEFT in fields
        self.leftovers = leftovers(self.state, fields) if is_outdated else []

    def take_again(self, fields: Fields) -> None:
        """Input for a State that has been read afresh. What else came with the action stays."""
        others = {name: values for name, values in self.fields.items() if not name.startswith(_INPUT)}
        self.take(others | fields)
        self.fields = others

    def turn_to(self, place: str | None) -> None:
        """Shows a row or control, if it is there."""
        self.focus = place
        with suppress(BadPost):
            if place and place.startswith("/"):
                self.check_action("show:")(self, place)

    def carried(self, seal: Seal | None = None) -> list[tuple[str, str]]:
        strays = strays_of(self.state, self.app.schema(self.form)) if self.state.root.notes.removed else []
        removed = [(REMOVED_STRAYS, stray.key) for stray in strays if stray.is_removed]
        return [*carried(self.form.scope.parts, self.state.root, self.form.name, seal or self.seal), *removed]

    def show_as_leftovers(self, fields: Fields) -> None:
        self.leftovers = leftovers(self.state, fields, is_taken=False)
        self.leftovers += [(name, fields[name][0]) for name in self.app.hooks.fields if fields.get(name)]

    def first_change(self) -> str:
        for _, scope, row in self.state.walk_unfolded():
            for field in scope.editable if row.is_changed() else ():
                value, control = row.values[field.index], field.control
                if value and value != row.original.values[field.index] and control.typed and not control.is_secret:
                    return textwrap.shorten(control.shown(value)[:200], 60, placeholder="…")
        return ""

    def perform(self, act: Callable[..., Any], action: str) -> Any:
        self._forget_evaluation()
        verb, _, subject = action.partition(":")
        if verb in _NO_STEPS:
            return act(self, subject)
        with history.step(self, subject if subject.startswith("/") else None):
            return act(self, subject)

    def value(self, name: str) -> Value:
        self._settle()
        return value_named(self.state, name, self.blanks)

    def assign(self, name: str, value: Input) -> None:
        self._forget_evaluation()
        with reaching(self.state, name, self.blanks) as slot:
            control, before = slot.field.control, slot.value
            if control.read_only:
                raise ValueError(f"{slot.name} is read-only.")
            posted = self._as_posted(slot.name, slot.field, value)
            take_value(self.state, slot.name, posted, self.blanks)
            if not control.typed and not control.multiple and posted[0].strip() not in ("", slot.value):
                slot.row.values[slot.field.index] = before
                raise ValueError(f'{slot.name} cannot take the value "{value}".')
        self.assigned.append(slot.name)
        self.removed = None

    def _as_posted(self, name: str, field: Field, value: Input) -> list[str]:
        control = field.control
        if control.uploads:
            if value and not isinstance(value, PathLike):
                raise TypeError(f"{name} takes a file as a pathlib.Path, not {type(value).__name__}.")
            if not isinstance(value, PathLike):
                return [REMOVE]
            self.local_files[(file := uploads.attached(value)).key] = value
            return [file]
        if value is None or isinstance(value, str):
            return [value or ""]
        if isinstance(value, bool) and (ticked := getattr(control, "value", None)):
            return [ticked if value else ""]
        if control.multiple and isinstance(value, list | tuple) and all(isinstance(text, str) for text in value):
            return ["", *value]
        wanted = "a list of texts" if control.multiple else "a text"
        raise TypeError(f"{name} takes {wanted}, not {type(value).__name__}.")

    def from_texts(self, name: str, texts: list[str]) -> Input:
        control = control_named(self.state, name, self.blanks)
        return texts if control.multiple else Path(texts[-1]) if control.uploads and texts[-1] else texts[-1]

    def named_values(self) -> list[tuple[str, str]]:
        return named_values(self.state, self.blanks)

    def document(self) -> bytes:
        self._settle()
        schema = self.app.schema(self.form)
        return Result(self.state, self.blanks, schema=schema).data

    def validated(self, *, is_saving: bool = False) -> bytes | None:
        self._forget_evaluation()
        has_expired = is_saving and uploads.drop_expired(self.app, self.state)
        result, self._is_evaluated = validate(self.state, self.blanks, self.rules(), self.app.schema(self.form)), True
        if result is None or has_expired:
            return None
        if is_saving and self.state.record and "record" in vars(result):
            self.app.records_read.offer(self.form, result.record)
        # To the form, what a checkpoint has wrong looks like an old problem, which it might tolerate.
        inherited = self._judge().new_problems(result.data, self.source) if self.ticket.checkpoint else []
        for path, message in inherited:
            if not self.refuse(path, as_text(message)):
                self.state.root.refuse(None, _in_words(f"{path}: {as_text(message)}"))
        self._written = result.written
        return None if inherited else result.data

    def check_touched(self) -> None:
        """Notes the problems of the controls that the user has left."""
        validate(self.state, self.blanks, self.rules())
        hide_untouched_problems(self.state)
        self._is_evaluated = True

    def evaluate(self) -> None:
        """Applies the rules, and notes the problems that the user is to see now."""
        if self._is_evaluated:
            return
        if self.fields:
            drop_stale_choices(self.state, self.blanks)
        if self.is_checked:
            self.validated()
        elif self.is_touched:
            self.check_touched()
        else:
            self._settle()

    def rules(self) -> Rules:
        validators = self.app.hooks.validators
        session = current_session()
        return Rules(_Tolerant(validators) if self.app.is_designing else validators, lambda: session.language)

    @property
    def warnings(self) -> list[Problem]:
        """What the schema found wrong with the record before this edit."""
        with self._acting():
            if schema := self.app.schema(self.form):
                note_old_problems(self.state, schema)
            return problems_of(self.state, self.app.wording(), warnings=True)

    def noted_problems(self) -> list[Problem]:
        return problems_of(self.state, self.app.wording())

    def refuse(self, name: str, message: str) -> bool:
        wanted = plain(name)
        slot = next((s for s in self.state.slots() if s.field.control.posts and plain(s.name) == wanted), None)
        if slot:
            slot.row.refuse(slot.field, _in_words(message))
            self.turn_to_problems()
        return slot is not None

    def turn_to_problems(self) -> None:
        turn_to_problems(self.state)

    @property
    def lineage(self) -> Lineage | None:
        """From the source to the record that the form is read from, if it is known."""
        if self.ticket.checkpoint is None:
            return Lineage([Run(0, 0, len(record.text.characters))]) if (record := self.state.record) else None
        kept = self.snapshots.get(self.ticket.lineage) if self.ticket.lineage else None
        return Lineage.from_bytes(kept) if kept else None

    def knowledge(self) -> FormKnowledge:
        roles, earlier = Roles(self.form), None if self.form.stylesheets else self.lineage
        judge = self._judge()
        later = self._written.lineage if self._written else None
        return FormKnowledge(
            roles,
            earlier.then(later) if earlier and later else None,
            judge.check_merge,
            lambda clash: choice_of(clash, roles, self.blanks, self.app.wording()),
            judge.record,
        )

    def _judge(self) -> Judge:
        return Judge(self.app, self.form, self.blanks, self.rules)

    def attachments(self) -> list[tuple[str, Attachment]]:
        slots = self.state.slots() if self.form.has_uploads else ()
        return [(slot.name, file) for slot in slots if isinstance(file := slot.value, Attachment)]

    def make_file_names_distinct(self, stored_digest: Callable[[str], str | None]) -> None:
        uploads.make_names_distinct(self.state, stored_digest)

    def _settle(self) -> None:
        if not self._is_evaluated:
            settle(self.state, self.blanks)

    def _forget_evaluation(self) -> None:
        """A script goes on with one State, where a browser's next request would have a fresh one."""
        unsettle(self.state)
        for _, _, row in self.state.walk_unfolded() if self._is_evaluated else ():
            row.problems = None
        self._is_evaluated = False


def _in_words(message: str) -> ControlProblem:
    return ControlProblem(Label(fallback=message, is_text=True))


class _Tolerant(dict[str, Callable[..., Any]]):
    """Has a validator that accepts all under any name that nothing registers."""

    def __contains__(self, name: object) -> bool:
        return True

    def __missing__(self, name: str) -> Callable[..., Any]:
        return lambda *values: True
