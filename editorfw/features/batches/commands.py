"""``editorfw validate``, ``change``, ``undo`` and ``table``."""

from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING

import click

from editorfw.cli.commands import Function, Group, command

if TYPE_CHECKING:
    from editorfw.app.application import Application

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_WHAT = click.argument("what", nargs=-1, required=True)
_SCHEMA = click.option(
    "--schema", "schemas", multiple=True, type=_FILE, help="An XSD, RELAX NG, DTD or Schematron. Can be repeated."
)
_NO_SCHEMA = click.option("--no-schema", is_flag=True, help="Ignore the schemas that files name.")
_CATALOG = click.option("--catalog", type=_FILE, help="An OASIS catalog for the schema's imports.")
_DRY_RUN = click.option("--dry-run", is_flag=True, help="Only show what would change.")
_COLUMN = click.option("--column", "columns", multiple=True, metavar="NAME=PATH", help="By default, the editor's.")


def _worded(function: Function) -> Function:
    @wraps(function)
    def run(app: "Application", **arguments: object) -> None:
        from editorfw.features.batches.errors import Unusable

        try:
            function(app, **arguments)
        except Unusable as error:
            raise click.ClickException(error.text(app.wording())) from None

    return run


@command(needs_editors=False)
@_WHAT
@_SCHEMA
@_NO_SCHEMA
@_CATALOG
def validate(
    app: "Application", what: tuple[str, ...], schemas: tuple[Path, ...], no_schema: bool, catalog: Path | None
) -> None:
    """Report each problem of a collection's records, or of XML files and folders."""
    from editorfw.features.batches import console, selection

    console.validate(selection.selection(app, what, schemas, catalog, no_schema=no_schema))


@command(needs_editors=False)
@_WHAT
@click.option("--where", metavar="XPATH", help="Only the records of whose root element this is true.")
@click.option("--set", "assignments", multiple=True, metavar="PATH=VALUE", help="Creates what is missing.")
@click.option(
    "--replace", "replacements", multiple=True, nargs=3, metavar="PATH OLD NEW", help="Also in a part of a value."
)
@click.option("--remove", "removals", multiple=True, metavar="PATH", help="Elements with all in them, or attributes.")
@click.option("--xsl", "stylesheets", multiple=True, type=_FILE, help="An XSLT 1.0 stylesheet.")
@_SCHEMA
@_NO_SCHEMA
@_CATALOG
@_DRY_RUN
@_worded
def change(
    app: "Application",
    what: tuple[str, ...],
    where: str | None,
    assignments: tuple[str, ...],
    replacements: tuple[tuple[str, str, str], ...],
    removals: tuple[str, ...],
    stylesheets: tuple[Path, ...],
    schemas: tuple[Path, ...],
    no_schema: bool,
    catalog: Path | None,
    dry_run: bool,
) -> None:
    """Change a collection's records, or XML files and folders in place. All other bytes stay."""
    from editorfw.features.batches import changes, console, selection, service

    chosen = selection.selection(app, what, schemas, catalog, no_schema=no_schema)
    steps = [
        *(changes.removing(chosen.path(path)) for path in removals),
        *(changes.replacing(chosen.path(path), old, new) for path, old, new in replacements),
        *(changes.setting(chosen.path(path), value) for path, value in map(selection.pair, assignments)),
        *map(changes.transforming, stylesheets),
    ]
    if not steps:
        raise click.UsageError("Say what to change, with --set, --replace, --remove or --xsl.")
    if not no_schema:
        chosen.checker.require_known_rules()
    condition = chosen.condition(where) if where is not None else None
    outcomes = service.planned(app, chosen.items, changes.in_turn(steps), chosen.checker, condition)
    console.run(app, outcomes, chosen.total, is_stored=chosen.collection is not None, dry_run=dry_run)


@command
@click.argument("batch", required=False)
@_DRY_RUN
def undo(app: "Application", batch: str | None, dry_run: bool) -> None:
    """Take a BATCH back. Later edits stay. Without one, list the latest."""
    from editorfw.features.batches import console
    from editorfw.features.batches.undo import planned_undo

    if batch is None:
        console.list_batches(app)
    else:
        console.run(app, planned_undo(app, batch), None, is_stored=True, dry_run=dry_run)


@click.group(cls=Group)
def table() -> None:
    """Correct a collection's records in a spreadsheet."""


@command("export", group=table)
@click.argument("collection")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@_COLUMN
@click.option("--overwrite", is_flag=True, help="Replace the file if it exists.")
@_worded
def export_table(app: "Application", collection: str, file: Path, columns: tuple[str, ...], overwrite: bool) -> None:
    """Write a row for each record into a .csv or .xlsx FILE."""
    from editorfw.app.storage.atomic import replacing
    from editorfw.features.batches import console, selection
    from editorfw.features.batches.spreadsheets import files, records

    if (write := {".csv": files.write_csv, ".xlsx": files.write_xlsx}.get(file.suffix.lower())) is None:
        raise click.BadParameter("It has to end in .csv or .xlsx.", param_hint="FILE")
    if file.exists() and not overwrite:
        raise click.ClickException(f"{file} exists, and may hold corrections. --overwrite replaces it.")
    chosen = selection.stored_selection(app, collection)
    rows = records.rows_of(console.progress(chosen.items, chosen.total), chosen.columns(app, columns))
    with replacing(file.absolute(), durable=False) as out:
        write(out, rows)
    click.echo(f"Wrote {file}.")


@command("import", group=table)
@click.argument("collection")
@click.argument("file", type=_FILE)
@_COLUMN
@_DRY_RUN
@_worded
def import_table(app: "Application", collection: str, file: Path, columns: tuple[str, ...], dry_run: bool) -> None:
    """Store the cells that differ from the exported version. A row without an id makes a record."""
    from editorfw.features.batches import console, selection
    from editorfw.features.batches.spreadsheets import files, records

    chosen = selection.stored_selection(app, collection)
    chosen.checker.require_known_rules()
    paths = chosen.columns(app, columns)
    if file.stat().st_size > files.MAX_BYTES:
        raise click.ClickException(f"{file} is larger than the limit of {files.MAX_BYTES:,} bytes.")
    data = file.read_bytes()
    # A fault of the file as a whole is found before anything is stored.
    total = sum(1 for _ in files.read_table(str(file), data, paths).rows)
    found = files.read_table(str(file), data, paths)
    if found.ignored:
        click.echo(f"Left out, because no --column names them: {', '.join(found.ignored)}", err=True)
    outcomes = records.Importer(app, collection, paths, chosen.checker).planned(found)
    console.run(app, outcomes, total, is_stored=True, dry_run=dry_run)
