"""What each element of a record is to a form, which tells a merge rows from single values."""

from editorfw.definition.components.scopes import Bound, Place, Repeat
from editorfw.definition.form import Form
from editorfw.document.merging import Clash, Role
from editorfw.document.parser import Element
from editorfw.document.paths import local_name

#: The rows that an element lies in, with their numbers.
_Rows = tuple[tuple[Repeat, int], ...]
_Placed = tuple[Place, _Rows]


class Roles:
    """Looks only at the children of the elements that it is asked about: most of a record is alike in all versions."""

    def __init__(self, form: Form) -> None:
        self._form = form
        self._roles: dict[Element, Role] = {}
        self._places: dict[Element, _Placed] = {}
        self._visited: set[Element] = set()

    def __call__(self, element: Element) -> Role | None:
        self._placed(element)
        return self._roles.get(element)

    def locate(self, clash: Clash) -> tuple[Bound | None, _Rows]:
        """The control that a clash is about, and the rows around it."""
        place, rows = self._placed(clash.element) or (Place(), ())
        if rows and place is rows[-1][0].scope.place:
            if clash.kind in ("order", "rows"):
                return rows[-1][0], rows[:-1]
            if clash.kind == "row" or None in (clash.mine, clash.theirs):
                return None, rows
        wanted = clash.attribute and clash.attribute.rpartition(":")[2]
        fields = (f for f in place.fields if (f.path.attribute and local_name(f.path.attribute)) == wanted)
        return next(fields, None), rows

    def holds_secret(self, clash: Clash) -> bool:
        shown = (element for outer in clash.elements for element in outer.iter("*"))
        places = (placed[0] for placed in map(self._placed, shown) if placed)
        return any(field.control.is_secret for place in places for field in place.fields)

    def _placed(self, element: Element) -> _Placed | None:
        if (parent := element.getparent()) is None:
            return (self._form.scope.place, ()) if element.tag == self._form.root.tag else None
        if parent not in self._visited:
            self._visited.add(parent)
            if around := self._placed(parent):
                self._visit(parent, *around)
        return self._places.get(element)

    def _visit(self, element: Element, place: Place, rows: _Rows) -> None:
        roles = self._roles
        for branch, children in place.assign(element).items():
            for position, child in enumerate(children, 1):
                if repeat := next((repeat for repeat in branch.repeats if position > repeat.offset), None):
                    roles[child] = Role(branch)
                    self._places[child] = repeat.scope.place, (*rows, (repeat, position - repeat.offset))
                elif position in branch.places and not branch.lists:
                    # Where there are several, removing the first makes the second the first.
                    roles[child] = Role(branch, repeats=len(children) > 1)
                    self._places[child] = branch.places[position], rows
                elif all(field.control.is_sequence for field in branch.lists):
                    roles[child] = Role(branch)
                else:
                    values = (child.get(f.path.attribute) if f.path.attribute else child.text for f in branch.lists)
                    roles[child] = Role((branch, *values), is_choice=True)
