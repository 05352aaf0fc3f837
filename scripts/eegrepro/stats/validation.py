"""Cross-validation that keeps each person on one side, and the rates that come of it."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from eegrepro.recording import Array
from eegrepro.stats.intervals import Estimate, from_draws, mean_of, rubin_weights, wilson

Split = tuple[Array, Array]


def repeated_folds(
    labels: Array, people: Array, folds: int, repeats: int, rng: np.random.Generator
) -> Iterator[Split]:
    """(train, test) indices of repeated stratified folds that never split a person."""
    from sklearn.model_selection import StratifiedGroupKFold, StratifiedKFold

    folds = min(folds, *(len(set(people[labels == label])) for label in set(labels)))
    _, first, person = np.unique(people, return_index=True, return_inverse=True)
    for seed in rng.integers(2**31, size=repeats):
        options = {"n_splits": folds, "shuffle": True, "random_state": int(seed)}
        if (labels == labels[first][person]).all():
            # Where each person has one label, splitting the people is a hundred times faster.
            people_tested = StratifiedKFold(**options).split(first, labels[first])
            tests = [np.flatnonzero(np.isin(person, test)) for _, test in people_tested]
        else:
            tests = [
                test for _, test in StratifiedGroupKFold(**options).split(labels, labels, people)
            ]
        for test in tests:
            if 0 < len(test) < len(labels):
                yield np.setdiff1d(np.arange(len(labels)), test), test


def count_predictions(
    predict: Callable[[Array, Array], Array],
    splits: Iterable[Split],
    cases: int,
    classes: Sequence[str],
) -> pd.DataFrame:
    """How often each case (row) was given each class (column) by `predict(train, test)`."""
    counts = np.zeros((cases, len(classes)), int)
    for train, test in splits:
        counts[test] += predict(train, test)[:, None] == np.array(classes)
    return pd.DataFrame(counts, columns=list(classes))


def success_rates(counts: pd.DataFrame, labels: Array, people: Array) -> dict[str, Estimate]:
    """The rate of each class, their mean (`macro`), and the rate over all cases (`overall`).

    Repeats add no new cases, so an interval counts each person once.
    """
    tested = counts.to_numpy().sum(axis=1)
    hits = (counts.to_numpy() * (labels[:, None] == counts.columns.to_numpy())).sum(axis=1)

    def rate(cases: Array) -> Estimate:
        cases = cases & (tested > 0)
        return wilson(float(hits[cases].sum() / tested[cases].sum()), len(set(people[cases])))

    by_class = {label: rate(labels == label) for label in counts.columns}
    return by_class | {"macro": mean_of([*by_class.values()]), "overall": rate(tested > 0)}


def hit_shares(counts: pd.DataFrame, labels: Array) -> Array:
    """The share of its tests in which each case was classified rightly; NaN if it had none."""
    tested = counts.to_numpy().sum(axis=1)
    hits = counts.to_numpy()[labels[:, None] == counts.columns.to_numpy()]
    return np.asarray(hits / np.where(tested > 0, tested, np.nan))


def paired_difference(
    hits: Array, other_hits: Array, labels: Array, people: Array, rng: np.random.Generator
) -> Estimate:
    """One balanced accuracy less another, from each case's share of hits under two methods.

    Both are scored on the same resampled people, so what they share cancels. A case that is NaN
    under either method is left out.
    """
    gaps = np.subtract(hits, other_hits, dtype=float)
    in_both = ~np.isnan(gaps)
    names, person = np.unique(people[in_both], return_inverse=True)
    weights = rubin_weights(len(names), rng)[:, person]
    is_member = labels[in_both, None] == np.unique(labels[in_both])
    ours, *draws = ((weights * gaps[in_both]) @ is_member / (weights @ is_member)).mean(axis=1)
    return from_draws(ours, draws)
