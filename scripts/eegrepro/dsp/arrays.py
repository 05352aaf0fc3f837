"""The checks and the shape that every kernel's arguments share."""

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.recording import Array


def as_rows(x: ArrayLike, shortest: int) -> tuple[Array, tuple[int, ...]]:
    """Check `x`, and return it as (signals, samples) together with its leading shape."""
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
    """Refuse any of these arguments that is not a whole number of 1 or more."""
    for name, value in values.items():
        if not isinstance(value, int | np.integer) or value < 1:
            raise ValueError(f"{name} must be a whole number of 1 or more, not {value}")


def to_single_precision(series: Array) -> tuple[Array, float]:
    """Remove a signal's offset, scale it and round it to float32. Return it and the scale.

    The offset is one of the samples and the scale a power of two, so whole numbers stay exact.
    """
    centred = series.astype(np.float64) - np.partition(series, len(series) // 2)[len(series) // 2]
    scale = 2.0 ** -int(np.frexp(abs(centred).max())[1])
    return (centred * scale).astype(np.float32), scale
