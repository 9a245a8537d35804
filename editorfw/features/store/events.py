"""What the store announces through Pyramid's registry."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from pyramid.request import Request

    from editorfw.app.application import Application
    from editorfw.document.parser import Element
    from editorfw.features.store.collection.collection import Collection
    from editorfw.features.store.records import Content, Head
    from editorfw.render.markup import Html


@dataclass(frozen=True)
class _Committed:
    app: "Application"
    collection: str
    id: str
    version: int
    #: What the history calls it, or "purged".
    action: str
    user: str | None


@dataclass(frozen=True)
class RecordSaved(_Committed):
    """A record was created, restored or given other content."""


@dataclass(frozen=True)
class RecordDeleted(_Committed):
    """A record was deleted or purged."""


@dataclass(frozen=True)
class RecordStateChanged(_Committed):
    old_state: str
    state: str


@dataclass
class RecordShown:
    """A record's page is being made, and other features may add to it."""

    request: "Request"
    collection: "Collection"
    head: "Head"
    #: The version that is shown, and its content without the files that are closed to the user.
    number: int
    content: "Content"
    #: For the page's ``<head>``, and files of the features' ``static/``.
    meta: list["Html"] = field(default_factory=list)
    stylesheets: list[str] = field(default_factory=list)
    top: list["Html"] = field(default_factory=list)
    #: The record as readers see it. With it, the versions and the XML are folded away.
    body: "Html | None" = None
    bottom: list["Html"] = field(default_factory=list)


@dataclass
class CollectionShown:
    """A collection's list is being made, and other features may add to it."""

    request: "Request"
    collection: "Collection"
    #: The label and URL of each further link above the list.
    links: list[tuple[str, str]] = field(default_factory=list)


class Written(NamedTuple):
    collection: "Collection"
    head: "Head"
    root: "Element"
    #: Whether the record was there before, and not deleted.
    was_live: bool


# The rest is for features whose tables have to follow. A subscriber that fails takes the change back.


class VersionsWritten(NamedTuple):
    """Inside the transaction, with each record once."""

    app: "Application"
    written: Sequence[Written]


class Purging(NamedTuple):
    """Inside the transaction, while the record's rows are still there."""

    app: "Application"
    head: "Head"


class Scrubbing(NamedTuple):
    """After a purge, before the database's file is rewritten."""

    app: "Application"
