"""The ``record:`` resolver, and what the core has to know about it and the ``store`` target."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from pyramid.config import Configurator

from editorfw.app.application import Application
from editorfw.app.permissions import Subject
from editorfw.definition.diagnostics import DefinitionError, Diagnostic, Diagnostics, Origin, did_you_mean
from editorfw.definition.form import Form
from editorfw.definition.loader.includes import Expansion
from editorfw.definition.uris import NotFound
from editorfw.edit.snapshots import ContentKept
from editorfw.features.store import target
from editorfw.features.store.api import Records
from editorfw.features.store.collection.collection import compile_collection, file_of
from editorfw.features.store.collection.registry import (
    Collections,
    collection_named,
    described_collections,
    targeted_collections,
)
from editorfw.features.store.destinations import RecordDestination, record_destination, record_named
from editorfw.features.store.permissions import permitted_record, record_subject, subject_of
from editorfw.features.store.records import Repository
from editorfw.features.store.traces import trace
from editorfw.hooks import hook, resolver, scan


@hook("attributes", "records")
def records(app: Application) -> Records:
    return app.service(Records)


@resolver("record")
def record(uri: str, app: Application) -> bytes:
    collection, record_id = record_named(uri) or ("", "")
    head = permitted_record(app, "read", collection, record_id)
    if head.is_deleted:
        raise NotFound(f'the record "{record_id}" has been deleted')
    return app.service(Repository).content(head).data


@hook("source_subjects", "record")
def opened_subject(app: Application, uri: str) -> Subject:
    head = permitted_record(app, "read", *(record_named(uri) or ("", "")))
    return subject_of(app, head)


@hook("target_subjects", "store")
def collection_subject(app: Application, options: Mapping[str, str]) -> Subject:
    return record_subject(collection_named(app, options["collection"]))


@hook("destinations", "store")
def destination(
    app: Application, options: Mapping[str, str], params: Mapping[str, str], source_name: str | None
) -> RecordDestination:
    return record_destination(app, options, source_name)


@hook("checks", "collections")
def check_collections(app: Application, files: tuple[str, ...], diagnostics: Diagnostics) -> None:
    stored_in, surroundings = targeted_collections(app), replace(app.surroundings, lenient=True)
    for name in [] if files else described_collections(app):
        if name not in stored_in:
            hint = did_you_mean(name, stored_in)
            diagnostics.warn(Origin(file_of(name), 1), f'no editor stores in the collection "{name}".{hint}')
        try:
            compile_collection(
                name,
                app.folder.read(file_of(name)),
                Expansion(surroundings, {}, diagnostics),
                app.service(Collections).readers,
            )
        except DefinitionError as error:
            diagnostics.extend(error.diagnostics)


@hook("form_checks", "record sources")
def check_sources(app: Application, form: Form) -> Iterator[Diagnostic]:
    for source in form.sources:
        name, _ = record_named(source.uri.text) or ("", "")
        if name and name not in (known := targeted_collections(app)) and (hint := did_you_mean(name, known)):
            yield Diagnostic("warning", f'no editor stores in the collection "{name}".{hint}', source.origin)


def trace_content(event: ContentKept) -> None:
    if named := record_named(event.source_name):
        trace(event.app, event.kind, event.key, *named)


def includeme(config: Configurator) -> None:
    scan(config, target)
    config.add_subscriber(trace_content, ContentKept)
