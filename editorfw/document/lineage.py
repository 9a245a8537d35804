"""Where the characters that an edit has copied stand afterwards.

An element is still the same one if its ``<`` was copied. That tells an edited row from a new one in its place,
which the bytes alone cannot.
"""

import json
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from hashlib import sha256
from typing import NamedTuple

from editorfw.document.encoding import Piece

#: How many saves back a lineage is traced.
MAX_STEPS = 200


class Run(NamedTuple):
    """A stretch of characters, by its offsets in the old and in the new text."""

    old: int
    new: int
    length: int


class Lineage:
    def __init__(self, runs: Iterable[Run]) -> None:
        self.runs: list[Run] = []
        reached = 0
        for old, new, length in sorted(runs):
            # Only indentation is ever copied twice, and either copy will do.
            twice = max(0, reached - old)
            if length > twice:
                self.runs.append(Run(old + twice, new + twice, length - twice))
                reached = old + length
        self._ends = [run.old + run.length for run in self.runs]

    @staticmethod
    def of(pieces: Iterable[Piece]) -> "Lineage":
        """From a text to the one that these pieces make of it."""
        runs: list[Run] = []
        position = 0
        for piece in pieces:
            length = len(piece) if isinstance(piece, str) else piece.stop - piece.start
            if isinstance(piece, slice):
                last = runs[-1] if runs else None
                if last and (last.old + last.length, last.new + last.length) == (piece.start, position):
                    runs[-1] = Run(last.old, last.new, last.length + length)
                else:
                    runs.append(Run(piece.start, position, length))
            position += length
        return Lineage(runs)

    def to_bytes(self) -> bytes:
        return json.dumps(self.runs, separators=(",", ":")).encode()

    @staticmethod
    def from_bytes(content: bytes) -> "Lineage":
        return Lineage(Run(*run) for run in json.loads(content))

    def follow(self, offset: int) -> int | None:
        """None if the character at that offset of the old text is gone."""
        return next((run.new for run in self._within(offset, offset + 1)), None)

    def then(self, later: "Lineage") -> "Lineage":
        return Lineage(
            Run(run.old + kept.old - run.new, kept.new, kept.length)
            for run in self.runs
            for kept in later._within(run.new, run.new + run.length)
        )

    def backwards(self) -> "Lineage":
        return Lineage(Run(new, old, length) for old, new, length in self.runs)

    def _within(self, start: int, end: int) -> Iterator[Run]:
        for n in range(bisect_right(self._ends, start), len(self.runs)):
            old, new, length = self.runs[n]
            if old >= end:
                return
            first = max(old, start)
            yield Run(first, new + first - old, min(old + length, end) - first)


class Step(NamedTuple):
    """What one save has done, to be kept for the merges of others. The versions are named by their hashes."""

    before: str
    after: str
    lineage: Lineage

    @staticmethod
    def between(before: bytes, after: bytes, lineage: Lineage | None) -> "Step | None":
        return Step(_hash(before), _hash(after), lineage) if lineage and before != after else None

    def to_bytes(self) -> bytes:
        return json.dumps([self.before, self.after, self.lineage.runs], separators=(",", ":")).encode()

    @staticmethod
    def from_bytes(content: bytes) -> "Step":
        before, after, runs = json.loads(content)
        return Step(before, after, Lineage(Run(*run) for run in runs))


def trace(old: bytes, new: bytes, step_to: Callable[[str], Step | None]) -> Lineage | None:
    """Through all saves between two versions. None if they are equal, or one of the saves has left no step."""
    if old == new:
        return None
    first, version, lineage = _hash(old), _hash(new), None
    for _ in range(MAX_STEPS):
        if (step := step_to(version)) is None:
            break
        version, lineage = step.before, step.lineage.then(lineage) if lineage else step.lineage
        if version == first:
            return lineage
    return None


def _hash(data: bytes) -> str:
    return sha256(data).hexdigest()
