"""``editorfw fixity``."""

import sys
import time
from typing import TYPE_CHECKING

import click

from editorfw.cli.commands import command

if TYPE_CHECKING:
    from editorfw.app.application import Application


@command
@click.argument("collections", nargs=-1, metavar="[COLLECTION]...")
@click.option(
    "--older-than",
    type=click.FloatRange(0),
    metavar="DAYS",
    help="Skip the records that were found intact within so many days, and have no version since.",
)
@click.option("--quiet", is_flag=True, help="Print only faults, so that cron sends a mail only for them.")
def fixity(app: "Application", collections: tuple[str, ...], older_than: float | None, quiet: bool) -> None:
    """Read every stored version and file again, and compare it with its checksum.

    Names what is missing, changed or unreadable, and then exits with 1.
    """
    from editorfw.features.fixity.service import Checker
    from editorfw.features.store.collection.registry import existing_collection
    from editorfw.features.store.records import Repository

    names = [existing_collection(app, name).name for name in collections] or app.service(Repository).collections()
    checker, wording, checked, damaged = Checker(app), app.wording(), 0, 0
    before = None if older_than is None else time.time() - older_than * 24 * 3600
    for head in (head for name in dict.fromkeys(names) for head in checker.due(name, before)):
        if result := checker.check(head):
            checked, damaged = checked + 1, damaged + bool(result.faults)
            for fault in result.faults:
                detail = f" [{fault.detail}]" if fault.detail else ""
                click.echo(f"{head.collection}/{head.id}: {fault.text(wording)}{detail}")
    if damaged or not quiet:
        click.echo(
            f"Records: {checked:,}. Files: {checker.files:,}, {wording.size(checker.bytes)}. Damaged: {damaged:,}."
        )
    if checker.first_seen and not quiet:
        click.echo(f"Versions whose XML had no checksum, and has one from now on: {checker.first_seen:,}.")
    sys.exit(1 if damaged else 0)
