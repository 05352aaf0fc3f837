"""The study in a few sentences and two tables, which must be true on any data."""

import pandas as pd

from eegrepro.stats.intervals import TAILS
from eegrepro.study.controls import confound_key
from eegrepro.study.results import Results
from eegrepro.wording import estimate, listed


def found(results: Results) -> str:
    if results["best"].empty:
        return (
            "These data lack a group of patients or of controls to compare, so they only describe "
            "the response to the test."
        )
    best, rows = results["best"].iloc[0], _accuracies(results)
    nested = rows.loc["nested"]
    if _beats_chance(results):
        tests = results["search"].query("band == @best.band and electrode == @best.electrode")
        is_higher = tests.t.iloc[tests.p.argmin()] > 0
        sentences = [
            f"The search chooses {best.band} at {best.electrode}, where the patients' Z is "
            f"{'higher' if is_higher else 'lower'}. With the search nested, the accuracy is "
            f"{estimate(nested, column='accuracy')}."
        ]
        if rivals := _confounds_as_good(results, nested.low):
            sentences.append(f"But {listed(rivals)}, so these data cannot say that it is epilepsy.")
    else:
        sentences = [
            "The method is not shown to tell the groups apart: with the search nested, its "
            f"accuracy is {estimate(nested, column='accuracy')}, with "
            f"p = {nested.p_permutation:.2g}. The paper's protocol gives "
            f"{rows.accuracy['paper']:.2f}, and "
            f"{rows.accuracy['paper_shuffled']:.2f} on shuffled labels."
        ]
    verdict = results.claim("theta_at_cz").verdict
    if verdict != "not tested":
        sentences.append(f"On higher theta at Cz in patients, the verdict is '{verdict}'.")
    elif not results.simulated:
        sentences.append("The claims on theta at Cz in hyperventilation are not tested.")
    return " ".join(sentences)


def rests_on(results: Results) -> str:
    if results["best"].empty:
        return "These data allow none of the controls."
    if not _beats_chance(results):
        return "The method is not shown to beat chance here, so its controls explain nothing."
    rows, nested = results.controls, _accuracies(results).loc["nested"]
    phrases = {
        "relative": "with each second's broadband level divided out",
        "high_band": "from 30 to 40 Hz alone",
        "high_band_of_fast": "from that band once slower waves cannot leak into it",
        "control_channels": "from the channels that hold no EEG",
    }
    scores = [f"{rows[key].ours:.2f} {phrase}" for key, phrase in phrases.items() if key in rows]
    if shams := [row.ours for key, row in rows.items() if key.startswith("sham:")]:
        scores.append(f"at most {max(shams):.2f} at a sham onset")
    sentences = []
    if scores:
        sentences.append(
            f"Against the method's {nested.accuracy:.2f}, the nested accuracy is {listed(scores)}."
        )
    variants = results["sensitivity"].dropna(subset="nested_accuracy").iloc[1:]
    if len(variants):
        worst = variants.iloc[variants.nested_accuracy.argmin()]
        sentences.append(
            f"Of the {len(variants)} other settings tried, the lowest gives "
            f"{worst.nested_accuracy:.2f} ({worst.choice}: {worst.value})."
        )
    return " ".join(sentences) or "These data allow none of the controls."


def for_reader(results: Results, name: str) -> pd.DataFrame:
    """Section 3's search (`best`) or Section 4's `accuracy`, beside what the paper reports."""
    if results["best"].empty:
        return pd.DataFrame(columns=["It needs a group of patients and a group of controls."])
    return {"best": _search_for_reader, "accuracy": _accuracy_for_reader}[name](results)


def _search_for_reader(results: Results) -> pd.DataFrame:
    best, halves = results["best"].iloc[0], results["stability"].set_index(["choice", "value"])
    start, end = (results.published(claim) for claim in ("period_start", "period_end"))
    published = {
        "band": ("Band", results.claim("band").published),
        "electrode": ("Electrode", results.claim("electrode").published),
        "first_section": ("First section", f"from {start:.0f} s into the test"),
        "last_section": ("Last section", f"until {end:.0f} s after its start"),
    }
    rows = [
        (label, theirs, best[choice], f"{halves.share.get((choice, best[choice]), 0):.0%}")
        for choice, (label, theirs) in published.items()
    ]
    headings = ["Choice", "Published, in hyperventilation", "Ours", "Random halves that agree"]
    return pd.DataFrame(rows, columns=headings)


def _accuracy_for_reader(results: Results) -> pd.DataFrame:
    rows = _accuracies(results)
    paper, nested = (f"{rows.accuracy[key]:.2f}" for key in ("paper_shuffled", "nested_shuffled"))
    published = f"{results.published('accuracy'):.3f}"
    return pd.DataFrame(
        {
            "Protocol": ["The paper's: one search, one draw", "The search repeated in each fold"],
            "Published, in hyperventilation": [published, "not given"],
            "Ours": [estimate(rows.loc[key], column="accuracy") for key in ("one_draw", "nested")],
            "Ours, on shuffled labels": [paper, nested],
        }
    )


def _accuracies(results: Results) -> pd.DataFrame:
    return results["accuracy"].set_index("key")


def _beats_chance(results: Results) -> bool:
    nested = _accuracies(results).loc["nested"]
    return bool(nested.low > 0.5 and nested.p_permutation <= TAILS[0])


def _confounds_as_good(results: Results, low: float) -> list[str]:
    """The declared confounds that beat chance and reach the method's interval."""
    rows = results.controls
    return [
        f"'{column}' alone scores {row.ours:.2f}"
        for column in results.record["dataset"].get("confounds", [])
        if (row := rows[confound_key(column)]).low > row.chance and row.ours >= low
    ]
