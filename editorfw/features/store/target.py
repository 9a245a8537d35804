"""``store``: keeps the document and its uploads as a new version of a record."""

import hashlib

from pyramid.httpexceptions import HTTPSeeOther
from pyramid.response import Response

from editorfw.app.permissions import Denied
from editorfw.app.storage.uploads import SNAPSHOT
from editorfw.definition.uris import NotFound
from editorfw.edit.save.merge import Earlier
from editorfw.edit.save.submission import Rejected, Submission, announce_save
from editorfw.features.store.destinations import record_destination, record_named
from editorfw.features.store.links import record_url
from editorfw.features.store.permissions import may_use, reading
from editorfw.features.store.records import Content, Repository, StoredFile, new_id
from editorfw.features.store.service import Saved, Store, still_named
from editorfw.features.store.traces import trace
from editorfw.hooks import target
from editorfw.web.links import link


@target("store", repeatable=True)
def store(submission: Submission) -> Response | None:
    app, request = submission.app, submission.request
    _, collection, opened = record_destination(app, submission.options, submission.source_uri)
    for upload in submission.files:
        app.service(Repository).keep_staged(upload._key)
    with app.storage.database.exclusively(f"submission {submission.id}"):
        earlier = submission._merge.earlier()
        record_id = earlier.place if earlier else opened or new_id()
        with app.service(Store).changing(collection, record_id):
            head, _, has_merged = _save(submission, collection, record_id, earlier)
        submission._merge.remember(record_id)
    if submission.source and submission.source_uri is None:
        # The file or catalogue entry that a new record has started from.
        trace(app, SNAPSHOT, hashlib.sha256(submission.source).hexdigest(), collection, record_id)
    submission.results.update(record=record_id, url=request.host_url + record_url(request, head))
    announce_save(submission, is_in_place=opened is not None and not earlier, has_merged=has_merged)
    if url := submission.options.get("url"):
        return HTTPSeeOther(link(request, url, {**submission.query, "record": record_id}))
    return HTTPSeeOther(record_url(request, head)) if may_use(app, "read", head) else None


def _save(submission: Submission, collection: str, record_id: str, earlier: Earlier | None) -> Saved:
    app, data = submission.app, submission.data
    head = app.service(Repository).head(collection, record_id)
    if head.is_deleted if head else record_named(submission.source_uri) == (collection, record_id):
        raise Rejected(app.wording()("deleted_meanwhile"))
    files = {file.filename: StoredFile(file.sha256, file.size, file.content_type) for file in submission.files}
    if head is None:
        content = Content(data, still_named(_opened_elsewhere(submission), data) | files)
        return Saved(app.service(Store).create(collection, content, record_id=record_id), True)
    try:
        corrects = earlier.data if earlier else None
        return app.service(Store).save(
            collection, record_id, data, base=submission.merged, files=files, corrects=corrects
        )
    except (Denied, NotFound):
        if earlier and earlier.data == data:
            return Saved(head, False)
        raise Rejected(app.wording()("no_longer_yours")) from None


def _opened_elsewhere(submission: Submission) -> Content:
    """A record that moves on from another collection brings its files."""
    records, opened = submission.app.service(Repository), record_named(submission.source_uri)
    head = records.head(*opened) if opened else None
    if head and reading(submission.app, head).closed():
        raise Rejected(submission.app.wording()("files_closed_here"))
    return records.content(head) if head else Content(b"", {})
