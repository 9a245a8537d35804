"""Whatever is done to divisions and pages, the file keeps its rules, and all else its bytes."""

import random
import re
from contextlib import suppress

import pytest
from digitised import BOOK, RULESET, anchor_and_volume, field, mets, section

from editorfw import preserve
from editorfw.document.parser import parse
from editorfw.features.mets.check import findings
from editorfw.features.mets.messages import Refusal
from editorfw.features.mets.ruleset import read_ruleset
from editorfw.features.mets.structure import metadata, pages
from editorfw.features.mets.structure.divisions import Place, Structure
from editorfw.features.mets.structure.document import Mets
from editorfw.features.mets.structure.elements import GOOBI

RULES = read_ruleset("ruleset.xml", RULESET.read_bytes())


def changed(data, change, rules=RULES):
    document = Mets(parse(data))
    change(Structure(document, rules), document, document.by_id)
    return preserve(data, document.root)


def test_deleting_a_division_takes_its_links_and_the_sections_that_nothing_else_names():
    shared = BOOK.replace('ID="L1"', 'ID="L1" DMDID="D3"')
    after = changed(mets(structure=shared), lambda structure, _, ids: structure.delete(ids["L2"]))
    left = re.sub(r'(?s)\n *<mets:div ID="L2".*?</mets:div>', "", shared)
    gone = section("D2", field("TitleDocMain", "Reeds")).encode()
    assert after == mets(structure=left, links={"L0": range(1, 7), "L1": [1]}).replace(gone, b"")


def test_deleting_pages_takes_their_files_areas_and_links():
    area = b'<mets:fptr><mets:area ID="A" FILEID="F6"/></mets:fptr>'
    before = mets(links={"L1": [6], "L2": [5]}).replace(b'<mets:fptr FILEID="F6"/>', area).replace(b'to="P6', b'to="A')
    assert changed(before, lambda _, document, __: pages.delete(document, [5, 6])) == mets(4, links={})


def test_moved_pages_keep_their_labels_and_links():
    before = mets().replace(b"uncounted", b"first", 1)
    after = changed(before, lambda _, document, __: pages.move(document, [1, 3], 5))
    assert re.findall(rb"ID=\"P(\d)\" ORDER=\"(\d)\" ORDERLABEL='(.)", after) == [
        (b"2", b"1", b"u"), (b"4", b"2", b"u"), (b"5", b"3", b"u"), (b"6", b"4", b"u"), (b"1", b"5", b"f"),
        (b"3", b"6", b"u"),
    ]  # fmt: skip
    assert after.partition(b"<mets:structLink")[2] == before.partition(b"<mets:structLink")[2]


def test_a_moved_division_is_indented_for_its_place_and_can_come_back():
    def inward(structure, _, ids):
        structure.move(ids["L2"], structure.steps(ids["L2"])["in"])

    after = changed(mets(), inward, None)
    assert b'\n          <!-- two parts -->\n          <mets:div ID="L3"' in after
    back = changed(after, lambda structure, _, ids: structure.move(ids["L2"], structure.steps(ids["L2"])["out"]))
    assert back == mets().replace(b"'TitlePage' />", b"'TitlePage' ></mets:div>")


def test_the_ruleset_decides():
    document = Mets(parse(mets()))
    structure, ids = Structure(document, RULES), document.by_id
    assert set(structure.steps(ids["L2"])) == {"up"}
    assert structure.other_types(ids["L2"]) == ["Chapter"]
    assert structure.other_types(ids["L1"]) == ["Chapter", "TitlePage", "Letter"]
    for refused in (
        lambda: structure.add(Place(ids["L2"]), "TitlePage", ""),
        lambda: structure.move(ids["L1"], Place(ids["L2"])),
        lambda: structure.move(ids["L2"], Place(ids["L3"])),
        lambda: structure.retype(ids["L2"], "TitlePage"),
        lambda: structure.rename(ids["L1"], "A title"),
        lambda: structure.delete(ids["L0"]),
    ):
        with pytest.raises(Refusal):
            refused()


def test_what_lives_in_another_file_is_not_added_or_given_pages():
    anchor, volume = (Mets(parse(data)) for data in anchor_and_volume())
    assert Structure(anchor, RULES).types_in(anchor.top) == Structure(volume, RULES).types_in(volume.top) == []
    with pytest.raises(Refusal):
        pages.assign(volume, volume.top, [1])


@pytest.mark.parametrize("seed", range(4))
def test_any_steps_keep_the_rules(seed):
    chance, data = random.Random(seed), mets(12)

    def step(structure, document, _):
        one, other = chance.choice(document.divisions), chance.choice(document.divisions)
        some = sorted(chance.sample(range(1, len(document.pages) + 1), 2))
        chance.choice(
            [
                lambda: structure.add(Place(one), "Chapter", chance.choice(["", "A <title>"])),
                lambda: structure.add(Place(one), "TitlePage", ""),
                lambda: structure.move(one, Place(other)),
                lambda: structure.move(one, chance.choice([*structure.steps(one).values(), Place(one)])),
                lambda: structure.delete(one),
                lambda: pages.assign(document, one, some),
                lambda: pages.move(document, some, chance.randint(1, 8)),
                lambda: len(document.pages) > 4 and pages.delete(document, some),
                lambda: pages.add(document, ["a.tif", "b.tif"], some[0], "LOCAL", GOOBI),
            ]
        )()

    for _ in range(40):
        with suppress(Refusal):
            data = changed(data, step)
        document = Mets(parse(data))
        assert [each for each in findings(document, RULES) if each.is_error or each.key == "odd_order"] == []
        assert len(document.root.findall(".//{*}file")) == len(document.pages)
        sections = {section for each in document.divisions for section in metadata.sections_of(document, each)}
        assert sections == set(document.root.iter("{*}dmdSec"))
    assert data.startswith(mets().partition(b"</mets:dmdSec>")[0])
    assert not re.search(rb"\n\s*\n", data)
