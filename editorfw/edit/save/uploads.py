"""The uploads of a form on their way to its target."""

import hashlib
import mimetypes
import secrets
import shutil
from collections.abc import Callable
from functools import partial
from itertools import count
from os import PathLike, fspath
from pathlib import PurePosixPath

from editorfw.app.application import Application
from editorfw.app.storage.disks import if_disk_allows
from editorfw.app.storage.uploads import UPLOAD, digest_of
from editorfw.definition.controls import Problem
from editorfw.definition.controls.file import Attachment
from editorfw.edit.save.submission import Rejected, Upload
from editorfw.form.state import State

#: After a save, uploads are only needed for a correction after Back.
SAVED_SECONDS = 3600


def uploads_of(app: Application, files: list[tuple[str, Attachment]]) -> list[Upload]:
    return [
        Upload(name, str(f), f.content_type, f.size, digest_of(f.key), f.key, partial(app.storage.staging.open, f.key))
        for name, f in files
    ]


def attached(file: PathLike[str]) -> Attachment:
    """A file of this machine. Raises OSError."""
    with open(file, "rb") as content:
        digest, size = hashlib.file_digest(content, "sha256").hexdigest(), content.tell()
    kind = mimetypes.guess_type(file)[0] or "application/octet-stream"
    return Attachment.named(fspath(file), kind, size, f"{digest}.{secrets.token_hex(8)}")


def stage(app: Application, key: str, file: PathLike[str]) -> None:
    """Copies what ``attached`` has described to where uploads wait. Raises Rejected and OSError."""
    incoming = app.storage.staging.incoming()
    try:
        with open(file, "rb") as content:
            shutil.copyfileobj(content, incoming)
        if incoming.finish() != digest_of(key):
            raise Rejected(f"{fspath(file)} has changed since it was given to the form.")
        app.storage.staging.stage(incoming, anonymous=False, key=key)
    finally:
        incoming.discard()


def drop_expired(app: Application, state: State) -> bool:
    """Whether an upload has expired, which is then noted at its control."""
    found = False
    for slot in state.slots() if state.form.has_uploads else ():
        if isinstance(file := slot.value, Attachment) and not app.storage.staging.renew(UPLOAD, file.key):
            slot.row.values[slot.field.index], found = slot.row.original.values[slot.field.index], True
            slot.row.refuse(slot.field, Problem("file_expired", {"file": str(file)}))
    return found


def make_names_distinct(state: State, stored_digest: Callable[[str], str | None]) -> None:
    """Where files are kept by name, a second "scan.pdf" would replace the first, be it another person's."""
    slots = [slot for slot in state.slots() if slot.field.control.uploads] if state.form.has_uploads else []
    taken = {str(slot.value).lower() for slot in slots if not isinstance(slot.value, Attachment)}
    for slot in slots:
        if isinstance(file := slot.value, Attachment):
            path, replaced = PurePosixPath(file), slot.row.original.values[slot.field.index]
            names = (f"{path.stem} ({n}){path.suffix}" if n > 1 else str(file) for n in count(1))
            free = (name for name in names if name.lower() not in taken)
            name = next(name for name in free if name == replaced or stored_digest(name) in (None, digest_of(file.key)))
            taken.add(name.lower())
            slot.row.values[slot.field.index] = Attachment.named(name, file.content_type, file.size, file.key)


def release(app: Application, uploads: list[Upload]) -> None:
    for upload in uploads:
        with if_disk_allows("an upload's lifetime"):
            app.storage.transients.touch(UPLOAD, upload._key, SAVED_SECONDS)
