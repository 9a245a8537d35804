"""METS/MODS for the DFG Viewer, made from an internal file by its ruleset's mapping."""

import mimetypes
import re
from collections.abc import Callable
from collections.abc import Mapping as Settings
from copy import deepcopy
from pathlib import PurePosixPath
from typing import NamedTuple
from urllib.parse import quote, urlsplit

from lxml import etree

from editorfw.definition.uris import PARAMETER
from editorfw.document.parser import Element
from editorfw.features.mets import check
from editorfw.features.mets.export import viewer
from editorfw.features.mets.export.mapping import Mapping
from editorfw.features.mets.images import segments_of
from editorfw.features.mets.messages import Finding, Refusal
from editorfw.features.mets.relatives import Relative
from editorfw.features.mets.ruleset import Ruleset
from editorfw.features.mets.structure import elements, metadata, pages
from editorfw.features.mets.structure.document import AREA, DIV, FPTR, FROM, HREF, MPTR, TO, Mets, address_of, is_stub
from editorfw.features.mets.structure.elements import DV, METS, MODS, PREFIXES
from editorfw.features.mets.structure.pagination import UNCOUNTED, UNCOUNTED_IN_EXPORTS

#: The settings that give the address of each page's file in a group.
FILE_GROUPS = {"images": "DEFAULT", "thumbnails": "THUMBS", "fulltext": "FULLTEXT"}
SETTINGS = (*viewer.RIGHTS, *viewer.LINKS, *FILE_GROUPS, "address")

#: Gives the file that a stub stands for, if it is at hand.
Relatives = Callable[[Element], Relative | None]


class Export(NamedTuple):
    data: bytes
    #: With an error among them, the Viewer would refuse the file.
    findings: list[Finding]


def export(mets: Mets, ruleset: Ruleset | None, settings: Settings[str, str], relatives: Relatives) -> Export:
    """Raises Refusal."""
    if errors := [finding for finding in check.findings(mets) if finding.is_error]:
        return Export(b"", errors)
    if mets.dialect and (ruleset is None or ruleset.mapping is None):
        raise Refusal("no_mapping")
    mapping = Mapping(etree.Element("METS") if ruleset is None or ruleset.mapping is None else ruleset.mapping)
    return _Exporter(mets, mapping, settings, relatives).run()


class _Exporter:
    """Reads the ``source``, and changes a copy of it."""

    def __init__(self, source: Mets, mapping: Mapping, settings: Settings[str, str], relatives: Relatives) -> None:
        self._source, self._mapping, self._settings = source, mapping, settings
        self._copy = Mets(deepcopy(source.root))
        self._relatives = {stub: relatives(stub) for stub in source.divisions if is_stub(stub)}
        self._values = _values_of(source)
        self._warnings: list[Finding] = []

    def run(self) -> Export:
        root = self._copy.root
        self._describe()
        for own, division in zip(self._source.divisions, self._copy.divisions, strict=True):
            self._label(own, division)
        self._administer()
        if self._copy.pages:
            self._link()
            self._list_files()
        etree.cleanup_namespaces(root, top_nsmap={prefix: uri for uri, prefix in PREFIXES.items()})
        etree.indent(root)
        result = Mets(root)
        errors = [finding for finding in (*check.findings(result), *viewer.findings(result)) if finding.is_error]
        # The software's own fields are not meant to be published.
        if unmapped := sorted(name for name in self._mapping.unmapped - {"pathimagefiles"} if not name.startswith("_")):
            self._warnings.append(Finding(False, "unmapped", {"names": ", ".join(unmapped)}))
        data = etree.tostring(root, encoding="UTF-8", xml_declaration=True) + b"\n"
        return Export(data, [*errors, *self._warnings])

    def _describe(self) -> None:
        copy, main = self._copy, self._copy.main
        main_sections = [] if main is None else metadata.sections_of(copy, main)
        for section in list(copy.root.iterchildren(f"{METS}dmdSec")):
            if (holder := metadata.holder_in(section)) is None:
                continue
            fields = [field for field in holder.iterchildren("*") if field.get("anchorId") != "true"]
            mods = self._mapping.mods(fields, self._anchor_id(holder) if section in main_sections[:1] else "")
            if mods is None:
                elements.remove(section)
            else:
                _fill(section, mods)
        kept = {section.get("ID") for section in copy.root.iterchildren(f"{METS}dmdSec")}
        for part in copy.root.iter(f"{METS}*"):
            if names := [name for name in part.get("DMDID", "").split() if name in kept]:
                part.set("DMDID", " ".join(names))
            else:
                part.attrib.pop("DMDID", None)

    def _anchor_id(self, holder: Element) -> str:
        top = self._source.top
        anchor = None if top is None else self._relatives.get(top)
        own = (holder.findtext("*[@anchorId='true']") or "").strip()
        return (_values_of(anchor.mets).get(self._mapping.anchor_field) if anchor else None) or own

    def _label(self, own: Element, division: Element) -> None:
        kind = own.get("TYPE", "")
        spellings = (self._mapping.types.get(kind, kind), kind)
        plain = [re.sub(r"(?<=[a-z])(?=[A-Z])| ", "_", name).lower() for name in spellings]
        # A NewspaperYear is a year.
        known = next((name for name in (*plain, plain[-1].rpartition("_")[2]) if name in viewer.TYPES), None)
        if known is None and (warning := Finding(False, "type_unmapped", {"type": kind})) not in self._warnings:
            self._warnings.append(warning)
        division.set("TYPE", known or "section")
        source, described = self._source, own
        if relative := self._relatives.get(own):
            _, source, described = relative
            self._point(division, source, described)
        if title := metadata.title_of(source, described):
            division.set("LABEL", title)
        order = metadata.values_of(source, described).get(metadata.SHORT_TITLE)
        if order and known in ("year", "month", "day"):
            division.set("ORDERLABEL", order)

    def _point(self, stub: Element, relative: Mets, main: Element) -> None:
        for pointer in stub.iterchildren(MPTR):
            if not viewer.is_url(pointer.get(HREF, "")):
                pointer.set(HREF, self._filled("address", _values_of(relative)))
        # The Viewer wants a description on top, even if that stands for the anchor.
        if stub is self._copy.top and not stub.get("DMDID"):
            own = (mods for section in metadata.sections_of(relative, main) for mods in section.iter(f"{MODS}mods"))
            mods = self._mapping.mods(metadata.fields_of(relative, main)) if relative.dialect else next(own, None)
            if mods is not None:
                stub.set("DMDID", name := self._free("DMDLOG_ANCHOR"))
                _fill(self._copy.add_section("dmdSec", ID=name), deepcopy(mods))

    def _administer(self) -> None:
        root = self._copy.root
        for section in root.findall(f"{METS}amdSec"):
            elements.remove(section)
        for part in root.iter(f"{METS}*"):
            part.attrib.pop("ADMID", None)
        section = self._copy.add_section("amdSec", ID=self._free("AMD"))
        if self._copy.main is not None:
            self._copy.main.set("ADMID", section.get("ID", ""))
        for tag, name, members in (("rightsMD", "rights", viewer.RIGHTS), ("digiprovMD", "links", viewer.LINKS)):
            part = elements.add(section, METS + tag, {"ID": self._free(name.upper())})
            kind = {"MDTYPE": "OTHER", "MIMETYPE": "text/xml", "OTHERMDTYPE": f"DV{name.upper()}"}
            data = elements.add(elements.add(part, f"{METS}mdWrap", kind), f"{METS}xmlData")
            stored = self._source.root.find(f"{METS}amdSec//{DV}{name}")
            data.append(holder := etree.Element(DV + name) if stored is None else deepcopy(stored))
            for setting, member in members.items():
                if text := self._filled(setting, self._values):
                    found = holder.find(DV + member)
                    (etree.SubElement(holder, DV + member) if found is None else found).text = text
        for contact in section.iter(f"{DV}ownerContact"):
            contact.text = re.sub(r"^(?=[^:\s]+@)", "mailto:", (contact.text or "").strip())

    def _link(self) -> None:
        """The Viewer knows no areas, and wants each division linked to all that it holds."""
        copy, sequence = self._copy, self._copy.sequence
        assert sequence is not None
        own = {division: copy.pages_of(division) for division in copy.divisions}
        for holder in copy.root.findall(f"{METS}structLink"):
            elements.remove(holder)
        copy.links.clear()
        sequence.set("TYPE", "physSequence")
        for division in (each for each in copy.divisions if not is_stub(each)):
            if division is copy.main:
                ends = {FROM: copy.identified(division, "LOG"), TO: copy.identified(sequence, "PHYS")}
                elements.add(copy.section("structLink"), f"{METS}smLink", ends)
                own[division] = set(range(1, len(copy.pages) + 1))
            pages.assign(copy, division, set[int]().union(*(own[part] for part in division.iter(DIV))))
        for position, page in enumerate(copy.pages, 1):
            page.set("ORDER", str(position))
            if page.get("ORDERLABEL", UNCOUNTED) == UNCOUNTED:
                page.set("ORDERLABEL", UNCOUNTED_IN_EXPORTS)

    def _list_files(self) -> None:
        copy = self._copy
        made = {use: setting for setting, use in FILE_GROUPS.items() if self._settings.get(setting)}
        files, holder = {page: copy.files_of(page) for page in copy.pages}, copy.section("fileSec")
        names = {page: (segments_of(address_of(own[0])) or [""])[-1] if own else "" for page, own in files.items()}
        gone = [group for group in holder.iterchildren("*") if group.get("USE") not in set(viewer.GROUPS) - set(made)]
        dropped = {file.get("ID") for group in gone for file in group.iter(f"{METS}file")}
        for pointer in list(copy.root.iter(FPTR)):
            if any(part.get("FILEID") in dropped for part in pointer.iter(FPTR, AREA)):
                elements.remove(pointer)
        for group in gone:
            elements.remove(group)
        for use, setting in made.items():
            group = elements.add(holder, f"{METS}fileGrp", {"USE": use})
            for position, page in enumerate(copy.pages, 1):
                own = {"name": names[page], "stem": PurePosixPath(names[page]).stem, "position": str(position)}
                address, name = self._filled(setting, self._values | own), self._free(f"FILE_{position:04}_{use}")
                kind = "text/xml" if use == "FULLTEXT" else mimetypes.guess_type(urlsplit(address).path)[0]
                file = elements.add(group, f"{METS}file", {"ID": name, "MIMETYPE": kind or "image/jpeg"})
                elements.add(file, f"{METS}FLocat", {"LOCTYPE": "URL", HREF: address})
                elements.add(page, FPTR, {"FILEID": name}, before=page.find(DIV))
            if len(group) > 1 and len(set(map(address_of, group))) == 1:
                raise Refusal("same_address", setting=setting)

    def _filled(self, setting: str, values: Settings[str, str]) -> str:
        def value(found: re.Match[str]) -> str:
            if not values.get(found[1]):
                raise Refusal("no_value", setting=setting, name=found[1])
            return values[found[1]] if setting == "owner" else quote(values[found[1]], safe="")

        return PARAMETER.sub(value, self._settings.get(setting, "").strip())

    def _free(self, name: str) -> str:
        taken = self._copy.by_id.get(name)
        return self._free(f"{name}_") if taken is not None and self._copy.root in taken.iterancestors() else name


def _values_of(mets: Mets) -> dict[str, str]:
    """Those of the first division that has any."""
    return next(filter(None, (metadata.values_of(mets, each) for each in mets.divisions if not is_stub(each))), {})


def _fill(section: Element, mods: Element) -> None:
    del section[:]
    wrap = etree.SubElement(section, f"{METS}mdWrap", MDTYPE="MODS")
    etree.SubElement(wrap, f"{METS}xmlData").append(mods)
