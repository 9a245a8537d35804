"""``editorfw import`` and ``editorfw export``."""

import shutil
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeVar

import click

from editorfw.cli.starting import running

if TYPE_CHECKING:
    from editorfw.application import Application
    from editorfw.storage.records import Head

Item = TypeVar("Item")


@click.command("import")
@click.argument("collection")
@click.argument("path", type=click.Path(exists=True, path_type=Path))
@click.option("--user", help="The author of the versions, and the owner of new records.")
def import_records(collection: str, path: Path, user: str | None) -> None:
    """Store an XML file, or each one in a folder, byte for byte.

    A file's path without .xml is its id, and ID_files/ holds its files. A known id gets a new version.
    """
    from editorfw.definition.collection import file_of
    from editorfw.definition.diagnostics import did_you_mean
    from editorfw.document.errors import DocumentError
    from editorfw.document.record import Record
    from editorfw.storage.records import Content, is_valid_id
    from editorfw.storage.transfer import id_of, keep_files_of, record_files

    with running(Path(), needs_editors=True) as application:
        if collection not in (known := application.collection_names()) and (hint := did_you_mean(collection, known)):
            raise click.ClickException(
                f'There is no collection "{collection}".{hint} {file_of(collection)} would make one.'
            )
        records, described = application.storage.records, application.collection(collection)

        def take(file: Path) -> str:
            record_id = id_of(file.relative_to(path).as_posix() if path.is_dir() else file.name)
            if not is_valid_id(record_id):
                raise DocumentError(
                    "its name cannot be an id: it is too long, not in UTF-8, or holds a backslash or control character"
                )
            if file.stat().st_size > (limit := application.settings.max_record_size):
                raise DocumentError(f"it is larger than the limit of {limit:,} bytes (max_record_size)")
            content = Content(Record(file.read_bytes()).data, keep_files_of(application.storage, file))
            with records.changing(collection, record_id):
                head = records.head(collection, record_id)
                if head and not head.is_deleted and records.content(head) == content:
                    return "unchanged"
                records.add_version(described, record_id, content, action="imported", author=user)
            return "updated" if head else "new"

        others: list[Path] = []
        files = list(record_files(path, others)) if path.is_dir() else [path]
        if others:
            example = click.format_filename(others[0])
            click.echo(f"Left out, because they belong to no record: {len(others)} files, such as {example}", err=True)
        if not files:
            raise click.ClickException(f"{path} holds no .xml file.")
        _each(files, take, str, "Importing")


@click.command("export")
@click.argument("collection")
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option("--overwrite", is_flag=True, help="Replace files that exist.")
def export_records(collection: str, folder: Path, overwrite: bool) -> None:
    """Write the newest version of each record into FOLDER, byte for byte."""
    from editorfw.definition.diagnostics import did_you_mean

    with running(Path(), needs_editors=True) as application:
        if collection not in (known := application.collection_names()):
            raise click.ClickException(f'There is no collection "{collection}".{did_you_mean(collection, known)}')
        heads = list(application.storage.records.all(collection))
        _each(heads, lambda head: _write(application, head, folder, overwrite), lambda head: head.id, "Exporting")


def _write(application: "Application", head: "Head", folder: Path, overwrite: bool) -> str:
    from editorfw.storage.atomic import replacing
    from editorfw.storage.transfer import members

    contents = list(members(application.storage.records, head))
    for member in contents:
        if (folder / member.name).exists() and not overwrite:
            raise FileExistsError(f"{folder / member.name} exists. --overwrite replaces it")
    for member in contents:
        with member.open() as content, replacing(folder / member.name, durable=False) as out:
            shutil.copyfileobj(content, out)
    return "written"


def _each(items: Sequence[Item], work: Callable[[Item], str], name: Callable[[Item], str], verb: str) -> None:
    """Goes on after a failure, names it, and exits with 1 in the end."""
    from rich.console import Console
    from rich.progress import track

    from editorfw.document.errors import DocumentError

    console, outcomes = Console(stderr=True), Counter[str]()
    for item in track(items, verb, console=console, transient=True, disable=not console.is_terminal):
        try:
            outcomes[work(item)] += 1
        except (DocumentError, OSError) as error:
            outcomes["failed"] += 1
            line = f":{error.line}" if isinstance(error, DocumentError) and error.line else ""
            reason = error.reason if isinstance(error, DocumentError) else error
            console.out(f"{click.format_filename(name(item))}{line}: error: {reason}.", highlight=False)
    click.echo(", ".join(f"{count} {outcome}" for outcome, count in outcomes.items()) or "There is no record.")
    sys.exit(1 if outcomes["failed"] else 0)
