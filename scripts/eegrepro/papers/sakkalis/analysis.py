"""The study's tables: first those behind the paper's figures, and then ours."""

import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import stats

from eegrepro import dsp
from eegrepro.papers.sakkalis import claims, controls, evaluation, method
from eegrepro.papers.sakkalis.design import Case, Contrast, Design, design_of
from eegrepro.papers.sakkalis.evaluation import ALPHA, FEWEST_FOR_NORMALITY
from eegrepro.papers.sakkalis.features import ALL_METHODS, ARMA
from eegrepro.papers.sakkalis.halves import accident_tables, healthy_halves
from eegrepro.recording import Array, Params
from eegrepro.stats.intervals import wilson
from eegrepro.stats.permutation import permutation_p
from eegrepro.study.analysis import Analysis, Feasibility
from eegrepro.study.controls import controls_table
from eegrepro.study.study import Study

_TIMES_SHOWN = 64
# The electrodes of Figures 8 and 9, and their neighbours from the nearest on.
_SHOWN = {
    "Cz": "Cz FCz CPz C1 C2 FC1 FC2 Fz C3 C4 Pz F3 F4 P3 P4",
    "FCz": "FCz Cz Fz FC1 FC2 F1 F2 FC3 FC4 F3 F4 C3 C4",
}
# A study with nothing to compare writes these tables with their columns and no rows.
_COLUMNS = {
    "scores": "condition method channel band p accuracy sensitivity specificity difference t "
    "p_holm p_fdr p_permutation p_normal_first p_normal_second p_levene auc p_ks_first p_ks_second",
    "best": "condition method channel band accuracy nested_accuracy low high "
    "p_permutation baseline auc",
    "significance": "condition method cells below_0.1 fdr holm not_normal unequal_variance "
    "null_best not_normal_ks",
}


def check_study(study: Study) -> Feasibility:
    design = design_of(study)
    doubts = [design.doubt] if design.doubt else []
    return Feasibility(claims.available(design, study.params), doubts)


def analyse(study: Study) -> Analysis:
    params, design = study.params, design_of(study)
    halves, notes = healthy_halves(design, study)
    rows = controls.accident_controls(halves) if halves else []
    rows += controls.group_controls(design, study)
    biomarkers = _biomarkers(design)
    tables = {
        "channels": pd.DataFrame({"channel": design.channels}),
        "time_frequency": _time_frequency(design, params),
        **_score_tables(design, params),
        "distributions": _distributions(design, biomarkers),
        "biomarkers": biomarkers,
        "epochs": _epochs(design),
        "sensitivity": controls.sensitivity(design, study),
        "stability": controls.stability(design),
        **accident_tables(halves),
        "controls": controls_table(rows),
    }
    return replace(claims.measure(design, study), tables=tables, notes=design.notes + notes)


# ---- Figure 3


def _time_frequency(design: Design, params: Params) -> pd.DataFrame:
    """It shows the person at rest whose ARMA power is the median, not one picked by eye."""
    channel = "Cz" if "Cz" in design.channels else design.channels[0]
    power = design.biomarkers[:, ARMA, design.channels.index(channel)].mean(axis=1)
    ranked = [design.cases[i] for i in np.argsort(power, kind="stable")]
    ranked = [case for case in ranked if case.condition == design.conditions[0]]
    case = ranked[len(ranked) // 2]
    (signal,), rate = case.read("signals")[case.rows_of([channel])], case.rate(params)
    hertz, times = method.whole_hertz(rate), (np.arange(_TIMES_SHOWN) + 0.5) / _TIMES_SHOWN
    frames = []
    for p, q in sorted({*map(tuple, [*claims.PAPER_ORDERS, params["order"], *params["orders"]])}):
        density, _ = dsp.arma_spectrum(
            signal, p, q, params["state_noise"], rate, hertz, _TIMES_SHOWN, params["prior"]
        )
        labels = {"recording": case.item.entry.recording, "channel": channel}
        labels |= {"order": f"({p}, {q})"}
        spectra = pd.DataFrame(np.log10(density).round(3), columns=[f"{f:g} Hz" for f in hertz])
        frames.append(pd.DataFrame({**labels, "time": times * params["seconds"]}).join(spectra))
    return pd.concat(frames)


# ---- Figures 4 to 7


def _score_tables(design: Design, params: Params) -> dict[str, pd.DataFrame]:
    """Every feature's tests and accuracy, and what is left once the search is allowed for."""
    rows: dict[str, list[dict[str, object]]] = {name: [] for name in _COLUMNS}
    for contrast in design.contrasts:
        y, splits = contrast.y, evaluation.folds(contrast.y, params)
        for index, name in enumerate(method.METHODS):
            x = design.biomarkers[contrast.cases, index].reshape(*y.shape, -1)
            null = evaluation.shuffled_best(x, contrast, params)
            scores = _scores(x, contrast).assign(
                condition=contrast.name,
                method=name,
                channel=np.repeat(design.channels, len(design.bands)),
                band=np.tile(design.bands, len(design.channels)),
            )
            scores["p_permutation"] = permutation_p(scores.accuracy, null)
            nested, low, high = wilson(evaluation.nested_hits(x, y, splits).mean(), len(y))
            rows["scores"] += scores.to_dict("records")
            rows["best"].append(
                scores.iloc[evaluation.best_feature(x, y)].to_dict()
                | {"nested_accuracy": nested, "low": low, "high": high}
                | {"baseline": max(y.mean(), 1 - y.mean())}
            )
            rows["significance"].append(
                {
                    "condition": contrast.name,
                    "method": name,
                    "cells": len(scores),
                    "below_0.1": (scores.p < 0.1).sum(),
                    "fdr": (scores.p_fdr < ALPHA).sum(),
                    "holm": (scores.p_holm < ALPHA).sum(),
                    "not_normal": _rejected(scores[["p_normal_first", "p_normal_second"]]),
                    "unequal_variance": _rejected(scores[["p_levene"]]),
                    "null_best": null.mean(),
                    "not_normal_ks": _rejected(scores[["p_ks_first", "p_ks_second"]]),
                }
            )
    return {name: pd.DataFrame(rows[name], columns=_COLUMNS[name].split()) for name in _COLUMNS}


def _scores(x: Array, contrast: Contrast) -> pd.DataFrame:
    """Sections 2.5 and 2.6, with a row for each feature of (people, recordings, features)."""
    recordings, y = x.reshape(-1, x.shape[-1]), contrast.y.ravel()
    people = np.repeat(np.arange(len(x)), x.shape[1])
    is_correct = method.leave_one_out(recordings, y, people) == y[:, None]
    first, second = recordings[~y], recordings[y]
    with warnings.catch_warnings():
        # Copies of one recording have no spread. Their tests come out empty, and p as 1.
        warnings.simplefilter("ignore", RuntimeWarning)
        test = (
            stats.ttest_rel(second, first) if contrast.is_paired else method.t_test(first, second)
        )
        normality = {
            column: normality_test(group) if len(group) >= FEWEST_FOR_NORMALITY else np.nan
            for column, normality_test, group in (
                ("p_normal_first", method.dagostino_pearson, first),
                ("p_normal_second", method.dagostino_pearson, second),
                ("p_ks_first", method.kolmogorov_smirnov, first),
                ("p_ks_second", method.kolmogorov_smirnov, second),
            )
        }
        levene = method.levene(first, second)
    p = np.nan_to_num(test.pvalue, nan=1.0)
    return pd.DataFrame(
        {
            "p": p,
            "accuracy": is_correct.mean(axis=0),
            "sensitivity": is_correct[y].mean(axis=0),
            "specificity": is_correct[~y].mean(axis=0),
            "difference": second.mean(axis=0) - first.mean(axis=0),
            "t": test.statistic,
            "p_holm": _holm(p),
            "p_fdr": stats.false_discovery_control(p),
            **normality,
            "p_levene": levene,
            "auc": evaluation.auc(x, contrast.y),
        }
    )


def _holm(p: Array) -> Array:
    order = np.argsort(p)
    adjusted = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1)).clip(max=1)
    return np.asarray(adjusted[np.argsort(order)])


def _rejected(p_values: pd.DataFrame) -> float:
    """The share of the tests that reject, among those that could be made."""
    return float((p_values.stack().dropna() < ALPHA).mean())


# ---- Figures 8 and 9


def _distributions(design: Design, biomarkers: pd.DataFrame) -> pd.DataFrame:
    """The biomarkers of two electrodes: by group at rest or, with one group, by condition."""
    conditions = design.conditions[: 1 if biomarkers.group.nunique() > 1 else 2]
    table = biomarkers[
        biomarkers.condition.isin(conditions) & biomarkers.method.isin(method.METHODS)
    ]
    frames = []
    for wanted, nearest in _SHOWN.items():
        channel = next((n for n in nearest.split() if n in design.channels), design.channels[0])
        frames.append(table[table.channel == channel].assign(in_paper=wanted))
    return pd.concat(frames).drop(columns="recording").round(4)


# ---- Our tables


def _labels(case: Case) -> dict[str, str]:
    return {
        "recording": case.item.entry.recording,
        "person": case.person,
        "group": case.group,
        "condition": case.condition,
    }


def _biomarkers(design: Design) -> pd.DataFrame:
    labels = pd.DataFrame(map(_labels, design.cases))
    labels = labels.merge(pd.DataFrame({"method": ALL_METHODS}), how="cross")
    labels = labels.merge(pd.DataFrame({"channel": design.channels}), how="cross")
    values = design.biomarkers.reshape(len(labels), -1)
    return labels.join(pd.DataFrame(values, columns=design.bands))


def _epochs(design: Design) -> pd.DataFrame:
    rows = []
    for case in design.cases:
        is_marked, candidates = case.read("is_marked"), int(case.read("candidates"))
        ranked = zip(case.read("onsets"), case.read("amplitudes"), strict=True)
        rows += [
            _labels(case)
            | {"epoch": rank, "onset": onset, "peak_to_peak": amplitude, "candidates": candidates}
            | {"chosen_by": "mark" if is_marked and rank == 1 else "rule"}
            for rank, (onset, amplitude) in enumerate(ranked, 1)
        ]
    return pd.DataFrame(rows)
