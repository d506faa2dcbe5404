"""Rank the models on a set of measurements, and draw and save the best fit.

With no arguments it uses GENERATED data, not measurements. For your own:

    python fit_measurements.py measured.csv ethanol water
"""

import sys

import numpy as np

import thermo_localcomp as lc

if len(sys.argv) > 1:
    try:
        data, system = lc.read_data(sys.argv[1]), lc.System(sys.argv[2:], "ideal")
    except lc.InputError as error:
        sys.exit(str(error))
else:
    system = lc.System(["ethanol", "water"], "dortmund")
    exact, noise = system.txy(101325.0, points=21), np.random.default_rng(0).normal
    mixed = (exact.x1 > 0) & (exact.x1 < 1)
    Ts, x1, y1 = exact.Ts[mixed], exact.x1[mixed], exact.y1[mixed]
    source = "GENERATED data (Dortmund UNIFAC with noise)"
    data = lc.VLEData(noise(Ts, 0.05), 101325.0, x1, noise(y1, 0.002).clip(0, 1), source=source)

ranking = system.fit_all(data)
best = ranking[0]
print(ranking, best, sep="\n\n")
best.plot().savefig("fit.png", dpi=150)
best.save("fit.json")
print("\nWrote fit.png and fit.json")
