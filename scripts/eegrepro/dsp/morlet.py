"""Morlet wavelet power, in the normalisation of Torrence and Compo 1998."""

import math

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.dsp.arrays import as_rows
from eegrepro.recording import Array

W0 = 6.0


def morlet_power(x: ArrayLike, rate: float, scales: ArrayLike) -> Array:
    """Compute the power of the Morlet wavelet transform at each scale, averaged over time.

    The wavelet has ω₀ = 6 and unit energy, and the transform is circular. By Parseval's theorem
    the mean power is the periodogram weighted by the wavelet's squared spectrum, so no inverse
    transform is needed. The wavelet sees positive frequencies only; as in pycwt, the Nyquist
    frequency is not among them.

    Parameters
    ----------
    x : array, shape (..., samples)
        The signals.
    rate : float
        The sampling rate, in Hz.
    scales : array, shape (scales,)
        The scales in seconds. A scale s responds most to the frequency 1 / (1.03 s).

    Returns
    -------
    array, shape (..., scales)
        The power, in the signal's unit squared. White noise has its variance at every scale.

    References
    ----------
    Torrence and Compo 1998, A practical guide to wavelet analysis.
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
