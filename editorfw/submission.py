"""What a target receives, and how it refuses."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import IO, TYPE_CHECKING

from lxml import etree
from webob.multidict import MultiDict

from editorfw.document.parsing import parse

if TYPE_CHECKING:
    from pyramid.request import Request


class Rejected(Exception):
    """Sends the user back to the form with all input. ``path`` names the control that the message is about."""

    def __init__(self, message: str, path: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.path = path


@dataclass(frozen=True)
class Upload:
    path: str
    filename: str
    content_type: str
    size: int
    sha256: str
    _open: Callable[[], IO[bytes]] = field(repr=False)

    def open(self) -> IO[bytes]:
        return self._open()


@dataclass(eq=False)
class Submission:
    data: bytes
    source: bytes | None
    files: list[Upload]
    request: "Request"
    #: The parameters that the form was opened with. A post cannot change them.
    query: Mapping[str, str]
    #: The attributes of the ``<target>``.
    options: Mapping[str, str]
    cancel_url: str | None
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
