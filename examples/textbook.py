"""The worked examples of Elliott and Lira's chapter 11, and of Smith, Van Ness and Abbott's Appendix G."""

import numpy as np

import thermo_localcomp as lc

print("Example 11.12: local compositions on a lattice")
lattice = lc.Lattice(
    ["..o.o.x.o.", ".x.ox..x..", ".x.xx.oxo.", "o.x.o..x..", "......o..x", ".o.x.o..x.", "..x.o.o.x.", "ox...x.x.o"]
)
print(
    f"centres {lattice.counts}; around the o's, {lattice.neighbours('x', 'o')} x and {lattice.neighbours('o', 'o')} o"
)
print(f"x_XO = {lattice.local_fraction('x', 'o'):.2f}, Omega_XO = {lattice.omega('x', 'o'):.2f}")

print("\nExample 11.13: pentanol + hexane by Wilson's equation")
wilson = lc.Wilson(Vs=[108e-6, 130e-6], As=[[0, 1718], [166.6, 0]], unit="cal/mol", T=303.15, xs=[0.2, 0.8])
pressures = np.multiply(wilson.activities(), [3.23, 187.1])
print(
    f"gammas {np.round(wilson.gammas(), 3)}, P = {pressures.sum():.1f} mmHg, y1 = {pressures[0] / pressures.sum():.4f}"
)

print("\nExample 11.14: group fractions in 60 mol % 2-propanol")
sheet = lc.UNIFAC.from_smiles(["CC(C)O", "O"], xs=[0.6, 0.4]).explain()
print(dict(zip(sheet.subgroups, sheet.X.round(3).tolist(), strict=True)))

print("\nExample 11.15: 2-propanol + water at its azeotrope")
print(lc.UNIFAC.from_smiles(["CC(C)O", "O"], T=353.52, xs=[0.6854, 0.3146]).explain())

print("\nExample G.1: diethylamine + heptane")
print(lc.UNIFAC.from_smiles(["CCNCC", "CCCCCCC"], T=308.15, xs=[0.4, 0.6]).explain())
