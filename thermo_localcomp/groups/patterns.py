"""Each variant's SMARTS patterns and conventions, read from the data files and made ready for matching."""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

from rdkit import Chem, rdBase

from ..errors import InputError
from .tables import GroupTable, Subgroup, group_table

# An atom's element (in lower case if aromatic), connections and hydrogens.
AtomType = tuple[str, int, int]

# Bits for one count inside a rank or a cost: room for every atom of the largest molecule, many times over.
_FIELD = 20
_TYPED_ATOM = re.compile(r"\[([A-Z][a-z]?|[a-z])X(\d)H(\d)[]+;-]")
_RECURSION = re.compile(r"\$\([^()]*\)|\(([^()]*)\)")
_HALF_LABEL = 2


class Pattern(NamedTuple):
    """One form of a subgroup. `kind`, `rank` and `cost` are as in `cover`."""

    needs: frozenset[AtomType]
    query: Chem.Mol
    halves: tuple[int, ...]
    kind: int
    rank: int
    cost: int
    subgroup: int


@dataclass(frozen=True, eq=False)
class Scheme:
    """All that assignment needs for one table and one setting of `conventions`."""

    table: GroupTable
    own: tuple[Subgroup, ...]
    conventions: bool
    patterns: tuple[Pattern, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return scheme_for, (self.table.variant, self.conventions, self.own)


@cache
def read_data(name: str) -> dict[str, Any]:
    """One of the TOML files beside this module."""
    return tomllib.loads(files(__package__).joinpath(f"{name}.toml").read_text(encoding="utf-8"))


@lru_cache(maxsize=64)
def scheme_for(variant: str, conventions: bool, own: tuple[Subgroup, ...] = ()) -> Scheme:
    """The patterns of a variant and of the user's `own` subgroups, weighted for the choice among covers.

    A cover's cost counts its groups first, then each subgroup from the highest id down. So equal costs mean equal
    counts, and the choice cannot depend on the order of the atoms.
    """
    table = group_table(variant, own)
    patterns = []
    for position, (k, group) in enumerate(table.subgroups.items()):
        cost = (1 << _FIELD * len(table.subgroups)) + (1 << _FIELD * position)
        for needs, query, halves in _forms(variant, group):
            rank = _rank(group, query) if conventions else 0
            patterns.append(Pattern(needs, query, halves, 1 << position, rank, cost, k))
    return Scheme(table, own, conventions, tuple(patterns))


def _rank(group: Subgroup, query: Chem.Mol) -> int:
    """What one such group adds to a cover's rank, in which each convention has a field. The least rank wins."""
    rank = -query.GetNumAtoms() if group.smarts else 0
    for convention in read_data("conventions")["convention"]:
        name = None if group.smarts else group.name.upper()
        rank = (rank << _FIELD) + (name in convention.get("avoid", ())) - (name in convention.get("prefer", ()))
    return rank


def _forms(variant: str, group: Subgroup) -> Iterator[tuple[frozenset[AtomType], Chem.Mol, tuple[int, ...]]]:
    if group.smarts is not None:
        yield frozenset(), _own_query(group), ()
    elif group in group_table(variant).subgroups.values():
        data = read_data("patterns")
        name = group.name.upper()
        forms = data.get(variant.removesuffix("2"), {}).get(name) or data["shared"][name]
        for form in [forms] if isinstance(forms, str) else forms:
            yield _compile(form)


@cache
def _compile(smarts: str) -> tuple[frozenset[AtomType], Chem.Mol, tuple[int, ...]]:
    """The atom types that a pattern of ours needs, its query, and the places of its half-owned atoms."""
    while "{" in smarts:
        smarts = smarts.format_map(read_data("patterns")["atoms"])
    query = Chem.MolFromSmarts(smarts)
    halves = tuple(atom.GetIdx() for atom in query.GetAtoms() if atom.GetAtomMapNum() == _HALF_LABEL)
    while "(" in smarts:  # Drop conditions on neighbours, from the innermost out: they may be negated.
        smarts = _RECURSION.sub(lambda found: found[1] or "", smarts)
    return frozenset((element, int(X), int(H)) for element, X, H in _TYPED_ATOM.findall(smarts)), query, halves


def _own_query(group: Subgroup) -> Chem.Mol:
    smarts = group.smarts
    with rdBase.BlockLogs():
        readable = isinstance(smarts, str) and smarts.isascii() and len(smarts.split()) == 1
        query = Chem.MolFromSmarts(smarts, mergeHs=True) if readable else None
    if query is None or len(Chem.GetMolFrags(query)) != 1:
        raise InputError(
            f"Subgroup {group.name} needs the SMARTS of one connected group of atoms, such as '[CX3H0](=O)[NX3H1]', "
            f"not {smarts!r}."
        )
    return query
