"""Strict, silent reading of one molecule from SMILES or from an RDKit Mol."""

from rdkit import Chem, rdBase

from thermo_localcomp.errors import StructureError

MAX_HEAVY_ATOMS = 5000
# Enough for MAX_HEAVY_ATOMS with every hydrogen written out; longer text is refused unread.
_MAX_CHARACTERS = 40 * MAX_HEAVY_ATOMS

_UNCHECKED = Chem.SmilesParserParams()
_UNCHECKED.sanitize = _UNCHECKED.removeHs = _UNCHECKED.parseName = _UNCHECKED.allowCXSMILES = False
_WILDCARD = Chem.MolFromSmarts("[#0]")


def parse_molecule(molecule: str | Chem.Mol) -> Chem.Mol:
    """Return a checked Mol of one connected molecule, or raise StructureError. A Mol given is copied.

    >>> parse_molecule("OCC").GetNumAtoms()
    3
    """
    mol = read_structure(molecule)
    if isinstance(molecule, str):
        with rdBase.BlockLogs():
            return Chem.MolFromSmiles(molecule.strip())
    return mol


def read_structure(molecule: str | Chem.Mol) -> Chem.Mol:
    """As `parse_molecule`, but keeps every atom as written and leaves out the slow perception of stereochemistry."""
    with rdBase.BlockLogs():
        if isinstance(molecule, str):
            mol = _from_smiles(molecule.strip())
        elif isinstance(molecule, Chem.Mol):
            mol = _from_mol(molecule)
        else:
            hint = " (RDKit returns None for a structure that it cannot read)" if molecule is None else ""
            raise StructureError(
                f"Give one molecule as SMILES or as an RDKit Mol, not {type(molecule).__name__}{hint}."
            )
        _check_extent(mol, molecule)
        try:
            Chem.SanitizeMol(mol)
        except (Chem.MolSanitizeException, RuntimeError) as error:
            cause = str(error).splitlines()[0].rstrip(". ")
            raise StructureError(
                f"{quote(molecule)} is not a possible structure: {cause}. Check its bonds, charges and hydrogens."
            ) from None
    return mol


def without_hydrogens(mol: Chem.Mol) -> tuple[Chem.Mol, list[int] | None]:
    """The molecule with hydrogens folded into their atoms, and each atom's index in `mol` (None if unchanged)."""
    if mol.GetNumHeavyAtoms() in (0, mol.GetNumAtoms()):
        return mol, None
    folded = Chem.RWMol(mol)
    kept = []
    folded.BeginBatchEdit()
    for index in range(mol.GetNumAtoms()):
        atom = mol.GetAtomWithIdx(index)
        if atom.GetAtomicNum() == 1 and atom.GetDegree() == 1 and not atom.GetFormalCharge():
            folded.RemoveAtom(index)
        else:
            kept.append(index)
            folded.GetAtomWithIdx(index).SetNumExplicitHs(atom.GetTotalNumHs(includeNeighbors=True))
            folded.GetAtomWithIdx(index).SetNoImplicit(True)
    folded.CommitBatchEdit()
    with rdBase.BlockLogs():
        Chem.SanitizeMol(folded)
    return folded.GetMol(), kept


def quote(molecule: str | Chem.Mol) -> str:
    """The molecule as a message names it, cut short if it is long."""
    if not isinstance(molecule, str):
        if molecule.GetNumAtoms() > 200:
            return f"The molecule of {molecule.GetNumAtoms()} atoms"
        with rdBase.BlockLogs():
            molecule = Chem.MolToSmiles(molecule, canonical=False)
    text = molecule.strip()
    return repr(text if len(text) <= 80 else text[:77] + "...")


def _from_smiles(text: str) -> Chem.Mol:
    if not text:
        raise StructureError("The SMILES is empty. Give a structure, such as 'CCO' for ethanol.")
    if len(text) > _MAX_CHARACTERS:
        raise _too_large(f"The SMILES has {len(text):,} characters")
    if len(text.split()) > 1:
        raise StructureError(f"{quote(text)} has text after a space. Give the SMILES alone, without a name.")
    # RDKit drops some other characters without a word.
    mol = Chem.MolFromSmiles(text, _UNCHECKED) if text.isascii() and text.isprintable() else None
    if mol is None:
        raise StructureError(f"{quote(text)} is not valid SMILES. Give a structure, such as 'CCO' for ethanol.")
    return mol


def _from_mol(molecule: Chem.Mol) -> Chem.Mol:
    if not molecule.GetNumAtoms():
        raise StructureError("The molecule has no atoms. Give a structure, such as 'CCO' for ethanol.")
    if molecule.HasQuery() and not molecule.HasSubstructMatch(_WILDCARD):
        raise StructureError("The Mol is a search pattern, with query atoms or bonds. Give a definite structure.")
    return Chem.Mol(molecule)


def _check_extent(mol: Chem.Mol, given: str | Chem.Mol) -> None:
    """Refuse what is too large, in several pieces or incomplete. Text is searched first, which is quicker."""
    if mol.GetNumHeavyAtoms() > MAX_HEAVY_ATOMS:
        raise _too_large(f"The molecule has {mol.GetNumHeavyAtoms():,} heavy atoms")
    text = given if isinstance(given, str) else ".*#"
    if "." in text and len(Chem.GetMolFrags(mol)) > 1:
        raise StructureError(
            f"{quote(given)} is a salt or a mixture: it has {len(Chem.GetMolFrags(mol))} separate parts ('.'). "
            "Give one molecule at a time; for an ionic liquid, assign each ion and add their groups."
        )
    if ("*" in text or "#" in text) and mol.HasSubstructMatch(_WILDCARD):
        raise StructureError(
            f"{quote(given)} has a wildcard atom ('*'). Give a whole molecule; write a polymer out with its end groups."
        )


def _too_large(size: str) -> StructureError:
    return StructureError(
        f"{size}, and the size limit is {MAX_HEAVY_ATOMS:,} heavy atoms. "
        "Assign a shorter chain, scale its counts, and give them to UNIFAC.from_groups."
    )
