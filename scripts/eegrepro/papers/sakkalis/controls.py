"""What the paper did not show: other models, other epochs, and the noise-floor control."""

import numpy as np
import pandas as pd

from eegrepro.papers.sakkalis import lda
from eegrepro.papers.sakkalis.bands import (
    METHODS,
    PAPER_METHODS,
    by_order,
    by_state_noise,
    models,
)
from eegrepro.papers.sakkalis.cohort import FEWEST, Cohort
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.stats.intervals import TAILS

# The paper's claims, and so our mean accuracies, cover the bands from delta to gamma1.
CLAIMED_BANDS = slice(5)
_SUMMARY = ["mean_accuracy", "best_accuracy"]


def sensitivity(cohort: Cohort, params: Params) -> pd.DataFrame:
    """Each choice of the ARMA model, varied alone."""
    fitted = dict(zip(models(params), cohort.by_model.swapaxes(0, 1), strict=True))
    variants = [
        *(("order", f"({m.p}, {m.q})", fitted[m]) for m in by_order(params)),
        *(("state_noise", f"{m.state_noise:g}", fitted[m]) for m in by_state_noise(params)),
        ("error_variance", "fixed", cohort.values[:, METHODS.index("arma")]),
        ("error_variance", "estimated", cohort.values[:, METHODS.index("arma_scaled")]),
    ]
    rows = [
        (contrast.name, choice, value, *_summary(x[contrast.cases], contrast.y))
        for contrast in cohort.contrasts
        for choice, value, x in variants
    ]
    return pd.DataFrame(rows, columns=["condition", "choice", "value", *_SUMMARY])


def stability(cohort: Cohort) -> pd.DataFrame:
    """The study again on each person's next cleanest epochs, among the people who have them."""
    rows = []
    for contrast in cohort.contrasts:
        for index, method in enumerate(PAPER_METHODS):
            epochs = np.moveaxis(cohort.by_epoch[contrast.cases, :, index], 2, 0)
            cell = lda.best_cell(epochs[0], contrast.y)
            for rank, epoch in enumerate(epochs, 1):
                have = np.isfinite(epoch).all(axis=(1, 2, 3))
                x, y = epoch[have], contrast.y[have]
                if min(y.sum(), (~y).sum()) >= FEWEST:
                    again = lda.accuracy(x, y).flat[cell], _correlation(x, epochs[0][have])
                    rows.append((contrast.name, method, rank, len(y), *_summary(x, y), *again))
    columns = ["condition", "method", "epoch", "people", *_SUMMARY, "same_cell", "correlation"]
    return pd.DataFrame(rows, columns=columns)


def noise_floor(cohort: Cohort, params: Params) -> tuple[dict[str, pd.DataFrame], list[str]]:
    """Split healthy people at rest at random, add white noise to one half, and classify."""
    rest = [i for i, case in enumerate(cohort.cases) if case.condition == cohort.conditions[0]]
    people = [i for i in rest if cohort.cases[i].group != "epilepsy"]
    rows, notes = [], []
    if len(people) < 2 * FEWEST:
        notes.append(f"The noise-floor control needs {2 * FEWEST} people who are not patients.")
    else:
        rng = stream(params["seed"], "sakkalis halves")
        halves = [rng.permutation(len(people)) % 2 == 1 for _ in range(params["splits"])]
        values = cohort.by_noise[people]
        levels = [0.0, *params["added_noise"]]
        for level, noisy in zip(levels, values.swapaxes(0, 1), strict=True):
            scores = np.array([_split_accuracy(values[:, 0], noisy, half) for half in halves])
            means = dict(zip(cohort.bands, np.moveaxis(scores.mean(axis=2), -1, 0), strict=True))
            means["claimed"] = scores[..., CLAIMED_BANDS].mean(axis=(2, 3))
            for band, splits in means.items():
                for method, each in zip(METHODS, splits.T, strict=True):
                    spread = np.quantile(each, TAILS)
                    rows.append((level, method, band, each.mean(), *spread, len(people)))
    columns = ["noise", "method", "band", "accuracy", "low", "high", "people"]
    table = pd.DataFrame(rows, columns=columns).sort_values("noise", kind="stable")
    summary = table[table.band == "claimed"].pivot(
        index="noise", columns="method", values="accuracy"
    )
    return {
        "noise_floor": table[table.band != "claimed"],
        "noise_floor_summary": summary.reindex(columns=METHODS).reset_index(),
    }, notes


def _split_accuracy(clean: Array, noisy: Array, half: Array) -> Array:
    x = np.where(half[:, None, None, None], noisy, clean)
    return lda.accuracy(x[:, None], half[:, None])


def _summary(x: Array, y: Array) -> tuple[float, float]:
    accuracy = lda.accuracy(x, y)
    return accuracy[:, CLAIMED_BANDS].mean(), accuracy.max()


def _correlation(x: Array, other: Array) -> float:
    """Pearson's r across people between two epochs, in the median cell."""
    a, b = (each - each.mean(axis=0) for each in (x, other))
    norms = np.sqrt((a * a).sum(axis=(0, 1)) * (b * b).sum(axis=(0, 1)))
    return float(np.median((a * b).sum(axis=(0, 1)) / np.maximum(norms, 1e-300)))
