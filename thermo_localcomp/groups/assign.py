"""From a structure to its UNIFAC subgroups."""

from collections.abc import Iterable
from functools import cached_property

from rdkit import Chem

from ..errors import InputError, StructureError
from .cover import Candidate, best_cover, cheapest_covers
from .matching import find_candidates, localize_rings
from .patterns import Scheme, scheme_for
from .structure import parse_molecule, quote, read_structure, without_hydrogens
from .tables import Subgroup, group_table


class Assignment:
    def __init__(self, molecule, scheme, cover):
        self._molecule, self._scheme, self._cover = molecule, scheme, cover
        counts = {}
        for k in sorted([c[4] for c in cover]):
            counts[k] = counts.get(k, 0) + 1
        self.counts = counts
        self.variant = scheme.table.variant

    @property
    def names(self):
        return {self._scheme.table.subgroups[k].name: n for k, n in self.counts.items()}

    @property
    def smiles(self):
        return self._molecule if isinstance(self._molecule, str) else Chem.MolToSmiles(self._molecule)


def assign_groups(molecule, variant="original", conventions=True, *, subgroups=()):
    scheme = scheme_for(variant, conventions, tuple(subgroups))
    mol, _ = without_hydrogens(read_structure(molecule))
    cover = best_cover(*find_candidates(localize_rings(mol), scheme))
    if cover is None:
        raise StructureError(f"{quote(molecule)} has no cover.")
    return Assignment(molecule, scheme, cover)
