"""A feature set turns signal into named values. Each paper has one, in its features.py."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from eegrepro.recording import Array, Params, Recording

_SAMPLES_A_PIECE = 2**20


class Rows(NamedTuple):
    """Windows or epochs. A value is (channels, rows), or (rows,) if it sums up all channels."""

    onsets: Array
    duration: float
    values: Mapping[str, Array]


@dataclass(frozen=True)
class FeatureSet:
    """`measure` yields a recording's rows piece by piece, so that memory stays flat.

    It is given the `settings` and `constants` that its paper's about.yaml names under
    `feature_set`. `why_not` says why a sampling rate does not suit the set.
    `on_windows`: rows last a second or two, and are not epochs. `two_states`: rows are compared
    with the start of the recording. `is_skewed`: a classifier should see that value's logarithm.

    `from_stored` gives the same rows from the arrays that the paper's own study stored with the
    same settings. A set that has it says `stored: true` under `feature_set`.
    """

    measure: Callable[[Recording, Params], Iterable[Rows]]
    why_not: Callable[[float, Params], str] = lambda rate, params: ""
    on_windows: bool = True
    two_states: bool = False
    is_skewed: Callable[[str], bool] = lambda name: False
    from_stored: Callable[[Mapping[str, Array], Recording, Params], Rows] | None = None


def each_window(
    recording: Recording,
    function: Callable[[Array, float], Mapping[str, Array]],
    seconds: float,
    step: float | None = None,
    shortest: float | None = None,
) -> Iterator[Rows]:
    """`function(x, rate)` of (channels, windows, samples), over windows that span no gap.

    A stretch too short for one window is taken whole if it lasts `shortest` seconds or more.
    """
    rate, hop = recording.rate, max(1, round((step or seconds) * recording.rate))
    for start, stop, onset in recording.segments:
        size = max(1, round(seconds * rate))
        if shortest and shortest * rate <= stop - start < size:
            size = stop - start
        firsts = np.arange(start, stop - size + 1, hop)
        count = max(1, _SAMPLES_A_PIECE // (size * len(recording.channels)))
        for piece in (firsts[at : at + count] for at in range(0, len(firsts), count)):
            signals = recording.read(int(piece[0]), int(piece[-1]) + size)
            windows = np.lib.stride_tricks.sliding_window_view(signals, size, axis=-1)[:, ::hop]
            values = function(windows.copy(), rate)
            yield Rows(onset + (piece - start) / rate, size / rate, values)
