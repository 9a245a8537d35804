"""Binds a session to each request. Nothing is read or set until some code asks."""

import hashlib
import json
import re
import secrets
import time
from collections.abc import Callable, Set
from functools import lru_cache
from typing import Any

from pyramid.decorator import reify
from pyramid.registry import Registry
from pyramid.request import Request
from pyramid.response import Response
from webob.acceptparse import create_accept_language_header

from editorfw.app.application import REGISTRY_KEY, Application
from editorfw.app.session import Session, binding, current_session
from editorfw.app.settings import LANGUAGE
from editorfw.app.storage.disks import if_disk_allows
from editorfw.app.users import is_anonymous
from editorfw.render.wording import locale_of

COOKIE = "editorfw_session"

_ID = re.compile(rf'(?:^|[;,])\s*{COOKIE}="?([\w-]{{32}})"?\s*(?=[;,]|$)', re.ASCII)
# It outlasts the browser, so that drafts are found after a crash. Logins end by themselves.
_COOKIE_SECONDS = 365 * 24 * 3600
_KIND = "session"
_LANGUAGE_KEY = "editorfw.language"


class WebSession(Session):
    request: Request

    def __init__(self, request: Request, application: Application) -> None:
        self.request = request
        self._application = application
        self._sent_id = found[-1] if (found := _ID.findall(request.environ.get("HTTP_COOKIE", ""))) else None
        self.request_cache = {}
        self._stored = "{}"
        self._is_ageing = False
        self._form_languages: Set[str] = frozenset()

    @reify
    def id(self) -> str:
        return self._sent_id or secrets.token_urlsafe(24)

    @reify
    def user(self) -> str | None:
        user = self.request.authenticated_userid
        return None if user is None else str(user)

    @reify
    def data(self) -> dict[str, Any]:
        transients = self._application.storage.transients
        if self._sent_id and (entry := transients.get(_KIND, _hashed(self._sent_id))):
            self._stored = entry.content.decode()
            self._is_ageing = entry.expires < time.time() + transients.lifetime / 2
            return dict(json.loads(self._stored))
        return {}

    @reify
    def language(self) -> str:
        asked = _query(self.request).get("lang") if self.request.query_string else None
        if (asked and self.choose_language(asked)) or _LANGUAGE_KEY in self.data:
            return str(self.data[_LANGUAGE_KEY])
        for wanted in _accepted(self.request.environ.get("HTTP_ACCEPT_LANGUAGE", "")[:1000]):
            if wanted in self._form_languages or wanted in self._application.messages().all:
                return wanted
        return self._application.settings.default_language

    def choose_language(self, code: str) -> bool:
        code = code.lower().replace("_", "-")
        if not LANGUAGE.fullmatch(code) or not (code in self._form_languages or locale_of(code)):
            return False
        self.language = self.data[_LANGUAGE_KEY] = code
        return True

    def offer_languages(self, languages: Set[str]) -> None:
        """Lets the browser's preferences also choose among those that only a form's labels have."""
        self._form_languages |= languages
        vars(self).pop("language", None)

    def renew(self) -> None:
        """Takes a new id, so that whoever knew the old one has nothing."""
        self.data  # noqa: B018
        self._application.storage.transients.delete(_KIND, _hashed(self.id))
        self.id, self._stored = secrets.token_urlsafe(24), "{}"

    def finish(self, response: Response) -> None:
        if "data" in vars(self):
            try:
                content = json.dumps(self.data) if self.data else "{}"
            except TypeError as error:
                raise TypeError(f"current_session().data holds only what JSON can: {error}") from None
            if content != self._stored or self._is_ageing:
                # A login must work even when anonymous visitors have used up their room.
                anonymous = "editorfw.login" not in self.data and is_anonymous(self._application)
                with if_disk_allows("a session"):
                    transients = self._application.storage.transients
                    transients.put(_KIND, _hashed(self.id), content.encode(), anonymous=anonymous)
        if "id" in vars(self) and self.id != self._sent_id:
            response.set_cookie(
                COOKIE,
                self.id,
                max_age=_COOKIE_SECONDS,
                path=self.request.script_name or "/",
                httponly=True,
                samesite="Lax",
                secure=self.request.scheme == "https",
            )


def web_session() -> WebSession:
    session = current_session()
    if not isinstance(session, WebSession):
        raise LookupError("A form can only be shown during a request.")
    return session


def session_tween(handler: Callable[[Request], Response], registry: Registry) -> Callable[[Request], Response]:
    application = registry[REGISTRY_KEY]

    def bind(request: Request) -> Response:
        session = WebSession(request, application)
        with binding(session):
            response = handler(request)
            session.finish(response)
        return response

    return bind


@lru_cache(maxsize=256)
def _accepted(header: str) -> tuple[str, ...]:
    """The best first, each followed by its language without the region."""
    ranges = sorted(create_accept_language_header(header).parsed or (), key=lambda entry: -entry[1])
    return tuple(code.lower() for wanted, quality in ranges if quality for code in (wanted, wanted.partition("-")[0]))


def _hashed(session_id: str) -> str:
    return hashlib.sha256(session_id.encode()).hexdigest()


def _query(request: Request) -> Any:
    try:
        return request.GET
    except UnicodeDecodeError:
        return {}
