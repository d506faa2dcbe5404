"""Flory's excess entropy beside Guggenheim's for a polymer 1695 times its solvent, as in the book's Figure 11.7.

The book gives no areas. These are a chain's: each inner segment gives two of its ten neighbours' places to the chain.
"""

import matplotlib.pyplot as plt
import numpy as np
from fluids.constants import R

import thermo_localcomp as lc

RATIO = 1695
models = {
    "Flory": lc.Flory(Vs=[1e-4, 1e-4 * RATIO]),
    "Guggenheim, linear chain": lc.StavermanGuggenheim(rs=[1, RATIO], qs=[1, 0.8 * RATIO + 0.2]),
    "Guggenheim, bulky chain ($q/r$ = 0.6)": lc.StavermanGuggenheim(rs=[1, RATIO], qs=[1, 0.6 * RATIO]),
}
polymer = 1.0 - np.linspace(1.0, 0.0, 201) ** 2
for name, model in models.items():
    entropies = [model.to_T_Vfs(298.15, [1.0 - share, share]).SE() / R for share in polymer]
    print(f"{name}: S^E/R = {model.to_T_Vfs(298.15, [0.5, 0.5]).SE() / R:.4f} at equal volumes")
    plt.plot(polymer, entropies, label=name)
plt.xlabel("volume fraction of polymer")
plt.ylabel(r"$S^\mathrm{E}/R$")
plt.title(f"Excess entropy at $V_2/V_1$ = {RATIO}")
plt.legend()
plt.savefig("polymer_entropy.png", dpi=150)
print("Drew polymer_entropy.png")
