"""Binds a session to each request. Nothing is read or set until some code asks."""

import json
import re
import secrets
from collections.abc import Callable, Set
from functools import cached_property
from typing import Any

from pyramid.registry import Registry
from pyramid.request import Request
from pyramid.response import Response

from editorfw.application import REGISTRY_KEY, Application
from editorfw.render.wording import locale_of
from editorfw.session import binding, current_session
from editorfw.settings import LANGUAGE

COOKIE = "editorfw_session"

_ID = re.compile(r"[\w-]{32}", re.ASCII)
_LANGUAGE_KEY = "editorfw.language"


class WebSession:
    def __init__(self, request: Request, application: Application) -> None:
        self._request = request
        self._application = application
        self._sent_id = found[0] if (found := _ID.fullmatch(request.cookies.get(COOKIE, ""))) else None
        self._stored = "{}"
        self._form_languages: Set[str] = frozenset()

    @cached_property
    def id(self) -> str:
        return self._sent_id or secrets.token_urlsafe(24)

    @cached_property
    def user(self) -> str | None:
        user = self._request.authenticated_userid
        return None if user is None else str(user)

    @cached_property
    def data(self) -> dict[str, Any]:
        self._stored = (self._sent_id and self._application.sessions.load(self._sent_id)) or "{}"
        return dict(json.loads(self._stored))

    @cached_property
    def language(self) -> str:
        if self.choose_language(_query(self._request).get("lang", "")) or _LANGUAGE_KEY in self.data:
            return str(self.data[_LANGUAGE_KEY])
        offered = self._application.catalogue.current().all | self._form_languages
        accepted = self._request.accept_language.parsed or ()
        for wanted, quality in sorted(accepted, key=lambda entry: -entry[1]):
            for candidate in (wanted.lower(), wanted.lower().partition("-")[0]):
                if quality and candidate in offered:
                    return str(candidate)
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

    def finish(self, response: Response) -> None:
        if "data" in vars(self):
            try:
                content = json.dumps(self.data)
            except TypeError as error:
                raise TypeError(f"current_session().data holds only what JSON can: {error}") from None
            if content != self._stored:
                self._application.sessions.save(self.id, content)
        if "id" in vars(self) and self.id != self._sent_id:
            path, secure = self._request.script_name or "/", self._request.scheme == "https"
            response.set_cookie(COOKIE, self.id, path=path, httponly=True, samesite="Lax", secure=secure)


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


def _query(request: Request) -> Any:
    try:
        return request.GET
    except UnicodeDecodeError:
        return {}
