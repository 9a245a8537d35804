import random

import pytest
from packing import kept_file, put
from webob import Request

from editorfw.features.store.transfer.files import DamagedFile
from editorfw.features.store.views import downloads

SCAN = random.Random(1).randbytes(600_000)
FILE = "/records/c/-/file/one?name=scan.bin"
PLACES = [FILE, "/records/c/-/zip/one", "/records/c/-/zip"]
DAMAGES = {"flipped": b"?" + SCAN[1:], "cut": SCAN[:-1], "grown": SCAN * 2, "emptied": b""}


@pytest.fixture(autouse=True)
def _scan(site):
    site.write("collections/c.xml", "<collection/>")
    put(site, files={"scan.bin": SCAN})


@pytest.mark.parametrize("damage", [*DAMAGES, "missing"])
def test_a_damaged_file_is_named_and_not_given_out(site, damage):
    file = kept_file(site, SCAN)
    file.write_bytes(DAMAGES[damage]) if damage in DAMAGES else file.unlink()
    for page in map(site.open, PLACES):
        assert (page.status, "scan.bin is missing or has changed" in page.text) == (409, True)


@pytest.mark.parametrize("damage", ["flipped", "cut", "grown"])
def test_a_long_download_of_a_damaged_file_never_reaches_its_length(site, damage, monkeypatch):
    monkeypatch.setattr(downloads, "AHEAD_BYTES", 1)
    assert site.open(FILE).body == SCAN
    kept_file(site, SCAN).write_bytes(DAMAGES[damage])
    sent, answer = [], site.app(Request.blank(FILE).environ, lambda *_: None)
    with pytest.raises(DamagedFile):
        sent.extend(answer)
    answer.close()
    assert 0 < sum(map(len, sent)) < len(SCAN)
