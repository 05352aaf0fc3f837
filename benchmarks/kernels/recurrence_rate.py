import numpy as np
from scipy.spatial.distance import pdist

from benchmarks.case import Case
from eegrepro.dsp import recurrence_rate
from eegrepro.dsp.delays import delay_vectors


def case() -> Case:
    x, thresholds = np.random.default_rng(0).normal(size=2051), np.linspace(0, 8, 100)
    vectors = np.ascontiguousarray(delay_vectors(x, 7, 3))
    pairs = len(vectors) ** 2 / 2
    return Case(
        work="2051 samples, dimension 7, 100 even thresholds",
        peer_name="pdist, sort, search",
        ours=lambda: recurrence_rate(x, thresholds, 7, 3),
        peer=lambda: np.searchsorted(np.sort(pdist(vectors)), thresholds, "right") / pairs,
        tolerance=1e-4,
    )
