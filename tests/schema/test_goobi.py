from generating import add, generated, opened, sample, shown
from lxml import etree

METS = sample("mets.xml")


def named(page, label):
    return page.tree.xpath("//*[starts-with(@aria-label, $label)]/@name", label=label)


def test_each_structure_has_the_fields_of_its_type(site):
    page = opened(site, "ruleset.xml", METS)
    assert [page[name] for name in shown(page)][:4] == ["Chapter one", "", "English", "Marsh"]
    assert "Titel" in site.open("/edit/e?lang=de").text
    assert generated("ruleset.xml").warnings == ['the field "Undeclared" is used but not declared, and is left out']


def test_what_a_file_had_wrong_does_not_block_an_edit_but_new_faults_do(site):
    page = opened(site, "ruleset.xml", METS)
    assert page.save({named(page, "Last name")[0]: "Moor"}).body == METS.replace(b"Marsh", b"Moor")
    assert page.save({named(page, "Language")[0]: "engl"}).status == 422
    page = site.open().press("source")
    broken = page["_source"].replace('DMDID="D1"', 'DMDID="D9"')
    assert "metadata section has to exist" in page.save({"_source": broken}).summary[0]


def test_no_id_is_typed_and_nothing_that_has_one_is_added_or_removed(site):
    page = opened(site, "ruleset.xml", METS)
    assert [name for name in shown(page) if "goobi" not in name] == []
    buttons = page.tree.xpath("//button[@name='_do']/@value")
    assert [
        each for each in buttons if each.startswith(("add", "append", "remove", "copy")) and "goobi" not in each
    ] == []


def test_one_type_makes_a_whole_new_file(site):
    page = add(opened(site, "ruleset.xml", root="Book"), "Place")
    root = etree.fromstring(page.save({named(page, "Title")[0]: "T", named(page, "Shelf")[0]: "S"}).body)
    assert root.xpath("//*[@TYPE='Book']/@DMDID") == root.xpath("*[local-name()='dmdSec']/@ID") == ["DMDLOG_0000"]
    assert root.xpath("//*[@name='Place'][@type='group']/*[@name='Shelf']/text()") == ["S"]
