"""A band-pass for a signal that arrives in pieces."""

import numpy as np
from scipy.signal import butter, sosfilt

from eegrepro.recording import Array


class BandPass:
    """A causal Butterworth filter of (channels, samples). Pieces in turn give what the whole would.

    It starts as if each channel had always stood at its `level`, so an offset leaves no transient.
    Where `high` is not below the Nyquist frequency it is a high-pass alone.
    """

    def __init__(self, low: float, high: float, order: int, rate: float, level: Array) -> None:
        edges, kind = ([low, high], "bandpass") if high < rate / 2 else (low, "highpass")
        self._sections = butter(order, edges, kind, fs=rate, output="sos")
        self._level = np.asarray(level, np.float64)[:, None]
        self._state = np.zeros((len(self._sections), len(level), 2))

    def __call__(self, piece: Array) -> Array:
        filtered, self._state = sosfilt(self._sections, piece - self._level, zi=self._state)
        return np.asarray(filtered)
