"""The study's tables: first those behind the paper's tables and figures, and then ours."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pywt

from eegrepro.formats.szcore import annotation_rows
from eegrepro.marks import Span, passed_over_notes
from eegrepro.papers.shrestha import claims, method, published
from eegrepro.papers.shrestha.controls import control_views, controls
from eegrepro.papers.shrestha.evaluation import (
    Evaluation,
    FileAnswers,
    Precedence,
    balanced_accuracy,
    whole_files,
)
from eegrepro.papers.shrestha.features import stored_energy
from eegrepro.papers.shrestha.published import TABLE2, in_words
from eegrepro.papers.shrestha.sweep import claimed_views, watched_unless_flat
from eegrepro.papers.shrestha.timeline import DAY, HOUR, Stretches, Timeline, starts_alarm
from eegrepro.recording import Array
from eegrepro.stats.event_scores import event_scores, pool
from eegrepro.stats.intervals import share
from eegrepro.study.analysis import Analysis, Feasibility
from eegrepro.study.controls import controls_table
from eegrepro.study.study import Study
from eegrepro.wording import some_of

_MOST_NAMES = 8
_EXAMPLE_ROWS = 1200  # About as many as a printed figure has dots across.

# The files' answers, by the part of each file that was looked at.
Scopes = Mapping[str, FileAnswers]


def check_study(study: Study) -> Feasibility:
    params = study.params
    timeline = Timeline(study.items, partial(watched_unless_flat, params=params), params)
    warnings = [
        "\n  ".join([f"These will not be judged, as {why}:", *names])
        for why, names in timeline.passed_over.items()
    ]
    if not timeline.seizures:
        warnings.append("No recording has a seizure marked.")
    stretches = Stretches(timeline)
    matches = stretches.matched(params["time_of_day"])
    return Feasibility(claims.available(stretches, matches, study.is_own_data), warnings)


def analyse(study: Study) -> Analysis:
    params = study.params
    evaluation = Evaluation(study.items, claimed_views(params) | control_views(params), params)
    timeline, files = evaluation.timeline, range(len(evaluation.timeline.files))
    scopes = {
        "whole_file": whole_files(timeline, files),
        "before_onset": evaluation.before_onset,
        "pre_onset": evaluation.equal_lengths,
    }
    bursts = [_bursts(timeline, number, timeline.of_file(number)) for number in files]
    rows, missing_controls = controls(evaluation)
    scaling, wavelet, time = pywt.Wavelet(params["wavelet"]).wavefun(level=5)
    tables = {
        "table2": _table2(timeline, scopes, bursts),
        "table3": _table3(scopes),
        "wavelet": pd.DataFrame({"time": time, "scaling": scaling, "wavelet": wavelet}),
        "example": _example(timeline),
        "tuning": _tuning(scopes),
        "sweep": _sweep(scopes, evaluation.high),
        "precedence": _precedence(evaluation),
        "seizures": _seizures(evaluation),
        **_as_detections(timeline, bursts),
        "controls": controls_table(rows),
        "time_of_day": _time_of_day(evaluation.stretches),
        "table2_clock": published.table2_on_the_clock(),
    }
    measured = claims.measure(evaluation, study.is_own_data)
    return replace(
        measured,
        tables=tables,
        outcomes={**measured.outcomes, **published.audit()},
        notes=[*_notes(evaluation), *missing_controls],
        warnings=_warnings(timeline),
    )


def _notes(evaluation: Evaluation) -> list[str]:
    timeline, files = evaluation.timeline, evaluation.timeline.files
    notes = [
        f"Not judged, as {why}: {some_of(names, _MOST_NAMES)}."
        for why, names in timeline.passed_over.items()
    ]
    if unclocked := sum(not file.has_clock for file in files):
        notes.append(
            f"{unclocked} of {len(files)} recordings have no clock, as their patient's start times "
            "are missing, repeated, or overlapping on one date. Their look-backs end at the file's "
            "start, and their seizure-free stretches are not matched by time of day."
        )
    facts = [file.item.facts for file in files]
    labels = {label for each in facts for label in each.seizure_labels}
    notes += passed_over_notes([event for each in facts for event in each.events], labels)
    marked = len(timeline.seizures)
    if untested := marked - len(evaluation.stretches.cases):
        notes.append(
            f"{untested} of {marked} seizures have under a minute of usable signal before them, "
            "and are not tested."
        )
    if unmatched := int((~evaluation.high.is_matched).sum()):
        notes.append(
            f"{unmatched} of {marked} seizures have no matched stretch: their patient has too "
            "little seizure-free signal, or too little within `time_of_day` hours of theirs."
        )
    return notes


def _warnings(timeline: Timeline) -> list[str]:
    files, params, warnings = timeline.files, timeline.params, []
    for what, needed, counts in (
        ("bands", params["bands_needed"], [file.bands for file in files]),
        ("leads with no electrode in common", params["leads_needed"], [f.leads for f in files]),
    ):
        if fewer := [count for count in counts if count < needed]:
            warnings.append(
                f"{len(fewer)} of {len(files)} recordings have fewer than the {needed} {what} "
                f"that the rule asks for (as few as {min(fewer)}); it uses all that they have."
            )
    if not timeline.seizures:
        warnings.append("No recording has a seizure marked, so every one counts as seizure-free.")
    if len(unnamed := [file.name for file in files if not file.subject]) > 1:
        warnings.append(
            f"These name no `subject`, and count as one patient's: {some_of(unnamed, _MOST_NAMES)}."
        )
    return warnings


def _bursts(timeline: Timeline, file: int, windows: Array) -> list[Span]:
    """The fixed rule's bursts in these windows, in seconds from the start of that file."""
    alarms = timeline.times[windows[timeline.alarm[windows]]] - timeline.files[file].start
    settings = {name: timeline.params[name] for name in ("seconds", "window", "step")}
    starts, ends = method.burst_spans(np.round(alarms, 6), **settings)
    return [*zip(starts.tolist(), ends.tolist(), strict=True)]


# ---- The paper's tables and figures


def _table2(timeline: Timeline, scopes: Scopes, bursts: list[list[Span]]) -> pd.DataFrame:
    def column(answers: FileAnswers, is_present: Array) -> "pd.Series[str]":
        return pd.Series([*map(in_words, is_present)], answers.files, str)

    files, before = timeline.files, scopes["before_onset"]
    fixed = {scope: column(answers, answers.fixed) for scope, answers in scopes.items()}
    rules = [str(timeline.sweep.rules[rule]) for rule in before.choice.rules]
    table = pd.DataFrame({"recording": [file.name for file in files]}).assign(
        exact=[in_words(file.seizures) for file in files],
        pattern=fixed["whole_file"],
        pre_onset=fixed["pre_onset"],
        bursts=[len(own) for own in bursts],
        before_onset=fixed["before_onset"],
        held_out=column(before, before.held_out),
        rule=pd.Series(rules, before.files, str),
    )
    printed = [TABLE2.get(file.name.lower()) for file in files]
    if any(printed):
        table["paper_exact"] = [in_words(row.exact) if row else "" for row in printed]
        table["paper_pattern"] = [in_words(row.pattern) if row else "" for row in printed]
    return table.fillna("")


def _table3(scopes: Scopes) -> pd.DataFrame:
    counted = {scope: own.counts(own.fixed) for scope, own in scopes.items()}
    counted |= {f"{scope}_held_out": own.counts(own.held_out) for scope, own in scopes.items()}
    return pd.DataFrame(
        {"scope": scope, **counts._asdict()}
        | {"ppv": counts.ppv.value, "npv": counts.npv.value, "accuracy": counts.accuracy.value}
        | {"baseline": counts.baseline, "balanced": balanced_accuracy(counts).value}
        for scope, counts in counted.items()
    )


def _example(timeline: Timeline) -> pd.DataFrame:
    """Figures 3 to 9: one lead of one recording. A row keeps the extremes of its windows.

    `part` numbers the unbroken stretches, between which no line may be drawn.
    """
    params, step = timeline.params, timeline.params["step"]
    file = min(timeline.files, key=lambda f: (f.name != params["figure_recording"], not f.seizures))
    item, lead = file.item, int(file.item["shown"])
    onsets, energy, (least, greatest) = item["onsets"], stored_energy(item, lead), item["trace"]
    starts_part = ~method.ends_unbroken_run(onsets, 2, step)
    starts_row = starts_part.copy()
    starts_row[:: -(-len(onsets) // _EXAMPLE_ROWS)] = True
    rows = np.flatnonzero(starts_row)
    table = {
        "recording": file.name,
        "lead": item.facts.channels[lead],
        "part": np.cumsum(starts_part)[rows] - 1,
        "time": onsets[rows],
        "least": np.minimum.reduceat(least, rows),
        "greatest": np.maximum.reduceat(greatest, rows),
    }
    background = method.background_energy(energy, step=step, background=params["background"])
    for band, (values, level) in enumerate(zip(energy, background[:, rows], strict=True), start=1):
        table[f"band{band}"] = np.maximum.reduceat(values, rows)
        table[f"background{band}"] = np.where(np.isfinite(level), level, np.nan)
    return pd.DataFrame(table)


# ---- Our tables


def _tuning(scopes: Scopes) -> pd.DataFrame:
    """What choosing the constants gains, and how much of that is left on recordings not seen."""
    rows = []
    for scope, own in scopes.items():
        sweep, chosen = own.timeline.sweep, "the best on the other files"
        if not own.choice.was_made:
            chosen = "the fixed rule: too few files"
        for constants, answers, rule, p in (
            ("fixed", own.fixed, sweep.rules[sweep.fixed], np.nan),
            ("best", own.fired[:, own.best_rule], sweep.rules[own.best_rule], np.nan),
            ("held_out", own.held_out, chosen, own.choice.p),
        ):
            counts = own.counts(answers)
            accuracy, balanced = share(*counts.accuracy), balanced_accuracy(counts).value
            rows.append((scope, constants, *accuracy, counts.baseline, str(rule), balanced, p))
    columns = ["scope", "constants", "accuracy", "low", "high", "baseline", "rule", "balanced", "p"]
    return pd.DataFrame(rows, columns=columns)


def _sweep(scopes: Scopes, high: Precedence) -> pd.DataFrame:
    rows = []
    for number, rule in enumerate(high.timeline.sweep.rules):
        counts = {scope: own.counts(own.fired[:, number]) for scope, own in scopes.items()}
        matched = high.against_matched(number)
        rows.append(
            rule._asdict()
            | counts["whole_file"]._asdict()
            | {scope: own.accuracy.value for scope, own in counts.items()}
            | {"preceded": matched.preceded, "matched": matched.chance, "p_matched": matched.p}
        )
    return pd.DataFrame(rows)


def _precedence(evaluation: Evaluation) -> pd.DataFrame:
    """A row for each horizon, and one with no horizon for the look-back that is judged."""
    timeline, params = evaluation.timeline, evaluation.timeline.params
    comparisons = [(np.nan, evaluation.high), (np.nan, evaluation.low)]
    for horizon in {params["horizon"], *params["sweep"]["horizon"]}:
        stretches = Stretches(timeline, horizon)
        matches = stretches.matched(params["time_of_day"])
        comparisons += [(horizon, Precedence(stretches, matches, view)) for view in ("high", "low")]
    rows = []
    for horizon, each in comparisons:
        fixed, chosen = timeline.sweep.fixed, each.held_out
        matched, random = each.against_matched(fixed), each.against_random(fixed)
        rows.append(
            {
                "bands": each.view,
                "horizon": horizon,
                "seizures": random.seizures,
                "preceded": random.preceded,
                "matched": matched.chance,
                "p_matched": matched.p,
                "random": random.chance,
                "p_random": random.p,
                "matched_seizures": matched.seizures,
                "matched_stretches": matched.stretches,
                "preceded_held_out": chosen.preceded,
                "matched_held_out": chosen.chance,
                "p_held_out": each.choice.p,
            }
        )
    return pd.DataFrame(rows).sort_values(["bands", "horizon"], ignore_index=True)


def _seizures(evaluation: Evaluation) -> pd.DataFrame:
    """A row a seizure, with the time from the first and from the last alarm before it."""
    timeline, high = evaluation.timeline, evaluation.high
    numbers = {case.seizure: number for number, case in enumerate(evaluation.stretches.cases)}
    shares, held_out = high.matched_shares(timeline.sweep.fixed), high.preceded(high.choice.rules)
    rows = []
    for seizure, look_back in evaluation.stretches.look_backs.items():
        file = timeline.files[seizure.file]
        onset, end = seizure.onset - file.start, seizure.end - file.start
        row: dict[str, Any] = {"recording": file.name, "onset": onset, "end": end}
        if (number := numbers.get(seizure)) is not None:
            bursts = _bursts(timeline, seizure.file, look_back)
            row |= {"watched": timeline.seconds(look_back), "bursts": len(bursts)}
            row |= {"matched": shares[number], "matches": high.match_counts[number]}
            row["held_out"] = in_words(held_out[number])
            if bursts:
                ahead = [onset - start - timeline.params["seconds"] for start, _ in bursts]
                row |= {"lead_time": ahead[0], "last_alarm": ahead[-1]}
        rows.append(row)
    columns = ["recording", "onset", "end", "watched", "bursts", "lead_time", "last_alarm"]
    return pd.DataFrame(rows, columns=[*columns, "matched", "matches", "held_out"])


def _as_detections(timeline: Timeline, bursts: list[list[Span]]) -> dict[str, pd.DataFrame]:
    """The bursts as seizure detections, and their scores for all patients and for each."""
    detections, counts = [], []
    for file, spans in zip(timeline.files, bursts, strict=True):
        facts = file.item.facts
        rows = annotation_rows(file.name, spans, facts.duration, facts.start)
        detections += [row | {"subject": file.subject, "start": facts.start} for row in rows]
        own = event_scores(file.seizures, spans, facts.duration)
        counts.append((file.subject, own._replace(seconds=float(file.item["seconds"]))))
    subjects = dict.fromkeys(subject for subject, _ in counts)
    scores = [("all", pool(own for _, own in counts))]
    if len(subjects) > 1:
        scores += [(s, pool(own for subject, own in counts if subject == s)) for s in subjects]
    return {
        "detections": pd.DataFrame(detections),
        "event_scores": pd.DataFrame({"subject": s, **score._asdict()} for s, score in scores),
    }


def _time_of_day(stretches: Stretches) -> pd.DataFrame:
    """The fixed rule's alarms outside seizures and their aftermath, in each hour of the day."""

    def by_hour(times: Array) -> Array:
        return np.bincount((times % DAY // HOUR).astype(int), minlength=24)

    timeline, files = stretches.timeline, stretches.timeline.files
    has_clock = np.repeat([file.has_clock for file in files], [len(f.windows) for f in files])
    is_counted = stretches.is_clear & has_clock
    alarms = timeline.times[is_counted & timeline.alarm]
    onsets = [seizure.onset for seizure in timeline.seizures if files[seizure.file].has_clock]
    table = pd.DataFrame(
        {
            "hour": range(24),
            "hours_watched": by_hour(timeline.times[is_counted]) * timeline.params["step"] / HOUR,
            "alarms": by_hour(alarms[starts_alarm(alarms)]),
            "seizures": by_hour(np.array(onsets)),
        }
    )
    return table.assign(alarms_an_hour=table.alarms / table.hours_watched)
