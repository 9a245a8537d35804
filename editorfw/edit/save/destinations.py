"""The place that a target overwrites, such as a file or a stored record."""

from collections.abc import Mapping
from typing import Protocol

from editorfw.app.application import Application
from editorfw.definition.endpoints import Target


class Destination(Protocol):
    def current(self) -> bytes | None:
        """What is there now."""

    def is_read_by(self, source_name: str | None) -> bool: ...

    def digest_of_file(self, name: str) -> str | None:
        """The SHA-256 of the file that is kept there under this name."""


def destination_of(
    app: Application, target: Target, params: Mapping[str, str], source_name: str | None
) -> Destination | None:
    """Raises Refused."""
    find = app.hooks.destinations.get(target.type)
    return find(app, target.options, params, source_name) if find else None
