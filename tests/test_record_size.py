"""On every way in, a record at ``max_record_size`` is taken, and a larger one is refused without being held."""

import gzip
import re
import tracemalloc

import pytest
from stored import CELLS, ENDS, head
from support import loopback_server

from editorfw import Rejected
from editorfw.features.api.tokens import issue
from editorfw.features.store.records import Content
from editorfw.features.store.service import Store

LIMIT = 4096
HUGE = 2**24
REFUSED = "larger than .*4,?096 bytes|the limit is 4 KB"


def record(size):
    return b"<r><title>Large</title><!--" + b"x" * (size - 34) + b"--></r>"


def shown(page):
    page = page.follow() if page.status == 303 else page
    return page["/r/title"] if page.status == 200 else page.text


def file(site, data):
    site.editor(CELLS, record=data)
    return lambda: shown(site.open())


def http(site, data, headers=None):
    def opened():
        with loopback_server(lambda _: (200, headers or {}, data)) as server:
            site.editor(CELLS, f'<source uri="{server.url}"/>')
            return shown(site.open())

    return opened


def packed_http(site, data):
    return http(site, gzip.compress(data, 1), {"Content-Encoding": "gzip"})


def upload(site, data):
    site.editor(CELLS, '<start upload="true"/>')
    return lambda: shown(site.open("/start/e").attach("file", "r.xml", data).press("load"))


def api(site, data):
    site.editor(CELLS, ENDS)
    site.accounts.add("ada", "correct horse", [])
    client = site.new_client(HTTP_AUTHORIZATION=f"Bearer {issue(site.application, 'ada')}")

    def created():
        answer = client.post("/api/records/books", data, content_type="application/xml", expect_errors=True)
        return answer.json.get("title" if answer.status_code == 201 else "detail")

    return created


def store(site, data):
    site.editor(CELLS, ENDS)

    def created():
        try:
            site.application.service(Store).create("books", Content(data, {}), record_id="1")
        except Rejected as rejection:
            return str(rejection.message)
        return shown(site.open("/edit/e?id=1"))

    return created


def imported(site, data):
    site.editor(CELLS, ENDS)
    file = site.write("in/1.xml", data)
    return lambda: site.run("import", "books", file, text=True).stderr + (head(site).title if head(site) else "")


def fill(site, data):
    site.editor(CELLS)

    def filled():
        done = site.run("fill", "e", "--source", "-", input=data)
        return "Large" if done.stdout == data else done.stderr.decode()

    return filled


@pytest.fixture(autouse=True)
def _small_limit(site):
    site.settings["max_record_size"] = "4KB"


@pytest.mark.parametrize("way", [file, http, packed_http, upload, api, store, imported, fill])
@pytest.mark.parametrize(("size", "said"), [(LIMIT, "Large"), (LIMIT + 1, REFUSED)])
def test_the_limit_is_exact(site, way, size, said):
    assert re.search(said, way(site, record(size))())


@pytest.mark.parametrize("way", [file, http, packed_http, store])
def test_a_record_far_past_the_limit_takes_no_memory(site, way):
    attempt = way(site, record(HUGE))
    attempt()
    tracemalloc.start()
    try:
        assert re.search(REFUSED, attempt())
        assert tracemalloc.get_traced_memory()[1] < HUGE / 10
    finally:
        tracemalloc.stop()
