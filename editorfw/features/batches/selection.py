"""From a command's arguments to the records, paths and schemas that they mean."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import click
from lxml import etree

from editorfw.app.application import Application
from editorfw.cli.commands import is_application
from editorfw.cli.generate import read_file, relative
from editorfw.definition.diagnostics import did_you_mean
from editorfw.document.paths import PathError, split_assignment
from editorfw.features.batches.checker import Checker
from editorfw.features.batches.file_checker import FileChecker
from editorfw.features.batches.paths import Condition, RecordPath
from editorfw.features.batches.sources import Item, file_items, files_in, readable_heads, stored_items
from editorfw.features.batches.spreadsheets.columns import Columns, table_columns
from editorfw.features.store.collection.registry import collection_names, existing_collection
from editorfw.features.store.records import Repository
from editorfw.form.validation.schema import Schema
from editorfw.schema.combined import Named, combined, grammars_of, is_schematron
from editorfw.schema.installed import catalogs_for
from editorfw.schema.sources import SchemaError, Sources


class Selection(NamedTuple):
    items: Iterator[Item]
    total: int
    checker: Checker
    namespaces: Mapping[str, str]
    collection: str | None = None

    def path(self, text: str) -> RecordPath:
        try:
            return RecordPath(text, self.namespaces)
        except PathError as error:
            raise click.UsageError(f'"{text}" is no path: {error}.') from None

    def condition(self, text: str) -> Condition:
        try:
            return Condition(text, self.namespaces)
        except etree.XPathError as error:
            raise click.BadParameter(f'"{text}" is no XPath 1.0 expression: {error}.', param_hint="--where") from None

    def columns(self, app: Application, given: Sequence[str]) -> Columns:
        form = next((form for form in self.checker.forms if not form.stylesheets), None)
        own = table_columns(app, form) if form else {}
        if not given and not own:
            raise click.UsageError("No editor of the collection gives columns. Name them with --column NAME=PATH.")
        # The editor knows what repeats.
        known = {path.text: path for path in own.values()}
        named = {name.strip(): known.get(path.strip()) or self.path(path) for name, path in map(pair, given)}
        if len({"id", "version", *map(str.casefold, named)}) < len(given) + 2:
            raise click.BadParameter(
                'Each needs a name of its own, other than "id" and "version".', param_hint="--column"
            )
        return named or own


def pair(text: str) -> tuple[str, str]:
    if (found := split_assignment(text)) is None:
        raise click.UsageError(f'"{text}" needs an equals sign.')
    return found


def selection(
    app: Application, what: Sequence[str], files: Sequence[Path], catalog: Path | None, *, no_schema: bool
) -> Selection:
    # Without editors/, asking for collections means reading every file around.
    are_files = not (app.editors_folder or app.settings.database_url) and all(Path(name).exists() for name in what)
    collections = collection_names(app) if not are_files and is_application(app) else []
    schemas, are_rules = _given_schemas(files, catalog)
    for name in what:
        if name in collections and Path(name).exists():
            raise click.UsageError(
                f'"{name}" is a collection and a folder. Write ./{name} for the folder, or {name}: for the collection.'
            )
        if name.removesuffix(":") in collections:
            if len(what) > 1:
                raise click.UsageError(f'"{name}" is a collection. Name one collection, or files and folders.')
            return stored_selection(app, name.removesuffix(":"), schemas)
        if not Path(name).exists():
            raise click.ClickException(
                f'There is no collection, file or folder "{name}".{did_you_mean(name, collections)}'
            )
    if not (found := files_in(list(map(Path, what)))):
        raise click.ClickException(f"There is no .xml file in {', '.join(what)}.")
    items = file_items(found, app.settings.max_record_size)
    checker = FileChecker(app, schemas, catalog) if are_rules and not no_schema else Checker(app, None, schemas)
    return Selection(items, len(found), checker, app.settings.namespaces)


def stored_selection(app: Application, collection: str, schemas: Sequence[Schema] = ()) -> Selection:
    described, checker = existing_collection(app, collection), Checker(app, collection, schemas)
    namespaces = {**app.settings.namespaces, **dict(described.namespaces)}
    for form in reversed(checker.forms):
        namespaces.update(form.namespaces)
    return Selection(
        stored_items(app, readable_heads(app, collection)),
        app.service(Repository).count(collection),
        checker,
        namespaces,
        collection,
    )


def _given_schemas(files: Sequence[Path], catalog: Path | None) -> tuple[list[Schema], bool]:
    """Also whether they are only rules, which add to the schema that a file names."""
    if not files:
        return [], True
    named = [Named(relative(file)) for file in files]
    try:
        sources = Sources(read_file, relative(catalog) if catalog else None, further_catalogs=catalogs_for(files[0]))
        grammar = combined(grammars_of(sources, named), named)
    except SchemaError as error:
        raise click.ClickException(f"{error}.") from None
    for warning in grammar.warnings:
        click.echo(f"warning: {warning}.", err=True)
    return [grammar], all(is_schematron(sources, each.file) for each in named)
