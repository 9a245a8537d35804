import pytest

ROWS = '<cell var="k"><repeater><textfield/></repeater></cell>'
LAUGHS = "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 10))


def test_ten_thousand_controls_work(site):
    record = "<r>" + "<k>v</k>" * 10_000 + "</r>"
    site.editor(ROWS, record=record)
    assert site.open().save({"/r/k[10000]": "w"}).body.decode() == record[:-9] + "w</k></r>"


@pytest.mark.parametrize(
    ("record", "status", "words"),
    [
        ("<r>" + "<a>" * 300 + "</a>" * 300 + "</r>", 422, "nested more than 200 deep"),
        (f'<!DOCTYPE r [<!ENTITY e0 "ha">{LAUGHS}]><r><k>&e9;</k></r>', 422, "amplification"),
        (f'<!DOCTYPE r [<!ENTITY e0 "ha">{LAUGHS}]><r a="&e9;"/>', 422, "amplification"),
        (f'<!DOCTYPE r [<!ENTITY e "{"x" * 50_000}">]><r><k>{"&e;" * 50_000}</k></r>', 422, "amplification"),
        ("<r>" + "<k/>" * 100_001 + "</r>", 413, "more than 100,000 controls"),
    ],
    ids=["nesting", "entities", "entities in an attribute", "one entity very often", "rows"],
)
def test_a_record_past_a_limit_is_refused_with_the_cause(site, record, status, words):
    site.editor(ROWS, record=record)
    page = site.open()
    assert (page.status, words in page.text) == (status, True), page.text


def test_a_form_that_could_not_be_posted_is_not_shown(site):
    site.settings["max_form_size"] = "10KB"
    site.editor(ROWS, record=f"<r><k>{'ä' * 2000}</k></r>")
    assert (site.open().status, "max_form_size" in site.open().text) == (413, True)
    site.editor(ROWS, record=f"<r><k>{'a' * 8000}</k></r>")
    assert site.open().save().status == 200
