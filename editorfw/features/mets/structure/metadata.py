"""The descriptive section of a division, and its title."""

from editorfw.document.parser import Element
from editorfw.features.mets.structure import elements
from editorfw.features.mets.structure.document import Mets, new_id
from editorfw.features.mets.structure.elements import GOOBI, KITODO, METS, MODS

TITLE, SHORT_TITLE = "TitleDocMain", "TitleDocMainShort"


def sections_of(mets: Mets, division: Element) -> list[Element]:
    return [mets.by_id[name] for name in division.get("DMDID", "").split() if name in mets.by_id]


def holder_in(section: Element) -> Element | None:
    """What holds the fields in an internal file."""
    return next(section.iter(f"{GOOBI}goobi", f"{KITODO}kitodo"), None)


def fields_of(mets: Mets, division: Element) -> list[Element]:
    """Without the copy that a volume keeps of its anchor's identifier."""
    holders = (holder for section in sections_of(mets, division) if (holder := holder_in(section)) is not None)
    return [field for holder in holders for field in holder.iterchildren("*") if field.get("anchorId") != "true"]


def values_of(mets: Mets, division: Element) -> dict[str, str]:
    """The first of each name."""
    texts = ((field.get("name", ""), (field.text or "").strip()) for field in reversed(fields_of(mets, division)))
    return {name: text for name, text in texts if text}


def own_title(mets: Mets, division: Element) -> str:
    element = _title_element(mets, division)
    return " ".join(((None if element is None else element.text) or division.get("LABEL", "")).split())


def title_of(mets: Mets, division: Element) -> str:
    return own_title(mets, division) or values_of(mets, division).get(SHORT_TITLE) or division.get("ORDERLABEL", "")


def set_title(mets: Mets, division: Element, title: str, dialect: str | None) -> None:
    """Wherever the division has one already, and else where its kind of file keeps titles."""
    if title == own_title(mets, division):
        return
    element = _title_element(mets, division)
    if element is None and dialect and title:
        holder = described(mets, division, dialect)
        element = elements.add(holder, f"{dialect}metadata", {"name": TITLE})
    if element is not None and title:
        element.text = title
    elif element is not None:
        elements.remove(element)
    if not title:
        division.attrib.pop("LABEL", None)
    elif not dialect or "LABEL" in division.attrib:
        division.set("LABEL", title)


def described(mets: Mets, division: Element, dialect: str) -> Element:
    """What holds the division's fields. It gets a section if it has none."""
    for section in sections_of(mets, division):
        if (holder := holder_in(section)) is not None:
            return holder
    section = mets.add_section("dmdSec", ID=(name := new_id("DMDLOG")))
    mets.by_id[name] = section
    division.set("DMDID", " ".join([*division.get("DMDID", "").split(), name]))
    kind = {"MDTYPE": "MODS"} if dialect == GOOBI else {"MDTYPE": "OTHER", "OTHERMDTYPE": "Kitodo"}
    holder = elements.add(elements.add(section, f"{METS}mdWrap", kind), f"{METS}xmlData")
    for tag in (f"{MODS}mods", f"{MODS}extension", f"{GOOBI}goobi") if dialect == GOOBI else (f"{KITODO}kitodo",):
        holder = elements.add(holder, tag)
    return holder


def _title_element(mets: Mets, division: Element) -> Element | None:
    own = (field for field in fields_of(mets, division) if field.get("name") == TITLE)
    path = f"{METS}mdWrap/{METS}xmlData/{MODS}mods/{MODS}titleInfo"
    groups = (info for section in sections_of(mets, division) for info in section.iterfind(path))
    plain = (title for info in groups if not info.get("type") for title in info.iterchildren(f"{MODS}title"))
    return next(iter((*own, *plain)), None)
