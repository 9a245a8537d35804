"""``sru:URL``, a library catalogue."""

import copy

from lxml import etree

from editorfw.definition.uris import Unavailable
from editorfw.document.parsing import Element, parse, parse_characters
from editorfw.hooks import resolver
from editorfw.site.services import PAGE_SIZE, asked, call, hit, hits

_DEFAULTS = {"version": "1.2", "operation": "searchRetrieve", "recordSchema": "marcxml"}
#: For each part of a citation, where MARCXML, MODS and Dublin Core have it.
_CITATION = {
    "title": ["*[@tag='245']/*[@code='a' or @code='b']", "mods:titleInfo[1]/*", "dc:title[1]"],
    "names": [
        "*[@tag='100' or @tag='110' or @tag='700'][1]/*[@code='a']",
        "mods:name[1]/mods:namePart",
        "dc:creator[1]",
    ],
    "imprint": [
        "*[@tag='260' or @tag='264'][1]/*[contains('abc', @code)]",
        "mods:originInfo[1]/mods:publisher | mods:originInfo[1]/mods:dateIssued[1]",
        "dc:publisher[1] | dc:date[1]",
    ],
}
_NAMESPACES = {"mods": "http://www.loc.gov/mods/v3", "dc": "http://purl.org/dc/elements/1.1/"}


@resolver("sru")
def sru(uri: str) -> Element:
    url, params = asked(uri)
    words, index, start = params.pop("q", "").split()[:20], params.pop("index", ""), int(params.pop("start", 0))
    params.pop("lang", None)
    if not words:
        return hits([])
    query = " and ".join(f'{index + "=" if index else ""}"{_escaped(word)}"' for word in words)
    options = {**_DEFAULTS, **params, "query": query, "startRecord": start + 1, "maximumRecords": PAGE_SIZE}
    return read(call(url, options, "application/xml, text/xml"))


def read(data: bytes) -> Element:
    root = parse(data)
    if etree.QName(root).localname != "searchRetrieveResponse":
        raise Unavailable("the answer is not one of SRU")
    records = [
        record
        for holder in root.iterfind("{*}records/{*}record/{*}recordData")
        if (record := _unpacked(holder)) is not None
    ]
    if not records and (diagnostic := root.find("{*}diagnostics/*")) is not None:
        said = filter(None, (diagnostic.findtext("{*}message"), diagnostic.findtext("{*}details")))
        raise Unavailable(f"the catalogue says: {': '.join(said) or diagnostic.findtext('{*}uri')}")
    total = root.findtext("{*}numberOfRecords", "").strip()
    return hits(map(_hit, records), int(total) if total.isdecimal() else None)


def _unpacked(holder: Element) -> Element | None:
    if (record := holder.find("*")) is None:
        return parse_characters(holder.text, expand_entities=True) if holder.text and holder.text.strip() else None
    return None if etree.QName(record).localname == "diagnostic" else copy.deepcopy(record)


def _hit(record: Element) -> Element:
    def part(name: str) -> str:
        found = (record.xpath(path, namespaces=_NAMESPACES) for path in _CITATION[name])
        texts = ([element.text.strip() for element in elements if (element.text or "").strip()] for elements in found)
        return " ".join(next(filter(None, texts), [])).strip(" /:;,.")

    made = hit(
        "", part("title") or " ".join("".join(record.itertext()).split())[:120], (part("names"), part("imprint"))
    )
    record.tail = None
    made.append(record)
    return made


def _escaped(word: str) -> str:
    return "".join(f"\\{character}" if character in '"\\*?^' else character for character in word)
