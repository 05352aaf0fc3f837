"""The paper's own evaluation: one split of each patient's files, and a classifier a parameter."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from eegrepro.formats.gaps import runs
from eegrepro.papers.tito.cohort import File, Patient, Windows
from eegrepro.papers.tito.method import ThresholdClassifier, class_weights
from eegrepro.papers.tito.names import (
    ALPHA,
    BEST_ON_REFERENCE,
    BEST_ON_TEST,
    CLASSIFIER_NUMBER,
    COMBINATION,
    INTEGRAL,
    NO_ALARM,
)
from eegrepro.recording import Array
from eegrepro.stats.event_scores import EventCounts, event_scores
from eegrepro.stats.intervals import weighted_sum, wilson


class Detector(NamedTuple):
    """One parameter's fitted classifier; or two, joined by "and" or "or"; or none, for no alarm."""

    classifiers: Mapping[str, ThresholdClassifier]
    joined_by: str = ""

    def predict(self, windows: Windows) -> Array:
        if not self.classifiers:
            return np.zeros_like(windows.y)
        alarms = [each.alarms(windows.x[name]) for name, each in self.classifiers.items()]
        return np.asarray(np.all(alarms, 0) if self.joined_by == "and" else np.any(alarms, 0))

    @property
    def is_constant(self) -> bool:
        return all(math.isinf(each.threshold_) for each in self.classifiers.values())


@dataclass(frozen=True)
class PapersSplit:
    """One patient's detectors by name, and how each did on the test files.

    `counts` are the confusion matrices of the test blocks, as (blocks, 4).
    """

    patient: Patient
    detectors: dict[str, Detector]
    counts: dict[str, Array]
    events: dict[str, list[EventCounts]]


def reference_and_test(patient: Patient, names: Sequence[str]) -> tuple[Windows, Windows]:
    windows = patient.windows(names)
    is_reference = patient.is_reference[windows.block]
    return windows.where(is_reference), windows.where(~is_reference)


def papers_split(patient: Patient, parameters: Sequence[str], criterion: str) -> PapersSplit:
    """Sections 2.3 and 2.4.1: thresholds from the reference files, tried on the test files."""
    reference, test = reference_and_test(patient, parameters)
    fitted = {
        name: ThresholdClassifier(criterion).fit(reference.x[name], reference.y)
        for name in parameters
    }
    detectors = {name: Detector({name: fitted[name]}) for name in parameters}

    # These four are ours.
    best_on_reference = max(parameters, key=lambda name: fitted[name].train_score_)
    best_on_test = max(parameters, key=lambda name: fitted[name].score(test.x[name], test.y))
    detectors[COMBINATION] = combination(fitted, reference, criterion)
    detectors[BEST_ON_REFERENCE] = detectors[best_on_reference]
    detectors[BEST_ON_TEST] = detectors[best_on_test]
    detectors[NO_ALARM] = Detector({})

    counts, events = {}, {}
    for name, detector in detectors.items():
        alarms = detector.predict(test)
        counts[name] = confusion_by_block(test, alarms)
        events[name] = event_counts(alarms, patient.test_files)
    return PapersSplit(patient, detectors, counts, events)


def combination(
    fitted: Mapping[str, ThresholdClassifier], reference: Windows, criterion: str
) -> Detector:
    """The correlation integral with alpha power, which the paper proposes to try.

    One keeps its own threshold, and the other's is learned on the windows that this leaves
    undecided: those with an alarm if they are joined by "and", and those without if by "or".
    """
    y, candidates = reference.y, []
    weight = class_weights(np.bincount(y), criterion)[y.astype(int)]
    for first, second in ((INTEGRAL, ALPHA), (ALPHA, INTEGRAL)):
        alarms = fitted[first].predict(reference.x[first])
        for joined_by, is_undecided in (("and", alarms), ("or", ~alarms)):
            if is_undecided.any():
                added = ThresholdClassifier().fit(reference.x[second], y, weight * is_undecided)
                candidates.append(Detector({first: fitted[first], second: added}, joined_by))
    return max(candidates, key=lambda detector: weight[detector.predict(reference) == y].sum())


def on_every_patient(
    results: Sequence[PapersSplit], parameters: Sequence[str]
) -> dict[tuple[str, str], dict[str, Array]]:
    """Section 2.4.2: each detector's confusion matrix, by whose it is and whose test files."""
    counts = {}
    for target in (result.patient for result in results):
        _, test = reference_and_test(target, parameters)
        for source in results:
            counts[source.patient.name, target.name] = {
                name: confusion(test.y, detector.predict(test))
                for name, detector in source.detectors.items()
                if name in CLASSIFIER_NUMBER
            }
    return counts


# ---- Scores


def confusion(y: Array, alarms: Array) -> Array:
    """Table 1's entries, in scikit-learn's order: TN, FP, FN and TP."""
    return np.bincount(2 * y + alarms, minlength=4)


def confusion_by_block(windows: Windows, alarms: Array) -> Array:
    blocks = (windows.block == block for block in np.unique(windows.block))
    return np.array([confusion(windows.y[own], alarms[own]) for own in blocks])


def rates(counts: Array, cases: Array, is_constant: bool = False) -> dict[str, float]:
    """Equations 5 to 8 and the balanced accuracy, with the accuracy of never raising an alarm.

    Neighbouring seconds are alike, so the intervals count `cases`: the minutes outside a seizure,
    and the seizures. A detector that always gives one answer has no margin.
    """
    minutes, seizures = (math.inf, math.inf) if is_constant else cases.tolist()
    tn, fp, fn, tp = counts.tolist()
    sensitivity, specificity = wilson(tp / (tp + fn), seizures), wilson(tn / (tn + fp), minutes)
    baseline = (tn + fp) / (tn + fp + fn + tp)
    plain = weighted_sum([sensitivity, specificity], [1 - baseline, baseline])
    balanced = weighted_sum([sensitivity, specificity], [0.5, 0.5])
    return {
        "tp": tp,
        "fn": fn,
        "fp": fp,
        "tn": tn,
        "tp_rate": sensitivity.value,
        "fp_rate": fp / (fp + tn),
        "precision": tp / (tp + fp) if tp + fp else math.nan,
        **dict(zip(("accuracy", "low", "high"), plain, strict=True)),
        **dict(zip(("balanced", "balanced_low", "balanced_high"), balanced, strict=True)),
        "baseline": baseline,
    }


def event_counts(alarms: Array, files: Sequence[File]) -> list[EventCounts]:
    """SzCORE's counts for each unbroken stretch of the files' windows, a window for a second."""
    counts, first = [], 0
    for file in files:
        for y in np.split(file.y, np.flatnonzero(np.diff(file.onsets) > 1.5) + 1):
            counts.append(event_scores(runs(y), runs(alarms[first : first + len(y)]), len(y)))
            first += len(y)
    return counts
