"""``editorfw register``."""

import sys
from typing import TYPE_CHECKING

import click

from editorfw.cli.commands import command

if TYPE_CHECKING:
    from editorfw.app.application import Application


@command("register")
def register_dois(app: "Application") -> None:
    """Send DataCite each DOI that it lacks, or whose record has changed since."""
    import sqlalchemy as sa

    from editorfw.features.pids.service import is_public, register
    from editorfw.features.pids.tables import identifiers
    from editorfw.features.store.collection.registry import collection_named
    from editorfw.features.store.records import HEAD, Head
    from editorfw.features.store.tables import records

    is_behind = (identifiers.c.type == "doi") & identifiers.c.registered.is_distinct_from(records.c.version)
    query = sa.select(*HEAD).join(identifiers, identifiers.c.record == records.c.serial).where(is_behind)
    sent = failed = 0
    for row in app.storage.database.rows(query.order_by(records.c.serial)):
        # It may have changed while the others were sent.
        head = Head(*(app.storage.database.row(query.where(records.c.serial == row.serial)) or row))
        if not is_public(app, head):
            continue
        if fault := register(app, collection_named(app, head.collection), head):
            click.echo(f"{head.collection}/{head.id}: error: {fault}.", err=True)
        sent, failed = sent + (not fault), failed + bool(fault)
    click.echo(f"{sent} registered, {failed} failed")
    sys.exit(1 if failed else 0)
