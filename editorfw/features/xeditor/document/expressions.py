"""XPath as XEditor evaluates it: on elements, attributes or the document, with variables, forgiving faults."""

import re
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any, Protocol

from lxml import etree

from editorfw.definition.tags import STANDARD_NAMESPACES
from editorfw.definition.xpaths import texts_of
from editorfw.document.parser import Element, all_text
from editorfw.features.xeditor.document.nodes import Attribute, Node, element_of
from editorfw.features.xeditor.document.syntax import LITERAL, PLACEHOLDER, VARIABLE, guarded, names_in

XED = "http://www.mycore.de/xeditor"
I18N = "http://www.mycore.org/i18n"
NAMESPACES = {
    **STANDARD_NAMESPACES,
    "mcr": "http://www.mycore.org/",
    "lido": "http://www.lido-schema.org",
    "xed": XED,
    "i18n": I18N,
}
#: The processor time that one expression may take.
MAX_SECONDS = 1.0

#: The nodes of named binds, and what else a place in the form adds to the variables.
Scope = Mapping[str, str | Sequence[Node]]

_OWN = "urn:editorfw:xpath"
_MESSAGE = re.compile(r"i18n:([^,(]+)(?:,(.+))?", re.DOTALL)
_LITERAL_OR_VARIABLE = re.compile(f"{LITERAL.pattern}|{VARIABLE.pattern}")

# Compiled expressions are shared, so their functions find the running evaluation here.
_running = threading.local()


class Failed(Exception):
    """An expression has no value, as with an unset variable."""


class Runaway(Exception):
    """An expression, or a walk, takes more than its limit."""


class Surroundings(Protocol):
    namespaces: dict[str, str]

    def variable(self, name: str) -> str | Sequence[Node] | None: ...

    def translate(self, key: str, *arguments: str) -> str: ...

    def call(self, name: str, arguments: Sequence[object]) -> object: ...


class Evaluator:
    """A context of None is the document."""

    def __init__(self, root: Element, surroundings: Surroundings, id_of: Callable[[Node], str]) -> None:
        self.root, self.surroundings, self.id_of = root, surroundings, id_of

    def evaluate(self, text: str, context: Node | None, scope: Scope) -> Any:
        """Raises Failed and Runaway."""
        names, prefixes = names_in(text)
        values: dict[str, Any] = {}
        for name in names:
            if (value := scope[name] if name in scope else self.surroundings.variable(name)) is None:
                raise Failed(f"${name} is not set")
            values[name] = value if isinstance(value, str) else list(dict.fromkeys(map(element_of, value)))
            if value and isinstance(first := value[0], Attribute):
                text = _through_elements(text, name, first.name)
        start = "/self::node()" if context is None else _test(context.name) if isinstance(context, Attribute) else ""
        known = self.surroundings.namespaces
        outer, _running.call = getattr(_running, "call", None), (call := _Call(self, context))
        try:
            compiled = _compiled(text, start, tuple((prefix, known[prefix]) for prefix in prefixes if prefix in known))
            result = compiled(self.root if context is None else element_of(context), **values)
        except etree.XPathError as error:
            raise Failed(str(error)) from None
        finally:
            _running.call = outer
        return call.result if start else result

    def nodes(self, text: str, context: Node | None, scope: Scope) -> list[Node]:
        try:
            return nodes_in(self.evaluate(text, context, scope))
        except Failed:
            return []

    def test(self, text: str, context: Node | None, scope: Scope) -> bool:
        """Unlike in XPath, 0 and the empty string are true."""
        try:
            result = self.evaluate(text, context, scope)
        except Failed:
            return False
        return bool(result) if isinstance(result, bool | list) else True

    def string(self, text: str, context: Node | None, scope: Scope) -> str:
        try:
            return string_of(self.evaluate(text, context, scope))
        except Failed:
            return ""

    def placeholder(self, text: str, context: Node | None, scope: Scope) -> str:
        """What stands between braces."""
        if not (message := _MESSAGE.fullmatch(text)):
            return self.string(text, context, scope)
        arguments = self.string(message[2], context, scope).split(";") if message[2] else ()
        return self.surroundings.translate(message[1].strip(), *arguments)

    def filled(self, template: str, context: Node | None, scope: Scope, quote: Callable[[str], str] = str) -> str:
        if "{" not in template:
            return template
        return PLACEHOLDER.sub(lambda found: quote(self.placeholder(found[1], context, scope)), template)


def nodes_in(result: object) -> list[Node]:
    """Text stands for its element."""
    found: dict[Node, None] = {}
    for item in result if isinstance(result, list) else ():
        if isinstance(item, Element):
            if isinstance(item.tag, str):
                found[item] = None
        elif isinstance(item, etree._ElementUnicodeResult) and (element := item.getparent()) is not None:
            holder = element.getparent() if item.is_tail else element
            if holder is not None:
                found[Attribute(holder, item.attrname) if item.attrname else holder] = None
    return list(found)


def string_of(result: object) -> str:
    if isinstance(result, list):
        return "" if not result else all_text(result[0]) if isinstance(result[0], Element) else str(result[0])
    return str(result) if isinstance(result, str) else next(iter(texts_of(result)), "NaN")


def for_python(argument: object) -> object:
    """A function gets plain strings for attributes and text."""
    if isinstance(argument, list):
        return [str(item) if isinstance(item, str) else item for item in argument]
    return str(argument) if isinstance(argument, str) else argument


class _Call:
    def __init__(self, evaluator: Evaluator, context: Node | None) -> None:
        self.evaluator, self.context = evaluator, context
        self.result: object = []
        self.ticks, self.deadline = 0, 0.0


def _capture(_: object, result: object) -> bool:
    _running.call.result = result
    return True


def _tick(_: object) -> bool:
    call = _running.call
    call.ticks += 1
    if call.ticks % 16 == 1:
        call.deadline = call.deadline or time.thread_time() + MAX_SECONDS
        if time.thread_time() > call.deadline:
            raise Runaway(f"an expression takes more than {MAX_SECONDS:g} s")
    return True


def _generate_id(_: object, *selected: object) -> str:
    call = _running.call
    nodes = nodes_in(selected[0]) if selected else [call.evaluator.root if call.context is None else call.context]
    return str(call.evaluator.id_of(nodes[0])) if nodes else ""


def _translate(_: object, key: object = "", *arguments: object) -> str:
    texts = [string_of(argument) for argument in arguments]
    texts = texts[0].split(";") if len(texts) == 1 else texts
    return str(_running.call.evaluator.surroundings.translate(string_of(key), *texts))


def _call_java(_: object, owner: object = "", method: object = "", *arguments: object) -> object:
    name = f"{string_of(owner)}.{string_of(method)}"
    return _running.call.evaluator.surroundings.call(name, [for_python(argument) for argument in arguments])


_FUNCTIONS: dict[tuple[str | None, str], Callable[..., Any]] = {
    (_OWN, "capture"): _capture,
    (_OWN, "tick"): _tick,
    (XED, "generate-id"): _generate_id,
    (XED, "call-java"): _call_java,
    (I18N, "translate"): _translate,
}


@lru_cache(maxsize=8192)
def _compiled(text: str, start: str, namespaces: tuple[tuple[str, str], ...]) -> etree.XPath:
    """lxml starts only from elements, so another context is reached by a step that captures the result."""
    etree.XPath(text)
    text = guarded(text, "_own:tick()")
    text = f"{start}[_own:capture({text})]" if start else text
    extensions = _FUNCTIONS if ":" in text and "(" in text else None
    return etree.XPath(text, namespaces={**dict(namespaces), "_own": _OWN}, extensions=extensions, regexp=False)


def _test(attribute: str) -> str:
    uri, _, local = attribute[1:].partition("}")
    return f"@{attribute}" if attribute[0] != "{" else f'@*[local-name()="{local}"][namespace-uri()="{uri}"]'


def _through_elements(text: str, variable: str, attribute: str) -> str:
    """lxml takes only elements as variables."""
    path = f"(${variable}/{_test(attribute)})"
    return _LITERAL_OR_VARIABLE.sub(lambda found: path if found[1] == variable else found[0], text)
