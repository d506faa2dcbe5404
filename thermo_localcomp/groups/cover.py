"""Exact covers of a molecule's atoms by candidate groups. Nothing here knows any chemistry.

Candidates that overlap fall into clusters. Each cluster is solved by eliminating its atoms from the leaves inwards,
keeping only the partial covers that could still win, so the work grows linearly along a chain of any length.
"""

from collections.abc import Callable, Iterable, Sequence
from operator import itemgetter
from typing import Any

from ..errors import StructureError

# (atoms, kind, rank, cost, ...): `kind` is one bit for each subgroup; `rank` and `cost` add up over a cover.
Candidate = tuple[Any, ...]
# (bits of the open atoms that are covered, kinds, rank, cost, the candidates chosen as nested pairs)
_Partial = tuple[int, int, int, int, Any]
_Prune = Callable[[list[_Partial]], list[_Partial]]

_START: list[_Partial] = [(0, 0, 0, 0, None)]
# Pruning a list shorter than this takes longer than carrying it along.
_WORTH_PRUNING = 6
_MAX_PARTIALS = 200_000


def best_cover(size: int, candidates: Iterable[Candidate]) -> list[Candidate] | None:
    """The cover of atoms 0 to `size` − 1 with the least rank, then the fewest kinds, then the least cost."""
    forced, covers = _search(size, candidates, _undominated)
    if not covers:
        return None
    best = covers[0] if len(covers) == 1 else min(covers, key=lambda p: (p[2], p[1].bit_count(), p[3]))
    return forced + _unwind(best[4])


def cheapest_covers(size: int, candidates: Iterable[Candidate], limit: int) -> list[list[Candidate]]:
    """Up to `limit` covers of different cost, those with the least rank and then the least cost."""

    def cheapest(partials: list[_Partial]) -> list[_Partial]:
        by_atoms: dict[int, dict[int, _Partial]] = {}
        for partial in sorted(partials, key=itemgetter(2, 3)):
            kept = by_atoms.setdefault(partial[0], {})
            if len(kept) < limit:
                kept.setdefault(partial[3], partial)
        return [partial for kept in by_atoms.values() for partial in kept.values()]

    forced, covers = _search(size, candidates, cheapest)
    return [forced + _unwind(cover[4]) for cover in cheapest(covers)]


def _search(size: int, candidates: Iterable[Candidate], prune: _Prune) -> tuple[list[Candidate], list[_Partial]]:
    """The candidates that have no rival, and the ways to cover the other atoms."""
    at_atom: list[list[Candidate]] = [[] for _ in range(size)]
    for candidate in candidates:
        for atom in candidate[0]:
            at_atom[atom].append(candidate)
    if not all(at_atom):
        return [], []

    forced, forced_kinds, clusters = [], 0, []
    place = [-1] * size
    for first, here in enumerate(at_atom):
        if len(here) == 1 and len(here[0][0]) == 1:
            forced.append(here[0])
            forced_kinds |= here[0][1]
        elif place[first] < 0:
            clusters.append(_cluster(first, at_atom, place))

    covers = [(0, forced_kinds, 0, 0, None)]
    for cluster in clusters:
        covers = _join(covers, _eliminate(cluster, at_atom, place, forced_kinds, prune), prune)
    return forced, covers


def _cluster(first: int, at_atom: Sequence[list[Candidate]], place: list[int]) -> list[int]:
    """The atoms linked to `first` by overlapping candidates, breadth first. Records each one's position in `place`."""
    atoms = [first]
    place[first] = 0
    for atom in atoms:
        for candidate in at_atom[atom]:
            for other in candidate[0]:
                if place[other] < 0:
                    place[other] = len(atoms)
                    atoms.append(other)
    return atoms


def _eliminate(
    atoms: list[int], at_atom: Sequence[list[Candidate]], place: list[int], kinds: int, prune: _Prune
) -> list[_Partial]:
    """The covers of one cluster. Settles the last open atom, and hands the outcomes on to the next that they touch."""
    waiting: dict[int, list[_Partial]] = {}
    start = [(0, kinds, 0, 0, None)]
    for position in range(len(atoms) - 1, -1, -1):
        bit = 1 << position
        partials = waiting.pop(position, start)
        outcomes = [(p[0] ^ bit, p[1], p[2], p[3], p[4]) for p in partials if p[0] & bit]
        for candidate in at_atom[atoms[position]]:
            wanted = 0
            for atom in candidate[0]:
                wanted |= 1 << place[atom]
            if wanted >> position == 1:  # Otherwise it was tried at a later atom.
                for covered, used, rank, cost, chosen in partials:
                    if not covered & wanted:
                        outcomes.append(
                            (
                                (covered | wanted) ^ bit,
                                used | candidate[1],
                                rank + candidate[2],
                                cost + candidate[3],
                                [candidate, chosen],
                            )
                        )
        if not outcomes:
            return []
        if len(outcomes) > _WORTH_PRUNING:
            outcomes = prune(outcomes)
        touched = max(outcomes, key=_COVERED)[0].bit_length() - 1
        waiting[touched] = _join(waiting[touched], outcomes, prune) if touched in waiting else outcomes
    return waiting[-1]


_COVERED = itemgetter(0)


def _join(left: list[_Partial], right: list[_Partial], prune: _Prune) -> list[_Partial]:
    """Every union of two partial covers that do not overlap."""
    if len(left) * len(right) > _MAX_PARTIALS:
        raise StructureError(
            "The molecule's possible groups overlap in too many ways to search. Give its groups to UNIFAC.from_groups."
        )
    joined = [
        (a[0] | b[0], a[1] | b[1], a[2] + b[2], a[3] + b[3], [a[4], b[4]])
        for a in left
        for b in right
        if not a[0] & b[0]
    ]
    return prune(joined) if len(joined) > _WORTH_PRUNING else joined


def _undominated(partials: list[_Partial]) -> list[_Partial]:
    """Drop each partial cover that another of the same atoms beats, whatever is added to both."""
    by_atoms: dict[int, list[_Partial]] = {}
    for partial in sorted(partials, key=itemgetter(2, 3)):
        kept = by_atoms.setdefault(partial[0], [])
        if not kept or (kept[0][2] == partial[2] and all(rival[1] & ~partial[1] for rival in kept)):
            kept.append(partial)
    return [partial for kept in by_atoms.values() for partial in kept]


def _unwind(chosen: Any) -> list[Candidate]:
    candidates, stack = [], [chosen]
    while stack:
        item = stack.pop()
        if type(item) is list:
            stack += item
        elif item is not None:
            candidates.append(item)
    return candidates
