"""Runs a batch: works out each record's change, holds back what would become invalid, and stores the rest.

Planning gives Outcomes and writes nothing, so it is the dry run. ``applied`` makes them true.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Literal, NamedTuple

from editorfw.app.application import Application
from editorfw.app.permissions import Denied, require
from editorfw.app.session import current_session
from editorfw.app.storage.atomic import replacing
from editorfw.app.storage.disks import disk_fault
from editorfw.definition.uris import NotFound
from editorfw.document.errors import DocumentError
from editorfw.document.record import Record
from editorfw.edit.save.submission import Clashing, Rejected
from editorfw.features.batches.changes import Change
from editorfw.features.batches.checker import Checker, Finding
from editorfw.features.batches.errors import Unchangeable
from editorfw.features.batches.paths import Condition
from editorfw.features.batches.sources import Item
from editorfw.features.store.collection.registry import collection_named
from editorfw.features.store.permissions import may_use, record_subject
from editorfw.features.store.records import Content, Head, Repository, StoredFile
from editorfw.features.store.service import Store

#: So many records are stored in one transaction, unless they have more bytes. Forms get their turn in between.
CHUNK, CHUNK_BYTES = 100, 8 * 2**20

Status = Literal["changed", "created", "deleted", "unchanged", "skipped", "refused"]


class Outcome(NamedTuple):
    name: str
    status: Status
    old: bytes | None = None
    new: bytes | None = None
    #: Why it was left alone, or a remark.
    reason: str = ""
    #: Makes it true, for the batch with this id. It returns False if there was nothing left to do.
    apply: Callable[[str], object] | None = None
    #: Of a record that is stored already.
    head: Head | None = None


def validation(items: Iterable[Item], checker: Checker) -> Iterator[tuple[Item, list[Finding], bool]]:
    """With warnings, and whether more was checked than that the record is XML."""
    for item in items:
        try:
            own = checker.for_record(item, record := Record(item.read()))
            yield item, own.findings(record, with_warnings=True), own.has_rules
        except DocumentError as error:
            yield item, [Finding(f"line {error.line or 1}", error.reason)], True
        except OSError as error:
            yield item, [Finding("", f"it cannot be read: {error.strerror}")], True


def planned(
    app: Application, items: Iterable[Item], change: Change, checker: Checker, where: Condition | None = None
) -> Iterator[Outcome]:
    for item in items:
        try:
            record = Record(item.read())
            if where and not where.holds(record.root):
                yield Outcome(item.name, "skipped")
            else:
                own = checker.for_record(item, record)
                yield outcome_of(app, item.name, item.place, record, change(record, own.arrange(record)), own)
        except (DocumentError, Unchangeable, OSError) as error:
            yield refused(app, item.name, error, item.place if isinstance(item.place, Head) else None)


def outcome_of(app: Application, name: str, place: Head | Path, old: Record, new: bytes, checker: Checker) -> Outcome:
    """For bytes made from ``old``, which need not be the newest version. Raises DocumentError and Unchangeable."""
    if new == old.data:
        return Outcome(name, "unchanged", head=place if isinstance(place, Head) else None)
    if isinstance(place, Head) and not (current_session().is_unrestricted or may_use(app, "edit", place)):
        raise Unchangeable("not_yours")
    if findings := checker.objections(Record(new), old):
        raise _invalid(findings)
    if isinstance(place, Path):
        return Outcome(name, "changed", old.data, new, apply=lambda _: _write(place, old.data, new))
    apply = partial(save_merged, app, place, old.data, new, checker, {})
    return Outcome(name, "changed", old.data, new, apply=apply, head=place)


def creation(
    app: Application, name: str, collection: str, record_id: str, content: Content, checker: Checker
) -> Outcome:
    """A new record, whose files must have been kept. Raises DocumentError.

    Derive its id from what it is made of. Then a run can be repeated, also after it was killed or undone.
    """
    store, repository = app.service(Store), app.service(Repository)
    head = repository.head(collection, record_id)
    try:
        require(app, "create", record_subject(collection_named(app, collection)))
        if head and not head.is_deleted:
            return Outcome(name, "unchanged", reason=app.wording()("batch_exists", id=record_id))
        if head and not may_use(app, "edit", head):
            raise Unchangeable("not_yours")
        if findings := checker.findings(Record(content.data), with_lists=True):
            raise _invalid(findings)
    except (Denied, Unchangeable) as error:
        return refused(app, name, error)

    def create(batch: str) -> None:
        if head is None:
            store.create(collection, content, record_id=record_id, batch=batch)
            return
        store.restore(collection, record_id, batch=batch)
        files = {**dict.fromkeys(repository.content(head).files), **content.files}
        store.save(collection, record_id, content.data, files=files, batch=batch)

    return Outcome(name if name == record_id else f"{name} ({record_id})", "created", None, content.data, apply=create)


def applied(app: Application, outcomes: Iterable[Outcome], batch: str | None) -> Iterator[Outcome]:
    """Gives each outcome once it is true. Without a ``batch``, they are about files."""
    pending = iter(outcomes)
    while chunk := list(_chunk(pending, CHUNK if batch else 1)):
        if batch and any(outcome.apply for outcome in chunk):
            with app.service(Store).transaction():
                # In one order for all, so that two batches cannot each wait for a record that the other holds.
                for n, outcome in sorted(enumerate(chunk), key=lambda each: each[1].head.serial if each[1].head else 0):
                    chunk[n] = _made_true(app, outcome, batch)
            yield from chunk
        else:
            yield from (_made_true(app, outcome, "") for outcome in chunk)


def save_merged(
    app: Application, head: Head, old: bytes, new: bytes, checker: Checker, files: Mapping[str, StoredFile], batch: str
) -> bool:
    def onto(current: bytes) -> bytes:
        data = checker.merged(old, new, current)
        if data not in (new, current) and (found := checker.new_findings(Record(data), Record(new), Record(current))):
            raise _invalid(found)
        return data

    return app.service(Store).save(head.collection, head.id, new, base=onto, files=files, batch=batch).is_changed


def refused(app: Application, name: str, error: Exception, head: Head | None = None) -> Outcome:
    if isinstance(error, Clashing):
        error = Unchangeable("clash", names=", ".join(choice.name for choice in error.choices))
    reason = (
        error.text(app.wording()) if isinstance(error, Unchangeable) else getattr(error, "strerror", "") or str(error)
    )
    return Outcome(name, "refused", reason=reason, head=head)


def _chunk(outcomes: Iterator[Outcome], count: int) -> Iterator[Outcome]:
    size = 0
    for outcome in islice(outcomes, count):
        yield outcome
        if (size := size + len(outcome.new or outcome.old or b"")) > CHUNK_BYTES:
            return


def _made_true(app: Application, outcome: Outcome, batch: str) -> Outcome:
    try:
        is_idle = outcome.apply is not None and outcome.apply(batch) is False
    except (Rejected, Denied, NotFound, DocumentError, Unchangeable) as error:
        return refused(app, outcome.name, error, outcome.head)
    except OSError as error:
        if (fault := disk_fault(error)) and fault.is_lack_of_room:
            raise
        return refused(app, outcome.name, error, outcome.head)
    return Outcome(outcome.name, "unchanged", head=outcome.head) if is_idle else outcome


def _write(file: Path, old: bytes, new: bytes) -> None:
    if file.read_bytes() != old:
        raise Unchangeable("changed_on_disk")
    with replacing(file.resolve()) as out:
        out.write(new)


def _invalid(findings: list[Finding]) -> Unchangeable:
    return Unchangeable("invalid", problems=" ".join(map(str, findings[:3])))
