"""HTML with numbered holes, taken apart once so that filling it is one join."""

import re
import secrets
from collections.abc import Sequence
from operator import itemgetter

from editorfw.render.markup import Html

# No text can pass for a hole, as it would have to know this.
_MARK = secrets.token_hex(16)
_HOLE = re.compile(rf"\[{_MARK}-(\d+)\]")


def hole(number: int) -> Html:
    return Html(f"[{_MARK}-{number}]")


class Mould:
    def __init__(self, html: str) -> None:
        self._parts = _HOLE.split(html)
        self.holes = holes = [int(number) for number in self._parts[1::2]]
        # With fewer than two numbers, itemgetter gives no tuple.
        self._pick = itemgetter(*holes) if len(holes) > 1 else lambda contents: [contents[n] for n in holes]

    def fill(self, contents: Sequence[str]) -> str:
        """``contents`` has the HTML for each hole at its number."""
        parts = self._parts.copy()
        parts[1::2] = self._pick(contents)
        return "".join(parts)
