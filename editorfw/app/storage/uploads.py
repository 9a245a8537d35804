"""What open forms refer to: the bytes that they were opened on, and uploads that are not saved yet."""

import hashlib
import secrets
from pathlib import Path
from typing import IO

from editorfw.app.storage.disks import if_disk_allows
from editorfw.app.storage.files import Files, Incoming, remove_abandoned
from editorfw.app.storage.temporary import Transients

SNAPSHOT, UPLOAD = "snapshot", "upload"


class Staging:
    def __init__(self, transients: Transients, files: Files, arriving: Path) -> None:
        self._transients = transients
        self._files = files
        self._arriving = arriving
        remove_abandoned(arriving)

    def snapshot(self, data: bytes, *, anonymous: bool, topic: str | None = None) -> str:
        """Returns the hash by which the bytes are found again, if the quota and the disk had room for them."""
        digest = hashlib.sha256(data).hexdigest()
        with if_disk_allows("a copy of the opened record"):
            if not self._transients.touch(SNAPSHOT, digest):
                lifetime = self._transients.lifetime + self._transients.grace
                self._transients.put(SNAPSHOT, digest, data, anonymous=anonymous, topic=topic, lifetime=lifetime)
        return digest

    def bytes_of(self, digest: str) -> bytes | None:
        entry = self._transients.get(SNAPSHOT, digest)
        return entry.content if entry else None

    def incoming(self) -> Incoming:
        return Incoming(self._arriving)

    def stage(self, incoming: Incoming, *, anonymous: bool, key: str | None = None) -> str | None:
        """Returns the upload's key, or None if the quota has no room."""
        # Equal files get keys of their own, so that one can expire while another is in use.
        key = key or f"{incoming.finish()}.{secrets.token_hex(8)}"
        if not self._transients.put(UPLOAD, key, anonymous=anonymous, size_elsewhere=incoming.size):
            return None
        self._files.take(incoming.path, staged_name(key))
        return key

    def open(self, key: str) -> IO[bytes]:
        return self._files.open(staged_name(key))

    def renew(self, kind: str, key: str) -> bool:
        """False if it has expired."""
        return self._transients.touch(kind, key)


def staged_name(key: str) -> str:
    return f"staged/{key}"


def digest_of(key: str) -> str:
    return key.partition(".")[0]
