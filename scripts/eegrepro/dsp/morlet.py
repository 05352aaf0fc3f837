"""Morlet wavelet power, in the normalisation of Torrence and Compo 1998."""

import math

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.dsp.arrays import as_rows
from eegrepro.recording import Array

W0 = 6.0


def morlet_power(x: ArrayLike, rate: float, scales: ArrayLike) -> Array:
    """(..., scales): the power of the circular transform, averaged over time. Scales are seconds.

    By Parseval's theorem that is the periodogram weighted by each wavelet's squared spectrum, so
    nothing is transformed back. The wavelet is analytic: it sees no offset, and, as in pycwt, the
    Nyquist bin counts as a negative frequency.
    """
    rows, shape = as_rows(x, 3)
    seconds = np.atleast_1d(np.asarray(scales, np.float64))
    if not 0 < rate < math.inf:
        raise ValueError(f"rate must be a positive number of Hz, not {rate}")
    if seconds.ndim > 1 or not (np.isfinite(seconds) & (seconds > 0)).all():
        raise ValueError("scales must be a list of positive numbers of seconds")
    samples = rows.shape[1]
    positive = slice(1, (samples + 1) // 2)
    widths = seconds * rate
    gain = np.multiply.outer(widths, 2 * np.pi * np.fft.rfftfreq(samples)[positive])
    gain -= W0
    gain *= -gain
    # The floor keeps exp and the product clear of subnormal numbers, which are slow.
    np.exp(np.maximum(gain, -400, out=gain), out=gain)

    spectrum = np.fft.rfft(np.subtract(rows, rows[:, :1], dtype=np.float64))[:, positive]
    periodogram = np.square(spectrum.real)
    periodogram += np.square(spectrum.imag)
    power = periodogram @ gain.T * (2 * math.sqrt(math.pi) * widths / samples**2)
    return np.asarray(power.reshape(*shape, len(seconds)))
