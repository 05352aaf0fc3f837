"""A compiled twin of the scaler and nearest neighbours in `method.classifier`, for many splits.

The claims are judged on some 25,000 small training sets, on which scikit-learn takes 34 times as
long: more than all the rest of the study. A test holds the two to the same predictions on Bonn.
"""

import numpy as np

from eegrepro.dsp.compiled import kernel
from eegrepro.recording import Array


def add_predictions(
    x: Array, y: Array, k: int, standardise: bool, train: Array, test: Array, counts: Array
) -> None:
    """Add each split's predictions to `counts`, which is (recordings, classes).

    `x` is (recordings, features), and `y` numbers the classes. `train` and `test` have a row for
    each split.
    """
    known = x.T[:, train]
    is_scaled = standardise & (np.ptp(known, axis=-1) > 0)
    scales = 1 / np.where(is_scaled, known.std(axis=-1), 1)
    _add_votes(x, y, min(k, train.shape[1]), scales.T.copy(), train, test, counts)


@kernel("void(f8[:, ::1], i8[::1], i8, f8[:, ::1], i8[:, ::1], i8[:, ::1], i8[:, ::1])")
def _add_votes(
    x: Array, y: Array, k: int, scales: Array, train: Array, test: Array, counts: Array
) -> None:
    features, n_test = x.shape[1], test.shape[1]
    # The tested recordings lie along the last axis, so that the processor takes several at once.
    tested = np.empty((features, n_test))
    distance, label = np.empty(n_test), np.empty(n_test, np.int64)
    nearest_distance, nearest_label = np.empty((k, n_test)), np.empty((k, n_test), np.int64)
    votes = np.empty(counts.shape[1])

    for split, scale in enumerate(scales):
        for feature in range(features):
            for j in range(n_test):
                tested[feature, j] = x[test[split, j], feature] * scale[feature]

        nearest_distance.fill(np.inf)
        for neighbour in train[split]:
            distance.fill(0)
            label.fill(y[neighbour])
            for feature in range(features):
                value = x[neighbour, feature] * scale[feature]
                for j in range(n_test):
                    distance[j] += (tested[feature, j] - value) ** 2
            # Insertion sort: the nearer of two keeps the rank, and the other moves on to the next.
            for rank in range(k):
                held_distance, held_label = nearest_distance[rank], nearest_label[rank]
                for j in range(n_test):
                    new, old = (distance[j], label[j]), (held_distance[j], held_label[j])
                    is_nearer = new[0] < old[0]
                    held_distance[j], held_label[j] = new if is_nearer else old
                    distance[j], label[j] = old if is_nearer else new

        for j in range(n_test):
            votes.fill(0)
            extra = 0.25
            for rank in range(k):
                votes[nearest_label[rank, j]] += 1 + extra
                extra /= 2
            counts[test[split, j], votes.argmax()] += 1
