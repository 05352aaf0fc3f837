"""A batched twin of `method.ThresholdClassifier`, for many splits of one patient's windows.

The claims are judged on up to a hundred splits under each of two criteria. Here a column is sorted
once and serves them all. A test holds the two to the same thresholds on real features.
"""

import numpy as np

from eegrepro.dsp.compiled import kernel
from eegrepro.recording import Array

# A fitted classifier. `gain` is how much more weight it gets right than never raising an alarm.
FITTED = np.dtype([("column", int), ("is_above", bool), ("threshold", float), ("gain", float)])


def fit(x: Array, y: Array, block: Array, weights: Array) -> Array:
    """A classifier for each (blocks, 2) of `weights`, which is (..., blocks, 2).

    Those are the weights of one window of each block and class, and 0 in a test block.
    """
    # An alarm wins the weight of a seizure window, and loses that of any other.
    gains = (weights * [-1.0, 1.0]).reshape(-1, *weights.shape[-2:])
    best, tried = np.zeros(len(gains), FITTED), np.zeros(len(gains), FITTED)
    best["gain"] = -np.inf
    for column, values in enumerate(x.T):
        order = values.argsort()
        by_direction = _scan(values[order].astype(float), y[order], block[order], gains)
        for is_above, (gain, threshold) in zip((True, False), by_direction, strict=True):
            tried["column"], tried["is_above"] = column, is_above
            tried["gain"], tried["threshold"] = gain, threshold
            best = np.where(gain > best["gain"], tried, best)
    return best.reshape(weights.shape[:-2])


@kernel("f8[:, :, ::1](f8[::1], b1[::1], i8[::1], f8[:, :, ::1])")
def _scan(values: Array, y: Array, block: Array, gains: Array) -> Array:
    """(above and below, gain and threshold, splits): the best of each split on sorted values."""
    best = np.empty((2, 2, len(gains)))
    for split in range(len(gains)):
        # `below` is the gain of an alarm in every reference window passed so far. An alarm below a
        # threshold does best where that is highest, and an alarm above it where it is lowest.
        below = lowest = highest = 0.0
        previous = at_lowest = at_highest = -np.inf
        for i in range(len(values)):
            gain = gains[split, block[i], int(y[i])]
            is_new_value = (gain != 0) & (values[i] > previous)
            if is_new_value & (below < lowest):
                lowest, at_lowest = below, (previous + values[i]) / 2
            if is_new_value & (below > highest):
                highest, at_highest = below, (previous + values[i]) / 2
            below += gain
            previous = values[i] if gain != 0 else previous
        best[0, :, split] = (0.0, np.inf) if below < lowest else (below - lowest, at_lowest)
        best[1, :, split] = (below, np.inf) if below > highest else (highest, at_highest)
    return best


def count_alarms(fitted: Array, x: Array, y: Array, block: Array) -> Array:
    """(..., blocks, 2): the alarms of each fitted classifier in each block and class."""
    counts = np.zeros((*fitted.shape, block.max() + 1, 2), int)
    for column in np.unique(fitted["column"]):
        # To be below a threshold is to be above it once both have changed sign.
        for is_above, sign in ((True, 1), (False, -1)):
            is_own = (fitted["column"] == column) & (fitted["is_above"] == is_above)
            if is_own.any():
                thresholds = sign * fitted["threshold"][is_own]
                counts[is_own] = _count_above(thresholds, sign * x[:, column], y, block)
    return counts


def _count_above(thresholds: Array, values: Array, y: Array, block: Array) -> Array:
    """A histogram of how many of the thresholds each window passes, summed from the top."""
    levels, level = np.unique(thresholds, return_inverse=True)
    shape = (len(levels) + 1, block.max() + 1, 2)
    bins = np.ravel_multi_index((levels.searchsorted(values), block, y), shape)
    histogram = np.bincount(bins, minlength=np.prod(shape)).reshape(shape)
    return np.asarray(histogram[::-1].cumsum(axis=0)[::-1][level + 1])
