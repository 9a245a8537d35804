"""Writes once what many panels have in common. In TEI, 600 elements have much the same 40 attributes."""

from collections.abc import Sequence
from copy import copy
from functools import cache
from itertools import groupby

from editorfw.document.parser import Element
from editorfw.schema.generators.definition import Definition, element

#: How many cells an include has to save. Below that, a definition reads better without.
_WORTHWHILE = 12


class SharedCells:
    def __init__(self, definition: Definition) -> None:
        self._definition = definition
        self._contents: dict[Element, Sequence[Element]] = {}

    def holding(self, parent: Element, cells: Sequence[Element]) -> Element:
        """``parent`` gets the cells at the end. One cell can be given to many parents."""
        self._contents[parent] = cells
        return parent

    def finish(self) -> None:
        parents: dict[Element, list[int]] = {}
        for number, cells in enumerate(self._contents.values()):
            for cell in cells:
                parents.setdefault(cell, []).append(number)
        # Cells that have the same parents belong together, as the schema's own groups did.
        families: dict[tuple[int, ...], int] = {}
        family = {cell: families.setdefault(tuple(found), len(families)) for cell, found in parents.items()}
        ids: dict[tuple[Element, ...], str] = {}
        size = cache(_size)
        # A parent is filled before the cell that holds it is copied, since it was made before that cell's parent.
        for parent, cells in self._contents.items():
            for run in (tuple(members) for _, members in groupby(cells, family.__getitem__)):
                if run not in ids and size(run) * (len(parents[run[0]]) - 1) >= _WORTHWHILE:
                    name = run[0].get("var", "choice").lstrip("@").partition("[")[0].rpartition(":")[2]
                    ids[run] = self._definition.new_id(f"{name}-cells")
                    self._definition.components.append(element("panel", *map(copy, run), id=ids[run]))
                parent.extend([parent.makeelement("include", ref=ids[run])] if run in ids else map(copy, run))


def _size(run: tuple[Element, ...]) -> int:
    return sum(max(len(choice), 1) if (choice := cell.find("choice")) is not None else 1 for cell in run)
