import pytest
from support import Page, Site, compact

FIELD = '<cell var="a"><textfield/></cell>'
ROWS = '<cell var="k"><repeater max="3"><textfield/></repeater></cell>'


def test_an_untouched_form_answers_with_the_source(site):
    site.editor(FIELD, record=b"<r  x='1'><a>&#228;</a><!-- c --></r>\r\n")
    saved = site.open().save()
    assert saved.body == b"<r  x='1'><a>&#228;</a><!-- c --></r>\r\n"
    assert saved.response.content_type == "application/xml"
    assert saved.response.headers["Content-Security-Policy"] == "sandbox"


def test_a_page_edits_the_bytes_that_it_was_opened_on_even_after_a_restart(site):
    site.editor(FIELD, record="<r><a>1</a><old/></r>")
    page = site.open()
    site.write("records/e.xml", "<r><new/></r>")
    site.restart()
    assert page.save({"/r/a": "2"}).body == b"<r><a>2</a><old/></r>"


def test_a_changed_definition_or_include_shows_at_once(site):
    site.write("imports/i.xml", f"<i>{FIELD}</i>")
    site.editor('<include uri="webapp:imports/i.xml"/>')
    assert site.open()["/r/a"] == ""
    site.write("imports/i.xml", '<i><cell var="b"><textfield default="x"/></cell></i>')
    assert site.open()["/r/b"] == "x"


def test_a_broken_definition_shows_its_diagnostics(site):
    site.write("imports/i.xml", '<i>\n<cell ref="nope"/></i>')
    site.editor('<include uri="webapp:imports/i.xml"/>')
    page = site.open()
    assert page.status == 500
    assert 'imports/i.xml:2: error: ref="nope" names no component. included from editors/e.xml:1' in page.text


@pytest.mark.parametrize("url", ["/edit/none", "/edit/../records/e", "/edit/.hidden", "/edit/a%00b", "/nothing"])
def test_what_is_no_editor_is_not_found(site, url):
    site.editor(FIELD, record="<r/>")
    assert site.open(url).status == 404


@pytest.mark.parametrize(
    ("record", "status", "words"),
    [
        (None, 404, "There is no file records/x.xml"),
        ("<r>\n<a></r>", 422, "records/x.xml is unreadable: line 2: not well-formed"),
        ("<other/>", 422, "the root element is <other> without a namespace, but this form edits <r>"),
        ("<r>" + "x" * 2000 + "</r>", 400, "larger than the limit of 1,024 bytes"),
    ],
)
def test_a_bad_source_names_its_cause(site, record, status, words):
    site.settings["max_record_size"] = "1KB"
    site.editor(FIELD, '<source uri="webapp:records/{id}.xml"/>')
    if record:
        site.write("records/x.xml", record)
    page = site.open("/edit/e?id=x")
    assert (page.status, words in page.text) == (status, True), page.text


def test_names_in_a_folder_without_editors_are_relative_to_it(site):
    site.editor(FIELD)
    (site.folder / "editors").rename(site.folder / "forms")
    assert site.open("/edit/forms/e").status == 200


def test_row_buttons_keep_input_and_move_the_focus(site):
    site.editor(ROWS, record="<r><k>1</k></r>")
    page = site.open().set({"/r/k": "one"}).press("add:/r/k")
    assert page.tree.xpath("//*[@autofocus]//input/@name") == ["/r/k[2]"]
    page = page.set({"/r/k[2]": "two"}).press("up:/r/k[2]").press("add:/r/k[2]")
    assert page.tree.xpath("//button[starts-with(@value, 'add:')][not(@disabled)]") == []
    assert page.save().body == b"<r><k>two</k><k>one</k></r>"


@pytest.mark.parametrize("fields", [{"_do": "remove:/r/none"}, {"_do": "dance"}, {"_rows:/r/k": "0 0"}])
def test_a_post_that_no_page_sends_is_refused(site, fields):
    site.editor(ROWS, record="<r><k>1</k></r>")
    site.client.post("/edit/e", {"_form": site.open()["_form"], **fields}, status=400)


def test_unknown_names_and_absent_controls_change_nothing(site):
    site.editor(FIELD + ROWS, record="<r><a>1</a><k>2</k></r>")
    answer = site.client.post("/edit/e", {"_form": site.open()["_form"], "/r/secret": "x", "_do": "save"})
    assert answer.body == b"<r><a>1</a><k>2</k></r>"


def test_a_post_needs_a_token_from_here(site):
    site.editor(FIELD)
    token = site.open()["_form"]
    site.client.post("/edit/e", {"/r/a": "x", "_do": "save"}, status=403)
    site.client.post("/edit/e", {"_form": "x" + token, "_do": "save"}, status=403)


def test_the_token_of_another_session_saves_nothing_and_keeps_the_input(site):
    site.editor(FIELD)
    foreign = site.open(client=site.new_client())
    page = Page(site.client, foreign.response).save({"/r/a": "x"})
    assert (page.status, page["/r/a"]) == (403, "x")
    assert compact(page.save().body) == "<r><a>x</a></r>"


def test_each_application_makes_a_private_secret_of_its_own(site):
    site.editor(FIELD)
    site.open()
    assert (site.folder / "data").stat().st_mode & 0o777 == 0o700
    other = Site(site.folder.with_name("other"))
    other.editor(FIELD)
    assert Page(other.client, site.open().response).save().status == 403


def test_a_failed_save_explains_on_top_and_beside_the_field(site):
    site.editor(
        '<cell var="a" label="Title"><textfield><condition required="true"/></textfield></cell>'
        '<cell var="p" label="Person"><repeater><panel><cell var="age" label="Age">'
        '<textfield><condition type="integer"/></textfield></cell></panel></repeater></cell>',
        '<validationMessage label="Not yet"/>',
    )
    page = site.open().save({"/r/p/age": "old"})
    assert (page.status, page.invalid, page["/r/p/age"]) == (422, ["/r/a", "/r/p/age"], "old")
    assert page.summary == ["Fill in “Title”.", "Person 1: “Age” must be a whole number, such as 12."]
    assert "Not yet" in page.text
    control = page.control("/r/a")
    assert page.tree.xpath("//*[@class='ef-summary']//a/@href")[0] == "#" + control.get("id")
    assert "Fill in" in page.tree.get_element_by_id(control.get("aria-describedby")).text_content()


def test_a_typed_password_survives_a_row_button_without_being_sent_back(site):
    site.editor('<cell var="p"><password/></cell>' + ROWS)
    page = site.open().set({"/r/p": "hunter2"}).press("add:/r/k")
    assert b"hunter2" not in page.body
    assert compact(page.save().body) == "<r><p>hunter2</p></r>"


def test_input_past_the_limit_is_refused(site):
    site.settings["max_form_size"] = "2KB"
    site.editor(FIELD)
    page = site.open().save({"/r/a": "x" * 3000})
    assert (page.status, "max_form_size" in page.text) == (413, True)


def test_the_start_page_lists_editors_and_their_records(site):
    site.editor(FIELD, '<source uri="webapp:records/{id}.xml"/>')
    site.write("records/a & b.xml", "<r><a>found</a></r>")
    site.write("editors/broken.xml", "<editor>")
    start = site.open("/")
    assert "editors/broken.xml:1: error" in start.text
    assert start.link("a & b")["/r/a"] == "found"
