"""Has the checksums follow the store, inside the transaction that changes the records."""

from editorfw.features.fixity.service import take_checksums
from editorfw.features.fixity.tables import checks, checksums
from editorfw.features.store.events import Purging, VersionsWritten
from editorfw.hooks import subscriber


@subscriber(VersionsWritten)
def note_checksums(event: VersionsWritten) -> None:
    take_checksums(event.app.storage.database, [each.head.serial for each in event.written])


@subscriber(Purging)
def forget_record(event: Purging) -> None:
    for table in (checksums, checks):
        event.app.storage.database.change(table.delete().where(table.c.record == event.head.serial))
