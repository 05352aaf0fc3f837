"""The study in a few sentences and one table, which must be true on any data."""

from typing import Any

import pandas as pd

from eegrepro.study.results import Results
from eegrepro.wording import estimate, listed

_RATES = ["healthy", "interictal", "ictal", "overall"]
# A loss that counts as none: what the claims allow a rate.
_TOLERANCE = 0.05


def found(results: Results) -> str:
    claims, held_out = results["claims"].set_index("claim"), _held_out(results)
    score = estimate(held_out, column="accuracy")
    overall = claims.loc["overall"]
    if overall.verdict == "not tested":
        groups = results["confusion"].group.nunique()
        return (
            f"On held-out cases the mean success rate of the {groups} groups is {score}, where "
            f"chance is {1 / groups:.2f}. These data cannot test the published rates."
        )
    by_verdict = claims.loc[_RATES].reset_index().groupby("verdict", sort=False).claim
    verdicts = [
        f"the {listed([*names])} {'rates are' if len(names) > 1 else 'rate is'} {verdict}"
        for verdict, names in by_verdict
    ]
    return (
        f"At the worst training size past 20, the mean success rate is {float(overall.ours):.2f}, "
        f"against {float(overall.published):.2f} published. On held-out cases it is "
        f"{score}. {'; '.join(verdicts).capitalize()}."
    )


def rests_on(results: Results) -> str:
    rows = results.controls
    if _held_out(results).low <= rows["moments"].chance:
        return "The method is not shown to beat chance here, so its controls explain nothing."
    phrases = {
        "below_gamma": "with everything above 30 Hz removed",
        "shuffled": "with the subband shuffled in time",
        "moments": "from the subband's SD and kurtosis alone",
    }
    scores = [f"{rows[name].ours:.2f} {phrase}" for name, phrase in phrases.items() if name in rows]
    first = f"Against the method's {rows['moments'].reference:.2f}, the rate is {listed(scores)}"
    takes_away = {"below_gamma": "gamma", "shuffled": "the order of the samples"}
    tried = {what: rows[name] for name, what in takes_away.items() if name in rows}
    spared = [what for what, row in tried.items() if row.difference_low > -_TOLERANCE]
    needed = [what for what, row in tried.items() if row.difference_high < 0 and what not in spared]
    conclusions = []
    if needed:
        conclusions.append(f"needs {' and '.join(needed)}")
    if spared:
        conclusions.append(f"owes little to {' or '.join(spared)}")
    if conclusions:
        first += f", so it {' but '.join(conclusions)}"

    others = []
    if leak := rows.get("leakage:ictal"):
        others.append(f"{leak.ours:.0%} of the ictal subband's power comes from below 30 Hz")
    if ictal := rows.get("origins_held_out:ictal"):
        others.append(
            f"holding related recordings out takes the ictal rate from {ictal.reference:.2f} to "
            f"{ictal.ours:.2f}"
        )
    if noise := rows.get("white_noise"):
        others.append(f"{noise.ours:.0%} of white-noise signals vote for the same dimension")
    return f"{first}. Besides, {listed(others)}." if others else f"{first}."


def for_reader(results: Results, name: str) -> pd.DataFrame:
    """The rates of Section 4.2 by the paper's protocol, and then by our two other ways."""
    curve, folds = results["learning_curve"], results["cross_validation"]
    largest = curve[curve.n_train == curve.n_train.max()].set_index("group").judged
    held_out = folds[folds.key == "method"].set_index("group").accuracy
    rows = []
    for group in largest.index.drop("overall"):
        claim = "overall" if group == "macro" else group
        row = {"Class": "mean of the classes" if group == "macro" else group}
        if results.claim("overall").verdict != "not tested":
            row["Published"] = f"{results.published(claim):.2f}"
            row["Ours, at the worst training size claimed"] = estimate(results.claim(claim))
        row[f"With {curve.n_train.max()} a class"] = f"{largest[group]:.2f}"
        row["Cross-validated, origins held out"] = f"{held_out[group]:.2f}"
        rows.append(row)
    return pd.DataFrame(rows)


def _held_out(results: Results) -> Any:
    return results["cross_validation"].set_index(["key", "group"]).loc["method", "macro"]
