"""The share of pairs of delay vectors that lie within each of many distances."""

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.dsp.arrays import as_rows, require_counts, to_single_precision
from eegrepro.dsp.compiled import kernel
from eegrepro.recording import Array

# Counts go into this many histograms in turn, so that one increment need not wait for the last.
_HISTOGRAMS = 4
# Diagonals are sampled in runs of this many. Single ones at even steps could match a rhythm's
# period, and bias the estimate.
_RUN = 8


def recurrence_rate(
    x: ArrayLike, thresholds: ArrayLike, dimension: int, lag: int, every: int = 1
) -> Array:
    """Compute the share of pairs of delay vectors that lie within each of many distances.

    Distances are Euclidean. The number of ordered pairs of different vectors is divided by n², for
    n vectors, so the result is that of `correlation_integral` less 1/n.

    Parameters
    ----------
    x : array, shape (..., samples)
        The signals.
    thresholds : array, shape (thresholds,)
        The distances, in the signal's unit. Evenly spaced ones are the fastest.
    dimension : int
        The number of coordinates of a delay vector.
    lag : int
        The delay between two coordinates, in samples.
    every : int
        Above 1, the rate is estimated from one in so many diagonals of the recurrence plot.

    Returns
    -------
    array, shape (..., thresholds)

    References
    ----------
    This is the curve to which Yücel and Özgüler fit their features (docs/papers/yucel.md).

    Examples
    --------
    >>> recurrence_rate([0, 1, 5, 9], thresholds=[1, 4], dimension=1, lag=1).tolist()
    [0.125, 0.375]
    """
    require_counts(dimension=dimension, lag=lag, every=every)
    rows, shape = as_rows(x, (dimension - 1) * lag + 1)
    levels, order = np.unique(np.asarray(thresholds, np.float64).ravel(), return_inverse=True)
    if np.isnan(levels).any():
        raise ValueError("a threshold is NaN")
    is_even = len(levels) > 8 and np.isfinite(levels).all()
    step = float(np.ptp(levels)) / (len(levels) - 1) if is_even else 0.0
    if is_even and (abs(np.diff(levels) - step).max() > 1e-9 * step or levels[-1] > 1e4 * step):
        step = 0.0
    vectors = rows.shape[1] - (dimension - 1) * lag
    diagonals = np.arange(1, vectors)
    if vectors > 2 * _RUN * every:
        diagonals = diagonals[diagonals // _RUN % every == every // 2]
    pairs = np.empty((len(rows), len(levels)))
    for row, out in zip(rows, pairs, strict=True):
        series, scale = to_single_precision(row)
        out[:] = _count_pairs(series, dimension, lag, levels * scale, step * scale, diagonals)
    if counted := int((vectors - diagonals).sum()):
        pairs *= vectors * (vectors - 1) / 2 / counted
    return np.asarray(2 * pairs[:, order] / vectors**2).reshape(*shape, len(order))


@kernel("i8[::1](f4[::1], i8, i8, f8[::1], f8, i8[::1])")
def _count_pairs(
    x: Array, dimension: int, lag: int, levels: Array, step: float, diagonals: Array
) -> Array:
    """Count the pairs on these diagonals that lie within each of the sorted `levels`.

    If the levels are `step` apart, each distance goes into a histogram. If they are uneven, `step`
    is 0, and each distance is compared with each level.
    """
    vectors = len(x) - (dimension - 1) * lag
    terms, squared = np.empty(len(x), np.float32), np.empty(vectors, np.float32)
    bins = np.empty(vectors + _HISTOGRAMS, np.uint32)
    histograms = np.zeros((_HISTOGRAMS, len(levels) + 1), np.int64)
    within = np.zeros(len(levels), np.int64)
    # Pairs the same time apart share their terms: each difference is squared once, not d times.
    for apart in diagonals:
        later, pairs = x[apart:], vectors - apart
        for i in range(len(later)):
            terms[i] = (later[i] - x[i]) * (later[i] - x[i])
        for i in range(pairs):
            squared[i] = terms[i]
        for k in range(1, dimension):
            shifted = terms[k * lag :]
            for i in range(pairs):
                squared[i] += shifted[i]
        if not step:
            for level in range(len(levels)):
                bound, count = np.float32(levels[level] * abs(levels[level])), np.int32(0)
                for i in range(pairs):
                    count = np.int32(count + (squared[i] <= bound))
                within[level] += count
            continue
        origin, width, top = np.float32(levels[0]), np.float32(step), np.float32(len(levels))
        per_width = np.float32(1 / step)
        for i in range(pairs):
            distance = np.sqrt(squared[i])
            # Round to the nearest level, then compare with it, so that a tie counts as within.
            nearest = np.rint((distance - origin) * per_width)
            first = nearest + np.float32(distance > origin + nearest * width)
            bins[i] = np.int32(min(max(first, np.float32(0)), top))
        bins[pairs : pairs + _HISTOGRAMS] = len(levels)
        for i in range(0, pairs, _HISTOGRAMS):
            for turn in range(_HISTOGRAMS):
                histograms[turn, bins[np.uint64(i + turn)]] += 1
    for turn in range(_HISTOGRAMS):
        total = 0
        for level in range(len(levels)):
            total += histograms[turn, level]
            within[level] += total
    return within
