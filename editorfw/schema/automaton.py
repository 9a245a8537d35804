"""Finds the places for new children that a content model allows."""

from collections.abc import Sequence
from functools import cached_property

from editorfw.schema.model import Declaration, Group, Particle

# Beyond this, a count is treated as open. The validator still holds the document to it.
_MAX_COUNT = 12
_MAX_STATES, _SEARCH_STEPS = 5000, 20_000
_ANY = "*"

States = frozenset[int]


class Automaton:
    def __init__(self, content: Particle) -> None:
        self._steps: list[list[tuple[str, int]]] = [[]]
        self._skips: list[list[int]] = [[]]
        self._end = self._add(content, 0)
        self._known: dict[tuple[States, str, bool], States] = {}

    def arrange(self, children: Sequence[tuple[str, bool]]) -> list[int] | None:
        """The order nearest to the given one in which only new children move, or None if there is no better one."""
        # If something is missing whatever the order, the rest should still be in its place.
        order = self._search(children, False) or self._search(children, True)
        return None if order == list(range(len(children))) else order

    def _search(self, children: Sequence[tuple[str, bool]], tolerates_gaps: bool) -> list[int] | None:
        usable = [n for n, (tag, _) in enumerate(children) if tag in self._tags or _ANY in self._tags]
        queues: dict[str | None, list[int]] = {}
        earlier: dict[int, int] = {}
        last: dict[str, int] = {}
        for n in range(len(children)):
            tag, is_new = children[n]
            queues.setdefault(tag if is_new else None, []).append(n)
            earlier[n], last[tag] = last.get(tag, -1), n
        lines, is_usable = list(queues.values()), set(usable)
        line_of = {n: (index, place) for index, line in enumerate(lines) for place, n in enumerate(line)}
        # Each entry links back to the one before it, with the child that led from there.
        stack: list[tuple[tuple[int, ...], States, _Way]] = [
            ((0,) * len(lines), self._closure({0}, tolerates_gaps), None)
        ]
        seen: set[tuple[tuple[int, ...], States]] = set()
        while stack and len(seen) < _SEARCH_STEPS + len(children):
            taken, states, way = stack.pop()
            if (taken, states) in seen:
                continue
            seen.add((taken, states))
            heads = sorted(
                (line[count] for line, count in zip(lines, taken, strict=True) if count < len(line)), reverse=True
            )
            if not heads and self._end in states:
                return _unwound(way)
            for n in heads:
                # Elements of one name keep their order, which is the user's.
                if earlier[n] >= 0 and taken[line_of[earlier[n]][0]] <= line_of[earlier[n]][1]:
                    continue
                if following := self._after(states, children[n][0], tolerates_gaps) if n in is_usable else states:
                    index = line_of[n][0]
                    stack.append(((*taken[:index], taken[index] + 1, *taken[index + 1 :]), following, (n, way)))
        return None

    @cached_property
    def _tags(self) -> set[str]:
        return {tag for steps in self._steps for tag, _ in steps}

    def _after(self, states: States, tag: str, tolerates_gaps: bool) -> States:
        if (key := (states, tag, tolerates_gaps)) not in self._known:
            reached = {to for state in states for label, to in self._steps[state] if label in (tag, _ANY)}
            self._known[key] = self._closure(reached, tolerates_gaps)
        return self._known[key]

    def _closure(self, states: set[int], tolerates_gaps: bool) -> States:
        pending = list(states)
        while pending:
            state = pending.pop()
            for to in (*self._skips[state], *(to for _, to in self._steps[state] if tolerates_gaps)):
                if to not in states:
                    states.add(to)
                    pending.append(to)
        return frozenset(states)

    def _add(self, particle: Particle, start: int) -> int:
        """Adds the states for a particle after ``start``, and returns the one that it ends in."""
        limit = _MAX_COUNT if len(self._steps) < _MAX_STATES else 1
        needed, is_open = min(particle.minimum, limit), particle.maximum > limit
        for _ in range(needed - is_open):
            start = self._add_once(particle, start)
        end = self._state()
        if is_open:
            self._skips[start].append(loop := self._state())
            self._skips[self._add_once(particle, loop)] += [loop, end]
            self._skips[start] += [] if needed else [end]
            return end
        for _ in range(particle.maximum - needed):
            self._skips[start].append(end)
            start = self._add_once(particle, start)
        self._skips[start].append(end)
        return end

    def _add_once(self, particle: Particle, start: int) -> int:
        term, end = particle.term, self._state()
        if not isinstance(term, Group):
            self._steps[start].append((term.tag if isinstance(term, Declaration) else _ANY, end))
        elif term.model == "all":
            self._skips[self._add(Particle(Group("choice", term.particles), 0, _MAX_COUNT + 1), start)].append(end)
        elif term.model == "choice":
            for part in term.particles:
                self._skips[self._add(part, start)].append(end)
        else:
            for part in term.particles:
                start = self._add(part, start)
            self._skips[start].append(end)
        return end

    def _state(self) -> int:
        self._steps.append([])
        self._skips.append([])
        return len(self._steps) - 1


_Way = tuple[int, "_Way"] | None


def _unwound(way: _Way) -> list[int]:
    order = []
    while way:
        order.append(way[0])
        way = way[1]
    return order[::-1]
