"""Calls to authority files and catalogues: cached, quick to give up, and never taking all the server's threads."""

import json
import re
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from lxml import etree

from editorfw.application import current_application
from editorfw.definition.controls.base import clean
from editorfw.definition.uris import NotFound, Unavailable
from editorfw.document.parsing import Element
from editorfw.site.fetching import fetch
from editorfw.site.links import with_query

PAGE_SIZE = 10
TIMEOUT_SECONDS, CACHE_SECONDS, MAX_PAUSE_SECONDS = 5, 3600, 300
MAX_ANSWER, MAX_CACHED = 8 * 2**20, 32 * 2**20

_calls = threading.BoundedSemaphore(3)
_lock = threading.Lock()
_cache: dict[str, tuple[float, bytes]] = {}
_paused_until: dict[str, float] = {}


def address(service: str, default: str) -> str:
    return current_application().settings.services.get(service, default).rstrip("/")


def asked(uri: str) -> tuple[str, dict[str, str]]:
    """What follows the scheme, and the parameters."""
    subject, _, query = uri.partition(":")[2].partition("?")
    return subject, dict(parse_qsl(query))


def id_or_words(params: Mapping[str, str]) -> str:
    """People also type or paste an id where they search."""
    return (params.get("id") or params.get("q", "")).strip()


def call(url: str, params: Mapping[str, object] = {}, accept: str = "application/json") -> bytes:
    """Raises Unavailable."""
    url, host = with_query(url, ((name, str(value)) for name, value in params.items())), urlsplit(url).netloc
    if (known := _cache.get(url)) and known[0] > time.time():
        return known[1]
    if time.time() < _paused_until.get(host, 0):
        raise Unavailable(f"{host} has asked for fewer requests")
    if not _calls.acquire(blocking=False):
        raise Unavailable("other look-ups are still waiting for their answers")
    try:
        answer = fetch("GET", url, seconds=TIMEOUT_SECONDS, size=MAX_ANSWER, headers={"Accept": accept})
    finally:
        _calls.release()
    if answer.status == 429:
        pause = answer.headers.get("Retry-After", "")
        _paused_until[host] = time.time() + min(int(pause) if pause.isdecimal() else 10, MAX_PAUSE_SECONDS)
    if answer.status != 200:
        raise (NotFound if answer.status in (404, 410) else Unavailable)(f"{host} answered {answer.status}")
    with _lock:
        _cache[url] = time.time() + CACHE_SECONDS, answer.body
        while len(_cache) > 2000 or sum(len(body) for _, body in _cache.values()) > MAX_CACHED:
            del _cache[next(iter(_cache))]
    return answer.body


def reading_json(parse: Callable[[Any], Element]) -> Callable[[bytes], Element]:
    """An answer of another shape is the service's fault, and not a crash."""

    @wraps(parse)
    def read(data: bytes) -> Element:
        try:
            return parse(json.loads(data))
        except (ValueError, LookupError, TypeError, AttributeError):
            raise Unavailable("the service's answer has an unexpected form") from None

    return read


def hits(found: Iterable[Element], total: int | None = None) -> Element:
    root = etree.Element("hits")
    root.extend(found)
    root.set("total", str(len(root) if total is None else int(total)))
    return root


def hit(key: str, label: str, details: Iterable[object] = (), **values: object) -> Element:
    detail = " · ".join(str(detail) for detail in details if detail)
    made = etree.Element("hit", id=clean(key), label=clean(label), detail=clean(detail))
    for name, value in values.items():
        if value:
            etree.SubElement(made, name).text = clean(str(value))
    return made


def plain_words(text: str) -> list[str]:
    """Without the characters that a query language would obey, and in lower case, where AND and OR are only words."""
    return re.findall(r"\w+(?:['’.]\w+)*", text.lower())[:20]
