"""The comparison in a few sentences, which must be true on any data."""

from eegrepro.feature_sets.names import phrase
from eegrepro.study.results import Results
from eegrepro.wording import estimate

# A lead in accuracy is named only if its whole interval lies beyond this. The intervals leave out
# the variation between training sets, and so exclude 0 too often where two sets are equally good.
_TOLERANCE = 0.05


def found(results: Results) -> str:
    ranking = results["ranking"].set_index("features")
    pooled, singles = ranking.loc["pooled"], ranking.drop("pooled")
    sentences = [
        f"Pooled, the papers' features have an accuracy of {estimate(pooled, column='accuracy')}, "
        f"where always naming the largest group gives {pooled.baseline:.2f}."
    ]
    # A winner is named only where something is shown to work.
    best = singles.iloc[0]
    has_winner = best.low > best.baseline
    if has_winner:
        sentences.append(
            f"The highest of the {len(singles)} sets is {phrase(best.name, results.params)}, at "
            f"{estimate(best, column='accuracy')}: {_against_pooled(results, best.name)}."
        )
    elif pooled.low <= pooled.baseline:
        sentences.append("Neither they nor any single set is shown to do better than that.")
    else:
        sentences.append("No single set is shown to do better than that.")
    for name in results.params.get("own_sets", ()):
        if name in singles.index and not (has_winner and name == best.name):
            sentences.append(
                f"Your set {name} scores {estimate(singles.loc[name], column='accuracy')}."
            )
    return " ".join(sentences)


def _against_pooled(results: Results, name: str) -> str:
    """differences.tsv has each pair once, with the higher set first."""
    table = results["differences"]
    pair = [name, "pooled"]
    gap = table[table.features.isin(pair) & table.against.isin(pair)].iloc[0]
    if gap.low > -_TOLERANCE and gap.high < _TOLERANCE:
        return f"within {_TOLERANCE} of the pooled features"
    if gap.low > _TOLERANCE:
        return f"{'ahead of' if gap.features == name else 'behind'} the pooled features"
    return "not clearly ahead of the pooled features or behind them"


def rests_on(results: Results) -> str:
    pooled = results["ranking"].set_index("features").loc["pooled"]
    rows, sentences = results.controls, []
    if pooled.low <= pooled.baseline:
        sentences.append(
            "With each person or origin held out, the pooled features are not shown to beat "
            "naming the largest group."
        )
    elif power := rows.get("band_power"):
        sentences.append(
            f"Plain band power has an accuracy of {power.ours:.2f}, against the pooled features' "
            f"{power.reference:.2f}."
        )
    if leaky := rows.get("origins_split"):
        sentences.append(
            f"Folds that may split an origin give the pooled features {leaky.ours:.2f}, in place "
            f"of {leaky.reference:.2f}."
        )
    for key, row in rows.items():
        kind, _, subject = key.partition(":")
        if kind == "confound":
            sentences.append(
                f"The column '{subject}' alone has a balanced accuracy of {estimate(row)}, "
                f"against the pooled features' {row.reference:.2f}."
            )
        elif kind == "within":
            column, _, group = subject.rpartition(":")
            verb = "tell" if row.low > row.chance else "are not shown to tell"
            sentences.append(
                f"Within the {group} group, those features {verb} the commonest '{column}' from "
                f"the others: the balanced accuracy is {estimate(row)}."
            )
    return " ".join(sentences)
