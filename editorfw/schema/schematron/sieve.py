"""Lets libxml2 tell at which nodes a rule in XPath 2 might find something. It is a hundred times faster.

What XPath 1 says alike is translated: steps, ``and``, ``or``, ``not``, counts, and comparisons with a text. Any other
condition is taken to go whichever way lets more nodes through. The rule itself is then run on those.
"""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from lxml import etree

from editorfw.document.parser import Element
from editorfw.document.paths import XML_NAMESPACE

#: Tests, each with whether it is an assertion.
Checks = list[tuple[Any, bool]]

_TRUE, _FALSE = "true()", "false()"
#: A path with a name that the record lacks.
_NOTHING = ""
_AXES = ("child", "parent", "self", "attribute", "ancestor", "ancestor-or-self", "descendant", "descendant-or-self")
#: These can cross the whole record from each node.
_FAR_AXES = ("preceding", "following", "preceding-sibling", "following-sibling")
_CHILD = re.compile(r"(?![\w-]+::)[\w*]")
_RELATIONS = {"eq": "=", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}


class _Untranslatable(Exception):
    pass


class Sieve:
    """For one record. The expressions are trees of elementpath's tokens."""

    def __init__(self, root: Element, namespaces: Mapping[str, str]) -> None:
        self._root, self._has_default_namespace = root, "" in namespaces
        self._namespaces = {prefix: uri for prefix, uri in namespaces.items() if uri} | {"xml": XML_NAMESPACE}
        self._axes: tuple[str, ...] = _AXES
        self._names: set[object] = set()
        for element in root.iter("*"):
            self._names.add(element.tag)
            self._names.update(element.keys())

    def suspects(self, path: Any, checks: Checks | None = None) -> list[Element] | None:
        """The elements on the path, without some at which all is well. None if that takes XPath 2 to tell.

        Without ``checks``, all elements count.
        """
        try:
            # Going far pays only if no condition is left out at which the rule would have stopped before.
            for self._axes in (_AXES + _FAR_AXES, _AXES):
                most, least = (self._path(path, way, may_be_absolute=True) for way in (True, False))
                findings = self._findings(checks, True)
                if (is_exact := most == least) and findings == self._findings(checks, False):
                    break
            selection = _filtered(most, findings)
            found = _compiled(selection, tuple(self._namespaces.items()))(self._root) if selection else []
        except (_Untranslatable, etree.XPathError):
            return None
        are_elements = all(isinstance(node, Element) and isinstance(node.tag, str) for node in found)
        return found if not found or (is_exact and are_elements) else None

    def _findings(self, checks: Checks | None, is_generous: bool) -> str:
        found = (
            _negated(self._condition(test, not is_generous)) if is_assert else self._condition(test, is_generous)
            for test, is_assert in checks or ()
        )
        return _TRUE if checks is None else _joined("or", list(found))

    def _condition(self, token: Any, is_generous: bool) -> str:
        """A generous one holds wherever the token's does. Any other holds only there."""
        symbol = token.symbol
        if symbol in ("and", "or") and len(token) == 2:
            return _joined(symbol, [self._condition(part, is_generous) for part in token])
        if symbol == "not" and len(token) == 1:
            return _negated(self._condition(token[0], not is_generous))
        if symbol in ("(", "boolean") and len(token) == 1:
            return self._condition(token[0], is_generous)
        try:
            if symbol in _RELATIONS or symbol in _RELATIONS.values():
                return self._comparison(token, is_generous)
            if symbol in ("exists", "empty") and len(token) == 1:
                exists = self._path(token[0], is_generous == (symbol == "exists")) or _FALSE
                return exists if symbol == "exists" else _negated(exists)
            return self._path(token, is_generous) or _FALSE
        except _Untranslatable:
            return _TRUE if is_generous else _FALSE

    def _comparison(self, token: Any, is_generous: bool) -> str:
        (left, right), relation = token, _RELATIONS.get(token.symbol, token.symbol)
        # "eq" fails on several nodes.
        takes_all = token.symbol == relation or (left.symbol == "@" and "*" not in left.source)
        if left.symbol == "count" and right.symbol == "(integer)":
            if (path := self._path(left[0], True)) == self._path(left[0], False):
                return f"count({path or '/..'}) {relation} {right.value}"
        elif right.symbol == "(string)" and relation in ("=", "!=") and "'" not in right.value and takes_all:
            path = self._path(left, is_generous)
            return f"({path}) {relation} '{right.value}'" if path else _FALSE
        raise _Untranslatable

    def _path(self, token: Any, is_generous: bool, *, may_be_absolute: bool = False) -> str:
        symbol = token.symbol
        if symbol in ("/", "//") and len(token) == 1 and may_be_absolute:
            step = self._path(token[0], is_generous)
            # With a predicate, "//" would first collect every node.
            return step and ("/descendant::" if symbol == "//" and _CHILD.match(step) else symbol) + step
        if symbol in ("/", "//", "[", "|", "union") and len(token) == 2:
            left = self._path(token[0], is_generous, may_be_absolute=may_be_absolute)
            if symbol == "[":
                return _filtered(left, self._condition(token[1], is_generous))
            right = self._path(token[1], is_generous)
            if symbol in ("|", "union"):
                return f"({left} | {right})" if left and right else left or right
            # A union can only be the first step in XPath 1.
            if right.startswith("("):
                raise _Untranslatable
            return left and right and left + symbol + right
        if symbol == "(" and len(token) == 1:
            return self._path(token[0], is_generous, may_be_absolute=may_be_absolute)
        if symbol in (".", ".."):
            return "self::node()" if symbol == "." else "parent::node()"
        if symbol == "@" or (symbol in self._axes and token.label == "axis"):
            return (name := self._name(token[0])) and ("@" if symbol == "@" else f"{symbol}::") + name
        return self._name(token)

    def _name(self, token: Any) -> str:
        parts = list(token) if token.symbol == ":" else [token]
        if self._has_default_namespace or any(part.symbol not in ("(name)", "*") or len(part) for part in parts):
            raise _Untranslatable
        *prefixes, name = ("*" if part.symbol == "*" else str(part.value) for part in parts)
        if prefixes and prefixes[0] not in self._namespaces:
            raise _Untranslatable
        expanded = f"{{{self._namespaces[prefixes[0]]}}}{name}" if prefixes else name
        return ":".join([*prefixes, name]) if name == "*" or expanded in self._names else _NOTHING


def _filtered(path: str, condition: str) -> str:
    return _NOTHING if not path or condition == _FALSE else path if condition == _TRUE else f"{path}[{condition}]"


def _joined(operator: str, conditions: list[str]) -> str:
    neutral, decisive = (_TRUE, _FALSE) if operator == "and" else (_FALSE, _TRUE)
    if decisive in conditions:
        return decisive
    return f" {operator} ".join(f"({each})" for each in conditions if each != neutral) or neutral


def _negated(condition: str) -> str:
    return {_TRUE: _FALSE, _FALSE: _TRUE}.get(condition, f"not({condition})")


@lru_cache(maxsize=1024)
def _compiled(path: str, namespaces: tuple[tuple[str, str], ...]) -> Any:
    return etree.XPath(path, namespaces=dict(namespaces), smart_strings=False)
