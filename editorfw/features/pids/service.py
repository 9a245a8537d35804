"""Gives identifiers, each once, and registers the DOIs."""

import logging
from typing import NamedTuple

import sqlalchemy as sa

from editorfw.app.application import Application
from editorfw.app.session import Session, current_session
from editorfw.definition.uris import Refused, Unavailable
from editorfw.document.errors import DocumentError
from editorfw.document.record import Record
from editorfw.edit.save.submission import Rejected
from editorfw.features.pids import datacite
from editorfw.features.pids.schemes import schemes_of
from editorfw.features.pids.tables import identifiers
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.links import record_url
from editorfw.features.store.permissions import may_use
from editorfw.features.store.records import Head, Repository

#: In place of the version that DataCite shows.
HIDDEN = 0

log = logging.getLogger("editorfw")


class Given(NamedTuple):
    value: str
    registered: int | None
    fault: str | None


def given(app: Application, head: Head, kind: str) -> Given | None:
    row = app.storage.database.row(sa.select(*(identifiers.c[n] for n in Given._fields)).where(_of(head, kind)))
    return Given(*row) if row else None


def with_identifier(app: Application, collection: Collection, head: Head, kind: str, data: bytes) -> bytes:
    """One that the record has stays. One that it was given before, and has lost, comes back. Raises Rejected."""
    scheme, record = schemes_of(collection).get(kind), Record(data)
    if scheme is None or not scheme.fits(record):
        raise Rejected(app.wording()("identifier_unplaced", type=kind.upper()))
    database = app.storage.database
    if value := scheme.value_in(record):
        # It can stand as a link, and in capitals.
        bare = value.lower()[max(0, value.lower().find(scheme.prefix.lower())) :]
        others = identifiers.select().where(sa.func.lower(identifiers.c.value) == bare, ~_of(head, kind))
        if bare.startswith(scheme.prefix.lower()) and database.row(others):
            raise Rejected(app.wording()("identifier_taken", value=value))
        return data
    while (own := given(app, head, kind)) is None:
        values = {"record": head.serial, "type": kind, "value": scheme.new()}
        database.change(database.insert(identifiers).values(values).on_conflict_do_nothing())
    return scheme.written(record, own.value)


def register(app: Application, collection: Collection, head: Head) -> str | None:
    """Sends the record's DOI with its newest version, or hides it if the record is no longer open to anyone.

    Returns what kept it from that, which is also noted.
    """
    if (doi := given(app, head, "doi")) is None:
        return None
    try:
        if is_hiding := is_exposed(app, head, doi):
            datacite.hide(app, doi.value)
        else:
            _send(app, collection, head, doi.value)
        outcome: dict[str, object] = {"registered": HIDDEN if is_hiding else head.version, "fault": None}
    except (Unavailable, DocumentError) as error:
        log.error("DataCite is not up to date about the DOI of %s/%s: %s", head.collection, head.id, error)
        outcome = {"fault": str(error).rstrip(".")}
    app.storage.database.change(identifiers.update().where(_of(head, "doi")).values(outcome))
    return str(outcome["fault"]) if outcome["fault"] else None


def is_public(app: Application, head: Head) -> bool:
    with app.acting(Session(None, current_session().language, {})):
        return not head.is_deleted and may_use(app, "read", head)


def is_exposed(app: Application, head: Head, doi: Given) -> bool:
    """Whether DataCite shows what this site does not."""
    return bool(doi.registered) and not is_public(app, head)


def hide_purged(app: Application, doi: str) -> None:
    """Nothing is left that could note a failure, or try again."""
    try:
        datacite.hide(app, doi)
    except Unavailable as error:
        log.error("The DOI %s is still findable. Hide it in DataCite Fabrica: %s", doi, error)


def _send(app: Application, collection: Collection, head: Head, doi: str) -> None:
    if (scheme := schemes_of(collection).get("doi")) is None:
        raise Refused('the collection has no <identifier type="doi">')
    # A findable DOI cannot be deleted, and shows its description to all.
    if not is_public(app, head):
        raise Refused("the record is not open to anyone")
    if not app.settings.public_url:
        raise Refused("the setting public_url, to which the DOI is to lead, is missing")
    data = app.service(Repository).content(head).data
    if not scheme.holds(data, doi):
        raise Refused(f"the record does not hold its DOI {doi} at {scheme.path.spelling}")
    path = record_url(app.request, head).removeprefix(app.request.script_name)
    url = app.settings.public_url.rstrip("/") + path
    datacite.publish(app, doi, url, datacite.metadata_of(app, collection, scheme, data))


def _of(head: Head, kind: str) -> sa.ColumnElement[bool]:
    return (identifiers.c.record == head.serial) & (identifiers.c.type == kind)
