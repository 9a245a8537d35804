"""``editorfw register``."""

import sys
from typing import TYPE_CHECKING

import click

from editorfw.cli.commands import command

if TYPE_CHECKING:
    from editorfw.app.application import Application


@command("register")
def register_dois(app: "Application") -> None:
    """Send DataCite each DOI that it lacks, or whose record has changed or been closed since."""
    import sqlalchemy as sa

    from editorfw.features.pids.service import given, is_public, register
    from editorfw.features.pids.tables import identifiers
    from editorfw.features.store.collection.registry import collection_named
    from editorfw.features.store.records import HEAD, Head
    from editorfw.features.store.tables import records

    query = (
        sa.select(*HEAD).join(identifiers, identifiers.c.record == records.c.serial).where(identifiers.c.type == "doi")
    )
    sent = failed = 0
    for row in app.storage.database.rows(query.order_by(records.c.serial)):
        # It may have changed while the others were sent.
        head = Head(*(app.storage.database.row(query.where(records.c.serial == row.serial)) or row))
        # A change to the collection's access closes records without adding a version.
        shown = (doi.registered if (doi := given(app, head, "doi")) else None) or None
        if doi is None or shown == (head.version if is_public(app, head) else None):
            continue
        if fault := register(app, collection_named(app, head.collection), head):
            click.echo(f"{head.collection}/{head.id}: error: {fault}.", err=True)
        sent, failed = sent + (not fault), failed + bool(fault)
    click.echo(f"{sent} sent, {failed} failed")
    sys.exit(1 if failed else 0)
