import shutil

import pytest
from stored import CELLS, ENDS, delete, head

from editorfw.features.store.transfer.files import id_of, members, record_files
from editorfw.features.store.transfer.importer import import_file

OLD = "<r><title>Old</title><place>Bonn</place><author>A</author><author>B</author><file>a.txt</file></r>"


def take(site, xml=None, files=(), *, dry_run=False, record_id="1"):
    shutil.rmtree(site.folder / "in", ignore_errors=True)
    for name in files:
        site.write(f"in/1_files/{name}", name)
    file = site.write("in/1.xml", xml or OLD)
    return import_file(site.application, "books", record_id, file, author=None, dry_run=dry_run)


def content(site, record_id="1"):
    return site.records.content(head(site, record_id))


def exported(site, record_id):
    for member in members(site.records, head(site, record_id)):
        with member.open() as data:
            site.write(f"out/{member.name}", data.read())
    (file,) = record_files(site.folder / "out", [])
    return file


@pytest.fixture(autouse=True)
def _editor(site):
    site.editor(CELLS, ENDS)


@pytest.mark.parametrize("spelling", ["ü b.txt", "1_files/ü b.txt", "file:///scans/%C3%BC%20b.txt#page=2"])
@pytest.mark.parametrize(("given", "kept"), [([], ["unnamed", "ü b.txt"]), (["new"], ["new", "ü b.txt"])])
def test_a_corrected_record_keeps_the_files_that_it_names(site, spelling, given, kept):
    xml = OLD.replace("a.txt", spelling)
    take(site, xml, ["ü b.txt", "unnamed"])
    report = take(site, xml.replace("Old", "New"), given)
    assert (sorted(content(site).files), report.detached) == (kept, ["unnamed"] if given else [])


def test_a_file_leaves_with_its_name(site):
    take(site, OLD, ["a.txt"])
    assert (take(site, "<r/>").detached, content(site).files) == (["a.txt"], {})


def test_a_hidden_file_counts_if_the_record_names_it(site):
    report = take(site, OLD.replace("a.txt", ".profile"), [".profile", ".DS_Store"])
    assert (list(content(site).files), [file.name for file in report.left_out]) == ([".profile"], [".DS_Store"])


def test_a_decomposed_file_name_is_spelt_as_in_the_record(site):
    take(site, OLD.replace("a.txt", "\xfc.txt"), ["u\u0308.txt"])
    assert list(content(site).files) == ["\xfc.txt"]


@pytest.mark.parametrize("name", [".env", "a" * 251 + ".pdf", "a" * 252 + ".pdf", "書" * 250 + ".pdf"], ids=len)
@pytest.mark.parametrize("record_id", ["a…/…b", "ü" * 125, "ü" * 130 + "/" + "書" * 100], ids=len)
def test_any_name_survives_the_round_trip(site, name, record_id):
    take(site, "<r/>", record_id=record_id)
    page = site.open("/edit/e", params={"id": record_id})
    assert page.attach("/r/file", name, b"content", "x/own").save().status == 303
    file = exported(site, record_id)
    assert id_of(file.relative_to(site.folder / "out").as_posix()) == record_id
    again = [import_file(site.application, "books", to, file, author=None, dry_run=False) for to in (record_id, "copy")]
    assert [report.outcome for report in again] == ["unchanged", "new"]
    assert content(site, "copy").files[name].sha256 == content(site, record_id).files[name].sha256


@pytest.mark.parametrize("correction", ["Bonn", "Köln"])
@pytest.mark.parametrize(
    "edit",
    [
        lambda page: page.set({"/r/title": "Newer"}),
        lambda page: page.press("remove:/r/author"),
        lambda page: page.press("down:/r/author"),
        lambda page: page.attach("/r/file", "a.txt", b"better"),
    ],
)
def test_an_old_export_names_the_edit_that_it_takes_back_and_a_fresh_one_none(site, edit, correction):
    take(site, OLD, ["a.txt"])
    edit(site.open("/edit/e?id=1")).save()
    report = take(site, OLD.replace("Bonn", correction), ["a.txt"], dry_run=True)
    assert [(change.number, change.action) for change in report.taken_back] == [(2, "edited")]
    assert take(site, content(site).data.decode().replace("Bonn", "Ulm")).taken_back == []


def test_one_import_may_correct_another_but_an_older_one_is_named(site):
    reports = [take(site, OLD.replace("Old", title)) for title in ("Old", "New", "Newer", "Old")]
    assert [[change.number for change in report.taken_back] for report in reports] == [[], [], [], [2, 3]]


def test_bringing_back_a_deleted_record_is_named(site):
    take(site)
    delete(site)
    assert [change.action for change in take(site, "<r/>").taken_back] == ["deleted"]
