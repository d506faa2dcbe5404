import io
import sys
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx

import thermo_localcomp as lc


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.fixture(scope="module")
def water_butanol():
    return lc.System(["water", "1-butanol"])


def line(ax, label):
    (found,) = (each for each in ax.lines if each.get_label().startswith(label))
    return found.get_xydata()


def test_txy_has_its_curves_gap_and_three_phase_line_in_the_units_asked_for(water_butanol, ax):
    diagram = water_butanol.txy(101325.0)
    diagram.plot(ax, T_unit="C", P_unit="mmHg")
    (three,) = diagram.three_phase_lines
    assert line(ax, "dew curve") == approx(np.column_stack([diagram.y1, diagram.Ts - 273.15]))
    assert line(ax, "three phases")[[0, -1]] == approx(np.column_stack([three.x1, [three.T - 273.15] * 2]))
    assert line(ax, "two liquids")[-1, 1] < three.T - 273.15
    assert ax.get_title() == "water (1) + 1-butanol (2) at 760 mmHg"
    assert ax.get_ylabel() == "$T$ / °C"


def test_pxy_and_xy(water_butanol, ax):
    diagram = water_butanol.pxy(350.0)
    assert line(diagram.plot(ax, P_unit="bar"), "dew curve")[:, 1] == approx(diagram.Ps / 1e5)
    xy = diagram.plot_xy(Figure().add_subplot())
    assert line(xy, "azeotrope")[0] == approx([diagram.azeotropes[0].xs[0]] * 2)


def test_gammas_and_energies(water_butanol, ax):
    curves = water_butanol.excess_curves(300.0)
    assert line(curves.plot(ax), r"$\gamma_2$")[:, 1] == approx(curves.gammas[:, 1])
    assert ax.get_yscale() == "log"
    assert line(curves.plot_energies(Figure().add_subplot()), "$H")[:, 1] == approx(curves.HE)


def test_liquid_liquid_curve(water_butanol, ax):
    diagram = water_butanol.lle(280.0, 360.0, points=9)
    assert line(diagram.plot(ax), "two liquids") == approx(diagram.regions[0][:, [1, 0]])


def test_the_triangle_places_a_composition_by_its_height_and_side(ax):
    diagram = lc.System(["water", "ethanol", "benzene"]).ternary(298.15)
    _, x2, x3 = diagram.plait_points[0]
    assert line(diagram.plot(ax), "plait point")[0] == approx([x3 + x2 / 2, x2 * 3**0.5 / 2])


def test_a_comparison_has_a_line_for_each_variant(water_butanol, ax):
    comparison = water_butanol.compare(P=1e5, points=3)
    assert comparison.plot(ax).get_legend_handles_labels()[1][:-2] == list(comparison.variants)


def test_a_name_is_never_read_as_mathtext(water_butanol, ax):
    replace(water_butanol.excess_curves(300.0), labels=(r"$\nonsense{$", "[Ga]$[As]")).plot(ax)
    ax.figure.savefig(io.BytesIO())
    assert r"[Ga]\$[As]" in ax.get_title()


def test_without_matplotlib_the_error_says_what_to_install(water_butanol, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(ImportError, match=r"thermo-localcomp\[plot\]"):
        water_butanol.excess_curves(300.0).plot()
