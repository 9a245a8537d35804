"""A record as the ``citation_…`` tags that Google Scholar and Zotero read, from MODS, DataCite or Dublin Core."""

import re
from collections.abc import Iterator

from editorfw.definition.tags import STANDARD_NAMESPACES
from editorfw.definition.xpaths import texts_of
from editorfw.document.parser import Element
from editorfw.document.paths import namespace_of
from editorfw.features.reading.options import options_of
from editorfw.features.store.collection.collection import Collection

Tags = dict[str, list[str]]

DATACITE = "http://datacite.org/schema/kernel-"

_MODS = STANDARD_NAMESPACES["mods"]
_DOI = re.compile(r"10\.\d{4,9}(?:\.\d+)*/\S+")
_DATE = re.compile(r"(?<!\d)(\d{4})(?!\d)(?:[-/](0[1-9]|1[0-2])(?:[-/]([0-3]\d))?(?!\d))?")
_HOST = "m:relatedItem[@type='host']"
_FROM_MODS = {
    "publication_date": "(m:originInfo/m:dateIssued | m:originInfo[not(../*/m:dateIssued)]/m:dateCreated)[1]",
    "publisher": "(m:originInfo/m:publisher | m:originInfo/m:agent/m:namePart)[1]",
    "journal_title": f"({_HOST}[m:identifier/@type='issn' or m:genre='journal']/m:titleInfo/m:title)[1]",
    "volume": f"((.|{_HOST})/m:part/m:detail[@type='volume']/m:number)[1]",
    "issue": f"((.|{_HOST})/m:part/m:detail[@type='issue']/m:number)[1]",
    "firstpage": f"((.|{_HOST})/m:part/m:extent/m:start)[1]",
    "lastpage": f"((.|{_HOST})/m:part/m:extent/m:end)[1]",
    "issn": f"(.|{_HOST})/m:identifier[@type='issn']",
    "isbn": "m:identifier[@type='isbn']",
    "doi": "m:identifier[@type='doi'][not(@invalid)]",
    "language": "(m:language/m:languageTerm)[1]",
    "keywords": "m:subject/m:topic",
    "abstract": "m:abstract[1]",
}
_FROM_DATACITE = {
    "title": "(m:titles/m:title[not(@titleType)])[1]",
    "author": "m:creators/m:creator/m:creatorName",
    "publication_date": "m:publicationYear",
    "publisher": "m:publisher",
    "doi": "m:identifier[@identifierType='DOI']",
    "language": "m:language",
    "keywords": "m:subjects/m:subject",
    "abstract": "(m:descriptions/m:description[@descriptionType='Abstract'])[1]",
}
_FROM_DUBLIN_CORE = {
    "title": "(dc:title | terms:title)[1]",
    "author": "dc:creator | terms:creator",
    "publication_date": "(terms:issued | dc:date[not(../terms:issued)] | terms:date[not(../terms:issued)])[1]",
    "publisher": "(dc:publisher | terms:publisher)[1]",
    "doi": "(dc:identifier | terms:identifier)[starts-with(., '10.') or contains(., 'doi')]",
    "language": "(dc:language | terms:language)[1]",
    "keywords": "dc:subject | terms:subject",
    "abstract": "(terms:abstract | dc:description)[1]",
}
_DUBLIN_CORE = {"dc": "http://purl.org/dc/elements/1.1/", "terms": "http://purl.org/dc/terms/"}


def citation_of(collection: Collection, root: Element) -> Tags:
    """A ``<meta>`` of the collection replaces the tag of its name."""
    tags = {f"citation_{name}": texts for name, texts in _usual(root).items()}
    tags["citation_title"] = tags.get("citation_title") or [collection.title_of(root)]
    for name, xpaths in options_of(collection).meta.items():
        tags[name] = [text for xpath in xpaths for text in _cleaned(xpath(root))]
    dates = filter(None, map(_DATE.search, tags.get("citation_publication_date", [])))
    tags["citation_publication_date"] = ["/".join(filter(None, date.groups())) for date in dates][:1]
    tags["citation_doi"] = [found[0] for text in tags.get("citation_doi", []) if (found := _DOI.search(text))][:1]
    return {name: texts for name, texts in tags.items() if any(texts)}


def _usual(root: Element) -> Tags:
    if (mods := next(root.iter(f"{{{_MODS}}}mods"), None)) is not None:
        return _from_mods(mods)
    if (uri := namespace_of(str(root.tag))).startswith(DATACITE):
        return _found(root, _FROM_DATACITE, {"m": uri})
    return _found(root, _FROM_DUBLIN_CORE, _DUBLIN_CORE)


def _from_mods(mods: Element) -> Tags:
    tags, main = _found(mods, _FROM_MODS, {"m": _MODS}), "m:titleInfo[not(@type)][1]"
    article, title, subtitle = ("".join(_texts(mods, f"{main}/m:{n}[1]")) for n in ("nonSort", "title", "subTitle"))
    space = " " if article[-1:].isalnum() else ""
    tags["title"] = [": ".join(filter(None, (article + space + title, subtitle)))] if title else []
    tags["author"] = list(filter(None, _authors(mods)))
    if any(re.search("thesis|dissertation|hochschulschrift", genre, re.I) for genre in _texts(mods, "m:genre")):
        grantor = _texts(mods, "m:name[m:role/m:roleTerm='dgg'][1]/m:namePart[1]")
        tags["dissertation_institution"] = grantor or tags["publisher"]
    return tags


def _authors(mods: Element) -> Iterator[str]:
    """An advisor or an editor is no author."""
    for name in mods.iterfind(f"{{{_MODS}}}name"):
        roles = {role.lower().strip(" .") for role in _texts(name, "m:role/m:roleTerm")}
        if not roles or roles & {"aut", "cre", "dis", "author", "creator"}:
            parts = (" ".join(_texts(name, f"m:namePart[@type='{kind}']")) for kind in ("family", "given"))
            whole = _texts(name, "m:namePart[not(@type)]") or _texts(name, "m:displayForm")
            yield ", ".join(filter(None, parts)) or ", ".join(whole)


def _found(element: Element, paths: dict[str, str], namespaces: dict[str, str]) -> Tags:
    return {name: _cleaned(element.xpath(path, namespaces=namespaces)) for name, path in paths.items()}


def _texts(element: Element, path: str) -> list[str]:
    return _cleaned(element.xpath(path, namespaces={"m": _MODS}))


def _cleaned(found: object) -> list[str]:
    return [" ".join(text.split()) for text in texts_of(found) if text.strip()]
