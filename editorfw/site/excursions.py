"""A form's input while its user is away on a subselect's page."""

from typing import Any, NamedTuple, Self

from editorfw.application import current_application
from editorfw.session import current_session
from editorfw.site.links import with_query

SESSION_PARAMETER = "subselect.session"
RESUME_PARAMETER = "_resume"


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
    def start(cls, url: str, fields: dict[str, list[str]], control: str, merges: bool) -> Self:
        application = current_application()
        return cls(url, application.blobs.put(application.signer.seal(fields).encode()), control, merges)

    @classmethod
    def of(cls, token: str) -> Self:
        """Raises Forged, also for the token of another session."""
        return cls(*current_application().signer.verify(_purpose(), token))

    @property
    def token(self) -> str:
        return current_application().signer.sign(_purpose(), self)

    def posted(self) -> Any:
        application = current_application()
        return application.signer.unseal(application.blobs.read(self.fields).decode())

    def way_back(self, result: bytes | None = None, merges: bool = False) -> str:
        stored = None if result is None else current_application().blobs.put(result)
        token = self._replace(result=stored, merges=self.merges or merges).token
        return with_query(self.url, [(RESUME_PARAMETER, token)])


def _purpose() -> str:
    return f"excursion of {current_session().id}"
