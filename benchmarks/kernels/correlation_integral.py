import numpy as np
from scipy.spatial.distance import pdist

from benchmarks.case import Case
from eegrepro.dsp import correlation_integral
from eegrepro.dsp.delays import delay_vectors


def case() -> Case:
    windows = np.random.default_rng(0).normal(size=(480, 256))
    embedded = [np.ascontiguousarray(delay_vectors(window, 3, 1)) for window in windows]
    n = len(embedded[0])
    return Case(
        work="480 windows of 256 samples, dimension 3",
        peer_name="pdist",
        ours=lambda: correlation_integral(windows, 1.5, 3, 1),
        peer=lambda: [(n + 2 * np.count_nonzero(pdist(v) <= 1.5)) / n**2 for v in embedded],
        tolerance=1e-4,
    )
