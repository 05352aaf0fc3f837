"""A change of sampling rate."""

from fractions import Fraction

import numpy as np

from eegrepro.recording import Array


def resample(x: Array, rate: float, new_rate: float) -> Array:
    """Polyphase resampling along the last axis. The ratio is met to one part in a thousand."""
    ratio = Fraction(new_rate / rate).limit_denominator(1000)
    if ratio == 1:
        return x
    from scipy.signal import resample_poly  # A second to import, and most data never need it.

    # The filter's phases differ slightly in gain, which would turn a large offset into a tone.
    offset = x.mean(axis=-1, keepdims=True)
    centred = resample_poly(x - offset, ratio.numerator, ratio.denominator, -1, padtype="line")
    return np.asarray(centred + offset)
