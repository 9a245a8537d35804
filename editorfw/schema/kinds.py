"""Tells the type of a record's elements, and which of them the schema has no place for."""

import difflib
from collections.abc import Iterable, Mapping
from functools import lru_cache

from editorfw.document.faults import Fault
from editorfw.document.parser import Element
from editorfw.document.paths import XSI, local_name, namespace_of
from editorfw.document.qnames import XSI_TYPE, type_of
from editorfw.schema.model import Declaration, Kind, Model, Wildcard

_SKIPPED = Kind()
_Known = dict[tuple[Kind | None, object], Kind | None]


class Kinds:
    def __init__(self, model: Model) -> None:
        self._model = model
        self._of_elements: dict[Element, Kind | None] = {}

    def of(self, element: Element) -> Kind | None:
        """None where the schema says nothing."""
        return None if (kind := self._of(element)) is _SKIPPED else kind

    def strays(self, parent: Element) -> list[Fault]:
        """The attributes and elements at any depth in it that cannot stand at any place in their parents."""
        found: list[Fault] = []
        self._add_strays(parent, self._of(parent), found, {})
        return found

    def _add_strays(self, parent: Element, around: Kind | None, found: list[Fault], known: _Known) -> None:
        """``known`` has the kinds of children that may stand there and name no type. This may be all of a record."""
        if around is _SKIPPED:
            return
        for child in parent.iterchildren("*"):
            names = child.keys()
            if XSI_TYPE in names or (kind := known.get((around, child.tag))) is None:
                tag, (declared, wildcards) = str(child.tag), _offered(around)
                if around and tag not in declared and not any(wildcard.allows(tag) for wildcard in wildcards):
                    found.append(stray(child, declared))
                    continue
                kind = self._within(around, child)
                if XSI_TYPE not in names:
                    known[around, tag] = kind
            for name in names if kind and kind is not _SKIPPED and not kind.takes_any_attribute else ():
                if kind and name not in kind.attributes and not name.startswith(XSI):
                    found.append(Fault("unknown", child, name))
            if len(child):
                self._add_strays(child, kind, found, known)

    def _of(self, element: Element) -> Kind | None:
        if element not in self._of_elements:
            parent = element.getparent()
            self._of_elements[element] = self._within(None if parent is None else self._of(parent), element)
        return self._of_elements[element]

    def _within(self, around: Kind | None, element: Element) -> Kind | None:
        tag, (declared, wildcards) = str(element.tag), _offered(around)
        if around is _SKIPPED or (tag not in declared and any(w.skips and w.allows(tag) for w in wildcards)):
            return _SKIPPED
        if named := type_of(element):
            return self._model.kinds.get(named)
        declaration = declared.get(tag) or self._model.elements.get(tag)
        return declaration.kind if declaration else None


def _offered(kind: Kind | None) -> tuple[Mapping[str, Declaration], list[Wildcard]]:
    return (kind.children(), kind.wildcards()) if kind else ({}, [])


def stray(element: Element, allowed: Iterable[str]) -> Fault:
    name = local_name(str(element.tag))
    kind, meant = _meant(name, tuple(allowed))
    return Fault(kind, element, details={"tag": name, "meant": meant})


@lru_cache(maxsize=256)
def _meant(name: str, allowed: tuple[str, ...]) -> tuple[str, str]:
    if name in (known := {local_name(tag): tag for tag in allowed}):
        return "stray_namespace", namespace_of(known[name]) or '""'
    # The fewer names there are, the less alike the right one has to be.
    close = difflib.get_close_matches(name, known, n=1, cutoff=0.5 if len(known) <= 3 else 0.7)
    return "stray_near" if close else "stray", "".join(close)
