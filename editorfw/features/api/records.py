"""Listing, reading and changing records."""

from collections.abc import Sequence

from pyramid.request import Request
from pyramid.response import Response

from editorfw.definition.uris import Refused
from editorfw.document.record import Record
from editorfw.features.api.access import editable_record, live_record, require_creating
from editorfw.features.api.messages import (
    etag,
    json_response,
    matched_version,
    require_current,
    sent_record,
    sent_texts,
    summary,
    url_of,
)
from editorfw.features.api.problems import Problem
from editorfw.features.batches.checker import Checker, Finding
from editorfw.features.review.service import take_step
from editorfw.features.search.index.reindexer import Reindexer
from editorfw.features.search.queries import BadQuery
from editorfw.features.search.service import search
from editorfw.features.search.views import PAGE_SIZE, requested_search
from editorfw.features.store.permissions import may_use
from editorfw.features.store.records import Content, Head, Repository
from editorfw.features.store.service import Store
from editorfw.features.store.transfer.files import file_name_of
from editorfw.features.store.views.context import requested_collection, requested_version
from editorfw.features.store.views.downloads import attachment
from editorfw.web.links import own_url, with_query
from editorfw.web.parameters import page_number


def list_records(request: Request) -> Response:
    app, collection = request.editorfw, requested_collection(request)
    number, wanted = page_number(request), requested_search(request, collection)
    app.service(Reindexer).catch_up(collection)
    try:
        found = search(app.storage.database, collection, wanted, (number - 1) * PAGE_SIZE, PAGE_SIZE)
    except BadQuery as error:
        raise Refused(str(error)) from None
    following = request.host_url + with_query(own_url(request, "page"), [("page", str(number + 1))])
    return json_response(
        {
            "total": found.total,
            "records": [summary(request, head) for head in found.heads if may_use(app, "read", head)],
            "next": following if number * PAGE_SIZE < found.total else None,
        }
    )


def create_record(request: Request) -> Response:
    app, collection = request.editorfw, requested_collection(request)
    require_creating(request, collection)
    record, store, record_id = sent_record(request), app.service(Store), request.matchdict.get("id")
    _refuse(_checker(request, collection.name).findings(record))
    if record_id is not None and app.service(Repository).head(collection.name, record_id):
        raise Problem(412, f'the id "{record_id}" is taken')
    head = store.create(collection.name, Content(record.data, {}), record_id=record_id)
    response = _stored(request, head, record.data, 201)
    response.location = url_of(request, head)
    return response


def get_record(request: Request) -> Response:
    head = live_record(request)
    number, content = requested_version(request, head, request.GET.get("version"))
    response = attachment([content.data], file_name_of(head.id), "application/xml", len(content.data))
    response.headers["ETag"] = etag(number, content.data)
    response.conditional_response = True
    return response


def put_record(request: Request) -> Response:
    if request.headers.get("If-None-Match", "").strip() == "*":
        return create_record(request)
    app, head = request.editorfw, editable_record(request)
    if (number := matched_version(request, head)) is None:
        raise Problem(428, "send the header If-Match with the ETag of the version that you have changed")
    base, mine = app.service(Repository).content(head, number).data, sent_record(request)
    checker = _checker(request, head.collection)

    def onto(current: bytes) -> bytes:
        data = checker.merged(base, mine.data, current)
        # What was wrong before does not stop a correction, as in a form.
        _refuse(checker.new_findings(mine if data == mine.data else Record(data), Record(current)))
        return data

    saved = app.service(Store).save(head.collection, head.id, mine.data, base=onto)
    is_as_sent = app.service(Repository).content(saved.head).data == mine.data
    return _stored(request, saved.head, mine.data if is_as_sent else None, merged=not is_as_sent)


def delete_record(request: Request) -> Response:
    store, head = request.editorfw.service(Store), live_record(request, "edit")
    with store.changing(head.collection, head.id):
        require_current(request, editable_record(request))
        store.delete(head.collection, head.id)
    return Response(status=204)


def change_state(request: Request) -> Response:
    head, sent = live_record(request), sent_texts(request, "to", "comment")
    if "to" not in sent:
        raise Problem(400, 'the body needs "to", the name of a state')
    seen, comment = matched_version(request, head), sent.get("comment", "")
    moved = take_step(request.editorfw, head.collection, head.id, sent["to"], comment=comment, seen=seen)
    return json_response(summary(request, moved))


def _checker(request: Request, collection: str) -> Checker:
    (checker := Checker(request.editorfw, collection)).require_known_rules()
    return checker


def _stored(request: Request, head: Head, data: bytes | None, status: int = 200, **more: object) -> Response:
    """A tag only for bytes that the client has. With one for merged bytes, its next PUT would undo the other's edit."""
    response = json_response(summary(request, head) | more, status)
    if data is not None:
        response.headers["ETag"] = etag(head.version, data)
    return response


def _refuse(findings: Sequence[Finding]) -> None:
    if findings:
        problems = [{"place": each.place, "message": each.message} for each in findings[:100]]
        raise Problem(422, f"the record is not valid: {findings[0]}", problems=problems)
