"""What the detector's AUC rests on."""

from collections.abc import Iterator

import pandas as pd

from eegrepro.detection.columns import NOISE, POSITION
from eegrepro.detection.scores import mean_difference, rows_of
from eegrepro.detection.seconds import SETTLING
from eegrepro.stats.intervals import student
from eegrepro.study.controls import Control

_MEASURES = {"own": "AUC in a known patient", "others": "AUC in a new patient"}
# By key, each control's name and question.
_CONTROLS = {
    "noise": (NOISE, "What do the same folds, classifier and smoothing score with no EEG?"),
    "position": (
        POSITION,
        "How much does the time since a file's start or last gap give away, with no EEG? "
        "The detector is never told it.",
    ),
    "line_length": ("line length alone", "Do the features know more than the plainest one?"),
    "unsmoothed": ("no smoothing", "What does each second score by itself?"),
    "settled": (
        f"without the first {SETTLING} s",
        "Does the score need the start of a stretch, where filters and smoothing settle?",
    ),
}


def controls(patients: pd.DataFrame, detector: str) -> Iterator[Control]:
    """Each control in each scope, under a key such as `position:own`."""
    for scope, measure in _MEASURES.items():
        method = rows_of(patients, scope, detector)
        aucs = {
            "noise": rows_of(patients, scope, NOISE).auc,
            "position": rows_of(patients, scope, POSITION).auc,
            "line_length": rows_of(patients, scope, "line_length").auc,
            "unsmoothed": method.auc_unsmoothed,
            "settled": method.auc_settled,
        }
        for key, (name, question) in _CONTROLS.items():
            paired = pd.DataFrame({"control": aucs[key], "method": method.auc}).dropna()
            if not paired.empty:
                yield Control(
                    key=f"{key}:{scope}",
                    name=name,
                    question=question,
                    ours=student(paired.control).clipped(),
                    reference=paired.method.mean(),
                    difference=mean_difference(paired.control, paired.method),
                    measure=measure,
                    chance=0.5,
                    exploratory=False,
                )
