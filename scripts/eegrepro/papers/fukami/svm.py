"""A Gaussian support vector machine for very many small fits.

It solves libsvm's problem by libsvm's method. A study makes over 100,000 fits on a few dozen people
each, and a call to scikit-learn takes far longer than such a fit.
"""

import numpy as np

from eegrepro.dsp.compiled import kernel
from eegrepro.recording import Array, Params

_TOLERANCE = 1e-4
_TINY = 1e-12


def decide(features: Array, is_patient: Array, train: Array, test: Array, params: Params) -> Array:
    """(fits, tested): decision values, positive for a patient.

    `features` is (fits, people, dimensions), and `train` and `test` index the people of each fit.
    A missing value counts as the training mean; a dimension that all lack is not counted.
    """
    return _decide(
        np.ascontiguousarray(features, float),
        np.ascontiguousarray(np.where(is_patient[train], 1.0, -1.0)),
        np.ascontiguousarray(np.hstack([train, test]), np.int64),
        params["cost"],
        params["gamma"],
        params["standardise"],
    )


@kernel("f8[:, ::1](f8[:, ::1], i8[::1], i8, f8, b1)")
def _scaled(features: Array, people: Array, n: int, gamma: float, standardise: bool) -> Array:
    """(dimensions, people), scaled by the first `n` so that the kernel is exp(-distance²)."""
    scaled, used = np.zeros((features.shape[1], len(people))), 0
    factors = np.empty(len(scaled))
    for dimension in range(len(scaled)):
        row, count, total, squares = scaled[used], 0, 0.0, 0.0
        for i in range(len(row)):
            row[i] = features[people[i], dimension]
            if i < n and not np.isnan(row[i]):
                count, total = count + 1, total + row[i]
        if not count:
            continue
        for i in range(len(row)):
            row[i] = 0.0 if np.isnan(row[i]) else row[i] - total / count
            squares += row[i] * row[i] * (i < n)
        factors[used] = (count - 1) / squares if standardise and squares > _TINY else 1.0
        used += 1
    for dimension in range(used):
        factor = np.sqrt(factors[dimension] * gamma / used)
        for i in range(len(people)):
            scaled[dimension, i] *= factor
    return scaled[:used]


@kernel("void(f8[:, ::1], f8[:, ::1])")
def _fill_gram(scaled: Array, gram: Array) -> None:
    for i in range(len(gram)):
        row = gram[i]
        for j in range(i + 1):
            row[j] = 0.0
        for dimension in range(len(scaled)):
            values, own = scaled[dimension], scaled[dimension, i]
            for j in range(i):
                row[j] += (values[j] - own) * (values[j] - own)
        for j in range(i + 1):
            row[j] = gram[j, i] = np.exp(-row[j])


@kernel("f8(f8[:, ::1], f8[::1], f8, f8[::1])")
def _solve(gram: Array, signs: Array, cost: float, weights: Array) -> float:
    """Sequential minimal optimisation. Moves `weights` from 0 to the optimum; returns the bias."""
    n, residual = len(signs), signs.copy()
    while True:
        # A weight lies between 0 and its sign times the cost. One rises as another falls.
        rising, highest = 0, -np.inf
        for i in range(n):
            if weights[i] < max(signs[i] * cost, 0) - _TINY and residual[i] > highest:
                rising, highest = i, residual[i]
        falling, lowest, best, step = 0, np.inf, 0.0, 0.0
        for i in range(n):
            if weights[i] > min(signs[i] * cost, 0) + _TINY:
                lowest, slope = min(lowest, residual[i]), highest - residual[i]
                curvature = max(2 - 2 * gram[rising, i], _TINY)
                if slope > 0 and slope * slope > best * curvature:
                    falling, best, step = i, slope * slope / curvature, slope / curvature
        if not highest - lowest > _TOLERANCE:
            return (highest + lowest) / 2
        step = min(
            step,
            max(signs[rising] * cost, 0) - weights[rising],
            weights[falling] - min(signs[falling] * cost, 0),
        )
        weights[rising] += step
        weights[falling] -= step
        for i in range(n):
            residual[i] -= step * (gram[rising, i] - gram[falling, i])


@kernel("f8[:, ::1](f8[:, :, ::1], f8[:, ::1], i8[:, ::1], f8, f8, b1)")
def _decide(
    features: Array, signs: Array, people: Array, cost: float, gamma: float, standardise: bool
) -> Array:
    """A fit's `people` are those it trains on, who have `signs`, and then those it tests."""
    n, everyone = signs.shape[1], people.shape[1]
    decisions, gram = np.empty((len(people), everyone - n)), np.empty((everyone, everyone))
    for fit in range(len(people)):
        _fill_gram(_scaled(features[fit], people[fit], n, gamma, standardise), gram)
        weights = np.zeros(n)
        bias = _solve(gram, signs[fit], cost, weights)
        for tested in range(n, everyone):
            value = bias
            for i in range(n):
                value += weights[i] * gram[tested, i]
            decisions[fit, tested - n] = value
    return decisions
