"""The terms of which every model is a sum, as plain loops for the compiler.

Each function takes mole fractions `x` that sum to one, and adds its share to ln γ or to its derivatives. Throughout,
g = G^E/RT, `d_dT[i]` is ∂ln γ_i/∂T, `d_dn[i, j]` is ∂ln γ_i/∂n_j in one mole, and a function that differentiates
returns its share of ∂²g/∂T². `f[0]`, `f[1]` and `f[2]` hold a temperature function and its first two derivatives.
"""
