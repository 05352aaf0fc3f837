"""Section 2.6: linear discriminant analysis of one feature, in closed form for all cells at once.

With one feature and equal priors the pooled variance cancels, and the boundary lies midway between
the class means. Leaving a person out only takes that person from two sums.

`x` is (people, recordings, ...) and `y` is (people, recordings), True for the second class. A
person has one recording where groups are compared, and one of each class where conditions are.
"""

from collections.abc import Sequence

import numpy as np

from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.stats.validation import Split, repeated_folds


def hits(x: Array, y: Array, weights: Array | None = None) -> Array:
    """Whether each recording is classified correctly while its person is held out.

    `weights` counts each person that many times in training, for the bootstrap.
    """
    weights = np.ones(len(y)) if weights is None else weights
    flat = x.reshape(*y.shape, -1)
    means = []
    for members in (weights[:, None] * ~y, weights[:, None] * y):
        sums, counts = np.einsum("pr,prc->pc", members, flat), members.sum(axis=1, keepdims=True)
        means.append(((sums.sum(axis=0) - sums) / (counts.sum() - counts))[:, None])
    is_second = (2 * flat - means[0] - means[1]) * (means[1] - means[0]) > 0
    return np.asarray(is_second == y[..., None]).reshape(x.shape)


def accuracy(x: Array, y: Array) -> Array:
    return np.asarray(hits(x, y).mean(axis=(0, 1)))


def best_cell(x: Array, y: Array) -> int:
    """The flat index of the most accurate cell. A tie goes to the larger Welch's |t|."""
    first, second = x[~y], x[y]
    variance = sum(each.var(axis=0, ddof=1) / len(each) for each in (first, second))
    gap = abs(second.mean(axis=0) - first.mean(axis=0)) / np.sqrt(variance + 1e-300)
    return int(np.lexsort([-gap.ravel(), -accuracy(x, y).ravel()])[0])


def folds(y: Array, params: Params) -> list[Split]:
    """Folds of people, so that both of a person's recordings are held out together."""
    rng = stream(params["seed"], "sakkalis folds")
    return [*repeated_folds(y[:, 0], np.arange(len(y)), params["folds"], params["repeats"], rng)]


def nested_accuracy(x: Array, y: Array, splits: Sequence[Split]) -> float:
    """Accuracy on held-out people, with the best cell chosen and trained on the others alone.

    The splits are stratified folds. Leaving out one person would not do here: among tied cells it
    favours those that get that very person wrong, and can score near 0 where chance is 0.5.
    """
    flat, correct = x.reshape(*y.shape, -1), []
    for train, test in splits:
        weights = np.bincount(train, minlength=len(y))
        correct.append(hits(flat[..., best_cell(flat[train], y[train])], y, weights)[test])
    return float(np.concatenate(correct).mean())


def null_accuracies(x: Array, y: Array, permutations: int, rng: np.random.Generator) -> Array:
    """The best cell's accuracy with the labels shuffled: within people, where each has both."""
    axis = int(y.shape[1] > 1)
    return np.array([accuracy(x, rng.permuted(y, axis=axis)).max() for _ in range(permutations)])
