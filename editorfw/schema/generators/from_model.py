"""A definition from a Model: a panel for each kind of element, and a cell for each attribute and child."""

import html
import re
import textwrap
from functools import cache

from editorfw.definition.binder.builder import MAX_ROWS
from editorfw.document.parser import Element
from editorfw.document.paths import local_name
from editorfw.schema.generators.controls import Controls
from editorfw.schema.generators.definition import Definition, element
from editorfw.schema.generators.labels import Labels, is_label, words
from editorfw.schema.generators.occurrences import Child, children_of, is_paragraph, least
from editorfw.schema.generators.reach import Reach
from editorfw.schema.generators.shared_cells import SharedCells
from editorfw.schema.model import Attribute, Declaration, Kind, Model, Values

MAX_HINT = 140
#: How many rows show at a time: of things that nest, such as the components of a finding aid, and of others.
NESTED_PAGE, PAGE = 100, 1000

_FEW = 4
#: Attributes that say what a text is, and so stand before it.
_KEYS = ("@code", "@tag", "@name", "@key")


def definition_from(model: Model, root: Declaration, schema: Element | None) -> tuple[bytes, list[str]]:
    """Without a ``schema`` element, the model is only a guess, and so nothing is required."""
    definition, name = Definition(model.prefixes), local_name(root.tag)
    if len(name) <= 5:
        definition.suggest_prefix(root.tag, name.lower())
    definition.head += [] if schema is None else [schema]
    path, writer = "/" + definition.name(root.tag), _Writer(definition, root, is_strict=schema is not None)
    # Children without a namespace would each have to undo a default one.
    is_qualified = all("{" in tag for tag in (root.tag, *root.kind.children()))
    definition.is_unprefixed = is_qualified and root.tag not in model.prefixed
    root_id = writer.panel_id(root, is_root=True)
    writer.finish()
    title = name.upper() if len(name) <= 4 else words(root.tag)
    return definition.text(title, root_id, path, name), definition.warnings


class _Writer:
    def __init__(self, definition: Definition, root: Declaration, is_strict: bool) -> None:
        self._definition = definition
        self._is_strict = is_strict
        self._controls = Controls(definition)
        self._labels = Labels(root)
        self._ids: dict[tuple[Kind, bool], str] = {}
        self._sections: dict[tuple[str, str], str] = {}
        self._unwritten: list[tuple[Declaration, str, bool]] = []
        self._reach = Reach(root.kind, _holds_text)
        self._shared = SharedCells(definition)
        # What is made of the same is one cell, which is how sharing knows it.
        self._attribute_cell, self._run_cell, self._child_cell = (
            cache(self._attribute),
            cache(self._run),
            cache(self._cell),
        )

    def panel_id(self, declaration: Declaration, *, is_root: bool = False) -> str:
        key = declaration.kind, is_root
        if key not in self._ids:
            name = local_name(declaration.tag) if is_root else declaration.kind.name or local_name(declaration.tag)
            self._ids[key] = self._definition.new_id(name)
            self._unwritten.append((declaration, self._ids[key], is_root))
        return self._ids[key]

    def finish(self) -> None:
        panels = [self._panel(*entry) for entry in self._unwritten]
        self._definition.components[:0] = panels
        self._shared.finish()

    def _panel(self, declaration: Declaration, panel_id: str, is_root: bool) -> Element:
        kind = declaration.kind
        if kind.is_abstract:
            self._definition.warnings.append(
                f"<{local_name(declaration.tag)}> has an abstract type, and the schema has none that it could take"
            )
        panel = element("panel", id=panel_id, class_="ef-flow")
        attributes = [self._attribute_cell(attribute) for attribute in kind.attributes.values()]
        if kind.takes_any_attribute:
            attributes.append(element("cell", element("textfield", var="@*"), label="Other attributes", optional=True))
        if _holds_text(kind):
            label = self._labels.element(declaration) if is_root else None
            text = element("cell", self._text(declaration, False), label=label)
            keys = [cell for cell in attributes if cell.get("var") in _KEYS]
            others = [cell for cell in attributes if cell not in keys]
            return self._shared.holding(panel, [*keys, text, *others])
        runs = children_of(kind)
        starters = _starters(kind, [child for run in runs for child in run], is_root)
        cells = [self._run_cell(tuple(run), tuple(child for child in starters if child in run)) for run in runs]
        if kind.wildcards() and not cells:
            cells.append(element("cell", element("textarea", height=6), label="Content"))
        return self._shared.holding(panel, [*attributes, *cells])

    def _attribute(self, attribute: Attribute) -> Element:
        name, required = self._definition.name(attribute.name), attribute.required
        label = self._labels.attribute(attribute, name)
        control = self._controls.control(
            local_name(name), attribute.values, required, attribute.fixed, attribute.default
        )
        hint = _hint(attribute.documentation) if not attribute.name.startswith("{http://www.w3.org/") else None
        return element(
            "cell", control, var=f"@{name}", label=label, hint=hint, optional=not required, class_="ef-minor"
        )

    def _text(self, declaration: Declaration, required: bool) -> Element:
        values = declaration.kind.text or Values("text" if declaration.kind.children() else "string")
        control = self._controls.control(
            local_name(declaration.tag), values, required, declaration.fixed, declaration.default
        )
        if declaration.kind.is_mixed and declaration.kind.children() and control.tag != "list":
            control.set("mixed", "true")
        return control

    def _run(self, run: tuple[Child, ...], starters: tuple[Child, ...]) -> Element:
        if len(run) == 1:
            return self._child_cell(run[0], run[0] in starters, False)
        cells = [self._child_cell(child, child in starters, True) for child in run]
        nests = any(self._nests(child.declaration) for child in run)
        choice = element("choice", page=NESTED_PAGE if nests and len(run) <= _FEW else PAGE)
        return element("cell", self._shared.holding(choice, cells))

    def _cell(self, child: Child, is_starter: bool, in_choice: bool) -> Element:
        path, hint = self._definition.step(child.declaration), _hint(child.declaration.documentation)
        # A wrapper such as <creators> is only a step on the way to what it lists.
        if child.maximum == 1 and not in_choice and (listed := _only_listed(child.declaration.kind)):
            path += "/" + self._definition.step(listed.declaration)
            child = listed._replace(minimum=min(child.minimum, listed.minimum))
        declaration, kind = child.declaration, child.declaration.kind
        label = self._labels.element(declaration)
        cell = element("cell", var=path, label=label, hint=_hint(declaration.documentation) or hint)
        is_simple = _holds_text(kind) and not kind.attributes and not kind.takes_any_attribute
        is_single = child.maximum == 1 and not in_choice
        # A required text may well be allowed to be empty, but then the form could not create its element.
        required = bool(child.minimum) and self._is_strict
        is_enough_empty = required and is_single and not least(kind.content) and not _needs_attributes(kind)
        is_empty = not _holds_text(kind) and (not kind.children() or is_enough_empty)
        if is_single and is_simple:
            cell.attrib.update({} if child.minimum or is_starter else {"optional": "true"})
            cell.append(self._text(declaration, required and not declaration.is_nillable))
            if declaration.is_nillable:
                cell.append(element("checkbox", var="@xsi:nil", value="true", label="No value"))
        elif is_single and child.minimum and not is_empty and not self._nests(declaration):
            cell.set("ref", self.panel_id(declaration))
        else:
            cell.attrib.update({} if in_choice or (child.minimum and self._is_strict) else {"optional": "true"})
            cell.append(self._repeater(child, child.minimum or int(is_starter), is_simple, is_empty, in_choice))
        return cell

    def _repeater(self, child: Child, initial: int, is_simple: bool, is_empty: bool, in_choice: bool) -> Element:
        declaration, nests = child.declaration, self._nests(child.declaration)
        repeater = element(
            "repeater",
            lazy=True,
            min=min(initial, 10) or None,
            max=min(child.maximum, MAX_ROWS),
            empty=is_empty and not _needs_attributes(declaration.kind),
            page=None if in_choice or child.maximum <= PAGE else NESTED_PAGE if nests else PAGE,
        )
        if is_simple:
            repeater.append(self._text(declaration, False))
        elif nests or (child.maximum > 1 and self._is_heavy(declaration)):
            repeater.set("ref", self._section_id(declaration))
        else:
            repeater.set("ref", self.panel_id(declaration))
        return repeater

    def _section_id(self, declaration: Declaration) -> str:
        key = panel, label = self.panel_id(declaration), self._labels.element(declaration)
        if key not in self._sections:
            self._sections[key] = name = self._definition.new_id(f"{local_name(declaration.tag)}-section")
            section = element("section", id=name, ref=panel, label=label, load="large", class_="ef-flow")
            self._definition.components.append(section)
        return self._sections[key]

    def _nests(self, declaration: Declaration) -> bool:
        return self._reach.nests(declaration.kind)

    def _is_heavy(self, declaration: Declaration) -> bool:
        """Whether its rows can hold very many kinds of things."""
        return self._reach.count(declaration.kind) > 25


def _starters(kind: Kind, children: list[Child], is_root: bool) -> list[Child]:
    """Children that show at first without being required each, so that a new row is not just an empty box."""
    titles = [child for child in children if "title" in local_name(child.declaration.tag).lower()][:1]
    needed = least(kind.content, titles[0].declaration.key if titles else None)
    chosen = [child for child in children if child.declaration.key in needed and not child.minimum]
    if any(child.minimum for child in children) or (not is_root and _needs_attributes(kind)):
        return chosen
    texts = [child for child in children if _holds_text(child.declaration.kind)]
    # Content that is optional only as a whole, as that of ISO 19139's properties, is what the element is there for.
    whole = least(kind.content._replace(minimum=1)) if kind.content and kind.content.maximum == 1 else []
    inner = [child for child in children if child.declaration.key in whole and child.declaration.kind.children()]
    paragraphs = [child for child in texts if is_paragraph(child.declaration.tag)]
    names = [child for child in children if local_name(child.declaration.tag) == "name"]
    return list(dict.fromkeys([*titles, *chosen, *paragraphs[:1]])) or names or texts[:1] or inner


def _needs_attributes(kind: Kind) -> bool:
    return any(attribute.required for attribute in kind.attributes.values())


def _only_listed(kind: Kind) -> Child | None:
    children = [] if kind.attributes or _holds_text(kind) else [child for run in children_of(kind) for child in run]
    return children[0] if len(children) == 1 and children[0].maximum > 1 else None


def _holds_text(kind: Kind) -> bool:
    """Mixed content is edited as markup, in one control."""
    return kind.text is not None or kind.is_mixed


def _hint(documentation: str) -> str | None:
    if is_label(documentation):
        return None
    sentence = re.split(r"(?<=[a-z)]{2}\.)\s", documentation.removeprefix("Definition:").strip(), maxsplit=1)[0]
    hint = textwrap.shorten(sentence, MAX_HINT, placeholder="…")
    # A hint may be HTML, and documentation speaks of elements such as <div>.
    return (html.escape(hint, quote=False) if "<" in hint else hint) or None
