"""Changes to the logical structure, as far as the ruleset allows them. Each raises Refusal."""

from collections import Counter
from typing import NamedTuple

from editorfw.document.parser import Element
from editorfw.features.mets.messages import Refusal
from editorfw.features.mets.ruleset import Ruleset
from editorfw.features.mets.structure import elements, metadata
from editorfw.features.mets.structure.document import DIV, Mets, is_stub, new_id
from editorfw.features.mets.structure.elements import GOOBI


class Place(NamedTuple):
    parent: Element
    before: Element | None = None


class Structure:
    def __init__(self, mets: Mets, ruleset: Ruleset | None) -> None:
        self.mets = mets
        # An export has the types that the ruleset maps its own to.
        is_export = mets.dialect is None and any("DMDID" in division.attrib for division in mets.divisions)
        self.ruleset = None if is_export else ruleset
        self.dialect = mets.dialect or (GOOBI if self.ruleset else None)

    def types_in(self, parent: Element | None) -> list[str]:
        """Without a ruleset, those that the record has. What lives in another file cannot be added here."""
        if parent is not None and is_stub(parent):
            return []
        if self.ruleset is None:
            return sorted({division.get("TYPE", "") for division in self.mets.divisions[1:]} - {""})
        if parent is None:
            return self.ruleset.tops()
        kinds, names = self.ruleset.types, self.ruleset.children_of(own := parent.get("TYPE", ""))
        return [name for name in names if kinds[name].anchor == kinds[own].anchor]

    def allows(self, parent: Element | None, kind: str) -> bool:
        is_open = self.ruleset is None and (parent is None or not is_stub(parent))
        return is_open or kind in self.types_in(parent)

    def has_title(self, kind: str) -> bool:
        rules = self.ruleset and self.ruleset.types.get(kind)
        return not rules or metadata.TITLE in rules.fields

    def is_fixed(self, division: Element) -> bool:
        """The top, and what other files rely on."""
        return division in (self.mets.top, self.mets.main) or any(map(is_stub, division.iter(DIV)))

    def can_go(self, division: Element, parent: Element) -> bool:
        if self.is_fixed(division) or parent is division or division in parent.iterancestors():
            return False
        return parent is division.getparent() or self.allows(parent, division.get("TYPE", ""))

    def can_delete(self, division: Element) -> bool:
        return division is not self.mets.top and self.mets.main not in list(division.iter(DIV))

    def steps(self, division: Element) -> dict[str, Place]:
        """Where "up", "down", "in" and "out" lead, if they can."""
        if division is self.mets.top:
            return {}
        parent, steps = elements.parent_of(division), dict[str, Place]()
        if (previous := next(division.itersiblings(DIV, preceding=True), None)) is not None:
            steps |= {"up": Place(parent, previous), "in": Place(previous)}
        if (following := next(division.itersiblings(DIV), None)) is not None:
            steps["down"] = Place(parent, following.getnext())
        if parent is not self.mets.top:
            steps["out"] = Place(elements.parent_of(parent), parent.getnext())
        # The volumes of an anchor can be put in order.
        return {
            name: place
            for name, place in steps.items()
            if name in ("up", "down") or self.can_go(division, place.parent)
        }

    def other_types(self, division: Element) -> list[str]:
        """Those that fit its place, its children and its fields."""
        if any(map(is_stub, division.iter(DIV))):
            return []
        names = self.types_in(None if division is self.mets.top else elements.parent_of(division))
        if (ruleset := self.ruleset) is None:
            return names
        children = {child.get("TYPE", "") for child in division.iterchildren(DIV)}
        counts = Counter(field.get("name", "") for field in metadata.fields_of(self.mets, division))

        def fits(name: str) -> bool:
            rules = ruleset.types[name]
            has_room = (key in rules.fields and (n == 1 or rules.fields[key] in "+*") for key, n in counts.items())
            return not rules.anchor and children <= set(rules.children) and all(has_room)

        return list(filter(fits, names))

    def add(self, place: Place | None, kind: str, title: str) -> Element:
        """Without a ``place``, the top division of a record that has none."""
        self._require(place and place.parent, kind)
        if place is None:
            holder = self.mets.add_section("structMap", TYPE="LOGICAL")
            place = Place(holder)
        division = elements.add(place.parent, DIV, {"ID": new_id("LOG"), "TYPE": kind}, before=place.before)
        self.rename(division, title)
        self._open_required(division)
        return division

    def rename(self, division: Element, title: str) -> None:
        if title and not self.has_title(kind := division.get("TYPE", "")):
            raise Refusal("no_title", type=kind)
        metadata.set_title(self.mets, division, title, None if is_stub(division) else self.dialect)

    def retype(self, division: Element, kind: str) -> None:
        if kind == division.get("TYPE"):
            return
        if not kind or (self.ruleset and kind not in self.other_types(division)):
            raise Refusal("type_unfit", type=kind)
        division.set("TYPE", kind)
        self._open_required(division)

    def move(self, division: Element, place: Place) -> None:
        if place.parent is not division.getparent() and not self.can_go(division, place.parent):
            raise Refusal("cannot_move")
        elements.move(division, *place)

    def delete(self, division: Element) -> None:
        if not self.can_delete(division):
            raise Refusal("cannot_delete")
        self.mets.discard([division])

    def _require(self, parent: Element | None, kind: str) -> None:
        if not kind:
            raise Refusal("no_type")
        if not self.allows(parent, kind):
            raise Refusal("not_allowed", type=kind, parent="" if parent is None else parent.get("TYPE", ""))

    def _open_required(self, division: Element) -> None:
        """With a section, the form asks for the fields that the type needs."""
        if self.ruleset and self.dialect and self.ruleset.types[division.get("TYPE", "")].required:
            metadata.described(self.mets, division, self.dialect)
