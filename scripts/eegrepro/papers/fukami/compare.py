"""Patients against controls: the search, the accuracy, and what that accuracy is worth."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from eegrepro.errors import InputError
from eegrepro.papers.fukami import published
from eegrepro.papers.fukami.cohort import Cohort
from eegrepro.papers.fukami.describe import Focus, cells
from eegrepro.papers.fukami.search import Contrast, Search, p_value
from eegrepro.papers.fukami.validation import Trials, draws, shuffles
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.stats.intervals import TAILS, mean_of, wilson
from eegrepro.stats.permutation import permutation_p

_RESAMPLES, _RESAMPLES_AT_ONCE = 1000, 50
_CHOICE = "band electrode first_section last_section"
COLUMNS = {
    "search": "band electrode section t p p_corrected difference",
    "best": f"{_CHOICE} accuracy nested_accuracy p_permutation p_corrected",
    "accuracy": "protocol labels accuracy low high interval p_permutation",
    "runs": "labels accuracy nested_accuracy",
    "stability": "choice value share",
    "sensitivity": f"choice value {_CHOICE} p accuracy nested_accuracy",
}


class Comparison(NamedTuple):
    focus: Focus
    tables: dict[str, pd.DataFrame]


def compare(cohort: Cohort, z: Array, params: Params) -> Comparison:
    search, is_patient = Search(z, params), cohort.is_patient
    contrast, focus = _best(search, is_patient)
    if focus is None:
        raise InputError(
            "fukami found no electrode and section that two people of each group have, and a share "
            f"of {params['coverage']:g} of everyone (`coverage`). Do the groups share a montage?"
        )
    true, null = draws(search, is_patient), shuffles(search, is_patient)
    t = contrast.t.ravel()
    found = cells(cohort).assign(
        t=t,
        p=p_value(t, contrast.df.ravel()),
        p_corrected=permutation_p(abs(t), null.largest_t),
        difference=contrast.difference.ravel(),
    )
    corrected = np.where(np.isnan(t), 1, found.p_corrected).reshape(z.shape[1:])
    best = focus.names(cohort) | {
        "accuracy": true.accuracy[0],
        "nested_accuracy": true.nested_accuracy.mean(),
        "p_permutation": float(permutation_p(true.accuracy[0], null.accuracy)),
        "p_corrected": corrected[focus.band, focus.electrode, focus.period].min(),
    }
    runs = [
        (labels, *scores)
        for labels, trials in (("true", true), ("shuffled", null))
        for scores in zip(trials.accuracy, trials.nested_accuracy, strict=True)
    ]
    tables = {
        "search": found.dropna(subset="t"),
        "best": pd.DataFrame([best]),
        "accuracy": _accuracy(true, null),
        "runs": pd.DataFrame(runs, columns=COLUMNS["runs"].split()),
        "stability": _stability(search, cohort),
        "sensitivity": _sensitivity(cohort, z, params),
    }
    return Comparison(focus, tables)


def _best(search: Search, is_patient: Array) -> tuple[Contrast, Focus | None]:
    contrast = search.contrast(is_patient[None], ~is_patient[None])
    if np.isnan(contrast.t).all():
        return contrast, None
    return contrast, Focus(*(int(indices[0]) for indices in search.choose(contrast)))


def _accuracy(true: Trials, null: Trials) -> pd.DataFrame:
    def spread(values: Array) -> tuple[float, float, float, str]:
        low, high = np.quantile(values, TAILS)
        return values.mean(), low, high, "95% of runs"

    def counted(hits: Array, people: Array) -> tuple[float, float, float, str]:
        # Further draws bring in more of the larger group, but no one counts twice.
        rates = [wilson(hits[..., g].mean(), len(np.unique(people[..., g]))) for g in (0, 1)]
        return *mean_of(rates), "95% confidence"

    def beyond_chance(accuracy: float, chance: Array) -> float:
        return float(permutation_p(accuracy, chance))

    theirs = wilson(published.ACCURACY, published.PEOPLE)
    rows = [
        (
            *("paper's, one draw", "true", *counted(true.hits[:1], true.people[:1])),
            beyond_chance(true.accuracy[0], null.accuracy),
        ),
        ("paper's, every draw", "true", *spread(true.accuracy), math.nan),
        ("paper's", "shuffled", *spread(null.accuracy), math.nan),
        (
            *("nested, every draw", "true", *counted(true.nested_hits, true.people)),
            # A shuffle has one draw, so only one draw can be ranked among the shuffles.
            beyond_chance(true.nested_accuracy[0], null.nested_accuracy),
        ),
        ("nested", "shuffled", *spread(null.nested_accuracy), math.nan),
        ("always one group", "true", 0.5, math.nan, math.nan, "", math.nan),
        (
            *("published", "the paper's cohort", *theirs, "95% confidence"),
            beyond_chance(published.ACCURACY, null.accuracy),
        ),
    ]
    return pd.DataFrame(rows, columns=COLUMNS["accuracy"].split())


def _stability(search: Search, cohort: Cohort) -> pd.DataFrame:
    """How often the search makes each choice when the people of each group are resampled."""
    rng = stream(search.params["seed"], "fukami stability")
    groups = cohort.is_patient, ~cohort.is_patient
    picks = []
    for _ in range(_RESAMPLES // _RESAMPLES_AT_ONCE):
        counts = (rng.multinomial(g.sum(), g / g.sum(), _RESAMPLES_AT_ONCE) * g for g in groups)
        choices = search.choose(search.contrast(*counts))
        picks += [Focus(*indices).names(cohort) for indices in zip(*choices, strict=True)]
    return pd.DataFrame(
        [
            (choice, value, share)
            for choice, values in pd.DataFrame(picks).items()
            for value, share in values.value_counts(normalize=True).items()
        ],
        columns=COLUMNS["stability"].split(),
    )


def _sensitivity(cohort: Cohort, z: Array, params: Params) -> pd.DataFrame:
    """Each open choice varied alone, on the same draws."""
    variants = [("as configured", "", params)] + [
        (choice, str(value).lower(), {**params, choice: value})
        for choice, values in params["sensitivity"].items()
        for value in values
        if value != params[choice]
    ]
    rows = []
    for choice, value, variant in variants:
        search = Search(cohort.band_z(variant["gap"], params) if choice == "gap" else z, variant)
        contrast, focus = _best(search, cohort.is_patient)
        row: dict[str, object] = {"choice": choice, "value": value}
        if focus is None:
            rows.append(row | {"band": "nothing left to search"})
            continue
        p = p_value(contrast.t, contrast.df)[0, focus.band, focus.electrode, focus.period]
        runs = draws(search, cohort.is_patient)
        scores = {"accuracy": runs.accuracy.mean(), "nested_accuracy": runs.nested_accuracy.mean()}
        rows.append(row | focus.names(cohort) | {"p": p.min()} | scores)
    return pd.DataFrame(rows, columns=COLUMNS["sensitivity"].split())
