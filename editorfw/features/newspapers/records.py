"""A METS record for each process, as the outcomes of a batch."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count, groupby

from lxml import etree
from lxml.builder import ElementMaker

from editorfw.app.application import Application
from editorfw.document.parser import Element
from editorfw.features.batches.checker import Checker
from editorfw.features.batches.service import Outcome, creation
from editorfw.features.newspapers.course import NEW_YEAR, Appearance, CourseError, YearStart, year_of
from editorfw.features.newspapers.options import Level, Options, levels_of
from editorfw.features.store.collection.collection import Collection
from editorfw.features.store.records import Content

_PREFIXES = {
    "mets": "http://www.loc.gov/METS/",
    "mods": "http://www.loc.gov/mods/v3",
    "goobi": "http://meta.goobi.org/v1.5.1/",
}
_METS, _MODS, _GOOBI = (ElementMaker(namespace=uri, nsmap=_PREFIXES) for uri in _PREFIXES.values())
_USUAL_TITLE = "#TITLE, #YEAR-#MONTH-#DAY #Issue"
_UNPRINTABLE = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def cleaned(text: str) -> str:
    return " ".join(_UNPRINTABLE.sub(" ", unicodedata.normalize("NFC", text)).split())


def planned_records(
    app: Application, collection: Collection, title: str, processes: Sequence[Sequence[Appearance]], start: YearStart
) -> Iterator[Outcome]:
    """Nothing is written yet. The same course gives the same ids. Raises CourseError and Unavailable."""
    if not _slug(title := cleaned(title)):
        raise CourseError("needs_title", "title")
    options, seen = collection.part(Options) or Options(), Counter[str]()
    # The records are only a frame, so the conditions of the collection's editor do not hold them back.
    levels, checker = levels_of(app, options), Checker(app)

    def outcome(process: Sequence[Appearance]) -> Outcome:
        first, last = process[0], process[-1]
        span = f"{first.day}_{last.day}" if len(process) > 1 else f"{first.day}-{_slug(first.issue)}".rstrip("-")
        seen[name := f"{_slug(title)}-{span}"] += 1
        name += f"_{seen[name]}" * (seen[name] > 1)
        data = _record(levels, title, _label(options.title or _USUAL_TITLE, title, first), process, start)
        return creation(app, name, collection.name, name, Content(data, {}), checker)

    return map(outcome, processes)


def _slug(text: str) -> str:
    return "-".join(re.findall(r"[^\W_]+", text.lower()))[:80]


def _label(pattern: str, title: str, first: Appearance) -> str:
    year, month, day = first.day.isoformat().split("-")
    values = {"TITLE": title, "YEAR": year, "MONTH": month, "DAY": day, "Issue": first.issue}
    return re.sub(f"#({'|'.join(values)})", lambda found: values[found[1]], pattern).strip()


def _record(levels: Sequence[Level], title: str, label: str, process: Sequence[Appearance], start: YearStart) -> bytes:
    root, numbers = _METS.mets(LABEL=label), count()
    top, *between, bottom = levels

    def division(level: Level, values: dict[str, str], **attributes: str) -> Element:
        number = f"{next(numbers):04}"
        allowed = {name: text for name, text in values.items() if level.metadata is None or name in level.metadata}
        if allowed:
            goobi = _GOOBI.goobi(*(_GOOBI.metadata(text, name=name) for name, text in allowed.items()))
            wrapped = _METS.mdWrap(_METS.xmlData(_MODS.mods(_MODS.extension(goobi))), MDTYPE="MODS")
            root.append(_METS.dmdSec(wrapped, ID=f"DMDLOG_{number}"))
            attributes["DMDID"] = f"DMDLOG_{number}"
        return _METS.div(ID=f"LOG_{number}", TYPE=level.type, **attributes)

    def fill(parent: Element, depth: int, appeared: Sequence[Appearance]) -> None:
        if depth == len(between):
            for day, issue, _ in appeared:
                name = f"{day} {issue}".strip()
                parent.append(division(bottom, {"TitleDocMain": name, "DateIssued": str(day)}, LABEL=name))
            return
        for text, group in groupby(appeared, lambda each: _period(each, depth, start)):
            values = {"TitleDocMainShort" if depth else "TitleDocMain": text}
            parent.append(child := division(between[depth], values, ORDERLABEL=text))
            fill(child, depth + 1, list(group))

    fill(newspaper := division(top, {"TitleDocMain": title}, LABEL=title), 0, process)
    root.append(_METS.structMap(newspaper, TYPE="LOGICAL"))
    root.append(_METS.structMap(_METS.div(ID="PHYS_0000", TYPE="BoundBook"), TYPE="PHYSICAL"))
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _period(appearance: Appearance, depth: int, start: YearStart) -> str:
    if depth:
        return appearance.day.isoformat()[: 7 if depth == 1 else 10]
    year = year_of(appearance.day, start)
    return str(year) if start == NEW_YEAR else f"{year}/{year + 1}"
