"""Who is at work, for any code that asks."""

import secrets
from collections.abc import Callable, Iterable, Iterator, Set
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from typing import TYPE_CHECKING, Any, TypeVar

from editorfw.app.settings import LANGUAGE

if TYPE_CHECKING:
    from pyramid.request import Request

Given = TypeVar("Given")
Found = TypeVar("Found")


class Session:
    """That of a script, a command or a test. A browser's is a subclass."""

    id: str
    user: str | None
    language: str
    #: Lasts across requests. It holds what JSON can.
    data: dict[str, Any]
    #: Only a browser's session has one.
    request: "Request | None" = None
    #: For ``once_per_request``.
    request_cache: dict[object, Any] | None = None
    #: Besides those of the user's account.
    groups: tuple[str, ...] = ()
    #: Whoever runs a command has the files anyway.
    is_unrestricted = False

    def __init__(self, user: str | None, language: str, data: dict[str, Any]) -> None:
        self.id, self.user, self.language, self.data = secrets.token_urlsafe(24), user, language, data

    def choose_language(self, code: str) -> bool:
        if is_language := bool(LANGUAGE.fullmatch(code := code.lower().replace("_", "-"))):
            self.language = code
        return is_language

    def offer_languages(self, languages: Set[str]) -> None:
        """Only a browser has preferences to match them with."""


_current: ContextVar[Session | None] = ContextVar("editorfw.session", default=None)


def current_session() -> Session:
    if (session := _current.get()) is None:
        raise LookupError("There is no session outside a request. Use `with editorfw.bind_session():`.")
    return session


def bound_session() -> Session | None:
    return _current.get()


def once_per_request(function: Callable[[Given], Found]) -> Callable[[Given], Found]:
    """Outside a request, it is called every time."""

    @wraps(function)
    def cached(given: Given) -> Found:
        if (session := _current.get()) is None or (cache := session.request_cache) is None:
            return function(given)
        found: Found | None = cache.get((function, given))
        return cache.setdefault((function, given), function(given)) if found is None else found

    return cached


def unrestricted_session(language: str) -> Session:
    session = Session(None, language, {})
    session.is_unrestricted = True
    return session


@contextmanager
def bind_session(
    *, user: str | None = None, language: str = "en", data: dict[str, Any] | None = None, groups: Iterable[str] = ()
) -> Iterator[Session]:
    """Lets a script or a test act with a user's rights, or without a user with those of a visitor."""
    session = Session(user, language, {} if data is None else data)
    session.groups = (groups,) if isinstance(groups, str) else tuple(groups)
    with binding(session):
        yield session


class binding:
    def __init__(self, session: Session) -> None:
        self._session = session

    def __enter__(self) -> Session:
        self._token = _current.set(self._session)
        return self._session

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)
