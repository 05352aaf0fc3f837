"""Every feature set through the same folds of both scopes, and the tables that come of it."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from eegrepro.detection.columns import Columns
from eegrepro.detection.controls import controls
from eegrepro.detection.evaluation import (
    WHY_NO_FOLD,
    cross_validate,
    folds_of,
    has_both_classes,
    predict,
)
from eegrepro.detection.features import why_not
from eegrepro.detection.scores import PATIENT_SCORES, Patient, differences, ranking
from eegrepro.detection.seconds import seizures_of
from eegrepro.detection.timeline import EVENT_COLUMNS, Timeline, alarm_rows, event_rows
from eegrepro.detection.training import sample_of, sampled_classes
from eegrepro.errors import InputError
from eegrepro.feature_sets.registry import configured
from eegrepro.marks import passed_over_notes
from eegrepro.study.analysis import Analysis, Feasibility
from eegrepro.study.clock import clock_warnings
from eegrepro.study.cohort import unnamed_people
from eegrepro.study.controls import controls_table
from eegrepro.study.study import Study


def check_study(study: Study) -> Feasibility:
    params, name = study.params, study.params["detector"]
    rate = min(item.facts.rate for item in study.items)
    if name in params["sets"] and (reason := why_not(configured(name, params["sets"][name]), rate)):
        raise InputError(f"The `detector` is {name}, which does not apply: {reason}.")
    if params["predict"]:
        _check_can_predict(study)
    scopes = folds_of(study.items, params)
    unscored = [scope for scope, folds in scopes.items() if not folds]
    warnings = [f"The scope `{s}` will not be scored: {WHY_NO_FOLD[s]}." for s in unscored]
    if scopes["own"]:
        warnings += clock_warnings(study.items)
    results = len(scopes) - len(unscored) + bool(params["predict"])
    return Feasibility({"results": results}, warnings)


def analyse(study: Study, unlabelled: Study | None = None) -> Analysis:
    """`unlabelled` is the dataset that `predict` names."""
    params, columns = study.params, Columns(study.items, study.params)
    if unlabelled:
        _check_can_predict(study)
    # The matrices are small, and one thread keeps sums in one order on any machine.
    with threadpool_limits(1):
        tables, alarms = _cross_validated(study, columns)
        tables["predicted"], predicted_alarms = _predicted(study, unlabelled)
    patients = tables["patients"]
    ranked = ranking(patients, {name: len(columns.of[name]) for name in columns.ranked}, params)
    tables |= {
        "ranking": ranked,
        "differences": differences(patients, ranked),
        "controls": controls_table(controls(patients, params["detector"])),
        "patients": patients[patients.features.isin(columns.ranked)],
        "detections": pd.DataFrame([*alarms, *predicted_alarms], columns=EVENT_COLUMNS),
    }
    warnings = [*_warnings(study)]
    if unlabelled:
        warnings += _prediction_warnings(study, unlabelled, tables)
    events = [event for item in study.items for event in item.facts.events]
    notes = [*columns.notes, *passed_over_notes(events, study.items[0].facts.seizure_labels)]
    return Analysis(tables, {}, notes, warnings=warnings)


def _check_can_predict(study: Study) -> None:
    if not has_both_classes(sampled_classes(item, study.params) for item in study.items):
        raise InputError(
            f"No detector can be trained to mark {study.params['predict']}: the study's own "
            "dataset needs both a marked seizure and seizure-free signal."
        )


def _cross_validated(
    study: Study, columns: Columns
) -> tuple[dict[str, pd.DataFrame], list[dict[str, Any]]]:
    """The tables that are filled patient by patient, and the detector's alarms."""
    params, items, detector = study.params, study.items, study.params["detector"]
    samples = [sample_of(item, columns, params) for item in items]
    scopes = folds_of(items, params)
    timeline = Timeline([(item, seizures_of(item, params)) for item in items], [*scopes])
    scores, points, alarms, marks = [], [], [], []
    for scope, folds in scopes.items():
        tested = cross_validate(study, folds, samples, columns)
        for person, recordings in groupby(tested, lambda each: each.item.entry.person):
            patient = Patient([*recordings], params)
            for name in columns.of:
                labels = {"features": name, "scope": scope, "subject": person}
                scores.append(labels | patient.scores(name))
            for name in columns.ranked:
                points += [(name, scope, *point) for point in patient.tradeoff(name)]
            for recording in patient.recordings:
                timeline.add(recording, detector, scope)
                alarms += alarm_rows(recording, detector, scope)
                marks += event_rows(recording.item, recording.seizures, scope)
    patients = pd.DataFrame(scores, columns=["features", "scope", "subject", *PATIENT_SCORES])
    tables = {
        "patients": patients.astype(dict.fromkeys(PATIENT_SCORES, float)),
        "tradeoff": _mean_tradeoff(points),
        "timeline": timeline.table(),
        "marks": pd.DataFrame(marks, columns=EVENT_COLUMNS),
    }
    return tables, alarms


def _mean_tradeoff(points: Sequence[tuple[Any, ...]]) -> pd.DataFrame:
    keys = ["features", "scope", "shift"]
    table = pd.DataFrame(points, columns=[*keys, "sensitivity", "false_alarms_a_day"])
    return table.groupby(keys, sort=False, as_index=False).mean()


def _predicted(study: Study, unlabelled: Study | None) -> tuple[pd.DataFrame, list[dict[str, Any]]]:
    """The other dataset's timeline and alarms, which are empty if there is none."""
    items, detector = unlabelled.items if unlabelled else [], study.params["detector"]
    timeline, alarms = Timeline([(item, []) for item in items], ["predict"]), []
    if unlabelled:
        for recording in predict(study, unlabelled):
            timeline.add(recording, detector, "predict")
            alarms += alarm_rows(recording, detector, "predict")
    return timeline.table().drop(columns="seizure"), alarms


def _warnings(study: Study) -> Iterator[str]:
    if not any(seizures_of(item, study.params) for item in study.items):
        yield "No seizure is marked in these recordings, so nothing could be trained."
    if unnamed := unnamed_people(study.entries):
        yield unnamed
    yield from clock_warnings(study.items)
    if len(rates := sorted({item.facts.rate for item in study.items})) > 1:
        listed = ", ".join(f"{rate:g}" for rate in rates)
        yield f"The recordings differ in rate ({listed} Hz), and some features depend on it."


def _prediction_warnings(
    study: Study, unlabelled: Study, tables: Mapping[str, pd.DataFrame]
) -> Iterator[str]:
    """What makes the alarms in the other dataset less than they seem."""
    name = study.params["predict"]
    for item in unlabelled.left_out:
        yield f"{item.entry.recording} of {name} is not marked: {item.facts.fault}"
    for text in dict.fromkeys(text for item in unlabelled.items for text in item.facts.warnings):
        yield f"In {name}: {text}"
    subjects = {item.entry.subject for item in study.items} - {""}
    files = {item.facts.sha256 for item in study.items} - {""}
    known = sum(i.entry.subject in subjects or i.facts.sha256 in files for i in unlabelled.items)
    if known:
        yield (
            f"{known} recordings of {name} share a subject or a file with the training data, "
            "so their alarms are no test on a new patient."
        )
    trained_on = _kinds_of_recording(study)
    if unseen := _kinds_of_recording(unlabelled) - trained_on:
        yield (
            f"The detector was trained on {' and '.join(sorted(trained_on))}, but {name} has "
            f"{' and '.join(sorted(unseen))}. Its threshold may not suit them."
        )
    if tables["tradeoff"].empty:
        yield (
            "No false alarms could be counted on the training data, so nothing says how many of "
            f"the alarms in {name} to expect by mistake."
        )


def _kinds_of_recording(study: Study) -> set[str]:
    return {f"{len(i.facts.channels)}-channel EEG at {i.facts.rate:g} Hz" for i in study.items}
