"""The structure editor within one request: the record as it is now, and what the user has chosen in it."""

from functools import cached_property

from editorfw.definition.controls.base import clean
from editorfw.definition.form import Form
from editorfw.document.parser import Element, parse
from editorfw.edit.edit import Edit
from editorfw.edit.form_edit import FormEdit
from editorfw.features.mets.images import Gallery
from editorfw.features.mets.messages import Refusal
from editorfw.features.mets.structure.divisions import Structure
from editorfw.features.mets.structure.document import ROOT, Mets
from editorfw.features.mets.structure.ranges import positions_in, spelled
from editorfw.features.mets.surroundings import Surroundings, ruleset_of
from editorfw.web.parameters import whole_number

#: The names of all its fields begin so. By itself, it says that the editor is shown.
FIELD = "_mets"
#: How many thumbnails a page has.
WINDOW = 500


def is_offered(edit: Edit[Form]) -> bool:
    """It reaches past what the form shows, so the definition has to allow it."""
    if not isinstance(edit, FormEdit) or edit.form.root.tag != ROOT or not edit.may_save:
        return False
    return "structure" in edit.form.head or edit.form.shows_source


class Desk:
    def __init__(self, edit: FormEdit, root: Element | None = None) -> None:
        """Without a ``root`` it is only for reading, since it may share the record's tree."""
        self.edit = edit
        if root is None:
            record = None if edit.state.root.is_changed() else edit.state.record
            root = record.root if record and not record.entities else parse(edit.document())
        self.mets = Mets(root)
        ticket = edit.ticket
        self.surroundings = Surroundings(edit.app, ticket.editor, edit.form, ticket.params, ticket.source_name)

    def __getitem__(self, name: str) -> str:
        return self.edit.field(f"{FIELD}_{name}")

    def __setitem__(self, name: str, value: object) -> None:
        self.edit.fields[f"{FIELD}_{name}"] = [str(value)]

    def text(self, name: str) -> str:
        return " ".join(clean(self[name]).split())

    def number(self, name: str) -> int:
        return whole_number(self[name].strip())

    @cached_property
    def structure(self) -> Structure:
        """Raises Refusal."""
        return Structure(self.mets, ruleset_of(self.edit.app, self.edit.form))

    @cached_property
    def gallery(self) -> Gallery:
        return Gallery(self.mets, self.surroundings.images())

    @cached_property
    def keys(self) -> dict[Element, str]:
        """What a page calls each division. Not all have an ID."""
        return {division: division.get("ID") or f"#{n}" for n, division in enumerate(self.mets.divisions)}

    def named(self, field: str) -> Element | None:
        return next((division for division, key in self.keys.items() if key == self[field]), None)

    def division(self, field: str = "division") -> Element:
        """Raises Refusal."""
        if (found := self.named(field)) is None:
            raise Refusal("no_division", id=self[field][:100])
        return found

    def choose(self, division: Element) -> None:
        self["division"] = division.get("ID") or f"#{Mets(self.mets.root).divisions.index(division)}"

    def selected(self) -> list[int]:
        """Raises Refusal."""
        return positions_in(self["pages"], len(self.mets.pages))

    def needed_pages(self) -> list[int]:
        if not (positions := self.selected()):
            raise Refusal("select_pages")
        return positions

    def select(self, positions: range) -> None:
        self["pages"] = spelled(positions)
        if positions:
            self.turn_to(positions[0])

    def turn_to(self, position: int) -> None:
        self["window"] = (position - 1) // WINDOW
