"""Changes to a record, noted beside it. Only the elements that are visited get a node."""

from collections.abc import Iterator, Sequence

from lxml import etree

from editorfw.document.parser import Element
from editorfw.document.record import Record


class Markup(str):
    """Content given as XML source rather than as text."""

    __slots__ = ()


class AddedMarkup(Markup):
    """Markup in place of plain text. It never equals text, since ``<b>`` means something else there."""

    __slots__ = ()
    __hash__ = str.__hash__

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Markup) and str.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other


class Node:
    """An element of the record, or a new one if ``element`` is None."""

    __slots__ = (
        "after", "appended", "attributes", "before", "content", "element",
        "occupant", "parent", "removed", "slot", "tag", "visited",
    )  # fmt: skip

    def __init__(self, tag: str, parent: "Node | None", element: Element | None = None) -> None:
        self.tag = tag
        self.parent = parent
        self.element = element
        #: Changed attributes; None removes one.
        self.attributes: dict[str, str | None] = {}
        #: The new text or Markup, if it has changed.
        self.content: str | None = None
        self.removed = False
        self.visited: list[Node] = []
        #: New children that follow all stored ones.
        self.appended: list[Node] = []
        # A stored element's place in the text is a slot. Moving puts another occupant into it,
        # while new neighbours belong to the slot.
        self.slot = self.occupant = self
        self.before: list[Node] = []
        self.after: list[Node] = []

    @property
    def is_untouched(self) -> bool:
        return not (self.attributes or self.visited or self.appended) and self.content is None

    @property
    def is_undisturbed(self) -> bool:
        """Whether all at its place in the text stays as it is."""
        return self.is_untouched and self.occupant is self and not (self.removed or self.before or self.after)

    def ancestors(self) -> Iterator["Node"]:
        node = self.parent
        while node:
            yield node
            node = node.parent

    def current_attributes(self) -> dict[str, str]:
        stored = {} if self.element is None else dict(self.element.items())
        return {name: value for name, value in (stored | self.attributes).items() if value is not None}


class Revision:
    """A record with pending changes, or a new document if there is no record."""

    def __init__(self, record: Record | None, root_tag: str) -> None:
        self.record = record
        self.root = Node(root_tag, None, record.root if record else None)
        #: The default namespace of a new document.
        self.default_namespace = ""
        #: What follows the root's name in the DOCTYPE of a new document. Empty for none.
        self.external_id = ""
        self._nodes = {record.root: self.root} if record else {}

    def node(self, element: Element) -> Node:
        if (node := self._nodes.get(element)) is None:
            parent_element = element.getparent()
            parent = self.root if parent_element is None else self.node(parent_element)
            node = self._nodes[element] = Node(str(element.tag), parent, element)
            parent.visited.append(node)
        return node

    def is_removed(self, element: Element) -> bool:
        return element in self._nodes and self._nodes[element].removed

    def children(self, node: Node) -> Iterator[Node]:
        """The child elements as the changes leave them, apart from those inside new markup."""
        if node.element is not None and not isinstance(node.content, Markup):
            for element in node.element.iterchildren("*"):
                slot = self.node(element)
                yield from (child for child in (*slot.before, slot.occupant, *slot.after) if not child.removed)
        yield from (child for child in node.appended if not child.removed)

    def text(self, node: Node) -> str:
        if node.content is not None:
            return node.content
        return self.record.own_text(node.element) if self.record and node.element is not None else ""

    def value(self, node: Node, attribute: str | None) -> str | None:
        """None for an attribute that is not there, and for no text."""
        if not self.record or node.element is None:
            return node.attributes.get(attribute) if attribute else node.content or None
        if not attribute:
            return (self.record.value(node.element) if node.content is None else node.content) or None
        if attribute in node.attributes or node.element.get(attribute) is None:
            return node.attributes.get(attribute)
        return self.record.value(node.element, attribute)

    def has_remarks(self, node: Node) -> bool:
        """Whether the element holds a comment, a processing instruction or an entity that is not plain text."""
        if not self.record or node.element is None or isinstance(node.content, Markup):
            return False
        return any(
            self.record.expand(child.text) is None if isinstance(child, etree._Entity) else True
            for child in node.element.iterchildren(etree.Comment, etree.PI, etree.Entity)
        )

    def trade_places(self, slots: Sequence[Node], occupants: Sequence[Node]) -> None:
        for slot, occupant in zip(slots, occupants, strict=True):
            slot.occupant, occupant.slot = occupant, slot
