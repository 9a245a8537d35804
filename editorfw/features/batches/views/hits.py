"""The hits of a search that the user may edit, and the editor that says which of their values."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from pyramid.request import Request

from editorfw.app.application import Application
from editorfw.app.permissions import Denied, may
from editorfw.app.session import current_session
from editorfw.definition.form import Form
from editorfw.definition.uris import Refused, innermost
from editorfw.features.batches.errors import Unusable
from editorfw.features.search.index.reindexer import Reindexer
from editorfw.features.search.menus import PARAMETER
from editorfw.features.search.queries import BadQuery
from editorfw.features.search.service import search
from editorfw.features.search.views import requested_search
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.events import CollectionShown
from editorfw.features.store.permissions import may_use, record_subject
from editorfw.features.store.records import Head
from editorfw.features.store.views.context import Editor, editors_of, requested_collection
from editorfw.hooks import subscriber
from editorfw.web.links import with_query

if TYPE_CHECKING:
    from editorfw.features.batches.checker import Checker
    from editorfw.features.batches.sources import Item
    from editorfw.features.batches.spreadsheets.columns import Columns

#: So many are changed in the time that a browser waits.
MAX_RECORDS = 5000


@subscriber(CollectionShown)
def link_to_batches(page: CollectionShown) -> None:
    request, collection = page.request, page.collection
    app = request.editorfw
    if "deleted" not in request.GET and could_edit(app, collection) and _editors(app, collection.name):
        page.links.append((app.wording()("batch_title"), url_of(request, "batch")))


def could_edit(app: Application, collection: Collection) -> bool:
    """In any state, at least the user's own records."""
    user = current_session().user
    return any(may(app, "edit", record_subject(collection, None, user, state)) for state in collection.states or [""])


def url_of(request: Request, route: str, **parts: str) -> str:
    """With the search that the request has."""
    kept = [pair for pair in request.GET.items() if pair[0].startswith(PARAMETER) or pair[0] in ("q", "query", "sort")]
    return with_query(
        request.route_path(f"editorfw.{route}", collection=request.matchdict["collection"], **parts), kept
    )


class Hits:
    def __init__(self, request: Request) -> None:
        """Raises Denied, NotFound and Refused."""
        self.request, self.collection = request, requested_collection(request)
        self.app: Application = request.editorfw
        self.wanted = requested_search(request, self.collection)
        if not could_edit(self.app, self.collection):
            raise Denied(f"you may not edit records in the collection {self.collection.name}")
        if self.wanted.readable.deleted:
            raise Refused("deleted records cannot be changed")
        self._is_current = self.app.service(Reindexer).catch_up(self.collection)
        try:
            found = search(self.app.storage.database, self.collection, self.wanted, 0, MAX_RECORDS)
        except BadQuery as error:
            raise Refused(str(error)) from None
        self.total, self._found = found.total, found.heads
        self.editor = _editor(request, self.collection.name, found.heads)

    @cached_property
    def checker(self) -> "Checker":
        from editorfw.features.batches.checker import Checker

        return Checker(self.app, self.collection.name)

    @cached_property
    def columns(self) -> "Columns":
        from editorfw.features.batches.spreadsheets.columns import table_columns

        return table_columns(self.app, self.required_editor().form)

    @cached_property
    def fields(self) -> "Columns":
        """The same, in the user's language."""
        from editorfw.features.batches.spreadsheets.columns import editors_columns

        return editors_columns(self.required_editor().form, self.app.wording())

    @cached_property
    def heads(self) -> list[Head]:
        return [head for head in self._found if self.allows(head)]

    @property
    def obstacle(self) -> Unusable | None:
        """Why the hits are not all there."""
        if not self._is_current:
            return Unusable("index_behind")
        return Unusable("too_many", count=MAX_RECORDS) if self.total > MAX_RECORDS else None

    def items(self) -> "Iterator[Item]":
        """Raises Denied and Unusable."""
        from editorfw.features.batches.sources import stored_items

        self.required_editor()
        if obstacle := self.obstacle:
            raise obstacle
        return stored_items(self.app, self.heads)

    def allows(self, head: Head | None) -> bool:
        editor = self.required_editor()
        return _edits(self.request, editor, head) if head else editor.creates(self.request)

    def required_editor(self) -> Editor:
        if self.editor is None:
            raise Denied("there is no record here that you may edit")
        return self.editor


def _editor(request: Request, collection: str, heads: Sequence[Head]) -> Editor | None:
    """The largest that the user may use for one of them. So a batch reaches no value that no form offers them."""
    if not (own := [head for head in heads if may_use(request.editorfw, "edit", head)]):
        return None
    editors = _editors(request.editorfw, collection)
    usable = (each for each in editors if each.url(request, own[0]) and any(_edits(request, each, h) for h in own))
    return next(usable, None)


def _editors(app: Application, collection: str) -> list[Editor]:
    editors = (each for each in editors_of(app, collection) if _shows_what_is_stored(each.form))
    return sorted(editors, key=lambda each: -sum(len(scope.editable) for scope in each.form.scopes))


def _edits(request: Request, editor: Editor, head: Head) -> bool:
    return may_use(request.editorfw, "edit", head) and bool(editor.edits(request, head))


def _shows_what_is_stored(form: object) -> bool:
    return (
        isinstance(form, Form)
        and bool(form.sources)
        and not form.stylesheets
        and all(innermost(source.uri.text) == source.uri.text for source in form.sources)
    )
