"""Nested cross-validation: inner folds choose a classifier, and outer folds score that choice."""

from collections import Counter
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd
from sklearn import config_context
from sklearn.linear_model import LogisticRegression
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from eegrepro.comparison.fast import extra_trees
from eegrepro.parallel import in_parallel
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.stats.intervals import Estimate, bootstrap
from eegrepro.stats.validation import Split, hit_shares, repeated_folds
from eegrepro.study.cohort import Cohort


class Score(NamedTuple):
    """How one feature set did.

    `rates` are those of `Cohort.rates`. `hits` is the share of its tests in which each recording
    was classified rightly. `chosen` counts the outer folds in which each classifier was chosen.
    """

    rates: dict[str, Estimate]
    hits: Array
    chosen: Counter[str]


def candidates(x_train: Array, y_train: Array, x_test: Array, params: Params) -> dict[str, Array]:
    """Each candidate classifier's predictions, in the order in which they win a tie."""
    trees = extra_trees(x_train, y_train, x_test, params["trees"], params["seed"])
    with config_context(skip_parameter_validation=True):
        scaler = StandardScaler().fit(x_train)
        x_train, x_test = scaler.transform(x_train), scaler.transform(x_test)
        svm = SVC(C=10).fit(x_train, y_train).predict(x_test)
        linear = LogisticRegression(max_iter=2000).fit(x_train, y_train).predict(x_test)
    return {
        "majority of the three": np.where(svm == linear, svm, trees),
        "extra trees": trees,
        "Gaussian SVM": svm,
        "logistic regression": linear,
    }


def best_candidate(x: Array, y: Array, people: Array, params: Params) -> str:
    """The classifier that does best in a cross-validation of these recordings alone."""
    rng, hits = stream(params["seed"], "inner"), Counter[str]()
    for train, test in repeated_folds(y, people, params["inner_folds"], 1, rng):
        for name, predicted in candidates(x[train], y[train], x[test], params).items():
            hits[name] += int((predicted == y[test]).sum())
    return max(hits, key=lambda name: hits[name])


def outer_folds(cohort: Cohort, params: Params) -> list[Split]:
    """The repeated folds that every feature set meets. They never split a person."""
    rng = stream(params["seed"], "comparison folds")
    return [*repeated_folds(cohort.labels, cohort.people, params["folds"], params["repeats"], rng)]


def cross_validate(
    x: Array, cohort: Cohort, splits: list[Split], params: Params, processes: int = 1
) -> Score:
    """Score the features `x`, which are (recordings, features), on the outer folds `splits`."""
    answers = in_parallel(processes, partial(_choose_and_predict, x, cohort, params), splits)
    counts = np.zeros((len(x), len(cohort.classes)), int)
    for (_, test), (_, predicted) in zip(splits, answers, strict=True):
        counts[test] += predicted[:, None] == np.array(cohort.classes)
    table = pd.DataFrame(counts, columns=cohort.classes)
    chosen = Counter(classifier for classifier, _ in answers)
    return Score(cohort.rates(table), hit_shares(table, cohort.labels), chosen)


def _choose_and_predict(
    x: Array, cohort: Cohort, params: Params, split: Split
) -> tuple[str, Array]:
    train, test = split
    best = best_candidate(x[train], cohort.labels[train], cohort.people[train], params)
    return best, candidates(x[train], cohort.labels[train], x[test], params)[best]


def accuracy_difference(first: Score, second: Score, people: Array, seed: int) -> Estimate:
    """`first` less `second`. Both meet the same resampled people, so what they share cancels."""
    gaps = pd.Series(first.hits - second.hits).groupby(people).agg(["sum", "count"])
    rng = stream(seed, "comparison differences")
    return bootstrap(gaps.to_numpy(), rng, lambda drawn: drawn[:, 0].sum() / drawn[:, 1].sum())
