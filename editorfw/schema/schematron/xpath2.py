"""Evaluates XPath 2 and 3 with elementpath, and adds the functions that XSLT has."""

from collections.abc import Callable, Mapping
from copy import copy
from typing import Any, Protocol

from elementpath import DocumentNode, ElementPathError, XPathContext, XPathNode
from elementpath.xpath31 import XPath31Parser

from editorfw.schema.schematron.documents import READERS
from editorfw.schema.schematron.expressions import variables
from editorfw.schema.schematron.rules import Expression
from editorfw.schema.sources import SchemaError

#: What an expression can raise on a record. elementpath lets some of Python's own errors through.
ERRORS = (ElementPathError, SchemaError, ArithmeticError, LookupError, RecursionError, TypeError, ValueError)
#: For each variable, what gives its value. Only those that are used get one.
Scope = Mapping[str, Callable[[], Any]]

_CALL = "{urn:editorfw}call"
_OUTSIDE = (
    "unparsed-text unparsed-text-lines unparsed-text-available json-doc collection uri-collection parse-xml "
    "parse-xml-fragment environment-variable available-environment-variables function-lookup"
)


class Host(Protocol):
    """One run over one record."""

    globals: dict[str, Callable[[], Any]]

    @property
    def root(self) -> DocumentNode: ...

    def document(self, name: str, base: str) -> DocumentNode: ...

    def key(self, name: str, values: list[str], root: Any) -> list[Any]: ...


class _Call:
    """Goes along as a variable, since elementpath copies its context."""

    def __init__(self, host: Host, current: Any, file: str) -> None:
        self.host, self.current, self.file = host, current, file


class Compiled:
    def __init__(self, parser: Any, expression: Expression) -> None:
        """Raises ElementPathError."""
        self.token, self.file = parser.parse(expression.text), expression.place.file
        self.variables = sorted(variables(expression.text))

    def values(self, host: Host, item: Any, scope: Scope) -> list[Any]:
        context = XPathContext(host.root, item=item)
        for name in self.variables:
            if name in scope:
                value = scope[name]()
                context.variables[name] = value[0] if len(value) == 1 else value
        context.variables[_CALL] = _Call(host, item, self.file)  # type: ignore[assignment]
        return list(self.token.select(context))

    def holds(self, host: Host, item: Any, scope: Scope) -> bool:
        return bool(self.token.boolean_value(self.values(host, item, scope)))

    def texts(self, host: Host, item: Any, scope: Scope) -> list[str]:
        return [self.token.string_value(value) for value in self.values(host, item, scope)]

    def reads_only_files(self) -> bool:
        """Whether it is a path into ``document(…)``, so that its value depends on nothing but its variables."""
        start = _start(self.token)
        is_fixed = start.symbol in READERS and all(_start(part).symbol in ("(string)", "$") for part in start)
        return is_fixed and not any(token.symbol in ("current", "key") for token in self.token.iter())


def _start(token: Any) -> Any:
    while token.symbol in ("/", "//", "[") and len(token) == 2:
        token = token[0]
    return token


def new_parser(namespaces: Mapping[str, str]) -> Any:
    return _Parser(dict(namespaces))


def add_function(parser: Any, namespace: str, name: str, body: Callable[[Host, str, list[list[Any]]], Any]) -> None:
    """With any number of arguments. ``body`` gets its name as ``{uri}local``."""

    def evaluate(token: Any, context: Any = None) -> Any:
        if context is None:
            raise token.missing_context()
        return body(context.variables[_CALL].host, f"{{{namespace}}}{name}", _arguments(token, context))

    if f"{{{namespace}}}{name}" not in parser.symbol_table:
        prefix = next(prefix for prefix, uri in parser.namespaces.items() if uri == namespace)
        parser.external_function(lambda *_: None, name, prefix).evaluate = evaluate


def _arguments(token: Any, context: Any) -> list[list[Any]]:
    return [list(argument.select(copy(context))) for argument in token]


class _Parser(XPath31Parser):
    function_signatures = dict(XPath31Parser.function_signatures)  # noqa: RUF012


def _function(name: str, count: int | tuple[int, int]) -> Callable[[Callable[..., Any]], None]:
    def register(body: Callable[..., Any]) -> None:
        def evaluate(token: Any, context: Any = None) -> Any:
            if context is None:
                raise token.missing_context()
            return body(context.variables[_CALL], token, context.item, *_arguments(token, context))

        _Parser.symbol_table.pop(name, None)
        _Parser.function(name, nargs=count).evaluate = evaluate  # type: ignore[method-assign,assignment]

    return register


def _documents(call: _Call, token: Any, _: Any, names: list[Any], *__: Any) -> list[DocumentNode]:
    return [call.host.document(token.string_value(name).strip(), call.file) for name in names]


_function("document", (1, 2))(_documents)
_function("doc", 1)(_documents)


@_function("doc-available", 1)
def _is_available(*arguments: Any) -> bool:
    try:
        return bool(_documents(*arguments))
    except SchemaError:
        return False


@_function("current", 0)
def _current(call: _Call, *_: Any) -> Any:
    return call.current


@_function("key", (2, 3))
def _key(call: _Call, token: Any, item: Any, name: list[Any], values: list[Any], top: list[Any] | None = None) -> Any:
    node = root = top[0] if top else item if isinstance(item, XPathNode) else call.host.root
    while root.parent is not None:
        root = root.parent
    found = call.host.key(token.string_value(name[0]), [token.string_value(value) for value in values], root)
    return [each for each in found if _is_within(each, node)] if top else found


def _is_within(node: Any, top: Any) -> bool:
    while node is not None and node is not top:
        node = node.parent
    return node is top


for _name in _OUTSIDE.split():
    _Parser.symbol_table.pop(_name, None)
