"""Who is trained on and who is tested: the paper's random draws, and our cross-validation.

Predictions are kept as a table of how often each recording (row) was given each class (column).
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from eegrepro.papers.yucel import fast, method
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.stats.validation import Split, count_predictions, repeated_folds
from eegrepro.study.cohort import Cohort


@dataclass(frozen=True)
class Evaluation:
    """The method's predictions under both protocols.

    `by_size` is the paper's, for each number of training recordings a class. `held_out` is on
    `folds`, which hold each person or origin out whole.
    """

    cohort: Cohort
    by_size: dict[int, pd.DataFrame]
    folds: list[Split]
    held_out: pd.DataFrame


def evaluate(lines: Array, cohort: Cohort, params: Params) -> Evaluation:
    """`lines` are each recording's (a0, b0, eps0)."""
    by_size = {
        size: predict_many(lines, cohort, params, [draws])
        for size, draws in random_draws(cohort, params["judged_draws"], params)
    }
    splits = folds(cohort, params)
    return Evaluation(cohort, by_size, splits, predict_many(lines, cohort, params, splits))


def training_sizes(cohort: Cohort, params: Params) -> list[int]:
    """Those of `n_train` that leave every class something to test on."""
    smallest = min(cohort.sizes.values())
    return [size for size in sorted(set(params["n_train"])) if size < smallest] or [smallest - 1]


def random_draws(cohort: Cohort, draws: int, params: Params) -> Iterator[tuple[int, Split]]:
    """Section 4.1: for each size, train on that many recordings a class, and test on the rest.

    `train` and `test` have a row for each draw, whose training set grows from size to size. Asking
    for more draws leaves the first ones unchanged.
    """
    lots = stream(params["seed"], "yucel draws").random((draws, len(cohort.labels)))
    members = [np.flatnonzero(cohort.labels == group) for group in cohort.classes]
    shuffled = [member[lots[:, member].argsort(axis=1)] for member in members]
    for size in training_sizes(cohort, params):
        train = np.hstack([order[:, :size] for order in shuffled])
        test = np.hstack([order[:, size:] for order in shuffled])
        yield size, (train, test)


def folds(cohort: Cohort, params: Params) -> list[Split]:
    """Repeated stratified folds that hold each person, or else each origin, out whole."""
    rng = stream(params["seed"], "yucel folds")
    return [*repeated_folds(cohort.labels, cohort.people, params["folds"], params["repeats"], rng)]


def predict(lines: Array, cohort: Cohort, params: Params, split: Split) -> pd.DataFrame:
    """One split's predictions, by the steps of `method.classifier` that follow the features."""

    def fit_and_predict(train: Array, test: Array) -> Array:
        k = min(params["k"], len(train))
        model = method.classifier(k=k, standardise=params["standardise"])[1:]
        return np.asarray(model.fit(lines[train], cohort.labels[train]).predict(lines[test]))

    return count_predictions(fit_and_predict, [split], len(lines), cohort.classes)


def predict_many(
    features: Array, cohort: Cohort, params: Params, splits: Iterable[Split]
) -> pd.DataFrame:
    """The sum of `predict` over many splits. A split's arrays may hold many draws, a row each."""
    x = np.array(features, np.float64, order="C")
    y = (cohort.labels[:, None] == np.array(cohort.classes)).argmax(axis=1)
    counts = np.zeros((len(y), len(cohort.classes)), np.int64)
    for split in splits:
        train, test = (np.ascontiguousarray(np.atleast_2d(side), np.int64) for side in split)
        fast.add_predictions(x, y, params["k"], params["standardise"], train, test, counts)
    return pd.DataFrame(counts, columns=cohort.classes)
