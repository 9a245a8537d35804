"""A DTD as patterns. Its prefixes stand for the namespaces that its ``xmlns`` attributes give them."""

import re
from collections.abc import Iterator
from urllib.parse import quote

from editorfw.definition.tags import STANDARD_NAMESPACES
from editorfw.document.faults import Fault
from editorfw.document.paths import XML_NAMESPACE
from editorfw.document.record import Record
from editorfw.schema.dtd.declarations import AttributeDeclaration, Declarations, declarations_of
from editorfw.schema.grammar import Grammar
from editorfw.schema.model import MANY, Model
from editorfw.schema.patterns import EMPTY, NOTHING, Pattern, choice, group, repeat
from editorfw.schema.relaxng.converter import model_of
from editorfw.schema.relaxng.datatypes import datatype
from editorfw.schema.relaxng.syntax import Data, Named, Value, any_text
from editorfw.schema.relaxng.validator import Validation
from editorfw.schema.sources import Sources

_TOKEN = re.compile(r"[(),|?*+]|[^\s(),|?*+]+")
_PUBLIC_ID = re.compile(r"[-\w '()+,./:=?;!*#@$%]+", re.ASCII)
_COUNTS = {"?": (0, 1), "*": (0, MANY), "+": (1, MANY)}
_USUAL = {**STANDARD_NAMESPACES, "xml": XML_NAMESPACE, "mml": "http://www.w3.org/1998/Math/MathML"}


class Dtd(Grammar):
    def __init__(self, sources: Sources, file: str) -> None:
        super().__init__(sources)
        declarations = declarations_of(sources, file)
        self.entities, self.external_id = declarations.entities, _external_id(sources, file)
        self._namespaces = _USUAL | {
            name[6:]: attribute.default
            for attributes in reversed(declarations.attributes.values())
            for name, attribute in attributes.items()
            if name.startswith("xmlns:") and attribute.default
        }
        built = _Patterns(declarations, self._namespaces, uses_defaults=True)
        self._elements = list(built.elements.values())
        self._roots = tuple(tag for leaf in self._elements for tag in leaf.tags)
        self._prefixed = frozenset(leaf.tags[0] for name, leaf in built.elements.items() if ":" in name)
        if any("xmlns" in attributes for attributes in declarations.attributes.values()):
            # A record may leave its namespace to the DTD, and then it is read as having none.
            self._elements += _Patterns(declarations, self._namespaces, uses_defaults=False).elements.values()
        self._start = choice(self._elements)
        self.warnings += [
            f'{file}: the prefix "{prefix}" has no xmlns:{prefix} with a value, so names with it are not supported'
            for prefix in sorted(built.unknown_prefixes)
        ]

    def read_model(self) -> Model:
        prefixes = {uri: prefix for prefix, uri in self._namespaces.items()}
        model = model_of(self._start, self._elements, prefixes)
        return model._replace(roots=self._roots, prefixed=self._prefixed)

    def validate(self, record: Record) -> list[Fault]:
        return Validation(record, self.entities).faults(self._start, self._elements)


class _Patterns:
    def __init__(self, declarations: Declarations, namespaces: dict[str, str], *, uses_defaults: bool) -> None:
        self.unknown_prefixes: set[str] = set()
        self._namespaces, self._text = namespaces, any_text()
        self._attributes: dict[tuple[str, AttributeDeclaration], Pattern] = {}
        defaults = _default_namespaces(declarations) if uses_defaults else {}
        self.elements = {
            name: Named([tag], declarations.documentation[name])
            for name in declarations.contents
            if (tag := self._tag(name, defaults.get(name, "")))
        }
        for name, leaf in self.elements.items():
            attributes = [self._attribute(*pair) for pair in declarations.attributes.get(name, {}).items()]
            leaf.content = group("sequence", [*attributes, self._content(declarations.contents[name])])

    def _tag(self, name: str, namespace: str = "") -> str | None:
        prefix, _, local = name.rpartition(":")
        if prefix and not (namespace := self._namespaces.get(prefix, "")):
            self.unknown_prefixes.add(prefix)
            return None
        return f"{{{namespace}}}{local}" if namespace else local

    def _attribute(self, name: str, declared: AttributeDeclaration) -> Pattern:
        if name.partition(":")[0] == "xmlns" or not (tag := self._tag(name)):
            return EMPTY
        if (name, declared) not in self._attributes:
            leaf = Named([tag], is_attribute=True)
            leaf.default, leaf.content = declared.default, self._values(declared)
            self._attributes[name, declared] = repeat(leaf, int(declared.presence == "REQUIRED"), 1)
        return self._attributes[name, declared]

    def _values(self, declared: AttributeDeclaration) -> Pattern:
        if declared.presence == "FIXED":
            return Value(datatype("string" if declared.type == "CDATA" else "token"), declared.default or "")
        if declared.type.startswith("("):
            return choice(Value(datatype("token"), text.strip()) for text in declared.type[1:-1].split("|"))
        return self._text if declared.type == "CDATA" else Data(datatype(declared.type))

    def _content(self, model: str) -> Pattern:
        if model == "ANY":
            return repeat(choice([self._text, *self.elements.values()]), 0)
        return EMPTY if model == "EMPTY" else self._particle(_TOKEN.findall(model)[::-1])

    def _particle(self, tokens: list[str]) -> Pattern:
        """Takes its tokens off the end."""
        if (token := tokens.pop()) == "(":
            parts, operators = [self._particle(tokens)], set()
            while (operator := tokens.pop()) != ")":
                parts.append(self._particle(tokens))
                operators.add(operator)
            once = choice(parts) if "|" in operators else group("sequence", parts)
        else:
            once = self._text if token == "#PCDATA" else self.elements.get(token, NOTHING)
        return repeat(once, *_COUNTS[tokens.pop()]) if tokens and tokens[-1] in _COUNTS else once


def _external_id(sources: Sources, file: str) -> str:
    """As the catalog lists it. Else by the file's name, since a path here says nothing where the document goes."""
    names = sources.catalog.names_of(file)
    address = next((name for name in names if re.match("https?://", name)), file.rpartition("/")[2])
    public = next((name for name in names if re.match("[-+]//|ISO", name) and _PUBLIC_ID.fullmatch(name)), None)
    return (f'PUBLIC "{public}"' if public else "SYSTEM") + f' "{quote(address, safe="/:?&=+,;@~")}"'


def _default_namespaces(declarations: Declarations) -> dict[str, str]:
    """For each element that of its own ``xmlns``, or else that of the nearest one that can hold it."""
    found = {
        name: attributes["xmlns"].default or ""
        for name, attributes in declarations.attributes.items()
        if name in declarations.contents and "xmlns" in attributes and attributes["xmlns"].default
    }
    inner = {child for name in declarations.contents for child in _children(declarations, name) if child != name}
    pending = [name for name in declarations.contents if name not in inner]
    for start in (pending, list(found)):
        found |= {name: found.get(name, "") for name in start}
        for name in start:
            new = [child for child in dict.fromkeys(_children(declarations, name)) if child not in start]
            found |= {child: found.get(child, found[name]) for child in new}
            start += new
    return found


def _children(declarations: Declarations, name: str) -> Iterator[str]:
    return (token for token in _TOKEN.findall(declarations.contents[name]) if token in declarations.contents)
