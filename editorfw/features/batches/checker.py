"""What is wrong with a record, by a schema and by the conditions of its collection's editor."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lxml import etree

from editorfw.app.application import Application
from editorfw.app.session import current_session
from editorfw.definition.controls.choice import Choice
from editorfw.definition.form import Form
from editorfw.definition.uris import Refused
from editorfw.document.errors import DocumentError
from editorfw.document.faults import Fault
from editorfw.document.merging import merge
from editorfw.document.paths import local_name
from editorfw.document.record import Record
from editorfw.edit.languages import files_in_further_languages
from editorfw.edit.problems import problems_of
from editorfw.edit.save.clashes import plain_choice
from editorfw.edit.save.submission import Clashing
from editorfw.features.batches.sources import Item
from editorfw.features.store.views.context import editors_of
from editorfw.form.reader import read
from editorfw.form.result.order import Arrange
from editorfw.form.roles import Roles
from editorfw.form.state import State
from editorfw.form.validation.conditions import Rules
from editorfw.form.validation.schema import Schema, problem_of
from editorfw.form.validation.validator import note_all_problems
from editorfw.render.markup import as_text
from editorfw.render.names import explain, name_of

_NOT_OFFERED = "not_offered"


class Finding(NamedTuple):
    #: A control's name, or a line.
    place: str
    message: str
    #: Equal for findings that differ only in the values that they quote. Empty if the message is that.
    kind: str = ""
    is_warning: bool = False

    def __str__(self) -> str:
        return ": ".join(filter(None, (self.place, "warning" * self.is_warning, self.message)))


class Checker:
    """For one run. Without a collection, only the given schemas count."""

    def __init__(self, app: Application, collection: str | None = None, schemas: Sequence[Schema] = ()) -> None:
        self._app, self._given = app, schemas
        self._wording, self._blanks = app.wording(), app.blanks({})
        editors = [editor.form for editor in editors_of(app, collection)] if collection else []
        # One that can open the records says more about them than one that only makes them.
        self.forms = sorted((form for form in editors if isinstance(form, Form)), key=lambda form: not form.sources)
        self._collection = collection
        self._schemas: dict[Form, Schema | None] = {}

    @property
    def has_rules(self) -> bool:
        return bool(self._given or self.forms)

    def require_known_rules(self) -> None:
        """A form in a further language saves through a servlet, which may write to any collection. Raises Refused."""
        if self._collection and not self.has_rules and (files := files_in_further_languages(self._app)):
            raise Refused(self._wording("batch_unknown_rules", collection=self._collection, form=files[0]))

    def for_record(self, item: Item, record: Record) -> "Checker":
        return self

    def findings(self, record: Record, *, with_warnings: bool = False, with_lists: bool = False) -> list[Finding]:
        """``with_lists`` adds the values that a list does not offer, which a form keeps but takes from no user."""
        form = self._form(record)
        found = self._by_form(form, record, with_lists=with_lists) if form else []
        # A postprocessor stores something else than its form edits.
        if not form and self.forms and not any(each.stylesheets for each in self.forms):
            name = etree.QName(record.root).localname
            found.append(Finding("", self._wording("batch_other_root", name=name)))
        for fault in (fault for schema in self._schemas_for(form) for fault in schema.faults(record)):
            if with_warnings or not fault.is_warning:
                line = (fault.element if fault.child is None else fault.child).sourceline
                message = as_text(explain(problem_of(fault), "", self._wording))
                kind = str(fault.details.get("rule", "")) or ("dangling" if fault.kind == "dangling" else "")
                place = f"{self._wording('batch_line', number=line)}, {_path_of(fault)}"
                found.append(Finding(place, message, kind, fault.is_warning))
        return found

    def new_findings(self, record: Record, *earlier: Record) -> list[Finding]:
        """Those that the earlier versions do not have between them."""
        found = self.findings(record)
        new = Counter(finding.message for finding in found)
        for version in earlier if found else ():
            new -= Counter(finding.message for finding in self.findings(version))
        return [finding for finding in found if finding.message in new]

    def objections(self, record: Record, old: Record) -> list[Finding]:
        """What speaks against a change. Mending one fault can bring the next to light, so only more of them do."""
        if not (found := self.findings(record, with_lists=True)):
            return []
        before = Counter(finding.message for finding in self.findings(old, with_lists=True))
        if len(found) <= before.total():
            return [finding for finding in found if finding.kind == _NOT_OFFERED and finding.message not in before]
        new = Counter(finding.message for finding in found) - before
        return [finding for finding in found if finding.message in new]

    def arrange(self, record: Record) -> Arrange | None:
        return next((schema.arrange for schema in self._schemas_for(self._form(record))), None)

    def merged(self, base: bytes, mine: bytes, theirs: bytes) -> bytes:
        """With what the editor knows about rows. Raises Clashing."""
        if base == theirs:
            return mine
        form = self._form(Record(mine))
        result = merge(base, mine, theirs, Roles(form) if form else None)
        if result.clashes:
            raise Clashing([plain_choice(clash, self._wording) for clash in result.clashes])
        return result.data

    def _form(self, record: Record) -> Form | None:
        return next((form for form in self.forms if form.root.tag == record.root.tag), None)

    def _schemas_for(self, form: Form | None) -> Sequence[Schema]:
        if form and form not in self._schemas:
            self._schemas[form] = self._app.schema(form)
        return [*filter(None, [self._schemas[form] if form else None]), *self._given]

    def _by_form(self, form: Form, record: Record, *, with_lists: bool) -> list[Finding]:
        try:
            state = read(form, record, self._blanks)
        except DocumentError as error:
            return [Finding(f"line {error.line or 1}", error.reason)]
        note_all_problems(
            state, self._blanks, Rules(self._app.hooks.validators, lambda: current_session().language), None
        )
        found = [Finding(*problem) for problem in problems_of(state, self._wording)]
        return [*found, *self._not_offered(state)] if with_lists else found

    def _not_offered(self, state: State) -> Iterator[Finding]:
        for name, field, row in state.slots():
            control, value = field.control, row.values[field.index]
            if isinstance(control, Choice) and value and not control.read_only:
                items = self._blanks.lists.in_row(field, row)
                if problem := control.problem(value, control.empty, items):
                    message = explain(problem, name_of(field, None, "", self._wording), self._wording)
                    yield Finding(name, as_text(message), _NOT_OFFERED)


def _path_of(fault: Fault) -> str:
    """Without prefixes and positions, which the line makes up for."""
    subject = fault.element if fault.child is None else fault.child
    steps = [local_name(str(each.tag)) for each in (*reversed(list(subject.iterancestors())), subject)]
    if fault.attribute:
        steps.append(f"@{local_name(fault.attribute)}")
    elif fault.child is None and len(fault.expected) == 1:
        steps.append(local_name(fault.expected[0]))
    return "/" + "/".join(steps)
