"""What a burst before seizures rests on: muscle, the time of day, the constants, or the seizure."""

import math
from dataclasses import replace

import numpy as np

from eegrepro.papers.shrestha.bursts import View
from eegrepro.papers.shrestha.counts import excess, paired, share
from eegrepro.papers.shrestha.daytime import false_alarms_by_night
from eegrepro.papers.shrestha.files import whole_files
from eegrepro.papers.shrestha.outcomes import Evidence
from eegrepro.papers.shrestha.precedence import Comparison, Contrast, starts_alarm
from eegrepro.papers.shrestha.published import TABLE2
from eegrepro.recording import Params
from eegrepro.stats.intervals import Estimate, mean_of
from eegrepro.study.controls import Control

_EXCESS = "share with a burst: look-backs less matched stretches"
_KEPT = "share of the fixed rule's alarms that remain"
# For each view, its name in the table and what is left of the signal.
_WITHOUT_MUSCLE = {
    "steep": (
        "muscle-like windows dropped",
        "in windows with no flatter a spectrum than their background",
    ),
    "crown": ("leads far from muscle", "on the central and midline leads"),
    "rim": ("leads over muscle", "on the frontal, temporal and occipital leads"),
}


def control_views(params: Params) -> dict[str, View]:
    bands = tuple(params["bands"])
    return {
        "steep": View(bands, without_muscle=True),
        "crown": View(bands, "crown"),
        "rim": View(bands, "rim"),
    }


def controls(evidence: Evidence) -> tuple[list[Control], list[str]]:
    """The controls that these data can give, and a note on those that they cannot."""
    cohort, missing = evidence.cohort, []
    views = []
    if "steep" in cohort.levels:
        views.append("steep")
    else:
        missing.append("muscle's spectrum, which needs 64 to 128 Hz")
    if {"crown", "rim"} <= set(cohort.levels):
        views += ["crown", "rim"]
    else:
        missing.append("muscle's place, which needs leads both over it and far from it")
    has_clock = any(member.has_clock for member in cohort.members)
    if not has_clock:
        missing.append("the time of day, which needs start times")

    found = []
    if not math.isnan(evidence.high.choice.p):
        found += _on_timing(evidence, views, has_clock)
    else:
        missing.append(
            "the timing of bursts, which needs seizures of two files with matched stretches"
        )
    found += _alarms_kept(evidence, views)
    if not math.isnan(evidence.files.choice.p):
        found.append(_seizure_left_in(evidence))
    else:
        missing.append("the seizure's own burst, which needs two files with one and two without")
    if any(member.name.lower() in TABLE2 for member in cohort.members):
        found.append(_without_the_night())
    return found, [f"There is no control for {'; nor for '.join(missing)}."] if missing else []


def _on_timing(evidence: Evidence, views: list[str], has_clock: bool) -> list[Control]:
    high = evidence.high
    method = high.held_out

    def beside(name: str, question: str, other: Comparison, ours: Contrast) -> list[Control]:
        is_shared = (high.sizes > 0) & (other.sizes > 0)
        if not is_shared.any():
            return []
        gaps = ours.gains[is_shared[other.sizes > 0]] - method.gains[is_shared[high.sizes > 0]]
        return [Control(name, question, ours.excess, method.excess.value, paired(gaps), _EXCESS, 0)]

    question = "Is the excess there with constants that were set beforehand?"
    fixed = beside(
        "the fixed rule", question, high, high.against_matched(evidence.cohort.sweep.fixed)
    )
    found = [replace(control, exploratory=False) for control in fixed]
    for view in views:
        (name, where), other = _WITHOUT_MUSCLE[view], evidence.comparison(view)
        found += beside(name, f"Is the excess there {where}?", other, other.held_out)
    if has_clock:
        other = Comparison(evidence.stretches, evidence.stretches.matched(hours=12), "high")
        question = "Would the excess be larger against stretches from any time of day?"
        found += beside("not matched by time of day", question, other, other.held_out)
    return found


def _alarms_kept(evidence: Evidence, views: list[str]) -> list[Control]:
    """Of the alarms outside seizures and their aftermath."""
    cohort, fixed = evidence.cohort, evidence.cohort.sweep.fixed
    windows = cohort.alarms("high", fixed, np.flatnonzero(evidence.stretches.is_clear))
    if not len(windows):
        return []
    alarm, found = np.cumsum(starts_alarm(cohort.times[windows])), []
    for view in views:
        name, where = _WITHOUT_MUSCLE[view]
        kept = share(
            len(set(alarm[np.isin(windows, cohort.alarms(view, fixed, windows))])), alarm[-1]
        )
        question = f"How many of the fixed rule's {alarm[-1]} alarms are also raised {where}?"
        lost = Estimate(kept.value - 1, kept.low - 1, kept.high - 1)
        found.append(Control(f"alarms, {name}", question, kept, 1.0, lost, _KEPT))
    return found


def _seizure_left_in(evidence: Evidence) -> Control:
    before = evidence.files
    whole = whole_files(evidence.cohort, before.members)
    gaps = (whole.said == whole.truth).astype(int) - (before.said == before.truth)
    return Control(
        "the seizure left in",
        "How well are files told apart if the seizure itself may count as the burst?",
        whole.held_out.balanced,
        before.held_out.balanced.value,
        mean_of([paired(gaps[before.truth]), paired(gaps[~before.truth])]),
        "balanced accuracy on files",
        chance=0.5,
        exploratory=False,
    )


def _without_the_night() -> Control:
    """On the paper's printed answers, and so only for a study of its patient."""
    free, night = false_alarms_by_night()
    is_inside, said = free.night == night, free.is_false_alarm
    inside, outside = (share(said[own].sum(), own.sum()) for own in (is_inside, ~is_inside))
    # The whole is a weighted mean of the two parts, so its distance from one follows from theirs.
    difference = Estimate(*(float(is_inside.mean()) * each for each in excess(outside, inside)))
    return Control(
        "Table II without one night",
        "How many false alarms does the paper's own Table II have outside the night with most?",
        outside,
        float(said.mean()),
        difference,
        "share of Table II's seizure-free files with the pattern",
    )
