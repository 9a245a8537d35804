"""Which node of the original each node of the changed tree is."""

from collections import Counter, deque
from collections.abc import Callable, Hashable, Iterator
from itertools import pairwise
from typing import NamedTuple

from editorfw.document.parser import Element
from editorfw.document.preservation.content import Content, Contents, source_of
from editorfw.document.writer.textdiff import longest_rising

Key = Callable[[Element], Hashable | None]


class Match(NamedTuple):
    node: Element
    #: Whether nothing in it has changed.
    is_exact: bool


class Alignment(NamedTuple):
    old: Content
    new: Content
    #: For each new node that was a child of this element before, its number there.
    origins: dict[int, int]
    #: The old and new numbers of the nodes that have stayed in their order.
    stable: list[tuple[int, int]]


class Matching:
    """Only goes into elements that differ, and compares the others at the parser's speed."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self._alignments: dict[tuple[Element, Element], Alignment] = {}
        self._matches: dict[Element, Match] = {}
        #: What of the original is not at its place unchanged, and so may be found elsewhere.
        self._displaced: dict[Hashable | None, Element] = {}
        self._removed: list[Element] = []
        self._by_meaning: dict[int, Element] = {}
        self._by_attributes: dict[Hashable | None, Element | None] = {}

    def align(self, old: Element, new: Element) -> Alignment:
        """The children of two elements that differ, and all below them."""
        if (alignment := self._alignments.get((old, new))) is None:
            before = self._contents.of(old)
            after = self._contents.with_references(self._contents.of(new), before)
            alignment = self._alignments[old, new] = self.align_contents(before, after)
            for j, i in alignment.origins.items():
                if not self._matches[after.nodes[j]].is_exact:
                    self.align(before.nodes[i], after.nodes[j])
        return alignment

    def align_contents(self, old: Content, new: Content) -> Alignment:
        pairs = _Pairs(old.nodes, new.nodes)
        pairs.match_ends(source_of)
        pairs.match(source_of)
        # The meaning of a wrapper that holds nearly all the document would take long, and tell nothing.
        if not pairs.has_only_one_choice():
            pairs.match(self._contents.meaning)
        exact = set(pairs.origins)
        self._displaced.update((source_of(old.nodes[i]), old.nodes[i]) for i in pairs.free_old())
        pairs.match(_attributes, only_unique=True)
        pairs.match_between(_tag)
        pairs.match(_tag, only_unique=True)
        pairs.match_between(_all_but_name)
        self._removed += (old.nodes[i] for i in pairs.free_old())
        for j, i in pairs.origins.items():
            self._matches[new.nodes[j]] = Match(old.nodes[i], j in exact)
        twins = {source_of(node): node for node in old.nodes} if pairs.free_new() else {}
        for copy in (new.nodes[j] for j in pairs.free_new()):
            if (twin := twins.get(source_of(copy))) is not None:
                self._matches[copy] = Match(twin, True)
        return Alignment(old, new, pairs.origins, pairs.stable())

    def find(self, node: Element) -> Match | None:
        """Also what has come from another parent. Call it once the roots are aligned."""
        match = self._matches.get(node)
        if match and match.is_exact:
            return match
        if (moved := self._displaced.get(source_of(node))) is not None:
            return Match(moved, True)
        if match or not isinstance(node.tag, str):
            return match
        while self._removed:
            for element in self._removed.pop().iter("*"):
                self._by_meaning.setdefault(self._contents.meaning(element), element)
                key = _attributes(element)
                self._by_attributes[key] = None if key is None or key in self._by_attributes else element
        if (moved := self._by_meaning.get(self._contents.meaning(node))) is not None:
            return Match(moved, True)
        edited = self._by_attributes.get(_attributes(node))
        return None if edited is None else Match(edited, False)


class _Pairs:
    """Pairs off two lists of nodes, by ever weaker signs."""

    def __init__(self, old: list[Element], new: list[Element]) -> None:
        self._old, self._new = old, new
        self.origins: dict[int, int] = {}

    def free_old(self) -> list[int]:
        taken = set(self.origins.values())
        return [i for i in range(len(self._old)) if i not in taken]

    def free_new(self) -> list[int]:
        return [j for j in range(len(self._new)) if j not in self.origins]

    def has_only_one_choice(self) -> bool:
        old, new = [self._old[i].tag for i in self.free_old()], [self._new[j].tag for j in self.free_new()]
        return not old or not new or (len(set(old)) == len(old) and len(set(new)) == len(new))

    def stable(self) -> list[tuple[int, int]]:
        return [(i, j) for j, i in longest_rising(sorted(self.origins.items()))]

    def match_ends(self, key: Key) -> None:
        """Among equal nodes, those stay that have the same neighbours."""
        count, head = min(len(self._old), len(self._new)), 0
        while head < count and key(self._old[head]) == key(self._new[head]):
            self.origins[head], head = head, head + 1
        for back in range(1, count - head + 1):
            if key(self._old[-back]) != key(self._new[-back]):
                break
            self.origins[len(self._new) - back] = len(self._old) - back

    def match(self, key: Key, *, only_unique: bool = False) -> None:
        old, new = self.free_old(), self.free_new()
        if not (old and new):
            return
        old_keys, new_keys = {i: key(self._old[i]) for i in old}, {j: key(self._new[j]) for j in new}
        counts = Counter(old_keys.values()), Counter(new_keys.values())
        unique = {k: i for i, k in old_keys.items() if k is not None and counts[0][k] == counts[1][k] == 1}
        self.origins.update((j, unique[k]) for j, k in new_keys.items() if k in unique)
        if not only_unique:
            for between in list(self._stretches()):
                self._in_order(between, old_keys.__getitem__, new_keys.__getitem__)
            self._in_order((self.free_old(), self.free_new()), old_keys.__getitem__, new_keys.__getitem__)

    def match_between(self, key: Key) -> None:
        """Only those that have the same neighbours."""
        for between in list(self._stretches()):
            self._in_order(between, lambda i: key(self._old[i]), lambda j: key(self._new[j]))

    def _in_order(
        self, among: tuple[list[int], list[int]], old_key: Callable[[int], Hashable], new_key: Callable[[int], Hashable]
    ) -> None:
        waiting: dict[Hashable, deque[int]] = {}
        for i in among[0]:
            waiting.setdefault(old_key(i), deque()).append(i)
        waiting.pop(None, None)
        for j in among[1]:
            if queue := waiting.get(new_key(j)):
                self.origins[j] = queue.popleft()

    def _stretches(self) -> Iterator[tuple[list[int], list[int]]]:
        """The free nodes of both lists between each two that have stayed."""
        taken = set(self.origins.values())
        for (i, j), (next_i, next_j) in pairwise([(-1, -1), *self.stable(), (len(self._old), len(self._new))]):
            if i + 1 < next_i and j + 1 < next_j:
                old = [n for n in range(i + 1, next_i) if n not in taken]
                yield old, [n for n in range(j + 1, next_j) if n not in self.origins]


def _tag(node: Element) -> Hashable | None:
    return node.tag if isinstance(node.tag, str) else None


def _attributes(node: Element) -> Hashable | None:
    return (node.tag, frozenset(node.items())) if isinstance(node.tag, str) and node.items() else None


def _all_but_name(node: Element) -> Hashable | None:
    has_something = isinstance(node.tag, str) and (node.items() or node.text or len(node))
    return (frozenset(node.items()), node.text, len(node)) if has_something else None
