"""What a few seconds here and there show of a recording: its spectrum, resolution and fingerprint.

Some 70 s are read of an hour's recording and 80 s of a day's, so time and memory hardly grow.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eegrepro.formats.values import stretches
from eegrepro.recording import Array, Recording

FINGERPRINT_BITS = 32  # A word of the fingerprint has a bit for each Hz, from 1 Hz on.
_STRETCH_SECONDS, _MOST_CHANNELS, _CHANNELS_FOR_RESOLUTION = 4, 32, 7
# The lower edges of the spectrum's bands: every Hz up to about 35 Hz, and then 24 to the octave.
_BAND_EDGES = np.unique(np.round(2 ** np.arange(0, 20, 1 / 24)).astype(int))
_STEPS_COMPARED = 8
# An edge is a fall of 22 dB within half an octave. With less, Bonn's loudest sets would have one.
_EDGE_DECIBELS, _EDGE_OCTAVES, _LOWEST_EDGE_HZ = 22, 0.5, 15


class Survey(NamedTuple):
    spectrum: list[tuple[float, float]]
    resolution: float
    fingerprint: list[int]


def survey(recording: Recording) -> Survey:
    length = _STRETCH_SECONDS * max(round(recording.rate), 1)
    step = math.ceil(len(recording.channels) / _MOST_CHANNELS)
    looks = [recording.read(*each)[::step].copy() for each in stretches(recording.samples, length)]
    some_channels = np.hstack(looks)[:: math.ceil(len(looks[0]) / _CHANNELS_FOR_RESOLUTION)]
    with np.errstate(all="ignore"):  # A damaged file's values may overflow when squared.
        return Survey(
            spectrum(looks, recording.rate), resolution(some_channels), fingerprint(recording)
        )


def spectrum(looks: list[Array], rate: float) -> list[tuple[float, float]]:
    """The power density of the median channel, as (Hz, dB) of each band below half the rate.

    `looks` are stretches of (channels, samples). Medians keep artefacts and bad channels out.
    """
    size = round(rate)
    if size < 4 or looks[0].shape[1] < size:
        return []
    power = np.concatenate([_periodograms(look, rate) for look in looks], axis=1)
    # The median of a periodogram's values is ln 2 times their mean.
    by_channel = np.median(power, axis=1) / np.log(2)
    by_channel = by_channel[np.isfinite(np.log(by_channel[:, 1:])).all(axis=1)]  # Not flat.
    if not len(by_channel):
        return []
    bins = (size + 1) // 2
    firsts = _BAND_EDGES[bins > _BAND_EDGES]
    widths = np.diff(firsts, append=bins)
    density = np.add.reduceat(np.median(by_channel, axis=0)[:bins], firsts) / widths
    hertz = (firsts + (widths - 1) / 2) * rate / size
    decibels = 10 * np.log10(density)
    return list(zip(hertz.round(1).tolist(), decibels.round(1).tolist(), strict=True))


def upper_edge(bands: list[tuple[float, float]]) -> float | None:
    """The frequency at which a `spectrum` has fallen steeply, never to rise again.

    None if it never does. A gentle filter cannot be told from the EEG's own slope.
    """
    hertz, decibels = np.array(bands).T
    # The median of five bands takes out hum, and the notch that was meant to remove it.
    level = np.median(sliding_window_view(np.pad(decibels, 2, "edge"), 5), axis=1)
    highest_above = np.maximum.accumulate(level[::-1])[::-1]
    starts = hertz / 2**_EDGE_OCTAVES
    falls = np.interp(starts, hertz, level) - highest_above
    for index in np.flatnonzero((falls >= _EDGE_DECIBELS) & (hertz >= _LOWEST_EDGE_HZ)):
        # The far side of a rhythm's peak is steep too, but ends no lower than the octave before.
        octave_before = level[(starts[index] / 2 <= hertz) & (hertz <= starts[index])]
        if np.quantile(octave_before, 0.25) - highest_above[index] >= _EDGE_DECIBELS:
            return float(hertz[index])
    return None


def resolution(signals: Array) -> float:
    """The step between the values that the median channel can take; 0 if they lie on no grid.

    It is measured and not taken from a header, so it survives a conversion to another format.
    """
    steps = []
    for signal in signals:
        gaps = np.sort(np.diff(np.unique(signal)))
        # Rounding, as in a text file, may have made one level into several that lie close together.
        gaps = gaps[gaps > np.quantile(gaps, 0.9) / 1000] if len(gaps) else gaps
        if len(gaps) >= _STEPS_COMPARED:
            # On a grid the smallest gaps are all one step. Off a grid they differ severalfold.
            single_steps = gaps[gaps < 1.25 * gaps[0]]
            is_grid = len(single_steps) >= max(_STEPS_COMPARED, len(gaps) / 50)
            steps.append(single_steps.mean() if is_grid else 0.0)
    return float(f"{np.quantile(steps, 0.5, method='lower'):.3g}") if steps else 0.0


def fingerprint(recording: Recording) -> list[int]:
    """A word of bits for each of some moments, by which a copy is known in any format.

    A bit says whether the power at its frequency gained more, from one second to the next, than at
    the median frequency. Two recordings agree in half of their bits. A copy agrees in nearly all,
    whatever its unit, polarity, order of channels or rounding. Hum and all else that is steady
    cancels. A moment at which every channel is flat has the word 0.
    """
    size, words = round(recording.rate), []
    if size < 4:
        return []
    for second in _moments():
        start = round(second * recording.rate)
        if start + 2 * size > recording.samples:
            break
        power = _periodograms(recording.read(start, start + 2 * size), recording.rate)
        power = power[..., 1 : FINGERPRINT_BITS + 1]
        power = power[power.all(axis=(1, 2))]
        if len(power):
            gain = np.log(power[:, 1] / power[:, 0]).mean(axis=0)
            words.append(sum(1 << int(bit) for bit in np.flatnonzero(gain > np.median(gain))))
        else:
            words.append(0)
    return words


def _moments() -> Iterator[int]:
    """0, 2, 4, 6, 9, 13, 19 s and so on. They do not hang on the length, which formats may pad."""
    second = 0
    while True:
        yield second
        second += max(2, second // 2)


def _periodograms(signals: Array, rate: float) -> Array:
    """The density of each whole second under a Hann taper, as (channels, seconds, bins of 1 Hz)."""
    size = round(rate)
    seconds = signals[:, : signals.shape[1] // size * size].reshape(len(signals), -1, size)
    seconds = seconds - seconds[..., :1]  # So that a flat second has a power of exactly 0.
    taper = np.hanning(size + 1)[:-1]
    tapered = (seconds - seconds.mean(axis=-1, keepdims=True)) * taper
    return np.asarray(2 * abs(np.fft.rfft(tapered)) ** 2 / (rate * (taper**2).sum()))
