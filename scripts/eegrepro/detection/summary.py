"""The detection study in a few sentences, which must be true on any data."""

import math
from collections.abc import Iterator
from typing import Any

from eegrepro.detection.seconds import SETTLING
from eegrepro.feature_sets.names import phrase
from eegrepro.study.results import Results
from eegrepro.wording import estimate, listed

_WHERE = {"own": "a known patient", "others": "a new patient"}
_CHANCE = 0.5
_CONTROLS = {
    "noise": "with random numbers in place of EEG",
    "line_length": "with line length alone",
    "unsmoothed": "with no smoothing",
    "settled": f"without the first {SETTLING} s of each stretch",
}


def found(results: Results) -> str:
    ranking = results["ranking"]
    sentences = [text for scope in _WHERE for text in _in_scope(results, scope)]
    if ranking.auc.notna().any() and ranking.false_alarms_a_day.isna().all():
        sentences.append("There is too little seizure-free signal to count false alarms.")
    return " ".join(sentences)


def _in_scope(results: Results, scope: str) -> Iterator[str]:
    ranking, params = results["ranking"], results.params
    rows = ranking[ranking.scope == scope].set_index("features")
    pooled, singles = rows.loc["pooled"], rows.drop("pooled")
    if math.isnan(pooled.auc):
        reason = pooled.note.partition(": ")[2].partition(".")[0]
        yield f"In {_WHERE[scope]} there is no score: {reason}."
        return

    text = f"In {_WHERE[scope]} the pooled features have an AUC of {_auc(pooled)}"
    if pooled.high < _CHANCE:
        yield f"{text}, which is worse than chance."
    elif pooled.low <= _CHANCE:
        yield f"{text}, which is not shown to beat chance."
    else:
        yield f"{text}{_events(results, scope)}."

    # A winner is named only where something is shown to work.
    best = singles.iloc[0]
    if best.low > _CHANCE:
        winner = phrase(best.name, params)
        yield f"The highest of the {len(singles)} sets is {winner}, at {_auc(best)}."
    for name in params.get("own_sets", ()):
        if name in singles.index and not (name == best.name and best.low > _CHANCE):
            yield f"Your set {name} scores {_auc(singles.loc[name])}."


def _auc(row: Any) -> str:
    if row.patients == 1:
        return f"{row.auc:.2f} (one patient, so no interval)"
    return estimate(row, column="auc")


def _events(results: Results, scope: str) -> str:
    """Seizures found and false alarms, of the same patients; empty if none can give both."""
    patients = results["patients"]
    pooled = patients[(patients.scope == scope) & (patients.features == "pooled")]
    counted = pooled.dropna(subset=["sensitivity", "false_alarms_a_day"])
    if counted.empty:
        return ""
    text = (
        f", and find {counted.sensitivity.mean():.0%} of seizures with "
        f"{counted.false_alarms_a_day.mean():.0f} false alarms a day"
    )
    if len(counted) < len(pooled):
        text += f" in the {len(counted)} of {len(pooled)} patients who can give both figures"
    return text


def rests_on(results: Results) -> str:
    rows, ranking, detector = results.controls, results["ranking"], results.params["detector"]
    sentences, by_position = [], []
    for method in ranking[ranking.features == detector].dropna(subset="auc").itertuples():
        where = _WHERE[method.scope]
        controls = {key: rows.get(f"{key}:{method.scope}") for key in (*_CONTROLS, "position")}
        if method.low <= _CHANCE:
            sentences.append(
                f"In {where} the detector is not shown to beat chance, so its controls explain "
                "nothing."
            )
        else:
            aucs = [f"{row.ours:.2f} {how}" for k, how in _CONTROLS.items() if (row := controls[k])]
            sentences.append(
                f"In {where} the AUC of {phrase(detector, results.params)} is {method.auc:.2f}, "
                f"against {listed(aucs)}."
            )
        if (position := controls["position"]) and position.low > _CHANCE:
            by_position.append(f"{position.ours:.2f} in {where}")
    if by_position:
        sentences.append(
            f"The position in the file alone gives {listed(by_position)}, so the seizures lie at "
            "similar places in their files, as they do in clips. The detector is never told it."
        )
    return " ".join(sentences)
