import pytest

CELLS = """<cell var="a"><label xml:lang="en">Title</label><label xml:lang="de">Titel</label>
<label xml:lang="ar">عنوان</label><textfield><condition required="true"/></textfield></cell>"""


def label(page):
    return page.control("/r/a").get("aria-label")


@pytest.mark.parametrize(
    ("accepted", "expected"), [("de-AT,en;q=0.5", "Titel"), ("xx, ar;q=0.9", "عنوان"), ("ja", "Title"), (";;", "Title")]
)
def test_the_browser_chooses_among_the_languages_there_are(site, accepted, expected):
    site.editor(CELLS)
    assert label(site.open(headers={"Accept-Language": accepted})) == expected


def test_the_parameter_outranks_the_session_and_the_session_the_browser(site):
    site.editor(CELLS)
    english = {"Accept-Language": "en"}
    urls = ("/edit/e?lang=de", "/edit/e", "/edit/e?lang=<b>", "/edit/e?lang=en")
    assert [label(site.open(url, headers=english)) for url in urls] == ["Titel", "Titel", "Titel", "Title"]


def test_switching_keeps_a_half_filled_form(site):
    site.editor(CELLS)
    page = site.open("/edit/e?lang=en").set({"/r/a": "half"}).press("lang:de")
    assert (label(page), page["/r/a"]) == ("Titel", "half")
    assert page.save({"/r/a": ""}).summary == ["Füllen Sie „Titel“ aus."]


def test_french_words_go_with_labels_of_the_default_language(site):
    site.editor(CELLS)
    assert site.open("/edit/e?lang=fr").save().summary == ["Remplissez « Title »."]


def test_a_right_to_left_language_mirrors_the_page(site):
    site.editor(CELLS)
    assert site.open("/edit/e?lang=ar").tree.xpath("/html/@dir | //form/@dir") == ["rtl", "rtl"]


@pytest.mark.parametrize(
    "content",
    [b"k = Gr\xf6\\u00dfe", "k=Größe".encode(), "\ufeffk: Gr\\\r\n  öße".encode(), "k=Größe".encode("utf-16")],
)
def test_messages_are_read_as_people_save_them(site, content):
    site.write("messages/sub/messages_de.properties", content)
    site.editor('<cell var="a" i18n="k"><textfield/></cell><cell><text i18n="missing.key"/></cell>')
    page = site.open("/edit/e?lang=de")
    assert (label(page), "missing.key" in page.text) == ("Größe", True)


def test_messages_change_without_a_restart_and_can_replace_the_frameworks(site):
    site.editor(CELLS)
    site.open()
    site.write("messages/messages_en.properties", "editorfw.save = Hand in")
    assert "Hand in" in site.open().text
