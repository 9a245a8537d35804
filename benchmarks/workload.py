"""A record of persons with five fields each, and one round of editing it in editorfw."""

import re
import time
from collections.abc import Iterable
from html import unescape
from itertools import count
from urllib.parse import urlencode

from lxml import etree
from lxml.builder import E
from support import Site, successful
from webob import Request, Response

Person = dict[str, str]

ROLES = [(f"role-{n}", f"Role number {n}") for n in range(20)]
ITEMS = "".join(f'<item value="{value}" label="{label}"/>' for value, label in ROLES)
ORCID = r"(\d{4}-){3}\d{3}[\dX]"
CHANGED = {"/r/person/family": "Changed"}
CELLS = f"""<cell var="person"><repeater max="100000"><panel>
<cell var="family" label="Family name"><textfield><condition required="true"/></textfield></cell>
<cell var="given" label="Given name"><textfield><condition maxLength="80"/></textfield></cell>
<cell var="orcid" label="ORCID iD"><textfield><condition regexp="{ORCID}"/></textfield></cell>
<cell var="role" label="Role"><list>{ITEMS}</list></cell>
<cell var="note" label="Note"><textarea/></cell>
</panel></repeater></cell>"""


def persons(rows: int) -> list[Person]:
    same = {"given": "Ida & Jo", "orcid": "0000-0002-1825-0097"}
    return [{"family": f"Größe {n}", **same, "role": ROLES[n % 20][0], "note": "One\nTwo"} for n in range(rows)]


def as_xml(people: Iterable[Person]) -> bytes:
    return etree.tostring(
        E.r(*(E.person(*(E(*pair) for pair in person.items())) for person in people)), encoding="UTF-8"
    )


class Editing:
    """Opens a form and saves one change through the WSGI application. Only the time inside that counts."""

    def __init__(self, site: Site, cells: str, record: bytes) -> None:
        site.editor(cells, record=record)
        self._site, self._record, self._rounds, self._cookie = site, record, count(), ""
        form = site.open().tree.forms[0]
        self._body = urlencode([*(dict(successful(form)) | CHANGED | {"_do": "save", "_form": "TOKEN"}).items()])

    def __call__(self) -> float:
        # Each round has a record that no cache has seen.
        record = self._record + b"<!--%d-->" % next(self._rounds)
        self._site.write("records/e.xml", record)
        page, opening = self._ask(Request.blank("/edit/e"))
        token = unescape(re.search(rb'name="_form" value="([^"]+)"', page.body)[1].decode())
        body = self._body.replace("_form=TOKEN", urlencode({"_form": token})).encode()
        saved, saving = self._ask(Request.blank("/edit/e", POST=body))
        if saved.body != re.sub(b"(?<=<family>)[^<]*", b"Changed", record, count=1):
            raise RuntimeError(f"saving answered {saved.status}, and not with the changed record")
        return opening + saving

    def _ask(self, request: Request) -> tuple[Response, float]:
        request.remote_addr, request.headers["Cookie"] = "127.0.0.1", self._cookie
        start = time.perf_counter()
        response = request.get_response(self._site.app)
        seconds = time.perf_counter() - start
        self._cookie = response.headers.get("Set-Cookie", self._cookie).partition(";")[0]
        return response, seconds
