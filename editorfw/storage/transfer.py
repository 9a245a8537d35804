"""Records as plain files: ``ID.xml``, and its files in ``ID_files/``."""

import mimetypes
import shutil
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from io import BytesIO, RawIOBase
from pathlib import Path
from typing import IO, Any, NamedTuple

from editorfw.storage.assembly import Storage
from editorfw.storage.records import Head, Records, StoredFile

FILES_SUFFIX = "_files"

_CHUNK = 256 * 1024


class Member(NamedTuple):
    name: str
    size: int
    time: float
    open: Callable[[], IO[bytes]]


def id_of(name: str) -> str:
    """Another spelling of the ending stays in the id, so that an export gives the same name."""
    return name.removesuffix(".xml")


def file_name_of(record_id: str) -> str:
    has_ending = record_id.lower().endswith(".xml") and not record_id.endswith(".xml")
    return record_id if has_ending else f"{record_id}.xml"


def members(records: Records, head: Head, number: int | None = None) -> Iterator[Member]:
    data, files = records.content(head, number)
    name = file_name_of(head.id)
    yield Member(name, len(data), head.changed, lambda: BytesIO(data))
    for file_name, file in files.items():
        yield Member(f"{name[:-4]}{FILES_SUFFIX}/{file_name}", file.size, head.changed, partial(records.open, file))


def record_files(folder: Path, others: list[Path]) -> Iterator[Path]:
    """The records in a folder, at any depth. Visible files that belong to none are added to ``others``."""
    entries = sorted(entry for entry in folder.iterdir() if not entry.name.startswith("."))
    found = [entry for entry in entries if entry.suffix.lower() == ".xml" and not entry.is_dir()]
    yield from found
    settled = {*found, *map(_files_folder, found)}
    for entry in (entry for entry in entries if entry not in settled):
        if entry.is_dir() and not entry.is_symlink():
            yield from record_files(entry, others)
        else:
            others.append(entry)


def keep_files_of(storage: Storage, record: Path) -> dict[str, StoredFile]:
    folder, files = _files_folder(record), {}
    for file in sorted(folder.rglob("*")):
        if file.is_file() and not file.name.startswith("."):
            incoming = storage.staging.incoming()
            try:
                with file.open("rb") as content:
                    shutil.copyfileobj(content, incoming)
                kind = mimetypes.guess_type(file.name)[0] or "application/octet-stream"
                files[file.relative_to(folder).as_posix()] = StoredFile(
                    storage.records.keep(incoming), incoming.size, kind
                )
            finally:
                incoming.discard()
    return files


def zipped(contents: Iterable[Member]) -> Iterator[bytes]:
    """A ZIP file, piece by piece, in constant memory."""
    sink = _Sink()
    with zipfile.ZipFile(sink, "w") as archive:
        for member in contents:
            info = zipfile.ZipInfo(member.name, time.gmtime(member.time)[:6])
            info.file_size, info.external_attr = member.size, 0o644 << 16
            info.compress_type = zipfile.ZIP_DEFLATED if member.name.endswith(".xml") else zipfile.ZIP_STORED
            with member.open() as content, archive.open(info, "w") as out:
                while chunk := content.read(_CHUNK):
                    out.write(chunk)
                    yield sink.drain()
    yield sink.drain()


def _files_folder(record: Path) -> Path:
    return record.with_name(record.stem + FILES_SUFFIX)


class _Sink(RawIOBase):
    def __init__(self) -> None:
        self._pending = bytearray()

    def write(self, data: Any, /) -> int:
        self._pending += data
        return len(data)

    def drain(self) -> bytes:
        data, self._pending = bytes(self._pending), bytearray()
        return data
