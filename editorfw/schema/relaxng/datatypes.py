"""The datatypes of XML Schema, each checked by libxml2 through a schema of one element."""

import re
import threading
from collections.abc import Sequence
from functools import lru_cache

from lxml import etree

from editorfw.document.faults import Fault
from editorfw.document.parser import Element
from editorfw.document.qnames import expanded
from editorfw.schema.model import Values
from editorfw.schema.xsd.bundle import XS
from editorfw.schema.xsd.messages import fault_of

#: What these refer to is not in the one element that libxml2 gets to see.
_STAND_INS = {"ID": "NCName", "IDREF": "NCName", "ENTITY": "NCName", "NOTATION": "QName", "ENTITIES": "IDREFS"}
_INTEGERS = re.compile(r"(?i)integer$|int$|long$|short$|byte$")
_PLAIN_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_.-]*")
_WORD = re.compile(r"[^ \t\r\n]+")


def words(text: str) -> list[str]:
    return _WORD.findall(text)


@lru_cache(maxsize=1024)
def datatype(name: str, parameters: tuple[tuple[str, str], ...] = ()) -> "Datatype":
    """Raises ValueError."""
    return Datatype(name, parameters)


class Datatype:
    def __init__(self, name: str, parameters: Sequence[tuple[str, str]]) -> None:
        self.name, self._parameters = name, parameters
        self.is_qualified = name in ("QName", "NOTATION")
        is_anything = name in ("string", "token", "normalizedString") and not parameters
        self._validator = None if is_anything else _compiled(name, parameters)
        self._takes_plain_names = name in ("ID", "IDREF", "NCName", "Name", "NMTOKEN") and not parameters
        # A validator has one log for all threads.
        self._validating = threading.Lock()

    def fault(self, text: str, element: Element) -> Fault | None:
        if self._validator is None or (self._takes_plain_names and _PLAIN_NAME.fullmatch(text)):
            return None
        probe = etree.Element("v")
        if self.is_qualified:
            # Its own name must stay in no namespace.
            probe = etree.Element("v", nsmap={prefix: uri for prefix, uri in element.nsmap.items() if prefix})
        probe.text = text if self.name in ("string", "normalizedString") else " ".join(words(text))
        with self._validating:
            if self._validator.validate(probe):
                return None
            found = fault_of(self._validator.error_log[0], element)
        if self.name == "ID" and found.kind in ("name", "value"):
            return found._replace(kind="id")
        return (self._parameters and datatype(self.name).fault(text, element)) or found

    def equal(self, value: str, text: str, element: Element) -> bool:
        if self.name == "string":
            return text == value
        if self.is_qualified:
            return expanded(text, element.nsmap) == value
        if text == value or words(text) == words(value):
            return True
        # 1.0 is 1, as a number.
        is_spelled_freely = self._validator is not None and self.name not in ("NMTOKEN", "NCName", "Name")
        return is_spelled_freely and not datatype(self.name, (("enumeration", value),)).fault(text, element)

    def values(self) -> Values:
        facets, is_integer = dict(self._parameters), bool(_INTEGERS.search(self.name))

        def bound(side: str, step: int) -> str | None:
            exclusive = facets.get(f"{side}Exclusive")
            return str(int(exclusive) + step) if is_integer and exclusive else facets.get(f"{side}Inclusive")

        def length(side: str) -> int | None:
            return int(found) if (found := facets.get("length") or facets.get(f"{side}Length")) else None

        if self.name in ("IDREFS", "NMTOKENS", "ENTITIES"):
            return Values("list", refers=self.name == "IDREFS")
        return Values(
            "integer" if is_integer else self.name,
            pattern=facets.get("pattern"),
            minimum=bound("min", 1) or {"nonNegativeInteger": "0", "positiveInteger": "1"}.get(self.name),
            maximum=bound("max", -1),
            min_length=length("min"),
            max_length=length("max"),
            refers=self.name == "IDREF",
        )


def _compiled(name: str, parameters: Sequence[tuple[str, str]]) -> etree.XMLSchema:
    schema = etree.Element(f"{XS}schema", nsmap={"xs": XS[1:-1]})
    holder, base = etree.SubElement(schema, f"{XS}element", name="v"), f"xs:{_STAND_INS.get(name, name)}"
    # Of several patterns all must hold, which takes a step of restriction for each.
    steps = [[pair] for pair in parameters if pair[0] == "pattern"]
    steps += [others] if (others := [pair for pair in parameters if pair[0] != "pattern"]) else []
    for step in steps:
        restriction = etree.Element(f"{XS}restriction")
        holder.insert(0, simple := etree.Element(f"{XS}simpleType"))
        simple.append(holder := restriction)
        for facet, value in step:
            etree.SubElement(restriction, XS + facet, value=value)
    holder.set("base" if steps else "type", base)
    try:
        return etree.XMLSchema(schema)
    except etree.XMLSchemaParseError as error:
        if not parameters:
            raise ValueError(f'there is no datatype "{name}"') from None
        _compiled(name, ())
        reason = error.error_log[0].message.partition(": ")[2].rstrip(".")
        raise ValueError(f'the parameters do not fit the datatype "{name}": {reason}') from None
