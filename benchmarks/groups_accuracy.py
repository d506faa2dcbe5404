"""Exact agreement with DDBST's published assignments, and the disagreements by cause. A refusal is a disagreement.

The conventions were chosen on the molecules whose InChIKey skeleton has an even CRC-32; the others are held out.
"""

import argparse
import zlib
from collections import defaultdict

from groups_data import CATALOGS, ddbst
from rdkit import Chem, rdBase
from thermo.group_contribution.group_contribution_base import smarts_fragment_priority

import thermo_localcomp as lc

GOALS = {"original": 99.0, "dortmund": 98.0, "psrk": 98.5}
REFUSALS = {
    "refused: pyrrole NH, which DDBST takes for pyridine N": "[nH]",
    "refused: urea, hydrazine or hydroxylamine N, which DDBST takes for amine N": "[$(NC(=O)N),$(N[NX3,OX2])]",
    "refused: ring orthoester, whose carbon DDBST counts more than once": "[CX4](@O)(@O)@O",
    "refused: polysulfide, which DDBST takes for disulfides": "SSS",
    "refused: C=C on O or S, which DDBST takes for saturated carbon": "[O,S;R]C=C",
}
ACH = 9


def counts_of(smiles: str, variant: str, conventions: bool = True) -> dict[int, int] | None:
    try:
        return lc.assign_groups(smiles, variant, conventions).counts
    except lc.StructureError:
        return None


def thermo_counts(smiles: str, variant: str) -> dict[int, int] | None:
    with rdBase.BlockLogs():
        counts, _, _, success, _ = smarts_fragment_priority(catalog=CATALOGS[variant], smi=smiles)
    return counts if success else None


def cause(smiles: str, variant: str, theirs: dict[int, int]) -> str:
    if counts_of(smiles, variant) is None:
        mol = Chem.MolFromSmiles(smiles)
        matching = (name for name, smarts in REFUSALS.items() if mol.HasSubstructMatch(Chem.MolFromSmarts(smarts)))
        return next(matching, "refused: other")
    ours = lc.assign_groups(smiles, variant)
    if any(other.counts == theirs for other in ours.alternatives):
        return "DDBST chose another valid cover"
    if ours.counts.get(ACH) != theirs.get(ACH):
        return "RDKit and DDBST differ on which rings are aromatic"
    return "other"


def percent(agreements: list[bool]) -> str:
    return f"{100 * sum(agreements) / len(agreements):.2f} %"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer", action="store_true", help="score thermo's fragmenter too (slow)")
    parser.add_argument("--examples", type=int, default=2, help="molecules to show for each cause")
    args = parser.parse_args()
    for variant, molecules in ddbst().items():
        agreed = [counts_of(smiles, variant) == theirs for _, smiles, theirs in molecules]
        held_out = [
            same for same, (key, *_) in zip(agreed, molecules, strict=True) if zlib.crc32(key[:14].encode()) % 2
        ]
        rule_alone = [counts_of(smiles, variant, False) == theirs for _, smiles, theirs in molecules]
        verdict = "met" if 100 * sum(agreed) >= GOALS[variant] * len(agreed) else "MISSED"
        print(f"{variant}: {len(molecules):,} molecules, {percent(agreed)} (goal {GOALS[variant]} %: {verdict})")
        print(f"  held-out half {percent(held_out)}; conventions=False {percent(rule_alone)}")
        if args.peer:
            print(f"  thermo {percent([thermo_counts(smiles, variant) == theirs for _, smiles, theirs in molecules])}")
        causes = defaultdict(list)
        for same, (_, smiles, theirs) in zip(agreed, molecules, strict=True):
            if not same:
                causes[cause(smiles, variant, theirs)].append(smiles)
        for name, examples in sorted(causes.items(), key=lambda item: -len(item[1])):
            print(f"  {len(examples):5}  {name}:", *sorted(examples, key=len)[: args.examples])


if __name__ == "__main__":
    main()
