"""What is left of an accuracy once the search is allowed for, and how uncertain it is.

A feature is one channel's power in one band. `x` and `y` are shaped as in fast.py.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.stats import rankdata

from eegrepro.papers.sakkalis import fast
from eegrepro.papers.sakkalis.design import Contrast, Design
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.stats.intervals import (
    TAILS,
    Z95,
    Estimate,
    around,
    mean_of,
    rubin_weights,
    student_margin,
    wilson,
)
from eegrepro.stats.validation import Split, repeated_folds

# The paper's claims, and so our mean accuracies, cover the bands from delta to gamma1.
CLAIMED_BANDS = slice(5)
ALPHA = 0.05
FEWEST_FOR_NORMALITY = 8
_RESAMPLES = 1000


def mean_accuracy(accuracy: Array, bands: slice = CLAIMED_BANDS) -> Array:
    """Over the channels and bands of (..., channels, bands)."""
    return np.asarray(accuracy[..., bands].mean(axis=(-2, -1)))


def auc(x: Array, y: Array) -> Array:
    """The chance that a recording of the second class has a higher value than one of the first.

    It needs no training, so it is 0.5 on average where the classes do not differ. Leave-one-out
    accuracy can then fall to 0, since leaving a person out moves their class's mean away from them.
    """
    ranks = rankdata(x.reshape(y.size, *x.shape[2:]), axis=0)[y.ravel()]
    return np.asarray((ranks.mean(axis=0) - (len(ranks) + 1) / 2) / (~y).sum())


# ---- The search for the best feature


def best_feature(x: Array, y: Array) -> int:
    """The flat index of the most accurate feature. A tie goes to the larger Welch's |t|."""
    flat = x.reshape(*y.shape, -1)
    scores = fast.accuracy(flat, y)
    tied = np.flatnonzero(scores == scores.max())
    first, second = flat[..., tied][~y], flat[..., tied][y]
    variance = sum(each.var(axis=0, ddof=1) / len(each) for each in (first, second))
    t = (second.mean(axis=0) - first.mean(axis=0)) / np.sqrt(variance + 1e-300)
    return int(tied[abs(t).argmax()])


def folds(y: Array, params: Params) -> list[Split]:
    """Folds of people, so that both of a person's recordings are held out together."""
    rng = stream(params["seed"], "sakkalis folds")
    return [*repeated_folds(y[:, 0], np.arange(len(y)), params["folds"], params["repeats"], rng)]


def nested_hits(x: Array, y: Array, splits: Sequence[Split]) -> Array:
    """Each recording's share of hits, with the best feature chosen and trained on other people.

    The splits are stratified folds. Leaving out one person would not do here: among tied features
    it favours those that get that very person wrong, and can score near 0 where chance is 0.5.
    """
    flat, correct, tested = x.reshape(*y.shape, -1), np.zeros(y.shape), np.zeros(y.shape)
    for train, test in splits:
        feature = flat[..., best_feature(flat[train], y[train])]
        is_trained_on = np.bincount(train, minlength=len(y))
        correct[test] += fast.hits(feature, y, weights=is_trained_on)[test]
        tested[test] += 1
    return correct / tested


def balanced_accuracy(hits: Array, y: Array) -> Estimate:
    """From each person's share of hits."""
    return mean_of([wilson(float(hits[side].mean()), int(side.sum())) for side in (~y, y)])


def shuffled_best(x: Array, contrast: Contrast, params: Params) -> Array:
    """The best feature's accuracy under each permutation of the labels, the same for every `x`."""
    rng, y = stream(params["seed"], "sakkalis permutations", contrast.name), contrast.y
    axis = 1 if contrast.is_paired else 0  # Conditions are shuffled within each person.
    shuffled = np.array([rng.permuted(y, axis=axis) for _ in range(params["permutations"])])
    accuracies = fast.accuracies(x.reshape(*y.shape, -1), shuffled, np.ones(len(y)))
    return np.asarray(accuracies.max(axis=1))


# ---- Intervals, each of which counts people


class Statistic(NamedTuple):
    """A value with its standard error, and that error's degrees of freedom."""

    value: float
    standard_error: float
    df: float

    def interval(self, tail: float = TAILS[0]) -> Estimate:
        return around(self.value, float(student_margin(self.standard_error, self.df, tail)))


def least(statistics: Sequence[Statistic]) -> Estimate:
    """The least of several values, with an interval that holds even where they are all equal.

    The least is above a value only if every one is, which needs no correction. It is below a
    value if any one is, so the upper limits share their 2.5% (Bonferroni).
    """
    return Estimate(
        min(each.value for each in statistics),
        min(each.interval().low for each in statistics),
        min(each.interval(TAILS[0] / len(statistics)).high for each in statistics),
    )


def welch(first: Array, second: Array) -> Statistic:
    """The second sample's mean less the first's."""
    variances = np.array([each.var(ddof=1) / len(each) for each in (first, second)]) + 1e-30
    df = variances.sum() ** 2 / (variances**2 / [len(first) - 1, len(second) - 1]).sum()
    return Statistic(float(second.mean() - first.mean()), float(np.sqrt(variances.sum())), df)


class Bootstrap:
    """Rubin's bootstrap of a contrast. A person has the same weights in every condition."""

    def __init__(self, design: Design, contrast: Contrast, seed: int) -> None:
        everyone = [*dict.fromkeys(case.person for case in design.cases)]
        weights = rubin_weights(len(everyone), stream(seed, "sakkalis bootstrap"), _RESAMPLES)
        columns = [everyone.index(entry.person) for entry in design.entries(contrast)]
        self.contrast, self.people, self._weights = contrast, len(columns), weights[:, columns]

    def accuracies(self, biomarkers: Array) -> Array:
        """(1 + draws, ...) from (cases, ...), with the sample itself first. Each draw trains."""
        return fast.accuracies(biomarkers[self.contrast.cases], self.contrast.y, self._weights)

    def statistic(self, by_draw: Array) -> Statistic:
        """From a function of `accuracies`. Only the draws' spread is used, as they run high.

        Where everyone is classified correctly the draws do not differ, so the interval is never
        narrower than one person either way.
        """
        standard_error = max(float(by_draw[1:].std()), 1 / self.people / Z95)
        return Statistic(round(float(by_draw[0]), 12), standard_error, self.people - 2)


def share_rejected(test: Callable[[Array, Array], Array], first: Array, second: Array) -> Estimate:
    """The share of tests that reject at 0.05. They share their people, so it takes a jackknife.

    `test` takes two groups of (..., people, features), and gives p-values as (..., tests).
    """

    def share(a: Array, b: Array) -> Array:
        return np.asarray((test(a, b) < ALPHA).mean(axis=-1))

    def without_each(group: Array) -> Array:
        return np.array([np.delete(group, person, axis=0) for person in range(len(group))])

    jackknives = share(without_each(first), second[None]), share(first[None], without_each(second))
    margin = Z95 * float(np.sqrt(sum((len(each) - 1) * each.var() for each in jackknives)))
    value, low, high = wilson(float(share(first, second)), first.shape[1])
    return Estimate(value, min(low, value - margin), max(high, value + margin)).clipped()
