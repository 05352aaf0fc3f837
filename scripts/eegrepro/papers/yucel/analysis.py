"""The study's tables: first those behind the paper's figures, and then ours."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from eegrepro import dsp
from eegrepro.papers.yucel import claims, controls, method
from eegrepro.papers.yucel.evaluation import (
    Evaluation,
    evaluate,
    folds,
    predict,
    predict_many,
    random_draws,
)
from eegrepro.recording import Array, Params
from eegrepro.study.analysis import Analysis, Feasibility
from eegrepro.study.cohort import Cohort, unnamed_people
from eegrepro.study.confounds import confound_scores
from eegrepro.study.controls import controls_table
from eegrepro.study.study import Study

_CURVES_SHOWN = 5


def check_study(study: Study) -> Feasibility:
    cohort, seconds = _cohort_and_seconds(study)
    return Feasibility(claims.available(cohort, seconds, study.params))


def analyse(study: Study) -> Analysis:
    params = study.params
    cohort, seconds = _cohort_and_seconds(study)
    # In these arrays the first row is the study as configured, and the others are its variants.
    cao = np.array([item["cao"][0] for item in study.items])
    curves = np.array([item["curves"] for item in study.items])

    dimensions = method.minimum_dimension(cao, settle=params["settle"])
    votes = claims.Votes(dimensions[:, 0], claims.noise_votes(seconds, params))
    lines = controls.fit_lines(study, curves[:, 0], params)
    evaluation = evaluate(lines, cohort, params)
    confounds = confound_scores(study.confounds, study.entries, cohort.labels, params["seed"])

    other_features, notes = controls.other_features(study)
    other_predictions = {
        key: predict_many(features, cohort, params, evaluation.folds)
        for key, features in other_features.items()
    }
    rows = [*controls.accuracy_controls(study, evaluation, other_predictions, confounds)]
    cross_validated = {"method": evaluation.held_out}
    if _has_related_recordings(cohort):
        unrelated = Cohort(cohort.labels, np.arange(len(lines)))
        leaky = predict_many(lines, cohort, params, folds(unrelated, params))
        cross_validated["ignoring_origins"] = leaky
        rows += controls.origin_controls(study, evaluation, leaky)
    else:
        notes.append("No recordings share a subject or an origin, so that control is left out.")
    rows += [*controls.leakage_controls(study, cohort), *controls.noise_controls(votes, cohort)]

    features = pd.DataFrame(
        {
            "recording": [entry.recording for entry in study.entries],
            "group": cohort.labels,
            "lag": [item["lags"][0] for item in study.items],
            "dimension": dimensions[:, 0],
            **dict(zip(method.FEATURE_NAMES, lines.T, strict=True)),
            "dimension_e2": dimensions[:, 1],
            "subband_sd": other_features["sd"][:, 0],
        }
    )
    tables = {
        **_examples(study, features, curves[:, 0], cohort),
        "features": features,
        "learning_curve": _learning_curve(lines, evaluation, params),
        "votes": _votes(dimensions, cao, votes.noise),
        "origins": _origins(study),
        "cross_validation": _cross_validation(cross_validated | other_predictions, cohort),
        "confusion": _confusion(evaluation.held_out, cohort),
        "controls": controls_table(rows),
        "sensitivity": controls.sensitivity(study, curves, cohort),
    }
    measured = claims.measure(evaluation, votes, seconds, confounds, params)
    return replace(measured, tables=tables, notes=notes, warnings=_warnings(study, cohort))


def _cohort_and_seconds(study: Study) -> tuple[Cohort, float]:
    """The groups, and how many seconds of a typical recording are used."""
    typical = float(np.median([item.facts.duration for item in study.items]))
    return Cohort.of(study.entries, fewest=2), min(study.params["seconds"], typical)


def _has_related_recordings(cohort: Cohort) -> bool:
    return len(set(cohort.people)) < len(cohort.people)


def _warnings(study: Study, cohort: Cohort) -> list[str]:
    warnings = []
    if unnamed := unnamed_people(study.entries):
        warnings.append(unnamed)
    if _has_related_recordings(cohort):
        warnings.append(
            "Some recordings share a subject or an origin. The claims are measured by the paper's "
            "protocol, which ignores that; each claim's note gives the rate with them held out."
        )
    return warnings


# ---- The paper's figures


def _examples(
    study: Study, features: pd.DataFrame, curves: Array, cohort: Cohort
) -> dict[str, pd.DataFrame]:
    """Figures 1 to 3. Their recordings stand at even ranks of eps0, and are not picked by eye."""
    shown = {}
    for group in cohort.classes:
        ranked = features[features.group == group].sort_values("eps0", kind="stable").index
        ranks = (np.arange(_CURVES_SHOWN) + 0.5) * len(ranked) // _CURVES_SHOWN
        shown[group] = ranked[ranks.astype(int)]

    def labelled(index: int, **columns: object) -> pd.DataFrame:
        return pd.DataFrame({**features.loc[index, ["recording", "group"]], **columns})

    # As in the paper, Figure 1 is of the last group (ictal), and Figure 2 of the first (healthy).
    of_figure1 = shown[cohort.classes[-1]][_CURVES_SHOWN // 2]
    of_figure2 = shown[cohort.classes[0]][_CURVES_SHOWN // 2]
    subband, longest_lag = study.items[of_figure1]["subband"], max(20, features.lag[of_figure1] + 5)
    information = [*dsp.lagged_information(subband, study.params["bins"], longest_lag)]
    return {
        "mutual_information": labelled(of_figure1, lag=range(len(information)), nats=information),
        "subband": labelled(of_figure2, coefficient=study.items[of_figure2]["subband"]),
        "recurrence_curves": pd.concat(
            labelled(index, threshold=curves[index, 0], rate=curves[index, 1])
            for index in dict.fromkeys(np.concatenate([*shown.values()]))
        ),
    }


def _learning_curve(lines: Array, evaluation: Evaluation, params: Params) -> pd.DataFrame:
    """Figure 5, from the paper's few draws; and the rates over many, on which claims are judged."""
    cohort, rows = evaluation.cohort, []
    for size, (train, test) in random_draws(cohort, params["draws"], params):
        draws = [predict(lines, cohort, params, split) for split in zip(train, test, strict=True)]
        rates_by_draw = [cohort.rates(counts) for counts in draws]
        judged = cohort.rates(evaluation.by_size[size])
        for group, (mean, low, high) in cohort.rates(sum(draws)).items():
            values = [rates[group].value for rates in rates_by_draw]
            rows.append((size, group, mean, min(values), max(values), low, high, *judged[group]))
    columns = ["n_train", "group", "mean", "min", "max", "low", "high"]
    return pd.DataFrame(rows, columns=[*columns, "judged", "judged_low", "judged_high"])


# ---- Our tables


def _votes(dimensions: Array, cao: Array, noise: Array) -> pd.DataFrame:
    """The last row counts the recordings whose ratio never settled, and so has no ratios."""
    rows = cao.shape[-1] + 1
    table = pd.DataFrame({"dimension": np.arange(1, rows + 1)})
    for index, name in enumerate(["e1", "e2"]):
        table[f"votes_{name}"] = np.bincount(dimensions[:, index], minlength=rows + 1)[1:]
        quartiles = np.quantile(cao[:, index], [0.25, 0.5, 0.75], axis=0).T
        table = table.join(pd.DataFrame(quartiles, columns=[f"{name}_q1", name, f"{name}_q3"]))
    return table.assign(votes_noise=np.bincount(noise, minlength=rows + 1)[1:])


def _origins(study: Study) -> pd.DataFrame:
    """Which recordings are held out together, with the evidence for that if the sheet gives it."""
    entries, columns = study.entries, ["recording", "condition", "group", "origin"]
    if "partner_r" in entries[0].others:
        columns += [c for c in ("partner", "partner_r", "shifted_r") if c in entries[0].others]
    table = pd.DataFrame({column: [entry.cell(column) for entry in entries] for column in columns})
    table["origin"] = [entry.origin or entry.recording for entry in entries]
    table.insert(4, "origin_size", table.groupby("origin").origin.transform("size"))
    for column in table.filter(like="_r"):
        table[column] = pd.to_numeric(table[column], errors="coerce")
    return table


def _cross_validation(predictions: Mapping[str, pd.DataFrame], cohort: Cohort) -> pd.DataFrame:
    """Each group's rate under the method, under its controls, and when guessing."""
    names = {
        "method": "recurrence line",
        "ignoring_origins": "recurrence line, ignoring origins",
        **{key: name for key, (name, _) in controls.OTHER_FEATURES.items()},
        "largest_group": "always the largest group",
    }
    guesses = pd.DataFrame(0, range(len(cohort.labels)), cohort.classes)
    guesses[max(cohort.classes, key=lambda group: cohort.sizes[group])] = 1
    rows = [
        (names[key], group, *rate, key)
        for key, counts in {**predictions, "largest_group": guesses}.items()
        for group, rate in cohort.rates(counts).items()
    ]
    return pd.DataFrame(rows, columns=["features", "group", "accuracy", "low", "high", "key"])


def _confusion(counts: pd.DataFrame, cohort: Cohort) -> pd.DataFrame:
    """The mean number of each group's recordings given each class, and their share of the group."""
    shares = counts.div(counts.sum(axis=1), axis=0)
    totals = shares.groupby(cohort.labels).sum().loc[cohort.classes].rename_axis("group")
    table = totals.stack().rename_axis(["group", "predicted"]).rename("recordings").reset_index()
    return table.assign(share=table.recordings / table.groupby("group").recordings.transform("sum"))
