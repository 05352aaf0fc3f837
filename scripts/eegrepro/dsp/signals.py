"""The checks that a paper's method makes of the signal that it is given."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.errors import InputError
from eegrepro.recording import Array


def as_signal(x: ArrayLike, axes: Sequence[str]) -> Array:
    """`x` as an array of finite floats with these axes. A first axis "..." stands for any number.

    Single precision is kept, and anything else becomes double precision.
    """
    shape = f"({', '.join(axes)})"
    try:
        array = np.asarray(x)
    except ValueError:
        raise InputError(f"the signal must be an array of {shape}, with equal rows") from None
    if array.dtype.kind not in "fiu":
        raise InputError(f"the signal must hold real numbers, not {array.dtype}")
    has_axes = array.ndim >= len(axes) - 1 if axes[0] == "..." else array.ndim == len(axes)
    if not has_axes or not array.size:
        raise InputError(f"the signal must have the shape {shape}, not {array.shape}")
    if not np.isfinite(array).all():
        raise InputError("the signal holds NaN or infinite values")
    return array if array.dtype == np.float32 else array.astype(np.float64, copy=False)


def require_rate(rate: float, above: float, purpose: str) -> None:
    """`purpose` ends the sentence "it must be above 120 Hz to ..."."""
    if not rate > above:
        raise InputError(
            f"a rate of {rate:g} Hz is too low: it must be above {above:g} Hz to {purpose}"
        )


def require_seconds(x: Array, rate: float, seconds: float) -> None:
    if x.shape[-1] < round(seconds * rate):
        raise InputError(
            f"too short: {x.shape[-1] / rate:.2f} s, where the method needs {seconds:g} s"
        )


def require_not_flat(x: Array) -> None:
    """Refuses a signal in which nothing varies along the last axis."""
    if not np.ptp(x, axis=-1).any():
        raise InputError("the signal is flat: it never changes")
