"""The lowest bins of the periodograms of many short windows, and one band of a signal."""

import numpy as np
from scipy import fft

from eegrepro.recording import Array


def low_periodogram(windows: Array, taper: str, bins: int) -> Array:
    """Compute the power in the lowest bins of each window's one-sided periodogram.

    Each window's mean is removed first. The result is the density of `scipy.signal.periodogram`
    times the width of a bin.

    Parameters
    ----------
    windows : array, shape (..., samples)
        The signals. Single precision stays single.
    taper : str
        The name of a window function of `scipy.signal.get_window`, such as "hann" or "boxcar".
    bins : int
        How many bins to return. Bin k is k cycles a window; all lie below the Nyquist frequency.

    Returns
    -------
    array, shape (..., bins)
        The power, in the signal's unit squared. Bin 0 is of no use, as the mean is removed.

    Examples
    --------
    >>> tone = 2 * np.sin(2 * np.pi * 3 * np.arange(64) / 64)
    >>> low_periodogram(tone, "boxcar", bins=5).round(6).tolist()
    [0.0, 0.0, 0.0, 2.0, 0.0]
    """
    from scipy.signal import get_window  # A second to import, and planning a run never needs it.

    size = windows.shape[-1]
    if not 0 < bins <= (size + 1) // 2:
        raise ValueError(f"bins must be from 1 to {(size + 1) // 2} for {size} samples, not {bins}")
    weights = get_window(taper, size)
    tapered = windows - windows.mean(axis=-1, keepdims=True)
    tapered *= (weights * np.sqrt(2 / (size * (weights**2).sum()))).astype(tapered.dtype)
    spectrum = fft.rfft(tapered)[..., :bins]
    return np.asarray(spectrum.real**2 + spectrum.imag**2)


def between(signals: Array, rate: float, low: float, high: float) -> Array:
    """The part of the signals from `low` up to `high` Hz.

    A filter's skirt would let some of the far stronger slow waves through. The cosine transform has
    no skirt and, unlike Fourier's, no jump from the last sample to the first.
    """
    hertz = np.arange(signals.shape[-1]) * rate / (2 * signals.shape[-1])
    return np.asarray(fft.idct(np.where((low <= hertz) & (hertz < high), fft.dct(signals), 0)))
