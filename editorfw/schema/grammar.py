"""A schema as forms use it, whatever its language."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from weakref import WeakKeyDictionary

from lxml import etree

from editorfw.document.faults import MAX_EXPECTED, Fault
from editorfw.document.parser import Element, parse
from editorfw.document.record import Record
from editorfw.schema.automaton import Automaton
from editorfw.schema.kinds import Kinds
from editorfw.schema.model import Kind, Model
from editorfw.schema.sources import Sources

SCHEMATRON = ("http://purl.oclc.org/dsdl/schematron", "http://www.ascc.net/xml/schematron")


class Grammar(ABC):
    """A reader raises SchemaError when it is made, or when its model is first asked for."""

    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        #: What it has that is not supported, each with its file and line.
        self.warnings: list[str] = []
        #: The text that each entity of a DTD stands for.
        self.entities: Mapping[str, str] = {}
        #: How a new document's DOCTYPE names it, if it is a DTD.
        self.external_id = ""
        self._known_faults = WeakKeyDictionary[Record, list[Fault]]()
        self._automata: dict[Kind, Automaton] = {}

    @abstractmethod
    def read_model(self) -> Model:
        """A new one, which the caller may change."""

    @abstractmethod
    def validate(self, record: Record) -> list[Fault]: ...

    def documents(self) -> Iterable[tuple[str, Element]]:
        """The name and the XML of each of its files."""
        return ()

    @cached_property
    def model(self) -> Model:
        """Of an XML Schema it takes a second or so, and is not needed to open a record."""
        return self.read_model()

    def faults(self, record: Record) -> list[Fault]:
        if (faults := self._known_faults.get(record)) is None:
            faults = self._known_faults[record] = self.validate(record)
        return faults

    def vouches_for(self, data: bytes) -> bool:
        """Whether it can tell without a tree that these bytes have no faults. False only means that it cannot."""
        return False

    def embedded_rules(self) -> Iterator[tuple[str, Element]]:
        """The outermost Schematron elements in its annotations, such as ``ns`` and ``pattern``, with their files."""
        tags = [f"{{{namespace}}}*" for namespace in SCHEMATRON]
        for file, root in self.documents():
            yield from ((file, found) for found in root.iter(*tags) if next(found.iterancestors(*tags), None) is None)

    def kind_of(self, element: Element) -> Kind | None:
        """By its place in its record and its ``xsi:type``. None where the schema says nothing."""
        return Kinds(self.model).of(element)

    def kind_at(self, path: Sequence[str]) -> Kind | None:
        """By the tags from the root on. A tag may be followed by a space and the name of its ``xsi:type``."""
        kind = None
        for tag, _, named in (step.partition(" ") for step in path):
            declaration = (kind.children().get(tag) if kind else None) or self.model.elements.get(tag)
            kind = self.model.kinds.get(named) or (declaration.kind if declaration else None)
        return kind

    def allows(self, kind: Kind, tags: Iterable[str], *, tolerates_gaps: bool = False) -> bool:
        """Whether an element can have these children. With ``tolerates_gaps``, required ones may be missing."""
        return self._automaton(kind).accepts(tags, tolerates_gaps=tolerates_gaps)

    def arrange(self, path: Sequence[str], children: Sequence[tuple[str, bool]]) -> Sequence[int] | None:
        """A better order for children, given as their tags and whether they are new. Only new ones move."""
        if len({tag for tag, _ in children}) < 2 or (kind := self.kind_at(path)) is None:
            return None
        return self._automaton(kind).arrange(children)

    def place_for(self, path: Sequence[str], tags: Sequence[str], tag: str) -> int:
        """The last place among an element's children where a further one can stand. If there is none, the end."""
        kind = self.kind_at(path)
        return len(tags) if kind is None else self._automaton(kind).place_for(tags, tag)

    def explained(self, fault: Fault) -> Fault:
        """Where a validator only says what could have come next, this tells what has to."""
        if (fault.expected or fault.child is not None) and (kind := self.kind_of(fault.element)):
            tags = [str(child.tag) for child in fault.element.iterchildren("*")]
            if lacking := self._automaton(kind).lacking(tags):
                return Fault("missing", fault.element, expected=lacking[:MAX_EXPECTED])
        return fault

    def _automaton(self, kind: Kind) -> Automaton:
        if kind not in self._automata:
            self._automata[kind] = Automaton(kind.content)
        return self._automata[kind]


def without_entities(record: Record, *, as_copy: bool = False) -> Element:
    """Its root, or that of a copy in which entities are expanded or gone."""
    # Only a DOCTYPE can bring entities.
    may_have_entities = bool(record.root.getroottree().docinfo.doctype)
    if not as_copy and not (may_have_entities and next(record.root.iter(etree.Entity), None) is not None):
        return record.root
    root = parse(record.data)
    etree.strip_elements(root, etree.Entity, with_tail=False)
    return root
