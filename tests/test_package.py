"""The layers, start-up, the compiler's cache, and processes."""

import ast
import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib.util import resolve_name
from operator import methodcaller
from pathlib import Path

import thermo_localcomp as lc

PACKAGE = Path(lc.__file__).parent
RANKS = {"groups": 1, "models": 2, "equilibrium": 3, "system": 4, "fitting": 5, "plots": 6, "cli": 6, "__main__": 7}
# A result draws itself, and a system fits: these import from above, and only when they are called.
CALLS_UP = {"plot", "plot_xy", "plot_energies", "svg", "_repr_svg_", "fit", "fit_all"}


def imports(node, function=None):
    """Each relative import that can run, with the function that holds it."""
    if isinstance(node, ast.ImportFrom) and node.level:
        yield node, function
    elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
        for child in ast.iter_child_nodes(node):
            yield from imports(child, node.name if isinstance(node, ast.FunctionDef) else function)


def test_imports_point_down():
    upward = []
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        for node, function in imports(ast.parse(path.read_text(encoding="utf-8"))):
            target = resolve_name("." * node.level + (node.module or ""), ".".join(["top", *parts[:-1]])).split(".")
            rank = RANKS.get(target[1], 0) if len(target) > 1 else 0
            if rank > RANKS.get(parts[0], 0) and function not in CALLS_UP and parts != ("__init__",):
                upward.append(f"{path.name}:{node.lineno}")
    assert upward == []


def python(code, **environment):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=True).stdout


def test_importing_and_help_load_nothing_heavy():
    code = """
import sys
from thermo_localcomp.cli.main import main
main(["--help"])
print(sorted({"numba", "matplotlib", "pandas", "scipy.optimize", "rdkit"} & set(sys.modules)))
"""
    assert python(code).splitlines()[-1] == "[]"


def test_importing_is_enough_for_thermo_to_read_our_json():
    system = lc.System(["ethanol", "CCC(C)(CCOC)C(C)(C)CCO"], properties={0: {"Cpg": 70.0}})
    stored = system.flasher.as_json()
    names = {entry["py/object"] for entry in stored.values() if entry["py/object"].startswith("thermo_localcomp")}
    known = python("import thermo_localcomp, thermo.serialize as s; print(*s.object_lookups)").split()
    assert len(names) > 2 and names <= set(known)


def test_an_edit_to_a_called_function_is_not_served_from_the_cache(tmp_path):
    (tmp_path / "entry.py").write_text(
        "from thermo_localcomp._jit import Kernel\nfrom term import term\n@Kernel\ndef entry(x):\n    return term(x)\n"
    )
    code = "import entry; print(entry.entry(1.0), len(entry.entry.run.stats.cache_hits))"
    outputs = []
    for factor in (2, 2, 30):
        (tmp_path / "term.py").write_text(
            f"from thermo_localcomp._jit import jitable\n@jitable\ndef term(x):\n    return {factor} * x\n"
        )
        outputs.append(python(code, PYTHONPATH=str(tmp_path)).strip())
    assert outputs == ["2.0 0", "2.0 1", "30.0 0"]


def test_a_process_pool_gives_the_same_results():
    system = lc.System(["water", "toluene"], "dortmund")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        gammas, digest = (pool.submit(methodcaller(name), system.model).result() for name in ("gammas", "model_hash"))
        state = pool.submit(system.flash, [0.5, 0.5], P=101325.0, VF=0.0).result()
    assert (gammas, digest) == (system.model.gammas(), system.model.model_hash())
    assert state.T == system.flash([0.5, 0.5], P=101325.0, VF=0.0).T
