"""A vocabulary as a spreadsheet saves it, or as people type it."""

import re
from collections.abc import Iterator
from contextlib import suppress

from editorfw.document.encoding import decode_plain_text
from editorfw.document.errors import DocumentError
from editorfw.features.lookups.vocabulary.terms import Term

_KEY_COLUMNS, _LABEL_COLUMNS = ("id", "uri", "value", "code", "notation"), ("label", "preflabel", "term", "name")
_MARKS = (b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff", b"\0\0\xfe\xff")
_WORD = re.compile(r"[^\x00-@\[-`{-\x7f]+")
# No Western word is spelt so: four accented letters in a row, three and no other, or a sign between letters.
_GARBLED = re.compile(
    r"[\xc0-\xff]{4}|^[\xc0-\xff]{3}$|[A-Za-z][\x80-\x9f£¤¥¦§¨¬¯±³¶¸¹¼½¾¿ƒ†‡ˆ‰˜Ÿ][A-Za-z]|[a-z][\xc0-\xde][a-z]"
)
_ADVICE = "Save it as UTF-8, or name its encoding after the file's name, as in ?encoding=windows-1251"


def from_table(data: bytes, encoding: str, warnings: list[str]) -> Iterator[Term]:
    text = _decoded(data, encoding, warnings).replace("\r\n", "\n").replace("\r", "\n")
    header, separator, line, at = _header(text)
    label = next(name for name in _LABEL_COLUMNS if name in header)
    key = next((name for name in _KEY_COLUMNS if name in header), label)
    rows = _Rows(separator, len(header), header.index(label))
    while at < len(text):
        cells, end, doubt = rows.read(text, at)
        row = dict(zip(header, cells, strict=False))
        if row.get(label):
            yield _term_of(row, key, label)
        elif any(cells):
            doubt = f'the row has no "{label}", and is left out'
        if doubt:
            warnings.append(f"line {line}: {doubt}")
        line, at = line + text.count("\n", at, end), end


def _decoded(data: bytes, encoding: str, warnings: list[str]) -> str:
    # A byte order mark knows better than a URI that was written for an earlier file.
    if data.startswith(_MARKS):
        return decode_plain_text(data)
    if encoding:
        try:
            return data.decode(encoding)
        except UnicodeError:
            raise DocumentError(f'the file is not in the encoding "{encoding}"') from None
        except (LookupError, ValueError):
            raise DocumentError(f'the encoding "{encoding}" is unknown') from None
    if b"\0" in data:
        raise DocumentError(f"the file is no text in UTF-8. {_ADVICE}")
    with suppress(UnicodeDecodeError):
        return data.decode()
    text = decode_plain_text(data)
    guessed = [word for word in _WORD.findall(text) if not word.isascii()]
    garbled = [word for word in guessed if _GARBLED.search(word)]
    if len(garbled) * 5 > len(guessed):
        raise DocumentError(f'the file is neither UTF-8 nor Western European, as "{garbled[0]:.40}" shows. {_ADVICE}')
    example = (garbled or guessed)[0]
    warnings.append(f'the file is not UTF-8, and is read as Western European, as in "{example:.40}". {_ADVICE}')
    return text


def _header(text: str) -> tuple[list[str], str, int, int]:
    """The columns, the separator, and the line and offset of the first row. People put titles above the header."""
    for number, line in enumerate(re.finditer(r".*\n?", text), 1):
        splits = [(_Rows(separator).cells(line[0].rstrip("\n"), 0)[0], separator) for separator in ",;\t|"]
        for cells, separator in sorted(splits, key=lambda split: -len(split[0])):
            header = [cell.lower().replace(" ", "_") for cell in cells]
            if any(name in header for name in _LABEL_COLUMNS):
                # With one column nothing separates, so "Marsh, Ida" is one term.
                return header, separator if len(header) > 1 else "\0", number + 1, line.end()
        if number == 10:
            break
    raise DocumentError('the table needs a header with a column "label", and perhaps "id"')


class _Rows:
    """Unlike the module ``csv``, it takes a quote that is not closed properly as text, and so loses no row to it."""

    def __init__(self, separator: str, width: int = 0, label_column: int = 0) -> None:
        self._separator, self._width, self._label_column = separator, width, label_column
        escaped = re.escape(separator)
        self._cell = re.compile(rf' *"((?:[^"]|"")*+)" *(?=[{escaped}\n]|\Z)|[^{escaped}\n]*')

    def cells(self, text: str, at: int) -> tuple[list[str], int]:
        found, end = self._matches(text, at)
        return [_value_of(cell) for cell in found], end

    def read(self, text: str, at: int) -> tuple[list[str], int, str]:
        """A row's cells, its end, and what is doubtful about it."""
        found, end = self._matches(text, at)
        if any("\n" in cell[0] and self._swallows(cell[0], column) for column, cell in enumerate(found)):
            end = text.index("\n", at) + 1
            found = self._matches(text[at:end], 0)[0]
        cells, doubt = [_value_of(cell) for cell in found], ""
        if any(cell[1] is None and cell[0].lstrip().startswith('"') and cell[0].count('"') % 2 for cell in found):
            doubt = "a quote is not closed, and is taken as text"
        while len(cells) > self._width and not cells[-1]:
            del cells[-1], found[-1]
        if len(cells) > self._width:
            cells = self._narrowed(found)
            doubt = f'the row has more cells than the header. Put quotes around a text with "{self._separator}"'
        return cells, end, doubt

    def _matches(self, text: str, at: int) -> tuple[list[re.Match[str]], int]:
        found = []
        while cell := self._cell.match(text, at):
            found.append(cell)
            at = cell.end() + 1
            if not text.startswith(self._separator, cell.end()):
                break
        return found, at

    def _swallows(self, cell: str, column: int) -> bool:
        """Whether two stray quotes enclose what are rows of their own, and not the lines of one cell."""
        breaks, separators = len(re.findall("\n+", cell)), cell.count(self._separator)
        if column <= self._label_column:
            return separators >= breaks or self._width == 1
        # Notes do have lines and commas, but a space follows those.
        return separators - cell.count(f"{self._separator} ") >= breaks * (self._width - 1)

    def _narrowed(self, found: list[re.Match[str]]) -> list[str]:
        """Joins cells again: where a space follows the separator, as in prose, and otherwise at the end."""
        raw = [cell[0] for cell in found]
        inner = range(self._label_column + 1, len(raw))
        places = sorted(inner, key=lambda n: (False, n) if raw[n].startswith(" ") else (True, -n))
        joined, cells = set(places[: len(raw) - self._width]), list[list[re.Match[str]]]()
        for n, cell in enumerate(found):
            if n not in joined:
                cells.append([])
            cells[-1].append(cell)
        return [self._separator.join(c[0] for c in each).strip() if each[1:] else _value_of(each[0]) for each in cells]


def _value_of(cell: re.Match[str]) -> str:
    return (cell[0] if cell[1] is None else cell[1].replace('""', '"')).strip()


def _term_of(row: dict[str, str], key: str, label: str) -> Term:
    labels = {"": row[label]} | {name[6:]: text for name, text in row.items() if name.startswith("label_") and text}
    others = {
        name: text for name, text in row.items() if name.isidentifier() and name not in ("key", "label", "details")
    }
    synonyms = [text.strip() for text in row.get("synonyms", "").split("|") if text.strip()]
    return Term(row.get(key) or row[label], labels, synonyms, others)
