"""The data that the application's secret lets a page carry safely."""

import base64
import hmac
import json
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cryptography.fernet import Fernet

_COMPACT = json.JSONEncoder(separators=(",", ":"))


class Forged(ValueError):
    """Not made with this application's secret."""


class Signer:
    def __init__(self, secret: str) -> None:
        self._keyed = hmac.new(secret.encode(), digestmod="sha256")
        #: As ``digest``, for what comes again with each request of a session.
        self.remembered_digest = lru_cache(1024)(self.digest)

    def digest(self, purpose: str, text: str) -> str:
        code = self._keyed.copy()
        code.update(f"{purpose}\0{text}".encode(errors="replace"))
        return _encode(code.digest())

    def sign(self, purpose: str, value: object) -> str:
        """Readable by anyone, and changeable by no one."""
        body = _encode(_COMPACT.encode(value).encode())
        return f"{body}.{self.digest(purpose, body)}"

    def verify(self, purpose: str, token: str) -> Any:
        body, _, signature = token.partition(".")
        if not hmac.compare_digest(signature.encode(errors="replace"), self.digest(purpose, body).encode()):
            raise Forged(purpose)
        return json.loads(base64.urlsafe_b64decode(body + "==").decode())

    def seal(self, value: object) -> str:
        """Neither readable nor changeable."""
        return self._fernet.encrypt(json.dumps(value).encode()).decode()

    def unseal(self, token: str) -> Any:
        from cryptography.fernet import InvalidToken

        try:
            return json.loads(self._fernet.decrypt(token.encode(errors="replace")))
        except InvalidToken:
            raise Forged("sealed value") from None

    @cached_property
    def _fernet(self) -> "Fernet":
        from cryptography.fernet import Fernet

        return Fernet(self.digest("sealing", "") + "=")


def _encode(data: bytes) -> str:
    return base64.urlsafe_b64encode(data).decode().rstrip("=")
