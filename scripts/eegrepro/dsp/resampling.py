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

    return np.asarray(resample_poly(x, ratio.numerator, ratio.denominator, -1, padtype="line"))
