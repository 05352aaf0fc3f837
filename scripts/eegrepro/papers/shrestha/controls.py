"""What a burst before seizures rests on: spectrum, place, hour, constants, or the seizure."""

import math
import re
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
from scipy.ndimage import uniform_filter1d

from eegrepro.papers.shrestha.evaluation import (
    Contrast,
    Evaluation,
    Precedence,
    balanced_accuracy,
    whole_files,
)
from eegrepro.papers.shrestha.method import Electrodes, windows_in
from eegrepro.papers.shrestha.published import TABLE2, free_files_of_table2, worst_night
from eegrepro.papers.shrestha.sweep import View
from eegrepro.papers.shrestha.timeline import starts_alarm
from eegrepro.recording import Array, Params
from eegrepro.stats.intervals import TAILS, Estimate, difference, mean_of, paired_shares, share
from eegrepro.study.controls import Control

# Background that is only amplified passes this ratio in under one alarm of twenty.
_FLATTER = 4
# Muscle lies under the outer electrodes, but so do the temporal and frontal lobes.
_CENTRAL = re.compile(r"(F|FC|C|CP|P)[z1-4]")
_OUTER = re.compile(r"(Fp|AF|FT|T|TP|PO|O|I)(z|\d+)|[FP]([7-9]|10)")
# By key, each view's name in the table and what it leaves of the signal.
_VIEWS = {
    "without_flat_spectrum": (
        "flat-spectrum windows dropped",
        "without the windows whose spectrum is much flatter than their background's",
    ),
    "central_leads": ("central leads alone", "on the central and midline leads"),
    "outer_leads": ("outer leads alone", "on the frontopolar, temporal and occipital leads"),
}


def control_views(params: Params) -> dict[str, View]:
    bands = tuple(params["bands"])
    run = windows_in(params["seconds"], window=params["window"], step=params["step"])
    return {
        "without_flat_spectrum": View(bands, dropped_windows=partial(has_flat_spectrum, run=run)),
        "central_leads": View(bands, uses_lead=is_central),
        "outer_leads": View(bands, uses_lead=is_outer),
    }


def has_flat_spectrum(rise: Array, run: int) -> Array:
    """The windows around which 64 to 128 Hz rises much further than 16 to 32 Hz does.

    Broadband muscle does that, as its spectrum is flatter than the brain's. Muscle that peaks low
    does not, nor does more of the muscle that a background already holds, so this cannot rule
    muscle out. Single windows scatter too widely to tell, so `run` of them are averaged.
    """
    from_16_hz, from_64_hz = uniform_filter1d(rise[[3, 5]], run)
    return np.asarray(from_64_hz > _FLATTER * from_16_hz)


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
        missing.append("the spectrum of bursts, which needs 64 to 128 Hz")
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
        rows.append(without_one_night(free_files_of_table2()))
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
            difference=paired_shares(of_control - of_method),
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
        difference=mean_of([paired_shares(gained[truth]), paired_shares(gained[~truth])]),
        measure="balanced accuracy on files",
        chance=0.5,
        exploratory=False,
    )


def without_one_night(free: pd.DataFrame) -> Control:
    """On the paper's printed answers for its seizure-free files, and so only for its patient."""
    is_inside, said = free.night == worst_night(free), free.is_false_alarm
    inside, outside = (share(said[own].sum(), own.sum()) for own in (is_inside, ~is_inside))
    # The whole is a weighted mean of the two parts, so its distance from one follows from theirs.
    value, low, high = (float(is_inside.mean()) * each for each in difference(outside, inside))
    # The night was picked for having most. So the interval reaches 0, unless false alarms that are
    # scattered over the files would rarely put as many in any night: a hypergeometric tail.
    alarms, within, without = int(said.sum()), int(is_inside.sum()), int((~is_inside).sum())
    as_many = range(said[is_inside].sum(), alarms + 1)
    ways = sum(math.comb(within, k) * math.comb(without, alarms - k) for k in as_many)
    if free.night.max() * ways / math.comb(len(free), alarms) > TAILS[0]:
        high = max(high, 0.0)
    return Control(
        key="table2_without_night",
        name="Table II without one night",
        question="How many false alarms does the paper's own Table II have outside the night with "
        "most?",
        ours=outside,
        reference=float(said.mean()),
        difference=Estimate(value, low, high),
        measure="share of Table II's seizure-free files with the pattern",
    )
