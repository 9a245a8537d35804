"""The bodies and headers of requests and answers."""

import hashlib
import json
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

from pyramid.request import Request
from pyramid.response import Response

from editorfw.document.record import Record
from editorfw.features.api.problems import Problem
from editorfw.features.store.collection.registry import collection_named
from editorfw.features.store.permissions import may_read_version
from editorfw.features.store.records import Head, Repository

MAX_JSON = 2**20

_CHUNK = 2**20
# Proxies that compress weaken a tag, or add to it.
_ETAG = re.compile(r'(?:W/)?"?([1-9]\d{0,8})-([0-9a-f]{12})(?:-\w+)?"?')


def etag(number: int, data: bytes) -> str:
    """The hash tells a version from that of a purged record with the same id."""
    return f'"{number}-{hashlib.sha256(data).hexdigest()[:12]}"'


def matched_version(request: Request, head: Head) -> int | None:
    """The one that ``If-Match`` names."""
    if (text := request.headers.get("If-Match", "").strip()) in ("", "*"):
        return head.version if text else None
    if (found := _ETAG.fullmatch(text)) and may_read_version(request.editorfw, head, number := int(found[1])):
        data = request.editorfw.service(Repository).content(head, number).data
        if etag(number, data) == f'"{number}-{found[2]}"':
            return number
    raise Problem(412, "If-Match is not the ETag of a version of this record")


def require_current(request: Request, head: Head) -> None:
    if matched_version(request, head) not in (None, head.version):
        raise Problem(412, "the record has changed since the version that If-Match names")


def chunks(request: Request, limit: int) -> Iterator[bytes]:
    too_large, size = Problem(413, f"the body is larger than {limit} bytes"), 0
    if (request.content_length or 0) > limit:
        raise too_large
    body = request.body_file
    while chunk := body.read(_CHUNK):
        if (size := size + len(chunk)) > limit:
            raise too_large
        yield chunk
    if size < (request.content_length or 0):
        raise Problem(400, "the body ends before its Content-Length")


# Another site's page cannot send these types without the server's consent, so they stand in for a form's token.


def sent_record(request: Request) -> Record:
    if not re.fullmatch(r"(?:application|text)/(?:[\w.-]+\+)?xml", request.content_type.lower()):
        raise Problem(415, "send the record with the header Content-Type: application/xml")
    return Record(b"".join(chunks(request, request.editorfw.settings.max_record_size)))


def sent_texts(request: Request, *names: str) -> dict[str, str]:
    if request.content_type.lower() != "application/json":
        raise Problem(415, "send the header Content-Type: application/json")
    try:
        sent = json.loads(b"".join(chunks(request, MAX_JSON)))
    except (ValueError, RecursionError) as error:
        raise Problem(400, f"the body is not JSON: {error}") from None
    given = {name: value for name, value in sent.items() if value is not None} if isinstance(sent, dict) else None
    if given is None or given.keys() - set(names) or not all(isinstance(value, str) for value in given.values()):
        raise Problem(400, f"the body should be an object with the texts {' and '.join(names)}")
    return given


def url_of(request: Request, head: Head, route: str = "record", **more: object) -> str:
    return str(request.route_url(f"editorfw.api_{route}", collection=head.collection, id=head.id, **more))


def summary(request: Request, head: Head) -> dict[str, Any]:
    return {
        "id": head.id,
        "title": head.title,
        "version": head.version,
        "state": collection_named(request.editorfw, head.collection).state_of(head.state),
        "changed": datetime.fromtimestamp(head.changed, UTC).isoformat(timespec="seconds"),
        "url": url_of(request, head),
    }


def json_response(body: object, status: int = 200) -> Response:
    return Response(json.dumps(body, ensure_ascii=False).encode(), status, content_type="application/json")
