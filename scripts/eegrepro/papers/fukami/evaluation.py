"""Who is trained on and who is tested: by the paper's protocol, and with the search in each fold.

The paper's own search and its single draw run through method.py. The further draws, the shuffles
and the nested folds run through its twins in fast.py. A "hit" is a person classified rightly.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from sklearn.model_selection import LeaveOneOut, cross_val_predict
from sklearn.pipeline import Pipeline

from eegrepro.papers.fukami import method
from eegrepro.papers.fukami.fast import BatchSearch, Places, decision_values
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.stats.intervals import Z95, Estimate, mean_of, widened, wilson
from eegrepro.stats.permutation import permutation_p

_SETTINGS = ("alpha", "welch", "band_by", "coverage", "cost", "gamma", "standardise")
# Runs are searched in batches, as a call costs more than a small search.
_TESTS_AT_ONCE = 2**18
_HALVES, _HALVES_AT_ONCE = 1000, 100
# If none of this many shuffles reaches an accuracy, its p is below 0.025 at odds of 500 to 1.
_FIRST_SHUFFLES = 249


class Runs(NamedTuple):
    """Runs of the whole procedure, each with its labels and its draw of matched groups.

    `is_patient` is (runs, people). `pairs` is (runs, pairs, 2): a patient, then a control.
    """

    is_patient: Array
    pairs: Array

    def part(self, start: int, stop: int | None = None) -> "Runs":
        return Runs(self.is_patient[start:stop], self.pairs[start:stop])

    def batches(self, tests_a_run: int) -> Iterator["Runs"]:
        step = math.ceil(_TESTS_AT_ONCE / tests_a_run)
        for start in range(0, len(self.pairs), step):
            yield self.part(start, start + step)


@dataclass(frozen=True)
class Evaluation:
    """The `search` of everyone, and the hits in the `draws` by each protocol.

    `halves` is what the search chooses in random halves of the groups.
    """

    search: method.Search
    batch: BatchSearch
    is_patient: Array
    draws: Runs
    paper: Array
    nested: Array
    halves: Places

    @cached_property
    def shuffles(self) -> Runs:
        return shuffles(self.is_patient, self.batch.params)

    @cached_property
    def nested_by_chance(self) -> Array:
        """The nested accuracy of each shuffle. It is dear, so it waits until it is asked for."""
        rest = self.shuffles.part(_FIRST_SHUFFLES)
        if not len(rest.pairs):
            return self._first_by_chance
        return np.concatenate([self._first_by_chance, accuracies(nested_hits(self.batch, rest))])

    @cached_property
    def _first_by_chance(self) -> Array:
        return accuracies(nested_hits(self.batch, self.shuffles.part(0, _FIRST_SHUFFLES)))

    @property
    def nested_p(self) -> float:
        """Of the mean over the draws. A shuffle's one draw varies more, which errs toward doubt."""
        return float(permutation_p(self.nested.mean(), self.nested_by_chance))

    @property
    def deciding_p(self) -> float:
        """The same, but from the first shuffles alone where they leave no doubt."""
        if self._first_by_chance.max() < self.nested.mean():
            return float(permutation_p(self.nested.mean(), self._first_by_chance))
        return self.nested_p


def classifier_of(params: Params) -> Pipeline:
    return method.classifier(**{key: params[key] for key in _SETTINGS})


def evaluate(z: Array, is_patient: Array, params: Params) -> Evaluation:
    """`z` is (people, bands, electrodes, sections)."""
    model, runs = classifier_of(params), draws(is_patient, params)
    search = model["search"].fit(z, is_patient)
    # Section 4: one draw of matched groups, and leave-one-out in the period that was found.
    matched = runs.pairs[0].ravel()
    x, y = search.transform(z[matched]), is_patient[matched]
    predicted = cross_val_predict(model[1:], x, y, cv=LeaveOneOut())

    batch = BatchSearch(z, params)
    paper = paper_hits(batch, runs)
    paper[0] = (predicted == y).reshape(-1, 2)
    nested = nested_hits(batch, runs)
    return Evaluation(search, batch, is_patient, runs, paper, nested, _halves(batch, is_patient))


def can_be_searched(batch: BatchSearch, is_patient: Array) -> bool:
    return not np.isnan(batch.t_tests(is_patient[None], ~is_patient[None]).t).all()


# ---- Who takes part in a run


def draws(is_patient: Array, params: Params) -> Runs:
    """The true labels, again and again. The first draw stands for the paper's single one."""
    rng, count = stream(params["seed"], "fukami draws"), params["draws"]
    groups = np.flatnonzero(is_patient), np.flatnonzero(~is_patient)
    size = min(map(len, groups))
    drawn = [[rng.choice(group, size, replace=False) for group in groups] for _ in range(count)]
    return Runs(np.tile(is_patient, (count, 1)), np.swapaxes(drawn, 1, 2))


def shuffles(is_patient: Array, params: Params) -> Runs:
    """Groups that differ by chance alone. In a random order, the first people are the patients."""
    rng = stream(params["seed"], "fukami shuffles")
    order = rng.random((params["permutations"], len(is_patient))).argsort(axis=1)
    patients = is_patient.sum()
    size = min(patients, len(is_patient) - patients)
    pairs = np.stack([order[:, :size], order[:, patients : patients + size]], axis=-1)
    return Runs(order.argsort(axis=1) < patients, pairs)


def _halves(batch: BatchSearch, is_patient: Array) -> Places:
    """The search on random halves of each group.

    A half's mean varies about the group's as a bootstrap's would. But a bootstrap repeats people,
    so that one t-test in six is significant on noise, and the search counts significant tests.
    """
    rng, places = stream(batch.params["seed"], "fukami stability"), []
    for _ in range(_HALVES // _HALVES_AT_ONCE):
        masks = np.zeros((2, _HALVES_AT_ONCE, len(is_patient)), bool)
        for mask, group in zip(masks, (is_patient, ~is_patient), strict=True):
            is_kept = np.arange(group.sum()) < math.ceil(group.sum() / 2)
            mask[:, group] = rng.permuted(np.tile(is_kept, (_HALVES_AT_ONCE, 1)), axis=1)
        places.append(batch.choose(batch.t_tests(*masks)))
    return Places(*np.concatenate(places, axis=1))


# ---- The two protocols, over many runs


def paper_hits(batch: BatchSearch, runs: Runs, place: method.Place | None = None) -> Array:
    """The hits among `runs.pairs` by leave-one-out, after one search of everyone or at `place`."""
    hits, matched = [], runs.pairs[0].size
    # Patients and then controls, so that nearly every fit can start from the one before.
    folds = np.arange(matched).reshape(-1, 2).T.reshape(-1, 1)
    for some in runs.batches(batch.z[0].size + matched**2):
        if place is None:
            places = batch.choose(batch.t_tests(some.is_patient, ~some.is_patient))
        else:
            places = Places(*(np.full(len(some.pairs), index) for index in place))
        each_fold = Places(*(indices.repeat(matched) for indices in places))
        found = _hits(batch, each_fold, some.pairs, folds)
        hits.append(found.reshape(len(found), 2, -1).swapaxes(1, 2))
    return np.concatenate(hits)


def nested_hits(batch: BatchSearch, runs: Runs) -> Array:
    """The same with each pair held out of the search as well as of the SVM's training.

    Leaving out one person tilts the rest against that person's group, so that chance falls below a
    half. Leaving out a pair keeps it there.
    """
    hits, size, people = [], runs.pairs.shape[1], len(batch.z)
    folds = np.arange(2 * size).reshape(-1, 2)
    for some in runs.batches(size * (batch.z[0].size + people)):
        is_searched = np.ones((len(some.pairs) * size, people), bool)
        np.put_along_axis(is_searched, some.pairs.reshape(-1, 2), False, axis=1)
        is_patient = some.is_patient.repeat(size, axis=0)
        places = batch.choose(batch.t_tests(is_searched & is_patient, is_searched & ~is_patient))
        hits.append(_hits(batch, places, some.pairs, folds))
    return np.concatenate(hits)


def _hits(batch: BatchSearch, places: Places, pairs: Array, folds: Array) -> Array:
    """(runs, folds, tested): whether a fold's people are classified rightly from the other folds.

    `folds` holds positions among a run's flattened pairs, where the patients' are the even ones.
    `places` has a row for each run and fold.
    """
    runs, count = len(pairs), len(folds)
    train = np.array([np.delete(folds, fold, axis=0).ravel() for fold in range(count)])
    people = pairs.reshape(runs, -1)[:, np.hstack([train, folds])].reshape(runs * count, -1)
    start = np.ravel_multi_index((places.band, places.electrode, places.first), batch.z.shape[1:])
    spans = np.column_stack([start, start + places.last - places.first + 1])
    is_patient = np.tile(train % 2 == 0, (runs, 1))
    decisions = decision_values(batch.features, spans, people, is_patient, batch.params)
    return np.asarray((decisions.reshape(runs, *folds.shape) > 0) == (folds % 2 == 0))


def largest_t(batch: BatchSearch, runs: Runs) -> Array:
    """Each run's largest |t| over the whole search."""
    batches = runs.batches(batch.z[0].size)
    tests = (batch.t_tests(some.is_patient, ~some.is_patient).t for some in batches)
    return np.concatenate([np.fmax(abs(t), 0).max(axis=(1, 2, 3)) for t in tests])


# ---- From hits to accuracies


def accuracies(hits: Array) -> Array:
    """Of each run. The groups are matched, so it is a balanced accuracy."""
    return np.asarray(hits.mean(axis=(1, 2)))


def mean_accuracy(hits: Array, runs: Runs) -> Estimate:
    """The mean over the runs, with an interval for the people and for the number of runs made.

    Further draws bring in more of the larger group, but no one counts twice.
    """
    rates = [wilson(hits[..., g].mean(), len(np.unique(runs.pairs[..., g]))) for g in (0, 1)]
    return widened(mean_of(rates), Z95 * accuracies(hits).std() / math.sqrt(len(hits))).clipped()


def hits_by_person(hits: Array, runs: Runs) -> Array:
    """The share of runs that got each person right; NaN for one who was never drawn."""
    drawn, people = runs.pairs.ravel(), runs.is_patient.shape[1]
    times = np.bincount(drawn, minlength=people)
    return np.asarray(np.bincount(drawn, hits.ravel(), people) / np.where(times, times, np.nan))
