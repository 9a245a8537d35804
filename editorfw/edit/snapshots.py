"""Bytes that an edit needs again later, found by their hash: its source, its checkpoints and its history."""

import hashlib
import json
from typing import Any, NamedTuple, Protocol

from editorfw.app.application import Application
from editorfw.app.storage.uploads import SNAPSHOT
from editorfw.app.users import is_anonymous

_MAX_TOPIC = 400


class ContentKept(NamedTuple):
    """An event about a temporary entry, for whoever may have to erase all traces of a record."""

    app: Application
    source_name: str
    kind: str
    key: str


class Snapshots(Protocol):
    def put(self, data: bytes, source_name: str | None) -> str:
        """``source_name`` is the record whose content the bytes hold."""

    def get(self, digest: str) -> bytes | None:
        """None if it has expired."""

    def seal(self, value: object) -> str:
        """Text for what JSON can hold, fit to lie wherever these snapshots do."""

    def unseal(self, text: str) -> Any: ...


class StoredSnapshots:
    """For an edit that goes on in another request."""

    def __init__(self, app: Application) -> None:
        self._app = app

    def put(self, data: bytes, source_name: str | None) -> str:
        # The event mostly sets just this topic. SQLite would write all bytes again for that, and the disk may be full.
        topic = source_name if source_name and len(source_name) < _MAX_TOPIC and source_name.isprintable() else None
        digest = self._app.storage.staging.snapshot(data, anonymous=is_anonymous(self._app), topic=topic)
        if source_name:
            self._app.registry.notify(ContentKept(self._app, source_name, SNAPSHOT, digest))
        return digest

    def get(self, digest: str) -> bytes | None:
        return self._app.storage.staging.bytes_of(digest)

    def seal(self, value: object) -> str:
        return self._app.storage.signer.seal(value)

    def unseal(self, text: str) -> Any:
        return self._app.storage.signer.unseal(text)


class MemorySnapshots:
    """For a script, which so writes nothing until it saves."""

    def __init__(self) -> None:
        self._kept: dict[str, bytes] = {}

    def put(self, data: bytes, source_name: str | None) -> str:
        self._kept[digest := digest_of(data)] = data
        return digest

    def get(self, digest: str) -> bytes | None:
        return self._kept.get(digest)

    def seal(self, value: object) -> str:
        return json.dumps(value)

    def unseal(self, text: str) -> Any:
        return json.loads(text)


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
