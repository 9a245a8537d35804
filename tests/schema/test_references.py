import pytest
from generating import grammar_of

from editorfw.document.record import Record

SCHEMA = """<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
<xs:simpleType name="link"><xs:restriction base="xs:IDREF"/></xs:simpleType>
<xs:simpleType name="links"><xs:list itemType="link"/></xs:simpleType>
<xs:complexType name="noted"><xs:simpleContent><xs:extension base="links"/></xs:simpleContent></xs:complexType>
<xs:element name="see" type="noted"/>
<xs:element name="r"><xs:complexType><xs:choice maxOccurs="unbounded">
  <xs:element name="file"><xs:complexType><xs:attribute name="id" type="xs:ID"/></xs:complexType></xs:element>
  <xs:element name="key" type="xs:ID"/>
  <xs:element name="page"><xs:complexType>
    <xs:attribute name="to" type="xs:IDREF"/><xs:attribute name="all" type="xs:IDREFS"/>
  </xs:complexType></xs:element>
  <xs:element name="mail"><xs:complexType>
    <xs:attribute name="to"/><xs:attribute name="id"/></xs:complexType></xs:element>
  <xs:element ref="see"/>
  <xs:element name="raw"><xs:complexType><xs:sequence><xs:any processContents="skip"/></xs:sequence></xs:complexType>
  </xs:element>
</xs:choice></xs:complexType></xs:element></xs:schema>"""
RECORD = (
    '<r><file id="f1"/><file id="f2"/><key>k</key><page to="f1" all="f1 k"/><mail to="ada" id="m"/>'
    "<see>f1</see><raw><see>free</see></raw></r>"
)
CELLS = '<cell var="file"><repeater><panel><cell var="@id"><textfield/></cell></panel></repeater></cell>' + "".join(
    f'<cell var="{path}"><textfield/></cell>' for path in ("page/@to", "page/@all", "mail/@to", "see", "key")
)


def opened(site, record=RECORD):
    site.write("s.xsd", SCHEMA)
    site.editor(CELLS, '<schema uri="s.xsd"/>', record=record)
    return site.open()


@pytest.mark.parametrize(
    ("values", "refused"),
    [
        ({"/r/page/@to": "f2", "/r/mail/@to": "bob", "/r/see": "k f2"}, []),
        ({"/r/page/@to": "f9"}, ["/r/page/@to"]),
        ({"/r/page/@to": "m"}, ["/r/page/@to"]),
        ({"/r/page/@all": "f1 f9 f2"}, ["/r/page/@all"]),
        ({"/r/see": "f1 f9"}, ["/r/see"]),
        ({"/r/key": "j"}, ["/r/page/@all"]),
        ({"/r/file[2]/@id": "f9", "/r/page/@to": "f9"}, []),
    ],
)
def test_a_reference_has_to_name_an_id(site, values, refused):
    page = opened(site)
    assert "departs from its schema" not in page.text
    saved = page.save(values)
    assert (saved.invalid if saved.status != 200 else []) == refused


@pytest.mark.parametrize("prolog", ["", "<!DOCTYPE r [<!ENTITY k 'k'>]>"])
def test_a_row_cannot_go_while_something_refers_to_it(site, prolog):
    page = opened(site, prolog + (RECORD.replace(">k<", ">&k;<") if prolog else RECORD))
    failed = page.press("remove:/r/file").save()
    assert failed.invalid == ["/r/page/@all", "/r/page/@to", "/r/see"]
    assert "“To” refers to “f1”, but nothing in the record has that ID." in failed.summary
    assert page.press("remove:/r/file[2]").save().status == 200


def test_an_old_dangling_reference_is_a_warning_that_hides_no_new_one(site):
    page = opened(site, RECORD.replace('"f1 k"', '"lost f2"'))
    assert "Already in the record: “All” refers to “lost”" in page.text
    assert page.press("remove:/r/file[2]").save().invalid == ["/r/page/@all"]
    assert page.save({"/r/page/@all": "lost f2 f1"}).status == 200


UNIONS = """<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
<xs:simpleType name="none"><xs:restriction base="xs:token"><xs:enumeration value="none"/></xs:restriction>
</xs:simpleType>
<xs:simpleType name="link"><xs:union memberTypes="none xs:integer xs:IDREF"/></xs:simpleType>
<xs:element name="r"><xs:complexType>
  <xs:attribute name="id" type="xs:ID"/><xs:attribute name="to" type="link"/>
  <xs:attribute name="key"><xs:simpleType><xs:union memberTypes="xs:integer xs:ID"/></xs:simpleType></xs:attribute>
  <xs:attribute name="all"><xs:simpleType><xs:list itemType="link"/></xs:simpleType></xs:attribute>
  <xs:attribute name="some"><xs:simpleType><xs:union memberTypes="none xs:IDREFS"/></xs:simpleType></xs:attribute>
  <xs:attribute name="free"><xs:simpleType><xs:union memberTypes="xs:string xs:IDREF"/></xs:simpleType></xs:attribute>
</xs:complexType></xs:element></xs:schema>"""


@pytest.mark.parametrize(
    ("attributes", "dangling"),
    [
        ('to="a" all="a none 7" some="none" free="lost"', []),
        ('to="none" all="k" some="a k" key="k"', []),
        ('to="7"', []),
        ('to="lost"', ["lost"]),
        ('all="none lost 7 a"', ["lost"]),
        ('some="a none"', ["none"]),
    ],
)
def test_in_a_union_the_first_member_that_fits_decides(attributes, dangling):
    faults = grammar_of({"s.xsd": UNIONS}).faults(Record(f'<r id="a" {attributes}/>'.encode()))
    assert [fault.details["id"] for fault in faults] == dangling
