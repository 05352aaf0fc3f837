"""Hjorth's three descriptors of a signal."""

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.dsp.arrays import as_rows
from eegrepro.recording import Array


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
    signal = np.subtract(rows, rows[:, :1], dtype=np.float64)  # So a flat signal is exactly 0.
    first = np.diff(signal)
    second = np.diff(first)
    activity, slope, curvature = _variance(signal), _variance(first), _variance(second)
    mobility = np.sqrt(_ratio(slope, activity))
    complexity = _ratio(np.sqrt(_ratio(curvature, slope)), mobility)
    return np.stack([activity, mobility, complexity], axis=-1).reshape(*shape, 3)


def _ratio(top: Array, bottom: Array) -> Array:
    return np.asarray(np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 0))


def _variance(rows: Array) -> Array:
    """Return each row's variance. Centring `rows` in place makes this faster than `np.var`."""
    rows -= rows.mean(axis=1, keepdims=True)
    return np.asarray(np.vecdot(rows, rows) / rows.shape[1])
