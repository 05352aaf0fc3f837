"""Each patient's scores, and from them the study's: every patient counts once, as in SzCORE."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from scipy.stats import mannwhitneyu

from eegrepro.detection.evaluation import WHY_NO_FOLD, HeldOut
from eegrepro.detection.seconds import SETTLING, alarms, seconds_since_gap, within
from eegrepro.recording import Array, Params
from eegrepro.stats.event_scores import AFTER, BEFORE, ONE_EVENT, EventScores, event_scores, pool
from eegrepro.stats.intervals import Estimate, student

_SHIFTS = np.arange(-3, 5.1, 0.5)  # Of the threshold, in log odds, for the trade-off.
_EVENT_SCORES = ["sensitivity", "precision", "f1", "false_alarms_a_day"]
PATIENT_SCORES = [
    *("auc", "balanced", *_EVENT_SCORES, "delay", "seizures", "free_hours"),
    *("smoothing", "auc_unsmoothed", "auc_settled"),
]
_RANKING_COLUMNS = [
    *("features", "scope", "auc", "low", "high", "balanced", *_EVENT_SCORES, "delay"),
    *("balanced_low", "balanced_high", "patients", "seizures", "free_hours", "count", "note"),
]


# ---- One patient


class Patient:
    """One patient's test recordings. A method's `name` is that of a feature set."""

    def __init__(self, recordings: Sequence[HeldOut], params: Params) -> None:
        self.recordings = recordings
        self.y = np.concatenate([within(r.times, r.seizures) for r in recordings])
        # An alarm near a seizure is never false, so those seconds cannot show a false one.
        is_near = (
            within(r.times, [(onset - BEFORE, end + AFTER) for onset, end in r.seizures])
            for r in recordings
        )
        self.free_hours = sum(int((~near).sum()) for near in is_near) / 3600
        self.can_count_false_alarms: bool = self.free_hours >= params["fewest_hours"]
        self._seconds = [float(r.item["seconds"]) for r in recordings]

    def scores(self, name: str) -> dict[str, Any]:
        """Those of PATIENT_SCORES that these recordings can give."""
        recordings = self.recordings
        smoothed = np.concatenate([r.scores(name) for r in recordings])
        unsmoothed = np.concatenate([r.log_odds[name] for r in recordings])
        is_settled = np.concatenate([seconds_since_gap(r.times) for r in recordings]) >= SETTLING
        margins = [r.margins(name) for r in recordings]
        events = self._events(margins, shift=0)
        delays = [d for r, m in zip(recordings, margins, strict=True) for d in _delays(r, m)]
        scores = {
            "auc": auc(smoothed, self.y),
            "balanced": _balanced_accuracy(np.concatenate(margins) > 0, self.y),
            "seizures": events.seizures,
            "sensitivity": events.sensitivity,
            "delay": np.median(delays) if delays else math.nan,
            "free_hours": self.free_hours,
            "smoothing": np.median([r.detectors[name].smoothing for r in recordings]),
            "auc_unsmoothed": auc(unsmoothed.round(8), self.y),
            "auc_settled": auc(smoothed[is_settled], self.y[is_settled]),
        }
        if self.can_count_false_alarms:
            scores["precision"] = events.precision
            scores["f1"] = events.f1
            scores["false_alarms_a_day"] = events.false_alarms_per_day
        return scores

    def tradeoff(self, name: str) -> Iterator[tuple[float, float, float]]:
        """Each shift of the threshold, with its sensitivity and its false alarms a day."""
        if self.can_count_false_alarms:
            margins = [r.margins(name) for r in self.recordings]
            for shift in _SHIFTS.tolist():
                events = self._events(margins, shift)
                yield shift, events.sensitivity, events.false_alarms_per_day

    def _events(self, margins: Sequence[Array], shift: float) -> EventScores:
        counts = []
        for recording, margin, seconds in zip(self.recordings, margins, self._seconds, strict=True):
            raised = alarms(recording.times, margin > shift, ONE_EVENT)
            counted = event_scores(recording.seizures, raised, recording.item.facts.duration)
            counts.append(counted._replace(seconds=seconds))  # A gap can hold no false alarm.
        return pool(counts)


def auc(scores: Array, y: Array) -> float:
    """The area under the ROC curve, as Mann and Whitney's U over the pairs. NaN with one class."""
    if y.all() or not y.any():
        return math.nan
    seizure, free = scores[y], scores[~y]
    pairs_in_order = mannwhitneyu(seizure, free, method="asymptotic").statistic
    return float(pairs_in_order / (len(seizure) * len(free)))


def _balanced_accuracy(is_on: Array, y: Array) -> float:
    if y.all() or not y.any():
        return math.nan
    return float(is_on[y].mean() + 1 - is_on[~y].mean()) / 2


def _delays(recording: HeldOut, margins: Array) -> Iterator[float]:
    """From each onset to the first later decision that is an alarm, if one comes in time."""
    on = recording.times[margins > 0]
    for onset, end in recording.seizures:
        if len(timely := on[(on > onset) & (on - 1 < end + AFTER)]):
            yield float(timely[0] - onset)


# ---- All patients. `patients` is the table with a row for each set, scope and patient.


def rows_of(patients: pd.DataFrame, scope: str, name: str) -> pd.DataFrame:
    """One set's rows by subject, so that two sets pair when one is taken from the other."""
    return patients[(patients.scope == scope) & (patients.features == name)].set_index("subject")


def mean_difference(first: pd.Series, second: pd.Series) -> Estimate:
    """`first` less `second`, paired by patient."""
    return student(first - second).clipped(-1, 1)


def ranking(patients: pd.DataFrame, counts: Mapping[str, int], params: Params) -> pd.DataFrame:
    """`counts` has the number of features of each set. Within a scope the best comes first."""
    scopes = []
    for scope in WHY_NO_FOLD:
        rows = [
            {"features": name, "scope": scope, "count": count}
            | _means(rows_of(patients, scope, name), scope, params)
            for name, count in counts.items()
        ]
        table = pd.DataFrame(rows, columns=_RANKING_COLUMNS)
        scopes.append(table.sort_values("auc", ascending=False, kind="stable"))
    return pd.concat(scopes, ignore_index=True)


def differences(patients: pd.DataFrame, ranked: pd.DataFrame) -> pd.DataFrame:
    """Each set less each one that ranks below it."""
    rows = []
    for scope, names in ranked.dropna(subset="auc").groupby("scope", sort=False).features:
        sets = {name: rows_of(patients, scope, name) for name in names}
        for measure in ("auc", "balanced"):
            for a, b in combinations(sets, 2):
                gap = mean_difference(sets[a][measure], sets[b][measure])
                rows.append((a, b, scope, measure, *gap))
    columns = ["features", "against", "scope", "measure", "difference", "low", "high"]
    return pd.DataFrame(rows, columns=columns)


def _means(rows: pd.DataFrame, scope: str, params: Params) -> dict[str, Any]:
    if rows.empty:
        return {"patients": 0, "note": f"Not scored: {WHY_NO_FOLD[scope]}."}
    area, balanced = student(rows.auc).clipped(), student(rows.balanced).clipped()
    return {
        "auc": area.value,
        "low": area.low,
        "high": area.high,
        "balanced": balanced.value,
        **rows[_EVENT_SCORES].mean(),
        "delay": rows.delay.dropna().median(),
        "balanced_low": balanced.low,
        "balanced_high": balanced.high,
        "patients": rows.auc.count(),
        "seizures": rows.seizures.sum(),
        "free_hours": rows.free_hours.sum(),
        "note": " ".join(_why_empty(rows, params)),
    }


def _why_empty(rows: pd.DataFrame, params: Params) -> Iterator[str]:
    if rows.auc.count() == 0:
        yield "No AUC: no patient has both a seizure and seizure-free signal to test on."
    elif rows.auc.count() == 1:
        yield "No interval: there is one patient."
    enough = f"{params['fewest_hours']:g} h of test signal away from seizures"
    if (count := rows.false_alarms_a_day.count()) == 0:
        yield f"No false alarms, precision or F1: no patient has {enough}."
    elif count < len(rows):
        yield f"False alarms, precision and F1 are of the {count} of {len(rows)} with {enough}."
