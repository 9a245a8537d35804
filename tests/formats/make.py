"""Makes an application folder as users leave it. A release that changes what is stored adds one:

PYTHONPATH=tests python tests/formats/make.py tests/formats/REVISION
"""

import shutil
import sys
from pathlib import Path

import sqlalchemy as sa
from stored import CELLS, ENDS, put
from support import Site

COLLECTION = """<collection><access read="anyone" create="users" edit="owner group:staff"/>
<field name="place" xpath="place" facet="true" sort="true"/></collection>
"""
RECORD = b"<?xml version='1.0' encoding='ISO-8859-1'?>\r\n<r><title>M\xfchlen</title><place>Hull</place></r>"

if __name__ == "__main__":
    site = Site(Path(sys.argv[1]))
    site.editor(CELLS, ENDS)
    site.write("collections/books.xml", COLLECTION)
    ada = site.user("ada", "staff")
    for name in ("kept", "deleted"):
        put(site, name, RECORD, author="bob")
    site.open("/records/books/deleted", ada).press("delete")
    site.open("/edit/e?id=kept", ada).attach("/r/file", "a.txt", b"kept").save({"/r/author": "Marsh"})
    site.open("/edit/e", ada).attach("/r/file", "b.txt", b"staged").set({"/r/title": "Draft"}).press("add:/r/author")
    site.storage.database.change(sa.text("VACUUM"))
    site.close()
    shutil.rmtree(site.folder / "data/cache")
