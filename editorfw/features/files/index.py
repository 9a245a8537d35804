"""The title, the words and the validity of each file of a folder, read in the background."""

import logging
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from editorfw.definition.diagnostics import DefinitionError
from editorfw.definition.uris import Unavailable
from editorfw.document.errors import DocumentError
from editorfw.document.parser import Element
from editorfw.document.paths import XSI, local_name
from editorfw.document.record import Record
from editorfw.document.words import unaccented
from editorfw.features.files.tree import Stamp, Tree
from editorfw.schema.grammar import Grammar

MAX_TITLE, MAX_SCHEMAS = 200, 8

_TITLES = ("unittitle", "titleproper", "title", "appellationValue", "head", "name")

log = logging.getLogger("editorfw")


class Summary(NamedTuple):
    stamp: Stamp
    #: "valid", "invalid", "well_formed" if it has no schema, or "unreadable".
    status: str
    title: str = ""
    #: Each once, without case and accents.
    words: str = ""
    faults: int = 0
    #: Why it is unreadable, and where.
    reason: str = ""
    line: int | None = None


class Index:
    def __init__(self, tree: Tree, schema_for: Callable[[Path], Grammar | None]) -> None:
        self._tree, self._schema_for = tree, schema_for
        self._schemas: dict[tuple[object, ...], Grammar | None] = {}
        self._summaries: dict[str, Summary] = {}
        #: The last is read first.
        self._pending: dict[str, Stamp] = {}
        self._changed = threading.Condition()
        self._is_working = False

    def scan(self) -> list[str]:
        """The names of all files. Those that are new or changed begin to be read."""
        stamps = self._tree.stamps()
        with self._changed:
            self._summaries = {name: each for name, each in self._summaries.items() if each.stamp == stamps.get(name)}
            self._pending = {name: stamps[name] for name in reversed(stamps) if name not in self._summaries}
            if self._pending and not self._is_working:
                self._is_working = True
                threading.Thread(target=self._work, daemon=True).start()
        return list(stamps)

    def summaries(self, names: Sequence[str], seconds: float) -> dict[str, Summary]:
        """Those of them that are read within that time. They come before the others."""
        with self._changed:
            for name in reversed(names):
                if name in self._pending:
                    self._pending[name] = self._pending.pop(name)
            self._changed.wait_for(lambda: not any(name in self._pending for name in reversed(names)), seconds)
            return {name: self._summaries[name] for name in names if name in self._summaries}

    def _work(self) -> None:
        while True:
            with self._changed:
                if not self._pending:
                    self._is_working = False
                    return
                name, stamp = next(reversed(self._pending.items()))
            summary = self._summary(name, stamp)
            with self._changed:
                if self._pending.get(name) == stamp:
                    del self._pending[name]
                    self._summaries[name] = summary
                self._changed.notify_all()

    def _summary(self, name: str, stamp: Stamp) -> Summary:
        summary = Summary(stamp, "unreadable")
        try:
            record = Record(self._tree.read(name))
            words = " ".join(set(unaccented(" ".join(map(str, record.root.itertext()))).split()))
            summary = summary._replace(title=title_of(record.root), words=words)
            if (schema := self._schema(name, record)) is None:
                return summary._replace(status="well_formed")
            faults = len(schema.faults(record))
            return summary._replace(status="invalid" if faults else "valid", faults=faults)
        except DocumentError as error:
            return summary._replace(reason=error.reason, line=error.line)
        except DefinitionError as error:
            return summary._replace(reason=error.diagnostics[0].message)
        except Unavailable as error:
            return summary._replace(reason=str(error))
        # One file must not keep the others from being listed.
        except (Exception, SystemExit) as error:
            log.exception("%s cannot be read", name)
            return summary._replace(reason=str(error))

    def _schema(self, name: str, record: Record) -> Grammar | None:
        """Files in one folder that name their schema alike share it, since loading one takes up to seconds."""
        file, root = self._tree.file(name), record.root
        doctype = root.getroottree().docinfo.doctype
        key: tuple[object, ...] = (
            file.parent,
            root.tag,
            root.get(f"{XSI}schemaLocation"),
            root.get(f"{XSI}noNamespaceSchemaLocation"),
            *(str(each) for each in root.itersiblings(preceding=True) if getattr(each, "target", "") == "xml-model"),
            doctype and (doctype, record.text.characters.rpartition("]>")[0]),
            frozenset(uri for each in root.iter("*") for uri in [str(each.tag).rpartition("}")[0]]),
        )
        if key not in self._schemas:
            if len(self._schemas) >= MAX_SCHEMAS:
                del self._schemas[next(iter(self._schemas))]
            self._schemas[key] = self._schema_for(file)
        return self._schemas[key]


def title_of(root: Element) -> str:
    marc = (field for field in root.iter("{*}datafield") if field.get("tag") == "245")
    parts = [part for field in [next(marc, ())] for part in field if part.get("code") in ("a", "b")]
    if title := " ".join(map(_text, parts)).rstrip(" /:"):
        return title[:MAX_TITLE]
    for name in _TITLES:
        for found in root.iter(f"{{*}}{name}"):
            if title := _text(found):
                before = found.getprevious()
                article = _text(before) if before is not None and local_name(str(before.tag)) == "nonSort" else ""
                return f"{article} {title}".strip()[:MAX_TITLE]
    return ""


def _text(element: Element) -> str:
    return " ".join(str(element.xpath("string()")).split())
