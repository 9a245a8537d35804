"""A form's input while its user is away on a subselect's page."""

import secrets
from typing import Any, NamedTuple, Self

from editorfw.app.application import Application
from editorfw.app.session import current_session
from editorfw.app.users import is_anonymous
from editorfw.definition.uris import NotFound
from editorfw.edit.save.submission import Rejected
from editorfw.web.links import with_query

SESSION_PARAMETER = "subselect.session"
RESUME_PARAMETER = "_resume"

_KIND = "excursion"


class Excursion(NamedTuple):
    #: The page of the form that was left, and the stored fields of its post.
    url: str
    fields: str
    #: The name of the subselect's control.
    control: str
    merges: bool
    #: The stored document that came back.
    result: str | None = None

    @classmethod
    def start(cls, app: Application, url: str, fields: dict[str, list[str]], control: str, merges: bool) -> Self:
        return cls(url, _put(app, app.storage.signer.seal(fields).encode()), control, merges)

    @classmethod
    def of(cls, app: Application, token: str) -> Self:
        """Raises Forged, also for the token of another session."""
        return cls(*app.storage.signer.verify(_purpose(), token))

    def token(self, app: Application) -> str:
        return app.storage.signer.sign(_purpose(), self)

    def posted(self, app: Application) -> Any:
        return app.storage.signer.unseal(_get(app, self.fields).decode())

    def returned(self, app: Application) -> bytes | None:
        return _get(app, self.result) if self.result else None

    def way_back(self, app: Application, result: bytes | None = None, merges: bool = False) -> str:
        stored = None if result is None else _put(app, result)
        token = self._replace(result=stored, merges=self.merges or merges).token(app)
        return with_query(self.url, [(RESUME_PARAMETER, token)])


def _put(app: Application, content: bytes) -> str:
    key, anonymous = secrets.token_urlsafe(12), is_anonymous(app)
    if not app.storage.transients.put(_KIND, key, content, anonymous=anonymous):
        raise Rejected(app.wording()("no_room"))
    return key


def _get(app: Application, key: str) -> bytes:
    if (entry := app.storage.transients.get(_KIND, key)) is None:
        raise NotFound("the form that this choice is for has been open for too long")
    return entry.content


def _purpose() -> str:
    return f"excursion of {current_session().id}"
