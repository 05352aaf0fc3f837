"""The study's tables, and its notes on the recordings."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from eegrepro.papers.tito import claims, controls
from eegrepro.papers.tito.cohort import (
    BY_ABSENCE,
    BY_EVENTS_WITHOUT_SEIZURE,
    BY_GROUP,
    BY_MARKS,
    PSEUDO_PATIENT,
    UNLABELLED,
    Patient,
    Patients,
    clock_of,
)
from eegrepro.papers.tito.evaluation import PapersSplit, on_every_patient, papers_split, rates
from eegrepro.papers.tito.features import LINE_LENGTH
from eegrepro.papers.tito.method import STATISTICS
from eegrepro.papers.tito.names import (
    ALPHA,
    BEST_ON_REFERENCE,
    BEST_ON_TEST,
    CLASSIFIER_NUMBER,
    COMBINATION,
    INTEGRAL,
    MEASURES,
    NO_ALARM,
    PARAMETERS,
)
from eegrepro.papers.tito.ranking import Ranking
from eegrepro.papers.tito.resampling import FEWEST_PATIENTS, MeanScores
from eegrepro.recording import Params
from eegrepro.stats.event_scores import pool
from eegrepro.study.analysis import Analysis, Feasibility
from eegrepro.study.clock import clock_warnings
from eegrepro.study.controls import controls_table
from eegrepro.study.sensitivity import variants
from eegrepro.study.study import Study
from eegrepro.wording import some_of

_PANELS, _SECONDS_BEFORE, _SECONDS_SHOWN = 3, 300, 600
_SECONDS_FOR_EVENTS = 600
_NAMES_SHOWN = 5


def check_study(study: Study) -> Feasibility:
    patients = Patients.of(study)
    available, warnings = patients.available(), _band_warnings(patients)
    if left_out := [f"{p.name}: {p.why_left_out}" for p in patients.everyone if p.why_left_out]:
        warnings.append("\n  ".join(["These patients will be left out:", *left_out]))
    if unlabelled := sum(file.why_left_out == UNLABELLED for file in patients.files):
        warnings.append(f"Recordings left out, as no mark or group labels them: {unlabelled}.")
    return Feasibility(available, warnings)


def analyse(study: Study) -> Analysis:
    params = study.params
    evidence = claims.gather_evidence(study)
    patients, parameters = evidence.patients, evidence.patients.parameters
    results = [papers_split(each, parameters, params["criterion"]) for each in patients.tested]
    ranking = Ranking(results, evidence.results, parameters, params)
    scores = ranking.scores[ranking.scores.parameter.isin(parameters)]
    events = _events(results)
    control_rows = [
        *controls.detector_controls(patients, evidence.scores["balanced"]),
        *controls.spread_controls(evidence.ratios),
    ]
    tables = {
        "table2": _table2(scores),
        "table3": ranking.table3(),
        "confusion": _confusion(ranking.scores),
        "cuts": _thresholds(results),
        "transfer": _transfer(results, parameters),
        "traces": _traces(patients.tested[0], params),
        "patients": _patients(patients, scores),
        "split": _split(patients),
        "ranking": ranking.by_both_measures(),
        "agreement": ranking.agreement(),
        "sensitivity": ranking.sensitivity(controls.stored_variants(patients, params)),
        "detectors": _detectors(ranking, events),
        "events": _numbered(events),
        "over_splits": pd.concat(map(_over_splits, evidence.scores.values()), ignore_index=True),
        "carried": _transfer_over_splits(evidence),
        "controls": controls_table(control_rows),
    }
    measured = claims.measure(evidence, params)
    return replace(
        measured,
        tables=tables,
        notes=[*_notes(patients), *ranking.notes(), *_control_notes(evidence, params)],
        warnings=[*_band_warnings(patients), *measured.warnings, *_warnings(patients)],
    )


def _numbered(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of detectors that are learned on the reference files, each with its number."""
    kept = table[table.parameter.isin(CLASSIFIER_NUMBER)].reset_index(drop=True)
    numbers = kept.parameter.map(CLASSIFIER_NUMBER)
    kept.insert(kept.columns.get_loc("parameter"), "classifier", numbers)
    return kept


# ---- The paper's split


def _table2(scores: pd.DataFrame) -> pd.DataFrame:
    def good_ones(rows: pd.DataFrame, measure: str) -> str:
        good = rows[rows[measure].round(12) > claims.TABLE_2_LEVEL]
        names = good.sort_values(measure, ascending=False, kind="stable").parameter
        return ", ".join(str(CLASSIFIER_NUMBER[name]) for name in names) or "none"

    return pd.DataFrame(
        {
            "patient": patient,
            "classifiers": good_ones(rows, "accuracy"),
            "balanced_classifiers": good_ones(rows, "balanced"),
            "baseline": rows.baseline.iloc[0],
        }
        for patient, rows in scores.groupby("patient", sort=False)
    )


def _confusion(scores: pd.DataFrame) -> pd.DataFrame:
    note = np.where(scores.precision.isna(), "raised no alarm, so it has no precision", "")
    return _numbered(scores.assign(note=note))


def _thresholds(results: Sequence[PapersSplit]) -> pd.DataFrame:
    rows = [
        {
            "patient": result.patient.name,
            "parameter": name,
            "series": series,
            "statistic": STATISTICS[classifier.column_],
            "alarm": classifier.direction_,
            "cut": classifier.threshold_,
            "joined_by": detector.joined_by,
        }
        for result in results
        for name, detector in result.detectors.items()
        for series, classifier in detector.classifiers.items()
    ]
    return _numbered(pd.DataFrame(rows))


def _transfer(results: Sequence[PapersSplit], parameters: Sequence[str]) -> pd.DataFrame:
    counts, rows = on_every_patient(results, parameters), []
    for source, target in product(results, repeat=2):
        names, cases = (source.patient.name, target.patient.name), target.patient.test_cases
        for name, own in counts[names].items():
            row = {"cuts_from": names[0], "patient": names[1], "parameter": name}
            rows.append(row | rates(own, cases, source.detectors[name].is_constant))
    return _numbered(pd.DataFrame(rows).drop(columns=["tp_rate", "fp_rate", "precision"]))


def _traces(patient: Patient, params: Params) -> pd.DataFrame:
    """What Figure 2 shows: the first three seizures, or else the first recordings of each class."""
    with_seizure = [file for file in patient.files if file.y.any()]
    shown = [
        (file, onset)
        for file in with_seizure
        for onset, _ in file.item.facts.seizures(params["after_onset"])
    ]
    if not shown:
        without = next(file for file in patient.files if not file.y.any())
        shown = [(file, 0.0) for file in (without, *with_seizure)]
    tables = []
    for panel, (file, onset) in enumerate(shown[:_PANELS], start=1):
        table = pd.DataFrame(
            {"panel": panel, "patient": patient.name, "recording": file.item.entry.recording}
            | {"time": file.onsets + 0.5 - onset, "seizure": file.y}
            | dict(zip(STATISTICS, file.series([INTEGRAL])[0].astype(float), strict=True))
        )
        end = params["after_onset"] if file.labelled_by == BY_MARKS else _SECONDS_SHOWN
        tables.append(table[table.time.between(-_SECONDS_BEFORE, end)])
    return pd.concat(tables, ignore_index=True)


def _patients(patients: Patients, scores: pd.DataFrame) -> pd.DataFrame:
    table = pd.DataFrame(
        {
            "patient": patient.name,
            "files": len(patient.files),
            "electrodes": max(len(file.item.facts.channels) for file in patient.files),
            "seizures": patient.seizures,
            "test_seizures": 0 if patient.why_left_out else patient.test_cases[1],
        }
        for patient in patients.everyone
    )
    summary = scores.groupby("patient").agg(
        mean=("accuracy", "mean"),
        sd=("accuracy", "std"),
        balanced_mean=("balanced", "mean"),
        baseline=("baseline", "first"),
    )
    notes = [p.why_left_out and f"left out: {p.why_left_out}" for p in patients.everyone]
    return table.join(summary, on="patient").assign(note=notes)


def _split(patients: Patients) -> pd.DataFrame:
    rows = {
        file: {
            "recording": file.item.entry.recording,
            "patient": file.patient,
            "role": "left out",
            "labelled_by": file.labelled_by,
            "windows": len(file.y),
            "seizure_windows": file.y.sum(),
            "note": file.why_left_out,
            "block": None,
        }
        for file in patients.files
    }
    for patient in patients.everyone:
        for file, block in zip(patient.files, patient.block_of_file, strict=True):
            rows[file] |= {"note": patient.why_left_out, "block": block + 1}
            if not patient.why_left_out:
                rows[file]["role"] = "reference" if patient.is_reference[block] else "test"
    return pd.DataFrame(rows.values()).astype({"block": "Int64"})


def _events(results: Sequence[PapersSplit]) -> pd.DataFrame:
    """All patients together, with the patient left empty, and then each alone."""
    groups = [("", results), *((result.patient.name, [result]) for result in results)]
    table = pd.DataFrame(
        {"patient": patient, "parameter": name}
        | pool(counts for result in group for counts in result.events[name])._asdict()
        for (patient, group), name in product(groups, results[0].detectors)
    )
    return table.assign(note=np.where(table.precision.isna(), "no alarm, so no precision", ""))


def _detectors(ranking: Ranking, events: pd.DataFrame) -> pd.DataFrame:
    pooled = events[events.patient == ""].set_index("parameter")
    table = ranking.means.drop(columns=["sd", "baseline"]).assign(
        event_sensitivity=pooled.sensitivity, false_alarms_per_day=pooled.false_alarms_per_day
    )
    shown = [INTEGRAL, ALPHA, COMBINATION, BEST_ON_REFERENCE, BEST_ON_TEST, NO_ALARM]
    return table.loc[shown].reset_index(names="detector")


# ---- Over the splits


def _over_splits(scores: MeanScores) -> pd.DataFrame:
    table = pd.DataFrame(
        {"measure": scores.measure, "parameter": name}
        | dict(zip(("mean", "low", "high"), scores.mean(name), strict=True))
        | {"sd": pd.Series(scores.by_patient([name])[:, 0]).std(), "chance": scores.chance}
        | {"paper_mean": claims.PUBLISHED_MEAN[name]}
        for name in scores.parameters
    )
    table.insert(1, "rank", table["mean"].rank(method="min", ascending=False).astype(int))
    return _numbered(table.sort_values("rank", kind="stable"))


def _transfer_over_splits(evidence: claims.Evidence) -> pd.DataFrame:
    names = [patient.name for patient in evidence.patients.tested]
    return pd.DataFrame(
        {"parameter": detector, "cuts_from": source, "patient": target}
        | {measure: evidence.transfer[detector, measure][row, column] for measure in MEASURES}
        for detector in (INTEGRAL, BEST_ON_REFERENCE)
        for (row, source), (column, target) in product(enumerate(names), repeat=2)
    )


# ---- Warnings, which could change a result, and notes


def _band_warnings(patients: Patients) -> list[str]:
    items, stored = [file.item for file in patients.used_files], patients.stored(PARAMETERS)
    warnings = []
    if absent := [name for name in PARAMETERS if name not in stored]:
        slowest = min(items, key=lambda item: item.facts.rate)
        warnings.append(
            f"Left out of the ranking, as above the Nyquist frequency of {slowest.entry.recording} "
            f"({slowest.facts.rate / 2:g} Hz): {' and '.join(absent)}."
        )
    if filtered := [name for name in stored if name not in patients.parameters]:
        edge = min(item.entry.lowpass for item in items)
        warnings.append(
            f"Left out of the ranking, as reaching above the recordings' low-pass at {edge:g} Hz: "
            f"{' and '.join(filtered)}. Mobility and complexity also depend on that filter."
        )
    return warnings


def _warnings(patients: Patients) -> list[str]:
    warnings, used = [], patients.used_files
    if any(patient.name == PSEUDO_PATIENT for patient in patients.tested):
        warnings.append(
            "Recordings with no subject form one pseudo-patient, so its thresholds are not one "
            "person's, and one person may stand in both halves."
        )
    elif len(patients.tested) < FEWEST_PATIENTS:
        warnings.append(
            f"With fewer than {FEWEST_PATIENTS} patients, the intervals and verdicts are about "
            "these patients, and say little of any others."
        )
    if names := [f.item.entry.recording for f in patients.files if f.why_left_out == UNLABELLED]:
        warnings.append(
            f"Recordings left out as unlabelled: {some_of(names, _NAMES_SHOWN)}. To use one as "
            "free of seizures, give it the `group` interictal, or an events file with no seizure."
        )
    if names := [file.item.entry.recording for file in used if file.labelled_by == BY_ABSENCE]:
        warnings.append(
            "Unlabelled recordings that lie in the time around a marked seizure, and are there "
            f"taken to hold no other: {some_of(names, _NAMES_SHOWN)}."
        )
    return warnings + clock_warnings([file.item for file in used])


def _notes(patients: Patients) -> list[str]:
    tested, used, notes = patients.tested, patients.used_files, patients.marks_passed_over()
    sources = Counter(file.labelled_by for file in used)
    if count := sources[BY_GROUP]:
        notes.append(
            f"Recordings with no seizure marks, labelled by their group: {count}. Every window of "
            "an ictal one is positive, and it counts as one seizure in the event scores."
        )
    if count := sources[BY_EVENTS_WITHOUT_SEIZURE]:
        notes.append(
            f"Recordings whose events hold no seizure: {count}. On a clock, only their time around "
            "a seizure is used; with none, they are used whole."
        )
    marked = [file for file in used if file.labelled_by == BY_MARKS]
    if names := [*dict.fromkeys(file.patient for file in marked if clock_of(file.item) is None)]:
        notes.append(
            "With no start times that can be believed, a look-back ends with its file, for: "
            f"{some_of(names, _NAMES_SHOWN)}."
        )
    if (blocks := sum(len(patient.sizes) for patient in tested)) < len(used):
        notes.append(
            f"The {len(used)} recordings form {blocks} blocks that no split parts, as they share "
            "an origin, a seizure or a stretch of time."
        )
    causes = Counter(file.why_left_out for file in patients.files if file.why_left_out)
    notes += [f"Recordings left out ({cause}): {count}." for cause, count in causes.items()]
    notes += [
        f"Patient {patient.name} is left out: {patient.why_left_out}."
        for patient in patients.everyone
        if patient.why_left_out
    ]
    if flat := sum(any("flat" in note for note in file.item.facts.notes) for file in used):
        notes.append(f"Recordings with flat seconds left out, as recordings.tsv lists: {flat}.")
    if not all(file.item.facts.unit for file in used):
        notes.append("Where a recording states no unit, the `radius` is in its own numbers.")
    if all(len(file.item.facts.channels) == 1 for file in used):
        notes.append("With one electrode, a parameter's four statistics come down to one series.")
    if np.median([len(file.y) for file in used]) < _SECONDS_FOR_EVENTS:
        notes.append(
            "Most recordings are too short for event scores to mean much: SzCORE joins alarms "
            "less than 90 s apart, and counts them as true if any lies near a seizure."
        )
    if len(tested) == 1:
        notes.append("With one patient there is no SD across patients, and `sd` is left empty.")
    return notes


def _control_notes(evidence: claims.Evidence, params: Params) -> list[str]:
    notes, patients = [], evidence.patients
    if not patients.stored([LINE_LENGTH]):
        notes.append("Most controls are left out, as the features were computed without them.")
    if controls.stored_variants(patients, params) != variants(params, params["sensitivity"]):
        notes.append("Some variants are left out, as the features were computed without them.")
    if len(evidence.ratios) < 2:
        notes.append(
            "The control on Figure 2 is left out: it needs two recordings of several "
            "electrodes, each with a seizure and other time."
        )
    return notes
