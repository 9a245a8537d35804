"""``editorfw orphans``."""

import sys
from typing import TYPE_CHECKING

import click

from editorfw.cli.commands import command

if TYPE_CHECKING:
    from editorfw.app.application import Application


@command
@click.argument("collection")
def orphans(app: "Application", collection: str) -> None:
    """Name each record whose parent is missing, or that is its own ancestor."""
    from editorfw.document.parser import parse
    from editorfw.features.inheritance.lineage import Inheritance
    from editorfw.features.store.collection.registry import existing_collection
    from editorfw.features.store.neighbours import Neighbours
    from editorfw.features.store.records import Repository

    described, repository, count = existing_collection(app, collection), app.service(Repository), 0
    if (inheritance := described.part(Inheritance)) is None:
        raise click.ClickException(f'The collection {collection} has no parent="…".')
    neighbours = Neighbours(app, collection)
    for head in repository.all(collection):
        if fault := inheritance.lineage(described, head, parse(repository.content(head).data), neighbours.get).fault:
            click.echo(f"{head.id}: {fault.message(app.wording())}")
            count += 1
    click.echo(f"{count} with a broken line of parents")
    sys.exit(1 if count else 0)
