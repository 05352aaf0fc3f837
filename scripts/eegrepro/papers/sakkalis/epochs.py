"""Which epoch stands for a person. The paper's expert chose by eye; we follow a rule.

A condition is cut into consecutive epochs. Those that hold a flat stretch, or touch a seizure or a
mark of an artefact, are passed over. The rest are ranked by their peak-to-peak amplitude, as a
geometric mean over the channels, and the lowest is taken. The rule never sees a label.
"""

import re
from typing import NamedTuple

import numpy as np

from eegrepro.errors import InputError
from eegrepro.marks import Span, ended
from eegrepro.recording import Array, Params, Recording

_FLAT_SECONDS = 0.25
_UNENDED_SEIZURE_SECONDS = 120.0
_ARTEFACT = re.compile(r"(bad|art[ei]facts?)([\s_-].*)?", re.I)


class RankedEpochs(NamedTuple):
    """Epochs from the best on. `has_signal` says which channels are flat in none of them."""

    onsets: Array
    amplitudes: Array
    has_signal: Array
    is_marked: bool


def spans(recording: Recording, mark: str | None, marks: list[str]) -> list[Span]:
    """Where a condition holds. A mark of an instant holds until the next of any of the `marks`."""
    if mark is None:
        return [(0.0, recording.duration)]
    events = [e for e in sorted(recording.events) if any(_is_same(e.label, m) for m in marks)]
    ends = [event.onset for event in events[1:]] + [recording.duration]
    return [
        (onset, onset + duration if duration else end)
        for (onset, duration, label), end in zip(events, ends, strict=False)
        if _is_same(label, mark)
    ]


def rank_epochs(recording: Recording, within: list[Span], params: Params) -> RankedEpochs:
    """The usable epochs inside these spans: a marked one first, and then from the quietest on."""
    seconds = params["seconds"]
    marked = [
        onset
        for onset, _, label in recording.events
        if _is_same(label, params["epoch_mark"]) and any(a <= onset < b for a, b in within)
    ][:1]
    if marked and recording.window(marked[0], seconds) is None:
        raise InputError(f"the epoch marked at {marked[0]:g} s runs into a gap or past the end")
    avoided = [
        *ended(recording.seizures, _UNENDED_SEIZURE_SECONDS),
        *(
            (e.onset, e.onset + e.duration)
            for e in recording.events
            if _ARTEFACT.fullmatch(e.label)
        ),
        *((onset, onset + seconds) for onset in marked),
    ]
    onsets = marked + [
        onset
        for onset in _grid(recording, within, params)
        if not any(start < onset + seconds and onset < end for start, end in avoided)
    ]
    if not onsets:
        fault = (
            f"too short: it has no unbroken {seconds:g} s clear of seizures and marked artefacts"
        )
        if params["settle"]:
            fault += f", after the first {params['settle']:g} s"
        raise InputError(fault)
    ranges = np.array([_peak_to_peak(recording, onset, seconds) for onset in onsets])
    has_signal = ranges[0] > 0 if marked else (ranges > 0).mean(axis=0) >= 0.5
    usable = np.flatnonzero((ranges[:, has_signal] > 0).all(axis=1))
    if not has_signal.any() or not len(usable):
        raise InputError(f"flat: every {seconds:g} s epoch has a stretch with no signal")
    amplitudes = np.exp(np.log(ranges[usable][:, has_signal]).mean(axis=1))
    is_unmarked = usable >= len(marked)
    order = np.lexsort([amplitudes, is_unmarked])
    ranked = np.array(onsets)[usable[order]]
    return RankedEpochs(ranked, amplitudes[order], has_signal, bool(marked))


def read_epoch(recording: Recording, onset: float, seconds: float) -> Array:
    signals = recording.window(onset, seconds)
    if signals is None:
        raise IndexError(f"{recording.name} has no epoch at {onset:g} s")
    return signals


def _grid(recording: Recording, within: list[Span], params: Params) -> list[float]:
    """The onsets of epochs that do not overlap, and lie within one span and one segment."""
    rate, length = recording.rate, round(params["seconds"] * recording.rate)
    onsets: list[float] = []
    for start, stop, onset in recording.segments:
        free = 0
        for begin, end in sorted(within):
            first = max(free, round((begin + params["settle"] - onset) * rate))
            last = min(stop - start, round((end - onset) * rate)) - length
            for sample in range(first, last + 1, length):
                onsets.append(onset + sample / rate)
                free = sample + length
    return onsets


def _peak_to_peak(recording: Recording, onset: float, seconds: float) -> Array:
    """Each channel's peak-to-peak amplitude, or 0 if it stands still in any quarter second."""
    signals = read_epoch(recording, onset, seconds)
    length = round(_FLAT_SECONDS * recording.rate)
    blocks = signals[:, : signals.shape[1] // length * length].reshape(len(signals), -1, length)
    return np.where(np.ptp(blocks, axis=2).all(axis=1), np.ptp(signals, axis=1), 0.0)


def _is_same(label: str, wanted: str) -> bool:
    return label.strip().casefold() == wanted.strip().casefold()
