"""The paper's pattern, which it judged by eye, as a rule.

A burst is a run of windows in which, on enough leads, enough bands stand a factor above their
background. The background is a median of the past alone, so an alarm never depends on later
signal. Nothing here is given a seizure's time.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eegrepro.recording import Array, Params

# The background is renewed this often, and a recording's first block only feeds it.
BLOCK_SECONDS = 10


class Rule(NamedTuple):
    """A recording with fewer bands or leads than are needed must show the burst in all it has."""

    bands: tuple[int, ...]
    factor: float
    seconds: float
    bands_needed: int
    leads_needed: int


class Scan(NamedTuple):
    """Rows of seconds: each rule's bursts as (onset, alarm, end), and what was watched.

    A burst raises the alarm once it has lasted long enough. `watched` holds the (start, end) of
    each unbroken stretch in which some lead had both signal and a background.
    """

    bursts: dict[Rule, Array]
    watched: Array


def scan(leads: Iterable[Array], onsets: Array, rules: Sequence[Rule], params: Params) -> Scan:
    """Apply the rules to one recording, given as one (bands, windows) array of energies a lead."""
    highest, live = _highest_rises(leads, len(onsets), rules, params)
    follows = np.diff(onsets) < params["step"] * (1 + 1e-6)
    ends = onsets + params["window"]
    runs, bursts = {}, {}
    for rule in rules:
        if (key := rule._replace(seconds=0)) not in runs:
            rise = highest[rule.bands, rule.bands_needed][max(min(rule.leads_needed, live), 1) - 1]
            runs[key] = _runs(rise >= rule.factor, follows)
        first, last = runs[key]
        more = max(0, int(np.ceil((rule.seconds - params["window"]) / params["step"] - 1e-9)))
        first, last = first[last - first >= more], last[last - first >= more]
        # Windows overlap, so two runs with one window between them leave no time between them.
        opens, closes = np.ones((2, len(first)), bool)
        opens[1:] = closes[:-1] = onsets[first[1:]] > ends[last[:-1]]
        first, last = first[opens], last[closes]
        bursts[rule] = np.column_stack([onsets[first], ends[first + more], ends[last]])
    first, last = _runs(np.any([rises[0] > 0 for rises in highest.values()], axis=0), follows)
    return Scan(bursts, np.column_stack([onsets[first], ends[last]]))


def background(energy: Array, params: Params) -> Array:
    """For each window, the median of the medians of the blocks before its own.

    Flat windows, and blocks that are mostly flat, are passed over. With no block
    before it, a window's background is infinite.
    """
    size = max(1, round(BLOCK_SECONDS / params["step"]))
    memory = round(params["background"] / BLOCK_SECONDS)
    bands, windows = energy.shape
    blocks = energy[:, : windows // size * size].reshape(bands, windows // size, size)
    medians = _median(np.where(blocks > 0, blocks, np.inf))
    medians[2 * np.count_nonzero(blocks, axis=-1) <= size] = np.inf
    past = np.pad(medians, [(0, 0), (memory, 0)], constant_values=np.inf)
    return np.repeat(_median(sliding_window_view(past, memory, axis=1)), size, axis=1)[:, :windows]


def _median(values: Array) -> Array:
    """Of the finite values along the last axis. Sorting is many times faster than nanmedian."""
    ordered, count = np.sort(values), np.isfinite(values).sum(axis=-1, keepdims=True)
    middle = np.concatenate([np.maximum(count - 1, 0) // 2, count // 2], axis=-1)
    return np.asarray(np.take_along_axis(ordered, middle, -1).mean(axis=-1))


def _highest_rises(
    leads: Iterable[Array], windows: int, rules: Sequence[Rule], params: Params
) -> tuple[dict[tuple[tuple[int, ...], int], Array], int]:
    """By bands and the number needed: each window's greatest rises over the leads, in order.

    Only these few are kept, so that memory does not grow with the leads. Also counts live leads.
    """
    depth = max(rule.leads_needed for rule in rules)
    highest = {(r.bands, r.bands_needed): np.zeros((depth, windows), np.float32) for r in rules}
    live = 0
    for energy in leads:
        if not energy[1:].any():
            continue
        live += 1
        rises = energy / background(energy, params) * energy[1:].any(axis=0)
        for (bands, needed), ranks in highest.items():
            own = [rises[band - 1] for band in bands if band <= len(rises)]
            if own:
                by_band = np.zeros((min(needed, len(own)), windows), np.float32)
                for rise in own:
                    _insert(by_band, rise)
                _insert(ranks, by_band[-1])
    return highest, live


def _insert(ranks: Array, values: Array) -> None:
    """Put each value into its column of `ranks`, which falls from row to row."""
    for rank in ranks:
        rank[:], values = np.maximum(rank, values), np.minimum(rank, values)


def _runs(is_on: Array, follows: Array) -> tuple[Array, Array]:
    """The first and last window of each run, which a gap in the recording ends."""
    joined = is_on[1:] & is_on[:-1] & follows
    return (
        np.flatnonzero(is_on & ~np.append(False, joined)),
        np.flatnonzero(is_on & ~np.append(joined, False)),
    )
