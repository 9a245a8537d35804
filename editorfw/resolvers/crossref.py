"""``crossref:``, works by their DOI or by words."""

import html
import re
from typing import Any
from urllib.parse import quote

from lxml import etree

from editorfw.definition.controls.base import clean
from editorfw.definition.uris import NotFound
from editorfw.document.parsing import Element
from editorfw.hooks import resolver
from editorfw.site.services import PAGE_SIZE, address, asked, call, hit, hits, id_or_words, reading_json

_DOI = re.compile(r"(?:doi:\s*|https?://(?:dx\.)?doi\.org/)?(10\.\d{4,9}(?:\.\d+)*/\S+)", re.IGNORECASE)
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_.-]*")
_TAG = re.compile(r"</?(?:jats:|mml:)?[a-z][^<>]*>")


@resolver("crossref")
def crossref(uri: str) -> Element:
    (_, params), base = asked(uri), address("crossref", "https://api.crossref.org/works")
    text = id_or_words(params)
    if (doi := _DOI.fullmatch(text)) is None:
        start = int(params.get("start", 0))
        return read(call(base, {"query.bibliographic": text, "rows": PAGE_SIZE, "offset": start})) if text else hits([])
    try:
        return read(call(f"{base}/{quote(doi[1], safe='')}"))
    except NotFound:
        return hits([])


@reading_json
def read(answer: Any) -> Element:
    message = answer["message"]
    return hits(map(_hit, message["items"]), message["total-results"]) if "items" in message else hits([_hit(message)])


def _hit(work: Any) -> Element:
    record = etree.Element("work")
    _add(record, {key: value for key, value in work.items() if key != "reference"})
    names = [author.findtext("family") or author.findtext("name") or "" for author in record.iterfind("author")]
    details = ("; ".join(names[:3]), record.findtext("container-title"), record.findtext("issued", "")[:4])
    made = hit(f"https://doi.org/{work['DOI']}", record.findtext("title") or work["DOI"], details)
    made.append(record)
    return made


def _add(parent: Element, value: Any) -> None:
    """Each key is an element, each item of a list one more, and a date is written as in ISO 8601."""
    if not isinstance(value, dict):
        parent.text = clean(" ".join(html.unescape(_TAG.sub("", str(value).replace("<jats:p>", " "))).split()))
    elif "date-parts" in value:
        parent.text = "-".join(f"{part:02}" for part in value["date-parts"][0] if part)
    else:
        for key in filter(_NAME.fullmatch, value):
            for item in value[key] if isinstance(value[key], list) else [value[key]]:
                if item is not None:
                    _add(etree.SubElement(parent, key), item)
