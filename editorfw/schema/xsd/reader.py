"""From the ``xmlschema`` library's components to a Model."""

import tempfile
import warnings
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from editorfw.document.garbage_collector import building_much
from editorfw.document.paths import XSI
from editorfw.schema.annotations import documentation_in
from editorfw.schema.model import MANY, Attribute, Declaration, Group, Kind, Model, Particle, Values, Wildcard
from editorfw.schema.sources import SchemaError
from editorfw.schema.unions import Unions
from editorfw.schema.xsd.bundle import MAIN, XS, Bundle


def components_of(bundle: Bundle, version: str) -> Any:
    """Raises SchemaError."""
    import xmlschema

    make = xmlschema.XMLSchema11 if version == "1.1" else xmlschema.XMLSchema10
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"), building_much():
        for name, data in bundle.documents.items():
            Path(folder, name).write_bytes(data)
        try:
            # libxml2 has judged a schema 1.0. Well-known ones such as LIDO break rules that it does not insist on.
            return make(str(Path(folder, MAIN)), validation="lax" if version == "1.1" else "skip", allow="local")
        except xmlschema.XMLSchemaException as error:
            raise SchemaError(f"the schema {bundle.files[0]} cannot be read: {error}") from None


def model_of(schema: Any) -> Model:
    converter, prefixes = _Converter(), dict[str, str]()
    for part in (schema, *schema.maps.iter_schemas()):
        prefixes = {uri: prefix for prefix, uri in part.namespaces.items() if prefix} | prefixes
    found = [*schema.elements.values(), *(e for e in schema.maps.elements.values() if not e.name.startswith(XS))]
    elements = {element.name: converter.declaration(element) for element in found if not element.abstract}
    kinds = {name: converter.kind(named) for name, named in schema.maps.types.items() if not name.startswith(XS)}
    for name in (name for name in kinds if not getattr(schema.maps.types[name], "abstract", False)):
        for base in _replaceable_by(schema.maps.types[name]):
            converter.kind(base).derived[name] = kinds[name]
    converter.finish()
    roots = tuple(element.name for element in schema.elements.values() if not element.abstract)
    return Model(elements, prefixes, kinds, roots)


def _replaceable_by(xsd_type: Any) -> Iterator[Any]:
    """The schema's own types in whose place ``xsi:type`` can name this one."""
    methods = set[str]()
    while (base := xsd_type.base_type) is not None and not (base.name or "").startswith(XS):
        methods.add(xsd_type.derivation or "restriction")
        if not methods & set((getattr(base, "block", "") or "").split()):
            yield base
        xsd_type = base


class _Converter:
    def __init__(self) -> None:
        self._kinds: dict[int, Kind] = {}
        self._unfilled: list[tuple[Kind, Any]] = []
        self._unions = Unions()
        self._declarations: dict[int, Declaration] = {}
        self._positions: dict[object, int] = {}

    def kind(self, xsd_type: Any) -> Kind:
        if id(xsd_type) not in self._kinds:
            self._kinds[id(xsd_type)] = Kind(None if (xsd_type.name or XS).startswith(XS) else xsd_type.local_name)
            self._unfilled.append((self._kinds[id(xsd_type)], xsd_type))
        return self._kinds[id(xsd_type)]

    def declaration(self, element: Any) -> Declaration:
        # A reference that says nothing of its own is the element that it refers to.
        element = (
            element.ref if element.ref is not None and not (_documentation(element) or _label(element)) else element
        )
        if id(element) not in self._declarations:
            self._declarations[id(element)] = self._declared(element)
        return self._declarations[id(element)]

    def _declared(self, element: Any) -> Declaration:
        xsd_type = _intended_type(element)
        documentation = _documentation(element) or _documentation(element.ref) or _documentation(xsd_type)
        kind = self.kind(xsd_type)
        # The validator does not know what was intended, and lets anything pass.
        kind.takes_any_attribute |= xsd_type is not element.type
        # Which of its alternatives an element has, depends on its attributes. The validator sees to that.
        others = [each.type for each in getattr(element, "alternatives", ()) if each.type.name != f"{XS}error"]
        if others:
            kind = self._unions.kind([*([] if xsd_type.name == f"{XS}anyType" else [kind]), *map(self.kind, others)])
        label = _label(element) or _label(element.ref)
        return Declaration(
            element.name, kind, element.fixed, element.default, documentation, element.nillable, label=label
        )

    def finish(self) -> None:
        """Types are filled in one after the other, since they may contain each other to any depth."""
        for kind, xsd_type in self._unfilled:
            if xsd_type.is_simple():
                kind.text = _values(xsd_type)
                continue
            kind.is_abstract = xsd_type.abstract
            for name, attribute in xsd_type.attributes.items():
                if name is None:
                    kind.takes_any_attribute = True
                elif attribute.use != "prohibited":
                    documentation = _documentation(attribute) or _documentation(attribute.ref)
                    required, label = attribute.use == "required", _label(attribute) or _label(attribute.ref)
                    kind.attributes[name] = Attribute(
                        name,
                        _values(attribute.type),
                        required,
                        attribute.fixed,
                        attribute.default,
                        documentation,
                        label,
                    )
            if xsd_type.has_simple_content():
                kind.text = _values(xsd_type.content)
            else:
                kind.is_mixed, kind.content = xsd_type.mixed, self._content(xsd_type)
        self._unions.finish()

    def _content(self, xsd_type: Any) -> Particle:
        content, opened = self._particle(xsd_type.content), getattr(xsd_type, "open_content", None)
        if opened is None or opened.mode == "none" or opened.any_element is None:
            return content
        others = Particle(_wildcard(opened.any_element), 0, MANY)
        return Particle(Group("sequence" if opened.mode == "suffix" else "all", [content, others]))

    def _position(self, element: Any) -> tuple[int, int]:
        """Of a global element: the number of its file, and its place there."""
        if element.elem not in self._positions:
            self._positions |= {child: n for n, child in enumerate(element.schema.root)}
        name = Path(element.schema.url or "").stem
        return int(name) if name.isdecimal() else -1, self._positions.get(element.elem, 0)

    def _particle(self, source: Any) -> Particle:
        bounds = source.min_occurs, MANY if source.max_occurs is None else source.max_occurs
        if hasattr(source, "model"):
            return Particle(
                Group(source.model, [self._particle(part) for part in source if part.max_occurs != 0]), *bounds
            )
        if not hasattr(source, "substitution_group"):
            return Particle(_wildcard(source), *bounds)
        head = source if source.ref is None else source.ref
        # The library keeps them in a set, whose order differs from run to run.
        members = [source, *sorted(head.iter_substitutes() if head.is_global() else (), key=self._position)]
        usable = [
            self.declaration(member)
            for member in members
            if not (member.abstract or (member is source and head.abstract))
        ]
        term = usable[0] if len(usable) == 1 else Group("choice", [Particle(member) for member in usable])
        return Particle(term, *bounds)


def _wildcard(source: Any) -> Wildcard:
    listed, skips = frozenset(source.namespace), source.process_contents == "skip"
    excluded = frozenset(name for name in source.not_qname or () if not name.startswith("##"))
    if source.not_namespace or listed & {"##any", "##other"}:
        others = ("", source.target_namespace) if "##other" in listed else source.not_namespace or ()
        return Wildcard(frozenset(others), True, skips, excluded)
    return Wildcard(listed, False, skips, excluded)


def _intended_type(element: Any) -> Any:
    """A slip that real schemas have: ``xsi:type`` for ``type``, which leaves the element without any."""
    meant = element.elem.get(f"{XSI}type", "").rpartition(":")[2]
    return element.schema.types.get(meant, element.type) if element.type.name == f"{XS}anyType" else element.type


def _values(simple: Any) -> Values:
    chain = list(_derivation(simple))
    name = next((part.local_name for part in chain if part.name and not part.name.startswith(XS)), None)
    if any(part.is_list() for part in chain):
        return _made_of(Values("list", name), simple, [_values(p.item_type) for p in chain if hasattr(p, "item_type")])
    choices = next(
        (tuple(e.get("value") for e in listed) for part in chain if (listed := _facet(part, "enumeration"))), ()
    )
    members = [_values(member) for part in chain for member in getattr(part, "member_types", ())]
    if members and not choices:
        offered = tuple(dict.fromkeys(choice for member in members for choice in member.choices if choice))
        is_open = any(not member.choices or member.is_open for member in members)
        return _made_of(Values("string", name, offered, is_open), simple, members)
    builtin = next((part.local_name for part in chain if (part.name or "").startswith(XS)), "string")
    is_integer = any(part.name == f"{XS}integer" for part in chain)
    patterns = next(
        (part.patterns.regexps for part in chain if part.patterns and not (part.name or "").startswith(XS)), ()
    )

    def facet(*names: str) -> Any:
        return next(
            (found.value for part in chain for name in names if (found := _facet(part, name)) is not None), None
        )

    def bound(side: str, step: int) -> str | None:
        inclusive, exclusive = facet(f"{side}Inclusive"), facet(f"{side}Exclusive")
        value = exclusive + step if is_integer and exclusive is not None else inclusive
        return None if value is None else str(value)

    return Values(
        "integer" if is_integer else builtin,
        name,
        choices,
        pattern="|".join(patterns) or None,
        minimum=bound("min", 1),
        maximum=bound("max", -1),
        refers=builtin == "IDREF",
        min_length=facet("length", "minLength"),
        max_length=facet("length", "maxLength"),
        # Every xs:string preserves spaces. It is meant where a schema says so itself.
        keeps_spaces=any(
            getattr(_facet(part, "whiteSpace"), "value", "") == "preserve"
            for part in chain
            if not (part.name or "").startswith(XS)
        ),
    )


def _made_of(values: Values, simple: Any, parts: list[Values]) -> Values:
    if not any(part.refers or part.base == "ID" or part.typed_words for part in parts):
        return values
    is_plain = values.base == "list" and not any(part.typed_words for part in parts)
    typed_words = None if is_plain else partial(_typed_words, simple)
    return values._replace(refers=any(part.refers for part in parts), typed_words=typed_words)


def _typed_words(simple: Any, text: str) -> Iterator[tuple[str, str]]:
    """In a union, the first member that takes the text decides."""
    for part in _derivation(simple):
        if hasattr(part, "item_type"):
            yield from (each for word in text.split() for each in _typed_words(part.item_type, word))
        elif hasattr(part, "member_types"):
            fitting = (member for member in part.member_types if member.is_valid(text))
            yield from _typed_words(next(fitting, None), text)
        elif (part.name or "").startswith(XS) and not part.is_list():
            yield text.strip(), part.local_name
        else:
            continue
        return


def _derivation(simple: Any) -> Iterator[Any]:
    while simple is not None:
        if not simple.is_simple():
            simple = simple.content if simple.has_simple_content() else None
            continue
        yield simple
        simple = simple.base_type


def _facet(simple: Any, name: str) -> Any:
    return simple.facets.get(XS + name)


def _label(component: Any) -> str:
    element = getattr(component, "elem", None)
    if element is None or (annotation := element.find(f"{XS}annotation")) is None:
        return ""
    return documentation_in(annotation.findall(f"{XS}appinfo/{{*}}label"))


def _documentation(component: Any) -> str:
    element = getattr(component, "elem", None)
    if element is None or (component.name or "").startswith(XS):
        return ""
    return documentation_in(element.findall(f"{XS}annotation/{XS}documentation"))
