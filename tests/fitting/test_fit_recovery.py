"""Known parameters come back from generated data."""

import warnings

import numpy as np
import pytest
from fluids.constants import R
from numpy.testing import assert_allclose
from rdkit import Chem
from scipy.optimize import brentq, curve_fit
from scipy.stats import t as student

import thermo_localcomp as lc
from thermo_localcomp.groups.bondi import size_from_spheres

VS, DELTAS, RQ = [58.7e-6, 18.1e-6], [26000.0, 36000.0], {"rs": [2.1055, 0.92], "qs": [1.972, 1.4]}


@pytest.mark.parametrize(
    ("name", "model", "expected"),
    [
        ("margules", lc.Margules(A12=1.6, A21=0.9), [1.6, 0.9]),
        ("van Laar", lc.VanLaar(A12=1.7, A21=0.9), [1.7, 0.9]),
        ("vanlaar", lc.VanLaar(A12=-0.7, A21=-1.2), [-0.7, -1.2]),
        ("wilson", lc.Wilson(Vs=VS, As=[[0, 1400], [4000, 0]], unit="J/mol"), [1400, 4000]),
        (lc.UNIQUAC, lc.UNIQUAC(As=[[0, 400], [600, 0]], unit="J/mol", **RQ), [400, 600]),
        ("NRTL", lc.NRTL(As=[[0, -300], [5200, 0]], unit="J/mol"), [-300, 5200]),
        ("scatchard-hildebrand", lc.ScatchardHildebrand(Vs=VS, deltas=DELTAS, kijs=-0.02), [-0.02]),
        ("flory-huggins", lc.FloryHuggins(Vs=VS, chi=1.8), [1.8]),
    ],
)
def test_every_model(truth, name, model, expected):
    fit = truth.system.fit(name, truth.vle(model=model), pure={"Vs": VS, "deltas": DELTAS})
    assert list(fit.parameters.values()) == pytest.approx(expected, rel=1e-6)
    assert_allclose(fit.model.to_T_xs(340.0, [0.3, 0.7]).gammas(), model.to_T_xs(340.0, [0.3, 0.7]).gammas(), 1e-6)
    assert fit.deviations[0] == pytest.approx({"P": 0, "y1": 0}, abs=1e-5)


def test_an_isobar_is_judged_in_temperature(truth):
    x1 = np.linspace(0.05, 0.95, 10)
    Ts = [brentq(lambda T, x=x: truth.vle(T, [x]).P[0] - 1e5, 340, 380) for x in x1]
    fit = truth.system.fit("nrtl", lc.VLEData(Ts, 1e5, x1))
    assert fit.parameters == pytest.approx(truth.parameters, rel=1e-6)
    assert fit.deviations[0] == pytest.approx({"P": 0, "T": 0}, abs=1e-5)
    assert list(fit.residuals[0].T_error) == pytest.approx([0] * 10, abs=1e-5)


def test_free_alpha_and_temperature_dependence(truth):
    taus = [[[0, 0], [-0.8, 300.0]], [[3.0, -400.0], [0, 0]]]
    model = lc.NRTL(tau_coeffs=taus, alphas=0.45)
    sets = [truth.vle(T, model=model) for T in (310.0, 370.0)]
    fit = truth.system.fit("nrtl", sets, alpha="free", temperature_dependent=True)
    expected = [R * (300 - 0.8 * 340), R * (3 * 340 - 400), -0.8 * R, 3 * R, 0.45]
    assert list(fit.parameters.values()) == pytest.approx(expected, rel=1e-4)
    assert_allclose(np.array(fit.model.tau_coeffs)[:, :, :2], taus, rtol=1e-4)


@pytest.mark.parametrize(
    ("name", "model"),
    [
        ("margules", lc.Margules(A12=[2.0, -150], A21=[0.2, 200])),
        ("van-laar", lc.VanLaar(A12=[2.0, -150], A21=[0.2, 200])),
        ("flory-huggins", lc.FloryHuggins(Vs=VS, chi_coeffs=[1.0, 200])),
        ("wilson", lc.Wilson(lambda_coeffs=[[[0, 0], [-2.0, 100]], [[0.5, -250], [0, 0]]])),
        ("uniquac", lc.UNIQUAC(tau_coeffs=[[[0, 0], [0.3, -150]], [[-0.4, 60], [0, 0]]], **RQ)),
    ],
)
def test_every_kind_of_data_together(truth, name, model):
    x1 = np.linspace(0.1, 0.9, 7)
    HE = lc.ExcessEnthalpyData(300.0, x1, [model.to_T_xs(300.0, [x, 1 - x]).HE() for x in x1])
    first, second = model.to_T_xs(320.0, [0.5, 0.5]).gammas_infinite_dilution()
    dilute = lc.InfiniteDilutionData([320.0, 320.0], [first, np.nan], [np.nan, second])
    sets = [truth.vle(model=model), HE, dilute]
    fit = truth.system.fit(name, sets, temperature_dependent=True, y_weight=1, pure={"Vs": VS})
    assert_allclose(fit.model.lngammas_at(360.0, [[0.2, 0.8]]), model.lngammas_at(360.0, [[0.2, 0.8]]), atol=1e-5)
    assert (fit.deviations[1]["HE"], fit.deviations[2]["ln_gamma"]) == pytest.approx((0, 0), abs=0.01)
    assert len(fit.plot().axes) == 6


@pytest.mark.parametrize("options", [{"gas": "virial"}, {"gas": "PR", "poynting": True}])
def test_a_real_vapour(truth, options):
    system, x1 = lc.System(["ethanol", "water"], truth.model, **options), np.linspace(0.1, 0.9, 8)
    P = [system.flash(T=420.0, VF=0, zs=[x, 1 - x]).P for x in x1.tolist()]
    assert system.fit("nrtl", lc.VLEData(420.0, P, x1)).parameters == pytest.approx(truth.parameters, abs=1.0)


def test_a_binary_tie_line_gives_the_closed_form():
    """Symmetric Margules splits into x and 1 − x where A = ln((1 − x)/x)/(1 − 2x)."""
    data = lc.TieLineData([300.0], [[0.1, 0.9]], [[0.9, 0.1]])
    with pytest.warns(lc.ReliabilityWarning, match="as many parameters as measurements"):
        fit = lc.System(["hexane", "methanol"], "ideal").fit("margules", data)
    assert list(fit.parameters.values()) == pytest.approx([np.log(9) / 0.8] * 2, rel=1e-5)
    assert np.isnan(list(fit.standard_errors.values())).all()


def test_ternary_tie_lines():
    model = lc.NRTL(As=[[0, 700, 100], [900, 0, 300], [-50, 100, 0]], alphas=0.2, unit="K")
    system = lc.System(["toluene", "water", "acetone"], model)
    lines = np.array([system.liquid_split(300.0, [0.5 - z / 2, 0.5 - z / 2, z]).xs for z in np.linspace(0.02, 0.4, 6)])
    fit = system.fit("nrtl", lc.TieLineData(300.0, lines[:, 0], lines[:, 1]), alpha=0.2)
    assert_allclose(np.array(fit.model.As) / R, model.As, atol=1.0)
    assert fit.deviations[0]["x"] < 1e-5
    assert len(fit.plot().axes) == 2


def test_weights(truth):
    good = truth.vle()
    spoilt = lc.VLEData(good.T, good.P * np.where(np.arange(16) == 5, 1.1, 1.0), good.x1)
    with pytest.warns(lc.ReliabilityWarning, match="misses one point .* x1 = 0.3467"):
        twice = truth.system.fit("margules", [spoilt, spoilt, good])
        doubled = truth.system.fit("margules", [spoilt, good], weights=[2, 1])
    assert doubled.parameters == pytest.approx(twice.parameters, rel=1e-5)


def test_a_point_of_zero_weight_has_no_say(truth):
    good, mask = truth.vle(), [n != 5 for n in range(16)]
    fit = truth.system.fit("nrtl", lc.VLEData(np.where(mask, good.T, 430.0), good.P, good.x1), weights=mask)
    assert (fit.T_ref, fit.parameters) == (340.0, pytest.approx(truth.parameters))
    assert fit.deviations[0]["P"] < 1e-5 and len(fit.residuals[0]) == 16
    assert "with weight 0: 1 of 16" in str(fit)


def test_the_data_are_matched_to_the_system(truth):
    data = truth.vle()
    masses = np.column_stack([data.x1, 1 - data.x1]) * [c.MW for c in truth.system.compounds]
    water_first = lc.VLEData(
        data.T, data.P, masses[:, 1] / masses.sum(axis=1), basis="mass", compounds=["InChI=1S/H2O/h1H2", None]
    )
    assert truth.system.fit("nrtl", water_first).parameters == pytest.approx(truth.parameters, rel=1e-6)


def test_standard_errors_are_scipys(truth):
    data, (P1, P2) = truth.vle(model=lc.Margules(A12=1.6, A21=0.9)), truth.system.Psats(340.0)
    P = data.P * np.random.default_rng(3).normal(1, 0.01, 16)

    def pressure(x, A, B):
        return x * P1 * np.exp((1 - x) ** 2 * (A + 2 * (B - A) * x)) + (1 - x) * P2 * np.exp(
            x**2 * (B + 2 * (A - B) * (1 - x))
        )

    values, covariance = curve_fit(pressure, data.x1, P, [1, 1], sigma=P)
    fit = truth.system.fit("margules", lc.VLEData(data.T, P, data.x1))
    assert_allclose(list(fit.parameters.values()), values, rtol=1e-5)
    assert_allclose(fit.covariance, covariance, rtol=1e-3)


@pytest.mark.parametrize("y_weight", [0.0, 1.0])
def test_standard_errors_cover_as_often_as_they_claim(truth, y_weight):
    data, rng, scores = truth.vle(), np.random.default_rng(0), []
    for _ in range(120):
        noisy = lc.VLEData(data.T, data.P * rng.normal(1, 0.002, 16), data.x1, rng.normal(data.y1, 0.005))
        with warnings.catch_warnings(action="ignore"):
            fit = truth.system.fit("nrtl", noisy, y_weight=y_weight)
        scores.append([abs(fit.parameters[k] - v) / fit.standard_errors[k] for k, v in truth.parameters.items()])
    for level in (0.68, 0.95):
        covered = (np.array(scores) < student.ppf(0.5 + level / 2, 14)).mean(axis=0)
        assert_allclose(covered, level, atol=3 * np.sqrt(level * (1 - level) / 120))


def test_the_same_on_every_run(truth):
    data = truth.vle()
    assert truth.system.fit("wilson", data).parameters == truth.system.fit("wilson", data).parameters


def test_sizes_from_spheres_are_near_the_sums_over_subgroups():
    hexane, acetone, chloroform = (4.4998, 3.856), (2.5735, 2.336), (2.87, 2.41)
    for smiles, expected in {"CCCCCC": hexane, "CC(C)=O": acetone, "ClC(Cl)Cl": chloroform}.items():
        assert size_from_spheres(Chem.MolFromSmiles(smiles)) == pytest.approx(expected, rel=0.1)


def test_uniquac_fits_a_molecule_that_no_subgroups_cover():
    system, x1 = lc.System(["furan", "pentane"], lc.Margules(A12=0.8)), np.linspace(0.1, 0.9, 9)
    P = [system.bubble_point([x, 1 - x], T=300.0).P for x in x1]
    assert system.fit("uniquac", lc.VLEData(300.0, P, x1)).deviations[0]["P"] < 0.1
