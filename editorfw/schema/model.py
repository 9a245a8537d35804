"""What documents of some kind may hold, as far as forms care. It comes from a schema, or from sample records."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from editorfw.document.paths import namespace_of

#: Stands for "unbounded".
MANY = 10**9


class Values(NamedTuple):
    """The texts that a simple type allows."""

    #: The built-in type that it comes from, such as "integer".
    base: str = "string"
    name: str | None = None
    choices: tuple[str, ...] = ()
    #: Whether other values than the choices are allowed too.
    is_open: bool = False
    pattern: str | None = None
    minimum: str | None = None
    maximum: str | None = None
    min_length: int | None = None
    max_length: int | None = None
    #: Whether spaces at the edges count, as in MARC's fixed positions.
    keeps_spaces: bool = False
    #: Whether its words can refer to IDs of the document.
    refers: bool = False
    #: Where that depends on the member of a union: gives a text's words, each with its built-in type.
    typed_words: Callable[[str], Iterator[tuple[str, str]]] | None = None


class Attribute(NamedTuple):
    name: str
    values: Values = Values()
    required: bool = False
    fixed: str | None = None
    default: str | None = None
    documentation: str = ""
    label: str = ""


@dataclass(eq=False, repr=False)
class Kind:
    """The type of an element."""

    name: str | None = None
    attributes: dict[str, Attribute] = field(default_factory=dict)
    takes_any_attribute: bool = False
    text: Values | None = None
    is_mixed: bool = False
    content: "Particle | None" = None
    is_abstract: bool = False
    #: The types that an element of this one can take with ``xsi:type``, by their names.
    derived: dict[str, "Kind"] = field(default_factory=dict)
    _index: "_Index | None" = field(default=None, init=False)

    def children(self) -> Mapping[str, "Declaration"]:
        return self._indexed().children

    def wildcards(self) -> list["Wildcard"]:
        return self._indexed().wildcards

    def rivals(self, tag: str) -> set[str]:
        """The children that can never stand beside this one, as the other sides of a choice that is not repeated."""
        tags = {child.tag for child in self.children().values()}
        if self.content is None or tag not in tags or any(each.allows(tag) for each in self.wildcards()):
            return set()
        others = tags - self.content.companions(tag) - {tag}
        return {other for other in others if not any(each.allows(other) for each in self.wildcards())}

    def _indexed(self) -> "_Index":
        if self._index is None or self._index.content is not self.content:
            terms = list(self.content.terms()) if self.content else []
            children = {term.key: term for term in terms if isinstance(term, Declaration)}
            self._index = _Index(self.content, children, [term for term in terms if isinstance(term, Wildcard)])
        return self._index


@dataclass(eq=False)
class Declaration:
    tag: str
    kind: Kind
    fixed: str | None = None
    default: str | None = None
    documentation: str = ""
    is_nillable: bool = False
    #: The ``xsi:type`` that it stands for. Only a model that was spelled out for a form has such.
    type_name: str | None = None
    #: What an annotation calls it.
    label: str = ""

    @property
    def key(self) -> str:
        """What tells it from the other children of its parent."""
        return f"{self.tag} {self.type_name}" if self.type_name else self.tag


@dataclass(eq=False)
class Wildcard:
    #: The namespaces that it takes, or with ``is_negated`` those that it does not.
    namespaces: frozenset[str] = frozenset()
    is_negated: bool = True
    #: Whether what it takes is not validated at all.
    skips: bool = False
    #: Names that it does not take, whatever their namespace.
    excluded: frozenset[str] = frozenset()

    def allows(self, tag: str) -> bool:
        return (namespace_of(tag) in self.namespaces) != self.is_negated and tag not in self.excluded


class Group(NamedTuple):
    #: In "all", the parts mingle freely, while each keeps its own order.
    model: Literal["sequence", "choice", "all"]
    particles: list["Particle"]


class Particle(NamedTuple):
    term: Declaration | Wildcard | Group
    minimum: int = 1
    maximum: int = 1

    def as_choice(self, terms: Sequence[Declaration | Wildcard]) -> "Particle":
        """With the same counts."""
        return self._replace(term=Group("choice", [Particle(term) for term in terms]))

    def companions(self, tag: str) -> set[str]:
        """The tags that it can hold together with this one."""
        if tag not in (tags := {term.tag for term in self.terms() if isinstance(term, Declaration)}):
            return set()
        if self.maximum > 1 or not isinstance(self.term, Group):
            return tags
        inner = [part.companions(tag) for part in self.term.particles]
        if self.term.model != "choice" and sum(map(bool, inner)) > 1:
            return tags
        beside = [part for part, own in zip(self.term.particles, inner, strict=True) if not own]
        terms = (term for part in beside if self.term.model != "choice" for term in part.terms())
        return {term.tag for term in terms if isinstance(term, Declaration)}.union(*inner)

    def terms(self) -> Iterator[Declaration | Wildcard]:
        pending = [self]
        while pending:
            if isinstance(term := pending.pop().term, Group):
                pending += reversed(term.particles)
            else:
                yield term


class _Index(NamedTuple):
    content: Particle | None
    children: dict[str, Declaration]
    wildcards: list[Wildcard]


class Model(NamedTuple):
    #: The elements that are known by their name alone.
    elements: dict[str, Declaration]
    #: The prefix that the description itself uses for each namespace.
    prefixes: dict[str, str]
    #: The types that ``xsi:type`` can name.
    kinds: Mapping[str, Kind] = {}
    #: Those of the elements that the schema itself offers as a document's root.
    roots: tuple[str, ...] = ()
    #: The elements that have to be spelled with their prefix, as a DTD may say.
    prefixed: frozenset[str] = frozenset()
