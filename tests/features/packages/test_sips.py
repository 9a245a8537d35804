import hashlib
import re
import zipfile
import zlib

import pytest
from generating import sample
from packing import LATIN, SCAN, bag_of, causes, folder_of, is_empty, put, runner, stored

from editorfw.document.parser import parse
from editorfw.features.packages.commands import package
from editorfw.features.packages.sips import NAMESPACES, nodes_of

PDF = b"%PDF-1.4\n1 0 obj<<>>endobj\ntrailer<<>>\n%%EOF\n"
GIFT = {"page 10.pdf": PDF, "page 9.txt": b"Nine", "letters/5% #1 [a].txt": b"a", "letters/5%25 #1 [a].txt": b"b"}
LEVELS = """<Config><MetadataElement accessorNameID="unitTitle"/><MetadataElement accessorNameID="year"/>
<Level nameID="Fonds" allowedSublevelNameRefs="Series Item"><LevelMetadataElement accessorNameRef="unitTitle"/>
  <LevelMetadataElement accessorNameRef="year" isMandatory="true"/></Level>
<Level nameID="Series" allowedSublevelNameRefs="Item Series"/>
<Level nameID="Item"><LevelMetadataElement accessorNameRef="unitTitle" isMandatory="true"/></Level></Config>"""


@pytest.fixture
def run(site, monkeypatch):
    return runner(site, monkeypatch, package)


@pytest.fixture
def gift(site, run):
    site.write("levels.xml", LEVELS)
    site.write("collections/c.xml", '<collection><levels file="levels.xml"/></collection>')
    (folder := folder_of(site, "gift", {**GIFT, "letters/Thumbs.db": "x"})).joinpath("empty").mkdir()
    return folder


def one_file(algorithm="MD5", digest=hashlib.md5(b"text").hexdigest(), href="file:///a b.txt", size=4):  # noqa: B008
    """As docuteam's packer lays it out, after a migration."""
    return f"""<mets xmlns="{NAMESPACES["mets"]}" xmlns:x="{NAMESPACES["xlink"]}"><amdSec><digiprovMD ID="p"><mdWrap>
<xmlData><premis xmlns="{NAMESPACES["premis"]}"><object><size>99</size></object><object><objectCharacteristics><fixity>
<messageDigestAlgorithm>{algorithm}</messageDigestAlgorithm><messageDigest> {digest} </messageDigest></fixity>
<size>{size}</size></objectCharacteristics></object></premis></xmlData></mdWrap></digiprovMD></amdSec>
<fileSec><fileGrp><file ID="f"><FLocat x:href="{href}"/></file></fileGrp></fileSec><structMap>
<div TYPE="rootfile" LABEL="a b.txt" ADMID="p"><div TYPE="content"><fptr FILEID="f"/></div></div></structMap></mets>"""


def nodes(site, record_id="gift"):
    return {node.name: node for node in nodes_of(parse(stored(site, "c", record_id)[0]))}


def test_a_folder_becomes_a_tree_with_levels_checksums_formats_and_events(site, run, gift):
    result = run("describe", "c", gift, "--agreement", "sa_1")
    assert (result.stdout, result.stderr) == ("gift: new\n", "notice: letters/Thumbs.db is left out.\n")
    assert [(name, node.level) for name, node in nodes(site).items()] == [
        ("gift", "Fonds"),
        ("gift/empty", "Series"),
        ("gift/letters", "Series"),
        ("gift/letters/5% #1 [a].txt", "Item"),
        ("gift/letters/5%25 #1 [a].txt", "Item"),
        ("gift/page 9.txt", "Item"),
        ("gift/page 10.pdf", "Item"),
    ]
    pdf = nodes(site)["gift/page 10.pdf"]
    facts = [pdf.fact(name) for name in ("messageDigest", "size", "formatRegistryKey")]
    assert facts == [hashlib.sha256(PDF).hexdigest(), str(len(PDF)), "fmt/18"]
    assert pdf.premis.getnext().findtext(".//{*}linkingObjectIdentifierValue") == pdf.fact("objectIdentifierValue")
    root = pdf.file.getroottree().getroot()
    ids = root.xpath("//@ID")
    assert (root.get("TYPE"), len(set(ids))) == ("sa_1", len(ids))
    assert all(re.fullmatch(r"_\d{17}", each) for each in ids)


def test_without_pygfried_formats_come_from_the_names(site, run, gift, monkeypatch):
    monkeypatch.setattr("editorfw.features.packages.formats.find_spec", lambda name: None)
    assert 'pip install "editorfw[pronom]"' in run("describe", "c", gift).stderr
    assert nodes(site)["gift/page 10.pdf"].fact("formatName") == "application/pdf"


def test_levels_that_do_not_fit_are_named(site, run, gift):
    assert 'Did you mean "Series"' in run("describe", "c", gift, "--level", "Serie").stderr
    assert "gift/empty can have no level" in causes(run("describe", "c", gift, "--level", "Item"))[0]
    assert is_empty(site)
    (site.folder / "levels.xml").unlink()
    assert (
        b"collections/c.xml:1: error: there is no file levels.xml" in (done := site.run("check")).stdout + done.stderr
    )


@pytest.mark.parametrize("name", ["sip", "sip.zip"])
def test_a_described_tree_goes_out_and_comes_in_unchanged(site, run, gift, name):
    run("describe", "c", gift)
    assert run("export", "c", "gift", name, "--as", "sip").stderr == "warning: gift lacks: Year.\n"
    if name != "sip":
        zipfile.ZipFile(name).extractall("sip")
    assert sorted(each.name for each in (site.folder / "sip").iterdir()) == ["gift", "mets.xml"]
    assert (site.folder / "sip/gift/empty").is_dir()
    run("import", "d", name)
    assert stored(site, "d", "sip") == stored(site, "c", "gift")
    assert stored(site, "d", "sip")[1] == {f"gift/{each}": content for each, content in GIFT.items()}


def test_a_record_comes_back_from_its_sip_unless_that_was_edited(site, run):
    put(site, "mets.xml")
    run("export", "c", "mets.xml", "sip", "--as", "sip")
    run("import", "d", "sip")
    assert stored(site, "d", "mets.xml") == (LATIN, {"Seite ä 1.bin": SCAN})
    mets = site.folder / "sip/mets.xml"
    mets.write_bytes(edited := mets.read_bytes().replace(">Mühle<".encode(), b">Mill<"))
    run("import", "d", "sip")
    data, files = stored(site, "d", "sip")
    assert (data, set(files.values())) == (edited, {LATIN, SCAN})


@pytest.mark.parametrize(
    "mets",
    [
        one_file(),
        one_file("CRC-32", f"{zlib.crc32(b'text'):X}"),
        one_file("SHA-512", hashlib.sha512(b"text").hexdigest(), "a%20b.txt"),
    ],
    ids=["MD5", "CRC", "encoded"],
)
def test_a_packers_sip_is_stored_as_it_came_also_from_a_bag(site, run, mets):
    files = {"mets.xml": mets.encode(), "a b.txt": b"text"}
    for name, content in (("sip", files), ("bag", bag_of(files))):
        run("import", "c", folder_of(site, name, content))
        assert stored(site, "c", name) == (mets.encode(), {"a b.txt": b"text"})


@pytest.mark.parametrize(
    ("mets", "cause"),
    [
        (one_file(digest="1"), "a b.txt has changed: its MD5 checksum is not the one in mets.xml."),
        (one_file(size=5), "a b.txt has 4 bytes, but mets.xml states 5."),
        (one_file(digest=""), "a b.txt has no checksum in mets.xml."),
        (one_file("HAVAL"), 'the algorithm "HAVAL" is unknown'),
        (one_file(href="file:///b"), "b is listed in mets.xml, but is missing.\na b.txt is not listed in mets.xml."),
        (one_file(href="file:///../sip/a b.txt"), "would lead out"),
        (one_file().replace('FILEID="f"', 'FILEID="g"'), "line 6, refers to the ID g"),
        (one_file().replace('"rootfile" LABEL="a b.txt"', '"rootfolder" LABEL=".."'), ".. would lead out"),
        (one_file()[:-3], "mets.xml, line 6: not well-formed"),
        (one_file().replace("rootfile", "book"), "has neither"),
    ],
    ids=range(10),
)
def test_a_damaged_sip_is_refused(site, run, mets, cause):
    assert cause in "\n".join(causes(run("import", "c", folder_of(site, "sip", {"mets.xml": mets, "a b.txt": "text"}))))
    assert is_empty(site)


def test_a_stored_sip_that_no_longer_fits_its_files_does_not_go_out(site, run):
    for files, cause in (({"a b.txt": b"texT"}, "has changed"), ({"a b.txt": b"text", "b": b""}, "b is not listed")):
        put(site, data=one_file().encode(), files=files)
        assert cause in causes(run("export", "c", "one", "sip", "--as", "sip"))[0]
    assert not (site.folder / "sip").exists()


def test_the_descriptions_are_edited_under_the_levels_file(site, run, gift):
    run("describe", "c", gift)
    site.write("editors/e.xml", run("editor", "c").stdout)
    before, page = stored(site, "c", "gift"), site.open("/edit/e?id=gift")
    names = page.tree.xpath("//@name")
    year, level = (
        next(n for n in names if "unitdate" in n),
        [n for n in names if n.endswith("@otherlevel")][-1],
    )
    assert page.save({year: "1902", level: "Fonds"}).status == 303
    after = stored(site, "c", "gift")
    removed = set(before[0].splitlines()) - set(after[0].splitlines())
    assert (after[1], removed, b'label="year">1902<' in after[0]) == (before[1], set(), True)
    assert (
        "has the level Fonds, which is not allowed in Fonds" in run("export", "c", "gift", "sip", "--as", "sip").stderr
    )


def test_a_level_from_another_levels_file_is_named_and_can_be_changed(site, run, gift):
    run("describe", "c", gift)
    site.write("levels.xml", LEVELS.replace("Item", "Piece"))
    site.write("editors/e.xml", run("editor", "c").stdout)
    assert 'page 9.txt has the level "Item", which the levels file lacks' in site.open("/records/c/gift").text
    page = site.open("/edit/e?id=gift")
    year, last = (page.tree.xpath(f"//*[contains(@name, '{word}')]/@name")[-1] for word in ("unitdate", "otherlevel"))
    page.save({year: "1902", last: "Piece"})
    assert [node.level for node in nodes(site).values()][-2:] == ["Item", "Piece"]


def test_the_editor_for_a_levels_file_has_no_faults(site, run, gift):
    site.write("levels.xml", sample("levels.xml"))
    site.write("editors/e.xml", run("editor", "c").stdout)
    (site.folder / "collections/d.xml").unlink()
    assert site.run("check").stdout == b"1 editor, 0 errors, 0 warnings\n"
