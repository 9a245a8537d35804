"""Merges a form's save with those of others, and remembers the form's own."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from hashlib import sha256
from typing import NamedTuple

from editorfw.app.application import Application
from editorfw.app.storage.disks import if_disk_allows
from editorfw.app.users import is_anonymous
from editorfw.document.lineage import Lineage, Step, trace
from editorfw.document.merging import Clash, Roles, merge
from editorfw.document.record import Record
from editorfw.edit.save.clashes import Choice, plain_choice
from editorfw.edit.save.submission import Clashing, Rejected

_KIND, _STEP = "kept", "step"


class FormKnowledge(NamedTuple):
    """What a form can tell a merge. Without it, the merge has only the bytes, and clashes more often."""

    roles: Roles | None = None
    #: From the source to the submitted bytes.
    lineage: Lineage | None = None
    #: Takes the merged bytes and those of both sides, and raises if they must not be stored.
    check: Callable[[bytes, bytes, bytes], None] | None = None
    choice_of: Callable[[Clash], Choice] | None = None
    #: Parses a version only once, for the merge and its check.
    read: Callable[[bytes], Record] = Record


class Earlier(NamedTuple):
    """What this form has submitted before, and where that went."""

    place: str
    data: bytes


@dataclass
class Merge:
    """For one save of one form, and one of its targets."""

    app: Application
    #: Stands for this opened form and this target.
    key: str
    data: bytes
    source: bytes | None
    source_name: str | None
    #: The bytes that were at the target's destination when the form was opened.
    base: Callable[[], bytes | None]
    knowledge: Callable[[], FormKnowledge]
    choices: Mapping[str, str]
    _step: Step | None = None
    _is_unremembered: bool = False

    def earlier(self) -> Earlier | None:
        if (entry := self.app.storage.transients.get(_KIND, self.key)) is None:
            return None
        place, _, data = entry.content.partition(b"\0")
        return Earlier(place.decode(), data)

    def onto(self, current: bytes | None) -> bytes:
        """The user's changes on top of what is there now. Raises Rejected."""
        self._is_unremembered = True
        if current is None:
            return self.data
        # After Back, only what has changed since the form's last save is new.
        base, knowledge = earlier.data if (earlier := self.earlier()) else self.base(), self.knowledge()
        result = merge(
            base,
            self.data,
            current,
            knowledge.roles,
            self.choices,
            my_lineage=knowledge.lineage if base == self.source else None,
            their_lineage=trace(base, current, self._step_to) if base else None,
            read=knowledge.read,
        )
        if result.clashes:
            wording = self.app.wording()
            raise Clashing(
                [knowledge.choice_of(c) if knowledge.choice_of else plain_choice(c, wording) for c in result.clashes]
            )
        if knowledge.check:
            knowledge.check(result.data, self.data, current)
        self._step = Step.between(current, result.data, result.lineage)
        return result.data

    def remember(self, place: str) -> None:
        """Call it once the merged bytes are stored, if possible in the same transaction."""
        transients, anonymous = self.app.storage.transients, is_anonymous(self.app)
        self._is_unremembered = False
        transients.put(_KIND, self.key, self.data, prefix=place.encode() + b"\0", anonymous=anonymous)
        if self._step:
            transients.put(_STEP, self._step_key(self._step.after), self._step.to_bytes(), anonymous=anonymous)

    def finish(self) -> None:
        """For an application's own target, which has only asked for the merged bytes."""
        if self._is_unremembered:
            with if_disk_allows("what a form has saved"):
                self.remember("")

    def _step_to(self, version: str) -> Step | None:
        entry = self.app.storage.transients.get(_STEP, self._step_key(version))
        return Step.from_bytes(entry.content) if entry else None

    def _step_key(self, version: str) -> str:
        """Two records can have the same bytes and another past."""
        return sha256(f"{version} {self.source_name}".encode()).hexdigest()


def check_size(app: Application, data: bytes, current: bytes | None) -> None:
    """Raises Rejected if it could not be opened again. One past the limit may be saved as long as it does not grow."""
    limit, wording = app.settings.max_record_size, app.wording()
    if len(data) > (allowed := max(limit, len(current or b""))):
        raise Rejected(wording("record_too_large", excess=wording.size(len(data) - allowed), limit=wording.size(limit)))
