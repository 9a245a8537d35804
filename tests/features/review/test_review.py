import email
import email.policy
import re

import pytest
from stored import CELLS, ENDS, head, only_id, put, stored
from support import ROOT

import editorfw
from editorfw.app.permissions import Denied
from editorfw.definition.uris import NotFound
from editorfw.features.review.service import MAX_COMMENT, NoSuchStep, take_step
from editorfw.features.store.service import Store

#: The manual's own example.
WORKFLOW = re.search(r"(?s)```xml\n(.*?)```", (ROOT / "docs/review.md").read_text())[1]
FACET = '<field name="place" xpath="place" facet="true"/>'
RETURN = 'comment="required"/>'
MAIL = """comment="required"><mail to="{$owner}@example.org, desk@example.org" subject="{$state}: {$title}"
template="mails/returned.txt"/></step>"""


def describe(site, old="", new=""):
    assert old in WORKFLOW
    site.write("collections/books.xml", WORKFLOW.replace(old, new).replace("<workflow>", FACET + "<workflow>"))


@pytest.fixture(autouse=True)
def _books(site):
    site.editor(CELLS, ENDS)
    describe(site)


def deposit(site, client):
    form = site.open("/edit/e", client).attach("/r/file", "a.txt", b"Hushed text")
    return form.save({"/r/title": "Hushed", "/r/place": "Hushed place"}).location


def step(page, to, comment=""):
    return page.set({"comment": comment}).press(to, name="to")


def steps(page):
    return page.tree.xpath("//button[@name='to']/text()")


def waiting(site, client):
    return site.open("/records/-/waiting", client).tree.xpath("//tbody//a/text()")


def test_a_record_is_returned_corrected_and_published(site, any_database):
    ada, bob, lena = site.user("ada"), site.user("bob"), site.user("lena", "librarians")
    url, name = deposit(site, ada), only_id(site)
    places = [url, f"{url}?version=1", f"/edit/e?id={name}", "/records/books", "/records/books?q=place"]
    places += [f"/records/books/-/xml/{name}", site.open(url, ada).link("a.txt").response.request.url]

    def showing(client):
        return [place for place in places if b"Hushed" in site.open(place, client).body]

    assert (showing(None), showing(bob), showing(ada), showing(lena)) == ([], [], places, places)
    assert "0 records" in site.open("/records/books", bob).text
    assert (waiting(site, ada), waiting(site, bob), waiting(site, lena)) == ([], [], ["Hushed"])
    assert "Waiting for me" in site.open("/", lena).text
    assert (steps(site.open(url, ada)), steps(site.open(url, lena))) == ([], ["Publish", "Return to the author"])

    assert "State: Returned" in step(site.open(url, lena), "returned", "Page <2>").follow().text
    assert (showing(bob), waiting(site, ada), waiting(site, lena)) == ([], ["Hushed"], [])
    assert "Page <2>" in site.open(url, ada).text
    assert site.open(f"/edit/e?id={name}", ada).save({"/r/author": "Ada"}).status == 303
    step(site.open(url, ada), "submitted")
    before = stored(site, name)
    step(site.open(url, lena), "published")

    assert (showing(None), waiting(site, lena), stored(site, name)) == (places[:1] + places[2:], [], before)
    assert ["Page <2>" in site.open(url, client).text for client in (None, bob, ada)] == [False, False, True]


def test_a_step_is_refused_if_the_record_has_changed_and_the_comment_is_kept(site):
    lena = site.user("lena", "librarians")
    seen = site.open(url := deposit(site, site.user("ada")), lena)
    site.open(f"/edit/e?id={only_id(site)}", lena).save({"/r/title": "Other"})
    refused = step(seen, "published", "Fine")
    assert (refused.status, refused["comment"], refused.tree.xpath("string(//h1)")) == (409, "Fine", "Other")
    assert site.open(url).status == 404
    assert (step(refused, "published", "Fine").status, site.open(url).status) == (303, 200)


def test_a_step_needs_its_right_its_comment_and_the_forms_token(site):
    ada, lena = site.user("ada"), site.user("lena", "librarians")
    page = site.open(deposit(site, ada), lena)
    for comment in (" \r\n", "x" * (MAX_COMMENT + 1)):
        assert ((refused := step(page, "returned", comment)).status, refused.invalid) == (422, ["comment"])
    url, fields = f"/records/books/-/step/{only_id(site)}", {"to": "published", "version": "1"}
    ada.post(url, {**fields, "_token": site.open("/", ada)["_token"]}, status=403)
    lena.post(url, fields, status=403)
    lena.post(url, {"to": "published", "_token": site.open("/", lena)["_token"]}, status=400)
    with editorfw.bind_session(user="lena", groups=["librarians"]), pytest.raises(NoSuchStep, match="returned"):
        take_step(site.application, "books", only_id(site), "submitted")
    assert head(site, only_id(site)).version == 1


def test_a_step_that_names_nobody_is_for_the_records_editors(site):
    describe(site, '<step to="published" by="group:librarians"', '<step to="published"')
    deposit(site, site.user("ada"))
    with editorfw.bind_session(user="ada"), pytest.raises(Denied):
        take_step(site.application, "books", only_id(site), "published")
    with editorfw.bind_session(user="lena", groups=["librarians"]):
        assert take_step(site.application, "books", only_id(site), "published").state == "published"


def test_restoring_does_not_get_round_a_state(site):
    withdrawal = '<state name="published" edit="group:librarians"><step to="returned"/></state>'
    describe(site, '<state name="published" edit="group:librarians"/>', withdrawal)
    put(site, author="ada")
    ada, lena, url = site.user("ada"), site.user("lena", "librarians"), "/records/books/1"
    assert (site.open(url).status, waiting(site, lena)) == (200, [])
    step(site.open(url, lena), "returned")
    site.open("/edit/e?id=1", ada).save({"/r/title": "New"})
    assert site.open(f"{url}?version=1", ada).press("1", name="version").status == 303
    site.open(url, ada).press("delete").follow().press("5", name="version")
    assert (head(site).version, head(site).state, site.open(url).status) == (6, "returned", 404)


def test_a_visitor_cannot_tell_a_hidden_record_from_none_and_can_log_in(site):
    hidden = site.open(deposit(site, site.user("ada")))
    assert hidden.text == site.open("/records/books/other").text
    assert only_id(site) in hidden.tree.xpath("string(//main//a[.='Log in']/@href)")


def test_earlier_records_are_in_the_last_state_and_those_of_a_lost_state_in_the_first(site):
    site.write("collections/books.xml", '<collection><access read="anyone"/></collection>')
    put(site)
    describe(site)
    lena = site.user("lena", "librarians")
    assert site.open("/records/books/1").status == 200
    step(site.open(url := deposit(site, lena), lena), "published")
    describe(site, '"published"', '"public"')
    assert (site.open(url).status, waiting(site, lena)) == (404, ["Hushed"])
    assert site.open("/records/books").tree.xpath("//tbody//a/text()") == ["Old"]


def test_a_step_sends_its_mail_and_stays_if_that_fails(site):
    site.settings |= {"smtp_url": "outbox", "mail_from": "desk@example.org"}
    describe(site, RETURN, MAIL)
    ada, lena = site.user("ada"), site.user("lena", "librarians")
    url = deposit(site, ada)
    assert "mails/returned.txt" in step(site.open(url, lena), "returned", "First").follow().text
    assert b"mails/returned.txt" in (checked := site.run("check")).stdout + checked.stderr
    site.write("mails/returned.txt", "{$user}: {$comment} {$url}")
    step(site.open(url, ada), "submitted")
    step(site.open(url, lena), "returned", "See {place}")
    (file,) = (site.folder / "data/outbox").iterdir()
    mail = email.message_from_bytes(file.read_bytes(), policy=email.policy.default)
    assert (mail["To"], mail["Subject"]) == ("ada@example.org, desk@example.org", "Returned: Hushed")
    assert mail.get_content().strip() == f"lena: See {{place}} http://localhost{url}"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('to="published"', 'to="publishd"', 'Did you mean "published"?'),
        ('"returned" read=', '"returned" raed=', 'Did you mean "read"?'),
        ('by="owner"', 'by="ownr"', 'Did you mean "owner"?'),
        ('by="owner"', 'edit="owner"', "rules count only"),
        ('comment="required"', 'comment="true"', '"optional" or "required"'),
        ('name="returned"', 'name="submitted"', "already"),
        (RETURN, 'comment="required"><mial to="a@example.org"/></step>', 'Did you mean "mail"?'),
    ],
)
def test_a_mistake_closes_the_collection(site, old, new, message):
    put(site)
    describe(site, old, new)
    page = site.open("/records/books/1")
    assert (page.status, message in page.text, "Old" in page.text) == (500, True, False)


def test_publishing_does_not_open_the_versions_from_before(site):
    ada, bob, lena = site.user("ada"), site.user("bob"), site.user("lena", "librarians")
    url, name = deposit(site, ada), only_id(site)
    site.application.service(Store).save("books", name, b"<r><title>Fair</title></r>")
    step(site.open(url, lena), "published")
    site.application.service(Store).save("books", name, b"<r><title>Fairer</title></r>")
    places = [f"/records/books/-/{kind}/{name}?version=1" for kind in ("xml", "zip", "bag", "sip")]
    places += [f"{url}?version=1", f"/records/books/-/file/{name}?version=1&name=a.txt"]
    places += [f"/records/books/-/compare/{name}?{query}" for query in ("from=1&to=2", "from=1")]
    places += [f"/api/records/books/{name}{rest}?version=1" for rest in ("", "/-/files", "/-/files/a.txt")]
    statuses = [{site.open(place, client).status for place in places} for client in (None, bob, ada, lena)]
    assert statuses == [{404}, {404}, {200}, {200}]
    assert b"Fair" in site.open(f"{url}?version=2").body  # It was published as it stood.
    assert site.open(url, bob).tree.xpath("//tbody/tr/td[1]//text()") == ["Version 4", "Version 3"]
    assert "ada" not in site.open(url).tree.xpath("string(//tbody)")
    assert "Fair" not in site.open(f"/records/books/-/compare/{name}?to=3").tree.xpath("string(//pre)")
    with editorfw.bind_session(user="bob"):
        assert site.application.records.get("books", name, version=3).title == "Fair"
        with pytest.raises(NotFound):
            site.application.records.get("books", name, version=1)


def test_an_editor_cannot_restore_a_draft_that_was_closed_to_them(site):
    describe(
        site, "<workflow>", '<workflow><state name="draft" read="owner" edit="owner"><step to="submitted"/></state>'
    )
    ada, lena = site.user("ada"), site.user("lena", "librarians")
    url, name = deposit(site, ada), only_id(site)
    site.application.service(Store).save("books", name, b"<r><title>Fair</title></r>")
    step(site.open(url, ada), "submitted")
    with editorfw.bind_session(user="lena"), pytest.raises(NotFound):
        site.application.service(Store).restore("books", name, 1)
    assert [site.open(f"{url}?version={n}", lena).status for n in (1, 3)] == [404, 200]
