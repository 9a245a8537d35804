"""What a target receives, and how it refuses."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import IO, TYPE_CHECKING, NamedTuple

from lxml import etree
from webob.multidict import MultiDict

from editorfw.app.notices import announce
from editorfw.document.parser import parse
from editorfw.render.markup import Html, as_text

if TYPE_CHECKING:
    from pyramid.request import Request

    from editorfw.app.application import Application
    from editorfw.edit.save.clashes import Choice
    from editorfw.edit.save.merge import Merge


class Problem(NamedTuple):
    #: The name of the control or row; empty if it is about none.
    path: str
    message: str

    def __str__(self) -> str:
        return f"{self.path}: {self.message}" if self.path else self.message


class Rejected(Exception):
    """Sends the user back to the form with all input. ``path`` names the control that the message is about."""

    def __init__(self, message: str, path: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.path = path


class Invalid(Rejected):
    def __init__(self, problems: list[Problem]) -> None:
        super().__init__("\n".join(map(str, problems)), problems[0].path if problems else None)
        self.problems = problems


class Clashing(Rejected):
    """Someone else has changed the same values."""

    def __init__(self, choices: Sequence["Choice"]) -> None:
        super().__init__(f"Someone else has also changed {'; '.join(choice.name for choice in choices)}.")
        self.choices = list(choices)


class Incompatible(Rejected):
    """Two edits are each valid, but not together."""

    def __init__(self, messages: list[Html]) -> None:
        super().__init__(
            f"Merged with someone else's edit, the record is not valid: {' '.join(map(as_text, messages))}"
        )
        self.messages = messages


@dataclass(frozen=True)
class Upload:
    path: str
    filename: str
    content_type: str
    size: int
    sha256: str
    _key: str = field(repr=False)
    _open: Callable[[], IO[bytes]] = field(repr=False)

    def open(self) -> IO[bytes]:
        return self._open()


@dataclass(eq=False)
class Submission:
    #: The same for each save of one opened form, also after Back.
    id: str
    data: bytes
    source: bytes | None
    #: Where the source was read: a URI, or a file's path in the application folder.
    source_uri: str | None
    files: list[Upload]
    app: "Application"
    #: Outside a request, one that stands for the application's start page.
    request: "Request"
    #: The parameters that the form was opened with. A post cannot change them.
    query: Mapping[str, str]
    #: The attributes of the ``<target>``.
    options: Mapping[str, str]
    #: The definition's prefixes.
    namespaces: Mapping[str, str]
    #: What a target leaves for those after it.
    results: dict[str, str]
    cancel_url: str | None
    _merge: "Merge" = field(repr=False)
    _posted: Callable[[], Iterable[tuple[str, str]]] = field(repr=False)
    _values: Callable[[], list[tuple[str, str]]] = field(repr=False)

    @cached_property
    def xml(self) -> etree._ElementTree:
        return parse(self.data).getroottree()

    @cached_property
    def params(self) -> "MultiDict[str, str]":
        """The posted fields and the page's parameters. Of two with one name, the page's is found."""
        return MultiDict([*self._posted(), *self.query.items()])

    @cached_property
    def values(self) -> list[tuple[str, str]]:
        """The name and value of each control that has one."""
        return self._values()

    def merged(self, current: bytes | None) -> bytes:
        """The user's changes on top of ``current``, the record as it is stored now.

        If both have changed one value, this raises, and the user gets the form back to choose.
        """
        if not isinstance(current, bytes | None):
            raise TypeError(f"merged() takes the stored record's bytes, or None, not {type(current).__name__}.")
        return self._merge.onto(current)


def announce_save(submission: Submission, *, is_in_place: bool, has_merged: bool = False) -> None:
    """It ``is_in_place`` if it is the form's first save, and went to where the record came from."""
    is_idle = is_in_place and submission.data == submission.source and not submission.files
    announce("unchanged" if is_idle else "saved_merged" if has_merged else "saved")
