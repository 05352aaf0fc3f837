"""The study in a few sentences and two tables, which must be true on any data."""

import pandas as pd

from eegrepro.papers.shrestha.method import Counts
from eegrepro.papers.shrestha.published import FILES, TABLE2, TABLE3, in_words
from eegrepro.study.results import Results
from eegrepro.wording import decimals, estimate, listed

_HOLDS = ("replicated", "supported", "recovered")


def found(results: Results) -> str:
    table, accuracy = results["precedence"], results.claim("accuracy")
    judged = table[(table.bands == "high") & table.horizon.isna()].iloc[0]
    sentences = []
    if accuracy.verdict != "not tested":
        sentences.append(
            f"Looking for a burst before the onset gets {accuracy.ours:.0%} of the files right, "
            f"against {accuracy.published:.0%} published and {accuracy.chance:.0%} for always "
            f"giving the commoner answer ({accuracy.verdict})."
        )
    if (verdict := results.claim("precedes").verdict) != "not tested":
        sentences.append(
            f"A burst comes before {_so_many(judged.preceded_held_out, judged.matched_seizures)}, "
            f"and in {judged.matched_held_out:.0%} of matched seizure-free stretches, so it "
            f"{'is' if verdict in _HOLDS else 'is not shown to be'} likelier before a seizure."
        )
        return " ".join(sentences)
    if not sentences:
        sentences.append("These data cannot test the paper's claims.")
    if judged.seizures:
        sentences.append(
            f"Our fixed rule finds a burst before {_so_many(judged.preceded, judged.seizures)}, "
            f"where a random alarm of the same rate has a chance of {judged.random:.0%}."
        )
    else:
        sentences.append("No seizure has a minute of usable signal before it.")
    if _is_of_chb01(results) and accuracy.verdict == "not tested":
        ppv = results.claim("table2_ppv")
        sentences.append(
            f"The paper's own Table II gives a PPV of {ppv.ours:.0%}; its {ppv.published:.0%} is "
            "the sensitivity."
        )
    return " ".join(sentences)


def rests_on(results: Results) -> str:
    rows = results.controls
    if results.claim("precedes").verdict in _HOLDS and "fixed_rule" in rows:
        phrases = {
            "fixed_rule": "by the fixed rule",
            "without_flat_spectrum": "with flat-spectrum windows dropped",
            "central_leads": "on the central leads alone",
        }
        others = [f"{estimate(rows[key])} {text}" for key, text in phrases.items() if key in rows]
        sentences = [
            f"The excess of bursts before seizures is {decimals(rows['fixed_rule'].reference)}; "
            f"it is {listed(others)}."
        ]
    elif kept := rows.get("alarms:without_flat_spectrum"):
        sentences = [
            f"Of the fixed rule's alarms outside seizures, {1 - kept.ours:.0%} "
            f"({1 - kept.high:.0%} to {1 - kept.low:.0%}) have a much flatter spectrum than their "
            "background, as broadband muscle has. The others may be muscle too."
        ]
    else:
        sentences = ["These data give no test of the bursts' spectrum."]
    if (night := rows.get("table2_without_night")) and not results.simulated:
        sentences.append(
            f"The paper's own Table II has the pattern in {night.reference:.0%} of its "
            f"seizure-free files, and in {night.ours:.0%} without the night that has most."
        )
    elif left_in := rows.get("seizure_left_in"):
        sentences.append(
            f"With the seizure itself counted as a burst, balanced accuracy on files is "
            f"{estimate(left_in)}, against {left_in.reference:.2f} without it."
        )
    return " ".join(sentences)


def for_reader(results: Results, name: str) -> pd.DataFrame:
    return {"table2": _table2, "table3": _table3}[name](results)


def _table2(results: Results) -> pd.DataFrame:
    """File by file. A study of chb01 lists all 42, whether it had them or not."""
    table = results["table2"].fillna("")
    names, answers = table.recording.astype(str), table.held_out.replace("", "too little signal")
    if not _is_of_chb01(results):
        return pd.DataFrame({"File": names, "Seizure": table.exact, "Pattern, ours": answers})
    official = {name: in_words(file.seizure) for name, file in FILES.items()}
    official |= dict(zip(names.str.lower(), table.exact, strict=True))
    ours, rows = dict(zip(names.str.lower(), answers, strict=True)), []
    for name, seizure in official.items():
        printed = [*map(in_words, TABLE2[name])] if name in TABLE2 else ["not listed"] * 2
        rows.append((name, seizure, *printed, ours.get(name, "not run")))
    leads = results["recordings"].channels.max()
    columns = ["File", "Seizure, official", "Seizure, the paper's", "Pattern, the paper's"]
    last = f"Pattern, ours on {leads} {'lead' if leads == 1 else 'leads'}"
    return pd.DataFrame(rows, columns=[*columns, last])


def _table3(results: Results) -> pd.DataFrame:
    ours = results["table3"].set_index("scope").loc["before_onset_held_out"]
    counted = {
        "The paper's Table III": TABLE3,
        "Counted from its Table II": Counts.of(*zip(*TABLE2.values(), strict=True)),
        "Ours": Counts(*(int(ours[cell]) for cell in Counts._fields)),
    }
    rows = []
    for source, counts in counted.items():
        rates = [
            f"{r.value:.2%}" if r.whole else "" for r in (counts.ppv, counts.npv, counts.accuracy)
        ]
        if source == "Ours" and results.claim("accuracy").verdict == "not tested":
            rates = ["not tested"] * 3
        rows.append((source, sum(counts), *counts, *rates))
    columns = ["Source", "Files", "TP", "FP", "TN", "FN", "PPV", "NPV", "Accuracy"]
    return pd.DataFrame(rows, columns=columns, dtype=str)


def _is_of_chb01(results: Results) -> bool:
    return "paper_pattern" in results["table2"] and not results.simulated


def _so_many(share: float, seizures: int) -> str:
    return f"{round(share * seizures)} of {seizures} {'seizure' if seizures == 1 else 'seizures'}"
