"""Generated measurements. thermo's NRTL, not ours, gives their activity coefficients."""

import numpy as np
import pytest
import thermo
from fluids.constants import R

import thermo_localcomp as lc


class Truth:
    parameters = {"A12": -300.0, "A21": 5200.0}  # noqa: RUF012

    def __init__(self):
        self.system = lc.System(["ethanol", "water"], "ideal")
        bs = [[0.0, self.parameters["A12"] / R], [self.parameters["A21"] / R, 0.0]]
        self.model = thermo.NRTL(xs=[0.5, 0.5], tau_bs=bs, alpha_cs=[[0.0, 0.3], [0.3, 0.0]])

    def vle(self, T=340.0, x1=None, model=None, **options):
        x1 = np.linspace(0.04, 0.96, 16) if x1 is None else np.asarray(x1)
        Ts, xs = T * np.ones(len(x1)), np.column_stack([x1, 1 - x1])
        gammas = [(model or self.model).to_T_xs(*state).gammas() for state in zip(Ts, xs.tolist(), strict=True)]
        partial = xs * gammas * self.system.Psats(Ts)
        return lc.VLEData(Ts, partial.sum(axis=1), x1, partial[:, 0] / partial.sum(axis=1), **options)


@pytest.fixture(scope="session")
def truth():
    return Truth()
