"""The plain definition of the wavelet energies: PyWavelets, one window at a time."""

import warnings

import numpy as np
import pywt


def wavelet_energy(x, window=256, step=128, wavelet="db8", levels=5):
    x = np.array(x, np.float64)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Level value")  # Five levels are many for 256 samples.
        transforms = [
            pywt.wavedec(x[start : start + window], wavelet, "symmetric", levels)
            for start in range(0, len(x) - window + 1, step)
        ]
    return np.array([[np.mean(band**2) for band in bands] for bands in transforms])
