"""Checks a package, or describes a folder, and stores it whole or not at all."""

import shutil
from collections.abc import Collection as Names
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Literal, NamedTuple

from editorfw.app.application import Application
from editorfw.app.folder import FILES_SUFFIX
from editorfw.app.session import current_session
from editorfw.app.storage.files import Incoming
from editorfw.document.errors import DocumentError
from editorfw.document.parser import Element
from editorfw.document.record import Record
from editorfw.edit.save.merge import check_size
from editorfw.features.packages import bags
from editorfw.features.packages.causes import Cause, Damaged
from editorfw.features.packages.checksums import CHUNK, Checksums, Claims, mismatches
from editorfw.features.packages.containers import READ_ERRORS, Container, is_litter, opened, unreadable
from editorfw.features.packages.description import File, Heading, described, is_sealed, top_folder
from editorfw.features.packages.formats import format_of, media_type_of
from editorfw.features.packages.levels import levels_of
from editorfw.features.packages.permissions import require_import
from editorfw.features.packages.sips import METS_FILE, is_sip, listing_of
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.permissions import may_use
from editorfw.features.store.records import Content, Head, Repository, StoredFile, is_valid_id
from editorfw.features.store.service import Store
from editorfw.features.store.transfer.files import id_of, joined


class Wishes(NamedTuple):
    record_id: str | None = None
    #: Whether a record that has the id gets a new version. Only a command may ask for that.
    replaces: bool = False
    level: str | None = None
    agreement: str | None = None


class Imported(NamedTuple):
    head: Head
    outcome: Literal["new", "updated", "unchanged"]
    left_out: list[str]
    is_described: bool


class _Plan(NamedTuple):
    """What becomes of a package."""

    record_id: str
    #: None if it has yet to be described.
    data: bytes | None
    #: For each file that is stored, its name in the record and its media type, if that is known.
    files: Mapping[str, tuple[str, str]]


def import_package(app: Application, collection: Collection, path: Path, name: str, wishes: Wishes) -> Imported:
    """Raises Damaged and Denied."""
    with _importer(app, collection, path, name, wishes) as importer:
        return importer.store(importer.package())


def describe_folder(app: Application, collection: Collection, path: Path, name: str, wishes: Wishes) -> Imported:
    """Raises Damaged, Denied and Refused."""
    with _importer(app, collection, path, name, wishes) as importer:
        return importer.store(importer.folder())


@contextmanager
def _importer(app: Application, collection: Collection, path: Path, name: str, wishes: Wishes) -> Iterator["_Importer"]:
    require_import(app, collection)
    with opened(path, name, app.settings) as container, ExitStack() as cleanup:
        yield _Importer(app, collection, container, wishes, cleanup)


class _Importer:
    def __init__(
        self, app: Application, collection: Collection, container: Container, wishes: Wishes, cleanup: ExitStack
    ) -> None:
        self._app, self._collection, self._container, self._wishes = app, collection, container, wishes
        self._cleanup, self._limit = cleanup, app.settings.max_record_size
        self._claims: Claims = {}

    def package(self) -> _Plan:
        container = self._container
        if bags.DECLARATION in container.files:
            return self._bag()
        if METS_FILE in container.files and (plan := self._sip("")):
            return plan
        raise Damaged(*container.causes, Cause("no_package", container.name))

    def folder(self) -> _Plan:
        container = self._container
        container.left_out += filter(is_litter, container.files)
        return self._tree([name for name in container.files if not is_litter(name)])

    def store(self, plan: _Plan) -> Imported:
        app, container, records = self._app, self._container, self._app.service(Repository)
        record_id = self._wishes.record_id or plan.record_id
        if not is_valid_id(record_id):
            raise Damaged(*container.causes, Cause("bad_id", record_id))
        old = records.head(self._collection.name, record_id)
        if plan.data is None:
            levels_of(app, self._collection).top(self._wishes.level)
            # Each description is another, so there is no need to read the files to know that.
            self._refuse_taken(old)
        received = self._received(plan.files)
        content = self._content(plan, received)
        is_open = old and not old.is_deleted and may_use(app, "edit", old)
        if old and is_open and _is_same(records.content(old), content):
            return Imported(old, "unchanged", container.left_out, False)
        self._refuse_taken(old)
        check_size(app, content.data, None)
        for incoming in received.values():
            records.keep(incoming)
        if old:
            head = app.service(Store).replace(self._collection.name, record_id, content, author=None)
        else:
            head = app.service(Store).create(self._collection.name, content, record_id=record_id)
        return Imported(head, "updated" if old else "new", container.left_out, plan.data is None)

    def _refuse_taken(self, old: Head | None) -> None:
        if old and not self._wishes.replaces:
            raise Damaged(*self._container.causes, Cause("id_taken", old.id))

    def _bag(self) -> _Plan:
        bag = self._container
        self._claims = bags.claims_of(bag, self._limit)
        own = [name for name in bag.files if name == bags.DECLARATION or bags.MANIFEST.fullmatch(name)]
        payload = [name for name in bag.files if name.startswith(bags.PAYLOAD)]
        plan, mets = self._record(payload, bags.PAYLOAD), bags.PAYLOAD + METS_FILE
        if mets in bag.files and not (plan and plan.files):
            plan = self._sip(bags.PAYLOAD) or plan
        others = sorted(bag.files.keys() - {*own, *payload})
        if plan is None:
            bag.left_out += filter(is_litter, others)
            return self._tree([*payload, *(name for name in others if not is_litter(name))])
        bag.left_out += [name for name in others if name != bags.INFO and not name.startswith(bags.PAYLOAD)]
        return plan

    def _sip(self, below: str) -> _Plan | None:
        data, root = self._document(below + METS_FILE)
        if root is None:
            return _Plan(self._container.name, data, {})
        if not is_sip(root):
            return None
        listing = listing_of(root, self._container, below)
        for name, claims in listing.claims.items():
            self._claims.setdefault(name, []).extend(claims)
        if is_sealed(data) and listing.folders:
            spelled = {name: below + given for name, (given, _) in listing.files.items()}
            if plan := self._record(listing.files, f"{below}{listing.folders[0]}/", spelled):
                return plan._replace(files={n: (given, listing.files[n][1]) for n, (given, _) in plan.files.items()})
        return _Plan(self._container.name, data, listing.files)

    def _record(self, names: Names[str], below: str, spelled: Mapping[str, str] = {}) -> _Plan | None:
        """If the names are those of one record and its files, as an export gives them."""
        paths = {name: spelled.get(name, name).removeprefix(below) for name in names}
        record = min(paths, key=lambda name: len(paths[name]), default="")
        if not record.lower().endswith(".xml"):
            return None
        path = paths.pop(record)
        folder = f"{path[:-4]}{FILES_SUFFIX}/"
        if not all(each.startswith(folder) for each in paths.values()):
            return None
        files = {name: (joined(each.removeprefix(folder)), "") for name, each in paths.items()}
        return _Plan(id_of(path), self._document(record)[0], files)

    def _tree(self, names: list[str]) -> _Plan:
        top = top_folder(self._container.name)
        return _Plan(top, None, {name: (f"{top}/{name}", "") for name in names})

    def _document(self, name: str) -> tuple[bytes, Element | None]:
        data = self._container.read(name, self._limit)
        try:
            return data, Record(data).root
        except DocumentError as error:
            self._container.causes.append(Cause("bad_xml", name, {"line": error.line or 1, "reason": error.reason}))
            return data, None

    def _received(self, wanted: Names[str]) -> dict[str, Incoming]:
        """The bytes that are checked are the ones that are kept. Raises Damaged."""
        container, received = self._container, {}
        size, free = sum(container.files[name].size for name in wanted), shutil.disk_usage(self._app.folder.data).free
        if size > free:
            raise Damaged(*container.causes, Cause("no_room", details={"size": f"{size:,}", "free": f"{free:,}"}))
        for name in container.files:
            # After the first cause, the files are only read to find the others.
            if name in wanted and not container.causes:
                received[name] = self._app.storage.staging.incoming()
                self._cleanup.callback(received[name].discard)
            if name in wanted or name in self._claims:
                self._read(name, received.get(name))
        if container.causes:
            raise Damaged(*container.causes)
        return received

    def _read(self, name: str, incoming: Incoming | None) -> None:
        claims = self._claims.get(name, [])
        checksums = Checksums({claim.algorithm for claim in claims} - ({"sha256"} if incoming else set()))
        try:
            with self._container.files[name].open() as content:
                while chunk := content.read(CHUNK):
                    checksums.update(chunk)
                    if incoming:
                        incoming.write(chunk)
        except READ_ERRORS as error:
            self._container.causes.append(unreadable(name, error))
            return
        found = checksums.digests() | ({"sha256": incoming.finish()} if incoming else {})
        self._container.causes += mismatches(name, claims, found)

    def _content(self, plan: _Plan, received: Mapping[str, Incoming]) -> Content:
        data, types = plan.data, {name: kind or media_type_of(name) for name, (_, kind) in plan.files.items()}
        if data is None:
            files = {name: self._described(name, incoming) for name, incoming in received.items()}
            top, wishes = top_folder(self._container.name), self._wishes
            heading = Heading(top, top, current_session().user, wishes.level, wishes.agreement)
            data = described(heading, files, self._container.folders, levels_of(self._app, self._collection))
            types = {name: file.format.media_type for name, file in files.items()}
        stored = {plan.files[n][0]: StoredFile(each.finish(), each.size, types[n]) for n, each in received.items()}
        return Content(data, stored)

    def _described(self, name: str, incoming: Incoming) -> File:
        sources = ", ".join(claim.source for claim in self._claims.get(name, []))
        return File(incoming.size, incoming.finish(), format_of(name, lambda: incoming.path.open("rb")), sources)


def _is_same(old: Content, new: Content) -> bool:
    """A media type is only a guess."""
    before, after = ({name: file.sha256 for name, file in each.files.items()} for each in (old, new))
    return old.data == new.data and before == after
