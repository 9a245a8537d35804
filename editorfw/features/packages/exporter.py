"""A record as a bag or a SIP. Each file is checked as it is written, so a damaged one never goes out as sound."""

import hashlib
import os
import secrets
import shutil
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from io import BytesIO, RawIOBase
from pathlib import Path
from typing import IO, cast

from editorfw.app.application import Application
from editorfw.app.permissions import Denied
from editorfw.app.session import current_session
from editorfw.definition.uris import NotFound, Refused
from editorfw.document.parser import parse
from editorfw.features.packages import bags
from editorfw.features.packages.causes import Cause, Damaged
from editorfw.features.packages.checksums import CHUNK, Checksums, Claim, Claims, mismatches
from editorfw.features.packages.containers import Container, Entry, fault_of_name, unreadable
from editorfw.features.packages.description import File, Heading, described, sealed, top_folder
from editorfw.features.packages.formats import format_of
from editorfw.features.packages.levels import levels_of
from editorfw.features.packages.sips import METS_FILE, is_sip, listing_of, nodes_of
from editorfw.features.store.collection.registry import collection_named
from editorfw.features.store.permissions import may_read_version, permitted_record, reading
from editorfw.features.store.records import Repository
from editorfw.features.store.transfer.files import Member, members, zipped

BAG_ALGORITHMS = ("sha256", "sha512")


class Export:
    """``bag`` and ``sip`` raise Damaged for what they can tell at once. What they return raises it at its end."""

    def __init__(self, app: Application, collection: str, record_id: str, number: int | None = None) -> None:
        """Raises Denied and NotFound."""
        self._app, self._records = app, app.service(Repository)
        self.head = permitted_record(app, "read", collection, record_id)
        self._number = self.head.version if number is None else number
        if not may_read_version(app, self.head, self._number):
            raise NotFound(f'the record has no version "{number}"')
        if reading(app, self.head).closed(self._number):
            raise Denied("this record's files are under an embargo")
        self._collection = collection_named(app, collection)
        self._content = self._records.content(self.head, self._number)
        self._root = parse(self._content.data)
        self._title = self._collection.title_of(self._root)
        self._digests: dict[str, dict[str, str]] = {}
        self.is_sip = is_sip(self._root)
        self.name = top_folder(self.head.id.rpartition("/")[2])

    def bag(self, algorithms: Sequence[str] = BAG_ALGORITHMS) -> Iterator[Member]:
        payload, claims = self._plain(bags.PAYLOAD)
        info = {"External-Identifier": self.head.id, "External-Description": self._title}

        def all_files() -> Iterator[Member]:
            yield from self._checked(payload, claims, algorithms)
            tags = bags.tag_files(self._digests, [each.size for each in payload], algorithms, info)
            yield from (_member(name, data) for name, data in tags.items())

        return all_files()

    def sip(self, level: str | None = None, agreement: str | None = None) -> Iterator[Member]:
        """Raises Refused too."""
        if self.is_sip and (level or agreement):
            raise Refused("the record is a SIP already, and is written as it is. Its XML has its levels and agreement")
        return self._own_sip() if self.is_sip else self._new_sip(level, agreement)

    def faults_of_description(self) -> list[Cause]:
        return list(levels_of(self._app, self._collection).faults(nodes_of(self._root))) if self.is_sip else []

    def _own_sip(self) -> Iterator[Member]:
        files, container = self._content.files, Container(self.name)
        for name, file in files.items():
            container.add(name, Entry(file.size, partial(self._records.open, file)))
        listing = listing_of(self._root, container)
        payload, claims = [], {}
        for name, (spelled, _) in listing.files.items():
            payload.append(Member(spelled, files[name].size, self.head.changed, container.files[name].open))
            claims[spelled] = [Claim("sha256", files[name].sha256), *listing.claims[name]]
        _refuse_missing(payload, container.causes)
        folders = [_member(f"{name}/", b"") for name in listing.folders]
        return self._checked([_member(METS_FILE, self._content.data), *folders, *payload], claims)

    def _new_sip(self, level: str | None, agreement: str | None) -> Iterator[Member]:
        payload, claims = self._plain(f"{self.name}/")
        types = ["", *(file.content_type for file in self._content.files.values())]
        files = {}
        for member, kind in zip(payload, types, strict=True):
            found = format_of(member.name, member.open)
            found = found if found.pronom_key or not kind.isprintable() else found._replace(media_type=kind or found[0])
            checked = "the checksum that was taken when it was stored" if kind else ""
            files[member.name.partition("/")[2]] = File(member.size, claims[member.name][0].digest, found, checked)
        heading = Heading(self.name, self._title or self.head.id, current_session().user, level, agreement)
        mets = sealed(described(heading, files, (), levels_of(self._app, self._collection)))
        return self._checked([_member(METS_FILE, mets), *payload], claims)

    def _plain(self, below: str) -> tuple[list[Member], Claims]:
        """The record and its files, named as in an export."""
        payload = [each._replace(name=below + each.name) for each in members(self._records, self.head, self._number)]
        _refuse_missing(payload, [fault for each in payload if (fault := fault_of_name(each.name))])
        digests = [hashlib.sha256(self._content.data).hexdigest(), *(f.sha256 for f in self._content.files.values())]
        return payload, {each.name: [Claim("sha256", digest)] for each, digest in zip(payload, digests, strict=True)}

    def _checked(self, files: Iterable[Member], claims: Claims, algorithms: Sequence[str] = ()) -> Iterator[Member]:
        causes: list[Cause] = []
        for member in files:
            own = claims.get(member.name, [])
            checksums = Checksums({*algorithms, *(claim.algorithm for claim in own)})
            yield member._replace(open=_tapped(member, checksums), sha256="")
            self._digests[member.name] = checksums.digests()
            causes += mismatches(member.name, own, self._digests[member.name])
        if causes:
            raise Damaged(*causes)


def zip_of(files: Iterable[Member], top: str | None) -> Iterator[bytes]:
    return zipped(each._replace(name=f"{top}/{each.name}") if top else each for each in files)


def write(files: Iterable[Member], path: Path, *, has_top_folder: bool) -> None:
    """As a folder or a ZIP, which appears only when it is whole. Raises Refused."""
    if os.path.lexists(path):
        raise Refused(f"{path} exists. Name a new folder or .zip file")
    path.parent.mkdir(parents=True, exist_ok=True)
    (scratch := path.with_name(f".{secrets.token_hex(8)}.tmp")).mkdir()
    try:
        if path.suffix.lower() == ".zip":
            with (scratch / path.name).open("xb") as out:
                out.writelines(zip_of(files, top_folder(path.stem) if has_top_folder else None))
        else:
            _write_folder(files, scratch / path.name)
        (scratch / path.name).rename(path)
    finally:
        shutil.rmtree(scratch)


def _write_folder(files: Iterable[Member], folder: Path) -> None:
    for member in files:
        (folder / member.name.rpartition("/")[0]).mkdir(parents=True, exist_ok=True)
        if not member.name.endswith("/"):
            # "x" keeps one file from replacing another where the file system ignores case.
            with member.open() as content, (folder / member.name).open("xb") as out:
                shutil.copyfileobj(content, out, CHUNK)


def _member(name: str, data: bytes) -> Member:
    return Member(name, len(data), time.time(), lambda: BytesIO(data))


def _refuse_missing(payload: Iterable[Member], causes: list[Cause]) -> None:
    for member in payload:
        try:
            member.open().close()
        except FileNotFoundError:
            causes.append(Cause("missing_in_store", member.name))
        except OSError as error:
            causes.append(unreadable(member.name, error))
    if causes:
        raise Damaged(*causes)


def _tapped(member: Member, checksums: Checksums) -> Callable[[], IO[bytes]]:
    return lambda: cast(IO[bytes], _Tap(member.open(), checksums))


class _Tap(RawIOBase):
    def __init__(self, content: IO[bytes], checksums: Checksums) -> None:
        self._content, self._checksums = content, checksums

    def read(self, size: int = -1, /) -> bytes:
        self._checksums.update(chunk := self._content.read(size))
        return chunk

    def close(self) -> None:
        self._content.close()
        super().close()
