import pytest
from marc import marc21

CELLS = """<cell var="marc21:controlfield"><textfield/></cell>
<cell var="marc21:datafield[@tag='245']/marc21:subfield[@code='a']"><textfield/></cell>"""
UTF8 = marc21("Mühle".encode())


def opened(site, content):
    site.write("records/a.mrc", content)
    site.editor(CELLS, '<source uri="marc:webapp:records/a.mrc"/>', root="/marc21:record")
    return site.open()


@pytest.mark.parametrize(
    "content",
    [
        UTF8,
        marc21(b"M\xe8uhle", b" "),
        marc21("Mühle".encode(), b" "),
        UTF8 + marc21(b"2"),
        b"\xef\xbb\xbf" + UTF8 + b"\r\n",
    ],
    ids=["UTF-8", "MARC-8", "UTF-8 said to be MARC-8", "several", "from a text editor"],
)
def test_the_first_record_opens_as_marcxml(site, content):
    page = opened(site, content)
    assert page["/marc21:record/marc21:datafield[@tag='245']/marc21:subfield[@code='a']"] == "Mühle"
    assert b'<controlfield tag="001"> 42 </controlfield>\n  <datafield tag="245" ind1="1" ind2=" ">' in page.save().body


@pytest.mark.parametrize(("content", "said"), [(UTF8[:40], "not valid MARC 21"), (b"", "neither MARC 21 nor MARCXML")])
def test_what_is_no_marc_is_refused(site, content, said):
    page = opened(site, content)
    assert page.status >= 400
    assert said in page.text


def test_a_parameter_reaches_no_further_through_marc(site):
    site.editor(CELLS, '<source uri="marc:{from}"/>', root="/marc21:record")
    assert "allowed_sources" in site.open("/edit/e?from=http://127.0.0.1:9/a.mrc").text
