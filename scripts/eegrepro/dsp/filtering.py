"""A band-pass for a signal that arrives in pieces."""

import numpy as np
from scipy.signal import butter, sosfilt

from eegrepro.recording import Array


class BandPass:
    """A causal Butterworth band-pass that keeps its state from one call to the next.

    Call it with each piece of a signal in turn, as (channels, samples). The filtered pieces join
    into what filtering the whole signal would give.

    Parameters
    ----------
    low, high : float
        The edges in Hz. If `high` is not below the Nyquist frequency, it is a high-pass alone.
    order : int
        The order of the filter at each edge.
    rate : float
        The sampling rate, in Hz.
    level : array, shape (channels,)
        Each channel's offset. It is subtracted first, so that it leaves no transient at the start.

    Examples
    --------
    >>> band_pass = BandPass(0.5, 40, order=4, rate=256, level=np.zeros(2))
    >>> [band_pass(piece).shape for piece in np.split(np.ones((2, 512)), 2, axis=1)]
    [(2, 256), (2, 256)]
    """

    def __init__(self, low: float, high: float, order: int, rate: float, level: Array) -> None:
        edges, kind = ([low, high], "bandpass") if high < rate / 2 else (low, "highpass")
        self._sections = butter(order, edges, kind, fs=rate, output="sos")
        self._level = np.asarray(level, np.float64)[:, None]
        self._state = np.zeros((len(self._sections), len(level), 2))

    def __call__(self, piece: Array) -> Array:
        """Filter the next `piece`, of shape (channels, samples)."""
        filtered, self._state = sosfilt(self._sections, piece - self._level, zi=self._state)
        return np.asarray(filtered)
