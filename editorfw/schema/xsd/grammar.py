"""An XML Schema 1.0, with libxml2 as its validator."""

import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, cached_property
from itertools import zip_longest
from typing import Any

from lxml import etree

from editorfw.document.faults import Fault
from editorfw.document.parser import Element
from editorfw.document.record import Record
from editorfw.schema.grammar import Grammar, without_entities
from editorfw.schema.kinds import Kinds
from editorfw.schema.model import Model
from editorfw.schema.sources import SchemaError
from editorfw.schema.xsd.bundle import MAIN, Bundle
from editorfw.schema.xsd.idrefs import References
from editorfw.schema.xsd.messages import Finder, fault_of
from editorfw.schema.xsd.reader import components_of, model_of
from editorfw.schema.xsd.streams import passes
from editorfw.schema.xsd.version11 import Xsd11, is_marked

_BASE = "schema:///"
_GONE = "{urn:editorfw}gone"


class _FromBundle(etree.Resolver):
    def __init__(self, bundle: Bundle) -> None:
        self._documents = bundle.documents

    def resolve(self, system_url: str | None, public_id: str | None, context: object, /) -> Any:
        name = (system_url or "").removeprefix(_BASE)
        return self.resolve_string(self._documents.get(name, b""), context, base_url=system_url)


def xsd_grammar(bundle: Bundle) -> Grammar:
    """Raises SchemaError. libxml2 is the faster by far, but knows only version 1.0."""
    if is_marked(bundle):
        return Xsd11(bundle)
    try:
        return Xsd10(bundle)
    except SchemaError as error:
        # Version 1.1 also allows more with the old words, such as repeats in <all>.
        with suppress(SchemaError):
            return Xsd11(bundle, is_strict=True)
        raise error from None


class Xsd10(Grammar):
    def __init__(self, bundle: Bundle) -> None:
        super().__init__(bundle.sources)
        self._bundle = bundle
        parser = etree.XMLParser(no_network=True, resolve_entities=False)
        parser.resolvers.add(_FromBundle(bundle))
        try:
            self._validator = etree.XMLSchema(etree.fromstring(bundle.documents[MAIN], parser, base_url=_BASE + MAIN))
        except etree.XMLSchemaParseError as error:
            first = error.error_log.filter_from_errors()[0]
            place = bundle.place(first.filename, first.line)
            raise SchemaError(f"{place}: not a valid XML Schema: {first.message.rstrip('.')}") from None
        # A validator has one log for all threads.
        self._validating = threading.Lock()
        self._references = References(bundle)

    def read_model(self) -> Model:
        return model_of(self._components)

    @cached_property
    def _components(self) -> Any:
        return components_of(self._bundle, "1.0")

    def documents(self) -> Iterable[tuple[str, Element]]:
        return zip(self._bundle.files, self._bundle.roots, strict=True)

    def validate(self, record: Record) -> list[Fault]:
        root, kinds = without_entities(record), cache(lambda: Kinds(self.model))
        faults = self._reported(root, Finder(record.root))
        if strays := _strays(faults, kinds):
            faults = self._past_strays(record, strays) or faults
        return [*map(self.explained, faults), *self._references.dangling(record, root, kinds)]

    def vouches_for(self, data: bytes) -> bool:
        return self._references.are_plain(data) and passes(self._validator, data)

    def _reported(self, root: Element, finder: Finder) -> list[Fault]:
        """What libxml2 finds in ``root``, told of the elements that the ``finder`` has."""
        with self._validating:
            self._validator.validate(root)
            entries = list(self._validator.error_log.filter_from_errors())
        # A value that breaks a facet is reported once more, as not being of its type.
        faults: dict[tuple[Element, str | None, bool], Fault] = {}
        for fault in (fault_of(entry, finder.element_at(entry.path or "")) for entry in entries):
            faults.setdefault((fault.element, fault.attribute, bool(fault.expected or fault.child is not None)), fault)
        return list(faults.values())

    def _past_strays(self, record: Record, strays: list[Fault]) -> list[Fault]:
        """libxml2 gives up on an element at its first unknown child, so it is shown a copy without those."""
        copy, by_element = without_entities(record, as_copy=True), dict[Element, list[Fault]]()
        for fault in strays:
            by_element.setdefault(fault.element, []).append(fault)
        for copied, stored in zip_longest(copy.iter("*"), record.root.iter("*")):
            if copied is None or stored is None:
                # An entity has brought elements of its own.
                return []
            for fault in by_element.get(stored, ()):
                if fault.attribute:
                    copied.attrib.pop(fault.attribute, "")
                else:
                    copied.tag = _GONE
        etree.strip_elements(copy, _GONE, with_tail=False)
        gone = {fault.element for fault in strays if not fault.attribute}
        return [*strays, *self._reported(copy, Finder(record.root, gone))]


def _strays(faults: list[Fault], kinds: Callable[[], Kinds]) -> list[Fault]:
    parents = dict.fromkeys(f.element for f in faults if not f.attribute and f.element.find("*") is not None)
    outermost = (parent for parent in parents if not any(around in parents for around in parent.iterancestors()))
    return [stray for parent in outermost for stray in kinds().strays(parent)]
