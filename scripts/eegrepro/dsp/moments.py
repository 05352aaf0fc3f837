"""Hjorth's three descriptors of a signal."""

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.dsp.arrays import as_rows
from eegrepro.recording import Array


def hjorth(x: ArrayLike) -> Array:
    """(..., 3): variance, mobility and complexity, from plain differences.

    Mobility is in radians a sample. A ratio with nothing to divide by, as of a flat signal, is 0.
    """
    rows, shape = as_rows(x, 3)
    series = np.subtract(rows, rows[:, :1], dtype=np.float64)  # So a flat signal is exactly 0.
    variances = []
    for _ in range(3):
        series, centred = np.diff(series), series
        centred -= centred.mean(axis=1, keepdims=True)
        variances.append(np.einsum("ij,ij->i", centred, centred) / centred.shape[1])
    activity, slope, curvature = variances
    mobility = np.sqrt(_ratio(slope, activity))
    complexity = _ratio(np.sqrt(_ratio(curvature, slope)), mobility)
    return np.stack([activity, mobility, complexity], axis=-1).reshape(*shape, 3)


def _ratio(top: Array, bottom: Array) -> Array:
    return np.asarray(np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 0))
