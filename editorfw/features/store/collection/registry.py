"""An application's collections, each compiled once, and again when it or anything that it includes has changed."""

from collections.abc import Mapping
from typing import NamedTuple

from pyramid.config import Configurator

from editorfw.app.application import REGISTRY_KEY, Application
from editorfw.app.session import bound_session
from editorfw.definition.diagnostics import Diagnostics, did_you_mean
from editorfw.definition.endpoints import COLLECTION_NAME
from editorfw.definition.form import Form
from editorfw.definition.loader.includes import Expansion
from editorfw.definition.uris import NotFound, Unavailable
from editorfw.features.store.collection.collection import Collection, Reader, compile_collection, file_of
from editorfw.features.store.records import Repository


class _Compiled(NamedTuple):
    data: bytes | None
    included: Mapping[str, bytes | None]
    collection: Collection


class Collections:
    def __init__(self, app: Application) -> None:
        self._app = app
        self._compiled: dict[str, _Compiled] = {}
        #: By the name of the element that each reads, or "@" and that of the attribute.
        self.readers: dict[str, Reader] = {}

    def get(self, name: str) -> Collection:
        if not COLLECTION_NAME.fullmatch(name):
            raise NotFound(f'"{name}" cannot be the name of a collection')
        try:
            data = self._app.folder.read(file_of(name))
        except NotFound:
            return compile_collection(name, None, self._expansion(), self.readers)
        known = self._compiled.get(name)
        if not known or known.data != data or any(self._read(uri) != was for uri, was in known.included.items()):
            collection = compile_collection(name, data, expansion := self._expansion(), self.readers)
            known = self._compiled[name] = _Compiled(data, expansion.documents, collection)
        return known.collection

    def _expansion(self) -> Expansion:
        return Expansion(self._app.surroundings, {}, Diagnostics())

    def _read(self, uri: str) -> bytes | None:
        try:
            return self._app.surroundings.read(uri)
        except Unavailable:
            return None


def add_collection_element(config: Configurator, name: str, reader: Reader, *, attribute: str = "") -> None:
    """Lets another feature add ``<NAME>`` to a collection's file, and an attribute to its root."""
    for key in (name, f"@{attribute}") if attribute else (name,):
        config.registry[REGISTRY_KEY].service(Collections).readers[key] = reader


def collection_named(app: Application, name: str) -> Collection:
    """Any valid name gives one. Raises Unavailable and DefinitionError."""
    session = bound_session()
    if session is None or session.request is None:
        return app.service(Collections).get(name)
    # A page asks for each record that it shows, and an include may come from afar.
    seen: dict[str, Collection] = session.request.environ.setdefault("editorfw.collections", {})
    return seen.get(name) or seen.setdefault(name, app.service(Collections).get(name))


def existing_collection(app: Application, name: str) -> Collection:
    """Raises NotFound with the near name, and DefinitionError."""
    is_described = COLLECTION_NAME.fullmatch(name) and app.folder.path_of(file_of(name)).is_file()
    if not is_described and not app.service(Repository).has(name) and name not in (known := collection_names(app)):
        raise NotFound(f'there is no collection "{name}".{did_you_mean(name, known)}')
    return collection_named(app, name)


def described_collections(app: Application) -> list[str]:
    names = (file.removeprefix("collections/").removesuffix(".xml") for file in app.folder.names("collections"))
    return [name for name in names if COLLECTION_NAME.fullmatch(name)]


def targeted_collections(app: Application) -> set[str]:
    return {name for _, form in app.editors() if (name := stored_in(form))}


def collection_names(app: Application) -> list[str]:
    return sorted({*described_collections(app), *targeted_collections(app), *app.service(Repository).collections()})


def stored_in(form: Form) -> str | None:
    return form.target.options["collection"] if form.target.type == "store" else None
