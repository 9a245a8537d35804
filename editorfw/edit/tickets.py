"""What an edit is about. A page carries it signed, so that any worker can go on with the edit."""

import secrets
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

from editorfw.app.application import Application
from editorfw.app.session import current_session
from editorfw.definition.endpoints import Definition

FIELD = "_form"


class Ticket(NamedTuple):
    """Drafts and open pages hold it as a list, so a new field goes last and has a default."""

    editor: str
    params: dict[str, str]
    #: Which of the page's forms it is.
    number: int
    fingerprint: str
    #: The name of the record and the hash of its bytes; None for a new document.
    source_name: str | None
    source: str | None
    #: The hash of what was at the target's destination, for merging.
    base: str | None
    #: The same for all pages of one edit.
    id: str
    user: str | None = None
    #: Ties the token to one session, which is what protects against CSRF.
    holder: str = ""
    #: The hash of the bytes that the form is read from, once a step has changed the source's.
    checkpoint: str | None = None
    #: The hash of the lineage from the source to the checkpoint, if that is known.
    lineage: str | None = None
    #: The hashes of the steps that undo and redo lead to.
    past: str | None = None
    future: str | None = None
    #: What features keep from one page to the next.
    notes: Mapping[str, Any] = {}

    @property
    def subject(self) -> list[tuple[str, str]]:
        """The parameters that say what is edited."""
        return sorted((name, value) for name, value in self.params.items() if name != "lang")

    @classmethod
    def new(
        cls, editor: str, params: dict[str, str], form: Definition, source_name: str | None, number: int = 1
    ) -> Self:
        return cls(editor, params, number, form.fingerprint, source_name, None, None, secrets.token_urlsafe(12))

    @classmethod
    def of(cls, app: Application, token: str) -> Self:
        """Raises Forged."""
        return cls(*app.storage.signer.verify(FIELD, token))

    def token(self, app: Application) -> str:
        return app.storage.signer.sign(FIELD, self._replace(user=current_session().user, holder=_holder(app)))

    def is_own(self, app: Application) -> bool:
        return self.holder == _holder(app)


def _holder(app: Application) -> str:
    return app.storage.signer.remembered_digest("holder", current_session().id)[:22]
