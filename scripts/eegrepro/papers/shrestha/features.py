"""From a recording to the band energies that the study stores, a piece at a time."""

import itertools
import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from eegrepro.errors import InputError
from eegrepro.formats.features import Features
from eegrepro.formats.names import find_channel
from eegrepro.papers.shrestha import method
from eegrepro.papers.shrestha.method import BANDS
from eegrepro.recording import Array, Params, Recording, Segment
from eegrepro.study.feature_set import FeatureSet, Rows
from eegrepro.study.study import Item

_SAMPLES_A_PIECE = 2**21
_SECONDS_OF_CONTEXT = 2  # Covers the resampling filter, at the lowest rate too.


class Piece(NamedTuple):
    """Some windows' starts, and their (leads, windows, bands) energies.

    `edges` are the samples of `signals` at which each window's step starts, and the last one ends.
    """

    onsets: Array
    energy: Array
    signals: Array
    edges: Array


def check_recording(recording: Recording, params: Params) -> Features:
    """The number of `bands`, and the `onsets` of the windows."""
    bands = method.bands_at(recording.rate)
    onsets = np.concatenate([_onsets(each, recording.rate, params) for each in recording.segments])
    if not len(onsets):
        raise InputError(f"too short: it holds no unbroken {params['window']:g} s")
    return Features({"bands": bands, "onsets": onsets})


def extract(recording: Recording, params: Params) -> Features:
    """Each lead's energies, which `stored_energy` reads back.

    `trace` is the least and the greatest sample of each step, on the lead `shown` in the figures.
    """
    layout = check_recording(recording, params).arrays
    bands, windows = method.bands_at(recording.rate), np.size(layout["onsets"])
    shown = find_channel(params["figure_lead"], recording.channels) or 0
    energy = np.empty((len(recording.channels), bands, windows), np.float32)
    trace = np.empty((2, windows), np.float32)
    done = 0
    for piece in pieces(recording, params):
        part = slice(done, done + len(piece.onsets))
        energy[..., part] = piece.energy.transpose(0, 2, 1)
        lead, starts = piece.signals[shown, : piece.edges[-1]], piece.edges[:-1]
        trace[:, part] = np.minimum.reduceat(lead, starts), np.maximum.reduceat(lead, starts)
        done = part.stop

    flat = [lead for lead, own in enumerate(energy) if not method.has_signal(own).any()]
    if len(flat) == len(energy):
        raise InputError("every channel is flat")
    notes = [f"{recording.channels[lead]} is flat" for lead in flat]
    if recording.rate != (new_rate := method.dyadic_rate(recording.rate)):
        notes.append(f"resampled from {recording.rate:g} to {new_rate} Hz")
    if bands < len(BANDS):
        notes.append(f"bands from {BANDS[bands][1]} Hz up pass Nyquist and are left out")
    seconds = recording.samples / recording.rate
    return Features(
        {**layout, **as_stored(energy), "trace": trace, "shown": shown, "seconds": seconds}, notes
    )


def as_stored(energy: Array) -> dict[str, Array]:
    """(leads, bands, windows) energies as an array a lead, so that each can be read alone."""
    return {f"lead{lead}": own for lead, own in enumerate(energy)}


def stored_energy(item: Item, lead: int) -> Array:
    """That lead's (bands, windows) energies."""
    return item[f"lead{lead}"]


def pieces(recording: Recording, params: Params) -> Iterator[Piece]:
    """The recording's energies, a few windows at a time, so that memory does not grow with it."""
    rate, window, step = recording.rate, params["window"], params["step"]
    context = _windows_of_context(rate, step)
    # A multiple of 64 windows fills the kernel's lanes, and starts each piece on a whole second.
    size = 64 * max(1, int(_SAMPLES_A_PIECE / (64 * step * rate * len(recording.channels))))
    for segment in recording.segments:
        onsets = _onsets(segment, rate, params)
        for first in range(0, len(onsets), size):
            own = onsets[first : first + size]
            before, last = min(context, first), first + len(own) - 1 + context
            start = segment.start + math.floor((first - before) * step * rate)
            stop = min(segment.start + math.ceil((last * step + window) * rate), segment.stop)
            signals = recording.read(start, stop, np.float32)
            if not np.isfinite(signals).all():
                raise InputError("holds missing or infinite values")
            energy = method.window_energies(
                signals, rate, wavelet=params["wavelet"], window=window, step=step
            )
            edges = np.rint((before + np.arange(len(own) + 1)) * step * rate).astype(int)
            yield Piece(own, energy[:, before : before + len(own)], signals, edges)


def _onsets(segment: Segment, rate: float, params: Params) -> Array:
    window, step = params["window"], params["step"]
    windows = method.count_windows(segment.stop - segment.start, rate, window=window, step=step)
    return np.asarray(segment.onset + step * np.arange(windows), float)


def _windows_of_context(rate: float, step: float) -> int:
    """How many more to read on each side of a piece that is resampled. They span whole seconds."""
    if rate == method.dyadic_rate(rate):
        return 0
    return next(
        n for n in itertools.count(math.ceil(_SECONDS_OF_CONTEXT / step)) if n * step % 1 == 0
    )


# ---- The feature set, for the comparison and the detection study


def _measure(recording: Recording, params: Params) -> Iterator[Rows]:
    for piece in pieces(recording, params):
        yield _rows(piece.onsets, piece.energy.transpose(2, 0, 1), params)


def _from_stored(arrays: Mapping[str, Array], recording: Recording, params: Params) -> Rows:
    leads = [arrays[f"lead{lead}"] for lead in range(len(recording.channels))]
    return _rows(arrays["onsets"], np.stack(leads, axis=1), params)


def _rows(onsets: Array, energy: Array, params: Params) -> Rows:
    """`energy` is (bands, leads, windows). A low rate lacks the highest bands."""
    names = [f"energy_{low}_{high}" for low, high in BANDS.values()]
    return Rows(onsets, params["window"], dict(zip(names, energy, strict=False)))


FEATURE_SET = FeatureSet(
    _measure,
    why_not=lambda rate, params: "" if rate >= 16 else f"{rate:g} Hz cannot hold two of its bands",
    is_skewed=lambda name: True,
    from_stored=_from_stored,
)
