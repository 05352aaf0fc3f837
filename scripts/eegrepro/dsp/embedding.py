"""Cao's test for the dimension of a delay embedding (Physica D 110, 1997)."""

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.dsp.arrays import as_rows, for_distances, require_counts
from eegrepro.dsp.compiled import kernel
from eegrepro.recording import Array


def cao(x: ArrayLike, lag: int, max_dimension: int) -> tuple[Array, Array]:
    """E1 and E2, each (..., max_dimension), for d = 1 to `max_dimension`.

    Distances are Euclidean. Neighbours at distance 0 are passed over, and of equally near ones
    the earliest is taken.
    """
    require_counts(lag=lag, max_dimension=max_dimension)
    rows, shape = as_rows(x, (max_dimension + 1) * lag + 2)
    means = np.empty((len(rows), 2, max_dimension + 1))
    for row, out in zip(rows, means, strict=True):
        series = np.array(row, np.float64)
        nearest = _nearest(for_distances(series)[0], lag, max_dimension + 1)
        nearest[0, :-lag] = _nearest_sample(series[:-lag])
        _mean_growth(series, lag, nearest, out)
    if not np.isfinite(means).all():
        raise ValueError("the series is flat: its delay vectors have no neighbours")
    with np.errstate(invalid="ignore", divide="ignore"):
        ratios = (means[..., 1:] / means[..., :-1]).reshape(*shape, 2, max_dimension)
    return ratios[..., 0, :], ratios[..., 1, :]


def _nearest_sample(series: Array) -> Array:
    """Neighbours in one dimension, by sorting: they lie too close together for float32."""
    values, first, rank = np.unique(series, return_index=True, return_inverse=True)
    gaps = np.concatenate([[np.inf], np.diff(values), [np.inf]])
    below, above = np.roll(first, 1), np.roll(first, -1)
    goes_down = (gaps[:-1] < gaps[1:]) | ((gaps[:-1] == gaps[1:]) & (below < above))
    return np.asarray(np.where(goes_down, below, above)[rank])


@kernel("i4[:, ::1](f4[::1], i8, i8)")
def _nearest(x: Array, lag: int, dimensions: int) -> Array:
    """Each vector's neighbour in 2 to `dimensions` dimensions, growing one row of distances."""
    nearest = np.zeros((dimensions, len(x)), np.int32)
    squared = np.empty(len(x), np.float32)
    # Positive floats order as their bits do, and an integer minimum vectorises. Less one, a
    # distance of 0 wraps round to the largest key, and so is never the nearest.
    bits, one = squared.view(np.uint32), np.uint32(1)
    for i in range(len(x) - lag):
        for j in range(len(x) - lag):
            squared[j] = (x[j] - x[i]) * (x[j] - x[i])
        for d in range(1, min(dimensions, (len(x) - i - 1) // lag)):
            shifted = x[d * lag : len(x) - lag]
            own, least = shifted[i], np.uint32(0xFFFFFFFF)
            for j in range(len(shifted)):
                grown = np.float32(squared[j] + (shifted[j] - own) * (shifted[j] - own))
                squared[j] = grown
                least = min(least, np.uint32(grown.view(np.uint32) - one))
            wanted, first = np.uint32(least + one), np.int32(len(x))
            for j in range(len(shifted)):
                first = min(first, np.int32(j) if bits[j] == wanted else np.int32(len(x)))
            nearest[d, i] = first
    return nearest


@kernel("void(f8[::1], i8, i4[:, ::1], f8[:, ::1])")
def _mean_growth(x: Array, lag: int, nearest: Array, out: Array) -> None:
    """Cao's E(d) and E*(d): how neighbours part when one more coordinate is added."""
    for d in range(1, len(nearest) + 1):
        vectors = len(x) - d * lag
        ratios = steps = 0.0
        for i in range(vectors):
            j = nearest[d - 1, i]
            squared = 0.0
            for k in range(d):
                squared += (x[i + k * lag] - x[j + k * lag]) ** 2
            step = abs(x[i + d * lag] - x[j + d * lag])
            ratios += np.sqrt(1 + step * step / squared)
            steps += step
        out[0, d - 1], out[1, d - 1] = ratios / vectors, steps / vectors
