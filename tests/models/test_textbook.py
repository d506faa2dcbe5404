"""The books' worked examples, and the limits in which one model is another."""

import numpy as np
import pytest
from fluids.constants import R, calorie, mmHg
from numpy.testing import assert_allclose

import thermo_localcomp as lc

LATTICE = """
..o.o.x.o.
.x.ox..x..
.x.xx.oxo.
o.x.o..x..
......o..x
.o.x.o..x.
..x.o.o.x.
ox...x.x.o
"""


def printed(actual, expected):
    """The books print four decimals, from intermediates that they had rounded."""
    assert_allclose(actual, expected, atol=1.6e-4)


def test_example_g1():
    sheet = lc.UNIFAC.from_smiles(["CCNCC", "CCCCCCC"], T=308.15, xs=[0.4, 0.6]).explain()
    assert sheet.subgroups == ["CH3", "CH2", "CH2NH"]
    printed(sheet.r, [3.6836, 5.1742])
    printed(sheet.q, [3.1720, 4.3960])
    printed(sheet.e, [[0.5347, 0.3858], [0.1702, 0.6142], [0.2951, 0.0]])
    printed(sheet.Psi, [[1, 1, 0.4361], [1, 1, 0.4361], [0.8090, 0.8090, 1]])
    printed(sheet.beta, [[0.9436, 0.9436, 0.6024], [1, 1, 0.4360]])
    printed(sheet.Theta, [0.4342, 0.4700, 0.0958])
    printed(sheet.s, [0.9817, 0.9817, 0.4901])
    printed(sheet.lngammas_combinatorial, [-0.0213, -0.0076])
    printed(sheet.lngammas_residual, [0.1463, 0.0537])
    assert_allclose(sheet.gammas, [1.133039, 1.047024], atol=1e-6)
    assert ["CH2NH", "0.2951", "0.0000"] in [line.split() for line in str(sheet).splitlines()]


def test_example_g1_with_the_books_numbers():
    groups = [{1: 2, 2: 1, 33: 1}, {1: 2, 2: 5}]
    model = lc.UNIFAC.from_groups(groups, numbering="appendix_g", T=308.15, xs=[0.4, 0.6])
    assert_allclose(model.gammas(), [1.133039, 1.047024], atol=1e-6)


def test_example_11_14():
    sheet = lc.UNIFAC.from_smiles(["CC(C)O", "O"], xs=[0.6, 0.4]).explain()
    assert_allclose(sheet.X, np.array([12, 6, 6, 4]) / 28)


def test_example_11_15():
    model = lc.UNIFAC.from_smiles(["CC(C)O", "O"], T=353.52, xs=[0.6854, 0.3146])
    sheet = model.explain()
    printed([sheet.Phi[1], sheet.theta[1]], [0.1150, 0.1706])
    assert_allclose(sheet.Psi[2:], [[0.642, 0.642, 1, 0.368], [0.428, 0.428, 1.912, 1]], atol=6e-4)
    printed(sheet.Theta, [0.4503, 0.0605, 0.3186, 0.1706])
    printed(sheet.s, [0.7885, 0.7885, 0.6762, 0.3000])
    printed(sheet.lnGamma, [0.4641, 0.1248, 0.3538, 0.6398])
    printed(sheet.lnGamma_pure, [[0.3205, np.nan], [0.0862, np.nan], [0.5927, np.nan], [np.nan, 0.0]])
    printed(sheet.lngammas_combinatorial, [-0.00204, 0.10724])
    assert_allclose(model.gammas(), [1.088568, 2.110827], atol=1e-6)


@pytest.mark.parametrize("variant", lc.VARIANTS)
def test_the_worksheet_adds_up_to_the_kernel(variant):
    model = lc.UNIFAC.from_smiles(["CC(C)=O", "CCCCO", "O"], variant, T=320.0, xs=[0.0, 0.4, 0.6])
    assert_allclose(model.explain().gammas, model.gammas(), rtol=1e-12)


def test_example_11_12():
    lattice = lc.Lattice(LATTICE)
    assert lattice.counts == {"o": 9, "x": 13}
    assert (lattice.neighbours("x", "o"), lattice.neighbours("o", "o")) == (17, 8)
    assert lattice.local_fraction("x", "o") == 0.68
    assert lattice.omega("x", "o") == pytest.approx(17 / 8 * 9 / 13)


def test_a_periodic_chessboard():
    board = [[(row + column) % 2 for column in range(4)] for row in range(4)]
    assert lc.Lattice(board, coordination=4, periodic=True).local_fraction(0, 1) == 1.0
    assert lc.Lattice(board, periodic=True).omega(0, 1) == 1.0


def test_example_11_13():
    model = lc.Wilson(Vs=[108e-6, 130e-6], As=[[0, 1718], [166.6, 0]], unit="cal/mol", T=303.15, xs=[0.2, 0.8])
    assert_allclose(model.gammas(), [2.82174, 1.17183], atol=1e-5)
    partial = np.array(model.activities()) * [3.23 * mmHg, 187.1 * mmHg]
    assert partial.sum() / mmHg == pytest.approx(177.222, abs=1e-3)
    assert partial[0] / partial.sum() == pytest.approx(0.010286, abs=1e-6)


def test_figure_11_7():
    """Guggenheim's excess entropy lies between zero and Flory's, and equals it when q is in proportion to r."""
    flory = lc.Flory(Vs=[1e-4, 0.1695])
    chain, same_shape = (lc.StavermanGuggenheim(rs=[1, 1695], qs=[1, q]) for q in (0.8 * 1695 + 0.2, 1695))
    for polymer in (0.1, 0.5, 0.9):
        Vfs = [1 - polymer, polymer]
        state = flory.to_T_Vfs(300.0, Vfs)
        assert state.SE() == pytest.approx(-R * np.dot(state.xs, np.log(np.divide(Vfs, state.xs))))
        assert 0 < chain.to_T_Vfs(300.0, Vfs).SE() < state.SE()
        assert same_shape.to_T_Vfs(300.0, Vfs).SE() == pytest.approx(state.SE())


def test_a_polymer_a_million_times_its_solvent():
    m, chi = 1e6, 0.45
    model = lc.FloryHuggins(Vs=[1e-4, 1e-4 * m], chi=chi)
    for polymer in (0.0, 1e-9, 0.3, 0.999, 1.0):
        state = model.to_T_Vfs(300.0, [1 - polymer, polymer])
        solvent = (1 - polymer) * np.exp((1 - 1 / m) * polymer + chi * polymer**2)
        assert state.activities()[0] == pytest.approx(solvent, rel=1e-9)
        assert np.isfinite(state.lngammas()).all()
    assert model.to_T_xs(300.0, [1, 0]).lngammas()[1] == pytest.approx(np.log(m) + 1 - m + chi * m)
    assert model.to_T_ws(300.0, [0.7, 0.3], MWs=[80.0, 80.0 * m]).Vfs() == pytest.approx([0.7, 0.3])


def test_chi_from_solubility_parameters_and_from_temperature():
    Vs, T = [1e-4, 3e-2], 320.0
    chi = Vs[0] * 2000.0**2 / (R * T)
    expected = lc.FloryHuggins(Vs=Vs, chi=chi, T=T).lngammas()
    assert_allclose(lc.FloryHuggins(Vs=Vs, deltas=[18000, 16000], T=T).lngammas(), expected)
    assert_allclose(lc.FloryHuggins(Vs=Vs, chi_coeffs=[chi - 0.1, 0.1 * T], T=T).lngammas(), expected)


def test_solubility_parameter_of_benzene():
    (delta,) = lc.ScatchardHildebrand.deltas_from_Hvaps([33830.0], [89.4e-6])
    assert delta / np.sqrt(calorie * 1e6) == pytest.approx(9.16, abs=0.01)


def test_uniquac_is_unifac_with_one_group_a_molecule():
    own = [lc.Subgroup("A", "a", 2.1, 1.9), lc.Subgroup("B", "b", 0.9, 1.4)]
    state = {"T": 330.0, "xs": [0.3, 0.7]}
    energies = {("a", "b"): 120.0, ("b", "a"): -40.0}
    unifac = lc.UNIFAC.from_groups([{"A": 1}, {"B": 1}], subgroups=own, interactions=energies, **state)
    uniquac = lc.UNIQUAC(rs=[2.1, 0.9], qs=[1.9, 1.4], As=[[0, 120], [-40, 0]], unit="K", **state)
    assert_allclose(uniquac.gammas(), unifac.gammas(), rtol=1e-14)


def test_wilson_without_energies_is_flory():
    common = {"Vs": [108e-6, 130e-6, 18e-6], "xs": [0.2, 0.3, 0.5]}
    assert_allclose(lc.Wilson(As=np.zeros((3, 3)), unit="K", **common).gammas(), lc.Flory(**common).gammas())


def test_scatchard_hildebrand_is_van_laar():
    Vs, T, k = np.array([89e-6, 131e-6]), 310.0, 0.02
    A12, A21 = Vs * (3900.0**2 + 2 * k * 18800 * 14900) / (R * T)
    regular = lc.ScatchardHildebrand(Vs=Vs, deltas=[18800, 14900], kijs=k, T=T, xs=[0.3, 0.7])
    assert_allclose(regular.gammas(), lc.VanLaar(A12=A12, A21=A21, xs=[0.3, 0.7]).gammas())


def test_binary_equations():
    x1, x2, A, B = 0.3, 0.7, 1.6, 0.9
    RT = R * 298.15
    assert lc.Margules(A12=A, A21=B, xs=[x1, x2]).GE() == pytest.approx(RT * x1 * x2 * (B * x1 + A * x2))
    assert lc.Margules(A12=A, xs=[x1, x2]).lngammas() == pytest.approx([A * x2**2, A * x1**2])
    assert lc.VanLaar(A12=A, A21=B, xs=[x1, x2]).lngammas()[0] == pytest.approx(A / (1 + A * x1 / (B * x2)) ** 2)
    assert lc.VanLaar(A12=0, A21=0).gammas() == [1.0, 1.0]


@pytest.mark.parametrize("kind", [lc.Margules, lc.VanLaar])
@pytest.mark.parametrize("constants", [(1.6, 0.9), (-0.4, -1.1)])
def test_closed_form_fits(kind, constants):
    truth = kind(A12=constants[0], A21=constants[1], xs=[0.35, 0.65])
    xs = np.linspace([0.1, 0.9], [0.9, 0.1], 5)
    gammas = np.exp(truth.lngammas_at(300.0, xs))
    fits = [
        kind.from_point(truth.xs, truth.gammas()),
        kind.from_azeotrope(truth.xs, 1e5, 1e5 / np.array(truth.gammas())),
        kind.from_infinite_dilution(np.exp(constants)),
        kind.from_linear_plot(xs, gammas),
    ]
    for fit in fits:
        assert pytest.approx(constants) == (fit.A12, fit.A21)
    ends = np.array(constants) ** (1 if kind is lc.Margules else -1)  # Eqs. 11.114 and 11.113
    assert_allclose(kind.linear_plot(xs, gammas)[1], ends[0] + (ends[1] - ends[0]) * xs[:, 0])


def test_one_parameter_margules_from_a_point():
    """G^E/RT = A x1 x2 through the measured G^E."""
    fit = lc.Margules.from_point([0.25, 0.75], [2.0, 1.1], parameters=1)
    assert fit.A12 == fit.A21 == pytest.approx((0.25 * np.log(2.0) + 0.75 * np.log(1.1)) / (0.25 * 0.75))


def test_local_compositions():
    T, (x1, x2), As = 300.0, (0.3, 0.7), [[0, 200.0], [50.0, 0]]
    state = {"As": As, "unit": "K", "T": T, "xs": [x1, x2]}
    omegas_21 = {
        lc.Wilson(Vs=[1e-4, 2e-4], **state): 2 * np.exp(-200 / T),  # Eq. 11.83
        lc.UNIQUAC(rs=[1, 2], qs=[1, 1.5], **state): 1.5 * np.exp(-50 / T),  # Eq. 11.95
        lc.NRTL(alphas=0.4, **state): np.exp(-0.4 * 50 / T),
    }
    for model, omega in omegas_21.items():
        assert model.omegas()[1][0] == pytest.approx(omega)
        assert model.local_fractions()[1][0] == pytest.approx(x2 * omega / (x1 + x2 * omega))  # Eq. 11.70
        assert_allclose(np.sum(model.local_fractions(), axis=0), 1.0)


def test_two_fluid_theory_gives_wilson_and_uniquac():
    V, q = np.array([108e-6, 130e-6, 18e-6]), np.array([2.3, 1.9, 1.4])
    A = np.array([[0, 860.0, 300], [84, 0, 1500], [-200, 700, 0]])
    state = {"unit": "K", "T": 303.15, "xs": [0.2, 0.5, 0.3]}
    pairs = {
        lc.Wilson(Vs=V, As=A, **state): lc.TwoFluid(
            weights=lambda T: V[:, None] / V * np.exp(-A.T / T),
            energies=A.T,
            coordination=2,
            athermal=lc.Flory(Vs=V),
            **state,
        ),
        lc.UNIQUAC(rs=q + 0.3, qs=q, As=A, **state): lc.TwoFluid(
            weights=lambda T: q[:, None] / q * np.exp(-A / T),
            energies=A / 5,
            coordination=10 * q,
            athermal=lc.StavermanGuggenheim(rs=q + 0.3, qs=q),
            **state,
        ),
    }
    for closed, integrated in pairs.items():
        for name in ("gammas", "HE", "dgammas_dns", "CpE", "local_fractions"):
            assert_allclose(getattr(integrated, name)(), getattr(closed, name)(), rtol=1e-8)


def test_uniquac_sizes_from_smiles():
    smiles = ["CO", "OCC", "CCCO", "OC(C)C", "[2H]OCCCC", "CCCCCC"]
    model = lc.UNIQUAC.from_smiles(smiles, As=np.zeros((6, 6)), unit="K")
    assert model.rs == pytest.approx([1.4311, 2.1055, 2.7799, 2.7791, 3.4543, 2 * 0.9011 + 4 * 0.6744])
    assert model.qs == pytest.approx([1.432, 1.972, 2.512, 2.508, 3.052, 2 * 0.848 + 4 * 0.54])
