"""Hjorth's three descriptors of a signal."""

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.dsp.arrays import as_rows
from eegrepro.recording import Array

# A block of this size stays in the processor's cache from one pass over it to the next.
_VALUES_A_BLOCK = 2**15


def hjorth(x: ArrayLike) -> Array:
    """Compute Hjorth's activity, mobility and complexity, from differences between samples.

    Parameters
    ----------
    x : array, shape (..., samples)
        The signals.

    Returns
    -------
    array, shape (..., 3)
        Activity is the variance, in the signal's unit squared. Mobility is in radians a sample, and
        complexity has no unit. A ratio with nothing to divide by, as of a flat signal, is 0.

    References
    ----------
    Hjorth 1970, EEG analysis based on time domain properties, Electroencephalogr. Clin.
    Neurophysiol. 29, 306.

    Examples
    --------
    >>> hjorth(2 * np.sin(0.1 * np.arange(10_000))).round(2).tolist()
    [2.0, 0.1, 1.0]
    """
    rows, shape = as_rows(x, 3)
    blocks = np.array_split(rows, 1 + rows.size // _VALUES_A_BLOCK)
    activity, slope, curvature = np.hstack([_variances(block) for block in blocks])
    mobility = np.sqrt(_ratio(slope, activity))
    complexity = _ratio(np.sqrt(_ratio(curvature, slope)), mobility)
    return np.stack([activity, mobility, complexity], axis=-1).reshape(*shape, 3)


def _ratio(top: Array, bottom: Array) -> Array:
    return np.asarray(np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 0))


def _variances(rows: Array) -> Array:
    """Return the variances of the rows, and of their first and second differences."""
    signal = np.subtract(rows, rows[:, :1], dtype=np.float64)  # So a flat signal is exactly 0.
    first = np.diff(signal)
    variances = []
    for series in (signal, first, np.diff(first)):
        series -= series.mean(axis=1, keepdims=True)
        variances.append(np.vecdot(series, series) / series.shape[1])
    return np.array(variances)
