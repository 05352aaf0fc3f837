"""A recording as a row of one-second decisions. `times` are the ends of those seconds."""

import numpy as np

from eegrepro.marks import Span
from eegrepro.recording import Array, Params
from eegrepro.study.study import Item

SETTLING = 10  # Seconds in which filters and smoothing may still show that a stretch has begun.


def seizures_of(item: Item, params: Params) -> list[Span]:
    """The (onset, end) of each marked seizure. An `ictal` recording with no marks is one."""
    marked = item.facts.seizures(params["unknown_duration"])
    if not marked and item.entry.group == "ictal":
        return [(0.0, item.facts.duration)]
    return marked


def within(times: Array, spans: list[Span]) -> Array:
    """Whether the middle of each second lies in a span."""
    inside = np.zeros(len(times), bool)
    for first, stop in np.searchsorted(times - 0.5, np.reshape(spans, (-1, 2))):
        inside[first:stop] = True
    return inside


def seconds_since_gap(times: Array) -> Array:
    """How many decisions precede each one since the recording's start or its last gap."""
    rows = np.arange(len(times))
    follows_gap = np.diff(times, prepend=-np.inf) > 1.5
    return np.asarray(rows - np.maximum.accumulate(np.where(follows_gap, rows, 0)))


def trailing_mean(scores: Array, since_gap: Array, seconds: int) -> Array:
    """The mean of the last `seconds` scores, or of as many as there are since the last gap.

    Padding instead would mark the start of a recording, and many clips start with their seizure.
    """
    sums, stop = np.cumsum(np.append(0.0, scores)), np.arange(1, len(scores) + 1)
    count = np.minimum(since_gap + 1, seconds)
    # The sums' rounding must not put equal scores in an order.
    return np.asarray(np.round((sums[stop] - sums[stop - count]) / count, 8))


def alarms(times: Array, is_on: Array, closer_than: float = 0.5) -> list[Span]:
    """The (onset, end) of each run of seconds that are on. Runs `closer_than` this are one."""
    on = times[is_on]
    if not len(on):
        return []
    breaks = np.flatnonzero(np.diff(on) - 1 >= closer_than)
    onsets, ends = on[np.append(0, breaks + 1)] - 1, on[np.append(breaks, -1)]
    return [*zip(onsets.tolist(), ends.tolist(), strict=True)]
