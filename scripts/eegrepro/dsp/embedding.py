"""Cao's test for the dimension of a delay embedding (Physica D 110, 1997)."""

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.dsp.arrays import as_rows, require_counts, to_single_precision
from eegrepro.dsp.compiled import kernel
from eegrepro.recording import Array

# Loops run over a multiple of this many samples, so vector instructions leave no slow remainder.
_LANES = 64
# The least distance is found in blocks of this many, and only its own block is searched for it.
_BLOCK = 512


def cao(x: ArrayLike, lag: int, max_dimension: int) -> tuple[Array, Array]:
    """Compute Cao's ratios E1 and E2, by which to choose the dimension of a delay embedding.

    E1 levels off near 1 once the dimension is large enough. E2 is near 1 at every dimension for
    white noise, and departs from 1 for a deterministic signal. Distances are Euclidean. Neighbours
    at distance 0 are passed over, and of equally near ones the earliest is taken.

    Parameters
    ----------
    x : array, shape (..., samples)
        The signals.
    lag : int
        The delay between two coordinates, in samples.
    max_dimension : int
        The largest dimension to try.

    Returns
    -------
    e1, e2 : array, shape (..., max_dimension)
        The ratios for dimensions 1 to `max_dimension`.

    References
    ----------
    Cao 1997, Practical method for determining the minimum embedding dimension of a scalar time
    series, Physica D 110, 43.

    Examples
    --------
    >>> e1, e2 = cao(np.random.default_rng(0).normal(size=2000), lag=1, max_dimension=3)
    >>> e2.round(1).tolist()
    [1.0, 1.0, 1.0]
    """
    require_counts(lag=lag, max_dimension=max_dimension)
    rows, shape = as_rows(x, (max_dimension + 1) * lag + 2)
    means = np.empty((len(rows), 2, max_dimension + 1))
    for row, out in zip(rows, means, strict=True):
        series = np.array(row, np.float64)
        nearest = _nearest(to_single_precision(series)[0], lag, max_dimension + 1)
        nearest[0, :-lag] = _nearest_sample(series[:-lag])
        _mean_growth(series, lag, nearest, out)
    if not np.isfinite(means).all():
        raise ValueError("the series is flat: its delay vectors have no neighbours")
    with np.errstate(invalid="ignore", divide="ignore"):
        ratios = (means[..., 1:] / means[..., :-1]).reshape(*shape, 2, max_dimension)
    return ratios[..., 0, :], ratios[..., 1, :]


def _nearest_sample(series: Array) -> Array:
    """Find each sample's neighbour in one dimension, where float32 is too coarse, by sorting."""
    values, first, rank = np.unique(series, return_index=True, return_inverse=True)
    gaps = np.concatenate([[np.inf], np.diff(values), [np.inf]])
    below, above = np.roll(first, 1), np.roll(first, -1)
    goes_down = (gaps[:-1] < gaps[1:]) | ((gaps[:-1] == gaps[1:]) & (below < above))
    return np.asarray(np.where(goes_down, below, above)[rank])


@kernel("i4[:, ::1](f4[::1], i8, i8)")
def _nearest(x: Array, lag: int, dimensions: int) -> Array:
    """Find each vector's nearest neighbour in 2 to `dimensions` dimensions.

    Row d - 1 of the result is for dimension d. A vector's squared distances in one dimension are
    those of the dimension before, plus one more term.
    """
    nearest = np.zeros((dimensions, len(x)), np.int32)
    # The padding is infinitely far from every vector, so it is never a neighbour.
    padded = np.full(len(x) + _LANES, np.inf, np.float32)
    for j in range(len(x) - lag):  # Assigning a slice would take two seconds to compile.
        padded[j] = x[j]
    memory = np.empty(len(padded) + _LANES, np.float32)
    squared = memory[(64 - np.int64(memory.ctypes.data) % 64) // 4 :]  # Starts on a cache line.
    # The compiler uses vector instructions for a minimum of integers, but not for one of floats.
    # So the distances' bits are compared as unsigned integers, which for positive floats gives the
    # same order. Subtracting 1 turns a distance of 0 into the largest integer, so it never wins.
    bits, one, largest = squared.view(np.uint32), np.uint32(1), np.uint32(0xFFFFFFFF)
    for i in range(len(x) - lag):
        for j in range(len(padded) // _LANES * _LANES):
            squared[j] = (padded[j] - x[i]) * (padded[j] - x[i])
        for d in range(1, min(dimensions, (len(x) - i - 1) // lag)):
            shifted, own = padded[d * lag :], x[i + d * lag]
            end = len(shifted) // _LANES * _LANES
            best, best_block = largest, 0
            for block in range(0, end, _BLOCK):
                least = largest
                for k in range(np.uint64(block), np.uint64(min(block + _BLOCK, end))):
                    grown = np.float32(squared[k] + (shifted[k] - own) * (shifted[k] - own))
                    squared[k] = grown
                    least = min(least, np.uint32(grown.view(np.uint32) - one))
                if least < best:
                    best, best_block = least, block
            wanted, first = np.uint32(best + one), np.int32(len(x))
            for k in range(np.uint64(best_block), np.uint64(min(best_block + _BLOCK, end))):
                first = min(first, np.int32(k) if bits[k] == wanted else np.int32(len(x)))
            # A vector with no neighbour is given itself, which `cao` reports as a flat series.
            nearest[d, i] = first if first < len(x) - (d + 1) * lag else i
    return nearest


@kernel("void(f8[::1], i8, i4[:, ::1], f8[:, ::1])")
def _mean_growth(x: Array, lag: int, nearest: Array, out: Array) -> None:
    """Fill `out` with Cao's E(d) and E*(d): how far neighbours part with one more coordinate."""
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
