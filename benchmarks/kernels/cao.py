import numpy as np
from scipy.spatial import KDTree

from benchmarks.case import Case
from eegrepro.dsp import cao
from eegrepro.dsp.delays import delay_vectors
from eegrepro.recording import Array

LAG, DIMENSIONS = 1, 11


def with_tree(x: Array) -> Array:
    means = []
    for d in range(1, DIMENSIONS + 2):
        vectors = delay_vectors(x, d + 1, LAG)
        distance, neighbour = KDTree(vectors[:, :d]).query(vectors[:, :d], k=[2])
        step = abs(vectors[:, d] - vectors[neighbour[:, 0], d])
        means.append([np.hypot(1, step / distance[:, 0]).mean(), step.mean()])
    return np.divide(means[1:], means[:-1]).T


def case() -> Case:
    x = np.random.default_rng(0).normal(size=2051)
    return Case(
        work="2051 samples of white noise, 11 dimensions",
        peer_name="scipy's KD-tree",
        ours=lambda: cao(x, LAG, DIMENSIONS),
        peer=lambda: with_tree(x),
        tolerance=1e-3,
    )
