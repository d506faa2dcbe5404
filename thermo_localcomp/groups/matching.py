"""Finding every place in a molecule where a subgroup could stand."""

from functools import lru_cache

from rdkit import Chem

from .cover import Candidate
from .patterns import AtomType, Pattern, Scheme

# RDKit stops at 1,000 matches by default, inside $(...) too.
_ALL_MATCHES = Chem.SubstructMatchParameters()
_ALL_MATCHES.maxMatches = _ALL_MATCHES.maxRecursiveMatches = 2**31 - 1
_TERMINAL_CARBON = Chem.MolFromSmarts("[CD1]")
_RING_ATOM = Chem.MolFromSmarts("[R]")
_DOUBTFUL_AROMATIC = Chem.MolFromSmarts("[a;$(a=*),s&$(ss)]")


def find_candidates(mol: Chem.Mol, scheme: Scheme) -> tuple[int, list[Candidate]]:
    """The number of places to cover, and each match as (places, kind, rank, cost, subgroup id, atoms).

    The places are the atoms, and one more for each atom that two groups may own by halves.
    """
    size = mol.GetNumAtoms()
    types = frozenset(
        [
            (atom.GetSymbol().lower() if atom.GetIsAromatic() else atom.GetSymbol(), atom.GetTotalDegree(), atom.GetTotalNumHs())
            for atom in map(mol.GetAtomWithIdx, range(size))
        ]
    )
    candidates = []
    halved = []
    distances: dict[int, int] = {}
    for _, query, halves, kind, rank, rank_per_bond, cost, k in _possible_patterns(scheme, types):
        for atoms in mol.GetSubstructMatches(query, _ALL_MATCHES):
            if rank_per_bond:
                distances = distances or _bonds_to_chain_end(mol)
                candidates.append((atoms, kind, rank + rank_per_bond * distances[atoms[0]], cost, k, atoms))
            elif halves:
                halved.append((halves, (atoms, kind, rank, cost, k, atoms)))
            else:
                candidates.append((atoms, kind, rank, cost, k, atoms))
    return _with_halves(size, candidates, halved) if halved else (size, candidates)


def _possible_patterns(scheme: Scheme, types: frozenset[AtomType]) -> list[Pattern]:
    return [pattern for pattern in scheme.patterns if pattern[0] <= types]


def _bonds_to_chain_end(mol: Chem.Mol) -> dict[int, int]:
    """Each atom's distance from the nearest terminal carbon or, if there is none, from the nearest ring."""
    ends = mol.GetSubstructMatches(_TERMINAL_CARBON, _ALL_MATCHES) or mol.GetSubstructMatches(_RING_ATOM, _ALL_MATCHES)
    queue = [atom for (atom,) in ends] or list(range(mol.GetNumAtoms()))
    distances = dict.fromkeys(queue, 0)
    for atom in queue:
        for neighbour in mol.GetAtomWithIdx(atom).GetNeighbors():
            if (index := neighbour.GetIdx()) not in distances:
                distances[index] = distances[atom] + 1
                queue.append(index)
    return distances


def _with_halves(
    size: int, whole: list[Candidate], halved: list[tuple[tuple[int, ...], Candidate]]
) -> tuple[int, list[Candidate]]:
    """Give each shared atom a second place. Its two sharers take one place each; any other owner takes both."""
    second: dict[int, int] = {}
    split = []
    for halves, (atoms, *rest) in halved:
        places = list(atoms)
        for position in halves:
            if atoms[position] in second:
                places[position] = second[atoms[position]]
            else:
                second[atoms[position]] = size + len(second)
        split.append((tuple(places), *rest))
    widened = [(atoms + tuple(second[atom] for atom in atoms if atom in second), *rest) for atoms, *rest in whole]
    return size + len(second), widened + split


def localize_rings(mol: Chem.Mol) -> Chem.Mol:
    """Give single and double bonds to the rings that RDKit calls aromatic and UNIFAC does not, such as a pyrone's."""
    if not mol.HasSubstructMatch(_DOUBTFUL_AROMATIC):
        return mol
    doubtful = {atom for (atom,) in mol.GetSubstructMatches(_DOUBTFUL_AROMATIC, _ALL_MATCHES)}
    rings = mol.GetRingInfo()
    kept_atoms, kept_bonds = set(), set()
    for atoms, bonds in zip(rings.AtomRings(), rings.BondRings(), strict=True):
        if doubtful.isdisjoint(atoms) and all(mol.GetBondWithIdx(bond).GetIsAromatic() for bond in bonds):
            kept_atoms.update(atoms)
            kept_bonds.update(bonds)
    localized = Chem.Mol(mol)
    Chem.Kekulize(localized, clearAromaticFlags=True)
    for atom in kept_atoms:
        localized.GetAtomWithIdx(atom).SetIsAromatic(True)
    for bond in map(localized.GetBondWithIdx, kept_bonds):
        bond.SetIsAromatic(True)
        bond.SetBondType(Chem.BondType.AROMATIC)
    return localized
