"""The images of a record's pages: where they are, which belongs to which page, and smaller copies."""

import io
import os
import re
from collections.abc import Iterable, Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import IO, Any, NamedTuple, Protocol
from urllib.parse import quote, unquote

from editorfw.definition.uris import NotFound
from editorfw.document.parser import Element
from editorfw.features.mets.structure.document import Mets, address_of, use_of

#: The longer side of each copy, in pixels.
SIZES = {"small": 240, "large": 1600}
MAX_PIXELS = 170_000_000

_FORMATS = {
    ".jpg": "JPEG", ".jpeg": "JPEG", ".tif": "TIFF", ".tiff": "TIFF", ".png": "PNG", ".jp2": "JPEG2000",
    ".gif": "GIF", ".webp": "WEBP", ".bmp": "BMP",
}  # fmt: skip


class Images(Protocol):
    def names(self, addresses: Iterable[str]) -> list[str]:
        """``addresses`` are those that the record has."""

    def stamp(self, name: str) -> str:
        """Changes with the image. Raises NotFound."""

    def open(self, name: str) -> IO[bytes]: ...


class StoredImages(NamedTuple):
    #: As ``app.records`` gives it, with the files that the user may read.
    record: Any

    def names(self, addresses: Iterable[str]) -> list[str]:
        return list(filter(_is_image, self.record.files))

    def stamp(self, name: str) -> str:
        if not _is_image(name) or name not in self.record.files:
            raise NotFound(f"there is no image {name}")
        return f"{self.record.version}-{self.record.changed.timestamp()}"

    def open(self, name: str) -> IO[bytes]:
        content: IO[bytes] = self.record.open(name)
        return content


class FolderImages(NamedTuple):
    folder: Path
    #: Where other things lie in the folder too, the subfolders to look into, besides those that the record names.
    subfolders: tuple[str, ...] | None = None

    def names(self, addresses: Iterable[str]) -> list[str]:
        named = {parts[0] for address in addresses if ":" not in address and len(parts := segments_of(address)) > 1}
        found: list[str] = []
        for folder, inner, files in os.walk(self.folder):
            base = Path(folder).relative_to(self.folder)
            is_chosen = self.subfolders is None or bool(base.parts)
            inner[:] = [n for n in inner if n[0] != "." and (is_chosen or n in named or n in (self.subfolders or ()))]
            found += ["/".join((*base.parts, name)) for name in files if _is_image(name) and name[0] != "."]
        return [name for name in found if name.isprintable()]

    def stamp(self, name: str) -> str:
        status = self._file(name).stat()
        return f"{status.st_size}-{status.st_mtime_ns}"

    def open(self, name: str) -> IO[bytes]:
        return self._file(name).open("rb")

    def _file(self, name: str) -> Path:
        if _is_image(name) and name.isprintable() and not any(part.startswith(".") for part in name.split("/")):
            file = Path(os.path.realpath(self.folder / name))
            if file.is_relative_to(os.path.realpath(self.folder)) and os.path.isfile(file):
                return file
        raise NotFound(f"there is no image {name}")


class Gallery:
    """An address is often a path of the machine that made the record, so only its end can be relied on."""

    def __init__(self, mets: Mets, images: Images | None) -> None:
        files = {page: mets.files_of(page) for page in mets.pages} if images else {}
        names = images.names(address_of(own[0]) for own in files.values() if own) if images else []
        self._by_stem: dict[str, list[str]] = {}
        for name in sorted(names, key=_naturally):
            self._by_stem.setdefault(_stem(name), []).append(name)
        found = ((page, next(self._matches(own), None)) for page, own in files.items() if names)
        self._found = {page: match for page, match in found if match}

    def image_of(self, page: Element) -> str | None:
        return self._found[page][0] if page in self._found else None

    def unused(self) -> dict[str, list[str]]:
        """By folder. A master and its derivatives count as one image."""
        used, found = {_stem(name) for name, _ in self._found.values()}, dict[str, dict[str, str]]()
        for stem, names in self._by_stem.items():
            for name in names if stem not in used else ():
                found.setdefault(name.rpartition("/")[0], {}).setdefault(stem, name)
        return {folder: sorted(found[folder].values(), key=_naturally) for folder in sorted(found)}

    def entries_for(self, folder: str, names: list[str]) -> tuple[list[str], str]:
        """The addresses and the file group for new images, like those of the pages from that folder."""
        for name, file in self._found.values():
            if name.rpartition("/")[0] == folder:
                start = re.sub(r"[^/\\]*$", "", address_of(file))
                return [start + quote(new.rpartition("/")[2]) for new in names], use_of(file)
        return list(map(quote, names)), "LOCAL"

    def _matches(self, files: list[Element]) -> Iterator[tuple[str, Element]]:
        for file in files:
            parts = segments_of(address_of(file))
            if parts and (names := self._by_stem.get(_stem(parts[-1]))):
                yield max(names, key=lambda name: _likeness(name.split("/"), parts)), file


def segments_of(address: str) -> list[str]:
    path = address.partition("?")[0] if address.startswith("http") else address
    return [part for part in re.split(r"[/\\]", unquote(path)) if part not in ("", ".")]


def has_pillow() -> bool:
    return find_spec("PIL") is not None


def scaled(content: IO[bytes], size: int) -> bytes | None:
    """As JPEG. None for what cannot be read, or is too large."""
    from PIL import Image, ImageOps

    try:
        image: Image.Image = Image.open(content, formats=list(dict.fromkeys(_FORMATS.values())))
        if image.width * image.height > MAX_PIXELS:
            return None
        image.draft("RGB", (size, size))
        if image.mode.startswith("I;16"):
            image = image.convert("I").point(lambda value: value / 256)
        # Bitonal scans would be scaled without smoothing.
        image = image if image.mode in ("L", "RGB") else image.convert("L" if image.mode in ("1", "I") else "RGB")
        image.thumbnail((size, size))
        ImageOps.exif_transpose(image).save(out := io.BytesIO(), "JPEG", quality=82)
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return None
    return out.getvalue()


def _is_image(name: str) -> bool:
    return os.path.splitext(name)[1].lower() in _FORMATS


def _stem(name: str) -> str:
    return os.path.splitext(name.rpartition("/")[2])[0]


def _likeness(name: list[str], address: list[str]) -> tuple[int, bool]:
    """How many folders agree, from the innermost, and whether the endings do."""
    pairs = zip(name[-2::-1], address[-2::-1], strict=False)
    return [*(one == other for one, other in pairs), False].index(False), name[-1] == address[-1]


def _naturally(name: str) -> list[str]:
    return [part.zfill(20) if part.isdecimal() else part.lower() for part in re.split(r"(\d+)", name)]
