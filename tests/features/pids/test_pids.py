import base64
import json
import re

import pytest
from stored import head, stored
from support import ROOT, loopback_server

from editorfw.app.settings import SetupError, load_settings
from editorfw.features.pids.urns import check_digit
from editorfw.features.store.records import Content
from editorfw.features.store.service import Store

#: The manual's own example.
COLLECTION = re.search(r"(?s)```xml\n(.*?)```", (ROOT / "docs/identifiers.md").read_text())[1]
THESIS = (
    b"<?xml version='1.0' encoding='ISO-8859-1'?>\r\n<m:mods xmlns:m='http://www.loc.gov/mods/v3'>\r\n"
    b"\t<m:titleInfo><m:title>M\xfchlen</m:title></m:titleInfo>\r\n"
    b"\t<m:identifier type='local'>7</m:identifier>\r\n"
    b"\t<m:name><m:namePart>Marsh, Ida</m:namePart></m:name><m:genre>thesis</m:genre>\r\n"
    b"\t<m:originInfo><m:publisher>Hull</m:publisher><m:dateIssued>2019-05</m:dateIssued></m:originInfo>\r\n</m:mods>"
)
URL = "/records/books/1"


@pytest.fixture
def datacite(site):
    """Keeps DOIs as DataCite's REST API does, unless a test sets ``failure``."""

    def answer(request):
        if request.headers["Authorization"] != "Basic " + base64.b64encode(b"ABC.DEF:p@ss/1").decode():
            return 401, {}, b'{"errors": [{"status": "401", "title": "Bad credentials."}]}'
        if server.failure:
            return server.failure
        data, doi = json.loads(request.body)["data"], request.path.removeprefix("/dois/")
        assert (request.command, request.headers["Content-Type"]) == ("PUT", "application/vnd.api+json")
        assert (data["type"], data["attributes"].pop("doi")) == ("dois", doi)
        status, server.dois[doi] = 200 if doi in server.dois else 201, data["attributes"]
        return status, {}, request.body

    with loopback_server(answer) as server:
        server.RequestHandlerClass.do_PUT = server.RequestHandlerClass.do_GET
        server.dois, server.failure = {}, None
        site.settings["datacite_url"] = server.url.replace("//", "//ABC.DEF:p%40ss%2F1@")
        site.settings |= {"public_url": "http://localhost"}
        yield server


@pytest.fixture
def lena(site, datacite):
    site.write("editors/.keep", "")
    site.write("collections/books.xml", COLLECTION)
    return site.user("lena", "librarians")


def submit(site, data=THESIS):
    site.application.service(Store).replace("books", "1", Content(data, {}), author="ada", state="submitted")


def step(site, client, to="published"):
    return site.open(URL, client).press(to, "to")


def identifiers(site):
    return re.findall(r"(?:urn:nbn|10\.1234)[^<]+", stored(site).decode("latin-1"))


@pytest.mark.parametrize(
    "urn",
    [
        "urn:nbn:de:gbv:089-3321752945",
        "urn:nbn:de:bvb:12-bsb00103137-3",
        "URN:NBN:DE:0183-mbi0003721",
        "urn:nbn:de:0074-1003-0",
        "urn:nbn:de:0123-456789abcdefghijklmnopqrstuvwxyz2",
    ],
)
def test_the_check_digit_is_that_of_known_urns(urn):
    assert check_digit(urn[:-1]) == urn[-1]


def test_publishing_writes_both_and_registers_the_doi(site, any_database, lena, datacite):
    submit(site)
    assert "DataCite" not in step(site, lena).follow().text
    urn, doi = identifiers(site)
    assert re.fullmatch(r"urn:nbn:de:1234-\w{10}" + check_digit(urn[:-1]), urn)
    assert re.sub(rb"\t<m:identifier type=.(urn|doi).>.*\r\n", b"", stored(site)) == THESIS
    assert datacite.dois == {
        doi: {
            "event": "publish",
            "url": "http://localhost/records/books/1",
            "titles": [{"title": "Mühlen"}],
            "creators": [{"name": "Marsh, Ida"}],
            "publisher": "Hull",
            "publicationYear": 2019,
            "types": {"resourceTypeGeneral": "Dissertation"},
            "subjects": [],
            "descriptions": [],
        }
    }


def test_a_record_gets_each_once_even_if_it_loses_them(site, lena, datacite):
    submit(site)
    step(site, lena)
    first = identifiers(site)
    restored = site.open(f"{URL}?version=1", lena).press("1", "version").follow()
    assert (identifiers(site), restored.text.count("no longer holds it")) == ([], 2)
    assert "no longer" not in site.open(URL).text
    for to in ("submitted", "published", "submitted", "published"):
        step(site, lena, to)
    assert (identifiers(site), list(datacite.dois)) == (first, first[1:])


def test_anothers_doi_stays_and_is_not_registered(site, lena, datacite):
    submit(site, THESIS.replace(b"'local'>7", b"'doi'>10.9999/theirs"))
    step(site, lena)
    assert (len(identifiers(site)), b"10.9999/theirs" in stored(site), datacite.seen) == (1, True, [])


@pytest.mark.parametrize(
    ("failure", "reason"),
    [
        ((422, {}, b'{"errors": [{"source": "url", "title": "<b>not allowed"}]}'), "422: url <b>not allowed"),
        ((502, {}, b"<html>"), "502."),
        ((302, {"Location": "/elsewhere"}, b""), "302."),
    ],
)
def test_a_failure_is_shown_and_can_be_tried_again(site, lena, datacite, failure, reason):
    submit(site)
    datacite.failure = failure
    page = step(site, lena).follow()
    assert (head(site).state, f"DataCite answered {reason}" in page.text) == ("published", True)
    assert "DataCite" not in site.open(URL).text
    bob = site.user("bob")
    bob.post("/records/books/-/register/1", {"_token": site.open("/", bob)["_token"]}, status=403)
    datacite.failure = None
    page = page.press("register").follow()
    assert ("The DOI is registered" in page.text, "DataCite" in page.text, len(datacite.dois)) == (True, False, 1)


def test_the_command_sends_what_is_missing_or_has_changed(site, lena, datacite):
    submit(site, THESIS.replace(b"m:publisher", b"m:edition"))
    assert "does not give: publisher" in step(site, lena).follow().text
    done = site.run("register", text=True)
    assert (done.returncode, done.stdout, "books/1" in done.stderr) == (1, "0 sent, 1 failed\n", True)
    site.application.service(Store).save("books", "1", stored(site).replace(b"m:edition", b"m:publisher"))
    site.settings["public_url"] += "/theses/"
    assert [site.run("register").stdout[:1] for _ in range(2)] == [b"1", b"0"]
    assert [each["url"] for each in datacite.dois.values()] == ["http://localhost/theses/records/books/1"]


def test_nothing_is_sent_about_a_record_that_is_not_public(site, lena, datacite):
    site.write("collections/books.xml", COLLECTION.replace('read="anyone"', 'read="users"'))
    submit(site)
    assert "not open to anyone" in step(site, lena).follow().press("register").follow().text
    assert (len(identifiers(site)), datacite.seen) == (2, [])


def test_a_datacite_record_is_sent_as_it_is(site, lena, datacite):
    scheme = """<identifier xmlns:d="http://datacite.org/schema/kernel-4" type="doi" prefix="10.1234/data."
    path="/d:resource/d:identifier[@identifierType='DOI']"/></collection>"""
    site.write("collections/books.xml", COLLECTION.partition("<identifier")[0].replace("urn doi", "doi") + scheme)
    submit(site, b'<resource xmlns="http://datacite.org/schema/kernel-4"><identifier identifierType="DOI"/></resource>')
    step(site, lena)
    ((doi, sent),) = datacite.dois.items()
    assert (doi.startswith("10.1234/data."), base64.b64decode(sent["xml"]).endswith(stored(site))) == (True, True)
    assert stored(site).count(b"<identifier") == 1


def test_a_record_without_a_place_for_it_takes_no_step(site, lena):
    submit(site, b"<other/>")
    assert ((page := step(site, lena)).status, "where a URN belongs" in page.text) == (422, True)
    assert (head(site).state, head(site).version) == ("submitted", 1)


def test_check_names_what_is_missing(site):
    site.write("editors/.keep", "")
    site.write("collections/a.xml", COLLECTION.replace("urn doi", "ark"))
    site.write("collections/b.xml", COLLECTION.replace("10.1234", "doi:10").replace("/mods:mods/", ""))
    said = (done := site.run("check", text=True)).stdout + done.stderr
    expected = ('assign="ark" needs', "datacite_url and public_url", 'look like "10.1234"', "lead from the root")
    assert [text for text in expected if text not in said] == []


def test_a_wrong_address_is_refused_without_its_password(site):
    with pytest.raises(SetupError, match=r"datacite_url.* but is not\.$"):
        load_settings(site.folder, {"datacite_url": "https://ABC.DEF:pass/word@127.0.0.1"})


def test_a_copy_cannot_be_published_with_the_identifier_of_its_original(site, lena, datacite):
    submit(site)
    step(site, lena)
    site.application.service(Store).replace("books", "2", Content(stored(site), {}), author="ada", state="submitted")
    assert "was given to another record" in site.open("/records/books/2", lena).press("published", "to").text
    assert site.records.head("books", "2").state == "submitted"


def events(datacite):
    return [each["event"] for each in datacite.dois.values()]


def test_the_doi_is_hidden_while_its_record_is_withdrawn_or_deleted(site, any_database, lena, datacite):
    submit(site)
    step(site, lena)
    assert "DataCite" not in step(site, lena, "submitted").follow().text
    assert list(datacite.dois.values()) == [{"event": "hide"}]
    step(site, lena)
    assert events(datacite) == ["publish"]
    page = site.open(URL, lena).press("delete").follow()
    assert (events(datacite), site.run("register").stdout[:1]) == (["hide"], b"0")
    page.press(str(head(site).version), "version")
    assert (events(datacite), len(datacite.seen)) == (["publish"], 5)
    assert site.run("purge", "books", "1", "--yes").returncode == 0
    assert events(datacite) == ["hide"]


def test_a_doi_that_could_not_be_hidden_is_shown_and_tried_again(site, lena, datacite):
    submit(site)
    step(site, lena)
    datacite.failure = 502, {}, b""
    page = site.open(URL, lena).press("delete").follow()
    assert ("DataCite still shows" in page.text, events(datacite)) == (True, ["publish"])
    datacite.failure = None
    assert ("The DOI is hidden" in page.press("register").follow().text, events(datacite)) == (True, ["hide"])


def test_the_command_hides_what_a_new_rule_has_closed(site, lena, datacite):
    submit(site)
    step(site, lena)
    site.write("collections/books.xml", COLLECTION.replace('read="anyone"', 'read="users"'))
    assert (site.run("register").stdout[:1], events(datacite)) == (b"1", ["hide"])
