"""Writes an internal file's fields as MODS, by the paths in a ruleset's ``<METS>`` format.

Such a path is no real XPath. It leads through the elements that are there and makes those that are not, with what
their predicates state. A ``#`` makes a new element even if there is one.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import regex
from lxml import etree

from editorfw.definition.conditions.java_patterns import compile_java
from editorfw.document.parser import Element
from editorfw.document.paths import XML_NAMESPACE, local_name
from editorfw.features.mets.messages import Refusal
from editorfw.features.mets.ruleset import text_of
from editorfw.features.mets.structure.elements import KITODO, MODS, PREFIXES

_TOKEN = re.compile(r"""\s*('[^']*'|"[^"]*"|@?[\w:.-]+|\S)""")
_SUBSTITUTION = re.compile(r"s/((?:\\.|[^\\/])*)/((?:\\.|[^\\/])*)/([a-z]*)")
_ENTRIES = ("{*}Metadata", "{*}Person", "{*}Corporate", "{*}Group")
_NAME_PARTS = {
    "lastName": "LastnameXPath", "firstName": "FirstnameXPath", "displayName": "DisplayNameXPath",
    "mainName": "MainNameXPath", "subName": "SubNameXPath", "partName": "PartNameXPath",
}  # fmt: skip
_AUTHORITY = {"authorityID": "authority", "authorityURI": "authorityURI", "authorityValue": "valueURI"}


class Step(NamedTuple):
    #: Of an element, or with "@" before it of an attribute.
    name: str
    is_new: bool
    position: int
    #: The paths in its predicates.
    conditions: list[list["Step"]]
    value: str | None


class Mapping:
    def __init__(self, declared: Element) -> None:
        self._declared = declared
        own = {text_of(e, "prefix"): text_of(e, "URI") for e in declared.iterchildren("{*}NamespaceDefinition")}
        self._namespaces = {**{prefix: uri for uri, prefix in PREFIXES.items()}, **own, "xml": XML_NAMESPACE}
        self.types = {text_of(e, "InternalName"): text_of(e, "MetsType") for e in declared.iterchildren("{*}DocStruct")}
        self.anchor_field = text_of(declared, "AnchorIdentifierMetadataType")
        #: The names of the fields that have been passed over.
        self.unmapped: set[str] = set()

    def mods(self, fields: list[Element], anchor_id: str = "") -> Element | None:
        """None if it would be empty. Raises Refusal."""
        mods = etree.Element(f"{MODS}mods", nsmap={"mods": MODS[1:-1]})
        self._write_all(mods, self._declared, fields)
        if anchor_id and (path := text_of(self._declared, "XPathAnchorQuery")):
            self._write(mods, path, anchor_id)
        for element in reversed(list(mods.iterdescendants())):
            if not (len(element) or element.text or element.attrib) and (parent := element.getparent()) is not None:
                parent.remove(element)
        return mods if len(mods) else None

    def _write_all(self, into: Element, declared: Element, fields: list[Element]) -> None:
        """In the ruleset's order, on which its paths rely."""
        left = set(fields)
        for entry in declared.iterchildren(*_ENTRIES):
            name, path = text_of(entry, "InternalName"), text_of(entry, "WriteXPath")
            for field in (field for field in fields if field.get("name") == name and path):
                if self._write_field(into, entry, path, field):
                    left.discard(field)
        self.unmapped |= {field.get("name", "") for field in left}

    def _write_field(self, into: Element, entry: Element, path: str, field: Element) -> bool:
        if not "".join(field.itertext()).strip():
            return True
        members = [e for e in field.iterchildren("*") if local_name(str(e.tag)) in ("metadata", "metadataGroup")]
        if local_name(str(entry.tag)) == "Group":
            self._write_all(self._write(into, path, None), entry, members)
            return True
        # Kitodo 3 has a person's parts as a group.
        parts = [(e.get("name") or local_name(str(e.tag)), (e.text or "").strip()) for e in field.iterchildren("*")]
        names = [(text_of(entry, _NAME_PARTS[key]), text) for key, text in parts if key in _NAME_PARTS and text]
        if names and (not members or str(field.tag).startswith(KITODO)):
            made = self._write(into, path, None)
            for part_path, text in (pair for pair in names if pair[0]):
                self._write(made, part_path, text)
        elif value := _converted(entry, (field.text or "").strip()):
            made = self._write(into, path, value)
        else:
            return False
        stated = {**dict(field.items()), **{_AUTHORITY[key]: text for key, text in parts if key in _AUTHORITY}}
        for key in (key for key in _AUTHORITY.values() if stated.get(key) and key not in made.attrib):
            made.set(key, stated[key])
        return True

    def _write(self, into: Element, path: str, value: str | None) -> Element:
        """Returns the last element. It is a new one, unless that could take the value without loss."""
        tokens = _TOKEN.findall(path)[::-1]
        try:
            steps = list(_steps(tokens))
            if tokens:
                raise ValueError(path)
            # In a group, "." is the group's own element.
            if not steps:
                into.text = value
                return into
            steps = steps[steps[0].name == "mods:mods" :]
            if value is None and not any(step.is_new for step in steps):
                steps[-1] = steps[-1]._replace(is_new=True)
            steps[-1] = steps[-1]._replace(value=value)
            return self._made(into, steps)
        except (ValueError, LookupError):
            raise Refusal("bad_path", path=path) from None

    def _made(self, element: Element, steps: list[Step]) -> Element:
        for step in steps:
            if step.name.startswith("@"):
                element.set(self._tag(step.name), step.value or "")
                continue
            element = self._child(element, step)
            element.text = element.text if step.value is None else step.value
        return element

    def _child(self, parent: Element, step: Step) -> Element:
        tag = self._tag(step.name)
        found = [e for e in parent.iterchildren(tag) if all(self._holds(e, path) for path in step.conditions)]
        # A title without a type is the main one, which must not join an alternative one.
        found = [e for e in found if step.conditions or tag != f"{MODS}titleInfo" or "type" not in e.attrib]
        found = [] if step.is_new else [e for e in found if step.value is None or not e.text]
        while len(found) < step.position:
            prefix, _, _ = step.name.rpartition(":")
            found.append(etree.SubElement(parent, tag, nsmap={prefix: self._namespaces[prefix]} if prefix else None))
            for path in step.conditions:
                self._made(found[-1], path)
        return found[step.position - 1]

    def _holds(self, element: Element, path: list[Step]) -> bool:
        if not path:
            return True
        step, tag = path[0], self._tag(path[0].name)
        if step.name.startswith("@"):
            return tag in element.attrib and step.value in (None, element.get(tag))
        return any(
            step.value in (None, child.text) and all(self._holds(child, rest) for rest in (*step.conditions, path[1:]))
            for child in element.iterchildren(tag)
        )

    def _tag(self, name: str) -> str:
        prefix, _, local = name.removeprefix("@").rpartition(":")
        return f"{{{self._namespaces[prefix]}}}{local}" if prefix else local


def _steps(tokens: list[str]) -> Iterator[Step]:
    """Takes ``tokens`` from their end. Real rulesets lack a slash here and a closing bracket there."""
    is_new = False
    while tokens and tokens[-1] != "]":
        if (name := tokens.pop()) in ("/", ".", "#"):
            is_new |= name == "#"
            continue
        position, conditions, value = 1, [], None
        while tokens and tokens[-1] in ("[", "="):
            if tokens.pop() == "=":
                value = tokens.pop()[1:-1]
                continue
            if tokens[-1].isdecimal():
                position = min(int(tokens.pop()), 100)
            else:
                conditions.append(list(_steps(tokens)))
            del tokens[-1:]
        yield Step(name, is_new, position, conditions, value)


def _converted(entry: Element, value: str) -> str | None:
    """None if the entry's condition does not hold. Older rulesets write patterns as Perl does."""
    condition, pattern = text_of(entry, "ValueCondition"), text_of(entry, "ValueRegExp")
    perl, slashed = _SUBSTITUTION.fullmatch(pattern), re.fullmatch(r"m?/(.*)/(i?)", condition)
    condition = ("(?i)" if slashed[2] else "") + slashed[1] if slashed else condition
    pattern, replacement, flags = perl.groups() if perl else (pattern, text_of(entry, "ValueReplacement"), "g")

    def replace(found: regex.Match[str]) -> str:
        return re.sub(r"\\(.)|\$(\d)", lambda part: part[1] or found[int(part[2])] or "", replacement)

    try:
        if condition and not compile_java(condition).search(value):
            return None
        compiled = compile_java("(?i)" * ("i" in flags) + pattern)
        return compiled.sub(replace, value, count=0 if "g" in flags else 1) if pattern else value
    except (regex.error, IndexError):
        raise Refusal("bad_pattern", name=text_of(entry, "InternalName")) from None
