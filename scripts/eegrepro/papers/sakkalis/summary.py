"""The study in a few sentences and one table, which must be true on any data."""

from typing import Any

import pandas as pd

from eegrepro.stats.intervals import TAILS
from eegrepro.study.results import Results

_METHODS = {"ft": "Fourier", "wt": "wavelet", "arma": "ARMA"}


def found(results: Results) -> str:
    best = results["best"]
    if not _has_groups(results):
        return "These data cannot set patients against controls, so they test no claim."
    condition = best.condition[0]
    best = best[best.condition == condition].set_index("method")
    arma, fourier = best.loc["arma"], best.loc["ft"]
    where = "" if condition == "all" else f" ({condition})"
    if arma.p_permutation <= TAILS[0]:
        direction = "more" if arma.auc > 0.5 else "less"
        first = (
            f"ARMA's best channel and band, where patients have {direction} power, tell them from "
            f"controls{where} with an accuracy of {arma.accuracy:.2f}, or "
            f"{arma.nested_accuracy:.2f} when chosen inside the cross-validation"
        )
    else:
        first = (
            f"ARMA is not shown to tell patients from controls{where}: its best channel and band "
            f"score {arma.accuracy:.2f}, which shuffled labels can reach "
            f"(p = {arma.p_permutation:.2g}), or {arma.nested_accuracy:.2f} when chosen inside the "
            "cross-validation"
        )
    claim = results.claim("arma_best")
    why = f": {claim.reason}" if claim.verdict in ("not tested", "inconclusive") else ""
    return (
        f"{first}. Fourier power gives {fourier.accuracy:.2f} and {fourier.nested_accuracy:.2f}. "
        f"The claim of 100% is {claim.verdict}{why}."
    )


def rests_on(results: Results) -> str:
    rows, sentences = results.controls, []
    if confounds := [row for key, row in rows.items() if key.startswith("confound:")]:
        arma = results["best"].query("method == 'arma'").iloc[0]
        sentences.append(_confound(max(confounds, key=lambda row: row.ours), arma.low))
    if "noise" in rows:
        floor = results["floor_sweep"].own_floor[0]
        sentences.append(
            f"Giving half of the healthy people {rows['noise'].control}, on their own noise floor "
            f"of {floor:.1g} µV, {_effect(rows['noise'])}; Fourier power's is "
            f"{rows['noise:ft'].ours:.2f}."
        )
    if lowpasses := [rows[key] for key in ("lowpass_alone", "lowpass") if key in rows]:
        sentences += [f"A {row.control} {_effect(row)}." for row in lowpasses]
    if "noise" in rows or lowpasses:
        sentences.append("This does not show that any real groups differ in noise or filters.")
    return " ".join(sentences) or "These data allow none of the controls on noise."


def _confound(row: Any, arma_low: float) -> str:
    """As in the verdicts, a confound matters if it reaches the interval of ARMA's accuracy."""
    sentence = (
        f"With no EEG, the {row.control} has a balanced accuracy of {row.ours:.2f} on patients and "
        f"controls, against ARMA's {row.reference:.2f}"
    )
    if row.low > row.chance and row.ours >= arma_low:
        return f"{sentence}, so these data cannot separate it from epilepsy."
    return f"{sentence}."


def _effect(row: Any) -> str:
    if row.difference_low > 0:
        return f"raises ARMA's mean accuracy between the halves to {row.ours:.2f}"
    return f"is not shown to raise ARMA's mean accuracy between the halves ({row.ours:.2f})"


def _has_groups(results: Results) -> bool:
    return results["epochs"].group.nunique() > 1 and not results["best"].empty


def for_reader(results: Results, name: str) -> pd.DataFrame:
    """Each method's best channel and band, with the paper's where it names one."""
    best, published = results["best"], {}
    if _has_groups(results):
        # If the task is the only condition, the second line replaces the first.
        published[results["epochs"].condition[0]] = "arma", results.published("arma_best")
        published[results.params["task"]] = "wt", results.published("task_best")
    rows = []
    for row in best.itertuples():
        method, accuracy = published.get(row.condition, ("", 0))
        rows.append(
            {
                "Condition": row.condition,
                "Power": _METHODS[row.method],
                "Published": f"{accuracy:.2f}" if method == row.method else "",
                "Ours": f"{row.accuracy:.2f}",
                "Band and channel": f"{row.band} at {row.channel}",
                "Chosen inside the cross-validation": f"{row.nested_accuracy:.2f}",
                "p, against shuffled labels": f"{row.p_permutation:.3f}",
            }
        )
    return pd.DataFrame(rows)
