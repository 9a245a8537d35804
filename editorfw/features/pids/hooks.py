"""``<identifier>``, and what a step's ``assign`` does."""

from contextlib import suppress
from functools import partial

from pyramid.config import Configurator

from editorfw.app.application import Application
from editorfw.definition.diagnostics import DefinitionError, Diagnostics, Origin
from editorfw.definition.uris import Unavailable
from editorfw.features.pids.schemes import read_schemes, schemes_of
from editorfw.features.pids.service import HIDDEN, given, hide_purged, is_exposed, is_public, register, with_identifier
from editorfw.features.pids.tables import identifiers
from editorfw.features.review.events import Stepping, StepTaken
from editorfw.features.review.workflow import Workflow
from editorfw.features.store.collection.collection import file_of
from editorfw.features.store.collection.registry import add_collection_element, collection_named, described_collections
from editorfw.features.store.events import Purging, RecordDeleted, RecordSaved, RecordStateChanged
from editorfw.features.store.records import Repository
from editorfw.hooks import hook, subscriber


@subscriber(Stepping)
def assign(event: Stepping) -> None:
    for kind in event.step.assigns:
        event.data = with_identifier(event.app, event.collection, event.head, kind, event.data)


@subscriber(StepTaken)
def register_doi(event: StepTaken) -> None:
    """With the first step that leaves the record open to anyone, and again with each later one."""
    app, head = event.app, event.head
    if "doi" in schemes_of(event.collection) and given(app, head, "doi") and is_public(app, head):
        register(app, event.collection, head)


@subscriber(RecordDeleted)
@subscriber(RecordSaved)
@subscriber(RecordStateChanged)
def follow_record(event: RecordDeleted | RecordSaved | RecordStateChanged) -> None:
    """Hides the DOI when its record is closed. A step publishes it again by itself, and a restoring here."""
    app, is_saved = event.app, isinstance(event, RecordSaved)
    if is_saved and event.action not in ("restored", "imported"):
        return
    if "doi" not in schemes_of(collection := collection_named(app, event.collection)):
        return
    head = app.service(Repository).head(event.collection, event.id)
    if head is None or (doi := given(app, head, "doi")) is None:
        return
    if (doi.registered == HIDDEN and is_public(app, head)) if is_saved else is_exposed(app, head, doi):
        register(app, collection, head)


@subscriber(Purging)
def forget_identifiers(event: Purging) -> None:
    if (doi := given(event.app, event.head, "doi")) and doi.registered:
        event.app.storage.database.after_commit(partial(hide_purged, event.app, doi.value))
    event.app.storage.database.change(identifiers.delete().where(identifiers.c.record == event.head.serial))


@hook("checks", "identifiers")
def check_identifiers(app: Application, files: tuple[str, ...], diagnostics: Diagnostics) -> None:
    for name in [] if files else described_collections(app):
        # The store reports a collection's errors.
        with suppress(DefinitionError, Unavailable):
            collection, origin = collection_named(app, name), Origin(file_of(name), 1)
            workflow, schemes = collection.part(Workflow), schemes_of(collection)
            steps = [step for steps in workflow.steps.values() for step in steps] if workflow else []
            for kind in sorted({kind for step in steps for kind in step.assigns} - set(schemes)):
                diagnostics.warn(origin, f'assign="{kind}" needs an <identifier type="{kind}">.')
            if "doi" in schemes and not (app.settings.datacite_url and app.settings.public_url):
                diagnostics.warn(origin, "registering DOIs needs the settings datacite_url and public_url.")


def includeme(config: Configurator) -> None:
    add_collection_element(config, "identifier", read_schemes)
