"""``output`` and ``display``: a value to look at."""

from editorfw.definition.controls.base import Control, Value
from editorfw.definition.tags import Tag


class Output(Control):
    elements = ("output", "display")
    template = "output"
    labelable = False
    posts = False

    def __init__(self, tag: Tag) -> None:
        super().__init__(tag)
        self.read_only = True
        self._stand_in = tag.value("default")

    def shown(self, value: Value) -> str:
        return str(value).strip() or self._stand_in
