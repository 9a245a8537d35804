"""``editorfw import`` and ``editorfw export``."""

import sys
import time
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import click

from editorfw.cli.commands import command
from editorfw.cli.errors import reason_of
from editorfw.features.store.purge.command import purge as purge

if TYPE_CHECKING:
    from editorfw.app.application import Application
    from editorfw.features.store.records import Change, Head
    from editorfw.features.store.transfer.importer import Report

Item = TypeVar("Item")


@command("import")
@click.argument("collection")
@click.argument("path", type=click.Path(exists=True, path_type=Path))
@click.option("--user", help="The author of the versions, and the owner of new records.")
@click.option("--state", help="The state of the records. By default, new ones are in the last, and others keep theirs.")
@click.option("--dry-run", is_flag=True, help="Only say what would change.")
def import_records(
    app: "Application", collection: str, path: Path, user: str | None, state: str | None, dry_run: bool
) -> None:
    """Store an XML file, or each one in a folder, byte for byte.

    A file's path without .xml is its id, and ID_files/ holds its files. A known id gets a new version.
    Each record is named whose newer edits that takes back.
    """
    from editorfw.definition.diagnostics import did_you_mean
    from editorfw.document.errors import DocumentError
    from editorfw.features.store.collection.collection import file_of
    from editorfw.features.store.collection.registry import collection_named, collection_names
    from editorfw.features.store.records import is_valid_id
    from editorfw.features.store.service import check_state
    from editorfw.features.store.transfer.files import id_of, record_files
    from editorfw.features.store.transfer.importer import import_file

    if collection not in (known := collection_names(app)) and (hint := did_you_mean(collection, known)):
        raise click.ClickException(
            f'There is no collection "{collection}".{hint} {file_of(collection)} would make one.'
        )
    described = collection_named(app, collection)
    if state is not None:
        check_state(described, state)

    def take(file: Path) -> str:
        record_id = id_of(file.relative_to(path).as_posix() if path.is_dir() else file.name)
        if not is_valid_id(record_id):
            raise DocumentError(
                "its name cannot be an id: it is too long, not in UTF-8, or holds a backslash or control character"
            )
        if file.stat().st_size > (limit := app.settings.max_record_size):
            raise DocumentError(f"it is larger than the limit of {limit:,} bytes (max_record_size)")
        report = import_file(app, collection, record_id, file, author=user, dry_run=dry_run, state=state)
        _tell(record_id, report, dry_run)
        return report.outcome

    others: list[Path] = []
    files = list(record_files(path, others)) if path.is_dir() else [path]
    if others:
        example = click.format_filename(others[0])
        click.echo(f"Left out, because they belong to no record: {len(others)} files, such as {example}", err=True)
    if not files:
        raise click.ClickException(f"{path} holds no .xml file.")
    if dry_run:
        click.echo("This is a dry run: nothing is stored.")
    _each(files, take, str, "Importing")


def _tell(record_id: str, report: "Report", dry_run: bool) -> None:
    remarks = [f"takes back {', '.join(map(_described, report.taken_back))}"] if report.taken_back else []
    remarks += [f"detaches {', '.join(report.detached)}"] if report.detached else []
    if remarks or (dry_run and report.outcome != "unchanged"):
        # Not click.echo, which would write past the progress bar's hold on the terminal.
        print(click.format_filename(f"{record_id}: {'; '.join([report.outcome, *remarks])}"))
    for file in report.left_out:
        reason = "hidden, and the record does not name it" if file.is_file() else "no plain file"
        print(f"Left out, because it is {reason}: {click.format_filename(file)}", file=sys.stderr)


def _described(change: "Change") -> str:
    author = f" by {change.author}" if change.author else ""
    when = time.strftime("%Y-%m-%d %H:%M", time.localtime(change.time))
    return f"version {change.number} ({change.action}{author} on {when})"


@command("export")
@click.argument("collection")
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--overwrite", is_flag=True, help="Replace files that exist.")
def export_records(app: "Application", collection: str, folder: Path, overwrite: bool) -> None:
    """Write the newest version of each record into FOLDER, byte for byte."""
    from editorfw.definition.diagnostics import did_you_mean
    from editorfw.features.store.collection.registry import collection_names
    from editorfw.features.store.records import Repository

    if collection not in (known := collection_names(app)):
        raise click.ClickException(f'There is no collection "{collection}".{did_you_mean(collection, known)}')
    heads = list(app.service(Repository).all(collection))
    _each(heads, lambda head: _write(app, head, folder, overwrite), lambda head: head.id, "Exporting")


def _write(app: "Application", head: "Head", folder: Path, overwrite: bool) -> str:
    import hashlib

    from editorfw.app.storage.atomic import replacing
    from editorfw.features.store.records import Repository
    from editorfw.features.store.transfer.files import members

    contents = list(members(app.service(Repository), head))
    for member in contents:
        if (folder / member.name).exists() and not overwrite:
            raise FileExistsError(f"{folder / member.name} exists. --overwrite replaces it")
    # The record comes last, so that it never names a file that is not there.
    damaged = []
    for member in reversed(contents):
        digest = hashlib.sha256()
        # A hard link is how backup tools keep yesterday's export.
        with member.open() as content, replacing(folder / member.name, durable=False, with_links=False) as out:
            while chunk := content.read(2**20):
                digest.update(chunk)
                out.write(chunk)
        damaged += [member.name] * (member.sha256 not in ("", digest.hexdigest()))
    if damaged:
        raise OSError(f"{', '.join(damaged)} was written as it is stored, but has changed since it was saved")
    return "written"


def _each(items: Sequence[Item], work: Callable[[Item], str], name: Callable[[Item], str], verb: str) -> None:
    """Goes on after a failure, names it, and exits with 1 in the end. Stops when the disk is full."""
    from rich.console import Console
    from rich.progress import track

    from editorfw.app.storage.disks import disk_fault
    from editorfw.document.errors import DocumentError

    console, outcomes = Console(stderr=True), Counter[str]()
    # The bar takes over the standard output, which is wrong if that goes to a file.
    has_bar = console.is_terminal and sys.stdout.isatty()
    for item in track(items, verb, console=console, transient=True) if has_bar else items:
        try:
            outcomes[work(item)] += 1
        except Exception as error:
            if not (fault := disk_fault(error)) and not isinstance(error, DocumentError | OSError):
                raise
            outcomes["failed"] += 1
            line = f":{error.line}" if isinstance(error, DocumentError) and error.line else ""
            reason = error.reason if isinstance(error, DocumentError) else reason_of(error)
            console.out(f"{click.format_filename(name(item))}{line}: error: {reason}.", highlight=False)
            if fault and fault.cause == "full":
                outcomes += Counter({"not tried": len(items) - outcomes.total()})
                break
    click.echo(", ".join(f"{count} {outcome}" for outcome, count in outcomes.items()) or "There is no record.")
    sys.exit(1 if outcomes["failed"] else 0)
