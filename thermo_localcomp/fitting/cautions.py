"""Reasons to doubt a fit."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .._checks import Array
from .._least_squares import costs
from ..errors import ConvergenceError
from ..models.base import ActivityModel
from .ends import measured_ends
from .objective import BubblePressures, TieLines
from .problem import Problem
from .splits import unshown_splits

_END_MISMATCH = 0.02
_POOR_PRESSURES = 0.05
_SWAP_ADVICE = "The components may be swapped: check that the data's x1 belongs to the system's first compound."


def cautions(problem: Problem, theta: Array, errors: Array, model: ActivityModel) -> list[str]:
    """A sentence or two for each doubt. `errors` are the standard errors of θ."""
    ends = list(_ends(problem))
    swapped = any(_SWAP_ADVICE in text for text in ends)
    return [*ends, *_misfits(problem, theta, swapped), *_splits(problem, model), *_undetermined(problem, theta, errors)]


def _ends(problem: Problem) -> Iterator[str]:
    system = problem.system
    for i, rows in measured_ends(problem.sets).items():
        partners = {j for each in problem.sets if each.data.kind == "vle" and i in each.indices for j in each.indices}
        ratios = rows[:, 1:] / system._Psats(rows[:, 0], tuple(sorted(partners)))[:, sorted(partners)]
        own = sorted(partners).index(i)
        worst = np.abs(np.log(ratios[:, own])).argmax()
        misses = np.abs(np.log(ratios[worst]))
        if misses[own] > _END_MISMATCH:
            advice = "Check the units and the compounds, or fit with the measured ends (measured_ends=True)."
            yield (
                f"Pure {system.names[i]} is measured at {rows[worst, 1]:.6g} Pa at {rows[worst, 0]:.2f} K, "
                f"{100 * (ratios[worst, own] - 1):+.1f} % from its vapour pressure. "
                f"{_SWAP_ADVICE if misses.min() < 0.25 * misses[own] else advice}"
            )


def _misfits(problem: Problem, theta: Array, swapped: bool) -> Iterator[str]:
    for term in problem.terms:
        label = term.matched.data.source or "the data"
        if isinstance(term, BubblePressures):
            partial = term.partial_pressures(theta[None])[0]
            error = np.abs(partial.sum(axis=1) / term.P - 1.0).mean()
            y_errors = np.abs(partial[:, term.matched.indices[0]] / partial.sum(axis=1) - term.y1)
            y_error = np.nanmean(y_errors) if np.isfinite(y_errors).any() else 0.0
            if not swapped and max(error / 0.02, y_error / 0.05) > 1 and _better_swapped(problem, term):
                yield f"The fit to {label} is far better with x1 and x2 exchanged. {_SWAP_ADVICE}"
            elif error > _POOR_PRESSURES:
                yield (
                    f"The fit misses the pressures of {label} by {100 * error:.1f} % on average. Check the units, "
                    "the compounds and their vapour pressures, or try another model."
                )
        elif isinstance(term, TieLines):
            ends = term.flash(theta)
            if unsplit := (ends[:, 0] == ends[:, 1]).all(axis=1).sum():
                yield (
                    f"The fitted model gives one liquid for {unsplit} of the {len(ends)} tie lines of {label}. "
                    "Try another model, or more parameters: alpha='free' or temperature_dependent=True."
                )


def _better_swapped(problem: Problem, term: BubblePressures) -> bool:
    """Whether this set alone, with its y, fits several times better the other way round."""

    def best_cost(order: list[int]) -> float:
        matched = replace(term.matched, data=term.matched.data.reordered(order))
        alone = Problem(problem.system, problem.form, [matched], y_weight=1.0)
        return float(costs(alone.residuals(alone.search()[None]))[0])

    return best_cost([1, 0]) < 0.1 * best_cost([0, 1])


def _splits(problem: Problem, model: ActivityModel) -> Iterator[str]:
    try:
        gaps = unshown_splits(model, problem.sets)
    except ConvergenceError:
        yield "The fitted parameters are too extreme to test for a liquid split. Use another model."
        return
    for (i, j), T, low, high in gaps:
        first, second = problem.system.names[i], problem.system.names[j]
        yield (
            f"The fitted model splits {first} + {second} into two liquids at {T:.2f} K, between x({first}) = "
            f"{low:.3g} and {high:.3g}, which the data do not show. If they mix, use another model (Wilson never "
            "splits) or another alpha; if they do not, fit their tie line too."
        )


def _undetermined(problem: Problem, theta: Array, errors: Array) -> Iterator[str]:
    if np.isnan(errors).any():
        yield "There are as many parameters as measurements, so the fit cannot be checked and has no standard errors."
    lower, upper = problem.form.bounds
    # θ is of order one, so an error of 0.15 matters even when the parameter itself is near zero.
    loose = (errors > np.maximum(0.15, 0.5 * np.abs(theta))) | (theta <= lower) | (theta >= upper)
    if names := [parameter.name for parameter, flag in zip(problem.form.parameters, loose, strict=True) if flag]:
        yield (
            f"The data do not determine {', '.join(names)}: quite different values fit nearly as well. Use the model "
            "only within the data's range, or add measurements, or fit fewer parameters."
        )
