"""What a harvester may have. Whoever asks, that is what a visitor without a name may read."""

import heapq
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from urllib.parse import quote, unquote, urlsplit

from editorfw.app.application import Application
from editorfw.app.permissions import Denied
from editorfw.app.session import Session
from editorfw.app.users import login_kind
from editorfw.features.oai.options import DOMAIN, Options
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.collection.registry import collection_named, described_collections
from editorfw.features.store.permissions import Readable, may_use, once_readable, permitted_search
from editorfw.features.store.records import Head, Repository
from editorfw.features.store.tables import records

#: When a record was changed, and its serial. Records are listed in this order.
Place = tuple[float, int]

_STEP = 200


class Offer(NamedTuple):
    """A collection, which is a set."""

    collection: Collection
    options: Options
    readable: Readable


class Item(NamedTuple):
    offer: Offer
    head: Head

    @property
    def place(self) -> Place:
        return self.head.changed, self.head.serial

    @property
    def is_withdrawn(self) -> bool:
        state = self.offer.collection.state_of(self.head.state) or ""
        return self.head.is_deleted or state not in self.offer.readable.states


def offers(app: Application) -> dict[str, Offer]:
    collections = (collection_named(app, name) for name in described_collections(app))
    return {offer.collection.name: offer for each in collections if (offer := offer_of(app, each))}


def offer_of(app: Application, collection: Collection) -> Offer | None:
    if (options := collection.part(Options)) is None:
        return None
    # Without any login a visitor may do everything, and so would be shown what a workflow holds back.
    visitor = Session("system.Harvester" if login_kind(app) == "none" else None, app.settings.default_language, {})
    try:
        with app.acting(visitor):
            readable = permitted_search(app, collection.name)
    except Denied:
        return None
    return Offer(collection, options, readable) if readable.states else None


def items(app: Application, chosen: Sequence[Offer], after: Place, before: float | None = None) -> Iterator[Item]:
    return heapq.merge(*(_items(app, offer, after, before) for offer in chosen), key=lambda item: item.place)


def item_named(app: Application, identifier: str) -> Item | None:
    name, _, record_id = unquote(identifier.split(":", 2)[-1]).partition("/")
    offer = offers(app).get(name)
    head = app.service(Repository).head(name, record_id) if offer else None
    if offer is None or head is None:
        return None
    condition = once_readable(offer.collection, offer.readable) & (records.c.serial == head.serial)
    found = (Item(offer, each) for each in app.service(Repository).by_change(name, condition, (head.changed, 0), 1))
    return next((item for item in found if identifier_of(app, item) == identifier and _host_allows(app, item)), None)


def identifier_of(app: Application, item: Item) -> str:
    local = quote(f"{item.head.collection}/{item.head.id}", safe="-_.!~*'();/?:@&=+$,")
    return f"oai:{item.offer.options.domain or domain_of(app)}:{local}"


def domain_of(app: Application) -> str:
    name = urlsplit(app.settings.public_url).hostname or app.request.domain.lower()
    return name if DOMAIN.fullmatch(name) else "localhost.localdomain"


def _items(app: Application, offer: Offer, after: Place, before: float | None) -> Iterator[Item]:
    condition = once_readable(offer.collection, offer.readable)
    if before is not None:
        condition &= records.c.changed < before
    while heads := app.service(Repository).by_change(offer.collection.name, condition, after, _STEP):
        yield from (item for head in heads if _host_allows(app, item := Item(offer, head)))
        after = heads[-1].changed, heads[-1].serial


def _host_allows(app: Application, item: Item) -> bool:
    """A host's policy can hold back more than ``<access>`` does. Then not even the id is told."""
    if app.is_standalone:
        return True
    state = item.offer.readable.states[-1] if item.is_withdrawn else item.head.state
    return may_use(app, "read", item.head._replace(is_deleted=False, state=state))
