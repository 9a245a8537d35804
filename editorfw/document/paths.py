"""Paths that can both find a node and create it: ``name[@type='personal'][2]/@xlink:href``."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from lxml import etree

from editorfw.document.parser import Element, all_text, direct_text
from editorfw.document.qnames import XSI_TYPE, expanded, type_of

XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace"
XML_LANG = f"{{{XML_NAMESPACE}}}lang"

#: Steps, predicates and negations within each other. Whatever works with a path recurses that deep.
MAX_DEPTH = 64

_NCNAME = r"[^\W\d][\w.\-\u00b7\u0300-\u036f]*"
_NAME = re.compile(rf"\s*(?:({_NCNAME}):)?({_NCNAME})")
_LITERAL = re.compile(r"""\s*(?:'([^']*)'|"([^"]*)"|(\d+(?:\.\d+)?))""")
_NOT = re.compile(r"\s*not\s*\(")
_POSITION = re.compile(r"\s*(\d{1,9})\s*\]")


class PathError(ValueError):
    """A path that cannot be understood."""


class Predicate(NamedTuple):
    """``[children/@attribute='value']``. Without a value, the node only has to exist."""

    children: tuple["Pattern", ...]
    attribute: str | None
    value: str | None
    negated: bool = False
    #: Any XPath instead. Like a negation, it selects but states nothing that could be created.
    test: Callable[[Element], object] | None = None
    #: The value of an ``xsi:type`` as ``{uri}local``, since the record may have another prefix for it.
    type_name: str | None = None

    def is_value(self, value: str, holder: Element | None) -> bool:
        if self.value in (None, value):
            return True
        return self.type_name is not None and holder is not None and self.type_name == type_of(holder)

    def holds(self, element: Element) -> bool:
        if self.test is not None:
            return bool(self.test(element))
        found = [element]
        for pattern in self.children:
            found = [child for parent in found for child in pattern.select(parent)]
        for node in found:
            value = node.get(self.attribute) if self.attribute else all_text(node).strip()
            if value is not None and self.is_value(value, node):
                return not self.negated
        return self.negated


class Pattern(NamedTuple):
    """An element's name, in lxml's ``{uri}local`` notation, and what else must hold for it."""

    tag: str
    predicates: tuple[Predicate, ...] = ()

    def accepts(self, element: Element) -> bool:
        return all(predicate.holds(element) for predicate in self.predicates)

    def select(self, parent: Element) -> list[Element]:
        children = parent.iterchildren(self.tag)
        return list(filter(self.accepts, children) if self.predicates else children)


#: In place of an attribute's name, all those that have no control of their own.
OTHER_ATTRIBUTES = "*"
XSI = "{http://www.w3.org/2001/XMLSchema-instance}"


class Step(NamedTuple):
    pattern: Pattern
    position: int = 1


class Path(NamedTuple):
    """Element steps and perhaps an attribute, with the segments as they were spelled."""

    steps: tuple[Step, ...] = ()
    attribute: str | None = None
    segments: tuple[str, ...] = ()

    @property
    def spelling(self) -> str:
        """Empty, or with a leading slash, so that it can follow another path."""
        return "".join(f"/{segment}" for segment in self.segments)

    def join(self, other: "Path") -> "Path":
        if not other.segments:
            return self
        if self.attribute:
            raise PathError(f'nothing can lie below the attribute "{self.segments[-1]}"')
        return Path(self.steps + other.steps, other.attribute, self.segments + other.segments)

    def below(self, steps: tuple[Step, ...]) -> "Path | None":
        """The rest of this path after the given steps, if it begins with them."""
        if self.steps[: len(steps)] != steps:
            return None
        return Path(self.steps[len(steps) :], self.attribute, self.segments[len(steps) :])

    def where(self, test: Callable[[Element], object]) -> "Path":
        """With a further condition on its last element, which its spelling does not show."""
        pattern, position = self.steps[-1]
        narrowed = pattern._replace(predicates=(*pattern.predicates, Predicate((), None, None, True, test)))
        return self._replace(steps=(*self.steps[:-1], Step(narrowed, position)))

    def same_node(self, other: "Path") -> bool:
        return self.steps == other.steps and self.attribute == other.attribute


def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def namespace_of(tag: str) -> str:
    """Empty for a name that has none."""
    return tag.lstrip("{").rpartition("}")[0]


def parse_path(text: str, namespaces: Mapping[str, str]) -> Path:
    """Raises PathError. The leading slash is optional and means nothing."""
    reader = _Reader(text, namespaces)
    reader.take("/")
    path = Path() if reader.at_end() else reader.path()
    if not reader.at_end():
        raise reader.expected('"/" or the end')
    return path


def split_assignment(text: str) -> tuple[str, str] | None:
    """Splits ``PATH=VALUE`` at the first equals sign outside predicates."""
    depth = 0
    for token in re.finditer(r"""'[^']*'|"[^"]*"|[][=]""", text):
        depth += {"[": 1, "]": -1}.get(token[0], 0)
        if token[0] == "=" and not depth:
            return text[: token.start()], text[token.end() :]
    return None


def leaves(element: Element, path: Path = Path()) -> Iterator[tuple[Path, str, Element]]:  # noqa: B008
    """Every attribute and text at or below an element, each with its path from there and its element."""
    for name, value in element.items():
        yield Path(path.steps, name), value, element
    if text := direct_text(element):
        yield path, text, element
    seen: dict[str, int] = {}
    for child in element.iterchildren("*"):
        tag = str(child.tag)
        seen[tag] = seen.get(tag, 0) + 1
        yield from leaves(child, Path((*path.steps, Step(Pattern(tag), seen[tag]))))


class _Reader:
    def __init__(self, text: str, namespaces: Mapping[str, str]) -> None:
        self.text = text
        self.namespaces = namespaces
        self.position = 0
        self.depth = 0

    def descend(self) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise PathError(f"a path can be at most {MAX_DEPTH} levels deep, its predicates included")

    def path(self) -> Path:
        outer, path = self.depth, self.segment()
        while self.take("/"):
            path = path.join(self.segment())
        self.depth = outer
        return path

    def segment(self) -> Path:
        start = self.position
        if self.take(".."):
            raise PathError('".." is not supported: a path only leads down')
        if self.take("."):
            return Path()
        if self.take("@"):
            return Path((), self.name(), (self.text[start : self.position].strip(),))
        self.descend()
        tag, position, predicates = self.name(), None, list[Predicate]()
        while self.take("["):
            if position is not None:
                raise PathError("a position must be the last bracket of its step")
            if number := self.match(_POSITION):
                if (position := int(number[1])) < 1:
                    raise PathError("positions count from 1")
                continue
            predicates.append(self.predicate())
            while self.take("and"):
                predicates.append(self.predicate())
            self.require("]")
        step = Step(Pattern(tag, tuple(predicates)), position or 1)
        return Path((step,), None, (self.text[start : self.position].strip(),))

    def predicate(self) -> Predicate:
        if self.match(_NOT):
            self.descend()
            inner = self.predicate()
            self.depth -= 1
            self.require(")")
            return inner._replace(negated=not inner.negated)
        path, value = self.path(), None
        if any(step.position > 1 for step in path.steps):
            raise PathError("a predicate cannot hold a position")
        if self.take("="):
            if not (literal := self.match(_LITERAL)):
                raise self.expected("a value in quotes")
            value = literal[literal.lastindex or 0]
        named = expanded(value, dict(self.namespaces.items())) if value and path.attribute == XSI_TYPE else None
        return Predicate(tuple(step.pattern for step in path.steps), path.attribute, value, type_name=named)

    def name(self) -> str:
        if not (name := self.match(_NAME)):
            raise self.expected("a name")
        prefix, local = name.groups()
        try:
            etree.QName(local)
        except ValueError:
            raise PathError(f'"{local}" is not an XML name') from None
        if "xmlns" in (prefix, local):
            raise PathError("a namespace declaration cannot be edited")
        if prefix is None:
            return local
        if prefix not in self.namespaces:
            raise PathError(f'the prefix "{prefix}" is not declared. Add xmlns:{prefix}="…" to the file\'s root')
        return f"{{{self.namespaces[prefix]}}}{local}"

    def match(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if found := pattern.match(self.text, self.position):
            self.position = found.end()
        return found

    def take(self, token: str) -> bool:
        rest = self.text[self.position :].lstrip()
        if rest.startswith(token):
            self.position = len(self.text) - len(rest) + len(token)
        return rest.startswith(token)

    def require(self, token: str) -> None:
        if not self.take(token):
            raise self.expected(f'"{token}"')

    def at_end(self) -> bool:
        return not self.text[self.position :].strip()

    def expected(self, what: str) -> PathError:
        return PathError(f"expected {what} at character {self.position + 1}")
