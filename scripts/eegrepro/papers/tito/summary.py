"""The study in a few sentences, which must be true on any data, and its tables for a reader."""

from typing import Any

import pandas as pd

from eegrepro.papers.tito.names import ALPHA, INTEGRAL
from eegrepro.study.results import Results
from eegrepro.verdicts import VERDICTS
from eegrepro.wording import decimals, estimate, listed

_HOLDS, _FAILS = zip(*VERDICTS.values(), strict=True)


def found(results: Results) -> str:
    table = _balanced(results)
    integral, alpha = table.loc[INTEGRAL], table.loc[ALPHA]
    score = estimate(integral, column="mean")
    start = f"{_data(results)}, the correlation integral's balanced accuracy is {score}"
    published = f"The paper puts it first, at {integral.paper_mean:.2f}."
    if integral.low <= integral.chance:
        sentences = [f"{start}, which is not shown to beat chance.", published]
    else:
        sentences = [f"{start}, and it ranks {integral['rank']} of {len(table)}.", published]
    if alpha.low > alpha.chance:
        sentences.append(f"Alpha power ranks {alpha['rank']}, at {alpha['mean']:.2f}.")

    first_place = results.claim("integral_best").verdict
    if results.simulated:  # Its verdicts are about what was planted, and not about the paper.
        return " ".join(sentences)
    if first_place in _HOLDS:
        sentences.append("The published first place holds.")
    elif first_place in _FAILS:
        sentences.append("The published first place does not hold.")
    else:
        sentences.append("These data do not decide the first place.")
    if results.claim("order").verdict in _FAILS:
        sentences.append("The published order as a whole does not hold.")
    if results.claim("no_transfer").verdict in _HOLDS:
        sentences.append("Thresholds lose accuracy on other patients, as the paper says.")
    return " ".join(sentences)


def rests_on(results: Results) -> str:
    integral, rows = _balanced(results).loc[INTEGRAL], results.controls
    if integral.low <= integral.chance:
        return (
            "The correlation integral is not shown to beat chance here, so its controls explain "
            "nothing."
        )
    phrases = {
        "unit_variance": "with each window scaled to unit variance",
        "surrogates": "on surrogates that keep only the spectrum",
        "line_length": "for line length",
        "variance": "for the variance alone",
    }
    scores = [f"{_beside(rows[key])} {words}" for key, words in phrases.items() if key in rows]
    text = (
        f"{_data(results)}, against the correlation integral's {integral['mean']:.2f}, balanced "
        f"accuracy is {listed(scores)}."
    )
    if amplified := rows.get("amplified"):
        text += (
            f" In a seizure its SD across electrodes is {amplified.reference:.2f} times that "
            f"outside, and merely amplifying the background gives {_beside(amplified)}."
        )
    return text


def for_reader(results: Results, name: str) -> pd.DataFrame:
    return {"table2": _table2, "table3": _table3}[name](results)


def _table2(results: Results) -> pd.DataFrame:
    table = results["table2"]
    columns = {
        "Patient": table.patient,
        "Above 80% accuracy, best first": table.classifiers,
        "Above 80% balanced accuracy": table.balanced_classifiers,
        "Accuracy with no alarm": table.baseline.map(decimals),
    }
    return pd.DataFrame(columns).astype(str)


def _table3(results: Results) -> pd.DataFrame:
    """In the published order: the paper's, and ours in its split and in all splits."""
    published = results["ranking"].query("measure == 'accuracy'").sort_values("paper_rank")
    ours, over_splits = results["table3"].set_index("parameter"), _balanced(results)
    rows = []
    for paper in published.itertuples():
        own, many = ours.loc[paper.parameter], over_splits.loc[paper.parameter]
        name = f"{paper.parameter} ({paper.classifier})"
        sd = "" if pd.isna(own.sd) else f" ± {decimals(own.sd)}"
        rows.append(
            {
                "Parameter, by published rank": f"{paper.paper_rank}. {name}",
                "Published accuracy ± SD": f"{paper.paper_mean:.2f} ± {paper.paper_sd:.2f}",
                "Our rank": str(own["rank"]),
                "Our accuracy ± SD": f"{own['mean']:.2f}{sd}",
                "Ours, balanced and over the splits": estimate(many, column="mean"),
            }
        )
    return pd.DataFrame(rows)


def _balanced(results: Results) -> pd.DataFrame:
    return results["over_splits"].query("measure == 'balanced'").set_index("parameter")


def _data(results: Results) -> str:
    """The conditions of the numbers, as the start of a sentence."""
    tested = results["patients"].dropna(subset="mean")
    fewest, most = tested.electrodes.min(), tested.electrodes.max()
    count = f"{most}" if fewest == most else f"{fewest} to {most}"
    used = results["split"].query("role != 'left out' and seizure_windows > 0")
    # Several recordings of the group ictal may be of one seizure.
    is_marked = (used.labelled_by != "group").all()
    cases = f"{tested.seizures.sum()} seizures" if is_marked else f"{len(used)} ictal recordings"
    return f"On {cases} and {count} electrode{'s' * int(most > 1)}"


def _beside(row: Any) -> str:
    """A control's value, with what its paired interval says."""
    if row.difference_high < 0:
        return f"{row.ours:.2f} (lower)"
    return f"{row.ours:.2f} ({'higher' if row.difference_low > 0 else 'no clear difference'})"
