"""What a record uses in its mixed content, as far as a form shows it."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from html.entities import html5
from weakref import WeakKeyDictionary

from lxml import etree

from editorfw.definition.form import Form
from editorfw.document.parser import Element, direct_text
from editorfw.document.record import Record
from editorfw.document.writer.revision import Markup
from editorfw.form.state import State
from editorfw.form.validation.schema import follow
from editorfw.schema.model import MANY, Attribute, Declaration, Group, Kind, Particle, Values

_MAX_SUGGESTIONS = 20
_MAX_ENTITY = 10_000
#: In a record of more bytes, only the first few elements and entities of each name are looked at.
_SAMPLED, _SAMPLES = 500_000, 20

_known: WeakKeyDictionary[Record, WeakKeyDictionary[Form, "Usage"]] = WeakKeyDictionary()


@dataclass
class Usage:
    #: The elements that the form shows as markup.
    holders: list[Element] = field(default_factory=list)
    #: Of a large record, the holders are only samples. This has the number of each tag in all of it.
    totals: Counter[str] | None = None

    @cached_property
    def counts(self) -> Counter[str]:
        found = Counter(str(element.tag) for holder in self.holders for element in holder.iterdescendants("*"))
        return Counter({tag: self.totals[tag] for tag in found}) if self.totals else found

    @cached_property
    def entities(self) -> set[str]:
        return {name for holder in self.holders for name in _entity_names(holder)}

    @cached_property
    def kind(self) -> Kind:
        """Stands in for a schema: any of the elements can be anywhere, with the attributes that it has somewhere."""
        by_tag: dict[str, list[Element]] = {}
        for element in (element for holder in self.holders for element in holder.iterdescendants("*")):
            by_tag.setdefault(str(element.tag), []).append(element)
        declarations = [Declaration(tag, Kind(attributes=_attributes(found))) for tag, found in by_tag.items()]
        content = Particle(Group("choice", [Particle(declaration) for declaration in declarations]), 0, MANY)
        for declaration in declarations:
            if any(len(element) or direct_text(element) for element in by_tag[declaration.tag]):
                declaration.kind.is_mixed, declaration.kind.content = True, content
        return Kind(is_mixed=True, content=content)


def usage_of(state: State) -> Usage:
    if state.record is None:
        return Usage()
    by_form = _known.setdefault(state.record, WeakKeyDictionary())
    if state.form not in by_form:
        by_form[state.form] = (
            _sampled(state, state.record) if len(state.record.data) > _SAMPLED else Usage(_holders(state))
        )
    return by_form[state.form]


def entities_of(state: State, of_schema: Mapping[str, str]) -> dict[str, str]:
    """The text to show for each entity. A DTD that is not read mostly names its characters as HTML does."""
    record = state.record
    if record is None or not (record.entities or record.has_unread_entities):
        return {}
    names = _entity_names(record.root)
    texts = {name: of_schema.get(name) or html5.get(f"{name};") for name in names if name not in record.entities}
    # What the record itself declares is its content, of which a form may show only a part.
    if own := names - set(texts):
        texts |= {name: record.expand(f"&{name};") for name in own & usage_of(state).entities}
    return {name: text for name, text in sorted(texts.items()) if text and len(text) <= _MAX_ENTITY}


def _entity_names(element: Element) -> set[str]:
    return {str(reference.text)[1:-1] for reference in element.iter(etree.Entity)}


def _sampled(state: State, record: Record) -> Usage:
    totals, around = Counter[str](), set[Element]()
    for node in record.root.iter("*", etree.Entity):
        name = str(node.tag if type(node) is Element else node.text)
        totals[name] += 1
        if totals[name] <= _SAMPLES:
            around.update((node, *node.iterancestors()))
    return Usage(_holders(state, around), totals)


def _holders(state: State, around: set[Element] | None = None) -> list[Element]:
    """From the rows as they were read, so that it holds for every request. With ``around``, only from those."""
    found, pending = [], [(state.form.scope, state.root.original)]
    while pending:
        scope, row = pending.pop()
        fields = (each for each in scope.fields if isinstance(row.values[each.index], Markup))
        found += [element for each in fields if (element := follow(row.element, each.trail)) is not None]
        pending += [
            (repeat.scope, inner)
            for repeat in scope.repeats
            for inner in row.rows[repeat.index]
            if inner.element is not None and (around is None or inner.element in around)
        ]
    return found


def _attributes(elements: list[Element]) -> dict[str, Attribute]:
    values: dict[str, Counter[str]] = {}
    for name, value in (pair for element in elements for pair in element.items()):
        values.setdefault(name, Counter())[value] += 1
    return {
        name: Attribute(name, Values(choices=tuple(dict(seen.most_common(_MAX_SUGGESTIONS))), is_open=True))
        for name, seen in values.items()
    }
