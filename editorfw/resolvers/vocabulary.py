"""``vocabulary:FILE``, a look-up in a classification, a SKOS file or a CSV table."""

import csv
import heapq
import io
from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate, islice
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urljoin

from editorfw.application import current_application
from editorfw.definition.labels import language_of
from editorfw.document.encoding import decode_plain_text
from editorfw.document.errors import DocumentError
from editorfw.document.parsing import Element, parse
from editorfw.hooks import resolver
from editorfw.site.services import PAGE_SIZE, asked, hit, hits, id_or_words
from editorfw.storage.indexing import words_of

_SKOS, _RDF = "{http://www.w3.org/2004/02/skos/core#}", "{http://www.w3.org/1999/02/22-rdf-syntax-ns#}"
_KEY_COLUMNS, _LABEL_COLUMNS = ("id", "uri", "value", "code", "notation"), ("label", "preflabel", "term", "name")


class Term(NamedTuple):
    key: str
    #: By language; "" for none.
    labels: dict[str, str]
    synonyms: list[str]
    values: dict[str, str]


class Vocabulary:
    def __init__(self, terms: list[Term]) -> None:
        self.terms = terms
        self.by_key = {term.key: term for term in terms}
        # One text of all words is searched far faster than many small ones.
        names = ([*term.labels.values(), *term.synonyms, term.values.get("notation", "")] for term in terms)
        self._lines = ["".join(f"| {' '.join(words_of(name))} " for name in each if name) + "|\n" for each in names]
        self._text, self._ends = "".join(self._lines), list(accumulate(map(len, self._lines)))

    def find(self, text: str) -> tuple[list[Term], int]:
        """Terms with words that begin so. Whole names come first, then beginnings, then short ones."""
        if not (words := words_of(text)):
            return [], 0
        phrase, needle, found, at = "| " + " ".join(words), " " + max(words, key=len), [], 0
        while (at := self._text.find(needle, at)) >= 0:
            n = bisect_right(self._ends, at)
            line, at = self._lines[n], self._ends[n]
            if len(words) == 1 or all(f" {word}" in line for word in words):
                found.append((f"{phrase} |" not in line, phrase not in line, len(line), n))
        return [self.terms[rank[-1]] for rank in heapq.nsmallest(PAGE_SIZE, found)], len(found)


@resolver("vocabulary")
def vocabulary(uri: str) -> Element:
    name, params = asked(uri)
    file = current_application().folder.path_of(name)
    known = _loaded(file, name, file.stat().st_mtime_ns if file.is_file() else 0)
    found, total = ([], 0) if "id" in params else known.find(params.get("q", ""))
    exact = known.by_key.get(id_or_words(params))
    terms = [exact, *(term for term in found if term is not exact)] if exact else found
    return hits((_hit(term, params.get("lang", "")) for term in terms), max(total, len(terms)))


def _hit(term: Term, language: str) -> Element:
    languages = (language, language.partition("-")[0], current_application().settings.default_language, *term.labels)
    label = next((term.labels[code] for code in languages if code in term.labels), term.key)
    details = (term.values.get("notation"), term.values.get("broader"), ", ".join(term.synonyms[:3]))
    return hit(term.key, label, details, **term.values)


@lru_cache(maxsize=16)
def _loaded(file: Path, name: str, changed: int) -> Vocabulary:
    data = current_application().folder.read(name)
    if file.suffix.lower() in (".csv", ".tsv", ".txt"):
        return Vocabulary(list(_from_table(decode_plain_text(data))))
    root = parse(data)
    if not (terms := list(_from_classification(root) if root.tag == "mycoreclass" else _from_skos(root))):
        raise DocumentError(f"{name} holds no terms. It should be a <mycoreclass>, SKOS in RDF/XML, or CSV")
    return Vocabulary(terms)


def _from_classification(root: Element) -> Iterator[Term]:
    for category in root.iter("category"):
        labels = {language_of(label): label.get("text", "") for label in category.iterfind("label")}
        broader = next((label.get("text", "") for label in category.iterfind("../label")), "")
        shown = {language: text for language, text in labels.items() if not language.startswith("x-")}
        key = category.get("ID", "")
        yield Term(key, shown, [], {"notation": key, "broader": broader, "uri": labels.get("x-uri", "")})


def _from_skos(root: Element) -> Iterator[Term]:
    for concept in root.iter("*"):
        kinds = [concept.tag, *(kind.get(f"{_RDF}resource") for kind in concept.iterchildren(f"{_RDF}type"))]
        if (key := concept.get(f"{_RDF}about")) and not any(
            str(kind).endswith(("Scheme", "Collection")) for kind in kinds
        ):
            labels = {
                language_of(label): (label.text or "").strip() for label in concept.iterchildren(f"{_SKOS}prefLabel")
            }
            synonyms = [label.text.strip() for label in concept.iterchildren(f"{_SKOS}altLabel") if label.text]
            if labels:
                base = concept.xpath("string(ancestor-or-self::*[@xml:base][1]/@xml:base)")
                yield Term(urljoin(base, key), labels, synonyms, {"notation": concept.findtext(f"{_SKOS}notation", "")})


def _from_table(text: str) -> Iterator[Term]:
    """Spreadsheets differ in their separator, and people put titles above the header."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    for separator in ",;\t|":
        rows = (
            [cell.strip() for cell in row]
            for row in csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        )
        for header in ([cell.lower().replace(" ", "_") for cell in row] for row in islice(rows, 10)):
            if label := next((name for name in _LABEL_COLUMNS if name in header), None):
                key = next((name for name in _KEY_COLUMNS if name in header), label)
                cells = (dict(zip(header, row, strict=False)) for row in rows)
                return (_term_of(row, key, label) for row in cells if row.get(label))
    raise DocumentError('the table needs a header with a column "label", and perhaps "id"')


def _term_of(row: dict[str, str], key: str, label: str) -> Term:
    labels = {"": row[label]} | {name[6:]: text for name, text in row.items() if name.startswith("label_") and text}
    others = {
        name: text for name, text in row.items() if name.isidentifier() and name not in ("key", "label", "details")
    }
    return Term(
        row.get(key) or row[label], labels, [text for text in row.get("synonyms", "").split("|") if text], others
    )
