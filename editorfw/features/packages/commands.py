"""``editorfw package``."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from editorfw.cli.commands import Group, command

if TYPE_CHECKING:
    from editorfw.app.application import Application
    from editorfw.features.packages.causes import Cause
    from editorfw.features.packages.importer import Imported

_PATH = click.argument("path", type=click.Path(exists=True, path_type=Path))
_ID = click.option("--id", "record_id", help="By default, the name of the record in it, or else its own.")
_REPLACE = click.option("--replace", "replaces", is_flag=True, help="Give a record that has this id a new version.")
_LEVEL = click.option("--level", help="Of the top folder. By default, the first in the collection's levels file.")
_AGREEMENT = click.option("--agreement", help="The METS's TYPE, such as sa_all-formats-01_dss-01.")


@click.group(cls=Group)
def package() -> None:
    """Hand over and take in archive packages: BagIt and docuteam's SIP."""


@command("export", group=package)
@click.argument("collection")
@click.argument("record_id", metavar="ID")
@click.argument("path", type=click.Path(path_type=Path))
@click.option("--as", "kind", type=click.Choice(["bag", "sip"]), required=True)
@click.option("--version", type=int, help="By default, the newest.")
@click.option(
    "--checksum",
    multiple=True,
    type=click.Choice(["md5", "sha1", "sha256", "sha512"]),
    help="For a bag's manifests. Can be repeated. By default, sha256 and sha512.",
)
@_LEVEL
@_AGREEMENT
def export_package(
    app: "Application",
    collection: str,
    record_id: str,
    path: Path,
    kind: str,
    version: int | None,
    checksum: tuple[str, ...],
    level: str | None,
    agreement: str | None,
) -> None:
    """Write a record with its files to PATH: a new folder, or a .zip."""
    from editorfw.features.packages.exporter import BAG_ALGORITHMS, Export, write
    from editorfw.features.store.collection.registry import existing_collection

    if (level or agreement) if kind == "bag" else checksum:
        raise click.UsageError("--checksum is for a bag, and --level and --agreement are for a SIP.")
    existing_collection(app, collection)
    with _explained(app, "not_written"):
        export = Export(app, collection, record_id, version)
        files = export.bag(checksum or BAG_ALGORITHMS) if kind == "bag" else export.sip(level, agreement)
        faults = export.faults_of_description() if kind == "sip" else []
        write(files, path, has_top_folder=kind == "bag")
    _print(app, "warning", faults)
    if kind == "sip" and not export.is_sip:
        _tell_of_formats(app)
    click.echo(f"Wrote {click.format_filename(path)}")


@command("import", group=package)
@click.argument("collection")
@_PATH
@_ID
@_REPLACE
def import_package(app: "Application", collection: str, path: Path, **wishes: Any) -> None:
    """Check a bag or a SIP, as a folder or a ZIP, and store it whole or not at all."""
    from editorfw.features.packages import importer

    _store(app, importer.import_package, collection, path, wishes)


@command(group=package)
@click.argument("collection")
@_PATH
@_ID
@_REPLACE
@_LEVEL
@_AGREEMENT
def describe(app: "Application", collection: str, path: Path, **wishes: Any) -> None:
    """Store a folder of any files, or a ZIP of them, as a tree with levels, checksums and formats."""
    from editorfw.features.packages import importer

    _store(app, importer.describe_folder, collection, path, wishes)


@command(group=package)
@click.argument("collection")
def editor(app: "Application", collection: str) -> None:
    """Print a definition that edits the descriptions in the collection's SIPs, under its levels file."""
    from editorfw.features.packages.editor import definition_for
    from editorfw.features.packages.levels import levels_of
    from editorfw.features.store.collection.collection import file_of
    from editorfw.features.store.collection.registry import existing_collection

    if not (levels := levels_of(app, existing_collection(app, collection))).is_named:
        raise click.ClickException(f'Name a levels file in {file_of(collection)}: <levels file="levels.xml"/>.')
    definition, warnings = definition_for(levels, collection)
    for warning in warnings:
        click.echo(f"warning: {warning}.", err=True)
    sys.stdout.buffer.write(definition)


def _store(
    app: "Application", work: Callable[..., "Imported"], collection: str, path: Path, wishes: dict[str, Any]
) -> None:
    from editorfw.features.packages.causes import Cause
    from editorfw.features.packages.importer import Wishes
    from editorfw.features.store.collection.registry import existing_collection

    name = click.format_filename(os.path.abspath(path), shorten=True)
    with _explained(app, "refused"):
        imported = work(app, existing_collection(app, collection), path, name, Wishes(**wishes))
    _print(app, "notice", [Cause("left_out", each) for each in imported.left_out])
    if imported.is_described:
        _tell_of_formats(app)
    click.echo(f"{imported.head.id}: {imported.outcome}")


def _tell_of_formats(app: "Application") -> None:
    from editorfw.features.packages.causes import Cause
    from editorfw.features.packages.formats import has_pronom

    _print(app, "notice", [] if has_pronom() else [Cause("no_pronom")])


@contextmanager
def _explained(app: "Application", outcome: str) -> Iterator[None]:
    from editorfw.features.packages.causes import Damaged

    try:
        yield
    except Damaged as error:
        _print(app, "error", error.causes)
        sys.exit(app.wording()(f"packages.{outcome}"))


def _print(app: "Application", severity: str, causes: Sequence["Cause"]) -> None:
    from editorfw.features.packages.causes import texts

    for text in texts(causes, app.wording()):
        click.echo(f"{severity}: {text}", err=True)
