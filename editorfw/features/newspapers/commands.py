"""``editorfw course``."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from editorfw.cli.commands import Group, command

if TYPE_CHECKING:
    from editorfw.app.application import Application
    from editorfw.features.newspapers.course_file import CourseFile

_FILE = click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
_BY = click.Choice(["issues", "days", "weeks", "months", "quarters", "years"])


@click.group(cls=Group)
def course() -> None:
    """Work with a newspaper's course of appearance."""


@command("count", group=course, needs_editors=False)
@_FILE
def count_processes(app: "Application", file: Path) -> None:
    """Print how many processes each granularity gives."""
    from editorfw.features.newspapers.course import GRANULARITIES, processes

    source = _read(app, file)
    for by in GRANULARITIES:
        click.echo(f"{len(processes(source.appearances, by, source.year_start)):7} {by}")


@command("split", group=course, needs_editors=False)
@_FILE
@click.option("--by", required=True, type=_BY, help="What one process holds.")
def split_course(app: "Application", file: Path, by: str) -> None:
    """Print the course, grouped anew."""
    from editorfw.features.newspapers.course import processes
    from editorfw.features.newspapers.course_file import write_course

    source = _read(app, file)
    click.echo(write_course(processes(source.appearances, by, source.year_start), source), nl=False)


@command("create", group=course)
@_FILE
@click.argument("collection")
@click.option("--title", required=True, help="The newspaper's.")
@click.option("--by", type=_BY, help="What one record holds. By default, a process of the file.")
@click.option("--dry-run", is_flag=True, help="Only show what would be made.")
def create_records(app: "Application", file: Path, collection: str, title: str, by: str | None, dry_run: bool) -> None:
    """Store a METS record for each process, as a batch that can be undone."""
    from editorfw.features.batches import console
    from editorfw.features.newspapers.course import CourseError, processes
    from editorfw.features.newspapers.records import planned_records
    from editorfw.features.store.collection.registry import existing_collection

    source = _read(app, file)
    grouped = processes(source.appearances, by, source.year_start) if by else source.processes
    try:
        outcomes = planned_records(app, existing_collection(app, collection), title, grouped, source.year_start)
    except CourseError as error:
        raise click.ClickException(error.text(app.wording())) from None
    console.run(app, outcomes, len(grouped), is_stored=True, dry_run=dry_run)


def _read(app: "Application", file: Path) -> "CourseFile":
    from editorfw.features.newspapers.course import CourseError
    from editorfw.features.newspapers.course_file import MAX_BYTES, read_course

    try:
        with file.open("rb") as stream:
            return read_course(stream.read(MAX_BYTES + 1))
    except CourseError as error:
        raise click.ClickException(f"{click.format_filename(file)}: {error.text(app.wording())}") from None
