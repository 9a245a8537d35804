"""Why a package is refused."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from editorfw.edit.save.submission import Rejected
from editorfw.render.wording import Wording

MAX_SHOWN = 1000


class Cause(NamedTuple):
    #: Of a message, after "packages.".
    key: str
    name: str = ""
    details: Mapping[str, object] = {}

    def text(self, wording: Wording) -> str:
        text = wording(f"packages.{self.key}", name=self.name, **self.details)
        # A name must neither break the line nor steer a terminal.
        return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


class Damaged(Rejected):
    def __init__(self, *causes: Cause) -> None:
        super().__init__(f"The package is refused: {causes[0].key} {causes[0].name!r}")
        self.causes = causes


def texts(causes: Sequence[Cause], wording: Wording) -> list[str]:
    shown = [*dict.fromkeys(cause.text(wording) for cause in causes[:MAX_SHOWN])]
    return shown + [wording("packages.more", count=len(causes) - MAX_SHOWN)] * (len(causes) > MAX_SHOWN)
