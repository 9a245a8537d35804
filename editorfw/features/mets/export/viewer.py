"""What the DFG Viewer asks of a METS file, beyond what any such file has to keep."""

import re
from collections import Counter
from collections.abc import Iterator

from editorfw.features.mets.check import error
from editorfw.features.mets.messages import Finding
from editorfw.features.mets.structure.document import FPTR, HREF, MPTR, Mets, address_of
from editorfw.features.mets.structure.elements import DV, METS, MODS

#: The Viewer's "Strukturdatenset".
TYPES = frozenset(
    """act additional address album annotation article atlas bachelor_thesis binding bookplate cartulary chapter
    collation colophon contained_work contents corrigenda cover cover_back cover_front day dedication diploma_thesis
    doctoral_thesis document dossier edge endsheet engraved_titlepage entry ephemera fascicle file folder fragment
    ground_plan habilitation_thesis illustration image imprint index initial_decoration inventory issue judgement
    land_register leaflet lecture letter magister_thesis manuscript map master_thesis monograph month multivolume_work
    musical_notation newspaper note official_notification ornament paper paste_down periodical photograph plan poster
    preface preprint printed_archives printers_mark privileges proceeding provenance register report research_paper
    scheme seal section spine stamp study subinventory table text title_page verse volume year""".split()  # noqa: SIM905
)
GROUPS = ("DEFAULT", "THUMBS", "DOWNLOAD", "FULLTEXT", "TEASER", "AUDIO", "SCORE")
#: For each setting of an export, the element that it goes to.
RIGHTS = {"owner": "owner", "logo": "ownerLogo", "site": "ownerSiteURL", "contact": "ownerContact"}
LINKS = {"reference": "reference", "presentation": "presentation"}


def is_url(text: str) -> bool:
    return re.fullmatch(r"https?://[^\s/]+(/\S*)?", text) is not None


def findings(mets: Mets) -> Iterator[Finding]:
    if (top := mets.top) is None or not top.get("DMDID"):
        yield error("viewer_undescribed", mets.root if top is None else top)
    for section in mets.root.iterchildren(f"{METS}dmdSec"):
        if section.find(f"{METS}mdWrap[@MDTYPE='MODS']/{METS}xmlData/{MODS}mods") is None:
            yield error("viewer_no_mods", section)
    for division in mets.divisions:
        if division.get("TYPE") not in TYPES:
            yield error("viewer_type", division, type=division.get("TYPE", ""))
        if any(not is_url(pointer.get(HREF, "")) for pointer in division.iterchildren(MPTR)):
            yield error("viewer_pointer", division)
    for setting, name in {**RIGHTS, "reference": "reference"}.items():
        text = (mets.root.findtext(f"{METS}amdSec//{DV}{name}") or "").strip()
        if not text or not (name == "owner" or is_url(text) or re.fullmatch(r"mailto:\S+@\S+", text)):
            yield error("viewer_rights" if name == "owner" else "viewer_link", mets.root, name=name, setting=setting)
    if mets.sequence is not None:
        yield from [error("viewer_sequence", mets.sequence)] if mets.sequence.get("TYPE") != "physSequence" else ()
        yield from _files(mets)


def _files(mets: Mets) -> Iterator[Finding]:
    groups = mets.root.findall(f"{METS}fileSec/{METS}fileGrp")
    uses = Counter(group.get("USE", "") for group in groups)
    if not uses["DEFAULT"]:
        yield error("viewer_no_images", mets.root)
        return
    for group in groups:
        if uses[use := group.get("USE", "")] > 1 or use not in GROUPS:
            yield error("viewer_group", group, name=use)
        elif (file := next((f for f in group.iter(f"{METS}file") if not is_url(address_of(f))), None)) is not None:
            yield error("viewer_file", file, address=address_of(file))
    yield from (error("viewer_no_file", page) for page in mets.pages if page.find(FPTR) is None)
