"""Records and their files as downloads. None is ever shown as a page of this site."""

import logging
import re
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from functools import partial
from tempfile import SpooledTemporaryFile
from typing import IO
from urllib.parse import quote

from pyramid.request import Request
from pyramid.response import Response

from editorfw.app.permissions import Denied
from editorfw.definition.uris import NotFound
from editorfw.features.store.permissions import Reading, may_use, permitted_search, reading
from editorfw.features.store.records import Head, Repository
from editorfw.features.store.transfer.files import DamagedFile, Member, checked_chunks, file_name_of, members, zipped
from editorfw.features.store.views.context import requested_collection, requested_record, requested_version
from editorfw.web.errors import Failure

#: So much of a download is made before its answer begins, while a fault can still get a page.
AHEAD_BYTES, _AHEAD_SECONDS = 64 * 2**20, 5

_MEDIA_TYPE = re.compile(r"[\w.+-]+/[\w.+-]+", re.ASCII)
# A browser would run these for a page that names them, even as an attachment.
_RUNNABLE = re.compile(r"script|css", re.IGNORECASE)

log = logging.getLogger("editorfw")


def xml(request: Request) -> Response:
    head = requested_record(request)
    data = requested_version(request, head, request.GET.get("version"))[1].data
    return attachment([data], file_name_of(head.id), "application/xml", len(data))


def file(request: Request) -> Response:
    return file_response(request, requested_record(request), request.GET.get("name", ""))


def file_response(request: Request, head: Head, name: str) -> Response:
    number, version = requested_version(request, head, request.GET.get("version"))
    if (stored := version.files.get(name)) is None:
        if reading(request.editorfw, head).closed(number):
            raise Denied("this record's files are under an embargo")
        raise NotFound(f'the record has no file "{name}"')
    opener = partial(request.editorfw.service(Repository).open, stored)
    content = checked_chunks(Member(name, stored.size, head.changed, opener, stored.sha256))
    return attachment(begun(request, content), name, stored.content_type, stored.size)


def record_zip(request: Request) -> Response:
    head = requested_record(request)
    number, _ = requested_version(request, head, request.GET.get("version"))
    content = zipped(_members(reading(request.editorfw, head), number))
    return attachment(begun(request, content), f"{head.id}.zip", "application/zip")


def collection_zip(request: Request) -> Response:
    records, name = request.editorfw.service(Repository), requested_collection(request).name
    condition = permitted_search(request.editorfw, name).condition
    # The answer is produced after the request's session has ended, so permissions are settled first.
    readings = [
        reading(request.editorfw, head)
        for head in records.all(name, condition)
        if may_use(request.editorfw, "read", head)
    ]
    contents = (member for each in _still_there(readings) for member in _members(each))
    return attachment(begun(request, zipped(contents)), f"{name}.zip", "application/zip")


def _still_there(readings: list[Reading]) -> Iterator[Reading]:
    """A long download must not outlast a deletion, a purge, a withdrawal or a new embargo."""
    for each in readings:
        head = each.records.head(each.head.collection, each.head.id)
        if head and not head.is_deleted and (head.owner, head.state) == (each.head.owner, each.head.state):
            yield each._replace(head=head)


def _members(record: Reading, number: int | None = None) -> Iterator[Member]:
    xml, *files = members(record.records, record.head, number)
    if closed := record.closed(number):
        names = record.records.content(record.head, number).files
        files = [file for name, file in zip(names, files, strict=True) if name not in closed]
    yield from (xml, *files)


class _Begun:
    def __init__(self, cleanup: ExitStack, start: IO[bytes], rest: Iterator[bytes]) -> None:
        self.close, self._start, self._rest = cleanup.close, start, rest

    def __iter__(self) -> Iterator[bytes]:
        self._start.seek(0)
        yield from iter(partial(self._start.read, 2**18), b"")
        yield from self._rest


def begun(request: Request, content: Iterator[bytes]) -> Iterable[bytes]:
    """Raises what the start of the content raises. A later fault can only break the connection."""
    with ExitStack() as cleanup:
        start, end = cleanup.enter_context(SpooledTemporaryFile(2**20)), time.monotonic() + _AHEAD_SECONDS
        try:
            while start.tell() < AHEAD_BYTES and time.monotonic() < end and (chunk := next(content, None)) is not None:
                start.write(chunk)
        except DamagedFile as error:
            log.error("%s was refused: %s.", request.path, error)
            raise Failure(409, "damaged", request.editorfw.wording()("file_damaged", file=error.name)) from None
        return _Begun(cleanup.pop_all(), start, content)


def attachment(content: Iterable[bytes], name: str, kind: str, size: int | None = None) -> Response:
    name = name.rpartition("/")[2]
    plain = re.sub(r"[^\w .()-]", "_", name, flags=re.ASCII)
    is_harmless = _MEDIA_TYPE.fullmatch(kind) and not _RUNNABLE.search(kind)
    headers = {
        "Content-Type": kind if is_harmless else "application/octet-stream",
        "Content-Disposition": f"attachment; filename=\"{plain}\"; filename*=UTF-8''{quote(name, safe='')}",
        "Content-Security-Policy": "sandbox",
        "X-Content-Type-Options": "nosniff",
        "Cache-Control": "private, no-cache",
    }
    return Response(app_iter=content, headerlist=list(headers.items()), content_length=size)
