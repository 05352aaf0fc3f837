import warnings

import numpy as np
import pywt
from numpy.lib.stride_tricks import sliding_window_view

from benchmarks.case import Case
from eegrepro.datasets.simulation import background
from eegrepro.dsp import wavelet_energy
from eegrepro.recording import Array


def with_pywavelets(x: Array) -> Array:
    windows = sliding_window_view(x, 256, axis=-1)[:, ::128]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Level value")
        bands = pywt.wavedec(windows, "db8", "symmetric", 5)
    return np.stack([np.vecdot(band, band) / band.shape[-1] for band in bands], axis=-1)


def case() -> Case:
    x = 30 * background(np.random.default_rng(0), 23, 3600 * 256, 256).astype(np.float64)
    return Case(
        work="an hour of 23 leads",
        peer_name="PyWavelets, all windows in one call",
        ours=lambda: wavelet_energy(x),
        peer=lambda: with_pywavelets(x),
        tolerance=1e-4,
        relative=True,
    )
