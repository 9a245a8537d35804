"""A large record, one part at a time, without scripts."""

import random
import re

import pytest
from generating import opened, sample
from whole_records import finding_aid, flat_list, marc_collection

from editorfw.form import state

LIKE = finding_aid(2, 2)
SERIES = "/ead/archdesc/dsc/c"


def outline(page):
    return [" ".join(item.text_content().split()) for item in page.tree.xpath("//*[@role='treeitem']")]


def choose(page, title):
    return page.press(page.tree.xpath("//*[@role='treeitem'][bdi=$title]/@value", title=title)[0])


def heading(page):
    return page.tree.xpath("string(//*[@class='ef-paper']/h2)")


def values(page):
    return [text.strip() for text in page.tree.xpath("//textarea/text()")]


def press(page, label):
    return page.press(page.tree.xpath("//button[normalize-space()=$label]/@value", label=label)[0])


def test_a_small_record_shows_whole_and_the_outline_leads_to_its_lines(site, install):
    page = site.open(install(LIKE))
    assert {"Letters 1.1", "Letters 2.2"} <= set(values(page))
    targets = page.tree.xpath("//*[@role='treeitem']/@href")
    assert len(targets) == len(outline(page)) > 2
    assert all(page.tree.xpath("//*[@id=$id]", id=target[1:]) for target in targets)


def test_a_later_row_does_not_give_the_whole_its_heading(site, install):
    long = "".join(f"<{name}>First</{name}>" for name in "abcdef")
    assert (
        heading(site.open(install(f"<cards><card>{long}</card><card><a>Second</a></card></cards>".encode()))) == "Cards"
    )


def test_a_long_record_without_chapters_is_all_on_the_page(site, install):
    assert values(site.open(install(flat_list(400), flat_list(2)))) == [f"w{n}" for n in range(1, 401)]


def test_the_outline_names_parts_by_their_titles_and_picks_them(site, install):
    page = site.open(install(finding_aid(3, 60), LIKE))
    assert outline(page)[-3:] == ["Series 1", "Series 2", "Series 3"]
    assert "Letters" not in page.body.decode()
    page = choose(choose(page, "Series 2"), "Letters 2.40")
    assert (heading(page), values(page)[0]) == ("Letters 2.40", "Letters 2.40")
    assert page.tree.xpath("//*[@aria-selected='true']/bdi/text()") == ["Letters 2.40"]
    assert page.tree.xpath("//*[@class='ef-crumbs']//bdi/text()")[-1] == "Series 2"
    assert "Letters 2.60" in outline(press(page, "11 more…"))
    assert "Letters 2.1" not in outline(page.press(f"fold:{SERIES}[2]"))


def test_the_outline_closes_old_branches_and_keeps_the_last_two_open(site, install):
    page = site.open(install(finding_aid(6, 60), LIKE))
    for n in range(2, 7):
        page = page.press(f"unfold:{SERIES}[{n}]")
    assert {"Letters 5.1", "Letters 6.1"} == {title for title in outline(page) if title.endswith(".1")}


def test_input_in_parts_that_have_been_left_is_kept_and_names_them(site, install, stored):
    record = finding_aid(3, 60)
    page = choose(site.open(install(record, LIKE)), "Series 1").set({f"{SERIES}/did/unittitle": "Family"})
    page = choose(page, "Series 3")
    assert "Family" in outline(page)
    choose(page.set({f"{SERIES}[3]/did/unittitle": "Work"}), "Series 2").save()
    assert stored() == record.replace(b"Series 1", b"Family").replace(b"Series 3", b"Work")
    assert "Family" in outline(site.open("/edit/r?id=r"))


@pytest.mark.parametrize("make", [flat_list, marc_collection, lambda count: finding_aid(1, count)])
def test_no_page_grows_with_the_record(site, install, make):
    def sizes(count, name):
        page = site.open(install(make(count), make(2), name))
        inner = page.press(page.tree.xpath("//*[@role='treeitem']/@value[starts-with(., 'part:')]")[-1])
        return len(page.body), len(inner.body)

    for small, large in zip(sizes(2000, "a"), sizes(6000, "b"), strict=True):
        assert large < min(small + 100, 400_000)


def test_every_row_of_a_long_list_is_reached_once_by_turning(site, install):
    page = site.open(install(flat_list(1300), flat_list(2)))
    seen = values(page)
    while page.tree.xpath("//button[.='Next'][not(@disabled)]"):
        seen += values(page := press(page, "Next"))
    assert seen == [f"w{n}" for n in range(1, 1301)]
    assert values(press(page, "Back"))[-1] == f"w{int(values(page)[0][1:]) - 1}"
    for typed, first in (("777", "w777"), ("x", "w1"), ("-3", "w1"), ("²", "w1")):
        assert values(press(page.set({"_row": typed}), "Go"))[0] == first
    assert values(press(page.set({"_row": "99999"}), "Go")) == values(press(press(page, "First"), "Last"))
    assert values(press(press(page, "First"), "Last"))[-1] == "w1300"


def test_a_row_stays_in_view_when_it_moves_off_the_page(site, install):
    page = site.open(install(flat_list(1300), flat_list(2)))
    last = len(values(page))
    page = page.press(f"down:/list/word[{last}]")
    assert page.tree.xpath("//*[@autofocus]//textarea/text()")[0].strip() == f"w{last}"


@pytest.mark.parametrize("address", ["", "junk", "9999999999:/ead", "5:/ead/nothing[3]#7", f"3:{SERIES}[99]", "<b>"])
def test_a_part_that_is_not_there_shows_the_nearest(site, install, address):
    page = site.open(install(finding_aid(3, 60), LIKE)).set({"_part": address, "_branch": address})
    page = page.press(f"unfold:{SERIES}")
    assert (page.status, page["_part"][:6]) == (200, "0:/ead")


def test_looking_around_at_random_changes_nothing(site, install, stored):
    record, chance = finding_aid(4, 70), random.Random(3)
    page, seen = site.open(install(record, LIKE)), set()
    for _ in range(40):
        offered = page.tree.xpath("//button[not(@disabled)]/@value")
        page = page.press(chance.choice([v for v in offered if v.startswith(("part:", "unfold:", "fold:", "offer:"))]))
        assert page.status == 200
        assert len(ids := page.tree.xpath("//@id")) == len(set(ids))
        seen.add(heading(page))
    assert (page.save().status, stored()) == (303, record)
    assert len(seen) > 5


def test_old_problems_are_listed_with_their_places_and_lead_there(site):
    books = b"".join(b"<book><title>T%d</title><stock>many</stock><author>A</author></book>" % n for n in range(900))
    page = opened(site, "shop.xsd", sample("shop.xml").replace(b"<shelf>", books + b"<shelf>", 1))
    assert "900 problems" in page.text
    page = page.press("problems:50")
    (entry, *others) = page.tree.xpath("//*[contains(@class, 'ef-problems')]//li/button")
    assert (len(others), entry.xpath("string(.//bdi)")) == (49, "T50 › Stock")
    assert page.press(entry.get("value")).tree.xpath("//*[@autofocus]/@name") == ["/s:shop/s:book[53]/s:stock"]


def test_very_many_old_problems_are_shown_as_a_few_would_be(site, monkeypatch):
    books = b"".join(b"<book><title>T%d</title><stock>many</stock><author>A</author></book>" % n for n in range(1600))
    record = sample("shop.xml").replace(b"<shelf>", books + b"<shelf>", 1)

    def pages():
        site.client.reset()
        page = opened(site, "shop.xsd", record).do("show:/s:shop/s:book[900]/s:stock")
        yield (page := page.set({"/s:shop/s:book[900]/s:stock": "1"}).do("problems:850"))
        yield (page := page.do("remove:/s:shop/s:book[899]").do("problems:850"))
        yield (page := page.do("copy:/s:shop/s:book[898]").do("problems:850"))
        yield page.set({"/s:shop/s:book[901]/s:stock": "few"}).save()

    texts = [page.text for page in pages()]
    assert [re.search(r"(\d+) problems", text)[1] for text in texts[:3]] == ["1599", "1598", "1599"]
    monkeypatch.setattr("editorfw.form.validation.postponed.FEW", 10**6)
    eager = [page.text for page in pages()]
    assert [texts[0], *texts[2:]] == [eager[0], *eager[2:]]


def test_a_failed_save_turns_to_the_part_with_the_problem(site):
    books = b"<book><title>T</title><stock>1</stock><author>A</author></book>" * 900
    page = opened(site, "shop.xsd", sample("shop.xml").replace(b"<shelf>", books + b"<shelf>", 1))
    page = press(page.set({"/s:shop/s:address/s:code": "1"}), "Last").save()
    assert (page.status, page.invalid, page["/s:shop/s:address/s:code"]) == (422, ["/s:shop/s:address/s:code"], "1")


def test_someone_who_may_only_read_follows_links_to_the_parts(site, install):
    url = install(finding_aid(3, 60), LIKE, head=b'<access read="anyone" edit="users"/>')
    site.user("ada")
    page = site.open(url)
    assert "Letters" not in page.body.decode()
    page = page.link("Series 2").link("Last")
    assert "Letters 2.60" in values(page)
    assert not page.tree.xpath("//main//button")


def test_a_very_long_text_is_only_on_the_page_once_it_is_asked_for(site, install, stored):
    text = "line &lt;b> of a scan\n" * 20_000
    url = install(f"<r><t>T</t><scan>{text}</scan></r>".encode())
    page = site.open(url)
    assert (len(page.body) < 30_000, "line <b> of a scan" in page.text) == (True, True)
    page.save({"/r/t": "U"})
    page = site.open(url).press("show:/r/scan").do("add:/r/t")
    page.save({"/r/scan": page["/r/scan"] + "end"})
    assert stored() == f"<r><t>U</t><scan>{text}end</scan></r>".encode()


def test_a_button_makes_only_the_rows_of_a_long_list_that_the_page_needs(site, install, monkeypatch):
    page, made = site.open(install(flat_list(40_000), flat_list(2))), []
    make = state._UnreadRow.__init__
    monkeypatch.setattr(state._UnreadRow, "__init__", lambda *arguments: made.append(make(*arguments)))
    page = page.do("down:" + page.tree.xpath("//textarea[. = 'w1' or . = '\nw1']/@name")[0])
    assert (values(page)[:2], 0 < len(made) < 1000) == (["w2", "w1"], True)
