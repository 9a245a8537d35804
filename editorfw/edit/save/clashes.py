"""Puts the choice between two people's values into words."""

from typing import NamedTuple

from lxml import etree

from editorfw.definition.components.scopes import Field
from editorfw.definition.labels import label_from_name
from editorfw.document.merging import Clash
from editorfw.form.blanks import Blanks
from editorfw.form.input.posts import Posted, names_starting
from editorfw.form.roles import Roles
from editorfw.render.names import name_of
from editorfw.render.wording import Wording

#: Followed by a clash's key, the field that holds the choice.
CHOICE = "_choose:"


class Choice(NamedTuple):
    field: str
    name: str
    mine: str
    theirs: str


def choices_in(posted: Posted) -> dict[str, str]:
    return {name.removeprefix(CHOICE): posted[name][-1] for name in names_starting(posted, CHOICE) if posted[name]}


def choice_of(clash: Clash, roles: Roles, blanks: Blanks, wording: Wording) -> Choice:
    part, rows = roles.locate(clash)
    names = [f"{name_of(repeat, None, '', wording)} {number}" for repeat, number in rows]
    if part and (part.label or part.path.segments):
        names.append(name_of(part, None, "", wording))
    elif not names or clash.attribute:
        names.append(wording.name(label_from_name(clash.attribute or etree.QName(clash.element).localname)))
    name = wording("clash_order", name=", ".join(names)) if clash.kind == "order" else ", ".join(names)
    name = wording("clash_record") if clash.kind == "record" else name
    items = blanks.lists(part.control).all if isinstance(part, Field) else ()
    labels = {item.value: wording.text(item.label) for item in items}

    def shown(value: str | None) -> str:
        if not value:
            return wording("clash_removed")
        return wording("clash_secret") if roles.holds_secret(clash) else labels.get(value, value)

    return Choice(CHOICE + clash.key, name, shown(clash.mine), shown(clash.theirs))


def plain_choice(clash: Clash, wording: Wording) -> Choice:
    """Without a form's labels."""
    name = wording.name(label_from_name(clash.attribute or etree.QName(clash.element).localname))
    return Choice(
        CHOICE + clash.key, name, *(value or wording("clash_removed") for value in (clash.mine, clash.theirs))
    )
