import os
import re
import resource
import subprocess
from contextlib import contextmanager, nullcontext

import httpx
import pytest
import sqlalchemy as sa
from lxml import html
from stored import CELLS, ENDS, put, stored
from support import COMMAND, served, successful

from editorfw.app.settings import SetupError
from editorfw.app.storage.database import Database

ONE = "<r><title>one</title></r>"
FILE = '<target type="webapp" name="records/e.xml"/>'
#: Root ignores permissions unless it gives up that right.
UNPRIVILEGED = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] if os.geteuid() == 0 else []


@contextmanager
def full_disk(room=0):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.fixture(autouse=True)
def _quiet_log(monkeypatch):
    """The captured output is a file too."""
    monkeypatch.setattr("logging.Logger.handle", lambda *_: None)


@pytest.fixture(params=["store", "webapp"])
def saved(request, site):
    """Gives a function that reads the record of /edit/e?id=1."""
    if request.param == "webapp":
        site.editor(CELLS, FILE, record=ONE)
        return (site.folder / "records/e.xml").read_text
    site.editor(CELLS, ENDS)
    put(site, data=ONE.encode())
    return lambda: stored(site).decode()


def test_a_full_disk_is_named_and_the_input_can_be_saved_later(site, saved):
    page = site.open("/edit/e?id=1")
    with full_disk():
        page = page.set({"/r/title": "two"}).press("add:/r/author").save().save()
        assert (page.status, page["/r/title"], saved()) == (507, "two", ONE)
        assert "disk is full" in page.summary[1]
    assert (page.save().status, saved()) == (303, ONE.replace("one", "two"))


def test_a_form_that_opens_on_a_full_disk_can_be_saved_later(site, saved):
    assert site.storage
    with full_disk():
        page = site.open("/edit/e?id=1&lang=de")
    assert (page.save({"/r/title": "two"}).status, saved()) == (303, ONE.replace("one", "two"))


@pytest.mark.parametrize("is_full_on_opening", [False, True])
def test_a_disk_that_fills_within_a_large_record_loses_nothing(site, saved, monkeypatch, is_full_on_opening):
    monkeypatch.setattr("editorfw.app.storage.temporary._LARGE", 100_000)
    assert site.open("/edit/e?id=1").save({"/r/place": "x" * 500_000}).status == 303
    database, statuses = site.storage.database, []
    for room in (250_000, 750_000, 1_250_000, 10_000_000):
        before, title = saved(), f"room for {room}"
        database.rows(sa.text("PRAGMA wal_checkpoint(TRUNCATE)"))
        with full_disk(room) if is_full_on_opening else nullcontext():
            page = site.open("/edit/e?id=1")
        assert page.status == 200, page.text
        with full_disk(room):
            statuses.append((page := page.save({"/r/title": title})).status)
        if page.status != 303:
            assert (page.status, "disk is full" in page.text, page["/r/title"], saved()) == (507, True, title, before)
            site.restart()
            assert page.save().status == 303
        assert saved() == re.sub("<title>[^<]*", f"<title>{title}", before)
        assert all(
            entry.content.startswith(b"<")
            for entry in site.storage.transients.all("snapshot")
            if len(entry.content) > 10_000
        )
    assert (statuses[0], statuses[-1], database.row(sa.text("PRAGMA integrity_check"))[0]) == (507, 303, "ok")


@pytest.mark.parametrize("size", [1, 100_000])
def test_an_upload_that_the_disk_refuses_costs_no_other_input(site, saved, size):
    page = site.open("/edit/e?id=1").attach("/r/file", "scan.tif", bytes(size))
    with full_disk():
        page = page.save({"/r/title": "two"})
    assert (page.status, page["/r/title"], "scan.tif" in page.summary[0], saved()) == (507, "two", True, ONE)
    assert not list((site.folder / "data/arriving").iterdir())


def test_another_page_names_the_full_disk(site):
    site.editor(CELLS, ENDS)
    site.user("ada")
    with full_disk():
        page = site.log_in(site.new_client(), "ada")
    assert (page.status, "disk is full" in page.text) == (507, True)


def test_a_save_past_the_size_limit_is_refused(site, saved):
    site.settings["max_record_size"] = "10KB"
    site.restart()
    page = site.open("/edit/e?id=1").save({"/r/title": "x" * 11_000})
    assert (page.status, len(page["/r/title"]), saved()) == (422, 11_000, ONE)
    assert "max_record_size" in page.summary[0]


def test_two_edits_that_pass_the_limit_together_are_refused(site, saved):
    site.settings["max_record_size"] = "10KB"
    site.restart()
    one, two = site.open("/edit/e?id=1"), site.open("/edit/e?id=1")
    assert (one.save({"/r/title": "x" * 6000}).status, two.save({"/r/place": "y" * 6000}).status) == (303, 422)


def test_a_stored_record_past_the_limit_can_be_shortened(site):
    site.settings["max_record_size"] = "10KB"
    site.editor(CELLS, ENDS)
    put(site, data=ONE.replace("one", "x" * 20_000).encode())
    assert site.open("/edit/e?id=1").save({"/r/title": "x" * 15_000}).status == 303


def test_a_read_only_file_is_named(site):
    site.editor(CELLS, FILE, record=ONE)
    (file := site.folder / "records/e.xml").chmod(0o444)
    page = site.open().save({"/r/title": "two"})
    assert (page["/r/title"], page.summary[1], file.read_text()) == ("two", "The file e.xml is read-only.", ONE)


def test_in_a_read_only_folder_a_writable_file_is_saved_and_a_new_one_is_not(site):
    site.editor(CELLS, FILE, record=ONE)
    site.share_template_cache()
    (site.folder / "records").chmod(0o555)
    command = [*UNPRIVILEGED, *COMMAND, "serve", str(site.folder), "--port", "0"]
    with served(command) as url, httpx.Client(base_url=url, timeout=60) as client:

        def save(values, files=None):
            (form,) = html.fromstring(client.get("edit/e").text).xpath("//form[.//*[@value='save']]")
            return client.post("edit/e", data={**dict(successful(form)), **values, "_do": "save"}, files=files)

        assert save({"/r/title": "two"}).status_code == 303
        refused = save({}, {"/r/file": ("a.txt", b"a")})
    assert "no permission to write in the folder records." in refused.text
    assert (site.folder / "records/e.xml").read_text() == ONE.replace("one", "two")


@pytest.mark.parametrize("words", [["fill", "e", "--set", "/r/title=a"], ["user", "add", "ada"], ["reindex", "books"]])
def test_a_command_on_a_full_disk_says_so_in_one_line(site, words):
    site.editor(CELLS, ENDS)
    put(site)
    with (site.folder / "out").open("wb") as out:
        done = subprocess.run(
            [*COMMAND, *words],
            cwd=site.folder,
            input="correct horse\n" * 2,
            stdout=out if words[0] == "fill" else subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            check=False,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0)),
        )
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert re.search("Error: .*(disk|too large)", done.stderr)


def test_health_notices_a_missing_bucket(site, s3):
    url = s3()
    for files_url, status in ((url, 200), (url.replace("test-", "gone-"), 503)):
        site.settings["files_url"] = files_url
        site.restart()
        assert site.open("/_health").status == status


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_a_database_in_another_encoding_is_refused_by_name(site, postgresql, encoding):
    import psycopg

    url, name = postgresql(), f"other_{encoding.lower()}"
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name} ENCODING '{encoding}' TEMPLATE template0")
    with pytest.raises(SetupError, match=f"encoding {encoding}, but editorfw needs UTF-8"):
        Database(re.sub(r"test_\w+", name, url, count=1))
