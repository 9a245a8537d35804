"""Records as plain files: ``ID.xml``, and its files in ``ID_files/``."""

import hashlib
import os
import time
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from io import BytesIO, RawIOBase
from pathlib import Path
from typing import IO, Any, NamedTuple

from editorfw.app.folder import FILES_SUFFIX
from editorfw.features.store.records import Head, Repository

_CHUNK = 256 * 1024
#: The bytes that file systems allow in a name. A longer one is cut into a folder ``START…`` that holds ``…REST``.
_MAX_NAME = 255
_CUT = "…/…"
_PIECE = 200


class Member(NamedTuple):
    name: str
    size: int
    time: float
    open: Callable[[], IO[bytes]]
    #: Of a stored file, as it was when it was saved.
    sha256: str = ""


class DamagedFile(Exception):
    """A stored file is not what was saved."""

    def __init__(self, name: str, fault: str) -> None:
        super().__init__(f"the stored file {name!r} is {fault}")
        self.name = name


def id_of(name: str) -> str:
    """Another spelling of the ending stays in the id, so that an export gives the same name."""
    return joined(name).removesuffix(".xml")


def file_name_of(record_id: str) -> str:
    has_ending = record_id.lower().endswith(".xml") and not record_id.endswith(".xml")
    return record_id if has_ending else f"{record_id}.xml"


def members(records: Repository, head: Head, number: int | None = None) -> Iterator[Member]:
    data, files = records.content(head, number)
    name = file_name_of(head.id)
    stem = _fitted(name[:-4], len(FILES_SUFFIX if files else ".xml"))
    yield Member(stem + name[-4:], len(data), head.changed, lambda: BytesIO(data))
    for file_name, file in files.items():
        path = f"{stem}{FILES_SUFFIX}/{_fitted(file_name)}"
        yield Member(path, file.size, head.changed, partial(records.open, file), file.sha256)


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


def files_beside(record: Path, others: list[Path]) -> dict[str, Path] | None:
    """A record's files by their names, or None if it has no folder. What is no plain file is added to ``others``."""
    if not os.path.isdir(folder := _files_folder(record)):
        return None
    return {joined(file.relative_to(folder).as_posix()): file for file in _files_below(folder, others)}


def checked_chunks(member: Member) -> Iterator[bytes]:
    """Raises DamagedFile before the last piece, so that nobody gets a damaged file at its full length."""
    digest, left = hashlib.sha256(), member.size
    try:
        content = member.open()
    except FileNotFoundError:
        raise DamagedFile(member.name, "missing") from None
    with content:
        last = b""
        while left >= 0 and (chunk := content.read(_CHUNK)):
            if last:
                yield last
            last, left = chunk, left - len(chunk)
            if member.sha256:
                digest.update(chunk)
    if member.sha256 not in ("", digest.hexdigest()):
        raise DamagedFile(member.name, "changed")
    yield last


def zipped(contents: Iterable[Member]) -> Iterator[bytes]:
    """A ZIP file, piece by piece, in constant memory. A name that ends in a slash is a folder."""
    sink = _Sink()
    with zipfile.ZipFile(sink, "w") as archive:
        for member in contents:
            info = zipfile.ZipInfo(member.name, time.gmtime(member.time)[:6])
            info.file_size, info.external_attr = member.size, (0o40755 if info.is_dir() else 0o644) << 16
            info.compress_type = zipfile.ZIP_DEFLATED if member.name.endswith(".xml") else zipfile.ZIP_STORED
            with archive.open(info, "w") as out:
                for chunk in checked_chunks(member):
                    out.write(chunk)
                    yield sink.drain()
    yield sink.drain()


def joined(path: str) -> str:
    """A name that was cut to fit, made whole again. A short name that happens to end so is left alone."""
    joined, *pieces = path.split(_CUT)
    for piece in pieces:
        joined += piece if _size(joined.rpartition("/")[2]) >= _PIECE else _CUT + piece
    return joined


def _files_folder(record: Path) -> Path:
    return record.with_name(record.stem + FILES_SUFFIX)


def _files_below(folder: Path, others: list[Path]) -> Iterator[Path]:
    for entry in sorted(folder.iterdir()):
        if entry.is_dir() and not entry.is_symlink():
            yield from _files_below(entry, others)
        elif entry.is_file():
            yield entry
        else:
            others.append(entry)


def _fitted(path: str, ending: int = 0) -> str:
    """Leaves room for an ``ending`` of so many bytes."""
    folder, slash, name = path.rpartition("/")
    start = _fitted(folder) + slash if folder else ""
    if _size(name) + ending <= _MAX_NAME:
        return start + name
    cut = next(n for n in range(len(name)) if _size(name[:n]) >= _PIECE)
    return start + _fitted(name[:cut] + _CUT + name[cut:], ending)


def _size(name: str) -> int:
    return len(name.encode(errors="replace"))


class _Sink(RawIOBase):
    def __init__(self) -> None:
        self._pending = bytearray()

    def write(self, data: Any, /) -> int:
        self._pending += data
        return len(data)

    def drain(self) -> bytes:
        data, self._pending = bytes(self._pending), bytearray()
        return data
