"""Equations 1 to 6: a recording's Z for every electrode, section and frequency."""

from functools import cache
from itertools import compress

import numpy as np

from eegrepro.dsp.ranks import rank_z
from eegrepro.errors import InputError
from eegrepro.formats.features import Features
from eegrepro.papers.fukami.protocol import (
    gaps,
    phase_starts,
    reference_start,
    section_start,
    sections,
)
from eegrepro.recording import Array, Params, Recording

# The seconds around the start of the test that are kept one by one, to check its timing.
AROUND_START = range(-30, 60)


def amplitude_spectra(signals: Array, rate: float, max_frequency: int) -> Array:
    """Equations 1 to 3: (..., frequencies, seconds), each whole second's amplitude from 1 Hz up.

    It is NaN for a second that is flat, and for frequencies that the rate cannot hold.
    """
    width, seconds = int(rate), int((signals.shape[-1] + 0.5) / rate)
    starts = (np.arange(seconds) * rate).astype(int)
    windows = np.take(signals, starts[:, None] + np.arange(width), axis=-1).astype(float)
    is_flat = (windows == windows[..., :1]).all(axis=-1)
    windows -= windows.mean(axis=-1, keepdims=True)
    amplitude = abs((windows @ _waves(rate, max_frequency)).view(complex)) * (2 / width)
    amplitude[is_flat] = np.nan
    amplitude[..., np.arange(1, max_frequency + 1) >= rate / 2] = np.nan
    return np.asarray(amplitude.swapaxes(-1, -2))


def z_scores(reference: Array, section: Array) -> Array:
    """Equations 4 to 6 on two sets of amplitude spectra; NaN where either lacks a second."""
    is_missing = np.isnan(reference.sum(axis=-1) + section.sum(axis=-1))
    # fmax turns NaN into 0, and leaves an amplitude as it is.
    return np.where(is_missing, np.nan, rank_z(np.fmax(reference, 0), np.fmax(section, 0)))


def band_means(values: Array, bands: Params) -> Array:
    """(..., frequencies) to (..., bands): the mean of each band's 1 Hz values."""
    return np.stack([values[..., low - 1 : high].mean(axis=-1) for low, high in bands.values()], -1)


def extract(recording: Recording, params: Params) -> Features:
    """`z` is (gaps, channels, sections, frequencies). What the recording lacks is NaN."""
    if recording.rate < 4:
        raise InputError(f"at {recording.rate:g} Hz it cannot give a spectrum each second")
    planned, starts = sections(params), phase_starts(recording.events, params)

    def spectra(start: float | None, seconds: int) -> Array:
        signals = None if start is None else recording.window(start, seconds)
        if signals is None:
            return np.full((len(recording.channels), params["max_frequency"], seconds), np.nan)
        return amplitude_spectra(signals, recording.rate, params["max_frequency"])

    seconds = params["reference"]["seconds"]
    before = [reference_start(recording.events, starts[0], gap, params) for gap in gaps(params)]
    references = np.array([spectra(start, seconds) for start in before])
    times = [section_start(section, starts, params) for section in planned]
    z, amplitude = [], []
    for section, start in zip(planned, times, strict=True):
        during = spectra(start, params["section"])
        z.append(z_scores(references, during))
        z[-1][section.elapsed < np.array(gaps(params))] = np.nan
        amplitude.append(during.mean(axis=-1))
    around = [spectra(starts[0] + offset, 30) for offset in AROUND_START[::30]]
    arrays = {
        "z": np.stack(z, axis=2),
        "amplitude": np.stack(amplitude, axis=1),
        "reference": references[0].mean(axis=-1),
        "around_start": np.concatenate(around, axis=-1).swapaxes(1, 2).astype(np.float32),
    }
    stretches = {"the reference": (before[0], seconds)} | {
        section.label: (start, params["section"])
        for section, start in zip(planned, times, strict=True)
    }
    is_lost = np.isnan([arrays["reference"], *amplitude])[..., 0]
    return Features(arrays, _losses(recording, stretches, is_lost, params["max_frequency"]))


def _losses(
    recording: Recording,
    stretches: dict[str, tuple[float | None, int]],
    is_lost: Array,
    max_frequency: int,
) -> list[str]:
    """Which stretches (rows of `is_lost`) gave nothing on which channels (columns), and why."""
    lost: dict[str, list[str]] = {}
    for (label, (start, seconds)), channels in zip(stretches.items(), is_lost, strict=True):
        if not channels.any():
            continue
        if start is None:
            cause = "cut short by the next phase"
        elif recording.window(start, seconds) is not None:
            names = ", ".join(compress(recording.channels, channels))
            cause = f"flat for a second or more at {names}"
        elif start < 0 or start + seconds > recording.duration:
            cause = "outside the recording"
        else:
            cause = "broken by a gap"
        lost.setdefault(cause, []).append(label)
    notes = [
        f"{cause}: {'throughout' if len(labels) == len(stretches) else ', '.join(labels)}"
        for cause, labels in lost.items()
    ]
    is_slow = max_frequency >= recording.rate / 2
    return notes + [f"no Z from {recording.rate / 2:g} Hz up, which is half the rate"] * is_slow


@cache
def _waves(rate: float, max_frequency: int) -> Array:
    """The transform as a matrix, real and imaginary in turn: an FFT would need a whole rate."""
    cycles = np.outer(np.arange(int(rate)) / rate, np.arange(1, max_frequency + 1))
    return np.asarray(np.exp(-2j * np.pi * cycles).view(float))
