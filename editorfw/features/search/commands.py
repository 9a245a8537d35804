"""``editorfw reindex``."""

from typing import TYPE_CHECKING

import click

from editorfw.cli.commands import command

if TYPE_CHECKING:
    from editorfw.app.application import Application


@command
@click.argument("collections", nargs=-1)
def reindex(app: "Application", collections: tuple[str, ...]) -> None:
    """Rebuild the titles and the search index of the given COLLECTIONS, or of all. A server does so by itself."""
    from rich.console import Console
    from rich.progress import Progress

    from editorfw.definition.diagnostics import did_you_mean
    from editorfw.features.search.index.reindexer import Reindexer
    from editorfw.features.store.collection.registry import collection_named, collection_names
    from editorfw.features.store.records import Repository

    console = Console(stderr=True)
    known = collection_names(app)
    for name in collections or known:
        if name not in known:
            raise click.ClickException(f'There is no collection "{name}".{did_you_mean(name, known)}')
        records, count = app.service(Repository), 0
        with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
            task = progress.add_task(name, total=records.count(name))
            for count in app.service(Reindexer).rebuild(collection_named(app, name)):
                progress.update(task, completed=count)
        click.echo(f"{name}: {count} indexed")
