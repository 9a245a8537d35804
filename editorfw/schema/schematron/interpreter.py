"""Runs rules in XPath 2 and 3."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property, partial
from typing import Any

from elementpath import AttributeNode, DocumentNode, ElementNode, XPathNode, get_node_tree

from editorfw.document.parser import Element
from editorfw.schema.schematron.documents import Documents
from editorfw.schema.schematron.expressions import selections
from editorfw.schema.schematron.instructions import Instructions
from editorfw.schema.schematron.rules import Breakdown, Check, Expression, Finding, Let, Pattern, Rule, RuleSet
from editorfw.schema.schematron.sieve import Checks, Sieve
from editorfw.schema.schematron.xpath2 import ERRORS, Compiled, Scope, new_parser

_MAX_REMEMBERED = 64
#: A value that is not of the type that a test casts it to.
_UNFIT = ("FORG0001", "FODT0001", "FOCA0002")


class Interpreter:
    """Not for several threads at once."""

    def __init__(self, rules: RuleSet, documents: Documents) -> None:
        self.rules, self._documents = rules, documents
        self._parser = new_parser(rules.namespaces)
        self._compiled: dict[tuple[str, str], Compiled] = {}
        self._trees: dict[Element, DocumentNode] = {}
        #: The values of variables that hold code lists, which take long to collect.
        self.remembered: dict[object, list[Any]] = {}
        self.instructions = Instructions(self._parser, self.compiled, rules)

    def compiled(self, expression: Expression) -> Compiled:
        key = (expression.text, expression.place.file)
        if key not in self._compiled:
            self._compiled[key] = Compiled(self._parser, expression)
        return self._compiled[key]

    def objection(self, expression: Expression) -> str | None:
        try:
            self.compiled(expression)
        except ERRORS as error:
            return reason_of(error)
        return None

    def run(self, root: Element) -> list[Finding | Breakdown]:
        return list(_Run(self, root).outcomes())

    def document(self, name: str, base: str) -> DocumentNode:
        if (root := self._documents.read(name, base)) not in self._trees:
            self._trees[root] = _tree(root)
        return self._trees[root]


class _Run:
    def __init__(self, interpreter: Interpreter, root: Element) -> None:
        self._interpreter, self._element, self._sieve = interpreter, root, Sieve(root, interpreter.rules.namespaces)
        self._compiled, self.document = interpreter.compiled, interpreter.document
        self._indexes: dict[tuple[str, Any], dict[str, list[Any]]] = {}
        # The outer variables see each other in any order, and those of patterns too, as in other processors.
        self.globals: dict[str, Callable[[], Any]] = {}
        rules = interpreter.rules
        for let in (*(let for pattern in rules.patterns for let in pattern.lets), *rules.lets):
            self.globals[let.name] = cache(partial(self._value, let, None, self.globals))

    @cached_property
    def root(self) -> Any:
        """It takes more memory than the record's own tree, and is often not needed."""
        return _tree(self._element)

    def outcomes(self) -> Iterator[Finding | Breakdown]:
        for pattern in self._interpreter.rules.patterns:
            yield from self._outcomes_of(pattern)

    def _outcomes_of(self, pattern: Pattern) -> Iterator[Finding | Breakdown]:
        scope, met, passed = self._scope(pattern.lets, None, self.globals), set[XPathNode](), list[Rule]()
        for rule in pattern.rules:
            checks, place = (
                [(self._compiled(check.test).token, check.is_assert) for check in rule.checks],
                rule.context.place,
            )
            try:
                nodes = self._matches(rule.context, None, scope, checks)
                while nodes and passed:
                    place = (context := passed.pop().context).place
                    met.update(self._matches(context, None, scope))
            except ERRORS as error:
                yield Breakdown(place, reason_of(error))
                return
            passed.append(rule)
            for node in (node for node in nodes if node not in met):
                inner = self._scope(rule.lets, node, scope)
                yield from filter(None, (self._outcome(rule, check, node, inner) for check in rule.checks))

    def key(self, name: str, values: list[str], root: Any) -> list[Any]:
        if (name, root) not in self._indexes:
            if not (keys := [key for key in self._interpreter.rules.keys if key.name == name]):
                raise LookupError(f'there is no key "{name}"')
            index: dict[str, list[Any]] = {}
            for key in keys:
                for node in self._matches(key.match, root, self.globals):
                    for text in self._compiled(key.use).texts(self, node, self.globals):
                        index.setdefault(text, []).append(node)
            self._indexes[name, root] = index
        return list(dict.fromkeys(node for value in values for node in self._indexes[name, root].get(value, ())))

    def _matches(self, pattern: Expression, root: Any, scope: Scope, checks: Checks | None = None) -> list[Any]:
        """Without a ``root``, in the record. Nodes at which the ``checks`` find nothing may be left out."""
        found: list[Any] = []
        for path in selections(pattern.text):
            is_own = root is None or root is self.root
            suspects = (
                self._sieve.suspects(self._compiled(pattern._replace(text=path)).token, checks) if is_own else None
            )
            if suspects is None:
                relative = f".{path}" if path.startswith("/") and path != "/" else "." if path == "/" else path
                found += self._compiled(pattern._replace(text=relative)).values(
                    self, self.root if is_own else root, scope
                )
            elif suspects:
                found += map(self.root.get_element_node, suspects)
        return list(dict.fromkeys(found))

    def _outcome(self, rule: Rule, check: Check, node: Any, scope: Scope) -> Finding | Breakdown | None:
        try:
            if self._compiled(check.condition).holds(self, node, scope) == check.is_assert:
                return None
        except ERRORS as error:
            if not (check.is_assert and str(getattr(error, "code", "")).endswith(_UNFIT)):
                return Breakdown(check.test.place, reason_of(error))
        subjects: list[Any] = []
        with suppress(*ERRORS):
            subjects = self._compiled(check.subject).values(self, node, scope) if check.subject else []
        message = "".join(part if isinstance(part, str) else self._text(part, node, scope) for part in check.message)
        element, attribute = _place(node) or (self._element, None)
        return Finding(rule, check, element, attribute, message, _place(subjects[0]) if subjects else None)

    def _text(self, expression: Expression, node: Any, scope: Scope) -> str:
        try:
            return " ".join(self._compiled(expression).texts(self, node, scope))
        except ERRORS:
            return "…"

    def _scope(self, lets: list[Let], node: Any, outer: Scope) -> Scope:
        for let in lets:
            outer = {**outer, let.name: cache(partial(self._value, let, node, outer))}
        return outer

    def _value(self, let: Let, node: Any, scope: Scope) -> list[Any]:
        node = self.root if node is None else node
        if not isinstance(let.value, Expression):
            return self._interpreter.instructions.content(let.value, self, node, scope)
        if not (compiled := self._compiled(let.value)).reads_only_files():
            return compiled.values(self, node, scope)
        used = [value for name in compiled.variables if name in scope for value in scope[name]()]
        if any(isinstance(value, XPathNode) and value.root_node is self.root and _has_parts(value) for value in used):
            return compiled.values(self, node, scope)
        key = (compiled, *((type(value), compiled.token.string_value(value)) for value in used))
        if key not in (remembered := self._interpreter.remembered):
            if len(remembered) >= _MAX_REMEMBERED:
                remembered.clear()
            remembered[key] = compiled.values(self, node, scope)
        return remembered[key]


def reason_of(error: Exception) -> str:
    return str(getattr(error, "message", None) or error).rstrip(".")


def _has_parts(node: XPathNode) -> bool:
    return isinstance(node, ElementNode | DocumentNode)


def _tree(root: Element) -> Any:
    return get_node_tree(root.getroottree())  # type: ignore[arg-type]


def _place(node: Any) -> tuple[Element, str | None] | None:
    attribute = node.name if isinstance(node, AttributeNode) else None
    while isinstance(node, XPathNode) and not isinstance(node, ElementNode):
        node = node.parent
    return (node.value, attribute) if isinstance(node, ElementNode) else None  # type: ignore[return-value]
