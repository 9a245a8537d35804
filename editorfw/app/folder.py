"""The files of an application folder, as far as definitions may reach them."""

import os
import posixpath
import zlib
from contextlib import AbstractContextManager, suppress
from io import FileIO
from pathlib import Path
from typing import IO

from editorfw.app.settings import FILE, Settings
from editorfw.app.storage.atomic import replacing
from editorfw.definition.uris import NotFound, Refused

#: What makes up the application itself, and is never written.
_CODE = (
    "editors",
    "imports",
    "servlets",
    "xsl",
    "messages",
    "templates",
    "collections",
    "schemas",
    "mappings",
    "mails",
    FILE,
)
#: After a record's name without its ending, the folder of its files.
FILES_SUFFIX = "_files"


class Folder:
    def __init__(self, root: Path, settings: Settings) -> None:
        self.root = root
        self.data = (root / settings.data).resolve()
        self._root_prefix = os.path.join(root, "")
        # Lower case, because some file systems ignore case.
        self._data_prefix = os.path.join(self.data, "").lower()
        self._mounted: dict[str, Path] = {}
        self._max_size = settings.max_record_size
        self._code = (*_CODE, "static") if settings.scripts or settings.stylesheets else _CODE

    def read(self, name: str) -> bytes:
        """Raises Unavailable."""
        name, file = self._locate(name)
        try:
            with FileIO(file) as source:
                if os.fstat(source.fileno()).st_size > self._max_size:
                    raise Refused(f"{name} is larger than the limit of {self._max_size:,} bytes (max_record_size)")
                return source.readall()
        except PermissionError:
            raise Refused(f"the server has no permission to read {name}") from None
        except OSError:
            raise NotFound(f"there is no file {name}") from None

    def has_folder(self, name: str) -> bool:
        return os.path.isdir(self._root_prefix + name)

    def writable(self, name: str) -> str:
        """The name in its plainest form. Raises Refused."""
        name, file = self._locate(name)
        if not self._in_mount(name) and Path(file).relative_to(self.root).parts[0].lower() in self._code:
            raise Refused(f"{name} is part of the application, which a form cannot overwrite")
        return name

    def writing(self, name: str) -> AbstractContextManager[IO[bytes]]:
        return replacing(self.path_of(self.writable(name)))

    def mount(self, file: Path) -> str:
        """Makes one file from elsewhere readable and writable, with its uploads. Returns its name here."""
        stem = next((stem for stem, other in self._mounted.items() if other == file), None)
        stem = stem or (f"(opened file {len(self._mounted) + 1})" if self._mounted else "(opened file)")
        self._mounted[stem] = file
        return f"{stem}.xml"

    def path_of(self, name: str) -> Path:
        """Raises Refused."""
        return Path(self._locate(name)[1])

    def stamp(self, *endings: str) -> str:
        """Changes when a file does that forms are made of, also one with a further ending."""
        times = []
        for name in self.names("", (".xml", ".xsl", ".xsd", ".properties", ".pt", ".css", *endings)):
            with suppress(OSError):
                times.append((name, (self.root / name).stat().st_mtime_ns))
        return f"{zlib.crc32(repr(times).encode()):x}"

    def names(self, below: str = "", endings: tuple[str, ...] = (".xml",)) -> list[str]:
        """The files in a subfolder, at any depth."""
        found: list[str] = []
        for folder, subfolders, files in os.walk(self.root / below):
            subfolders[:] = [name for name in subfolders if name[0] != "." and Path(folder, name) != self.data]
            base = Path(folder).relative_to(self.root)
            found += [(base / name).as_posix() for name in files if name.endswith(endings) and name[0] != "."]
        return sorted(found)

    def _in_mount(self, name: str) -> Path | None:
        stem, is_upload, upload = name.partition(f"{FILES_SUFFIX}/")
        if (file := self._mounted.get(stem if is_upload else name[:-4] if name.endswith(".xml") else "")) is None:
            return None
        file = file.with_name(file.stem + FILES_SUFFIX) / upload if is_upload else file
        if Path(os.path.realpath(file)) != file:
            raise Refused(f"{file.name} is reached through a link")
        return file

    def _locate(self, name: str) -> tuple[str, str]:
        """In strings, as each request comes here several times, and pathlib is slow."""
        name = posixpath.normpath(name.lstrip("/"))
        if "\0" in name or "/." in f"/{name}":
            raise Refused(f"{name} lies outside the application folder, or is hidden")
        if self._mounted and (mounted := self._in_mount(name)):
            return name, str(mounted)
        root = self._root_prefix
        file = _real_path(root, name)
        is_private = f"{file}{os.sep}".lower().startswith(self._data_prefix) or name.lower() == FILE
        if is_private or not file.startswith(root) or file == root:
            raise Refused(f"{name} lies outside the application folder, or is editorfw's own data")
        return name, file


def _real_path(root: str, name: str) -> str:
    """As ``realpath``, which would also look at every folder above the root."""
    way = name
    while way and os.name == "posix" and not os.path.islink(root + way):
        way = way.rpartition("/")[0]
    return os.path.realpath(root + name) if way else root + name
