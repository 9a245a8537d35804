"""What the calendar's page holds and does. All of it travels in the form, so the server keeps nothing."""

import base64
import zlib
from collections import Counter
from collections.abc import Iterable
from itertools import islice

from editorfw.app.application import Application
from editorfw.definition.uris import Refused
from editorfw.features.batches.history import new_batch
from editorfw.features.batches.service import Outcome, applied
from editorfw.features.batches.undo import planned_undo
from editorfw.features.newspapers.course import (
    GRANULARITIES,
    MAX_BLOCKS,
    MAX_ISSUES,
    NEW_YEAR,
    Appearance,
    CourseError,
    appearances,
    processes,
)
from editorfw.features.newspapers.course_file import MAX_BYTES, CourseFile, read_course, write_course
from editorfw.features.newspapers.inputs import (
    BlockInput,
    Fields,
    IssueInput,
    checked_blocks,
    first_value,
    inputs_of,
    posted_inputs,
)
from editorfw.features.newspapers.records import planned_records
from editorfw.features.store.collection.collection import Collection

#: So many records are made with one press, so that the answer comes in time.
MAX_AT_ONCE = 3000
AS_IN_FILE = "file"


class CoursePage:
    def __init__(self, app: Application, collection: Collection, fields: Fields) -> None:
        self._app, self._collection = app, collection
        self.title, self.by, self.packed, self.batch = (
            first_value(fields, name) for name in ("title", "by", "source", "batch")
        )
        self.inputs = posted_inputs(fields) or [BlockInput()]
        self.source = _unpacked(self.packed)
        self.notice, self.focus = "", ""
        self._work_out()

    def do(self, action: str, upload: bytes | None) -> None:
        try:
            match action.split(":"):
                case ["open"]:
                    self._open(upload)
                case ["create"] if not self.faults:
                    self._create()
                case ["undo"] if self.batch:
                    self._report("course_undone", planned_undo(self._app, self.batch), "deleted")
                    self.batch = ""
                case ["add" | "remove" as verb, *places] if all(
                    place.isdecimal() and len(place) < 4 for place in places
                ):
                    self._rearrange(verb, list(map(int, places)))
        except CourseError as error:
            self.faults.append(error)

    def file(self) -> bytes | None:
        if not self.faults and not self.groupings[self.by]:
            self.faults.append(CourseError("empty"))
        return None if self.faults else write_course(self.groupings[self.by], self.source)

    def _work_out(self) -> None:
        self.blocks, self.faults = checked_blocks(self.inputs)
        self.year_start = self.source.year_start if self.source else NEW_YEAR
        appeared: list[Appearance] = []
        try:
            appeared = [] if self.faults else appearances(list(self.blocks.values()))
        except CourseError as error:
            self.faults.append(error)
        self.groupings = {by: processes(appeared, by, self.year_start) for by in GRANULARITIES}
        if self.source and appeared == self.source.appearances:
            self.groupings[AS_IN_FILE] = self.source.processes
        elif self.by == AS_IN_FILE and not self.faults:
            # Records must not be made in a grouping that nobody has chosen.
            self.faults.append(CourseError("choose_again", "by"))
        self.by = self.by if self.by in self.groupings else GRANULARITIES[0]

    def _open(self, upload: bytes | None) -> None:
        if upload is None:
            raise CourseError("needs_file", "file")
        try:
            self.source = read_course(upload)
        except CourseError as error:
            error.place = "file"
            raise
        self.inputs, self.by = inputs_of(self.source.blocks()), AS_IN_FILE
        self.packed = base64.b64encode(zlib.compress(upload)).decode()
        self._work_out()

    def _rearrange(self, verb: str, places: list[int]) -> None:
        inputs = self.inputs
        match verb, places:
            case "add", [] if len(inputs) < MAX_BLOCKS:
                inputs.append(BlockInput())
                self.focus = f"{len(inputs) - 1}.first"
            case "add", [n] if n < len(inputs) and len(inputs[n].issues) < MAX_ISSUES:
                inputs[n].issues.append(IssueInput())
                self.focus = f"{n}.{len(inputs[n].issues) - 1}.name"
            case "remove", [n] if n < len(inputs) > 1:
                del inputs[n]
                self.focus = f"{max(n - 1, 0)}.first"
            case "remove", [n, m] if n < len(inputs) and m < len(inputs[n].issues) > 1:
                del inputs[n].issues[m]
                self.focus = f"{n}.{max(m - 1, 0)}.name"
        self._work_out()

    def _create(self) -> None:
        if not (grouped := self.groupings[self.by]):
            raise CourseError("empty")
        planned = planned_records(self._app, self._collection, self.title, grouped, self.year_start)
        new = (outcome for outcome in planned if outcome.status != "unchanged")
        self.batch = self._report("course_created", islice(new, MAX_AT_ONCE), "created") or self.batch
        if next(new, None):
            self.notice += " " + self._app.wording()("course_more")

    def _report(self, message: str, outcomes: Iterable[Outcome], wanted: str) -> str | None:
        """Makes them true. Returns the batch's id, unless it is empty."""
        batch, counts = new_batch(), Counter[str]()
        for outcome in applied(self._app, outcomes, batch):
            counts[outcome.status] += 1
            if outcome.status == "refused" and counts["refused"] <= 20:
                self.faults.append(CourseError("left_alone", id=outcome.name, reason=outcome.reason))
        self.notice = self._app.wording()(message if counts[wanted] else "course_nothing_to_do", count=counts[wanted])
        return batch if counts[wanted] else None


def _unpacked(text: str) -> CourseFile | None:
    try:
        return read_course(zlib.decompressobj().decompress(base64.b64decode(text), MAX_BYTES + 1)) if text else None
    except (ValueError, zlib.error, CourseError):
        raise Refused("the course file that the page carries is damaged") from None
