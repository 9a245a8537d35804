"""Faults in definitions, reported the way a compiler does."""

import difflib
from collections.abc import Iterable
from typing import Literal, NamedTuple


class Origin(NamedTuple):
    file: str
    line: int
    included_from: "Origin | None" = None

    def __str__(self) -> str:
        return f"{self.file}:{self.line}"


class Diagnostic(NamedTuple):
    severity: Literal["error", "warning"]
    message: str
    origin: Origin

    def __str__(self) -> str:
        lines = [f"{self.origin}: {self.severity}: {self.message}"]
        origin = self.origin
        while origin.included_from:
            origin = origin.included_from
            lines.append(f"  included from {origin}")
        return "\n".join(lines)


class Diagnostics:
    """Collects faults. One that is reached along several ways counts once."""

    def __init__(self) -> None:
        self._found: dict[tuple[str, int, str], Diagnostic] = {}

    def error(self, origin: Origin, message: str) -> None:
        self.add(Diagnostic("error", message, origin))

    def warn(self, origin: Origin, message: str) -> None:
        self.add(Diagnostic("warning", message, origin))

    def add(self, diagnostic: Diagnostic) -> None:
        key = diagnostic.origin.file, diagnostic.origin.line, diagnostic.message
        known = self._found.setdefault(key, diagnostic)
        if (known.severity, diagnostic.severity) == ("warning", "error"):
            self._found[key] = diagnostic

    def extend(self, diagnostics: Iterable[Diagnostic]) -> None:
        for diagnostic in diagnostics:
            self.add(diagnostic)

    @property
    def all(self) -> list[Diagnostic]:
        return [self._found[key] for key in sorted(self._found)]

    @property
    def errors(self) -> list[Diagnostic]:
        return [diagnostic for diagnostic in self.all if diagnostic.severity == "error"]


class DefinitionError(Exception):
    """A definition that cannot be run."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__("\n".join(map(str, diagnostics)))
        self.diagnostics = diagnostics


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence to append to a message, or nothing."""
    spellings = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word.lower(), spellings, n=1, cutoff=0.7)
    return f' Did you mean "{spellings[close[0]]}"?' if close else ""
