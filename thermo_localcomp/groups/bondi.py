"""r and q of a molecule that no subgroups cover, from its atoms as overlapping spheres (after Bondi)."""

from math import pi

from rdkit import Chem

# Bondi's van der Waals radii in Å, where RDKit's differ.
_RADII = {"F": 1.47, "O": 1.52, "N": 1.55, "Cl": 1.75, "Br": 1.85, "I": 1.98}
# A standard segment is 15.17 cm³/mol and 2.5e9 cm²/mol; here in Å³ and Å² a molecule.
_SEGMENT_VOLUME, _SEGMENT_AREA = 25.19, 41.51


def size_from_spheres(molecule: Chem.Mol) -> tuple[float, float]:
    """Each bond cuts a cap from both of its spheres. Good enough to fit energies with, not to use published ones."""
    molecule, elements = Chem.AddHs(molecule), Chem.GetPeriodicTable()
    radii = [_RADII.get(atom.GetSymbol()) or elements.GetRvdw(atom.GetAtomicNum()) for atom in molecule.GetAtoms()]
    volume, area = sum(4.0 / 3.0 * pi * r**3 for r in radii), sum(4.0 * pi * r**2 for r in radii)
    for bond in molecule.GetBonds():
        ends = bond.GetBeginAtom(), bond.GetEndAtom()
        single = sum(elements.GetRcovalent(atom.GetAtomicNum()) for atom in ends)
        length = single * bond.GetBondTypeAsDouble() ** -0.2  # 1.52 Å for C–C, 1.32 for C=C and 1.22 for C≡C.
        first, second = (radii[atom.GetIdx()] for atom in ends)
        for own, other in ((first, second), (second, first)):
            height = min(max(own - (length**2 + own**2 - other**2) / (2.0 * length), 0.0), 2.0 * own)
            volume -= pi * height**2 * (own - height / 3.0)
            area -= 2.0 * pi * own * height
    return round(volume / _SEGMENT_VOLUME, 4), round(area / _SEGMENT_AREA, 4)
