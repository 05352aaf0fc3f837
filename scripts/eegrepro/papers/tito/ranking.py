"""Section 2.4.2: the parameters ranked across patients in the paper's split, as in its Table 3.

A patient counts once in a mean, however long they were recorded.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from eegrepro.papers.tito.claims import PUBLISHED_MEAN, PUBLISHED_SD, rank_correlation
from eegrepro.papers.tito.controls import counts_under
from eegrepro.papers.tito.evaluation import PapersSplit, rates
from eegrepro.papers.tito.method import accuracy
from eegrepro.papers.tito.names import CLASSIFIER_NUMBER, INTEGRAL, MEASURES
from eegrepro.papers.tito.resampling import ManySplits
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.stats.intervals import RESAMPLES, TAILS, Estimate, mean_of
from eegrepro.stats.permutation import permutation_p
from eegrepro.study.sensitivity import Variant

# By measure, the columns of its value and interval: for one patient, and for the mean of all.
_OWN = {
    "accuracy": ["accuracy", "low", "high"],
    "balanced": ["balanced", "balanced_low", "balanced_high"],
}
_MEAN = {
    "accuracy": ["mean", "low", "high"],
    "balanced": ["balanced_mean", "balanced_low", "balanced_high"],
}
_PERMUTATIONS = 9999

ByMeasure = Mapping[str, Array]


class Ranking:
    """`scores` has a row for each patient and detector, and `means` one for each detector."""

    def __init__(
        self,
        results: Sequence[PapersSplit],
        other_splits: Sequence[ManySplits],
        parameters: Sequence[str],
        params: Params,
    ) -> None:
        self.results, self.parameters, self.seed = results, [*parameters], params["seed"]
        self.scores = pd.DataFrame(
            {"patient": result.patient.name, "parameter": name}
            | rates(result.counts[name].sum(0), result.patient.test_cases, detector.is_constant)
            for result in results
            for name, detector in result.detectors.items()
        )
        counts = [np.array([*result.counts.values()]) for result in results]
        draws = bootstrap_means(counts, stream(self.seed, "tito interval"))
        self.means = _means(self.scores, draws)
        self.published = np.array([PUBLISHED_MEAN[name] for name in parameters])

        # The parameters' mean scores by measure: as observed, and then as (resamples, parameters).
        self.observed = {m: self.means.loc[self.parameters, _MEAN[m][0]].to_numpy() for m in _MEAN}
        self.bootstrapped = {measure: draws[measure][:, : len(parameters)] for measure in draws}
        self.resplit = _in_random_splits(other_splits, parameters, params)

    def table3(self) -> pd.DataFrame:
        columns = ["mean", "sd", "balanced_mean", "baseline", "low", "high"]
        table = self._names().join(self.means[columns], on="parameter")
        table.insert(0, "rank", ranks(self.observed)["accuracy"])
        return table.sort_values("rank", ignore_index=True)

    def by_both_measures(self) -> pd.DataFrame:
        """Each measure's ranking beside the paper's, and its range over the random splits."""
        tables = []
        for measure, resplit in self.resplit.items():
            mean, low, high = self.means.loc[self.parameters, _MEAN[measure]].to_numpy().T
            lowest, median, highest = np.quantile(
                ranks(self.resplit)[measure], [TAILS[0], 0.5, TAILS[1]], axis=0, method="nearest"
            )
            is_first = resplit.round(12) == resplit.round(12).max(axis=1, keepdims=True)
            table = self._names().assign(
                rank=ranks(self.observed)[measure],
                mean=mean,
                low=low,
                high=high,
                split_rank_low=lowest,
                split_rank_median=median,
                split_rank_high=highest,
                split_share_first=(is_first / is_first.sum(axis=1, keepdims=True)).mean(axis=0),
                paper_rank=[[*PUBLISHED_MEAN].index(name) + 1 for name in self.parameters],
                paper_mean=self.published,
                paper_sd=[PUBLISHED_SD[name] for name in self.parameters],
            )
            table.insert(0, "measure", measure)
            tables.append(table.sort_values("rank"))
        return pd.concat(tables, ignore_index=True)

    def agreement(self) -> pd.DataFrame:
        """The rank correlation of each measure's means with the paper's Table 3."""
        rng = stream(self.seed, "tito permutation")
        shuffled = rng.permuted(np.tile(self.published, (_PERMUTATIONS, 1)), axis=1)
        rows = []
        for measure, observed in self.observed.items():
            rho = float(rank_correlation(observed, self.published))
            p = float(permutation_p(rho, rank_correlation(observed, shuffled)))
            interval, over_splits = (
                np.quantile(rank_correlation(draws[measure], self.published), TAILS)
                for draws in (self.bootstrapped, self.resplit)
            )
            rows.append((measure, rho, *interval, p, *over_splits))
        columns = ["measure", "rho", "low", "high", "p_permutation", "split_low", "split_high"]
        return pd.DataFrame(rows, columns=columns)

    def sensitivity(self, varied: Sequence[Variant]) -> pd.DataFrame:
        """Each open choice varied alone."""
        by_patient = [counts_under(varied, result, self.parameters) for result in self.results]
        settings = {("as configured", ""): self.observed}
        for variant, *counts in zip(varied, *by_patient, strict=True):
            means = {m: accuracy(np.array(counts), m).mean(axis=0) for m in MEASURES}
            settings[variant.choice, str(variant.value).lower()] = means
        integral = self.parameters.index(INTEGRAL)
        return pd.DataFrame(
            {
                "choice": choice,
                "value": value,
                "best": self.parameters[ranks(means)["accuracy"].argmin()],
                "balanced_best": self.parameters[ranks(means)["balanced"].argmin()],
                "integral_mean": means["accuracy"][integral],
                "integral_balanced": means["balanced"][integral],
                "integral_rank": ranks(means)["accuracy"][integral],
                "integral_balanced_rank": ranks(means)["balanced"][integral],
                "rho": float(rank_correlation(means["accuracy"], self.published)),
            }
            for (choice, value), means in settings.items()
        )

    def notes(self) -> list[str]:
        alike = self.table3().round(12).groupby(["mean", "balanced_mean"]).parameter.agg(list)
        return [
            f"Equal by both measures, and ranked by their numbers: {', '.join(names)}."
            for names in alike
            if len(names) > 1
        ]

    def _names(self) -> pd.DataFrame:
        numbers = [CLASSIFIER_NUMBER[name] for name in self.parameters]
        return pd.DataFrame({"classifier": numbers, "parameter": self.parameters})


def ranks(means: ByMeasure) -> ByMeasure:
    """From 1, along the last axis. The other measure breaks ties."""
    plain, balanced = -means["accuracy"].round(12), -means["balanced"].round(12)
    return {  # `lexsort` sorts by its last key first.
        "accuracy": np.lexsort([balanced, plain]).argsort() + 1,
        "balanced": np.lexsort([plain, balanced]).argsort() + 1,
    }


def bootstrap_means(counts: Sequence[Array], rng: np.random.Generator) -> ByMeasure:
    """(resamples, detectors): mean accuracies with the patients, and their blocks, redrawn.

    `counts` has each patient's (detectors, blocks, 4). A block is replaced by one that holds the
    same classes, so that no rate is left undefined.
    """
    by_patient = []
    for own in counts:
        tn, fp, fn, tp = own[0].T
        times_drawn = np.zeros((RESAMPLES, len(tn)))
        for alike in (fn + tp == 0, tn + fp == 0, (fn + tp > 0) & (tn + fp > 0)):
            if size := int(alike.sum()):
                times_drawn[:, alike] = rng.multinomial(size, np.full(size, 1 / size), RESAMPLES)
        by_patient.append(np.tensordot(times_drawn, own, (1, 1)))
    shape = (len(counts), RESAMPLES)
    patients, draws = rng.integers(len(counts), size=shape), rng.integers(RESAMPLES, size=shape)
    drawn = np.array(by_patient)[patients, draws]
    return {measure: accuracy(drawn, measure).mean(axis=0) for measure in MEASURES}


def _means(scores: pd.DataFrame, draws: ByMeasure) -> pd.DataFrame:
    """The bootstrap sees how patients differ, but trusts a few files: take the wider ends."""
    rows = {}
    for index, (name, own) in enumerate(scores.groupby("parameter", sort=False)):
        rows[name] = {"sd": own.accuracy.std(), "baseline": own.baseline.mean()}
        for measure in MEASURES:
            mean, low, high = mean_of([Estimate(*row) for row in own[_OWN[measure]].to_numpy()])
            drawn_low, drawn_high = np.quantile(draws[measure][:, index], TAILS)
            widest = (mean, min(low, drawn_low), max(high, drawn_high))
            rows[name] |= dict(zip(_MEAN[measure], widest, strict=True))
    return pd.DataFrame.from_dict(rows, orient="index")


def _in_random_splits(
    results: Sequence[ManySplits], parameters: Sequence[str], params: Params
) -> ByMeasure:
    """(resamples, parameters): the means with each patient's split drawn at random."""
    rng, drawn = stream(params["seed"], "tito ranks"), []
    for result in results:
        counts = np.stack([result.counts[name][params["criterion"]] for name in parameters], axis=1)
        drawn.append(rng.choice(counts, RESAMPLES))
    return {measure: accuracy(np.array(drawn), measure).mean(axis=0) for measure in MEASURES}
