"""95% intervals. Every study takes its intervals from here."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.recording import Array

Z95 = 1.959963984540054
TAILS = (0.025, 0.975)
RESAMPLES = 2000


class Estimate(NamedTuple):
    """A value with the two ends of its 95% interval."""

    value: float
    low: float
    high: float

    def clipped(self, lowest: float = 0.0, highest: float = 1.0) -> "Estimate":
        """The same, with the interval cut to the range that the value can take."""
        return Estimate(self.value, max(self.low, lowest), min(self.high, highest))


def around(value: float, margin: float) -> Estimate:
    """A value with the same margin on either side."""
    return Estimate(float(value), float(value - margin), float(value + margin))


# ---- Rates


def wilson(rate: float, n: float) -> Estimate:
    """Wilson's interval for a rate seen in `n` independent cases."""
    shrink = 1 + Z95**2 / n
    centre = (rate + Z95**2 / (2 * n)) / shrink
    half = Z95 * math.sqrt(rate * (1 - rate) / n + (Z95 / (2 * n)) ** 2) / shrink
    return Estimate(rate, min(rate, max(centre - half, 0.0)), max(rate, min(centre + half, 1.0)))


def share(part: float, whole: float) -> Estimate:
    """`part` of `whole` independent cases, with Wilson's interval. A share of nothing is NaN."""
    return wilson(part / whole, whole) if whole else Estimate(math.nan, math.nan, math.nan)


def paired_shares(differences: ArrayLike) -> Estimate:
    """The mean of each case's difference between two shares, with Bonett and Price's interval.

    It adds a case in either direction, so that it stays wide where a few cases happen to agree.
    """
    padded = np.append(differences, [-1.0, 1.0])
    value, centre = float(padded[:-2].mean()), float(padded.mean())
    half = Z95 * float(padded.std()) / math.sqrt(len(padded))
    return Estimate(value, min(value, centre - half), max(value, centre + half))


# ---- Independent estimates taken together


def weighted_sum(estimates: Sequence[Estimate], weights: Sequence[float]) -> Estimate:
    """A weighted sum of independent estimates, whose margins are added in squares.

    This is the method of variance estimates recovery (MOVER). It keeps the two sides apart, so it
    suits lopsided intervals such as Wilson's.
    """
    total, margins_below, margins_above = 0.0, [], []
    for (value, low, high), weight in zip(estimates, weights, strict=True):
        if weight < 0:
            low, high = high, low
        total += weight * value
        margins_below.append(weight * (value - low))
        margins_above.append(weight * (high - value))
    return Estimate(total, total - math.hypot(*margins_below), total + math.hypot(*margins_above))


def mean_of(estimates: Sequence[Estimate]) -> Estimate:
    """The mean of independent estimates."""
    total = weighted_sum(estimates, [1] * len(estimates))
    return Estimate(*(float(each / len(estimates)) for each in total))


def difference(first: Estimate, second: Estimate) -> Estimate:
    """`first` less `second`, which is independent of it. Of two rates, this is Newcombe's."""
    return weighted_sum([first, second], [1, -1])


def widened(estimate: Estimate, margin: float) -> Estimate:
    """The same estimate, allowing for one more source of error that has this 95% margin."""
    return weighted_sum([estimate, around(0, margin)], [1, 1])


# ---- Means


def student_margin(standard_error: ArrayLike, df: ArrayLike, tail: float = TAILS[0]) -> Array:
    """Half of Student's interval, with `df` degrees of freedom and `tail` beyond each end."""
    from scipy.special import stdtrit  # Planning a run imports this module, and scipy is slow.

    return np.asarray(stdtrit(df, 1 - tail) * np.asarray(standard_error))


def student(values: ArrayLike, tail: float = TAILS[0]) -> Estimate:
    """The mean of independent values, with Student's interval.

    NaNs are left out. A single value has no interval, and no value has no mean.
    """
    known = np.asarray(values, float)
    known = known[~np.isnan(known)]
    if len(known) < 2:
        return around(known[0] if len(known) else math.nan, math.nan)
    standard_error = known.std(ddof=1) / math.sqrt(len(known))
    return around(known.mean(), float(student_margin(standard_error, len(known) - 1, tail)))


# ---- Resampling


def bootstrap(
    cases: Array, rng: np.random.Generator, statistic: Callable[[Array], float] = np.mean
) -> Estimate:
    """The percentile interval of a statistic of independent cases, a row each."""
    draws = rng.integers(len(cases), size=(RESAMPLES, len(cases)))
    low, high = np.quantile([statistic(cases[draw]) for draw in draws], TAILS)
    return Estimate(float(statistic(cases)), float(low), float(high))


def rubin_weights(people: int, rng: np.random.Generator, resamples: int = RESAMPLES) -> Array:
    """(1 + resamples, people): weights of Rubin's Bayesian bootstrap, after a first row of ones.

    It weights people where the plain bootstrap repeats or drops them, so no class is ever empty.
    A weighted statistic of the first row is that of the sample itself.
    """
    return np.vstack([np.ones(people), rng.exponential(size=(resamples, people))])


def from_draws(value: float, draws: ArrayLike) -> Estimate:
    """The percentile interval of resampled values, widened if need be to hold the value itself."""
    # Equal accuracies must not be told apart by rounding.
    ours, low, high = np.round([value, *np.quantile(np.asarray(draws), TAILS)], 12).tolist()
    return Estimate(ours, min(low, ours), max(high, ours))
