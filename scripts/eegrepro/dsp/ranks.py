"""Mann and Whitney's rank statistic, as a Z-score."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import rankdata

from eegrepro.dsp.arrays import as_rows
from eegrepro.recording import Array


def rank_z(reference: ArrayLike, section: ArrayLike) -> Array:
    """Compute Mann and Whitney's Z-score of one sample against another.

    Ties take their mean rank. There is no correction for ties or for continuity.

    Parameters
    ----------
    reference : array, shape (..., m)
        The values to compare with.
    section : array, shape (..., n)
        The values to score. The leading axes of the two arrays are broadcast.

    Returns
    -------
    array, shape (...)
        Z, which is positive where `section` tends to be larger.

    References
    ----------
    Fukami et al., equations 4 to 6 (docs/papers/fukami.md).

    Examples
    --------
    >>> print(rank_z(np.arange(30), np.arange(30, 60)).round(3))
    6.653
    """
    (before, shape_before), (after, shape_after) = as_rows(reference, 1), as_rows(section, 1)
    shape = np.broadcast_shapes(shape_before, shape_after)
    m, n = before.shape[1], after.shape[1]
    before = np.broadcast_to(before.reshape(*shape_before, m), (*shape, m))
    after = np.broadcast_to(after.reshape(*shape_after, n), (*shape, n))
    # scipy gives ranks in the precision of the values, and half precision is too coarse.
    exact = np.result_type(before, after, np.int32)
    ranks = rankdata(np.concatenate([before, after], axis=-1, dtype=exact), axis=-1)
    u = ranks[..., m:].sum(axis=-1, dtype=np.float64) - n * (n + 1) / 2
    return np.asarray((u - m * n / 2) / np.sqrt(m * n * (m + n + 1) / 12))
