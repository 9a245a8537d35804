"""Files named by the SHA-256 of their content: uploads, and the bytes that a form was opened on."""

import hashlib
import os
import secrets
from pathlib import Path
from typing import IO

from editorfw.storage.atomic import replacing


class Incoming:
    """A file that is still arriving."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.path = folder / secrets.token_hex(16)
        self.size = 0
        self._file = self.path.open("xb")
        self._hash = hashlib.sha256()

    def write(self, chunk: bytes | bytearray) -> None:
        self._file.write(chunk)
        self._hash.update(chunk)
        self.size += len(chunk)

    def finish(self) -> str:
        self._file.close()
        return self._hash.hexdigest()

    def discard(self) -> None:
        self._file.close()
        self.path.unlink(missing_ok=True)


class Blobs:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def put(self, data: bytes) -> str:
        digest = hashlib.sha256(data).hexdigest()
        try:
            os.utime(self._path(digest))
        except FileNotFoundError:
            with replacing(self._path(digest), durable=False) as out:
                out.write(data)
        return digest

    def incoming(self) -> Incoming:
        return Incoming(self._folder / "incoming")

    def keep(self, incoming: Incoming) -> str:
        digest = incoming.finish()
        self._path(digest).parent.mkdir(exist_ok=True)
        incoming.path.replace(self._path(digest))
        return digest

    def open(self, digest: str) -> IO[bytes]:
        """Raises FileNotFoundError."""
        return self._path(digest).open("rb")

    def read(self, digest: str) -> bytes:
        with self.open(digest) as file:
            return file.read()

    def _path(self, digest: str) -> Path:
        return self._folder / digest[:2] / digest
