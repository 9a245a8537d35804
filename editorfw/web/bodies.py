"""Reads the body of a post. Uploads go to disk as they arrive."""

from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO, NamedTuple
from urllib.parse import parse_qsl

import multipart
from pyramid.request import Request

from editorfw.application import current_application
from editorfw.form.posting import BadPost
from editorfw.storage.blobs import Incoming

MAX_FIELDS = 1_000_000
MAX_FILES = 1000

_CHUNK = 256 * 1024


class TooLarge(BadPost):
    pass


class Arrival(NamedTuple):
    name: str
    filename: str
    content_type: str
    content: Incoming


class Body(NamedTuple):
    fields: dict[str, list[str]]
    files: list[Arrival]


def read_body(request: Request, cleanup: ExitStack) -> Body:
    """Files that nobody has kept are deleted by ``cleanup``. Raises BadPost."""
    settings = current_application().settings
    kind, options = multipart.parse_options_header(request.headers.get("Content-Type", ""))
    is_multipart = kind == "multipart/form-data"
    if not is_multipart and kind != "application/x-www-form-urlencoded":
        return Body({}, [])
    if (request.content_length or 0) > settings.max_form_size + is_multipart * settings.max_upload_size:
        raise _too_large("max_upload_size" if is_multipart else "max_form_size")
    if request.is_body_seekable:
        request.body_file_raw.seek(0)
    try:
        if is_multipart:
            return _multipart(request.body_file, options.get("boundary", ""), cleanup)
        return Body(_urlencoded(request.body_file.read(settings.max_form_size)), [])
    except UnicodeDecodeError:
        raise BadPost("the input is not in UTF-8") from None
    except (multipart.MultipartError, ConnectionError) as error:
        raise BadPost(f"the input did not arrive whole: {error}") from None
    finally:
        if request.is_body_seekable:
            request.body_file_raw.seek(0)


def _urlencoded(data: bytes) -> dict[str, list[str]]:
    if data.count(b"&") > MAX_FIELDS:
        raise TooLarge(f"the form has more than {MAX_FIELDS:,} fields")
    fields: dict[str, list[str]] = {}
    for name, value in parse_qsl(data.decode(), keep_blank_values=True, errors="strict"):
        fields.setdefault(name, []).append(value)
    return fields


def _multipart(stream: IO[bytes], boundary: str, cleanup: ExitStack) -> Body:
    application, body = current_application(), Body({}, [])
    text, name, file, text_size, file_size = bytearray(), "", None, 0, 0
    for event in _events(stream, boundary):
        if isinstance(event, multipart.MultipartSegment):
            name, file = event.name, None
            if event.filename:
                if len(body.files) >= MAX_FILES:
                    raise TooLarge(f"the form has more than {MAX_FILES:,} files")
                file = application.blobs.incoming()
                cleanup.callback(file.discard)
                body.files.append(Arrival(name, event.filename, event.content_type or "application/octet-stream", file))
        elif event and file:
            if (file_size := file_size + len(event)) > application.settings.max_upload_size:
                raise _too_large("max_upload_size")
            file.write(event)
        elif event:
            if (text_size := text_size + len(event)) > application.settings.max_form_size:
                raise _too_large("max_form_size")
            text += event
        elif file:
            file.finish()
        else:
            body.fields.setdefault(name, []).append(text.decode())
            text.clear()
    return body


def _events(stream: IO[bytes], boundary: str) -> Iterator[multipart.MultipartSegment | bytes | bytearray | None]:
    with multipart.PushMultipartParser(boundary, max_segment_count=MAX_FIELDS) as parser:
        while not parser.closed:
            yield from parser.parse(stream.read(_CHUNK))


def _too_large(setting: str) -> TooLarge:
    limit = getattr(current_application().settings, setting)
    return TooLarge(f"the input is larger than the limit of {limit:,} bytes ({setting})")
