"""What goes into painting a form, what is collected on the way, and what comes out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from editorfw.definition.components.layout import Component, Link
from editorfw.definition.components.regions import Mix
from editorfw.definition.components.scopes import Repeat, Scope
from editorfw.form.blanks import Blanks
from editorfw.form.input.hidden_fields import Seal
from editorfw.form.lists import Lists
from editorfw.form.state import Row, State
from editorfw.form.validation.postponed import Postponed
from editorfw.form.view import count_row_problems
from editorfw.render.markup import Html
from editorfw.render.names import row_name
from editorfw.render.stencils import Stencils
from editorfw.render.wording import Wording


class Hit(NamedTuple):
    label: str
    detail: str
    #: Its values, signed.
    token: str


class Answer(NamedTuple):
    """What a look-up has found."""

    words: str
    remark: str
    hits: list[Hit]


class RowButton(NamedTuple):
    """A feature's button in a row, which posts ``VERB:ROW``."""

    verb: str
    #: The key of one of the framework's messages, in which ``{name}`` is the row's name.
    message: str
    is_disabled: bool = False


class Pane(NamedTuple):
    """What a feature shows above the form's controls."""

    html: Html
    #: Whether it stands in their place. Their input is then carried in hidden fields.
    is_alone: bool = False


class Setting(NamedTuple):
    """What a page adds to the State."""

    wording: Wording
    blanks: Blanks
    #: The form's HTML id, with which all ids in it begin.
    id: str
    seal: Seal
    #: Where a button leads, if anywhere.
    url_of: Callable[[Link], str | None]
    #: The path of the row that has the focus, ``PATH#NUMBER`` for a part of a row, or ``NAME#`` for a control.
    focus: str | None = None
    #: Whether all is shown at once, for someone who cannot press buttons.
    is_unfolded: bool = False
    #: By their look-up's ``PATH#NUMBER``.
    answers: Mapping[str, Answer] = {}
    #: For a repeater with so many rows.
    row_buttons: Callable[[Repeat, int], tuple[RowButton, ...]] = lambda repeat, count: ()
    #: Old problems that a layout's own painter has to note, in the rows that it shows.
    postponed: Postponed | None = None

    @property
    def lists(self) -> Lists:
        return self.blanks.lists


class Complaint(NamedTuple):
    """An entry of the error summary."""

    message: Html
    id: str | None = None
    row: str = ""
    #: The button that leads to it, if it is on another page.
    turn: str | None = None


class Turns(NamedTuple):
    """The buttons that lead to the pages before and after."""

    previous: str | None = None
    next: str | None = None
    #: Whether the review is still ahead.
    awaits_review: bool = False


class Painting(NamedTuple):
    html: Html
    complaints: list[Complaint]
    #: What the page has to post besides its controls.
    hidden: list[tuple[str, str]]
    turns: Turns
    #: What it adds to the bar.
    bar: Html = Html()


@dataclass(slots=True)
class At:
    """Which row is being painted."""

    path: str
    id: str
    number: str = ""
    repeat: Repeat | None = None
    outer: "At | None" = None

    def rows_name(self, wording: Wording) -> str:
        """Such as "Author 2, Address 1"."""
        if self.repeat is None or self.outer is None:
            return ""
        own = row_name(self.repeat, self.number, wording)
        return ", ".join(filter(None, (self.outer.rows_name(wording), own)))


def row_id(outer_id: str, repeat: Repeat, row: Row) -> str:
    """It stays with its row, which lets a script update the page in place."""
    return f"{outer_id}-r{repeat.index}-{row.mark}"


class Canvas:
    def __init__(self, stencils: Stencils, setting: Setting, state: State) -> None:
        self.stencils = stencils
        self.setting = setting
        self.state = state
        self.complaints: dict[tuple[str, str], Complaint] = {}
        self.hidden: list[tuple[str, str]] = []
        self.turns = Turns()
        self.has_placed_focus = False
        #: While a page is painted only to collect its problems, the button that leads there.
        self.other_page: str | None = None

    @cached_property
    def has_problems(self) -> bool:
        return count_row_problems(self.state.form.scope, self.state.root) > 0

    def components(self, holder: Scope | Component, row: Row, at: At, out: list[str]) -> None:
        raise NotImplementedError

    def rows(self, holder: Repeat | Mix, entries: list[tuple[Repeat, int]], outer: Row, at: At, out: list[str]) -> None:
        raise NotImplementedError

    def has_focus(self, number: int, at: At) -> bool:
        return self.setting.focus == f"{at.path}#{number}"
