"""A change of sampling rate."""

from fractions import Fraction
from functools import cache

import numpy as np

from eegrepro.recording import Array


def resample(x: Array, rate: float, new_rate: float) -> Array:
    """Resample by a polyphase filter, with `scipy.signal.resample_poly`.

    Parameters
    ----------
    x : array, shape (..., samples)
        The signals. An offset is kept, and causes no artefact.
    rate, new_rate : float
        The present and the wanted sampling rate, in Hz. Their ratio is rounded to a fraction with
        a denominator of at most 1000.

    Returns
    -------
    array, shape (..., about samples * new_rate / rate)
        `x` itself if the ratio rounds to 1.
    """
    ratio = Fraction(new_rate / rate).limit_denominator(1000)
    if ratio == 1:
        return x
    from scipy.signal import resample_poly  # A second to import, and most data never need it.

    # The filter's phases differ slightly in gain, which would turn a large offset into a tone.
    offset = x.mean(axis=-1, keepdims=True)
    up, down = ratio.as_integer_ratio()
    taps = _low_pass(max(up, down)).astype(offset.dtype)
    return np.asarray(resample_poly(x - offset, up, down, -1, taps, padtype="line") + offset)


@cache
def _low_pass(factor: int) -> Array:
    """Design the filter of `resample_poly` once, as that takes longer than applying it."""
    from scipy.signal import firwin

    return np.asarray(firwin(20 * factor + 1, 1 / factor, window=("kaiser", 5.0)))
