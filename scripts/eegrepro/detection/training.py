"""The seconds that a detector is trained on: a sample, so that a thousand hours fit in memory."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eegrepro.detection.columns import Columns
from eegrepro.detection.seconds import seconds_since_gap, seizures_of, within
from eegrepro.recording import Array, Params
from eegrepro.study.study import Item

# Seconds are sampled in runs, since smoothing needs their neighbours.
_SECONDS_A_RUN = 30
_FEWEST_RUNS = 10  # A recording is thinned no further than this.


class Sample(NamedTuple):
    """The sampled seconds of one recording. `x` is (seconds, columns); `y` is True in a seizure.

    `weight` is the sampling weight of each second; it is 0 where only smoothing uses the second.
    """

    person: str
    x: Array
    y: Array
    weight: Array
    since_gap: Array


class WeightedRows(NamedTuple):
    """The rows that one classifier is fitted to, with weights that sum to 1."""

    rows: Array
    weights: Array


class InnerFold(NamedTuple):
    train: WeightedRows
    test: Array


def sample_of(item: Item, columns: Columns, params: Params) -> Sample:
    y, weight = _labels_and_weights(item, params)
    kept = weight > 0
    for lead in range(1, max(params["smoothing"])):
        kept[:-lead] |= weight[lead:] > 0
    since_gap = seconds_since_gap(item["times"][kept])
    return Sample(item.entry.person, columns.read(item)[kept], y[kept], weight[kept], since_gap)


def sampled_classes(item: Item, params: Params) -> set[bool]:
    """The values of `y` that the recording gives to training. This needs no feature."""
    y, weight = _labels_and_weights(item, params)
    return set(y[weight > 0].tolist())


def _labels_and_weights(item: Item, params: Params) -> tuple[Array, Array]:
    """Every run with a seizure in it is sampled, and evenly spaced ones of the others."""
    y = within(item["times"], seizures_of(item, params))
    run = np.arange(len(y)) // _SECONDS_A_RUN
    step = int(np.clip((run[-1] + 1) // _FEWEST_RUNS, 1, params["thinning"]))
    weight = np.where(run % step == step // 2, step, 0)
    weight[np.isin(run, run[y])] = 1
    return y, weight


class TrainingSet:
    """A fold's samples, joined once for all feature sets, with the fields of `Sample`.

    `whole` are the rows of the final fit. `inner_folds` keep each of `groups` on one side; there
    are none if the seizures are too few to leave any out.
    """

    def __init__(self, groups: Sequence[Sequence[Sample]], params: Params) -> None:
        samples = [sample for group in groups for sample in group]
        sizes = [len(sample.y) for sample in samples]
        self.x = np.concatenate([sample.x for sample in samples])
        self.y = np.concatenate([sample.y for sample in samples])
        self.weight = np.concatenate([sample.weight for sample in samples])
        self.since_gap = np.concatenate([sample.since_gap for sample in samples])
        _, person = np.unique([sample.person for sample in samples], return_inverse=True)
        self._person = np.repeat(person, sizes)
        self._most_of_a_class = params["training_seconds"]
        self.whole = self._balanced(np.ones(len(self.y), bool))

        # Groups are dealt out in turn, those with a seizure first, so that every fold has one.
        lacks_seizure = [not any(sample.y.any() for sample in group) for group in groups]
        count = min(params["inner_folds"], lacks_seizure.count(False))
        fold_of_group = np.empty(len(groups), int)
        fold_of_group[np.argsort(lacks_seizure, kind="stable")] = np.arange(len(groups)) % count
        fold_of_sample = np.repeat(fold_of_group, [len(group) for group in groups])
        fold = np.repeat(fold_of_sample, sizes)
        self.inner_folds: list[InnerFold] = []
        # Whichever fold is left out, seizure-free signal must remain.
        if len(np.unique(fold[~self.y & (self.weight > 0)])) > 1:
            self.inner_folds = [
                InnerFold(self._balanced(fold != k), np.flatnonzero(fold == k))
                for k in range(count)
            ]

    def _balanced(self, is_allowed: Array) -> WeightedRows:
        """The two classes weigh the same, and within each so does every patient."""
        rows, weights, most = [], [], self._most_of_a_class
        for in_class in (self.y, ~self.y):
            chosen = np.flatnonzero(is_allowed & in_class & (self.weight > 0))
            if len(chosen) > most:
                chosen = chosen[np.arange(most) * len(chosen) // most]
            person, weight = self._person[chosen], self.weight[chosen]
            share_of_person = weight / np.bincount(person, weight)[person]
            rows.append(chosen)
            weights.append(share_of_person / (2 * share_of_person.sum()))
        return WeightedRows(np.concatenate(rows), np.concatenate(weights))
