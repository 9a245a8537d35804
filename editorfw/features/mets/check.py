"""The rules that a METS file has to keep, and what is only unusual."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from editorfw.document.parser import Element
from editorfw.document.paths import local_name
from editorfw.features.mets.messages import Finding
from editorfw.features.mets.ruleset import Ruleset
from editorfw.features.mets.structure import metadata
from editorfw.features.mets.structure.document import DIV, FROM, MPTR, SECTIONS, TO, Mets, is_stub
from editorfw.features.mets.structure.elements import KITODO, METS, XLINK, parent_of
from editorfw.features.mets.structure.ranges import spelled

_TARGETS = {
    "DMDID": {f"{METS}dmdSec"},
    "ADMID": {METS + name for name in ("amdSec", "techMD", "rightsMD", "sourceMD", "digiprovMD")},
    "FILEID": {f"{METS}file"},
}


def findings(mets: Mets, ruleset: Ruleset | None = None) -> list[Finding]:
    """The errors first."""
    found = [*_references(mets), *_order(mets), *(_rules(mets, ruleset) if ruleset else ()), *_coverage(mets)]
    return sorted(found, key=lambda finding: not finding.is_error)


def error(key: str, element: Element, /, **details: object) -> Finding:
    """It is named by the nearest ID."""
    name = next((each.get("ID") for each in (element, *element.iterancestors()) if each.get("ID")), None)
    return Finding(True, key, details, name or local_name(str(element.tag)), element.sourceline)


def warning(key: str, element: Element, /, **details: object) -> Finding:
    return error(key, element, **details)._replace(is_error=False)


def _references(mets: Mets) -> Iterator[Finding]:
    seen, labels = set(), set()
    for part in mets.root.iter(f"{METS}*"):
        for key, value in part.items():
            if key == "ID":
                yield from [error("id_twice", part)] if value in seen else ()
                seen.add(value)
            elif key == f"{XLINK}label":
                labels.add(value)
            for name in value.split() if key in _TARGETS else ():
                if name not in mets.by_id or mets.by_id[name].tag not in _TARGETS[key]:
                    yield error("dangling", part, attribute=key, name=name)
    for link in (link for links in mets.links.values() for link in links):
        ends = link.get(FROM, ""), link.get(TO, "")
        for name in (end for end in ends if end not in seen and end not in labels):
            yield error("dangling_link", link, start=ends[0], end=ends[1], name=name)


def _order(mets: Mets) -> Iterator[Finding]:
    for earlier, later in pairwise(mets.root.iterchildren(*SECTIONS)):
        if SECTIONS.index(str(earlier.tag)) > SECTIONS.index(str(later.tag)):
            yield error("section_order", later, name=local_name(str(later.tag)), other=local_name(str(earlier.tag)))
    for holder in mets.root.iterchildren(f"{METS}structLink"):
        yield from [error("no_links", holder)] if holder.find("*") is None else ()
    for pointer in mets.root.iter(MPTR):
        if next(pointer.itersiblings(DIV, preceding=True), None) is not None:
            yield error("pointer_late", pointer)
    for position, page in enumerate(mets.pages, 1):
        if page.get("ORDER", "").strip() != str(position):
            yield warning("odd_order", page, position=position, order=page.get("ORDER", ""))
            break


def _rules(mets: Mets, ruleset: Ruleset) -> Iterator[Finding]:
    for division in mets.divisions:
        if (rules := ruleset.types.get(kind := division.get("TYPE", ""))) is None:
            yield error("unknown_type", division, type=kind)
            continue
        outer = parent_of(division).get("TYPE", "")
        if division is not mets.top and outer in ruleset.types and kind not in ruleset.types[outer].children:
            yield error("misplaced", division, type=kind, parent=outer)
        if is_stub(division):
            continue
        counts = Counter(field.get("name", "") for field in metadata.fields_of(mets, division))
        yield from (error("field_missing", division, name=name) for name in rules.required if not counts[name])
        for name, count in counts.items():
            # Fields with an underscore are the software's own, and can stand anywhere.
            if name not in rules.fields and not name.startswith("_"):
                yield error("field_foreign", division, name=name, type=kind)
            elif count > 1 and rules.fields.get(name) in ("1m", "1o"):
                yield error("field_repeated", division, name=name, count=count)


def _coverage(mets: Mets) -> Iterator[Finding]:
    if not mets.pages:
        return
    pages = {division: mets.pages_of(division) for division in mets.divisions}
    for division, own in pages.items():
        if not any(pages[part] or is_stub(part) for part in division.iter(DIV)):
            yield warning("without_pages", division)
        # Kitodo 3 may link a page to its innermost division alone.
        elif (outer := pages.get(parent_of(division))) and own - outer and mets.dialect != KITODO:
            yield warning("outside_parent", division, pages=spelled(own - outer))
    if pages and (loose := set(range(1, len(mets.pages) + 1)).difference(*pages.values())):
        yield warning("without_division", mets.pages[min(loose) - 1], pages=spelled(loose))
