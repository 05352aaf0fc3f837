"""The energy in each band of every window's own discrete wavelet transform."""

import numpy as np
import pywt
from numpy.typing import ArrayLike

from eegrepro.dsp.arrays import as_rows, require_counts
from eegrepro.dsp.compiled import kernel
from eegrepro.recording import Array

# So many windows are transformed together. Each is a "lane", a column of the buffers, so that the
# compiler can use vector instructions across the windows, even at their edges.
_LANES = 64
# Filters are applied this many taps at a time, since the compiler unrolls a loop of known length.
_TAPS = 16
_WINDOWS_A_CALL = 1024


def wavelet_energy(
    x: ArrayLike, window: int = 256, step: int = 128, wavelet: str = "db8", levels: int = 5
) -> Array:
    """Compute the energy in each band of a discrete wavelet transform, in sliding windows.

    Every window is transformed alone, with symmetric extension, as `pywt.wavedec` would do it.

    Parameters
    ----------
    x : array, shape (..., samples)
        The signals.
    window, step : int
        The length of a window and the step from one to the next, in samples.
    wavelet : str
        The name of a discrete wavelet of PyWavelets.
    levels : int
        The depth of the transform.

    Returns
    -------
    array, shape (..., windows, levels + 1)
        Each band's mean squared coefficient, in the signal's unit squared. The approximation comes
        first, and the band below the Nyquist frequency last.

    References
    ----------
    The defaults are those of Shrestha et al. at 256 Hz (docs/papers/shrestha.md).

    Examples
    --------
    >>> wavelet_energy(np.zeros((23, 10 * 256))).shape
    (23, 19, 6)
    """
    require_counts(window=window, step=step, levels=levels)
    rows, shape = as_rows(x, window)
    bank = pywt.Wavelet(wavelet)
    filters = np.zeros((2, -(-bank.dec_len // _TAPS) * _TAPS), np.float32)
    filters[:, : bank.dec_len] = bank.dec_lo[::-1], bank.dec_hi[::-1]
    gains = sum(bank.dec_lo), sum(bank.dec_hi)
    windows = (rows.shape[1] - window) // step + 1
    energy = np.empty((len(rows), windows, levels + 1))
    for row, out in zip(rows, energy, strict=True):
        for first in range(0, windows, _WINDOWS_A_CALL):
            part = out[first : first + _WINDOWS_A_CALL]
            samples = row[first * step :][: (len(part) - 1) * step + window]
            samples = np.ascontiguousarray(samples, np.float64)
            _transform(samples, window, step, filters, bank.dec_len, *gains, part)
    return energy.reshape(*shape, windows, levels + 1)


@kernel("void(Array(f8, 1, 'C', readonly=True), i8, i8, f4[:, ::1], i8, f8, f8, f8[:, ::1])")
def _transform(
    x: Array,
    window: int,
    step: int,
    filters: Array,
    length: int,
    low_gain: float,
    high_gain: float,
    energy: Array,
) -> None:
    """Fill `energy`, of shape (windows, bands), for one signal.

    The filters run in float32, on each window less its first sample. That offset passes through a
    filter as a constant times the filter's gain, and is added back in float64. `extended` holds the
    symmetrically extended windows, with the even samples apart from the odd ones. Filtering and
    dropping every second output is then one loop over adjacent memory.
    """
    windows, bands = energy.shape
    rows = max(window, length) + filters.shape[1]
    halves = np.zeros((2, rows, _LANES), np.float32)  # The approximation, and the detail.
    extended = np.zeros((2, rows, _LANES), np.float32)
    offset, total = np.zeros(_LANES), np.empty(_LANES)
    for first in range(0, windows, _LANES):
        lanes = min(_LANES, windows - first)
        for lane in range(lanes):
            samples = x[(first + lane) * step :]
            offset[lane] = origin = samples[0]
            for i in range(window):
                halves[0, i, lane] = samples[i] - origin
        count = window
        for band in range(bands - 1, -1, -1):
            if band:
                for row in range(count + 2 * length - 3):
                    source = row - (length - 2)
                    while not 0 <= source < count:
                        source = -1 - source if source < 0 else 2 * count - 1 - source
                    for lane in range(lanes):
                        extended[row % 2, row // 2, lane] = halves[0, source, lane]
                count = (count + length - 1) // 2
                for tap in range(0, filters.shape[1], _TAPS):
                    even, odd = extended[0, tap // 2 :].ravel(), extended[1, tap // 2 :].ravel()
                    for half in range(2):
                        taps, out = filters[half, tap:], halves[half].ravel()
                        for i in range(count * _LANES):
                            value = out[i] if tap else np.float32(0)
                            for t in range(_TAPS // 2):
                                value += taps[2 * t] * even[np.uint64(i + t * _LANES)]
                                value += taps[2 * t + 1] * odd[np.uint64(i + t * _LANES)]
                            out[i] = value
            half, gain = (1, high_gain) if band else (0, 1.0)
            total[:] = 0
            for k in range(count):
                for lane in range(lanes):
                    total[lane] += (halves[half, k, lane] + gain * offset[lane]) ** 2
            for lane in range(lanes):
                energy[first + lane, band] = total[lane] / count
                offset[lane] *= low_gain
