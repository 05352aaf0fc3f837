"""A series against its own past: delay vectors and mutual information."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eegrepro.recording import Array


def delay_vectors(series: Array, dimension: int, lag: int) -> Array:
    """(vectors, dimension), as a view."""
    return sliding_window_view(series, (dimension - 1) * lag + 1)[:, ::lag]


def lagged_information(series: Array, bins: int, max_lag: int) -> Iterator[float]:
    """Mutual information in nats at lags 0 to `max_lag`, from equal-width bins, as asked for."""
    edges = np.linspace(series.min(), series.max(), bins + 1)
    codes = np.searchsorted(edges[1:-1], series, side="right")
    for lag in range(max_lag + 1):
        pairs = codes[: len(codes) - lag] * bins + codes[lag:]
        joint = np.bincount(pairs, minlength=bins * bins).reshape(bins, bins) / len(pairs)
        independent = np.outer(joint.sum(axis=1), joint.sum(axis=0))
        seen = joint > 0
        yield float(joint[seen] @ np.log(joint[seen] / independent[seen]))
