"""Several schemas for one record."""

from collections.abc import Sequence
from typing import NamedTuple

from editorfw.document.faults import Fault
from editorfw.document.paths import namespace_of
from editorfw.document.record import Record
from editorfw.schema.grammar import SCHEMATRON, Grammar
from editorfw.schema.loader import language_of, load
from editorfw.schema.model import Model
from editorfw.schema.schematron.grammar import Schematron
from editorfw.schema.schematron.reader import NO_PHASE
from editorfw.schema.sources import SchemaError, Sources


class Named(NamedTuple):
    file: str
    #: Which patterns of a Schematron schema count.
    phase: str = ""


class Combined(Grammar):
    """All of them validate. The first that is no Schematron says what goes where."""

    def __init__(self, parts: Sequence[Grammar]) -> None:
        self._parts = parts
        self._main = next((part for part in parts if not isinstance(part, Schematron)), parts[0])
        super().__init__(self._main.sources)
        self.warnings = [warning for part in parts for warning in part.warnings]
        self.external_id = self._main.external_id
        self.entities = {name: text for part in reversed(parts) for name, text in part.entities.items()}

    @property
    def model(self) -> Model:
        return self._main.model

    def read_model(self) -> Model:
        return self._main.read_model()

    def vouches_for(self, data: bytes) -> bool:
        # Rules come last, and say no at once.
        return all(part.vouches_for(data) for part in reversed(self._parts))

    def validate(self, record: Record) -> list[Fault]:
        faults: dict[object, Fault] = {}
        # A rule may be both embedded and in a file of its own, as TEI's are.
        for number, fault in enumerate(fault for part in self._parts for fault in part.faults(record)):
            message = fault.details.get("message")
            faults.setdefault((fault.element, fault.attribute, fault.child, message) if message else number, fault)
        return list(faults.values())


def is_schematron(sources: Sources, file: str) -> bool:
    """Raises SchemaError."""
    return not language_of(file, sources.read(file)) and namespace_of(str(sources.parse(file).tag)) in SCHEMATRON


def extensions_of(sources: Sources, file: str, others: Sequence[Named]) -> list[str]:
    """XML Schemas for other namespaces know nothing of the root. They describe what the wildcards of the first hold."""
    files = [
        name for name in (file, *(other.file for other in others)) if language_of(name, sources.read(name)) == "xsd"
    ]
    namespaces = {name: sources.parse(name).get("targetNamespace") for name in files}
    return [name for name in files if file in namespaces and namespaces[name] != namespaces[file]]


def grammars_of(sources: Sources, named: Sequence[Named]) -> list[Grammar]:
    """Raises SchemaError."""
    grammars, pending = list[Grammar](), list(dict.fromkeys(named))
    while pending:
        file, phase = pending.pop(0)
        if is_schematron(sources, file):
            grammars.append(Schematron(sources, [(file, sources.parse(file))], phase))
        else:
            extensions = extensions_of(sources, file, pending)
            pending = [each for each in pending if each.file not in extensions]
            grammars.append(load(sources, file, extensions))
    return grammars


def combined(grammars: Sequence[Grammar], named: Sequence[Named] = ()) -> Combined:
    """With the Schematron that each has in its annotations, unless it was named with the phase ``#NONE``."""
    parts: list[Grammar] = []
    for grammar in grammars:
        parts.append(grammar)
        namespaces = [(file, root.get("targetNamespace")) for file, root in grammar.documents()]
        if (embedded := list(grammar.embedded_rules())) and Named(namespaces[0][0], NO_PHASE) not in named:
            # Who imports a schema has not chosen its rules. Those of GML 3.1 refuse every valid point.
            imported = {file for file, namespace in namespaces if namespace not in (None, namespaces[0][1])}
            try:
                parts.append(Schematron(grammar.sources, embedded, advisory=imported))
            except SchemaError as error:
                grammar.warnings.append(f"{error}, so the Schematron rules in this schema are not checked")
    return Combined(parts)
