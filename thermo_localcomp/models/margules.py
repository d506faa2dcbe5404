"""Margules' equation."""

from numpy.typing import ArrayLike

from .._checks import Array
from . import kernel
from .binary import BinaryModel


class Margules(BinaryModel):
    """G^E/RT = x1 x2 (A21 x1 + A12 x2), for a binary (Eq. 11.114). Without `A21` it is the one-parameter form.

    A constant may also be a list of up to six coefficients of a + b/T + c ln T + d T + e/T² + f T².

    >>> Margules(A12=1.6, A21=0.9, xs=[0.0, 1.0]).lngammas()
    [1.6, 0.0]
    """

    model_id = 640

    def __init__(
        self, *, A12: ArrayLike, A21: ArrayLike | None = None, T: float | None = None, xs: ArrayLike | None = None
    ) -> None:
        self._start_binary(kernel.MARGULES, A12, A12 if A21 is None else A21, T, xs)

    @staticmethod
    def _through_point(x: Array, lngammas: Array) -> Array:
        other = x[::-1]
        return (2.0 - 1.0 / other) * lngammas / other + 2.0 * lngammas[::-1] / x

    @staticmethod
    def _ordinate(values: Array) -> Array:
        return values
