"""Which children of an edited element are which children of the original."""

from collections import Counter
from collections.abc import Hashable

from editorfw.document.parts import Part

# A fact that very many siblings share says nothing, and would make the search quadratic.
_MAX_SHARING = 50


def align(old: list[Part], new: list[Part]) -> dict[Part, Part]:
    """For each old child that is still there, its new version."""
    groups: dict[Hashable, tuple[list[Part], list[Part]]] = {}
    for side, parts in enumerate((old, new)):
        for part in parts:
            groups.setdefault(part.role.key, ([], []))[side].append(part)
    pairs: dict[Part, Part] = {}
    for before, after in groups.values():
        if before and after:
            pairs |= _align_rows(before, after) if before[0].role.repeats else {before[0]: after[0]}
    return pairs


def _align_rows(old: list[Part], new: list[Part]) -> dict[Part, Part]:
    pairs = _unchanged(old, new)
    taken = set(pairs.values())
    pairs |= _similar([part for part in old if part not in pairs], [part for part in new if part not in taken])
    return pairs | _typed_over(old, new, pairs)


def _unchanged(old: list[Part], new: list[Part]) -> dict[Part, Part]:
    # Of equal rows, the one that has stayed in its place is the same row.
    same_length = zip(old, new, strict=True) if len(old) == len(new) else ()
    pairs = {before: after for before, after in same_length if before.source == after.source}
    taken, by_source = set(pairs.values()), dict[str, list[Part]]()
    for part in reversed(new):
        if part not in taken:
            by_source.setdefault(part.source, []).append(part)
    return pairs | {
        part: by_source[part.source].pop() for part in old if part not in pairs and by_source.get(part.source)
    }


def _similar(old: list[Part], new: list[Part]) -> dict[Part, Part]:
    holders: dict[object, list[int]] = {}
    for n, part in enumerate(new):
        for fact in part.facts:
            holders.setdefault(fact, []).append(n)
    candidates = []
    for m, part in enumerate(old):
        sharing = (found for fact in part.facts if len(found := holders.get(fact, ())) <= _MAX_SHARING)
        for n, shared in Counter(n for found in sharing for n in found).items():
            candidates.append((-shared / len(part.facts | new[n].facts), abs(m - n), m, n))
    pairs: dict[Part, Part] = {}
    taken = set()
    for _, _, m, n in sorted(candidates):
        if old[m] not in pairs and n not in taken:
            pairs[old[m]] = new[n]
            taken.add(n)
    return pairs


def _typed_over(old: list[Part], new: list[Part], pairs: dict[Part, Part]) -> dict[Part, Part]:
    """Rows with nothing in common are the same if as many have come as gone, after the same neighbour."""
    gone: dict[Part | None, list[Part]] = {}
    come: dict[Part | None, list[Part]] = {}
    for parts, counterparts, runs in ((old, pairs, gone), (new, {part: part for part in pairs.values()}, come)):
        neighbour = None
        for part in parts:
            if part in counterparts:
                neighbour = counterparts[part]
            else:
                runs.setdefault(neighbour, []).append(part)
    return {
        before: after
        for neighbour, run in gone.items()
        if len(run) == len(come.get(neighbour, ()))
        for before, after in zip(run, come[neighbour], strict=True)
    }
