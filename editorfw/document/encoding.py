"""From a file's bytes to its text, and from pieces of that text back to the same bytes."""

import codecs
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import cached_property
from io import BytesIO

from editorfw.document.errors import DocumentError

#: A stretch of the source, or new text.
Piece = slice | str

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_UNICODE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
_MARKS = {"\ufeff".encode(encoding): encoding for encoding in _UNICODE}
_OPENINGS = {"<".encode(encoding): encoding for encoding in _UNICODE[:-1]}
_BLOCK = 2**18
_STRAY = re.compile("[\udc80-\udcff]")
_SURELY_UTF8 = re.compile(rb"""<[A-Za-z]|<\?xml version=["']1\.0["'] encoding=["'](?i:utf-8)["']""")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?\sencoding\s*=\s*["']([^"']*)["']""")


class Text:
    """The characters of an XML file. A byte-order mark outranks the declared encoding."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self._mark, self.encoding = _detect(data)
        self._body = data[len(self._mark) :]
        try:
            self.characters = self._body.decode(self.encoding)
        except UnicodeDecodeError as error:
            raise DocumentError(
                f"byte 0x{self._body[error.start]:02X} is not valid {self.encoding.upper()}. Save the file as "
                'UTF-8, or name its real encoding, as in <?xml version="1.0" encoding="windows-1252"?>',
                self._body.count(b"\n", 0, error.start) + 1,
            ) from None

    @property
    def utf8(self) -> bytes | None:
        """The bytes after the mark, if they are UTF-8."""
        return self._body if self.encoding == "utf-8" else None

    def can_encode(self, characters: str) -> bool:
        try:
            # Some Asian code pages accept a character but store a look-alike.
            return characters.encode(self.encoding).decode(self.encoding) == characters
        except UnicodeError:
            return False

    def with_references(self, characters: str) -> str:
        """Replaces each character that the encoding lacks by a character reference."""
        if self.can_encode(characters):
            return characters
        return "".join(c if self.can_encode(c) else f"&#{ord(c)};" for c in characters)

    @cached_property
    def is_spelled_by_codec(self) -> bool:
        """Some code pages have two spellings for one character."""
        return self.encoding in _UNICODE or self.characters.encode(self.encoding, "replace") == self._body

    def assemble(self, pieces: Iterable[Piece]) -> bytes:
        characters = self.characters
        if self.is_spelled_by_codec and len(characters) < _BLOCK:
            texts = [piece if isinstance(piece, str) else characters[piece] for piece in pieces]
            return self._mark + "".join(texts).encode(self.encoding)
        if self.is_spelled_by_codec:
            out, encoder = BytesIO(), codecs.getincrementalencoder(self.encoding)()
            out.write(self._mark)
            out.writelines(encoder.encode(block) for piece in pieces for block in self._blocks(piece))
            out.write(encoder.encode("", final=True))
            return out.getvalue()
        return b"".join(
            piece.encode(self.encoding) if isinstance(piece, str) else self.bytes_of(piece) for piece in pieces
        )

    def _blocks(self, piece: Piece) -> Iterable[str]:
        """So that a large record is not in memory three times."""
        if isinstance(piece, str):
            return (piece,)
        starts = range(piece.start, piece.stop, _BLOCK)
        return (self.characters[start : min(start + _BLOCK, piece.stop)] for start in starts)

    def bytes_of(self, stretch: slice) -> bytes:
        """As the file spells those characters."""
        if len(self._body) == len(self.characters):
            return self._body[stretch]
        return self._body[self._offsets[stretch.start] : self._offsets[stretch.stop]]

    @cached_property
    def _offsets(self) -> list[int]:
        decoder = codecs.getincrementaldecoder(self.encoding)()
        offsets = [0]
        for end in range(1, len(self._body) + 1):
            offsets += [end] * len(decoder.decode(self._body[end - 1 : end]))
        offsets[-1] = len(self._body)
        return offsets


def is_utf8(data: bytes) -> bool:
    """By its mark or its declaration. Raises DocumentError."""
    return _detect(data)[1] == "utf-8"


def decode_plain_text(data: bytes) -> str:
    """A file that cannot declare its encoding: Unicode if it has a mark or reads as UTF-8, else Western European."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return data[len(mark) :].decode(encoding, "replace")
    with suppress(UnicodeDecodeError):
        return data.decode()
    as_utf8 = data.decode(errors="surrogateescape")
    # A few bytes pasted from elsewhere do not make a UTF-8 file another kind.
    is_mostly_utf8 = len(_STRAY.findall(as_utf8)) * 2 < len(re.findall("[^\x00-\x7f]", as_utf8))
    return _STRAY.sub(_western, as_utf8 if is_mostly_utf8 else data.decode("ascii", "surrogateescape"))


def _western(stray: re.Match[str]) -> str:
    byte = stray[0].encode(errors="surrogateescape")
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1")


def _detect(data: bytes) -> tuple[bytes, str]:
    if _SURELY_UTF8.match(data):
        return b"", "utf-8"
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return mark, encoding
    for opening, encoding in _OPENINGS.items():
        if data.startswith(opening):
            return b"", encoding
    declared = _DECLARED.match(data)
    name = declared[1].decode("latin-1") if declared else "utf-8"
    try:
        "".encode(name)
        encoding = codecs.lookup(name).name
    except (LookupError, ValueError):
        raise DocumentError(f'the declared encoding "{name}" is unknown', 1) from None
    # The declaration was just read as single bytes, so a claim of UTF-16 is left over from a conversion.
    return b"", "utf-8" if encoding.startswith(("utf-8", "utf-16", "utf-32")) else encoding
