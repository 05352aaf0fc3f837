"""The correlation integral of many short windows."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.dsp.arrays import as_rows, require_counts
from eegrepro.dsp.correlation_simd import count_pairs
from eegrepro.recording import Array

# Single precision keeps the result within 1e-4 unless a window spans more radii than this, or has
# so few vectors that one pair misjudged by rounding would show.
_MOST_RADII_SPANNED, _FEWEST_VECTORS = 1000, 150


class Setting(NamedTuple):
    """One setting for `correlation_integrals`.

    Parameters
    ----------
    radius : float, or array of shape (...)
        The radius in the signal's unit: one for all signals, or one for each.
    dimension : int
        The number of coordinates of a delay vector.
    lag : int
        The delay between two coordinates, in samples.
    """

    radius: ArrayLike
    dimension: int
    lag: int


def correlation_integral(x: ArrayLike, radius: float, dimension: int, lag: int) -> Array:
    """Compute the share of all pairs of delay vectors that lie within a radius of each other.

    Distances are Euclidean. All n² ordered pairs of the n vectors count, each vector with itself
    too, so the result lies between 1/n and 1.

    Parameters
    ----------
    x : array, shape (..., samples)
        The signals.
    radius : float
        The largest distance that counts, in the signal's unit.
    dimension : int
        The number of coordinates of a delay vector.
    lag : int
        The delay between two coordinates, in samples.

    Returns
    -------
    array, shape (...)

    References
    ----------
    Grassberger and Procaccia 1983, Characterization of strange attractors, Phys. Rev. Lett. 50.

    Examples
    --------
    >>> print(correlation_integral([0, 1, 5, 9], radius=1, dimension=1, lag=1))
    0.375
    """
    return np.asarray(correlation_integrals(x, [Setting(radius, dimension, lag)])[0])


def correlation_integrals(x: ArrayLike, settings: Sequence[Setting]) -> Array:
    """Compute `correlation_integral` for several settings at once.

    Settings with the same lag share their distances, which saves most of the time.

    Parameters
    ----------
    x : array, shape (..., samples)
        The signals.
    settings : sequence of Setting
        The radius, dimension and lag of each integral. The first radius decides whether single
        precision is enough for a signal.

    Returns
    -------
    array, shape (settings, ...)
    """
    for radius, dimension, lag in settings:
        require_counts(dimension=dimension, lag=lag)
        if not np.greater_equal(radius, 0).all():
            raise ValueError(f"radius must be 0 or more, not {np.min(radius)}")
    # A setting that is listed twice is computed once.
    keys = [(np.asarray(radius, float).tobytes(), *rest) for radius, *rest in settings]
    distinct = dict(zip(keys, settings, strict=True))
    integrals = dict(zip(distinct, _integrals(x, list(distinct.values())), strict=True))
    return np.array([integrals[key] for key in keys])


def _integrals(x: ArrayLike, settings: Sequence[Setting]) -> Array:
    dimensions = np.array([each.dimension for each in settings], int)
    lags = np.array([each.lag for each in settings], int)
    spans = (dimensions - 1) * lags
    rows, shape = as_rows(x, spans.max() + 1)
    rows = np.ascontiguousarray(rows, np.float64)
    radii = np.array([np.broadcast_to(each.radius, shape).ravel() for each in settings], float)
    vectors = rows.shape[1] - spans[:, None]

    single_is_enough = np.ptp(rows, axis=1) <= _MOST_RADII_SPANNED * radii[0]
    single_is_enough &= vectors.min() >= _FEWEST_VECTORS
    # Scaling by a power of two keeps whole numbers exact, and the squares within single precision.
    scales = np.ldexp(1.0, -np.frexp(radii[0])[1])
    pairs = np.empty(radii.shape, np.int64)
    for lag in set(lags):
        same_lag = np.flatnonzero(lags == lag)
        for dtype, chosen in ((np.float32, single_is_enough), (np.float64, ~single_is_enough)):
            if chosen.any():
                pairs[np.ix_(same_lag, chosen)] = count_pairs(
                    rows, chosen, scales, radii[same_lag], dimensions[same_lag], lag, dtype
                )
    return np.asarray((vectors + 2 * pairs) / vectors**2).reshape(len(settings), *shape)
