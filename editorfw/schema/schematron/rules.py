"""Rules as they are run: without includes, phases, or abstract patterns and rules."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from editorfw.document.parser import Element
from editorfw.schema.sources import Place

XSL = "{http://www.w3.org/1999/XSL/Transform}"


class Expression(NamedTuple):
    text: str
    place: Place


class Let(NamedTuple):
    name: str
    #: An element stands for its content.
    value: Expression | Element


@dataclass(eq=False)
class Check:
    """An ``assert`` or a ``report``."""

    test: Expression
    is_assert: bool
    is_warning: bool
    message: list[str | Expression]
    subject: Expression | None
    #: What is run for the test.
    condition: Expression = field(init=False)

    def __post_init__(self) -> None:
        self.condition = self.test


class Rule(NamedTuple):
    context: Expression
    #: Those of its pattern are not among them.
    lets: list[Let]
    checks: list[Check]

    def expressions(self) -> Iterator[Expression]:
        yield self.context
        yield from _values(self.lets)
        for check in self.checks:
            yield from (part for part in (check.test, check.subject, *check.message) if isinstance(part, Expression))


@dataclass(eq=False)
class Pattern:
    """Of its rules, a node meets only the first that matches it."""

    lets: list[Let]
    rules: list[Rule]

    def expressions(self) -> Iterator[Expression]:
        yield from _values(self.lets)
        for rule in self.rules:
            yield from rule.expressions()


class Key(NamedTuple):
    name: str
    match: Expression
    use: Expression


@dataclass
class RuleSet:
    #: In lower case. Embedded rules have none.
    binding: str = ""
    namespaces: dict[str, str] = field(default_factory=dict)
    lets: list[Let] = field(default_factory=list)
    keys: list[Key] = field(default_factory=list)
    #: The ``xsl:function`` elements, with their files.
    functions: list[tuple[str, Element]] = field(default_factory=list)
    patterns: list[Pattern] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def expressions(self) -> Iterator[Expression]:
        yield from _values(self.lets)
        for key in self.keys:
            yield from (key.match, key.use)
        for pattern in self.patterns:
            yield from pattern.expressions()


class Finding(NamedTuple):
    """An ``assert`` that fails, or a ``report`` that holds."""

    rule: Rule
    check: Check
    #: The rule's context. The root stands in for the document, and a parent for a text or a comment.
    element: Element
    attribute: str | None
    message: str
    subject: tuple[Element, str | None] | None


class Breakdown(NamedTuple):
    """A rule that could not be run on a record."""

    place: Place
    reason: str


def _values(lets: Sequence[Let]) -> Iterator[Expression]:
    return (let.value for let in lets if isinstance(let.value, Expression))
