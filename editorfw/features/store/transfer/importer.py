"""Makes a file the newest version of a record, and finds what that takes away."""

import hashlib
import mimetypes
import shutil
from collections import Counter
from collections.abc import Hashable, Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Literal, NamedTuple
from unicodedata import normalize
from urllib.parse import unquote

from editorfw.app.application import Application
from editorfw.document.parser import parse
from editorfw.document.paths import leaves
from editorfw.document.record import Record
from editorfw.features.store.collection.registry import collection_named
from editorfw.features.store.records import Change, Content, Head, Repository, StoredFile
from editorfw.features.store.service import Store
from editorfw.features.store.transfer.files import files_beside


class Report(NamedTuple):
    outcome: Literal["new", "updated", "unchanged"]
    #: The versions whose changes are undone, wholly or in part.
    taken_back: list[Change]
    #: The names of the files that the record loses.
    detached: list[str]
    left_out: list[Path]


def import_file(
    app: Application,
    collection: str,
    record_id: str,
    file: Path,
    *,
    author: str | None,
    dry_run: bool,
    state: str | None = None,
) -> Report:
    """Raises DocumentError and OSError."""
    records, data, left_out = app.service(Repository), Record(file.read_bytes()).data, list[Path]()
    beside, given = files_beside(file, left_out), {}
    if beside:
        known = records.head(collection, record_id)
        wanted = _wanted(beside, data, records.content(known).files if known else {}, left_out)
        given = {name: _described(path, name, None if dry_run else app) for name, path in wanted.items()}
    with nullcontext() if dry_run else app.service(Store).changing(collection, record_id):
        head = records.head(collection, record_id)
        old = records.content(head) if head else Content(b"", {})
        # A file's name is only a guess at the type that its upload stated.
        files = {name: old.files[name] if _is_same(old.files.get(name), new) else new for name, new in given.items()}
        content = Content(data, _staying(old, data, has_folder=beside is not None) | files)
        if (
            head
            and not head.is_deleted
            and content == old
            and state in (None, collection_named(app, collection).state_of(head.state))
        ):
            return Report("unchanged", [], [], left_out)
        taken_back = _taken_back(records, head, content) if head else []
        if not dry_run:
            app.service(Store).replace(collection, record_id, content, author=author, state=state)
    return Report("updated" if head else "new", taken_back, sorted(old.files.keys() - content.files.keys()), left_out)


class _Mentions:
    """The file names in a record, also as the end of a path or a URL."""

    def __init__(self, data: bytes) -> None:
        self.values = {value.strip() for _, value, _ in leaves(parse(data))}
        paths = {
            normalize("NFC", text).replace("\\", "/")
            for value in self.values
            for text in (value, unquote(value.partition("#")[0].partition("?")[0].removeprefix("file:")))
        }
        self._names = {path.rpartition("/")[2] for path in paths}

    def __contains__(self, name: str) -> bool:
        return normalize("NFC", name).rpartition("/")[2].strip() in self._names


def _wanted(
    beside: dict[str, Path], data: bytes, known: Mapping[str, StoredFile], left_out: list[Path]
) -> dict[str, Path]:
    """Hidden files are mostly a tool's own, so only those count that are known to be the record's."""
    mentions, wanted = _Mentions(data), {}
    # A Mac may have decomposed the letters of a name.
    spellings = {normalize("NFC", name): name for name in (*sorted(mentions.values), *known)}
    for found, path in beside.items():
        spelt = spellings.get(normalize("NFC", found), found)
        name = found if spelt in beside else spelt
        if path.name.startswith(".") and name not in known and name not in mentions:
            left_out.append(path)
        else:
            wanted[name] = path
    return wanted


def _described(file: Path, name: str, keeper: Application | None) -> StoredFile:
    kind = mimetypes.guess_type(name.rpartition("/")[2])[0] or "application/octet-stream"
    with file.open("rb") as content:
        if keeper is None:
            return StoredFile(hashlib.file_digest(content, "sha256").hexdigest(), content.tell(), kind)
        incoming = keeper.storage.staging.incoming()
        try:
            shutil.copyfileobj(content, incoming)
            return StoredFile(keeper.service(Repository).keep(incoming), incoming.size, kind)
        finally:
            incoming.discard()


def _is_same(old: StoredFile | None, new: StoredFile) -> bool:
    return old is not None and old.sha256 == new.sha256


def _staying(old: Content, data: bytes, *, has_folder: bool) -> dict[str, StoredFile]:
    """A file stays while the record names it. One that it never named stays unless a folder lists the files."""
    if not old.files:
        return {}
    before, after = _Mentions(old.data), _Mentions(data)
    return {name: file for name, file in old.files.items() if name in after or not (has_folder or name in before)}


class _Facts(NamedTuple):
    """What a version says: its values and files, and the same with their places."""

    values: Counter[Hashable]
    placed: Counter[Hashable]

    @classmethod
    def of(cls, content: Content) -> "_Facts":
        found = list(leaves(parse(content.data)))
        values = Counter[Hashable]((str(element.tag), path.attribute, value.strip()) for path, value, element in found)
        values.update((name, file.sha256) for name, file in content.files.items())
        return cls(values, Counter((path, value.strip()) for path, value, _ in found))


def _taken_back(records: Repository, head: Head, content: Content) -> list[Change]:
    """A file does not say which version it was made from, so this looks at what each version changed."""
    history, current = records.history(head), records.content(head)
    if len(history) == 1:
        return []
    new, after, found = _Facts.of(content), _Facts.of(current), []
    now = after
    for count, change in enumerate(history[:-1], 1):
        earlier = records.content(head, change.number - 1)
        if earlier == content:
            return [each for each in history[count - 1 :: -1] if each.action != "moved"]
        before = _Facts.of(earlier)
        if (count == 1 and head.is_deleted) or _is_undone(change, before, after, now, new):
            found.append(change)
        after = before
    return found[::-1]


def _is_undone(change: Change, *facts: _Facts) -> bool:
    """Takes those before and after the change, of the newest version, and of the file."""
    has_only_moved = facts[0].values == facts[1].values
    before, after, now, new = (each.placed if has_only_moved else each.values for each in facts)
    is_back = bool((before - after) & (new - now))
    # One import is meant to replace the values of another.
    return is_back or (change.action != "imported" and bool((after - before) & (now - new)))
