"""An edit with an XEditor form, whose input is a working document."""

import textwrap
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import Any

from editorfw.app.storage.uploads import UPLOAD
from editorfw.definition.controls import Value
from editorfw.definition.controls.file import Attachment
from editorfw.definition.diagnostics import DefinitionError
from editorfw.definition.uris import scheme_of
from editorfw.edit.edit import Edit, Input, Removed
from editorfw.edit.posts import Fields
from editorfw.edit.save import uploads
from editorfw.edit.save.merge import FormKnowledge
from editorfw.edit.save.submission import Problem, Rejected
from editorfw.features.xeditor import buttons, rows
from editorfw.features.xeditor.document.nodes import Node, element_of, local_name, value_of
from editorfw.features.xeditor.form import XedForm
from editorfw.features.xeditor.merge import knowledge_of
from editorfw.features.xeditor.names import assign_value, input_of, named_value, values_by_name
from editorfw.features.xeditor.page.page import Binding, Failure, Findings, Rule
from editorfw.features.xeditor.page.renderer import ROW_BUTTON
from editorfw.features.xeditor.run import Run
from editorfw.features.xeditor.state import State, outline_of, shape_of
from editorfw.form.input.posts import SECRETS, BadPost
from editorfw.render.markup import as_text, escape

#: The core's actions that hold for a form in any language.
_GENERAL = ("save", "lang", "discard", "refresh", "check", "draft", "ping")


class XedEdit(Edit[XedForm]):
    run: Run
    #: Set from a refused save until the next row button.
    findings: Findings | None = None
    #: The row that a button was about, and the kind of button.
    focused_row: tuple[Node, str] | None = None

    #: Whether the posted page had other controls than the form gives now.
    _is_outdated = False

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        #: What the controls with a name of their own hold.
        self.unbound: Fields = {}

    # Opening, and input.

    def start(self, data: bytes | None, *, as_copy: bool = False) -> None:
        super().start(data, as_copy=as_copy)
        self.run.walk()

    def load(self, digest: str | None, data: Callable[[], bytes | None]) -> None:
        self.run = Run(self.form, data(), is_stored=self._opens_stored_record(), language=self.form.site.language)
        self.findings, self.removed = None, None

    def _opens_stored_record(self) -> bool:
        """Any other source is a template. A document that a form without a source is given counts as stored."""
        name, sources, hooks = self.ticket.source_name, self.form.sources, self.app.hooks
        if name is None or not sources:
            return name is not None
        scheme = scheme_of(sources[0].uri.text)
        return name.startswith("records/") or scheme in hooks.stored_sources or scheme in hooks.source_subjects

    def load_copy(self, data: bytes | None) -> None:
        self.ticket = self.ticket._replace(checkpoint=(data and self.keep(data)) or None)
        self.load(None, lambda: data)

    def take(self, fields: Fields, *, is_outdated: bool = False) -> None:
        self.fields, state = fields, State.of(fields, self.ticket, self.snapshots)
        if state.record_language != self.run.language:
            self.run = Run(
                self.form, self.run.data, is_stored=self.run.document.is_stored, language=state.record_language
            )
        run = self.run
        # If a stylesheet now makes other elements of the record, the input would go to the wrong ones.
        if state.outline != outline_of(run.document):
            self._is_outdated = True
            self.show_as_leftovers(fields)
            return
        run.document.replay(state.steps)
        run.files = {run.document.node(n, name): Attachment.named(*file) for n, name, *file in state.files}
        if state.shape is None:
            return
        with run.speaking(state.page_language):
            page = run.walk(Findings() if state.is_refused else None)
        is_same = state.shape == shape_of(page)
        self._is_outdated = not is_same
        self.leftovers = run.take(fields, is_whole=is_same)
        if not is_same:
            self.leftovers += [pair for pair in self._posted(fields) if pair[0] not in page.bound]
        self.unbound = {c.name: fields.get(c.name, []) for c in page.controls if not c.nodes and not c.is_disabled}
        # Without a script, a row button posts under a name of its own.
        if pressed := next((name for name in fields if name.startswith(ROW_BUTTON)), None):
            fields.setdefault("_do", [pressed.removeprefix(ROW_BUTTON)])
        # A walk builds nodes and meets rules. If leaving a control made one, a script would change the result.
        if self.field("_do") == "check" and is_same and not self.leftovers:
            fields["_do"] = ["refresh" if self.app.is_designing else "draft"]
        if state.is_refused and self.field("_do").partition(":")[0] in ("refresh", "lang", "discard"):
            self.findings = found if (found := run.validate()).failures else None

    def carried(self) -> list[tuple[str, str]]:
        self.run.taken_page()
        return self.state_fields(is_page=False)

    def state_fields(self, *, is_page: bool) -> list[tuple[str, str]]:
        run, document = self.run, self.run.document
        files = [[*document.key(node), str(f), f.content_type, f.size, f.key] for node, f in run.files.items()]
        steps = document.log[: run.steps_before_walk] if is_page else document.log
        shape = shape_of(run.page) if is_page else None
        state = State(
            outline_of(document), steps, files, run.language, run.site.language, self.findings is not None, shape
        )
        secrets = [(SECRETS, control.name) for control in run.page.controls if control.kind == "password"]
        return [*state.fields(document, self.ticket, self.snapshots), *secrets]

    def show_as_leftovers(self, fields: Fields) -> None:
        shown = {name: controls[0].shown for name, controls in self.run.page.bound.items()}
        self.leftovers = [(name, value) for name, value in self._posted(fields) if value not in shown.get(name, ())]

    def _posted(self, fields: Fields) -> list[tuple[str, str]]:
        names = (name for name in fields if name.startswith("/") and name not in fields.get(SECRETS, ()))
        return [(name, str(value)) for name in names for value in fields[name] if value]

    @property
    def is_changed(self) -> bool:
        return self.ticket.checkpoint is not None or self.run.document.is_changed

    def first_change(self) -> str:
        marks = self.run.document.marks
        typed = (c.nodes[0] for c in self.run.page.controls if c.kind in ("text", "textarea") and c.nodes)
        values = (value_of(node) for node in typed if node in marks["edited"] and node not in marks["secret"])
        return textwrap.shorten(next(filter(None, values), "")[:200], 60, placeholder="…")

    # For scripts.

    def value(self, name: str) -> Value:
        return named_value(self.run, self.unbound, name)

    def assign(self, name: str, value: Input) -> None:
        assign_value(self.run, self.unbound, name, value, self._attach)

    def _attach(self, path: PathLike[str]) -> Attachment:
        self.local_files[(file := uploads.attached(path)).key] = path
        return file

    def from_texts(self, name: str, texts: list[str]) -> Input:
        return input_of(self.run, name, texts)

    def named_values(self) -> list[tuple[str, str]]:
        return values_by_name(self.run)

    # Buttons.

    def check_action(self, action: str) -> Callable[..., Any]:
        verb, colon, _ = action.partition(":")
        if colon and verb in (*rows.KINDS, "add"):
            return partial(XedEdit._row_button, kind="insert" if verb == "add" else verb)
        own = {"save:": XedEdit._save_to, "select:": XedEdit._select, "drop:": XedEdit._drop, "undo": XedEdit._undo}
        if verb + colon in own:
            return own[verb + colon]
        if verb not in _GENERAL:
            raise BadPost(f'the form has no button "{verb[:200]}"')
        return super().check_action(action)

    def perform(self, act: Callable[..., Any], action: str) -> Any:
        try:
            return super().perform(act, action)
        except BadPost:
            # An include has changed, and the page that is shown now has no such button.
            if not self._is_outdated:
                raise
            return None

    def take_further(self, names: Collection[str]) -> None:
        """The fields that features add belong to editorfw's own forms."""

    def _row_button(self, name: str, kind: str) -> None:
        row = rows.row_named(self.run, kind, name)
        label = f"{self.run.site.wording.name(rows.label_of(row))} {row.index + 1}"
        shown = rows.press(self.run, kind, row)
        self.findings, self.removed, self.focused_row = None, None, None if shown is None else (shown, kind)
        if kind == "remove":
            number = self.run.document.numbers[element_of(row.node)]
            self.removed = Removed(self.snapshots.seal([label, self.ticket.id, number]), label)

    def _drop(self, key: str) -> None:
        buttons.remove(self.run, key)
        self.findings = None

    def _undo(self, subject: str) -> bool:
        """Puts back the row that has just been removed. Returns whether there was one."""
        if not self.removed:
            return False
        _, *about = self.snapshots.unseal(self.removed.token)
        if len(about) == 2 and about[0] == self.ticket.id and about[1] < len(elements := self.run.document.elements):
            self.run.taken_page()
            self.run.document.restore(elements[about[1]])
            self.run.forget_page()
            self.focused_row = elements[about[1]], "insert"
        self.removed = None
        return True

    def _select(self, key: str) -> Any:
        if not self.fields:
            raise BadPost("a subselect leads to another page, and so needs a browser. Set its controls instead")
        try:
            return buttons.leave(self.run, key, self.fields)
        except Rejected as rejection:
            self.complain_in_words(rejection.message)

    # Saving.

    def save(self) -> Any:
        verb, _, wanted = self.field("_do").partition(":")
        return self._save_to(wanted if verb == "save" else "")

    def _save_to(self, wanted: str) -> Any:
        with self._acting():
            if (button := buttons.saving_button(self.run, wanted)) is None:
                self.complain("xed_no_target")
                raise Rejected(self.app.wording()("xed_no_target"))
            target, parameters = buttons.target_of(self.app, button)
            self.form, self.cancel_url = replace(self.form, targets=[target]), buttons.cancel_url(self.run)
            unbound = [control for control in self.run.page.controls if not control.nodes and not control.is_disabled]
            for control in unbound:
                is_fixed = control.kind == "hidden" and control.is_written
                self.fields[control.name] = control.shown if is_fixed else self.unbound.get(control.name, control.shown)
            if own_name := button.attributes.get("name"):
                parameters[own_name] = button.attributes.get("value", "")
            self.fields.update({name: [value] for name, value in parameters.items()})
        return super().save()

    def document(self) -> bytes:
        return self.run.result()

    def validated(self, *, is_saving: bool = False) -> bytes | None:
        """Raises DefinitionError if the site lacks something that the check needs."""
        run, self.findings = self.run, self.run.validate()
        for node, file in list(run.files.items()) if is_saving else ():
            if not self.app.storage.staging.renew(UPLOAD, file.key):
                del run.files[node]
                run.document.set(node, "" if (old := run.document.original_of(node)) is None else value_of(old))
                self._refuse(node, self.app.wording()("file_expired", file=str(file), name=local_name(node)))
        run.note_missing_processors()
        self._refuse_if_unchecked()
        if self.findings.failures:
            return None
        self.findings, data = None, run.result()
        self._refuse_if_unchecked()
        return data

    def _refuse_if_unchecked(self) -> None:
        # While designing, a result can be looked at but goes nowhere.
        handler = self.form.target.handler
        goes_nowhere = handler in ("debug", "display") or handler not in self.app.hooks.targets
        faults = [fault.diagnostic for fault in self.run.site.faults.values() if fault.refuses_saving]
        if faults and not (self.app.is_designing and goes_nowhere):
            self.findings = None
            raise DefinitionError(*faults)

    def noted_problems(self) -> list[Problem]:
        names, failures = self.run.names(), self.findings.failures if self.findings else ()
        return [Problem("" if f.node is None else names.of(f.node), as_text(f.message)) for f in failures]

    def refuse(self, name: str, message: str) -> bool:
        found = [controls for known, controls in self.run.page.bound.items() if rows.plain(known) == rows.plain(name)]
        if found:
            self._refuse(found[0][0].nodes[0], message)
        return bool(found)

    def _refuse(self, node: Node, message: str) -> None:
        self.findings = self.findings or Findings()
        self.findings.add(Failure(Rule(self.form.part, {}, Binding([node]), {}), node, escape(message)))

    def turn_to_problems(self) -> None:
        """All is on one page."""

    def knowledge(self) -> FormKnowledge:
        return knowledge_of(self.run)

    def attachments(self) -> list[tuple[str, Attachment]]:
        names, holds = self.run.names(), self.run.document.holds
        bound = [(names.of(node), file) for node, file in self.run.files.items() if holds(node)]
        return bound + [
            (n, file) for n, values in self.unbound.items() for file in values if isinstance(file, Attachment)
        ]

    def make_file_names_distinct(self, stored_digest: Callable[[str], str | None]) -> None:
        """Only a destination asks for this, and the servlets that XEditor forms save to keep files their own way."""
