"""What a burst before seizures rests on: muscle, the time of day, the constants, or the seizure."""

import math
import re
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.papers.shrestha.evaluation import (
    Contrast,
    Evaluation,
    Precedence,
    balanced_accuracy,
    whole_files,
)
from eegrepro.papers.shrestha.method import Electrodes
from eegrepro.papers.shrestha.published import TABLE2, false_alarms_by_night
from eegrepro.papers.shrestha.sweep import View
from eegrepro.papers.shrestha.timeline import starts_alarm
from eegrepro.recording import Array, Params
from eegrepro.stats.intervals import Z95, Estimate, difference, mean_of, share
from eegrepro.study.controls import Control

# The frontal, temporal and neck muscles lie under the outer electrodes, and none under the central.
_CENTRAL = re.compile(r"(F|FC|C|CP|P)[z1-4]")
_OUTER = re.compile(r"(Fp|AF|FT|T|TP|PO|O|I)(z|\d+)|[FP]([7-9]|10)")
# By key, each view's name in the table and what it leaves of the signal.
_VIEWS = {
    "without_flat_spectrum": (
        "muscle-like windows dropped",
        "in windows with no flatter a spectrum than their background",
    ),
    "central_leads": ("leads far from muscle", "on the central and midline leads"),
    "outer_leads": ("leads over muscle", "on the frontal, temporal and occipital leads"),
}


def control_views(params: Params) -> dict[str, View]:
    bands = tuple(params["bands"])
    return {
        "without_flat_spectrum": View(bands, dropped_windows=has_flat_spectrum),
        "central_leads": View(bands, uses_lead=is_central),
        "outer_leads": View(bands, uses_lead=is_outer),
    }


def has_flat_spectrum(rise: Array) -> Array:
    return np.asarray(rise[5] > rise[3])


def is_central(electrodes: Electrodes) -> bool:
    return all(_CENTRAL.fullmatch(name) for name in electrodes)


def is_outer(electrodes: Electrodes) -> bool:
    return any(_OUTER.fullmatch(name) for name in electrodes)


def controls(evaluation: Evaluation) -> tuple[list[Control], list[str]]:
    """The controls that these data can give, and a note on those that they cannot."""
    timeline, views, missing = evaluation.timeline, [], []
    if "without_flat_spectrum" in timeline.levels:
        views.append("without_flat_spectrum")
    else:
        missing.append("muscle's spectrum, which needs 64 to 128 Hz")
    if {"central_leads", "outer_leads"} <= set(timeline.levels):
        views += ["central_leads", "outer_leads"]
    else:
        missing.append("the place of bursts, which needs both central and outer leads")
    has_clock = any(file.has_clock for file in timeline.files)
    if not has_clock:
        missing.append("the time of day, which needs start times")

    rows = []
    if evaluation.high.choice.was_made:
        rows += _on_timing(evaluation, views, has_clock)
    else:
        missing.append(
            "the timing of bursts, which needs seizures of two files with matched stretches"
        )
    rows += _alarms_kept(evaluation, views)
    if evaluation.before_onset.choice.was_made:
        rows.append(_seizure_left_in(evaluation))
    else:
        missing.append("the seizure's own burst, which needs two files with one and two without")
    if any(file.name.lower() in TABLE2 for file in timeline.files):
        rows.append(_without_the_night())
    return rows, [f"There is no control for {'; nor for '.join(missing)}."] if missing else []


def _on_timing(evaluation: Evaluation, views: list[str], has_clock: bool) -> list[Control]:
    """The excess of bursts before seizures, with one thing changed."""
    high, stretches = evaluation.high, evaluation.stretches

    def row(key: str, name: str, question: str, other: Precedence, ours: Contrast) -> Control:
        in_both = high.is_matched & other.is_matched
        of_control = ours.by_seizure[in_both[other.is_matched]]
        of_method = high.held_out.by_seizure[in_both[high.is_matched]]
        return Control(
            key=key,
            name=name,
            question=question,
            ours=ours.excess,
            reference=high.held_out.excess.value,
            difference=paired(of_control - of_method),
            measure="share with a burst: look-backs less matched stretches",
            chance=0,
        )

    question = "Is the excess there with constants that were set beforehand?"
    fixed = high.against_matched(evaluation.timeline.sweep.fixed)
    rows = [replace(row("fixed_rule", "the fixed rule", question, high, fixed), exploratory=False)]
    for view in views:
        (name, where), other = _VIEWS[view], Precedence(stretches, evaluation.matches, view)
        rows.append(row(view, name, f"Is the excess there {where}?", other, other.held_out))
    if has_clock:
        other = Precedence(stretches, stretches.matched(hours=12), "high")
        name = "not matched by time of day"
        question = "Would the excess be larger against stretches from any time of day?"
        if (high.is_matched & other.is_matched).any():
            rows.append(row("any_time_of_day", name, question, other, other.held_out))
    return rows


def _alarms_kept(evaluation: Evaluation, views: list[str]) -> list[Control]:
    """Of the fixed rule's alarms outside seizures and their aftermath, those that a view keeps."""
    timeline = evaluation.timeline
    windows = np.flatnonzero(timeline.alarm & evaluation.stretches.is_clear)
    if not len(windows):
        return []
    alarm_of_window = np.cumsum(starts_alarm(timeline.times[windows]))
    alarms, rows = alarm_of_window[-1], []
    for view in views:
        name, where = _VIEWS[view]
        is_kept = timeline.is_on(view, timeline.sweep.fixed, windows)
        kept = share(len(set(alarm_of_window[is_kept])), alarms)
        rows.append(
            Control(
                key=f"alarms:{view}",
                name=f"alarms, {name}",
                question=f"How many of the fixed rule's {alarms} alarms are also raised {where}?",
                ours=kept,
                reference=1.0,
                difference=Estimate(kept.value - 1, kept.low - 1, kept.high - 1),
                measure="share of the fixed rule's alarms that remain",
            )
        )
    return rows


def _seizure_left_in(evaluation: Evaluation) -> Control:
    before = evaluation.before_onset
    whole, truth = whole_files(evaluation.timeline, before.files), before.truth
    gained = (whole.held_out == truth).astype(int) - (before.held_out == truth)
    return Control(
        key="seizure_left_in",
        name="the seizure left in",
        question="How well are files told apart if the seizure itself may count as the burst?",
        ours=balanced_accuracy(whole.counts(whole.held_out)),
        reference=balanced_accuracy(before.counts(before.held_out)).value,
        difference=mean_of([paired(gained[truth]), paired(gained[~truth])]),
        measure="balanced accuracy on files",
        chance=0.5,
        exploratory=False,
    )


def _without_the_night() -> Control:
    """On the paper's printed answers, and so only for a study of its patient."""
    free, night = false_alarms_by_night()
    is_inside, said = free.night == night, free.is_false_alarm
    inside, outside = (share(said[own].sum(), own.sum()) for own in (is_inside, ~is_inside))
    # The whole is a weighted mean of the two parts, so its distance from one follows from theirs.
    weight = float(is_inside.mean())
    return Control(
        key="table2_without_night",
        name="Table II without one night",
        question="How many false alarms does the paper's own Table II have outside the night with "
        "most?",
        ours=outside,
        reference=float(said.mean()),
        difference=Estimate(*(weight * each for each in difference(outside, inside))),
        measure="share of Table II's seizure-free files with the pattern",
    )


def paired(differences: ArrayLike) -> Estimate:
    """The mean of each case's difference between two shares, with Bonett and Price's interval.

    It adds a case in either direction, so that it stays wide where a few cases happen to agree.
    """
    padded = np.append(differences, [-1.0, 1.0])
    value, centre = float(padded[:-2].mean()), float(padded.mean())
    half = Z95 * float(padded.std()) / math.sqrt(len(padded))
    return Estimate(value, min(value, centre - half), max(value, centre + half))
