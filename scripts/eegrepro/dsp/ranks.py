"""Mann and Whitney's rank statistic, as a Z-score."""

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.dsp.arrays import as_rows
from eegrepro.recording import Array


def rank_z(reference: ArrayLike, section: ArrayLike) -> Array:
    """Compute Mann and Whitney's Z-score of one sample against another.

    Ties take their mean rank. There is no correction for ties or for continuity. Every value is
    compared with every other, which suits samples of up to a few thousand.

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
    # U less its mean is half of this count. For 30 values, ranking them takes four times as long.
    scored, wins_less_losses = np.moveaxis(after, -1, 0).copy(), np.zeros((n, *shape), np.int32)
    for value in np.moveaxis(before, -1, 0).copy():
        wins_less_losses += scored > value
        wins_less_losses -= scored < value
    return np.asarray(wins_less_losses.sum(axis=0) / 2 / np.sqrt(m * n * (m + n + 1) / 12))
