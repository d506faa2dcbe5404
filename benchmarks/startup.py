"""Start-up times, each in a new process: the import, --help, and a Txy picture with a cold and a warm cache.

python benchmarks/startup.py
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

COMMAND = ["-m", "thermo_localcomp"]
TXY = [*COMMAND, "txy", "CCO", "O", "--P", "1 atm", "--plot", "txy.png"]


def run(arguments: list[str], folder: str, repeat: int = 1) -> tuple[float, str]:
    """The best wall time in seconds, and what the last run wrote to stderr. The caches are kept in `folder`."""
    environment = os.environ | {"NUMBA_CACHE_DIR": f"{folder}/numba", "MPLCONFIGDIR": f"{folder}/matplotlib"}
    times = []
    for _ in range(repeat):
        start = time.perf_counter()
        done = subprocess.run(
            [sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True, check=True
        )
        times.append(time.perf_counter() - start)
    return min(times), done.stderr


def report(label: str, seconds: float, goal: str = "", met: bool = True) -> None:
    print(f"{label:<34}{seconds:6.2f} s  {goal and f'goal {goal}: ' + ('met' if met else 'MISSED')}", flush=True)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        python, _ = run(["-c", "pass"], folder, 5)
        thermo, _ = run(["-c", "import thermo"], folder, 5)
        ours, _ = run(["-c", "import thermo, thermo_localcomp"], folder, 5)
        compiled = any(Path(folder).rglob("*.nbc"))
        report("Python alone", python)
        report("import thermo", thermo)
        report(
            "import thermo_localcomp, added", ours - thermo, "1 s, nothing compiled", ours < thermo + 1 and not compiled
        )
        seconds, _ = run([*COMMAND, "--help"], folder, 5)
        report("--help", seconds, "0.5 s", seconds < 0.5)
        seconds, said = run(TXY, folder)
        report("txy --plot, the first time", seconds, "30 s, saying so", seconds < 30 and "compiling" in said)
        seconds, said = run(TXY, folder, 3)
        report("txy --plot, after that", seconds, "6 s, no compiling", seconds < 6 and "compiling" not in said)


if __name__ == "__main__":
    main()
