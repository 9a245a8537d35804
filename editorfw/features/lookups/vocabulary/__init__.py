"""``vocabulary:FILE``, a look-up in a classification, a SKOS file or a CSV table."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from lxml import etree

from editorfw.app.application import Application
from editorfw.definition.controls.base import clean
from editorfw.definition.labels import language_of
from editorfw.definition.uris import Unavailable
from editorfw.document.errors import DocumentError
from editorfw.document.parser import Element, parse
from editorfw.features.lookups.service import PAGE_SIZE, asked, hit, hits, id_or_words
from editorfw.features.lookups.vocabulary.terms import Term, Vocabulary
from editorfw.hooks import resolver

_TABLES = (".csv", ".tsv", ".txt")
_MAX_WARNINGS = 20


@resolver("vocabulary")
def vocabulary(uri: str, app: Application) -> Element:
    name, params = asked(uri)
    file = app.folder.path_of(name)
    known = _loaded(app, file, name, file.stat().st_mtime_ns if file.is_file() else 0, params.get("encoding", ""))
    found, total = ([], 0) if "id" in params else known.find(params.get("q", ""), PAGE_SIZE)
    exact = known.by_key.get(id_or_words(params))
    terms = [exact, *(term for term in found if term is not exact)] if exact else found
    languages = params.get("lang", ""), app.settings.default_language
    answer = hits((_hit(term, *languages) for term in terms), max(total, len(terms)))
    for warning in known.warnings[:_MAX_WARNINGS]:
        etree.SubElement(answer, "warning").text = clean(f"{name}: {warning}")
    return answer


def _hit(term: Term, language: str, default_language: str) -> Element:
    languages = (language, language.partition("-")[0], default_language, *term.labels)
    label = next((term.labels[code] for code in languages if code in term.labels), term.key)
    details = (term.values.get("notation"), term.values.get("broader"), ", ".join(term.synonyms[:3]))
    return hit(term.key, label, details, **term.values)


@lru_cache(maxsize=16)
def _loaded(app: Application, file: Path, name: str, changed: int, encoding: str) -> Vocabulary:
    data, warnings = app.folder.read(name), list[str]()
    try:
        terms = list(_terms(data, file.suffix.lower(), encoding, warnings))
    except DocumentError as error:
        raise Unavailable(clean(f"{name}: {error}")) from None
    if not terms and file.suffix.lower() not in _TABLES:
        raise Unavailable(f"{name} holds no terms. It should be a <mycoreclass>, SKOS, or a table")
    return Vocabulary(terms, warnings)


def _terms(data: bytes, ending: str, encoding: str, warnings: list[str]) -> Iterator[Term]:
    from editorfw.features.lookups.vocabulary.skos import MEDIA_TYPES, from_rdf_text, from_rdf_xml
    from editorfw.features.lookups.vocabulary.tables import from_table

    if ending in _TABLES:
        return from_table(data, encoding, warnings)
    if ending in MEDIA_TYPES:
        return from_rdf_text(data, ending)
    root = parse(data)
    return _from_classification(root) if root.tag == "mycoreclass" else from_rdf_xml(root, warnings)


def _from_classification(root: Element) -> Iterator[Term]:
    for category in root.iter("category"):
        labels = {language_of(label): label.get("text", "") for label in category.iterfind("label")}
        broader = next((label.get("text", "") for label in category.iterfind("../label")), "")
        shown = {language: text for language, text in labels.items() if not language.startswith("x-")}
        key = category.get("ID", "")
        yield Term(key, shown, [], {"notation": key, "broader": broader, "uri": labels.get("x-uri", "")})
