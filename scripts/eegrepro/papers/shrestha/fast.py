"""The burst rule of method.py for all the sweep's constants at once, tested equal to it.

A window's *level* is how many of the sweep's factors it reaches. Where the method asks whether
enough bands, leads or windows are above one factor, this takes the level that enough of them reach,
and so answers for every factor in one pass. Rule by rule, the sweep would take longer than all the
rest of the study.
"""

import zlib
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

from eegrepro.papers.shrestha.method import Electrodes, ends_unbroken_run
from eegrepro.recording import Array


def levels_of(rise: Array, factors: Sequence[float]) -> Array:
    levels = np.zeros(rise.shape, np.uint8)
    for factor in factors:
        levels += rise >= factor
    return levels


def in_enough_bands(levels: Array, bands: Sequence[int], bands_needed: Sequence[int]) -> Array:
    """From one lead's (bands, windows) levels to (bands_needed, windows)."""
    # An insertion sort of whole rows, highest first. For so few, np.sort is far slower.
    ranked: list[Array] = []
    for row in (levels[band - 1] for band in bands if band <= len(levels)):
        for place, rank in enumerate(ranked):
            ranked[place], row = np.maximum(rank, row), np.minimum(rank, row)
        ranked.append(row)
    return np.stack([ranked[min(needed, len(ranked)) - 1] for needed in bands_needed])


def on_enough_leads(
    levels: Sequence[Array], electrodes: Sequence[Electrodes], leads_needed: Sequence[int]
) -> Array:
    """From each lead's (..., windows) levels to (..., leads_needed, windows).

    Each lead in turn is either chosen or not. Choices of as many leads that leave the same
    electrodes to the remaining leads are merged, which keeps this exact search short.
    """
    most, order = max(leads_needed), _neighbours_together(tuple(electrodes))
    # The best level, by the electrodes that a choice has taken and its number of leads.
    best: dict[tuple[Electrodes, int], Array] = {}
    for place, lead in enumerate(order):
        level, own = levels[lead], electrodes[lead]
        remaining = frozenset().union(*(electrodes[other] for other in order[place + 1 :]))
        choices = [*best.items(), ((own, 1), level)]
        for (taken, count), reached in best.items():
            if count < most and not taken & own:
                choices.append(((taken | own, count + 1), np.minimum(reached, level)))
        best = {}
        for (taken, count), reached in choices:
            key = (taken & remaining if count < most else frozenset(), count)
            best[key] = np.maximum(best[key], reached) if key in best else reached
    by_count = {count: reached for (_, count), reached in best.items()}
    return np.stack([by_count[min(needed, len(by_count))] for needed in leads_needed], axis=-2)


@cache
def _neighbours_together(electrodes: tuple[Electrodes, ...]) -> list[int]:
    shares = [[bool(one & other) for other in electrodes] for one in electrodes]
    return [*reverse_cuthill_mckee(csr_array(shares), symmetric_mode=True)]


def for_long_enough(levels: Array, onsets: Array, runs: Sequence[int], step: float) -> Array:
    """From (..., windows) levels to (runs, ..., windows): the lowest in each run. `runs` rise."""
    lowest, covered, by_run = levels.copy(), 1, []
    for run in runs:
        while shift := min(covered, run - covered):  # Each pass doubles the windows covered.
            lowest[..., shift:] = np.minimum(lowest[..., shift:], lowest[..., :-shift])
            covered += shift
        by_run.append(lowest * ends_unbroken_run(onsets, run, step))
    return np.stack(by_run)


# ---- The levels are kept compressed, as all of CHB-MIT has a gigabyte of them


class Packed(NamedTuple):
    """One recording's (combinations, windows) levels."""

    content: bytes
    combinations: int
    windows: int


def packed(levels: Array) -> Packed:
    packer = zlib.compressobj(1, strategy=zlib.Z_RLE)
    return Packed(packer.compress(levels.tobytes()) + packer.flush(), *levels.shape)


class Levels:
    """The levels of several recordings in a row. Methods take window numbers in rising order."""

    def __init__(self, recordings: Sequence[Packed]) -> None:
        self._recordings = recordings
        self._starts = np.cumsum([0, *(each.windows for each in recordings)])

    def peak(self, windows: Array) -> Array:
        """Each combination's highest level in these windows."""
        peak = np.zeros(self._recordings[0].combinations, np.uint8)
        for levels, own in self._by_recording(windows):
            for run in np.split(own, np.flatnonzero(np.diff(own) > 1) + 1):
                np.maximum(peak, levels[:, run[0] : run[-1] + 1].max(axis=1), out=peak)
        return peak

    def of(self, combination: int, windows: Array) -> Array:
        parts = [levels[combination, own] for levels, own in self._by_recording(windows)]
        return np.concatenate(parts) if parts else np.zeros(0, np.uint8)

    def _by_recording(self, windows: Array) -> Iterator[tuple[Array, Array]]:
        edges = np.searchsorted(windows, self._starts)
        for index in np.flatnonzero(np.diff(edges)).tolist():
            own = windows[edges[index] : edges[index + 1]]
            yield _unpacked(self._recordings[index]), own - self._starts[index]


@lru_cache(128)  # Room for a patient's recordings, which are looked at together.
def _unpacked(levels: Packed) -> Array:
    values = np.frombuffer(zlib.decompress(levels.content), np.uint8)
    return values.reshape(levels.combinations, levels.windows)
