"""Twins of `method.leave_one_out` in closed form, for permutations, bootstraps and random halves.

With one feature and equal priors the pooled variance cancels, and the boundary lies midway between
the class means. Leaving a person out only takes that person from two sums. A test holds these to
scikit-learn's decisions on real biomarkers.

`x` is (people, recordings, ...) and `y` is (people, recordings), True for the second class. A
person has one recording where groups are compared, and one of each class where conditions are.
"""

import numpy as np

from eegrepro.dsp.compiled import kernel
from eegrepro.recording import Array


def hits(x: Array, y: Array, weights: Array | None = None) -> Array:
    """Whether each recording is classified correctly while its person is held out.

    `weights` counts each person that many times in training.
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
    """The leave-one-out accuracy of each feature."""
    return np.asarray(hits(x, y).mean(axis=(0, 1)))


def accuracies(x: Array, labels: Array, weights: Array) -> Array:
    """(draws, ...): the accuracy under each draw's labels, with each draw's weights of people.

    Either may be the same for every draw. Each draw trains again, and is scored by its weights.
    """
    people, recordings = x.shape[:2]
    draws = np.broadcast_shapes(labels.shape[:-2], weights.shape[:-1])
    out = np.zeros((*draws, x[0, 0].size))
    _add_accuracies(
        np.array(x.reshape(people, recordings, -1), np.float64, order="C"),
        np.array(np.broadcast_to(labels, (*draws, people, recordings)), np.int64, order="C"),
        np.array(np.broadcast_to(weights, (*draws, people)), np.float64, order="C"),
        out,
    )
    return out.reshape(*draws, *x.shape[2:])


@kernel("void(f8[:, :, ::1], i8[:, :, ::1], f8[:, ::1], f8[:, ::1])")
def _add_accuracies(x: Array, labels: Array, weights: Array, out: Array) -> None:
    """`hits`, with no array of every draw, person and feature."""
    people, recordings, features = x.shape
    sums, counts = np.empty((2, features)), np.empty(2)
    for draw in range(len(out)):
        y, weight, accuracy = labels[draw], weights[draw], out[draw]
        sums[:], counts[:] = 0.0, 0.0
        for p in range(people):
            for r in range(recordings):
                w, total, values = weight[p], sums[y[p, r]], x[p, r]
                counts[y[p, r]] += w
                for f in range(features):
                    total[f] += w * values[f]
        for p in range(people):
            # A person has one recording, or one of each class.
            w, in_first, in_second = weight[p], 0.0, 0.0
            first, second = x[p, 0], x[p, 0]
            for r in range(recordings):
                if y[p, r]:
                    in_second, second = w, x[p, r]
                else:
                    in_first, first = w, x[p, r]
            per_first, per_second = 1 / (counts[0] - in_first), 1 / (counts[1] - in_second)
            share = w / (counts[0] + counts[1])
            for r in range(recordings):
                values = x[p, r]
                if_first, if_second = (0.0, share) if y[p, r] else (share, 0.0)
                for f in range(features):
                    a = (sums[0, f] - in_first * first[f]) * per_first
                    b = (sums[1, f] - in_second * second[f]) * per_second
                    accuracy[f] += if_second if (2 * values[f] - a - b) * (b - a) > 0 else if_first
