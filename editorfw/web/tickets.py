"""The signed token by which a page says what it is editing."""

import secrets
from typing import NamedTuple, Self

from editorfw.application import current_application
from editorfw.session import current_session

FIELD = "_form"


class Ticket(NamedTuple):
    editor: str
    params: dict[str, str]
    #: Which of the page's forms it is.
    number: int
    #: The name of the record and the hash of its bytes; None for a new document.
    source_name: str | None
    source: str | None
    #: The same for all pages of one edit.
    id: str
    #: Ties the token to one session, which is what protects against CSRF.
    holder: str = ""

    @classmethod
    def issue(cls, editor: str, params: dict[str, str], number: int, source: tuple[str, bytes] | None) -> Self:
        name, digest = (source[0], current_application().blobs.put(source[1])) if source else (None, None)
        return cls(editor, params, number, name, digest, secrets.token_urlsafe(12), _holder())

    @classmethod
    def of(cls, token: str) -> Self:
        """Raises Forged."""
        return cls(*current_application().signer.verify(FIELD, token))

    @property
    def token(self) -> str:
        return current_application().signer.sign(FIELD, self._replace(holder=_holder()))

    @property
    def is_own(self) -> bool:
        return self.holder == _holder()


def _holder() -> str:
    return current_application().signer.digest("holder", current_session().id)[:22]
