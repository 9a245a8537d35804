"""Requests to other servers, bounded in time and size."""

import time
import zlib
from functools import cache
from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple

from editorfw.app.application import Application
from editorfw.definition.uris import Refused, Unavailable

if TYPE_CHECKING:
    import ssl

    import httpx

_MAX_REDIRECTS = 5
_HEADERS = {"User-Agent": "editorfw", "Accept-Encoding": "gzip"}


class Answer(NamedTuple):
    status: int
    headers: "httpx.Headers"
    body: bytes
    #: Where a redirect that was not followed leads.
    location: str | None


def fetch(
    app: Application, method: str, url: str, *, seconds: float = inf, size: float = inf, **options: Any
) -> Answer:
    """A GET follows redirects on the same host. The settings may allow less time and size. Raises Unavailable."""
    import httpx

    settings = app.settings
    seconds, limit = min(seconds, settings.http_timeout), int(min(size, settings.max_record_size))
    deadline = time.monotonic() + seconds
    try:
        with httpx.Client(timeout=seconds, verify=_certificates(), headers=_HEADERS) as client:
            request = client.build_request(method, url, **options)
            for _ in range(_MAX_REDIRECTS):
                response = client.send(request, stream=True)
                following = response.next_request
                if method != "GET" or following is None or not _is_same_server(request.url, following.url):
                    body = _body(response, limit, deadline)
                    return Answer(
                        response.status_code, response.headers, body, str(following.url) if following else None
                    )
                response.close()
                request = following
            raise Unavailable("the server redirects without end")
    except (httpx.TimeoutException, TimeoutError):
        raise Unavailable(f"the server did not answer within {seconds:g} s") from None
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        raise Unavailable(f"the server cannot be reached: {error}") from None
    except zlib.error:
        raise Unavailable("the server's compressed answer is damaged") from None


def _body(response: "httpx.Response", limit: int, deadline: float) -> bytes:
    # httpx would unpack each piece whole, however large it turns out.
    is_packed = response.headers.get("Content-Encoding", "").lower() in ("gzip", "x-gzip", "deflate")
    body, unpacker = bytearray(), zlib.decompressobj(32 + zlib.MAX_WBITS)
    for chunk in response.iter_raw():
        body += unpacker.decompress(chunk, limit + 1 - len(body)) if is_packed else chunk
        if len(body) > limit:
            place = response.url.copy_with(userinfo=b"", query=None)
            raise Refused(f"the answer from {place} is larger than the limit of {limit:,} bytes")
        if time.monotonic() > deadline:
            raise TimeoutError
    return bytes(body)


def _is_same_server(old: "httpx.URL", new: "httpx.URL") -> bool:
    return old.netloc == new.netloc and new.scheme in (old.scheme, "https")


@cache
def _certificates() -> "ssl.SSLContext":
    import httpx

    return httpx.create_ssl_context()
