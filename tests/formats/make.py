"""Makes application folders as users leave them, with every kind of thing that is stored.

A release that changes what is stored adds REVISION/ and REVISION-postgresql/ by:

PYTHONPATH=tests python tests/formats/make.py

``outside.json`` has what people and programs still hold then: a cookie, a token, open pages.
"""

import json
import re
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from unittest.mock import patch

import servers
import sqlalchemy as sa
from stored import CELLS, ENDS, put
from support import PASSWORD, Site, loopback_server, successful

from editorfw.app.storage.tables import REVISION
from editorfw.features.oai import verbs

BOOKS = """<collection><access read="anyone" create="users" edit="owner group:staff"/>
<field name="place" xpath="place" facet="true" sort="true"/></collection>
"""
BOOK = b"<?xml version='1.0' encoding='ISO-8859-1'?>\r\n<r><title>M\xfchlen</title><place>Hull</place></r>"

THESES = """<collection parent="@of">
<access read="anyone" create="users" edit="owner group:staff"/>
<field name="year" xpath="year" type="number" facet="true" sort="true"/>
<inherit xpath="author"/>
<embargo until="closed"/>
<oai domain="example.org"/>
<reading><meta name="citation_author" xpath="author"/><meta name="citation_publication_date" xpath="year"/></reading>
<identifier type="urn" prefix="urn:nbn:de:1234-" path="/t/urn"/>
<identifier type="doi" prefix="10.1234" path="/t/doi" publisher="Library"/>
<workflow>
<state name="submitted" read="owner group:staff">
<step to="published" by="group:staff" assign="urn doi"/><step to="returned" by="group:staff" comment="required"/>
</state>
<state name="returned" read="owner group:staff"><step to="submitted" by="owner"/></state>
<state name="published"/>
</workflow>
</collection>
"""
THESIS_EDITOR = """<editor sourceview="true">
<source uri="record:theses/{id}"/><target type="store" collection="theses"/>
<components root="main" var="/t"><panel id="main">
<cell var="title" label="Title"><textfield/></cell>
<cell var="author" label="Author"><repeater><textfield/></repeater></cell>
<cell var="year" label="Year"><textfield/></cell>
<cell var="press" label="Press"><textfield/></cell>
<cell var="file" label="File"><file/></cell>
<cell var="referee"><output var="name"/><subselect type="editor" href="referee.xml" label="Choose"/></cell>
</panel></components></editor>
"""
XEDITOR_FORM = """<xed:form xmlns:xed="http://www.mycore.de/xeditor">
<xed:source uri="record:theses/{$id}"/>
<xed:bind xpath="/t"><xed:repeat xpath="author"><input/><xed:controls/></xed:repeat></xed:bind>
<button xed:target="servlet" xed:href="Show">Save</button>
</xed:form>
"""
NAME = '<cell var="name" label="Name"><textfield/></cell>'
IMPORTED = {
    "series.xml": "<t><title>Tales</title><author>Keller</author><year>1856</year><press>Sprnger</press></t>",
    "part.xml": "<t of='series'><title>Seldwyla</title><year>1874</year><press>Sprnger</press></t>",
    "closed.xml": "<t><title>Secrets</title><closed>2999</closed><file>c.txt</file></t>",
    "closed_files/c.txt": "closed",
    "shared.xml": "<t><title>Shared</title><author>A</author><author>B</author><author>C</author></t>",
    "gone.xml": "<t><title>Gone</title></t>",
}


def run(site, *arguments, status=0, **options):
    done = site.run(*arguments, text=True, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout


def fields_of(page):
    return dict(successful(page.tree.xpath("//form[.//input[@name='_form']]")[0]))


def add_books(site, ada):
    """What the first release could store."""
    for name in ("kept", "deleted"):
        put(site, name, BOOK, author="bob")
    site.open("/records/books/deleted", ada).press("delete")
    site.open("/edit/e?id=kept", ada).attach("/r/file", "a.txt", b"kept").save({"/r/author": "Marsh"})
    site.open("/edit/e", ada).attach("/r/file", "b.txt", b"staged").set({"/r/title": "Draft"}).press("add:/r/author")


def add_batches(site):
    with tempfile.TemporaryDirectory() as folder:
        for name, text in IMPORTED.items():
            Site(Path(folder)).write(name, text)
        run(site, "import", "theses", folder, "--user", "bob")
    standing = run(site, "change", "theses", "--replace", "/t/press", "Sprnger", "Springer").split()[-1]
    undone = run(site, "change", "theses", "--replace", "/t/year", "1856", "1857").split()[-1]
    run(site, "undo", undone)
    return {"standing batch": standing, "undone batch": undone}


def add_reviews(site, ada, datacite):
    token = run(site, "user", "token", "bob", "--label", "nightly").strip()
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/xml", "If-None-Match": "*"}
    for name in ("registered", "unregistered", "returned"):
        data = f"<t><title>{name.title()}</title><author>Marsh</author><year>2020</year></t>".encode()
        site.new_client().put(f"/api/records/theses/{name}", data, headers=headers, status=201)
    site.open("/records/theses/returned", ada).set({"comment": "Page 2 is missing.\r\nСпасибо"}).press("returned", "to")
    for name, datacite.status in (("registered", 201), ("unregistered", 422)):
        site.open(f"/records/theses/{name}", ada).press("published", "to")
    return {"token": token}


def add_versions(site, ada):
    one, two = (site.open("/edit/thesis?id=closed", ada) for _ in range(2))
    one.save({"/t/year": "1900"})
    two.save({"/t/press": "Reclam"})
    site.open("/records/theses/gone", ada).press("delete")
    site.open("/records/theses/gone", ada).press("2", "version")
    site.open("/records/theses/gone", ada).press("delete")


def add_open_forms(site, ada):
    # A draft changes one row, and a save then changes and removes others.
    site.open("/edit/thesis?id=shared", ada).set({"/t/author[2]": "Bea"}).do("draft")
    saved = site.open("/edit/thesis?id=shared", ada).set({"/t/author[3]": "Cid"}).press("remove:/t/author")
    assert saved.save().status == 303

    source = site.open("/edit/thesis?id=series", ada).press("source")
    retyped = source.set({"_source": source["_source"].replace("<year>", "<!-- typed --><year>")}).press("back")
    retyped.set({"/t/title": "New tales"}).do("draft")

    rows = site.open("/thesis.xed?id=series", ada).do("insert:/t/author[1]")
    rows.set({"/t/author[2]": "Storm"}).do("draft")

    away = site.open("/edit/thesis?id=part", ada).set({"/t/title": "People"})
    away = away.press(away.tree.xpath("//button[normalize-space()='Choose']/@value")[0])

    mailed = site.open("/edit/note", ada)
    mailed.save()
    return {"saved form": fields_of(saved), "mailed form": fields_of(mailed), "subselect": away.location}


def add_fixity_checks(site):
    file = next(each for each in site.folder.glob("data/files/kept/*/*") if each.read_bytes() == b"closed")
    file.rename(aside := site.folder / "aside")
    run(site, "fixity", status=1)
    aside.rename(file)


def add_harvest(site):
    with patch.object(verbs, "HEADERS_PER_PAGE", 2):
        page = site.new_client().get("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc")
    return {"resumption token": re.search(r"<resumptionToken[^>]*>([^<]+)", page.text)[1]}


def fill(site):
    site.editor(CELLS, ENDS)
    site.editor(NAME, '<target type="subselect"/>', name="referee", root="/referee")
    site.editor(NAME, '<target type="mail" to="desk@example.org" subject="Note"/>', name="note")
    site.write("editorfw.ini", "[editorfw]\nsmtp_url = outbox\nmail_from = forms@example.org\n")
    site.write("editors/thesis.xml", THESIS_EDITOR)
    site.write("thesis.xed", XEDITOR_FORM)
    site.write("collections/books.xml", BOOKS)
    site.write("collections/theses.xml", THESES)
    run(site, "user", "add", "ada", "--group", "staff", "--group", "editors", input=f"{PASSWORD}\n" * 2)
    run(site, "user", "add", "bob", input=f"{PASSWORD}\n" * 2)
    with loopback_server(lambda _: (datacite.status, {}, b'{"errors": [{"title": "Not today"}]}')) as datacite:
        datacite.RequestHandlerClass.do_PUT = datacite.RequestHandlerClass.do_GET
        site.settings |= {"datacite_url": datacite.url.replace("//", "//A.B:c@"), "public_url": "http://localhost"}
        site.log_in(ada := site.new_client(), "ada")
        site.log_in(site.new_client(), "eve")
        add_books(site, ada)
        outside = add_batches(site) | add_reviews(site, ada, datacite)
    add_versions(site, ada)
    outside |= add_open_forms(site, ada) | add_harvest(site)
    add_fixity_checks(site)
    site.write("outside.json", json.dumps({"time": time.time(), "cookies": ada.cookies, **outside}, indent=1) + "\n")


def dump(url):
    """Plain SQL, without what only psql or this version of PostgreSQL understands."""
    command = [servers.postgresql_programs() / "pg_dump", "--no-owner", "--no-privileges", "--rows-per-insert=50", url]
    text = subprocess.run(command, capture_output=True, check=True).stdout
    return re.sub(rb"(?m)^(--( .*)?|\\(un)?restrict .*|SET \w+_timeout .*)\n+", b"", text)


def make(name, database_url=None):
    folder = Path(__file__).with_name(name)
    folder.mkdir()
    site = Site(folder)
    site.settings |= {"database_url": database_url} if database_url else {}
    fill(site)
    site.storage.database.change(sa.text("VACUUM"))
    site.close()
    if database_url:
        site.write("dump.sql", dump(database_url))
    for name in ("cache", "outbox"):
        shutil.rmtree(folder / "data" / name)


if __name__ == "__main__":
    make(REVISION)
    with servers.postgresql() as new_database:
        make(f"{REVISION}-postgresql", new_database())
