"""How new names, values and elements are spelled in a given document."""

from collections.abc import Iterable, Iterator, Mapping
from copy import copy
from itertools import chain, count
from typing import NamedTuple

from editorfw.document.errors import DocumentError
from editorfw.document.parser import Element
from editorfw.document.paths import XML_NAMESPACE, local_name, namespace_of
from editorfw.document.qnames import XSI_TYPE
from editorfw.document.record import Record
from editorfw.document.writer.revision import Markup, Node

#: Namespace URIs by prefix; None is the default namespace.
Namespaces = dict[str | None, str]


class Layout(NamedTuple):
    """The line end and indentation before an element, and one more level of it. Both are empty in running text."""

    lead: str = ""
    unit: str = ""

    def deeper(self) -> "Layout":
        return Layout(self.lead + self.unit, self.unit) if self.lead else self


class Speller:
    def __init__(self, record: Record | None, prefixes: Mapping[str, str]) -> None:
        """``prefixes`` suggests a prefix for each namespace that the record does not use yet."""
        self._record = record
        self._suggested = prefixes
        self._parent = record.root if record else None
        self._neighbour: Element | None = None
        self._models: dict[tuple[Element, str], Element | None] = {}
        self.newline = record.newline if record else "\n"

    def within(self, parent: Element, neighbour: Element | None = None) -> "Speller":
        """For what is new in ``parent``, beside ``neighbour`` or else at the end."""
        speller = copy(self)
        speller._parent, speller._neighbour = parent, neighbour
        return speller

    def content(self, content: str) -> str:
        if not isinstance(content, Markup):
            content = _escape(content).replace(">", "&gt;").replace("\r", "&#13;")
        return self._encodable(content.replace("\n", self.newline))

    def attribute_value(self, value: str, quote: str = '"') -> str:
        value = _escape(value).replace(quote, "&quot;" if quote == '"' else "&apos;")
        return self._encodable(value.replace("\t", "&#9;").replace("\n", "&#10;").replace("\r", "&#13;"))

    def attributes(self, attributes: Mapping[str, str | None], scope: Namespaces, quote: str = '"') -> str:
        """Spells attributes, and declares their namespaces in ``scope`` and in the result as needed."""
        names = [name for name, value in attributes.items() if value is not None]
        declarations = self._declare([(name, True) for name in names], scope, quote)
        if named := attributes.get(XSI_TYPE):
            declaration, spelled = self.type_name(named, scope, quote)
            declarations, attributes = declarations + declaration, {**attributes, XSI_TYPE: spelled}
        return declarations + "".join(
            f" {self._name(name, scope, True)}={quote}{self.attribute_value(attributes[name] or '', quote)}{quote}"
            for name in names
        )

    def type_name(self, name: str, scope: Namespaces, quote: str) -> tuple[str, str]:
        """The declaration that a type with a prefix of the definition needs, if any, and its name in the record."""
        prefix, _, local = name.rpartition(":")
        uri = next((uri for uri, suggested in self._suggested.items() if suggested == prefix), None)
        if uri is None or prefix in scope:
            return "", name
        if usable := _prefixes(uri, scope, False):
            return "", f"{usable[0]}:{local}" if usable[0] else local
        scope[prefix] = uri
        return self._declaration(prefix, uri, quote), name

    def element(
        self, node: Node, scope: Namespaces, layout: Layout, *, outermost: bool = True, default: str = ""
    ) -> str:
        """``default`` is a namespace that it is to declare as the default one."""
        scope, declarations = dict(scope), ""
        if default:
            scope[None], declarations = default, self._declaration(None, default, '"')
        elif not node.tag.startswith("{") and scope.get(None):
            scope[None], declarations = "", ' xmlns=""'
        elif (model := self._model(uri := namespace_of(node.tag))) is not None and self._is_own(model, scope, uri):
            scope[model.prefix], declarations = uri, self._declaration(model.prefix, uri, '"')
        # Declaring all on the outermost new element spares its children the repetition.
        # A DTD, though, allows a declaration only on certain elements, which are those that need it.
        outermost = outermost and not (self._record and self._record.root.getroottree().docinfo.doctype)
        declarations += self._declare(_names(node) if outermost else [(node.tag, False)], scope, '"', node.tag)
        name = self._name(node.tag, scope, False)
        start = f"<{name}{declarations}{self.attributes(node.attributes, scope)}"
        children = [child for child in node.appended if not child.removed]
        if not children and not node.content:
            return f"{start}/>"
        if node.content or not children:
            layout = Layout()
        inner = layout.deeper()
        body = "".join(inner.lead + self.element(child, scope, inner, outermost=False) for child in children)
        return f"{start}>{self.content(node.content or '')}{body}{layout.lead}</{name}>"

    def _declare(self, names: Iterable[tuple[str, bool]], scope: Namespaces, quote: str, own_tag: str = "") -> str:
        declarations = ""
        for name, is_attribute in names:
            uri = namespace_of(name)
            if not uri or uri == XML_NAMESPACE or _prefixes(uri, scope, is_attribute):
                continue
            prefix = self._record_prefix(uri)
            if prefix is None and name != own_tag and not is_attribute:
                continue  # The record makes this a default namespace, which only its own element can do.
            if prefix is None and is_attribute:
                prefix = self._suggested.get(uri, "ns")
            if prefix is not None and prefix in scope:
                prefix = next(f"{prefix}{n}" for n in count(2) if f"{prefix}{n}" not in scope)
            scope[prefix] = uri
            declarations += self._declaration(prefix, uri, quote)
        return declarations

    def _declaration(self, prefix: str | None, uri: str, quote: str) -> str:
        return f" xmlns{':' + prefix if prefix else ''}={quote}{self.attribute_value(uri, quote)}{quote}"

    def _is_own(self, model: Element, scope: Namespaces, uri: str) -> bool:
        """Whether a sibling declares its prefix itself, so that a new element has to as well."""
        is_free = model.prefix is None or model.prefix not in scope
        return model.getparent() is self._parent and is_free and scope.get(model.prefix) != uri

    def _name(self, name: str, scope: Namespaces, is_attribute: bool) -> str:
        uri, local = namespace_of(name), local_name(name)
        if uri == XML_NAMESPACE:
            return f"xml:{local}"
        prefix = None
        if uri:
            usable = _prefixes(uri, scope, is_attribute)
            prefix = self._record_prefix(uri) if self._record_prefix(uri) in usable else usable[0]
        spelled = f"{prefix}:{local}" if prefix else local
        if self._encodable(spelled) != spelled:
            raise DocumentError(f'the name "{spelled}" cannot be written in the encoding of this record')
        return spelled

    def _record_prefix(self, uri: str) -> str | None:
        model = self._model(uri)
        return self._suggested.get(uri, "ns") if model is None else model.prefix

    def _model(self, uri: str) -> Element | None:
        """The nearest stored element of a namespace."""
        if self._neighbour is not None and uri and namespace_of(str(self._neighbour.tag)) == uri:
            return self._neighbour
        return None if self._parent is None or not uri else self._nearest(self._parent, uri)

    def _nearest(self, parent: Element, uri: str) -> Element | None:
        if (parent, uri) not in self._models:
            tag = f"{{{uri}}}*"
            found = next(chain(parent.iterchildren(tag, reversed=True), parent.iter(tag)), None)
            if found is None and (outer := parent.getparent()) is not None:
                found = self._nearest(outer, uri)
            self._models[parent, uri] = found
        return self._models[parent, uri]

    def _encodable(self, text: str) -> str:
        return self._record.text.with_references(text) if self._record else text


def _escape(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;")


def _prefixes(uri: str, scope: Namespaces, is_attribute: bool) -> list[str | None]:
    return [prefix for prefix, bound in scope.items() if bound == uri and (prefix or not is_attribute)]


def _names(node: Node) -> Iterator[tuple[str, bool]]:
    yield node.tag, False
    yield from ((name, True) for name, value in node.attributes.items() if value is not None)
    for child in node.appended:
        if not child.removed:
            yield from _names(child)
