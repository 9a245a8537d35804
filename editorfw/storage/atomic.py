"""Writing a file so that no reader and no crash ever sees a part of it."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO


@contextmanager
def replacing(file: Path, *, durable: bool = True) -> Iterator[IO[bytes]]:
    """``durable`` also survives a loss of power, and costs a wait for the disk."""
    file.parent.mkdir(parents=True, exist_ok=True)
    temporary = file.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with temporary.open("xb") as out:
            if file.exists():
                shutil.copymode(file, temporary)
            yield out
            if durable:
                out.flush()
                os.fsync(out.fileno())
        temporary.replace(file)
    finally:
        temporary.unlink(missing_ok=True)
