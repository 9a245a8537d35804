"""What is wrong with a State or a whole document, in words."""

from collections import Counter
from collections.abc import Callable, Container, Hashable, Iterable, Iterator
from functools import cache, partial

from editorfw.app.application import Application
from editorfw.definition.components.scopes import Field, Scope
from editorfw.definition.form import Form
from editorfw.document.errors import DocumentError
from editorfw.edit.save.submission import Incompatible, Problem
from editorfw.form.blanks import Blanks
from editorfw.form.cache import MAX_RECORDS
from editorfw.form.reader import read
from editorfw.form.state import Original, State
from editorfw.form.validation.conditions import Rules
from editorfw.form.validation.schema import FaultKinds, Schema, kind_of_fault
from editorfw.form.validation.shared_rows import shared_rows
from editorfw.form.validation.validator import note_all_problems
from editorfw.render.markup import Html, as_text
from editorfw.render.names import explain, name_of
from editorfw.render.wording import Wording

#: A problem without the numbers of its rows, which differ between the versions of a record.
Kind = tuple[Hashable, Html]


def problems_of(state: State, wording: Wording, *, warnings: bool = False) -> list[Problem]:
    return [Problem(path, as_text(message)) for path, _, message in _noted(state, wording, warnings=warnings)]


class OpenedFaults:
    """Each page after a checkpoint asks for them, and a large record would push that checkpoint out of memory."""

    def __init__(self, app: Application) -> None:
        self._app = app
        self._known: dict[tuple[Schema, str], FaultKinds] = {}

    def of(self, form: Form, schema: Schema, digest: str, load: Callable[[], bytes | None]) -> FaultKinds:
        if (kinds := self._known.get((schema, digest))) is None:
            faults = schema.faults(self._app.records_read.record(form, data)) if (data := load()) else []
            kinds = frozenset(map(kind_of_fault, faults))
            self._known = dict([*self._known.items(), ((schema, digest), kinds)][-MAX_RECORDS:])
        return kinds


class Judge:
    """Compares whole documents by all that a form finds wrong with them, whether a save would tolerate it or not."""

    def __init__(self, app: Application, form: Form, blanks: Blanks, rules: Callable[[], Rules]) -> None:
        self._app, self._form, self._blanks, self._rules = app, form, blanks, rules
        self.record = cache(partial(app.records_read.record, form))

    def new_problems(self, data: bytes, *earlier: bytes | None) -> list[tuple[str, Html]]:
        """Those that the earlier documents do not have between them. Of several alike, any may be the new one."""
        if (state := self._state(data)) is None:
            return []
        others: Iterable[State] = filter(None, map(self._state, earlier))
        shared = shared_rows([state, *(others := list(others))]) if state.is_large else set()
        if not (found := self._problems(state, shared)):
            return []
        new = Counter(kind for _, kind in found)
        for other in others:
            new -= Counter(kind for _, kind in self._problems(other, shared))
        return list(dict.fromkeys((path, kind[1]) for path, kind in found if kind in new))

    def check_merge(self, merged: bytes, mine: bytes, theirs: bytes) -> None:
        """Raises Incompatible. What one side has wrong by itself does not count."""
        if merged not in (mine, theirs) and (new := self.new_problems(merged, mine, theirs)):
            raise Incompatible(list(dict.fromkeys(message for _, message in new)))

    def _state(self, data: bytes | None) -> State | None:
        try:
            return read(self._form, self.record(data), self._blanks) if data else None
        except DocumentError:
            # A postprocessor has made it something that this form cannot judge.
            return None

    def _problems(self, state: State, skipped: Container[Original]) -> list[tuple[str, Kind]]:
        note_all_problems(state, self._blanks, self._rules(), self._app.schema(self._form), skipped)
        noted = (entry for kind in (False, True) for entry in _noted(state, self._app.wording(), warnings=kind))
        return [(path, (part, message)) for path, part, message in noted]


def _noted(state: State, wording: Wording, *, warnings: bool) -> Iterator[tuple[str, Field | Scope, Html]]:
    around = {repeat.scope: repeat for scope in state.form.scopes for repeat in scope.repeats}
    for path, scope, row in state.walk_unfolded():
        for index, problems in (row.notes.warnings if warnings else row.problems or {}).items():
            field = None if index is None else scope.fields[index]
            name = name_of(field, around.get(scope), "", wording) if field else ""
            for problem in problems:
                yield path + (field.suffix if field else ""), field or scope, explain(problem, name, wording)
