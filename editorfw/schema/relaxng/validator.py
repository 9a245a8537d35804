"""Validates by derivatives, which needs no compilation, and goes on after a fault."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest

from lxml import etree

from editorfw.document.faults import MAX_EXPECTED, Fault
from editorfw.document.parser import Element
from editorfw.document.record import XML_SPACE, Record
from editorfw.schema.kinds import stray
from editorfw.schema.patterns import (
    EMPTY,
    NOTHING,
    Leaf,
    Pattern,
    after,
    leaves,
    needs,
    rebuilt,
    relaxed,
    remembered,
    upcoming,
)
from editorfw.schema.relaxng.datatypes import words
from editorfw.schema.relaxng.syntax import AnyText, Data, Named, Value, Words
from editorfw.schema.xsd.messages import choice_fault

#: Of the steps that depend on a text, so many are remembered.
_MAX_REMEMBERED = 20_000
_IDENTITIES = ("ID", "IDREF", "IDREFS")


class Validation:
    def __init__(self, record: Record, entities: Mapping[str, str]) -> None:
        self._record, self._entities = record, entities
        self._tried: dict[tuple[Element, Named], list[Fault]] = {}
        #: Each text that is an ID or refers to some, with the name of its datatype.
        self._identities: dict[tuple[Element, str | None], tuple[str, str]] = {}
        # A large record takes the same few steps again and again. These were faultless, and would be anywhere.
        self._past_attribute: dict[tuple[Pattern, str, str], Pattern] = {}
        self._past_start_tag: dict[Pattern, Pattern] = {}
        self._past_child: dict[tuple[Pattern, object], tuple[Named, Pattern]] = {}
        self._past_any_text: dict[Pattern, Pattern] = {}
        #: How many texts were looked at whose place matters, such as IDs.
        self._placed = 0

    def faults(self, start: Pattern, elements: Sequence[Named]) -> list[Fault]:
        root, faults = self._record.root, list[Fault]()
        if not (candidates := _next_elements(start, str(root.tag))):
            # It is still told what is wrong within.
            faults.append(Fault("unknown", root))
            candidates = tuple(leaf for leaf in elements if root.tag in leaf.tags)
        if candidates:
            self._best(root, candidates, faults)
        return [*faults, *self._identity_faults()]

    def _best(self, element: Element, candidates: Sequence[Named], faults: list[Fault]) -> frozenset[Leaf]:
        """Those that it matches, or else that it comes nearest to. What is wrong then is added to ``faults``."""
        if len(candidates) == 1:
            self._element(element, candidates[0], faults)
            return frozenset(candidates)
        for leaf in candidates:
            if (element, leaf) not in self._tried:
                self._element(element, leaf, self._tried.setdefault((element, leaf), []))
        distances = {leaf: _distance(self._tried[element, leaf], element) for leaf in candidates}
        nearest = min(candidates, key=distances.__getitem__)
        faults += self._tried[element, nearest]
        return frozenset(leaf for leaf in candidates if distances[leaf] == distances[nearest])

    def _element(self, element: Element, leaf: Named, faults: list[Fault]) -> None:
        state = leaf.content
        for name, text in element.items():
            state = self._past_attribute.get((state, name, text)) or self._attribute(
                element, name, text, state, leaf.content, faults
            )
        state = self._past_start_tag.get(state) or self._start_tag(element, state, faults)
        if len(element):
            children, texts, is_whole = self._content(element)
            if children:
                self._children(element, children, texts, state if is_whole else relaxed(state), leaf.content, faults)
            if children or not is_whole:
                return
            text = texts[0]
        elif (following := self._past_any_text.get(state)) and following.is_nullable:
            return
        else:
            text = element.text or ""
        if not self._after_whole(state, text, element, None).is_nullable:
            faults += _leaf_faults(state, text, element)

    def _attribute(
        self, element: Element, name: str, text: str, state: Pattern, whole: Pattern, faults: list[Fault]
    ) -> Pattern:
        if not (candidates := _attributes_named(state, name)):
            faults.append(Fault("conflict" if _attributes_named(whole, name) else "unknown", element, name))
            return state
        placed = self._placed
        if self._record.has_unread_entities:
            text, self._placed = self._record.value(element, name), placed + 1
        matched = [each for each in candidates if self._after_whole(each.content, text, element, name).is_nullable]
        following = after(state, frozenset(matched or candidates), True)
        if not matched:
            allowed = [leaf for each in candidates for leaf in upcoming(each.content)]
            faults.append(_value_fault(allowed, text, element)._replace(attribute=name))
        elif placed == self._placed and len(self._past_attribute) < _MAX_REMEMBERED:
            self._past_attribute[state, name, text] = following
        return following

    def _start_tag(self, element: Element, state: Pattern, faults: list[Fault]) -> Pattern:
        """What is left for the children."""
        if (closed := _without_attributes(state, NOTHING)) is not NOTHING:
            return self._past_start_tag.setdefault(state, closed)
        for tags in map(_tags, needs(_only_attributes(state))):
            faults.append(Fault("missing", element, tags[0]) if len(tags) == 1 else _missing(element, tags))
        return _without_attributes(state, EMPTY)

    def _children(
        self,
        parent: Element,
        children: Sequence[Element],
        texts: list[str],
        state: Pattern,
        whole: Pattern,
        faults: list[Fault],
    ) -> None:
        is_in_order = has_no_stray_text = True
        for child, text in zip_longest(children, texts):
            if text and text.strip(XML_SPACE):
                following = self._past_any_text.get(state) or self._after_text(state, text, parent, None)
                if following is not NOTHING:
                    state = following
                elif has_no_stray_text:
                    has_no_stray_text = False
                    faults.append(Fault("text", parent))
            if child is None:
                break
            if known := self._past_child.get((state, child.tag)):
                self._element(child, known[0], faults)
                state = known[1]
                continue
            tag = str(child.tag)
            if not (candidates := _next_elements(state, tag)):
                if not (candidates := _next_elements(relaxed(whole), tag)):
                    faults.append(stray(child, _tags(_elements_in(whole))))
                    continue
                # Where the order is wrong once, what it means for the rest is only a guess.
                faults += [_order_fault(parent, child, state)] if is_in_order else []
                is_in_order, state = False, relaxed(state)
                candidates = _next_elements(state, tag) or candidates
            if (following := after(state, self._best(child, candidates, faults), False)) is not NOTHING:
                if len(candidates) == 1:
                    self._past_child[state, tag] = candidates[0], following
                state = following
        if not state.is_nullable:
            faults += (_missing(parent, _tags(alternatives)) for alternatives in needs(state))

    def _content(self, element: Element) -> tuple[list[Element], list[str], bool]:
        """Its children, the texts around them, and whether no entity has unknown content."""
        children, texts, is_whole = [], [element.text or ""], True
        for child in element:
            if type(child) is Element:
                children.append(child)
                texts.append(child.tail or "")
                continue
            if isinstance(child, etree._Entity):
                text = self._record.expand(child.text) or self._entities.get(child.name)
                is_whole &= text is not None
                texts[-1] += text or ""
            texts[-1] += child.tail or ""
        return children, texts, is_whole

    def _after_whole(self, state: Pattern, text: str, element: Element, attribute: str | None) -> Pattern:
        if state.is_nullable and not text.strip(XML_SPACE):
            return state
        return self._after_text(state, text, element, attribute)

    def _after_text(self, state: Pattern, text: str, element: Element, attribute: str | None) -> Pattern:
        if known := self._past_any_text.get(state):
            return known
        tokens, others = _next_texts(state)
        if not tokens and all(isinstance(leaf, AnyText) for leaf in others):
            return self._past_any_text.setdefault(state, after(state, frozenset(others), False))
        matched = [leaf for leaf in others if self._matches(leaf, text, element, attribute)]
        matched += tokens.get(" ".join(words(text)), ()) if tokens else ()
        return after(state, frozenset(matched), False)

    def _matches(self, leaf: Leaf, text: str, element: Element, attribute: str | None) -> bool:
        if isinstance(leaf, Value | Data) and (leaf.datatype.is_qualified or leaf.datatype.name in _IDENTITIES):
            self._placed += 1
        if isinstance(leaf, Value):
            return leaf.datatype.equal(leaf.text, text, element)
        if isinstance(leaf, Words):
            state = leaf.content
            for word in words(text):
                state = self._after_text(state, word, element, attribute)
            if known := self._identities.get((element, attribute)):
                self._identities[element, attribute] = known[0], text
            return state.is_nullable
        if isinstance(leaf, Data):
            if leaf.datatype.fault(text, element) or self._after_text(leaf.excepted, text, element, None).is_nullable:
                return False
            if leaf.datatype.name in _IDENTITIES:
                self._identities[element, attribute] = leaf.datatype.name, text
        return True

    def _identity_faults(self) -> Iterator[Fault]:
        ids = set[str]()
        for (element, attribute), (kind, text) in self._identities.items():
            if kind == "ID":
                yield from [Fault("id", element, attribute)] if text.strip() in ids else ()
                ids.add(text.strip())
        for (element, attribute), (kind, text) in self._identities.items():
            for word in dict.fromkeys(words(text)) if kind != "ID" else ():
                if word not in ids:
                    yield Fault("dangling", element, attribute, details={"id": word})


def _distance(faults: list[Fault], element: Element) -> tuple[int, int, int]:
    """Which of several was meant, is told best by the element's own attributes, and least by what is missing."""
    wrong = [fault for fault in faults if fault.kind != "missing"]
    return sum(fault.element is element and bool(fault.attribute) for fault in wrong), len(wrong), len(faults)


def _leaf_faults(state: Pattern, text: str, element: Element) -> list[Fault]:
    """For an element without children."""
    allowed, is_blank = [leaf for leaf in upcoming(state) if not isinstance(leaf, Named)], not text.strip(XML_SPACE)
    if allowed and not any(isinstance(leaf, AnyText) for leaf in allowed):
        return [_value_fault(allowed, text, element)]
    missing = [_missing(element, _tags(alternatives)) for alternatives in needs(state)]
    return missing if is_blank or allowed else [Fault("text", element), *missing]


def _value_fault(allowed: Sequence[Leaf], text: str, element: Element) -> Fault:
    if allowed and len(values := [leaf.text for leaf in allowed if isinstance(leaf, Value)]) == len(allowed):
        return choice_fault(element, None, list(dict.fromkeys(values)))
    if len(allowed) == 1 and isinstance(only := allowed[0], Data):
        return only.datatype.fault(text, element) or Fault("value", element)
    return Fault("value", element)


def _order_fault(parent: Element, child: Element, state: Pattern) -> Fault:
    if _next_elements(relaxed(state), str(child.tag)) and (lacking := needs(state)):
        tags = _tags(lacking[0])
        if tags and next(child.itersiblings(*tags), None) is None:
            return _missing(parent, tags)
    expected = _tags(upcoming(state))[:MAX_EXPECTED]
    is_first = next(child.itersiblings(str(child.tag), preceding=True), None) is None
    return Fault("misplaced_after" if expected and is_first else "misplaced", parent, child=child, expected=expected)


def _missing(element: Element, tags: tuple[str, ...]) -> Fault:
    return Fault("missing" if tags else "value", element, expected=tags[:MAX_EXPECTED])


def _tags(found: Sequence[Leaf]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(tag for leaf in found if isinstance(leaf, Named) for tag in leaf.tags))


def _elements_in(pattern: Pattern) -> list[Leaf]:
    return [leaf for leaf in leaves(pattern) if not leaf.has_attributes]


@remembered
def _next_elements(state: Pattern, tag: str) -> tuple[Named, ...]:
    return tuple(
        leaf for leaf in upcoming(state) if isinstance(leaf, Named) and not leaf.has_attributes and leaf.allows(tag)
    )


@remembered
def _attributes_named(state: Pattern, name: str) -> tuple[Named, ...]:
    return tuple(
        leaf for leaf in leaves(state) if leaf.has_attributes and isinstance(leaf, Named) and leaf.allows(name)
    )


@remembered
def _next_texts(state: Pattern) -> tuple[dict[str, list[Leaf]], list[Leaf]]:
    """The plain values by their texts, as there may be thousands, and all else."""
    tokens, others = dict[str, list[Leaf]](), list[Leaf]()
    for leaf in upcoming(state):
        if isinstance(leaf, Value) and leaf.datatype.name == "token":
            tokens.setdefault(" ".join(words(leaf.text)), []).append(leaf)
        elif not isinstance(leaf, Named):
            others.append(leaf)
    return tokens, others


@remembered
def _without_attributes(state: Pattern, instead: Pattern) -> Pattern:
    if not state.has_attributes:
        return state
    return instead if isinstance(state, Leaf) else rebuilt(state, lambda part: _without_attributes(part, instead))


def _only_attributes(state: Pattern) -> Pattern:
    return rebuilt(state, _only_attributes) if state.has_attributes else EMPTY
