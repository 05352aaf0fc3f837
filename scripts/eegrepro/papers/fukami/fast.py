"""Batched twins of `method.Search` and of the scaler and SVM that follow it.

Draws, shuffles and controls repeat the search and the fit over 100,000 times, on a few dozen people
each, and a call to scikit-learn takes far longer than such a fit. Tests hold the twins to the
method's choices and predictions on real Z-scores.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtr, stdtrit

from eegrepro.dsp.compiled import kernel
from eegrepro.papers.fukami.method import LEAST_SQUARES, known_mean
from eegrepro.recording import Array, Params

_TOLERANCE = 1e-3  # libsvm's own.
_TINY = 1e-12


# ---- The search


class TTests(NamedTuple):
    """Patients less controls, as (searches, bands, electrodes, sections); NaN if not tested."""

    difference: Array
    t: Array
    df: Array


class Places(NamedTuple):
    """The indices of a `method.Place` for each search."""

    band: Array
    electrode: Array
    first: Array
    last: Array


class BatchSearch:
    """Searches many pairs of groups at once, each taking over the sums of the one before.

    `z` is (people, bands, electrodes, sections), with NaN for what a person lacks. `features` is
    the same as `decision_values` takes it, with a column a person.
    """

    def __init__(self, z: Array, params: Params) -> None:
        self.z, self.params = np.ascontiguousarray(z, float), params
        # Judged without the labels, so that the rule is the same for every permutation of them.
        known = ~np.isnan(z) & (np.mean(~np.isnan(z), axis=0) >= params["coverage"])
        self._values = np.where(known, self.z, np.nan).reshape(len(z), -1)
        self.features = self.z.reshape(len(z), -1).T.copy()

    def t_tests(self, patients: Array, controls: Array) -> TTests:
        """Each row of the two (searches, people) masks makes one search."""
        members = np.stack([patients, controls], axis=1).astype(np.int8, order="C")
        tests = _t_tests(self._values, members, self.params["welch"])
        return TTests(*tests.reshape(3, -1, *self.z.shape[1:]))

    def choose(self, tests: TTests) -> Places:
        """The band that differs most, its electrode most often significant, and that one's run."""
        searches, alpha = np.arange(len(tests.t)), self.params["alpha"]
        band = np.nan_to_num(self._band_scores(tests), nan=-1).argmax(axis=-1)
        t, df = abs(tests.t[searches, band]), tests.df[searches, band]
        is_significant = _is_significant(t, df, alpha)
        counts = is_significant.sum(axis=-1)
        is_best = (counts == counts.max(axis=-1, keepdims=True))[..., None]
        # p is slow, so it is computed only where it can break a tie. An untested place gets 2.
        p, needed = 1.0 + np.isnan(t), is_best & (is_significant | (counts == 0)[..., None])
        needed &= ~np.isnan(t)
        p[needed] = _p_value(t[needed], df[needed])
        electrode = p.reshape(len(p), -1).argmin(axis=-1) // p.shape[-1]
        return Places(band, electrode, *_longest_run(p[searches, electrode], alpha))

    def _band_scores(self, tests: TTests) -> Array:
        rule = self.params["band_by"]
        size = abs(tests.t if rule == "t" else tests.difference)
        size = size.reshape(*size.shape[:2], -1)
        if rule == "mean":
            return known_mean(size, axis=-1)
        return np.asarray(np.fmax.reduce(size, axis=-1))


def _p_value(t: Array, df: Array) -> Array:
    return np.asarray(2 * stdtr(df, -abs(t)))


def _is_significant(size: Array, df: Array, alpha: float) -> Array:
    """Whether p < alpha. Only a |t| between the critical values of the extreme df needs its p."""
    extremes = np.fmax.reduce(df, axis=None), np.fmin.reduce(df, axis=None)
    lenient, strict = stdtrit(extremes, 1 - alpha / 2)
    is_significant = size > strict
    is_open = (size > lenient) & ~is_significant
    is_significant[is_open] = _p_value(size[is_open], df[is_open]) < alpha
    return np.asarray(is_significant)


def _longest_run(p: Array, alpha: float) -> tuple[Array, Array]:
    """Each row's longest run of significant sections; with none, its one section of least p."""
    length, least = (p < alpha).astype(int), p.copy()
    for now in range(1, p.shape[1]):
        goes_on = (length[:, now] > 0) & (length[:, now - 1] > 0)
        length[goes_on, now] += length[goes_on, now - 1]
        least[goes_on, now] = np.minimum(least[goes_on, now], least[goes_on, now - 1])
    is_longest = length == length.max(axis=1, keepdims=True)
    last = np.where(is_longest, least, np.inf).argmin(axis=1)
    return last + 1 - np.maximum(length.max(axis=1), 1), last


@kernel("void(f8[::1], f8, f8[:, ::1])")
def _add(values: Array, times: float, sums: Array) -> None:
    """Add one person to a group's counts, totals and sums of squares, or take them away."""
    for i in range(len(values)):
        is_known = not np.isnan(values[i])
        value = values[i] if is_known else 0.0
        sums[0, i] += times if is_known else 0.0
        sums[1, i] += times * value
        sums[2, i] += times * value * value


@kernel("void(f8[:, ::1], f8[:, ::1])")
def _summarise(sums: Array, moments: Array) -> None:
    """From those sums to the count, mean and sum of squared deviations; NaN below two people."""
    for i in range(sums.shape[1]):
        count = sums[0, i] if sums[0, i] >= 2 else np.nan
        mean = sums[1, i] / count
        moments[0, i], moments[1, i] = count, mean
        moments[2, i] = max(sums[2, i] - sums[1, i] * mean, LEAST_SQUARES)


@kernel("f8[:, :, ::1](f8[:, ::1], i1[:, :, ::1], b1)")
def _t_tests(values: Array, members: Array, welch: bool) -> Array:
    """(difference, t and df; searches; tests), from (people, tests) and (searches, 2, people)."""
    people, tests = values.shape
    results = np.empty((3, len(members), tests))
    sums, moments = np.zeros((2, 3, tests)), np.empty((2, 3, tests))
    n1, mean1, spread1 = moments[0, 0], moments[0, 1], moments[0, 2]
    n0, mean0, spread0 = moments[1, 0], moments[1, 1], moments[1, 2]
    for search in range(len(members)):
        for group in range(2):
            for person in range(people):
                before = members[search - 1, group, person] if search else 0
                change = members[search, group, person] - before
                if change:
                    _add(values[person], change, sums[group])
            _summarise(sums[group], moments[group])
        difference, t, df = results[0, search], results[1, search], results[2, search]
        # Short loops without branches, which the compiler vectorises.
        for i in range(tests):
            difference[i], df[i] = mean1[i] - mean0[i], n1[i] + n0[i] - 2
        if welch:
            for i in range(tests):
                error1 = spread1[i] / (n1[i] * (n1[i] - 1))
                error0 = spread0[i] / (n0[i] * (n0[i] - 1))
                df[i] = (error1 + error0) ** 2 / (error1**2 / (n1[i] - 1) + error0**2 / (n0[i] - 1))
                t[i] = difference[i] / np.sqrt(error1 + error0)
        else:
            for i in range(tests):
                pooled = (spread1[i] + spread0[i]) * (n1[i] + n0[i])
                t[i] = difference[i] * np.sqrt(df[i] * n1[i] * n0[i] / pooled)
    return results


# ---- The SVM, which solves libsvm's problem by libsvm's method


def decision_values(
    values: Array, spans: Array, people: Array, is_patient: Array, params: Params
) -> Array:
    """(fits, tested people): positive for a patient.

    `values` is (features, everyone), and a fit uses the features from the first of its `spans` up
    to the second. Its `people` are those it trains on, as many as `is_patient` has columns, and
    then those it tests. A missing value counts as the training mean; a feature that all lack is
    not counted.
    """
    return _decision_values(
        np.ascontiguousarray(values, float),
        np.ascontiguousarray(spans, np.int64),
        np.ascontiguousarray(people, np.int64),
        np.ascontiguousarray(np.where(is_patient, 1.0, -1.0)),
        params["cost"],
        params["gamma"],
        params["standardise"],
    )


@kernel("f8[:, ::1](f8[:, ::1], i8[::1], i8, f8, b1)")
def _scaled(features: Array, people: Array, n: int, gamma: float, standardise: bool) -> Array:
    """(dimensions, people), scaled by the first `n` so that the kernel is exp(-distance²)."""
    scaled, used = np.empty((len(features), len(people))), 0
    factors = np.empty(len(scaled))
    for dimension in range(len(scaled)):
        row, count, total, squares = scaled[used], 0, 0.0, 0.0
        for i in range(len(row)):
            row[i] = features[dimension, people[i]]
            if i < n and not np.isnan(row[i]):
                count, total = count + 1, total + row[i]
        if not count:
            continue
        for i in range(len(row)):
            row[i] = 0.0 if np.isnan(row[i]) else row[i] - total / count
        for i in range(n):
            squares += row[i] * row[i]
        factors[used] = (count - 1) / squares if standardise and squares > _TINY else 1.0
        used += 1
    for dimension in range(used):
        factor = np.sqrt(factors[dimension] * gamma / used)
        for i in range(len(people)):
            scaled[dimension, i] *= factor
    return scaled[:used]


@kernel("f8(f8)", inline="always")
def _exp_minus(x: float) -> float:
    """exp(-x) to within 1e-9 for x >= 0, in arithmetic that a loop can vectorise as exp is not."""
    y = -min(x, 32.0) * (1 / 64)
    value = 1 + y * (1 + y * (1 / 2 + y * (1 / 6 + y * (1 / 24 + y * (1 / 120 + y * (1 / 720))))))
    for _ in range(6):
        value *= value
    return value


@kernel("void(f8[:, ::1], f8[:, ::1])")
def _fill_kernel_matrix(scaled: Array, gram: Array) -> None:
    flat = gram.reshape(-1)
    for i in range(len(flat)):
        flat[i] = 0.0
    for dimension in range(len(scaled)):
        for i in range(len(gram)):
            own = scaled[dimension, i]
            for j in range(len(gram)):
                gram[i, j] += (scaled[dimension, j] - own) * (scaled[dimension, j] - own)
    for i in range(len(flat)):
        flat[i] = _exp_minus(flat[i])


@kernel("f8(f8[:, ::1], f8[::1], f8, f8[::1])")
def _solve(gram: Array, signs: Array, cost: float, weights: Array) -> float:
    """Sequential minimal optimisation. Moves `weights` to the optimum, and returns the bias.

    A weight lies between 0 and its sign times the cost, and their sum stays 0.
    """
    n, residual = len(signs), signs.copy()
    for i in range(n):
        weight = weights[i]
        if weight:
            for j in range(n):
                residual[j] -= weight * gram[i, j]
    while True:
        rising, highest = 0, -np.inf
        for i in range(n):
            value = residual[i] if weights[i] < max(signs[i] * cost, 0) - _TINY else -np.inf
            if value > highest:
                rising, highest = i, value
        falling, lowest, best = 0, np.inf, 0.0
        for i in range(n):
            value = residual[i] if weights[i] > min(signs[i] * cost, 0) + _TINY else np.inf
            lowest, slope = min(lowest, value), max(highest - value, 0.0)
            gain = slope * slope / max(2 - 2 * gram[rising, i], _TINY)
            if gain > best:
                falling, best = i, gain
        if not highest - lowest > _TOLERANCE:
            return (highest + lowest) / 2
        step = min(
            best / (highest - residual[falling]),
            max(signs[rising] * cost, 0) - weights[rising],
            weights[falling] - min(signs[falling] * cost, 0),
        )
        weights[rising] += step
        weights[falling] -= step
        for i in range(n):
            residual[i] -= step * (gram[rising, i] - gram[falling, i])


@kernel("f8[:, ::1](f8[:, ::1], i8[:, ::1], i8[:, ::1], f8[:, ::1], f8, f8, b1)")
def _decision_values(
    values: Array,
    spans: Array,
    people: Array,
    signs: Array,
    cost: float,
    gamma: float,
    standardise: bool,
) -> Array:
    n, everyone = signs.shape[1], people.shape[1]
    decisions, gram = np.empty((len(people), everyone - n)), np.empty((everyone, everyone))
    weights = np.zeros(n)
    for fit in range(len(people)):
        features = values[spans[fit, 0] : spans[fit, 1]]
        _fill_kernel_matrix(_scaled(features, people[fit], n, gamma, standardise), gram)
        # Successive folds share most people, so the last optimum is a close start where it is
        # allowed, which it is if the groups stand in the same places.
        is_allowed = True
        for i in range(n):
            if weights[i] * signs[fit, i] < 0:
                is_allowed = False
        if not is_allowed:
            weights = np.zeros(n)
        bias = _solve(gram, signs[fit], cost, weights)
        for tested in range(n, everyone):
            value = bias
            for i in range(n):
                value += weights[i] * gram[tested, i]
            decisions[fit, tested - n] = value
    return decisions
