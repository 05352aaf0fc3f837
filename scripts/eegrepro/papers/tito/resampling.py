"""The paper's evaluation repeated over the splits of each patient's files, and its intervals.

It is done under both readings of "accuracy". A reading holds throughout: thresholds are learned by
the measure by which they are then scored.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eegrepro.papers.tito import fast
from eegrepro.papers.tito.cohort import Patient, Windows
from eegrepro.papers.tito.method import STATISTICS, accuracy, class_weights
from eegrepro.papers.tito.names import (
    BEST_CONSTANT,
    BEST_ON_REFERENCE,
    INTEGRAL,
    MEASURES,
    NO_ALARM,
)
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.stats.intervals import RESAMPLES, TAILS, Estimate, around, student, student_margin

# Fewer cannot show how patients differ, so an interval then speaks of those patients alone.
FEWEST_PATIENTS = 4
_FEWEST_SPLITS = 20
# The rule of three: what n cases never show may still happen in 3 of n.
_UNSEEN_SEIZURES = 3


@dataclass(frozen=True)
class ManySplits:
    """One patient's detectors in each of the `splits`, which are (splits, blocks).

    `fitted[name][criterion]` has a classifier of fast.py for each split, and
    `counts[name][criterion]` its confusion matrix on the test files, as (splits, 4).
    """

    patient: Patient
    splits: Array
    fitted: dict[str, dict[str, Array]]
    counts: dict[str, dict[str, Array]]


def many_splits(
    patient: Patient, windows: Windows, parameters: Sequence[str], params: Params
) -> ManySplits:
    """A detector for each series of `windows`, one for the best parameter, and two constants."""
    rng = stream(params["seed"], "tito split")
    splits = patient.splits(max(params["resplits"], _FEWEST_SPLITS), rng)
    # (criteria, splits, blocks, 2): the weight of a window, which is 0 in the test files.
    by_class = np.array([class_weights(splits @ patient.sizes, each) for each in MEASURES])
    weights = splits[:, :, None] * by_class[:, :, None, :]

    fitted = {name: fast.fit(x, windows.y, windows.block, weights) for name, x in windows.x.items()}
    best = np.argmax([fitted[name]["gain"] for name in parameters], axis=0)
    fitted[BEST_ON_REFERENCE] = np.choose(best, [fitted[name] for name in parameters])
    fitted[BEST_ON_REFERENCE]["column"] += len(STATISTICS) * best  # Its place among all 48.

    counts = {}
    for name, classifiers in fitted.items():
        alarms = _alarms(name, classifiers, windows, parameters)
        counts[name] = dict(zip(MEASURES, _on_test_files(alarms, patient, splits), strict=True))
    never = _on_test_files(np.zeros_like(patient.sizes), patient, splits)
    always = _on_test_files(patient.sizes, patient, splits)
    counts[NO_ALARM] = dict.fromkeys(MEASURES, never)
    counts[BEST_CONSTANT] = {
        measure: never if accuracy(never, measure).mean() >= 0.5 else always for measure in MEASURES
    }
    by_criterion = {name: dict(zip(MEASURES, each, strict=True)) for name, each in fitted.items()}
    return ManySplits(patient, splits, by_criterion, counts)


def transfer(
    results: Sequence[ManySplits], parameters: Sequence[str]
) -> dict[tuple[str, str], Array]:
    """Each patient's thresholds on each patient's test files, averaged over the splits of both.

    By detector and measure, it gives the accuracies as (whose thresholds, whose test files).
    """
    keys = [(name, measure) for name in (INTEGRAL, BEST_ON_REFERENCE) for measure in MEASURES]
    tables = {key: np.zeros((len(results), len(results))) for key in keys}
    ends = np.cumsum([len(result.splits) for result in results])
    for column, target in enumerate(results):
        windows = target.patient.windows(parameters)
        for (name, measure), table in tables.items():
            everyones = np.concatenate([source.fitted[name][measure] for source in results])
            by_source = np.split(_alarms(name, everyones, windows, parameters), ends[:-1])
            for row, alarms in enumerate(by_source):
                if row == column:
                    counts = target.counts[name][measure]
                else:  # Accuracy is linear in the alarms, so they can be averaged first.
                    counts = _on_test_files(alarms.mean(axis=0), target.patient, target.splits)
                table[row, column] = accuracy(counts, measure).mean()
    return tables


def _alarms(name: str, fitted: Array, windows: Windows, parameters: Sequence[str]) -> Array:
    if name == BEST_ON_REFERENCE:
        x = np.hstack([windows.x[parameter] for parameter in parameters])
    else:
        x = windows.x[name]
    return fast.count_alarms(fitted, x, windows.y, windows.block)


def _on_test_files(alarms: Array, patient: Patient, splits: Array) -> Array:
    """From the (..., blocks, 2) alarms to each split's confusion matrix, as (..., splits, 4)."""
    fp, tp = np.moveaxis((alarms * ~splits[:, :, None]).sum(axis=-2), -1, 0)
    negatives, positives = (~splits @ patient.sizes).T
    return np.stack([negatives - fp, fp, positives - tp, tp], axis=-1)


class MeanScores:
    """Means over patients and splits by one measure. A patient counts once, however long recorded.

    An interval is the widest of three: Student's over the patients; Student's over the seizures,
    from how the splits differ; and what three more seizures could change.
    """

    def __init__(
        self, results: Sequence[ManySplits], parameters: Sequence[str], measure: str
    ) -> None:
        self.parameters, self.measure = parameters, measure
        # For each patient, each detector's score in every split.
        self._scores = [
            {name: accuracy(counts[measure], measure) for name, counts in result.counts.items()}
            for result in results
        ]
        patients = [result.patient for result in results]
        self._blocks = np.array([np.count_nonzero(patient.sizes[:, 1]) for patient in patients])
        # The splits draw their test halves from the same few blocks, and so vary less than halves
        # of new blocks would. We undo that, and take the mean to be no surer than one such half.
        self._shrinkage = np.ceil(self._blocks / 2) / self._blocks
        # The seizures' share of the score is what never raising an alarm loses.
        of_one_seizure = (1 - self.by_patient([NO_ALARM]).mean()) / sum(
            p.seizures for p in patients
        )
        self._least_margin = _UNSEEN_SEIZURES * of_one_seizure
        self.chance = float(self.by_patient([BEST_CONSTANT]).mean())

    def by_patient(self, names: Sequence[str]) -> Array:
        """(patients, names), averaged over the splits."""
        return np.array([[own[name].mean() for name in names] for own in self._scores])

    def mean(self, name: str) -> Estimate:
        return self._estimate([own[name] for own in self._scores], TAILS[0]).clipped()

    def difference(self, name: str, other: str, tail: float = TAILS[0]) -> Estimate:
        """Paired on the same splits of the same patients."""
        return self._estimate([own[name] - own[other] for own in self._scores], tail)

    def over_patients(self, values: Array) -> Estimate:
        """The mean of one value for each patient."""
        mean, _, high = student(values)
        return _rounded(mean, max(high - mean, self._least_margin))

    def with_splits_redrawn(self, rng: np.random.Generator) -> Array:
        """(resamples, patients, parameters): each patient's scores in one split taken at random."""
        tables = [np.column_stack([own[p] for p in self.parameters]) for own in self._scores]
        drawn = rng.integers([len(table) for table in tables], size=(RESAMPLES, len(tables)))
        return np.stack([table[rows] for table, rows in zip(tables, drawn.T, strict=True)], axis=1)

    def with_patients_redrawn(self, rng: np.random.Generator) -> Array:
        """The same by a bootstrap of the patients; or of their splits, where they are too few."""
        means = self.by_patient(self.parameters)
        if len(means) >= FEWEST_PATIENTS:
            return rng.choice(means, (RESAMPLES, len(means)))
        deviations = self.with_splits_redrawn(rng) - means
        return np.asarray(means + deviations / np.sqrt(self._shrinkage[:, None]))

    def _estimate(self, scores: Sequence[Array], tail: float) -> Estimate:
        means = np.array([own.mean() for own in scores])
        variances = np.array([own.var() for own in scores]) / self._shrinkage
        margins = [self._least_margin]
        if variances.sum() > 1e-20:
            df = variances.sum() ** 2 / (variances**2 / (self._blocks - 1)).sum()  # Satterthwaite's
            margins.append(student_margin(np.sqrt(variances.sum()) / len(means), df, tail))
        if len(means) >= FEWEST_PATIENTS:
            margins.append(student(means, tail).high - means.mean())
        return _rounded(means.mean(), max(margins))


def _rounded(value: float, margin: float) -> Estimate:
    """Equal accuracies must not be told apart by the order in which they were added."""
    return Estimate(*np.round(around(value, margin), 12).tolist())
