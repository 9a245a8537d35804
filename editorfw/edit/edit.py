"""What every edit does, whatever language its form is written in."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from typing import Any, Generic, NamedTuple, TypeVar

from editorfw.app.application import Application
from editorfw.app.permissions import Denied
from editorfw.app.session import bound_session, current_session
from editorfw.definition.controls import Value
from editorfw.definition.controls.file import Attachment
from editorfw.definition.diagnostics import did_you_mean
from editorfw.definition.endpoints import Definition
from editorfw.edit.access import authorize
from editorfw.edit.posts import Fields, described
from editorfw.edit.save import targets, uploads
from editorfw.edit.save.clashes import Choice
from editorfw.edit.save.destinations import destination_of
from editorfw.edit.save.merge import FormKnowledge
from editorfw.edit.save.submission import Clashing, Incompatible, Invalid, Problem, Rejected
from editorfw.edit.snapshots import Snapshots
from editorfw.edit.tickets import Ticket
from editorfw.form.input.posts import BadPost
from editorfw.render.canvas import Complaint
from editorfw.render.markup import Html, escape

FormKind = TypeVar("FormKind", bound=Definition)
#: What a script can give a control: text, several choices, a tick, a file, or nothing.
Input = str | Sequence[str] | bool | PathLike[str] | None


class Expired(Exception):
    """Bytes that the edit is made on are no longer kept."""


class Removed(NamedTuple):
    """A row that can be put back."""

    token: str
    name: str


class Edit(ABC, Generic[FormKind]):
    """A form opened on a record. It takes values and actions, knows its problems, and saves.

    The record is not touched: the input lies beside it. A step that input cannot express makes a checkpoint.
    """

    def __init__(
        self, app: Application, form: FormKind, ticket: Ticket, snapshots: Snapshots, *, may_save: bool = True
    ) -> None:
        self.app, self.form, self.ticket, self.snapshots = app, form, ticket, snapshots
        #: False if the user may see the record but not change it.
        self.may_save = may_save
        #: All that came with the current action.
        self.fields: Fields = {}
        #: What the targets of the last save have left.
        self.results: dict[str, str] = {}
        self.cancel_url: str | None = None
        #: Gives the opened bytes if their snapshot has expired but the record still has them.
        self.reread_source: Callable[[], bytes | None] = lambda: None
        #: The files that a script has named, by their keys. They are only copied for a save.
        self.local_files: dict[str, PathLike[str]] = {}
        self._session = current_session()
        self._source: bytes | None = None

        # The rest is for whoever shows the edit.
        #: Problems that belong to no control.
        self.complaints: list[Complaint] = []
        #: Posted names and values that the form has no place for.
        self.leftovers: list[tuple[str, str]] = []
        self.choices: list[Choice] = []
        self.focus: str | None = None
        self.notice: str | None = None
        self.removed: Removed | None = None
        #: What the current action has returned, or the Rejected that it has raised.
        self.outcome: object = None
        #: Whether a save has failed, after which every page shows what is still wrong.
        self.is_checked = False
        #: Whether some targets have run before another failed.
        self.is_partly_done = False
        #: Whether this edit stands in for one whose bytes are gone.
        self.is_expired = False

    # For scripts, and for views.

    def __getitem__(self, name: str) -> Value:
        with self._acting():
            return self.value(name)

    def __setitem__(self, name: str, value: Input) -> None:
        with self._acting():
            self.assign(name, value)

    def do(self, action: str, /, **fields: str) -> Any:
        """``action`` is a value of the button ``_do``, and ``fields`` are further ones that it reads."""
        act = self.check_action(action)
        self.fields.update({name: [value] for name, value in fields.items()})
        try:
            with self._acting():
                self.take_further(fields)
                return self.perform(act, action)
        finally:
            for name in fields:
                self.fields.pop(name, None)

    def take_further(self, names: Collection[str]) -> None:
        """Hands those of the named fields that are a feature's input to it. Raises Rejected."""
        for name in [name for name in self.app.hooks.fields if name in names]:
            self.perform(self.app.hooks.fields[name], f"{name}:{self.field(name)}")
            self.fields.pop(name, None)

    def perform(self, act: Callable[..., Any], action: str) -> Any:
        return act(self, action.partition(":")[2])

    def check_action(self, action: str) -> Callable[..., Any]:
        """Raises BadPost."""
        verb, colon, _ = action.partition(":")
        if (act := self.app.hooks.actions.get(verb + colon)) is None:
            hint = did_you_mean(verb + colon, self.app.hooks.actions)
            raise BadPost(f'the form has no button "{verb[:200]}"{"." + hint if hint else ""}')
        return act

    @property
    def problems(self) -> list[Problem]:
        with self._acting():
            return [] if self.validated() is not None else self.noted_problems()

    @property
    def warnings(self) -> list[Problem]:
        """What was wrong with the record before this edit, and does not hold up a save."""
        return []

    @property
    def data(self) -> bytes:
        """What a save would hand to the targets."""
        with self._acting():
            return self.app.uris.transform(self.document(), *self.form.stylesheets)

    def save(self) -> Any:
        """Runs the targets, and returns the last answer that one gives. Raises Rejected, and what a target raises."""
        with self._acting() as is_same_session:
            ticket = self.ticket
            if not (
                self.may_save if is_same_session else authorize(self.app, ticket.editor, self.form, ticket.source_name)
            ):
                raise Denied("you may not edit this record")
            self.is_checked = True
            while self.local_files:
                uploads.stage(self.app, *self.local_files.popitem())
            if destination := destination_of(self.app, self.form.target, ticket.params, ticket.source_name):
                self.make_file_names_distinct(destination.digest_of_file)
            if (data := self.validated(is_saving=True)) is None:
                self.turn_to_problems()
                raise Invalid(self.noted_problems())
            answer = self._hand_over(data)
            if destination and ticket.source and data != self.source:
                self.app.records_read.forget(ticket.source)
            return answer

    def _hand_over(self, data: bytes) -> Any:
        files = uploads.uploads_of(self.app, self.attachments())
        try:
            data = self.app.uris.transform(data, *self.form.stylesheets)
            return targets.hand_over(self, data, files)
        except Clashing as clashing:
            self.choices = clashing.choices
            raise
        except Incompatible as incompatible:
            self.complain("merge_invalid")
            self.complaints += map(Complaint, incompatible.messages)
            raise
        except Rejected as rejection:
            if not self.refuse(rejection.path or "", str(rejection.message)):
                self.complain_in_words(str(rejection.message))
            raise

    # The record, and checkpoints.

    def start(self, data: bytes | None, *, as_copy: bool = False) -> None:
        """Raises DocumentError."""
        if as_copy:
            self.ticket = self.ticket._replace(source_name=None)
            self.load_copy(data)
            return
        digest = self.keep(data) if data is not None and self.may_save else None
        self.ticket, self._source = self.ticket._replace(source=digest), data
        if data and digest and self.ticket.source_name:
            self.app.records_read.note_opening(self.ticket.source_name, digest, len(data))
        self.load(digest, lambda: data)

    def read(self) -> None:
        """Reads the form afresh from the bytes that the ticket names. Raises Expired and DocumentError."""
        checkpoint = self.ticket.checkpoint
        self.load(checkpoint or self.ticket.source, lambda: self._kept(checkpoint) if checkpoint else self.source)

    @property
    def source(self) -> bytes | None:
        """The bytes that were opened. Raises Expired."""
        if self._source is None and self.ticket.source:
            self._source = self.snapshots.get(self.ticket.source) or self.reread_source()
            if self._source is None:
                raise Expired
        return self._source

    @property
    def base(self) -> bytes | None:
        """The bytes that were at the destination when the form was opened."""
        ticket = self.ticket
        return (
            None
            if ticket.base is None
            else self.source
            if ticket.base == ticket.source
            else self.snapshots.get(ticket.base)
        )

    def keep(self, data: bytes) -> str:
        """Puts bytes among the snapshots, and returns their hash."""
        return self.snapshots.put(data, self.ticket.source_name)

    def seal(self, value: Value) -> str:
        return self.snapshots.seal(described(value))

    def field(self, name: str) -> str:
        return self.fields.get(name, [""])[0]

    def complain(self, message: str, **details: object) -> None:
        """``message`` is the key of one of the framework's own."""
        self.complain_in_words(self.app.wording()(message, **details))

    def complain_in_words(self, text: str) -> None:
        self.complaints.append(Complaint(Html(escape(text))))

    def _kept(self, digest: str) -> bytes:
        if (data := self.snapshots.get(digest)) is None:
            raise Expired
        return data

    @contextmanager
    def _acting(self) -> Iterator[bool]:
        """As whoever is at work, or else as the one who opened the edit. Gives whether these are the same."""
        with self.app.acting(bound_session() or self._session) as session:
            yield session is self._session

    # What the language of the form decides.

    @abstractmethod
    def load(self, digest: str | None, data: Callable[[], bytes | None]) -> None:
        """Shows a document without input. One that is known by its ``digest`` need not be fetched."""

    @abstractmethod
    def load_copy(self, data: bytes | None) -> None:
        """Shows a new document with what a copy keeps of a stored one."""

    @abstractmethod
    def take(self, fields: Fields, *, is_outdated: bool = False) -> None:
        """Takes the input of a page, which ``is_outdated`` if it came from an earlier definition. Raises BadPost."""

    @abstractmethod
    def carried(self) -> list[tuple[str, str]]:
        """All input, as fields that ``take`` would take."""

    @abstractmethod
    def show_as_leftovers(self, fields: Fields) -> None: ...

    @property
    @abstractmethod
    def is_changed(self) -> bool: ...

    @abstractmethod
    def first_change(self) -> str:
        """Words by which the user knows a draft."""

    @abstractmethod
    def value(self, name: str) -> Value:
        """Raises NoSuchControl."""

    @abstractmethod
    def assign(self, name: str, value: Input) -> None:
        """Raises NoSuchControl, TypeError and ValueError."""

    @abstractmethod
    def from_texts(self, name: str, texts: list[str]) -> Input:
        """What a command line means that has given these for one control. Raises NoSuchControl."""

    @abstractmethod
    def named_values(self) -> list[tuple[str, str]]: ...

    @abstractmethod
    def document(self) -> bytes:
        """The record with the input, valid or not."""

    @abstractmethod
    def validated(self, *, is_saving: bool = False) -> bytes | None:
        """The document, or None if there are problems, which are then noted."""

    @abstractmethod
    def noted_problems(self) -> list[Problem]: ...

    @abstractmethod
    def refuse(self, name: str, message: str) -> bool:
        """Notes a problem at a control. False if there is none of that name."""

    @abstractmethod
    def turn_to_problems(self) -> None: ...

    @abstractmethod
    def knowledge(self) -> FormKnowledge:
        """About the document that ``validated`` gave last."""

    @abstractmethod
    def attachments(self) -> list[tuple[str, Attachment]]:
        """The uploads that controls hold, each with its control's name."""

    @abstractmethod
    def make_file_names_distinct(self, stored_digest: Callable[[str], str | None]) -> None: ...
