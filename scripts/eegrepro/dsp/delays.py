"""Delay vectors, and the mutual information of a signal with its own past."""

from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eegrepro.dsp.arrays import require_counts
from eegrepro.recording import Array


def delay_vectors(series: Array, dimension: int, lag: int) -> Array:
    """Embed a signal in delay coordinates.

    Parameters
    ----------
    series : array, shape (samples,)
        One signal.
    dimension : int
        The number of coordinates of a vector.
    lag : int
        The delay between two coordinates, in samples.

    Returns
    -------
    array, shape (samples - (dimension - 1) * lag, dimension)
        A read-only view. Row i is ``series[i], series[i + lag], ...``.

    Examples
    --------
    >>> delay_vectors(np.arange(5), dimension=2, lag=3).tolist()
    [[0, 3], [1, 4]]
    """
    require_counts(dimension=dimension, lag=lag)
    return sliding_window_view(series, (dimension - 1) * lag + 1)[:, ::lag]


def lagged_information(series: Array, bins: int, max_lag: int) -> Iterator[float]:
    """Compute the mutual information of a signal with its delayed copy, one lag at a time.

    Its first minimum is the usual choice of lag for `delay_vectors`. A caller that stops there
    pays for no later lag.

    Parameters
    ----------
    series : array, shape (samples,)
        One signal.
    bins : int
        The number of equally wide bins of the histogram.
    max_lag : int
        The last lag, in samples.

    Yields
    ------
    float
        The mutual information in nats, for lags 0 to `max_lag`.

    References
    ----------
    Fraser and Swinney 1986, Independent coordinates for strange attractors from mutual
    information, Phys. Rev. A 33, 1134. The bins of equal width are our choice.
    """
    edges = np.linspace(series.min(), series.max(), bins + 1)
    codes = np.searchsorted(edges[1:-1], series, side="right")
    for lag in range(max_lag + 1):
        pairs = codes[: len(codes) - lag] * bins + codes[lag:]
        joint = np.bincount(pairs, minlength=bins * bins).reshape(bins, bins) / len(pairs)
        independent = np.outer(joint.sum(axis=1), joint.sum(axis=0))
        seen = joint > 0
        yield float(joint[seen] @ np.log(joint[seen] / independent[seen]))
