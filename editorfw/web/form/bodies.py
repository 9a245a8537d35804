"""Reads the body of a post. Uploads go to disk as they arrive."""

from binascii import a2b_qp
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from typing import IO, Any, NamedTuple
from urllib.parse import parse_qsl

import multipart
from pyramid.request import Request

from editorfw.app.application import Application
from editorfw.app.storage.files import Incoming
from editorfw.app.users import is_anonymous
from editorfw.document.garbage_collector import builds_much
from editorfw.edit.posts import grouped
from editorfw.form.input.posts import BadPost
from editorfw.web.errors import TooLarge

MAX_FIELDS = 1_000_000
MAX_FILES = 1000

_CHUNK = 256 * 1024
_SEPARATORS = bytes.maketrans(b"&=+%", b"\0\0 =")
_NO_SEPARATORS = bytes(set(range(256)) - set(b"&="))


class Arrival(NamedTuple):
    name: str
    filename: str
    content_type: str
    content: Incoming


class Body(NamedTuple):
    fields: dict[str, list[str]]
    files: list[Arrival]
    #: The names of the files that there was no room for. The rest of the input counts without them.
    refused: list[str]


def read_body(request: Request, cleanup: ExitStack) -> Body:
    """Files that nobody has kept are deleted by ``cleanup``. Raises BadPost."""
    app: Application = request.editorfw
    settings = app.settings
    kind, options = multipart.parse_options_header(request.environ.get("CONTENT_TYPE", ""))
    is_multipart = kind == "multipart/form-data"
    if not is_multipart and kind != "application/x-www-form-urlencoded":
        return Body({}, [], [])
    if not is_multipart and (request.content_length or 0) > settings.max_form_size:
        raise _too_large(app)
    if request.is_body_seekable:
        request.body_file_raw.seek(0)
    try:
        if is_multipart:
            return _multipart(app, request.body_file, options.get("boundary", ""), upload_room(app), cleanup)
        return Body(_urlencoded(request.body_file.read(settings.max_form_size)), [], [])
    except UnicodeDecodeError:
        raise BadPost("the input is not in UTF-8") from None
    except (multipart.MultipartError, ConnectionError) as error:
        raise BadPost(f"the input did not arrive whole: {error}") from None
    finally:
        if request.is_body_seekable:
            request.body_file_raw.seek(0)


def upload_room(app: Application) -> int:
    limit = app.settings.max_upload_size
    return max(0, min(limit, app.storage.transients.room())) if is_anonymous(app) else limit


@builds_much
def _urlencoded(data: bytes) -> dict[str, list[str]]:
    if data.count(b"&") > MAX_FIELDS:
        raise TooLarge(f"the form has more than {MAX_FIELDS:,} fields")
    pairs = pairs_in(data)
    fields = {name: [value] for name, value in pairs}
    return fields if len(fields) == len(pairs) else grouped(pairs)


def pairs_in(data: bytes) -> list[tuple[str, str]]:
    """As ``parse_qsl``, which is slow. What a browser sends is unquoted in one go. Raises UnicodeDecodeError."""
    if b"\n" not in data and b"\r" not in data:
        # Percent-encoding is quoted-printable with another sign. A null stands for the separators.
        unquoted, separators = a2b_qp(data.translate(_SEPARATORS)), data.translate(None, _NO_SEPARATORS)
        if len(unquoted) == len(data) - 2 * data.count(b"%") and data.isascii():
            texts = unquoted.decode().split("\0")
            # They have to alternate, and no null may come from the input.
            if separators + b"&" == b"=&" * (len(texts) // 2) and len(texts) == len(separators) + 1:
                return list(zip(texts[::2], texts[1::2], strict=True))
    return parse_qsl(data.decode(), keep_blank_values=True, errors="strict")


def _multipart(app: Application, stream: IO[bytes], boundary: str, room: int, cleanup: ExitStack) -> Body:
    body = Body({}, [], [])
    text_room, events = app.settings.max_form_size, _events(stream, boundary)
    for segment in events:
        if not isinstance(segment, multipart.MultipartSegment):
            continue
        chunks = iter(partial(next, events), None)
        if not segment.filename:
            text = bytearray()
            for chunk in chunks:
                text += chunk
                if len(text) > text_room:
                    raise _too_large(app)
            text_room -= len(text) + len(segment.name)
            body.fields.setdefault(segment.name, []).append(text.decode())
        elif len(body.files) + len(body.refused) >= MAX_FILES:
            raise TooLarge(f"the form has more than {MAX_FILES:,} files")
        else:
            file = app.storage.staging.incoming()
            cleanup.callback(file.discard)
            if _receive(chunks, file, room):
                room -= file.size
                kind = segment.content_type or "application/octet-stream"
                body.files.append(Arrival(segment.name, segment.filename, kind, file))
            else:
                body.refused.append(segment.filename)
    return body


def _receive(chunks: Iterator[bytes], file: Incoming, room: int) -> bool:
    for chunk in chunks:
        if file.size + len(chunk) > room:
            file.discard()
            return False
        file.write(chunk)
    file.close()
    return True


def _events(stream: IO[bytes], boundary: str) -> Iterator[Any]:
    """For each part its segment, then its chunks, then None."""
    with multipart.PushMultipartParser(boundary, max_segment_count=MAX_FIELDS) as parser:
        while not parser.closed:
            yield from parser.parse(stream.read(_CHUNK))


def _too_large(app: Application) -> TooLarge:
    limit = app.settings.max_form_size
    return TooLarge(f"the input is larger than the limit of {limit:,} bytes (max_form_size)")
