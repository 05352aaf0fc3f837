"""Shrestha et al.'s features as one would first write them: the workflow's peer."""

import warnings
from pathlib import Path

import mne
import numpy as np
import pywt

from eegrepro.recording import Array


def plain_energies(path: Path) -> Array:
    """(leads, windows, bands), of the 18 leads that the workflow reads, which come first."""
    warnings.filterwarnings("ignore", "Level value of 5 is too high")
    signals = mne.io.read_raw_edf(path, preload=True, verbose="error").get_data()[:18] * 1e6
    starts = range(0, signals.shape[1] - 255, 128)
    energies = np.empty((len(signals), len(starts), 6))
    for lead, signal in enumerate(signals):
        for window, start in enumerate(starts):
            bands = pywt.wavedec(signal[start : start + 256], "db8", level=5)
            energies[lead, window] = [np.mean(band**2) for band in bands]
    return energies
