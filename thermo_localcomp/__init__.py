"""Activity-coefficient models, UNIFAC groups from SMILES, phase equilibrium and fitting for `thermo`.

The names in `__all__` are the public interface; the modules behind them are not.
"""

from .errors import (
    ConvergenceError,
    DataError,
    InputError,
    MissingParameterError,
    ReliabilityWarning,
    StructureError,
)
from .groups.tables import VARIANTS, Subgroup
from .models.athermal import Flory, StavermanGuggenheim
from .models.base import ActivityModel
from .models.convert import from_thermo
from .models.flory_huggins import FloryHuggins
from .models.lattice import Lattice
from .models.margules import Margules
from .models.nrtl import NRTL
from .models.scatchard_hildebrand import ScatchardHildebrand
from .models.two_fluid import TwoFluid
from .models.unifac import UNIFAC
from .models.uniquac import UNIQUAC
from .models.van_laar import VanLaar
from .models.wilson import Wilson

_LAZY = {
    "assign_groups": "groups.assign",
    "FlashVLL": "equilibrium.flasher",
    "System": "system.system",
    "Antoine": "system.antoine",
    "model_from_compounds": "system.parameters",
    "load_fit": "fitting.storage",
    "combine_fits": "fitting.combine",
    "read_data": "fitting.reading.read",
    **dict.fromkeys(["VLEData", "TieLineData", "ExcessEnthalpyData", "InfiniteDilutionData"], "fitting.data"),
}


def __getattr__(name: str) -> object:
    from importlib import import_module

    if name not in _LAZY:
        raise AttributeError(name)
    return getattr(import_module(f".{_LAZY[name]}", __name__), name)
