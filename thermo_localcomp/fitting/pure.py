"""The fitter's view of a system's pure-component data."""

from typing import Any

import numpy as np

from .._checks import Array
from ..system.system import System


def Psats(system: System, Ts: Array, indices: Any) -> Array:
    return system.Psats(Ts) * np.isin(range(system.N), list(indices))


def with_given(system: System, given: Any, compounds: Any) -> System:
    other = System.__new__(System)
    other._set_up(compounds, given, system._gas_name, system._poynting, "ideal")
    return other
