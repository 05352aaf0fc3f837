"""The study's tables: those that compare the groups, and those that describe the response."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from eegrepro.papers.fukami import claims, controls
from eegrepro.papers.fukami.evaluation import (
    Evaluation,
    accuracies,
    evaluate,
    largest_t,
    mean_accuracy,
    paper_hits,
)
from eegrepro.papers.fukami.features import AROUND_START, broadband_level
from eegrepro.papers.fukami.method import Place, band_means, known_mean
from eegrepro.papers.fukami.participants import (
    FEWEST_PEOPLE,
    Participants,
    bands_held,
    gather,
    select,
    smaller_group,
)
from eegrepro.recording import Array
from eegrepro.stats.intervals import TAILS, student_margin, wilson
from eegrepro.stats.permutation import permutation_p
from eegrepro.study.analysis import Analysis, Feasibility, Measurement, Outcomes
from eegrepro.study.cohort import unnamed_people
from eegrepro.study.confounds import confound_scores
from eegrepro.study.controls import controls_table
from eegrepro.study.study import Study

# The tables that need two groups. With one, they have these columns and no rows.
_COLUMNS = {
    "search": ["band", "electrode", "section", "t", "p", "p_corrected", "difference"],
    "best": [
        *("band", "electrode", "first_section", "last_section"),
        *("accuracy", "nested_accuracy", "p_permutation", "p_corrected"),
    ],
    "accuracy": [
        *("protocol", "labels", "accuracy", "low", "high", "interval", "p_permutation", "key")
    ],
    "runs": ["labels", "accuracy", "nested_accuracy"],
    "stability": ["choice", "value", "share"],
    "sensitivity": controls.SENSITIVITY_COLUMNS,
}
_TIMING_SECONDS = 5


def check_study(study: Study) -> Feasibility:
    people, recordings = select(study, [int(item["is_covered"].sum()) for item in study.items])
    is_covered = np.any([item["is_covered"] for item in people.items], axis=0)
    sections = [people.sections[index].label for index in np.flatnonzero(is_covered)]
    bands = bands_held(people.items, people.bands)
    unused = [f"{row.recording}: {row.note}" for row in recordings[~recordings.used].itertuples()]
    return Feasibility(
        claims.available(people, bands, people.electrodes, sections, study.params),
        ["\n  ".join(["These recordings will not be used:", *unused])] if unused else [],
    )


def analyse(study: Study) -> Analysis:
    people, recordings = gather(study)
    z = people.band_z("z", row=0)
    if smaller_group(people.is_patient) >= FEWEST_PEOPLE:
        analysis, place = _compare_groups(study, people, z)
    else:
        empty = {name: pd.DataFrame(columns=columns) for name, columns in _COLUMNS.items()}
        note = f"The search and its controls need {FEWEST_PEOPLE} patients and as many controls."
        analysis = claims.measure(people, z, None, {}, study.params)
        analysis = replace(analysis, tables=empty | {"controls": controls_table([])}, notes=[note])
        place = _place_to_show(people, z)
    tables = {
        **analysis.tables,
        "cohort": recordings,
        "z": _z_table(people, z),
        "time_courses": _group_means(people, _every_test(people), z),
        "spectra": _spectra(people, place),
        "timing": _timing(people, place),
        "reaction": _reaction(study, people, place),
    }
    return replace(analysis, tables=tables, notes=[*_who(people, recordings), *analysis.notes])


def _who(people: Participants, recordings: pd.DataFrame) -> list[str]:
    sizes = pd.Series(people.groups).value_counts().sort_index()
    groups = ", ".join(f"{group}: {size}" for group, size in sizes.items())
    losses = {
        "not used": (~recordings.used).sum(),
        "used, but with a loss or a remark": (recordings.used & (recordings.note != "")).sum(),
    }
    return [f"People studied, each counted once. {groups.capitalize()}."] + [
        f"Recordings {what}: {count} of {len(recordings)}. cohort.tsv says why."
        for what, count in losses.items()
        if count
    ]


# ---- Patients against controls


def _compare_groups(study: Study, people: Participants, z: Array) -> tuple[Analysis, Place]:
    params, labels = study.params, people.groups[people.person_of_entry]
    confounds = confound_scores(study.confounds, people.entries, labels, params["seed"])
    evaluation = evaluate(z, people.is_patient, params)
    rows, notes = controls.run_controls(study, people, evaluation, confounds)
    tables = _search_tables(people, evaluation) | {
        "stability": _stability(people, evaluation),
        "controls": controls_table(rows),
        "sensitivity": controls.sensitivity(study, people, evaluation),
    }
    if untested := z[0].size - len(tables["search"]):
        notes.append(
            f"{untested} of {z[0].size} combinations of band, electrode and section were not "
            "searched, as too few people have them."
        )
    warnings = []
    if unnamed := unnamed_people(people.entries):
        warnings.append(unnamed)
    if lacking := np.isnan(evaluation.search.transform(z)).any(axis=1).sum():
        warnings.append(
            f"People who lack part of the chosen period: {lacking}. The classifier takes the "
            "training mean there, which can give a group away if one group lacks more."
        )
    measured = claims.measure(people, z, evaluation, confounds, params)
    outcomes = _with_shuffles(dict(measured.outcomes), tables["accuracy"], len(tables["search"]))
    analysis = replace(measured, tables=tables, outcomes=outcomes, notes=notes, warnings=warnings)
    return analysis, evaluation.search.place_


def _search_tables(people: Participants, evaluation: Evaluation) -> dict[str, pd.DataFrame]:
    """What the search saw and chose, and what its accuracy is worth among the shuffles."""
    search, batch, shuffles = evaluation.search, evaluation.batch, evaluation.shuffles
    paper, nested = accuracies(evaluation.paper), accuracies(evaluation.nested)
    paper_by_chance = accuracies(paper_hits(batch, shuffles))
    p_corrected = permutation_p(abs(search.t_), largest_t(batch, shuffles))
    tests = _every_test(people).assign(
        t=search.t_.ravel(),
        p=search.p_.ravel(),
        p_corrected=p_corrected.ravel(),
        difference=search.difference_.ravel(),
    )
    best = people.names(search.place_) | {
        "accuracy": paper[0],
        "nested_accuracy": nested.mean(),
        "p_permutation": float(permutation_p(paper[0], paper_by_chance)),
        "p_corrected": p_corrected[search.band_, search.electrode_, search.sections_].min(),
    }
    scores = {"true": (paper, nested), "shuffled": (paper_by_chance, evaluation.nested_by_chance)}
    runs = [(labels, *run) for labels, both in scores.items() for run in zip(*both, strict=True)]
    return {
        "search": tests.dropna(subset="t"),
        "best": pd.DataFrame([best]),
        "accuracy": _accuracy(evaluation, paper_by_chance),
        "runs": pd.DataFrame(runs, columns=_COLUMNS["runs"]),
    }


def _accuracy(evaluation: Evaluation, paper_by_chance: Array) -> pd.DataFrame:
    def spread(values: Array) -> tuple[float, float, float, str]:
        low, high = np.quantile(values, TAILS)
        return values.mean(), low, high, "95% of runs"

    def p_of(accuracy: float) -> float:
        return float(permutation_p(accuracy, paper_by_chance))

    paper, confidence = accuracies(evaluation.paper), "95% confidence"
    once = mean_accuracy(evaluation.paper[:1], evaluation.draws.part(0, 1))
    nested = mean_accuracy(evaluation.nested, evaluation.draws)
    theirs = wilson(claims.ACCURACY, claims.PEOPLE)
    rows = {
        "one_draw": ("paper's, one draw", "true", *once, confidence, p_of(paper[0])),
        "paper": ("paper's, every draw", "true", *spread(paper), p_of(paper.mean())),
        "paper_shuffled": ("paper's", "shuffled", *spread(paper_by_chance), math.nan),
        "nested": ("nested, every draw", "true", *nested, confidence, evaluation.nested_p),
        "nested_shuffled": ("nested", "shuffled", *spread(evaluation.nested_by_chance), math.nan),
        "guess": ("always one group", "true", 0.5, math.nan, math.nan, "", math.nan),
        "published": ("published", "the paper's cohort", *theirs, confidence, p_of(theirs.value)),
    }
    return pd.DataFrame([(*row, key) for key, row in rows.items()], columns=_COLUMNS["accuracy"])


def _with_shuffles(outcomes: Outcomes, accuracy_table: pd.DataFrame, tests: int) -> Outcomes:
    """Say beside the two accuracies what shuffled labels score. This changes no verdict."""
    rows = accuracy_table.set_index("key")
    chance, p = rows.accuracy["paper_shuffled"], rows.p_permutation
    accuracy, nested = outcomes["accuracy"], outcomes["beats_chance"]
    assert isinstance(accuracy, Measurement)
    assert isinstance(nested, Measurement)
    shuffled = (
        f"On shuffled labels, with {tests} tests to search where the paper had {claims.TESTS}, its "
        f"protocol scores {chance:.3f}, and {claims.ACCURACY} has p = {p['published']:.2g}."
    )
    rank = f"Among the shuffles the nested accuracy has p = {p['nested']:.3g}."
    return outcomes | {
        "accuracy": replace(accuracy, note=f"{accuracy.note} {shuffled}", chance=chance),
        "beats_chance": replace(nested, note=f"{nested.note} {rank}"),
    }


def _stability(people: Participants, evaluation: Evaluation) -> pd.DataFrame:
    places = (Place(*indices) for indices in zip(*evaluation.halves, strict=True))
    rows = [
        (choice, value, share)
        for choice, values in pd.DataFrame(map(people.names, places)).items()
        for value, share in values.value_counts(normalize=True).items()
    ]
    return pd.DataFrame(rows, columns=_COLUMNS["stability"])


# ---- The response to the test, which needs no second group


def _place_to_show(people: Participants, z: Array) -> Place:
    """What the figures show with no search: the paper's place, or else the largest response."""
    place = claims.published_place(people)
    if place and not np.isnan(z[:, place.band, place.electrode, place.period]).all():
        return place
    response = abs(known_mean(known_mean(z), axis=-1))
    band, electrode = np.unravel_index(np.nanargmax(response), response.shape)
    return Place(int(band), int(electrode), 0, len(people.sections) - 1)


def _z_table(people: Participants, z: Array) -> pd.DataFrame:
    labels = [section.label for section in people.sections]
    table = _grid(person=[*people.recordings], electrode=people.electrodes, section=labels)
    table.insert(1, "group", np.repeat(people.groups, z[0, 0].size))
    bands = {f"z_{band}": z[:, index].ravel().round(4) for index, band in enumerate(people.bands)}
    return table.assign(**bands).dropna(subset=[*bands], how="all")


def _spectra(people: Participants, place: Place) -> pd.DataFrame:
    curves = claims.figure5_curves(people, place)
    values = np.stack([*curves.values()], axis=1)
    rows = _grid(measure=[*curves], frequency=range(1, values.shape[-1] + 1))
    return _group_means(people, rows, values).assign(**people.names(place))


def _timing(people: Participants, place: Place) -> pd.DataFrame:
    """The band's amplitude around the start of the test, over each person's reference."""
    around = people.by_electrode(lambda item: item["around_start"])[:, place.electrode]
    reference = people.by_electrode(lambda item: item["reference"])[:, place.electrode]
    around, reference = (_positive(band_means(each, people.bands)) for each in (around, reference))
    return _in_steps(people, around[..., place.band] / reference[:, [place.band]])


def _reaction(study: Study, people: Participants, place: Place) -> pd.DataFrame:
    """That change taken apart, each part over its own mean in the 30 s before the start."""
    around = people.by_electrode(lambda item: item["around_start"])[:, place.electrode]
    level = broadband_level(around.swapaxes(1, 2))[:, 0]
    parts = {
        "broadband": level,
        "relative": band_means(around, people.bands)[..., place.band] / level,
    }
    if study.feature_version >= controls.CONTROLS_SINCE and study.params["control_channels"]:
        others = people.by_person(lambda item: item["control_channels_around_start"])
        parts["control channels"] = known_mean(known_mean(others, axis=-1), axis=1)
    tables = []
    for name, values in parts.items():
        before = _positive(known_mean(values[:, : AROUND_START.index(0)], axis=1))
        tables.append(_in_steps(people, values / before[:, None]).assign(signal=name))
    return pd.concat(tables)


def _in_steps(people: Participants, ratios: Array) -> pd.DataFrame:
    """Each group's mean of (people, seconds of AROUND_START), in steps of 5 s.

    The mean is geometric, so that one person's artefact does not lift a whole group.
    """
    steps = _positive(ratios.reshape(len(ratios), -1, _TIMING_SECONDS).mean(axis=-1))
    middles = [start + _TIMING_SECONDS / 2 for start in AROUND_START[::_TIMING_SECONDS]]
    table = _group_means(people, _grid(seconds=middles), np.log(steps))
    return table.assign(**{name: np.exp(table[name]) for name in ("mean", "low", "high")})


def _group_means(people: Participants, rows: pd.DataFrame, values: Array) -> pd.DataFrame:
    """Each group's mean over people with its 95% interval, in those `rows` where it has anyone."""
    tables = []
    for group in np.unique(people.groups):
        own = pd.DataFrame(values[people.groups == group].reshape(-1, len(rows)))
        n, mean = own.count(), own.mean()
        margin = student_margin(own.sem(), n - 1)
        table = rows.assign(n=n, mean=mean, low=mean - margin, high=mean + margin)
        table.insert(0, "group", group)
        tables.append(table[n > 0])
    return pd.concat(tables)


def _every_test(people: Participants) -> pd.DataFrame:
    labels = [section.label for section in people.sections]
    return _grid(band=[*people.bands], electrode=people.electrodes, section=labels)


def _grid(**axes: Sequence[object]) -> pd.DataFrame:
    """A row for each element of an array with these axes, in the order of `ravel`."""
    return pd.MultiIndex.from_product([*axes.values()], names=[*axes]).to_frame(index=False)


def _positive(values: Array) -> Array:
    return np.where(values > 0, values, np.nan)
