"""What a node is called, and the words from the record that tell it from its like."""

import html
import re
from functools import lru_cache

from editorfw.definition.components.scopes import Field
from editorfw.definition.labels import Label
from editorfw.document.writer.revision import Markup
from editorfw.features.workspace import marc
from editorfw.features.workspace.nodes import Node, remembered
from editorfw.form.validation.schema import follow
from editorfw.render.names import title_of as title_of_form
from editorfw.render.wording import Wording

_MAX_TITLE, _DEPTH, _BREADTH, _FEW = 120, 4, 12, 3
_TAG = re.compile(r"<[^>]*(?:>|$)")
_TITLE = re.compile(r"^(?!sub|short|series).*title(?:proper)?$|^appellation", re.I)
_TITLE_ATTRIBUTES = ("title", "label", "LABEL", "name", "n")
#: The components of EAD and the divisions of TEI and METS are chapters even without a title.
_DIVISION = re.compile(r"(?:c|div)[0-9]*")


def label_of(node: Node, wording: Wording) -> str:
    if node.is_marc_field:
        return f"{marc.tag_of(node)} {marc.name_of(node, wording)}".strip() or _words(node.label, wording)
    return _words(node.label if node.parent else title_of_form(node.tree.state.form, wording), wording)


def row_label(node: Node, wording: Wording, number: str | None = None) -> str:
    """Such as "Author 2"."""
    is_numbered = node.position and node.position.repeat.maximum > 1 and not node.is_marc_field
    return f"{label_of(node, wording)} {number or node.at.number}" if is_numbered else label_of(node, wording)


@lru_cache(maxsize=4096)
def _words(label: Label, wording: Wording) -> str:
    return wording.name(label)


@remembered
def gist_of(node: Node) -> str:
    """Its title, or else some other words from it."""
    return title_of(node) or _first_text(node, _DEPTH) or _key_of(node)


@remembered
def title_of(node: Node) -> str:
    """Only from controls and the definition's summary, so that it gives away nothing that the form leaves out."""
    if (summary := node.block.summary) and (element := follow(node.row.original.element, summary.trail)) is not None:
        return str(summary.xpath(element))[:_MAX_TITLE]
    if field := node if node.is_marc_field else marc.title_field(node):
        return " ".join(filter(None, map(_text, [field, *field.children[:_BREADTH]])))[:_MAX_TITLE]
    level = node.children[:_BREADTH]
    # The heading of an inner part is not the whole's.
    if heading := next((_text(child) for child in level if child.local_name == "head"), ""):
        return heading
    for _ in range(_DEPTH):
        if title := next(filter(None, (_text(each) for each in level if _TITLE.search(each.local_name))), ""):
            return title
        level = [child for each in level if _is_own(each) for child in each.children[:_BREADTH]]
    return ""


@remembered
def is_titled(node: Node) -> bool:
    """Whether it is one of a kind of things that have titles."""
    if node.is_marc_field or not node.block.items or node.position is None or node.position.repeat.maximum == 1:
        return False
    if _DIVISION.fullmatch(node.local_name):
        return True
    # Nearly every note in a finding aid has a heading.
    is_note = node.count <= _FEW and any(child.local_name == "head" for child in node.children[:_FEW])
    return not is_note and "title" not in node.local_name.lower() and bool(title_of(node))


def step_of(node: Node, wording: Wording) -> str:
    """What it is called on the way to something within it."""
    return (is_titled(node) and gist_of(node)) or (row_label if node.count > 1 else label_of)(node, wording)


def _is_own(child: Node) -> bool:
    """One of several chapters has a title that is not the whole's."""
    return (child.count == 1 and not _DIVISION.fullmatch(child.local_name)) or "title" in child.local_name.lower()


def _first_text(node: Node, depth: int) -> str:
    firsts = (child for child in node.children[:_BREADTH] if not (child.position and child.position.number))
    inner = (child for child in firsts if depth and (_is_own(child) or not child.exceeds(_DEPTH)))
    return _text(node) or next(filter(None, (_first_text(child, depth - 1) for child in inner)), "")


def _key_of(node: Node) -> str:
    fields = filter(None, map(node.attribute, _TITLE_ATTRIBUTES))
    return next((str(node.row.values[f.index])[:_MAX_TITLE] for f in fields if not f.control.is_secret), "")


def _text(node: Node) -> str:
    for field in (box.component for box in node.block.boxes if not box.caption and node.passes(box.gate)):
        if isinstance(field, Field) and field.control.typed and not field.control.is_secret:
            value = node.row.values[field.index]
            text = (value if isinstance(value, str) else ", ".join(value))[: _MAX_TITLE * 10]
            if text := " ".join((html.unescape(_TAG.sub(" ", text)) if isinstance(value, Markup) else text).split()):
                return text if len(text) <= _MAX_TITLE else text[:_MAX_TITLE] + "…"
    return ""
