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
    by_split = (weights * [-1.0, 1.0]).reshape(-1, *weights.shape[-2:])
    gains = np.ascontiguousarray(np.moveaxis(by_split, 0, -1))
    best, tried = np.zeros(len(by_split), FITTED), np.zeros(len(by_split), FITTED)
    best["gain"] = -np.inf
    for column, values in enumerate(x.T):
        order = values.argsort()
        total, lowest, at_lowest, highest, at_highest = _scan(
            values[order].astype(float), y[order], block[order], gains
        )
        # The last threshold is infinite: no window lies above it, and every one below.
        above = np.maximum(total - lowest, 0), np.where(total < lowest, np.inf, at_lowest)
        below = np.maximum(total, highest), np.where(total > highest, np.inf, at_highest)
        for is_above, (gain, threshold) in ((True, above), (False, below)):
            tried["column"], tried["is_above"] = column, is_above
            tried["gain"], tried["threshold"] = gain, threshold
            best = np.where(gain > best["gain"], tried, best)
    return best.reshape(weights.shape[:-2])


@kernel("UniTuple(f8[::1], 5)(f8[::1], b1[::1], i8[::1], f8[:, :, ::1])")
def _scan(values: Array, y: Array, block: Array, gains: Array) -> tuple[Array, ...]:
    """Move a threshold up the sorted values, and follow the gain of an alarm below it.

    `gains` is (blocks, 2, splits). For each split this gives the final gain, the lowest with its
    threshold, and the highest with its threshold. An alarm below a threshold does best at the
    highest, and one above it at the lowest. The splits are the inner loop, which is vectorised.
    """
    splits = gains.shape[-1]
    below, lowest, highest = np.zeros(splits), np.zeros(splits), np.zeros(splits)
    previous = np.full(splits, -np.inf)
    at_lowest, at_highest = np.full(splits, -np.inf), np.full(splits, -np.inf)
    for i, value in enumerate(values):
        gain = gains[block[i], int(y[i])]
        for split in range(splits):
            is_reference = gain[split] != 0
            is_new_value = is_reference & (value > previous[split])
            threshold = (previous[split] + value) / 2
            if is_new_value & (below[split] < lowest[split]):
                lowest[split], at_lowest[split] = below[split], threshold
            if is_new_value & (below[split] > highest[split]):
                highest[split], at_highest[split] = below[split], threshold
            below[split] += gain[split]
            previous[split] = value if is_reference else previous[split]
    return below, lowest, at_lowest, highest, at_highest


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
