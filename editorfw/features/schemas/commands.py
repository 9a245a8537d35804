"""``editorfw schema``."""

from pathlib import Path

import click

from editorfw.cli.commands import Group, command


@click.group(cls=Group)
def schema() -> None:
    """Get schemas for use without the network."""


@command(group=schema)
@click.argument("url")
@click.option("--user", "is_for_user", is_flag=True, help="Put it in your cache, even inside an application.")
@click.option("--as", "names", multiple=True, metavar="NAME", help="A further address or public identifier of it.")
@click.option("--overwrite", is_flag=True, help="Replace copies that differ.")
@click.option("--max-size", default=50, type=click.IntRange(1), show_default=True, help="For all files, in MB.")
def add(url: str, is_for_user: bool, names: tuple[str, ...], overwrite: bool, max_size: int) -> None:
    """Download the schema at URL with all that it refers to, and list it in a catalog.

    Inside an application it goes to schemas/, and elsewhere to your cache. "editorfw edit" looks in both.
    """
    from editorfw.features.schemas.download import Downloader
    from editorfw.features.schemas.service import copy_of, install
    from editorfw.schema.installed import CATALOG, application_folder, user_folder
    from editorfw.schema.sources import SchemaError

    own = None if is_for_user else application_folder(Path.cwd())
    folder = own or user_folder()
    try:
        with Downloader(max_size * 10**6, lambda each: click.echo(f"Getting {each}", err=True)) as downloader:
            copy = copy_of(downloader, url, names)
        install(copy, folder, overwrite=overwrite)
    except SchemaError as error:
        raise click.ClickException(f"{str(error).rstrip('.')}. Nothing was saved.") from None
    except OSError as error:
        raise click.ClickException(f"{error.filename or folder} cannot be written: {error.strerror}.") from None
    for warning in copy.warnings:
        click.echo(f"warning: {warning}.", err=True)
    click.echo(f"Saved {folder / copy.main}" + f" and {len(copy.files) - 1} more" * (len(copy.files) > 1) + ".")
    if own:
        click.echo(f'In a definition: <schema uri="schemas/{copy.main}" catalog="schemas/{CATALOG}"/>')
