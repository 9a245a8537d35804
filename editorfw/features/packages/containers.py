"""The files of a folder or a ZIP. No link is followed, and no name that leads outside gets through."""

import io
import os
import re
import stat
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import IO, NamedTuple
from unicodedata import normalize

from editorfw.app.settings import Settings
from editorfw.document.parser import NOT_IN_XML
from editorfw.features.packages.causes import Cause, Damaged

MAX_DEPTH = 100
#: What reading a file of a container can raise.
READ_ERRORS = (OSError, EOFError, zipfile.BadZipFile, zlib.error, NotImplementedError, UnicodeDecodeError)

_LITTER = re.compile(r"(?:^|/)(?:\.DS_Store|Thumbs\.db|desktop\.ini|\._[^/]*)\Z")
_UTF8_FLAG, _ENCRYPTED_FLAG = 0x800, 0x1


class Entry(NamedTuple):
    size: int
    open: Callable[[], IO[bytes]]


@dataclass
class Container:
    name: str
    files: dict[str, Entry] = field(default_factory=dict)
    folders: set[str] = field(default_factory=set)
    causes: list[Cause] = field(default_factory=list)
    #: The files that are not stored.
    left_out: list[str] = field(default_factory=list)
    _spellings: dict[str, str] = field(default_factory=dict)

    def add(self, name: str, entry: Entry) -> None:
        if cause := fault_of_name(name):
            self.causes.append(cause)
        elif (plain := normalize("NFC", name)) in self._spellings:
            self.causes.append(Cause("twice", name))
        else:
            self.files[name], self._spellings[plain] = entry, name

    def add_folder(self, name: str) -> None:
        if cause := fault_of_name(name):
            self.causes.append(cause)
        else:
            self.folders.add(name)

    def find(self, *names: str) -> str | None:
        """The first of them that is here, as it is spelled here. A Mac may have decomposed its letters."""
        return next(
            filter(self.files.__contains__, (self._spellings.get(normalize("NFC", n), "") for n in names)), None
        )

    def read(self, name: str, limit: int) -> bytes:
        """Raises Damaged."""
        if self.files[name].size > limit:
            raise Damaged(*self.causes, Cause("large_file", name, {"limit": f"{limit:,}"}))
        try:
            with self.files[name].open() as content:
                data = content.read(self.files[name].size)
        except READ_ERRORS as error:
            raise Damaged(*self.causes, unreadable(name, error)) from None
        # So that its checksum is of these bytes, whatever happens to the file meanwhile.
        self.files[name] = Entry(len(data), partial(io.BytesIO, data))
        return data

    def refuse_others(self, listed: Iterable[str], source: str, below: str = "") -> None:
        """What a file manager drops into any folder that it shows is only left out."""
        for name in sorted({name for name in self.files if name.startswith(below)}.difference(listed)):
            if is_litter(name):
                self.left_out.append(name)
                del self.files[name]
            else:
                self.causes.append(Cause("unlisted", name, {"source": source}))


def is_litter(name: str) -> bool:
    return bool(_LITTER.search(name))


def fault_of_name(name: str) -> Cause | None:
    """Windows also takes a backslash for a slash, and a letter with a colon for a drive."""
    parts = re.split(r"[/\\]", name)
    if ".." in parts or not parts[0] or re.fullmatch("[A-Za-z]:", parts[0]):
        return Cause("outside", name)
    if NOT_IN_XML.search(name) or len(parts) > MAX_DEPTH or {"", "."} & set(name.split("/")):
        return Cause("bad_name", name, {"depth": MAX_DEPTH})
    return None


def unreadable(name: str, error: Exception) -> Cause:
    return Cause("unreadable", name, {"reason": getattr(error, "strerror", None) or str(error) or "it ends early"})


@contextmanager
def opened(path: Path, name: str, settings: Settings) -> Iterator[Container]:
    """``name`` is what the user calls it. Raises Damaged at once for what is past a limit."""
    if path.is_dir():
        _walk(container := Container(name), path, "", settings.max_package_files)
        yield container
        return
    if not path.is_file():
        raise Damaged(Cause("no_plain_file", name))
    with _ZipSource(path, settings.max_package_files) as source:
        try:
            archive = zipfile.ZipFile(source)
        except (*READ_ERRORS, ValueError) as error:
            raise Damaged(Cause("no_zip", name, {"reason": error})) from None
        source.is_listed = True
        yield _unzipped(archive, re.sub(r"(?i)\.zip$", "", name), settings)


def _too_many(limit: int) -> Damaged:
    return Damaged(Cause("too_many", details={"limit": f"{limit:,}"}))


def _walk(container: Container, folder: Path, prefix: str, limit: int) -> None:
    try:
        with os.scandir(folder) as found:
            entries = sorted(found, key=lambda entry: entry.name)
    except OSError as error:
        container.causes.append(unreadable(prefix or container.name, error))
        return
    for entry in entries:
        name = prefix + entry.name
        if entry.is_dir(follow_symlinks=False):
            container.add_folder(name)
            if name in container.folders:
                _walk(container, Path(entry), f"{name}/", limit)
        elif entry.is_file(follow_symlinks=False):
            container.add(name, Entry(entry.stat().st_size, partial(_open_unlinked, entry.path)))
        else:
            container.causes.append(Cause("no_plain_file", name))
        if len(container.files) + len(container.folders) > limit:
            raise _too_many(limit)


def _open_unlinked(path: str) -> IO[bytes]:
    return open(path, "rb", opener=lambda name, flags: os.open(name, flags | getattr(os, "O_NOFOLLOW", 0)))


class _ZipSource(io.BufferedReader):
    """zipfile reads a directory of any length in one piece, and makes an object of each entry."""

    def __init__(self, path: Path, limit: int) -> None:
        super().__init__(io.FileIO(path))
        self._limit, self.is_listed = limit, False

    def read(self, size: int | None = -1, /) -> bytes:
        if self.is_listed or size is None or size < 0:
            return super().read(size)
        # One more for the top folder.
        if size > 2**20 + 1024 * self._limit or (data := super().read(size)).count(b"PK\1\2") > self._limit + 1:
            raise _too_many(self._limit)
        return data


def _unzipped(archive: zipfile.ZipFile, name: str, settings: Settings) -> Container:
    # zipfile never gives more of a file than the directory states.
    if sum(info.file_size for info in archive.infolist()) > settings.max_package_size:
        raise Damaged(Cause("too_large", details={"limit": f"{settings.max_package_size:,}"}))
    infos = [(path, info) for info in archive.infolist() if not (path := _name_of(info)).startswith("__MACOSX/")]
    tops = {path.partition("/")[:2] for path, _ in infos if not is_litter(path)}
    top, slash = tops.pop() if len(tops) == 1 else ("", "")
    prefix = f"{top}/" if slash and not fault_of_name(top) else ""
    container = Container(top if prefix else name)
    for path, info in infos:
        if not path.startswith(prefix) or not (path := path.removeprefix(prefix)):
            continue
        if path.endswith("/"):
            container.add_folder(path[:-1])
        elif stat.S_ISLNK(info.external_attr >> 16):
            container.causes.append(Cause("no_plain_file", path))
        # Python unpacks the other methods without any limit to the memory.
        elif info.flag_bits & _ENCRYPTED_FLAG or info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            container.causes.append(Cause("method", path))
        else:
            container.add(path, Entry(info.file_size, partial(archive.open, info)))
    container.folders |= {path[:n] for path in (*container.files, *container.folders) for n in _slashes(path)}
    container.causes += [Cause("twice", path) for path in container.files if path in container.folders]
    return container


def _slashes(path: str) -> Iterator[int]:
    return (found.start() for found in re.finditer("/", path))


def _name_of(info: zipfile.ZipInfo) -> str:
    name = info.orig_filename
    # macOS and Info-ZIP write UTF-8 without saying so, and some programs on Windows write backslashes.
    if not info.flag_bits & _UTF8_FLAG:
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return (name.replace("\\", "/") if info.create_system == 0 else name).removeprefix("./")
