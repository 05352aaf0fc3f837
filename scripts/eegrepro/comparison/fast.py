"""A compiled twin of scikit-learn's ExtraTreesClassifier (Geurts et al. 2006), at its defaults.

The comparison grows some 200,000 small trees a dataset. scikit-learn spends far longer on setting
each up than on growing it. It takes 25 to 60 times as long, which would be most of the study's
time. Here no tree is stored: the test cases go down a tree as it grows. The random draws are not
scikit-learn's, so a test holds the two to the same probabilities within the error of those draws.
"""

import math

import numpy as np

from eegrepro.dsp.compiled import kernel
from eegrepro.recording import Array
from eegrepro.seeds import stream


def extra_trees(train: Array, labels: Array, test: Array, trees: int, seed: int) -> Array:
    """The likeliest class of each test case. `train` and `test` are (cases, features)."""
    likeliest = probabilities(train, labels, test, trees, seed).argmax(axis=1)
    return np.asarray(np.unique(labels)[likeliest])


def probabilities(train: Array, labels: Array, test: Array, trees: int, seed: int) -> Array:
    """(test cases, classes): the mean over the trees of the classes' shares in the case's leaf."""
    classes, codes = np.unique(labels, return_inverse=True)
    features = np.ascontiguousarray(np.vstack([test, train]).T, np.float64)
    codes = np.concatenate([np.full(len(test), -1), codes])
    # Unsigned indices spare numba its check for negative ones.
    by_class = codes.argsort(kind="stable").astype(np.uint64)
    tried, votes = math.isqrt(len(features)), np.zeros((len(test), len(classes)))
    _grow(features, codes, by_class, trees, tried, stream(seed, "extra trees"), votes)
    return votes / trees


@kernel("Tuple((i8, f8))(f8[:, ::1], u8[::1], i8[::1], i8[::1], i8, npy_rng)")
def _best_split(
    features: Array, cases: Array, counts: Array, order: Array, tried: int, rng: np.random.Generator
) -> tuple[int, float]:
    """Draw `tried` features and a threshold for each, and return the pair of least Gini impurity.

    `cases` stand class by class, with `counts` of each class. More features are drawn while all
    have been constant among the cases. If every feature is, the one returned is -1.
    """
    best, best_threshold, best_purity = -1, 0.0, 0.0
    for drawn in range(len(order)):
        if drawn >= tried and best >= 0:
            break
        # One step of a shuffle of `order`, so that no feature is drawn twice.
        other = drawn + int(rng.random() * (len(order) - drawn))
        order[drawn], order[other] = order[other], order[drawn]
        values, low, high = features[order[drawn]], math.inf, -math.inf
        for case in cases:
            low, high = min(low, values[case]), max(high, values[case])
        if low == high:
            continue
        threshold = low + rng.random() * (high - low)
        if threshold >= high:  # By rounding. Neither side may be empty.
            threshold = low
        start = n_below = squares_below = squares_above = 0
        for count in counts:
            below = 0
            for case in cases[start : start + count]:
                below += values[case] <= threshold
            start += count
            n_below += below
            squares_below += below**2
            squares_above += (count - below) ** 2
        # The number of cases, less each side's Gini impurity times its size.
        purity = squares_below / n_below + squares_above / (len(cases) - n_below)
        if purity > best_purity:
            best, best_threshold, best_purity = order[drawn], threshold, purity
    return best, best_threshold


@kernel("i8(u8[::1], f8[::1], f8, u8[::1])")
def _partition(cases: Array, values: Array, threshold: float, spare: Array) -> int:
    """Move the cases at or below the threshold to the front, each side in order, and count them."""
    below = above = 0
    for case in cases:
        cases[below] = spare[above] = case
        is_below = values[case] <= threshold
        below, above = below + is_below, above + (not is_below)
    for index in range(above):
        cases[below + index] = spare[index]
    return below


@kernel("void(f8[:, ::1], i8[::1], u8[::1], i8, i8, npy_rng, f8[:, ::1])")
def _grow(
    features: Array,
    labels: Array,
    by_class: Array,
    trees: int,
    tried: int,
    rng: np.random.Generator,
    votes: Array,
) -> None:
    """Grow the trees, and add each one's probabilities to `votes`, which is (test cases, classes).

    `features` is (features, cases). The test cases come first, there and in `by_class`.
    """
    order, spare = np.arange(len(features)), by_class.copy()
    counts = np.zeros(votes.shape[1], np.int64)
    for _ in range(trees):
        cases = by_class.copy()
        nodes = [(cases[len(votes) :], cases[: len(votes)])]
        while nodes:
            train, tested = nodes.pop()
            counts[:] = 0
            for case in train:
                counts[labels[case]] += 1
            feature, threshold = -1, 0.0
            if counts[labels[train[0]]] < len(train):
                feature, threshold = _best_split(features, train, counts, order, tried, rng)
            if feature < 0:
                for case in tested:
                    for label, count in enumerate(counts):
                        votes[case, label] += count / len(train)
                continue
            train_below = _partition(train, features[feature], threshold, spare)
            tested_below = _partition(tested, features[feature], threshold, spare)
            nodes.append((train[:train_below], tested[:tested_below]))
            nodes.append((train[train_below:], tested[tested_below:]))
