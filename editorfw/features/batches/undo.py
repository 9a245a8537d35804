"""Takes a batch back, and keeps what was edited since."""

from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import groupby

from editorfw.app.application import Application
from editorfw.definition.uris import NotFound
from editorfw.document.errors import DocumentError
from editorfw.edit.save.submission import Rejected
from editorfw.features.batches.checker import Checker
from editorfw.features.batches.errors import Unchangeable
from editorfw.features.batches.service import Outcome, refused, save_merged
from editorfw.features.store.permissions import may_read_version, may_use
from editorfw.features.store.records import Head, Repository
from editorfw.features.store.service import Store


def planned_undo(app: Application, batch: str) -> Iterator[Outcome]:
    """Nothing is written yet. Raises NotFound."""
    checker_of, is_known = cache(partial(Checker, app)), False
    for _, group in groupby(app.service(Repository).in_batch(batch), lambda version: version[0].serial):
        heads, numbers = zip(*group, strict=True)
        if may_use(app, "read", head := heads[0]):
            is_known = True
            try:
                shown = {*numbers, max(1, numbers[0] - 1)}
                if not may_use(app, "edit", head) or not all(may_read_version(app, head, n) for n in shown):
                    raise Unchangeable("not_yours")
                yield _taking_back(app, head, numbers, checker_of(head.collection))._replace(head=head)
            except (Rejected, DocumentError, Unchangeable) as error:
                yield refused(app, head.id, error, head)
    if not is_known:
        raise NotFound(f'there is no batch "{batch}"')


def _taking_back(app: Application, head: Head, numbers: Sequence[int], checker: Checker) -> Outcome:
    repository, store = app.service(Repository), app.service(Store)
    actions = {change.number: change.action for change in repository.history(head)}
    content = cache(partial(repository.content, head))
    first, now = numbers[0], content(head.version)
    was_absent, has_deleted = first == 1 or actions[first - 1] == "deleted", actions[numbers[-1]] == "deleted"
    if head.is_deleted and has_deleted and not was_absent:
        restore = partial(store.restore, head.collection, head.id, first - 1)
        return Outcome(head.id, "created", None, content(first - 1).data, apply=lambda batch: restore(batch=batch))
    if head.is_deleted:
        return Outcome(head.id, "unchanged", reason=app.wording()("batch_is_deleted"))
    if was_absent:
        if now != content(numbers[-1]) or numbers[-1] - first >= len(numbers):
            raise Unchangeable("edited_since")
        return Outcome(head.id, "deleted", now.data, None, apply=partial(_delete, app, head))
    data = now.data
    for number in reversed(numbers):
        data = checker.merged(content(number).data, content(number - 1).data, data)
    if data == now.data:
        return Outcome(head.id, "unchanged")
    made = content(numbers[-1]).files
    detached = {name: file for name, file in content(first - 1).files.items() if name not in {*made, *now.files}}
    apply = partial(save_merged, app, head, now.data, data, checker, detached)
    return Outcome(head.id, "changed", now.data, data, apply=apply)


def _delete(app: Application, head: Head, batch: str) -> None:
    with (store := app.service(Store)).changing(head.collection, head.id):
        if (newest := app.service(Repository).head(head.collection, head.id)) and newest.version != head.version:
            raise Unchangeable("edited_since")
        store.delete(head.collection, head.id, batch=batch)
