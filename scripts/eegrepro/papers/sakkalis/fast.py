"""Twins of `method.leave_one_out` in closed form, for permutations, bootstraps and random halves.

With one feature and equal priors the pooled variance cancels, and the boundary lies midway between
the class means. Leaving a person out only takes that person from two sums. A test holds these to
scikit-learn's decisions on real biomarkers.

`x` is (people, recordings, ...) and `y` is (people, recordings), True for the second class. A
person has one recording where groups are compared, and one of each class where conditions are.
"""

import numpy as np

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
    (draws,) = np.broadcast_shapes(labels.shape[:-2], weights.shape[:-1])
    labels = np.broadcast_to(labels, (draws, *x.shape[:2]))
    weights = np.broadcast_to(weights, (draws, len(x)))
    flat = np.ascontiguousarray(x).reshape(*x.shape[:2], -1)
    correct = [w @ hits(flat, y, w).mean(axis=1) for y, w in zip(labels, weights, strict=True)]
    return np.asarray(correct / weights.sum(axis=1, keepdims=True)).reshape(draws, *x.shape[2:])
