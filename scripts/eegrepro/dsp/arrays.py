"""The checks and the shape that every kernel's arguments share."""

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.recording import Array


def as_rows(x: ArrayLike, shortest: int) -> tuple[Array, tuple[int, ...]]:
    """`x` as (series, samples), not copied where that is possible, and its leading shape."""
    array = np.asarray(x)
    if array.dtype.kind not in "fiu" or array.ndim == 0:
        raise ValueError(
            f"needs an array of real numbers, not {array.dtype} of shape {array.shape}"
        )
    if array.shape[-1] < shortest:
        raise ValueError(f"needs at least {shortest} samples, not {array.shape[-1]}")
    if array.dtype.kind == "f" and not np.isfinite(array).all():
        raise ValueError("holds missing or infinite values")
    return array.reshape(-1, array.shape[-1]), array.shape[:-1]


def require_counts(**values: int) -> None:
    for name, value in values.items():
        if not isinstance(value, int | np.integer) or value < 1:
            raise ValueError(f"{name} must be a whole number of 1 or more, not {value}")


def for_distances(series: Array) -> tuple[Array, float]:
    """A series in float32 with its offset gone, and the factor it was multiplied by.

    The offset is one of the samples and the factor a power of two, so whole numbers stay exact.
    """
    centred = series.astype(np.float64) - np.partition(series, len(series) // 2)[len(series) // 2]
    scale = 2.0 ** -int(np.frexp(abs(centred).max())[1])
    return (centred * scale).astype(np.float32), scale
