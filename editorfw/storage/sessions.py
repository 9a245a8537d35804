"""What sessions remember between requests."""

import hashlib
from pathlib import Path

from editorfw.storage.atomic import replacing


class Sessions:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def load(self, session_id: str) -> str | None:
        file = self._path(session_id)
        return file.read_text() if file.exists() else None

    def save(self, session_id: str, content: str) -> None:
        with replacing(self._path(session_id), durable=False) as out:
            out.write(content.encode())

    def _path(self, session_id: str) -> Path:
        return self._folder / hashlib.sha256(session_id.encode()).hexdigest()
