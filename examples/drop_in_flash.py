"""From SMILES to a flash in thermo's own, hand-built FlashVL. Only the line that makes the model is ours."""

from thermo import ChemicalConstantsPackage, FlashVL, GibbsExcessLiquid, IdealGas

import thermo_localcomp as lc

model = lc.UNIFAC.from_smiles(["CCO", "O"])

constants, correlations = ChemicalConstantsPackage.from_IDs(["ethanol", "water"])
liquid = GibbsExcessLiquid(
    VaporPressures=correlations.VaporPressures,
    VolumeLiquids=correlations.VolumeLiquids,
    HeatCapacityGases=correlations.HeatCapacityGases,
    GibbsExcessModel=model,
)
gas = IdealGas(HeatCapacityGases=correlations.HeatCapacityGases)
flasher = FlashVL(constants, correlations, liquid=liquid, gas=gas)

state = flasher.flash(T=355.0, P=101325.0, zs=[0.4, 0.6])
print("40 mol % ethanol in water at 355 K and 1 atm")
print(f"vapour fraction        {state.VF:.4f}")
print(f"ethanol in the liquid  {state.liquid0.zs[0]:.4f}")
print(f"ethanol in the vapour  {state.gas.zs[0]:.4f}")
