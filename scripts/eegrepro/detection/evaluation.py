"""Who is trained on and who is tested.

SzCORE has two scopes: `own` parts a patient's past from their future, and `others` parts one
patient from the rest. A recording is named here by its index among the study's items.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from eegrepro.detection.columns import Columns
from eegrepro.detection.detector import Detector, train
from eegrepro.detection.seconds import seconds_since_gap, seizures_of, trailing_mean
from eegrepro.detection.training import Sample, TrainingSet, sample_of, sampled_classes
from eegrepro.marks import Span
from eegrepro.recording import Array, Params
from eegrepro.study.clock import CLOCK_SLACK_SECONDS
from eegrepro.study.study import Item, Study

WHY_NO_FOLD = {
    "own": "no patient has a seizure and seizure-free signal in recordings that precede another",
    "others": "it needs a second patient, and both seizures and seizure-free signal to train on",
}


class Fold(NamedTuple):
    """The recordings of `train` come in groups that an inner fold keeps whole."""

    train: list[list[int]]
    test: list[int]


class HeldOut(NamedTuple):
    """A recording with each feature set's detector, and its log odds in each second."""

    item: Item
    seizures: list[Span]
    times: Array
    detectors: Mapping[str, Detector]
    log_odds: Mapping[str, Array]

    def scores(self, name: str) -> Array:
        """The smoothed log odds."""
        smoothing = self.detectors[name].smoothing
        return trailing_mean(self.log_odds[name], seconds_since_gap(self.times), smoothing)

    def margins(self, name: str) -> Array:
        """The scores less the threshold. Above 0, the alarm is on."""
        return self.scores(name) - self.detectors[name].threshold


# ---- The folds, which need only the marks and the times


def folds_of(items: Sequence[Item], params: Params) -> dict[str, list[Fold]]:
    """Each scope's folds. A scope that these recordings cannot give has none."""
    classes = [sampled_classes(item, params) for item in items]
    return {
        "own": _own_folds(items, classes),
        "others": _others_folds(items, classes, params["folds"]),
    }


def has_both_classes(classes: Iterable[set[bool]]) -> bool:
    """Whether recordings with these `sampled_classes` can train a detector together."""
    return set().union(*classes) == {False, True}


def _own_folds(items: Sequence[Item], classes: Sequence[set[bool]]) -> list[Fold]:
    """The detector is trained anew after each seizure, and tested up to the end of the next."""
    folds: list[Fold] = []
    for patient in _patients(items):
        blocks = _blocks(items, patient)
        is_trained = has_new_seizure = False
        for count, block in enumerate(blocks):
            past = blocks[:count]
            if has_new_seizure and has_both_classes(classes[i] for i in chain(*past)):
                folds.append(Fold(train=past, test=[]))
                is_trained, has_new_seizure = True, False
            if is_trained:
                folds[-1].test.extend(block)
            has_new_seizure |= any(True in classes[i] for i in block)
    return folds


def _others_folds(items: Sequence[Item], classes: Sequence[set[bool]], most: int) -> list[Fold]:
    """One patient is held out at a time, or several if there are more than `most`."""
    patients, folds = _patients(items), []
    for first in range(min(most, len(patients))):
        test = [*chain(*patients[first::most])]
        tested, tested_origins = set(test), {items[i].entry.origin for i in test} - {""}
        groups = (
            [i for i in patient if i not in tested and items[i].entry.origin not in tested_origins]
            for patient in patients
        )
        train_groups = [group for group in groups if group]
        if has_both_classes(classes[i] for i in chain(*train_groups)):
            folds.append(Fold(train_groups, test))
    return folds


def _patients(items: Sequence[Item]) -> list[list[int]]:
    patients: dict[str, list[int]] = {}
    for index, item in enumerate(items):
        patients.setdefault(item.entry.person, []).append(index)
    return [*patients.values()]


def _blocks(items: Sequence[Item], patient: list[int]) -> list[list[int]]:
    """A patient's recordings in order, parted only where no origin or signal lies on both sides."""
    last_of_origin = {items[i].entry.origin: i for i in patient if items[i].entry.origin}
    blocks: list[list[int]] = []
    # How far the block so far reaches: in the recordings by its origins, and on the clock.
    last_index, end = -1, -np.inf
    for index in patient:
        item = items[index]
        overlaps = item.clock is not None and item.clock < end - CLOCK_SLACK_SECONDS
        if index > last_index and not overlaps:
            blocks.append([])
        blocks[-1].append(index)
        last_index = max(last_index, last_of_origin.get(item.entry.origin, index))
        if item.clock is not None:
            end = max(end, item.clock + item.facts.duration)
    return blocks


# ---- Training and testing


def cross_validate(
    study: Study, folds: Sequence[Fold], samples: Sequence[Sample], columns: Columns
) -> Iterator[HeldOut]:
    """Yield one test recording at a time, so that only its scores stay in memory."""
    params = study.params
    for fold in folds:
        training = TrainingSet([[samples[i] for i in group] for group in fold.train], params)
        detectors = {name: train(training, seen, params) for name, seen in columns.of.items()}
        del training
        for item in (study.items[index] for index in fold.test):
            yield _tested(item, seizures_of(item, params), detectors, columns)


def predict(study: Study, unlabelled: Study) -> Iterator[HeldOut]:
    """Run one detector, trained on all of `study`, over a dataset whose marks are never read.

    It sees only the features that both datasets have.
    """
    params, name = study.params, study.params["detector"]
    columns = Columns([*study.items, *unlabelled.items], params)
    samples = [sample_of(item, columns, params) for item in study.items]
    patients = _patients(study.items)
    groups = patients if len(patients) > 1 else _blocks(study.items, patients[0])
    training = TrainingSet([[samples[i] for i in group] for group in groups], params)
    detectors = {name: train(training, columns.of[name], params)}
    for item in unlabelled.items:
        yield _tested(item, [], detectors, columns)


def _tested(
    item: Item, seizures: list[Span], detectors: Mapping[str, Detector], columns: Columns
) -> HeldOut:
    x = columns.read(item)
    log_odds = {
        name: detector.classifier.log_odds(x[:, columns.of[name]])
        for name, detector in detectors.items()
    }
    return HeldOut(item, seizures, item["times"], detectors, log_odds)
