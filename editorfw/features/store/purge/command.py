"""``editorfw purge``."""

from typing import TYPE_CHECKING

import click

from editorfw.cli.commands import command

if TYPE_CHECKING:
    from editorfw.app.application import Application


@command
@click.argument("collection")
@click.argument("record_id", metavar="ID")
@click.option("--yes", is_flag=True, help="Do not ask.")
def purge(app: "Application", collection: str, record_id: str, yes: bool) -> None:
    """Remove a record for good, with all its versions, index entries, drafts and files."""
    import sqlite3

    from sqlalchemy.exc import DBAPIError

    from editorfw.definition.diagnostics import did_you_mean
    from editorfw.features.store.collection.registry import collection_names
    from editorfw.features.store.purge.database import scrub
    from editorfw.features.store.purge.forms import purge_record
    from editorfw.features.store.records import Repository

    if (head := app.service(Repository).head(collection, record_id)) is None:
        known = collection_names(app)
        if collection not in known:
            raise click.ClickException(f'There is no collection "{collection}".{did_you_mean(collection, known)}')
        raise click.ClickException(f'The collection {collection} has no record "{record_id}".')
    if not yes:
        title = f' ("{head.title}")' if head.title else ""
        click.confirm(f"Remove {collection}/{record_id}{title} for good? This cannot be undone.", abort=True)
    try:
        gone = purge_record(app, collection, record_id)
    except (DBAPIError, sqlite3.Error, OSError) as error:
        raise click.ClickException(f"{getattr(error, 'orig', error)}. Mend that, and purge again.") from None
    click.echo(
        f"Purged {collection}/{record_id}. Versions: {gone.versions}, drafts: {gone.drafts}, files: {gone.files}."
    )
    if gone.shared_files:
        click.echo(f"Files that stay, because other records have them too: {gone.shared_files}.")
    try:
        fault = None if scrub(app) else "another program is reading it"
    except DBAPIError as error:
        fault = str(error.orig)
    if fault:
        raise click.ClickException(
            f"The record is gone, but the database's files still hold traces of it: {fault}. "
            'To clear them, see "Taking a record down" in the documentation.'
        )
