"""Shrestha et al., "Analysis of EEG signal of specific epileptic patient prior to its occurrence".

The paper's method, in the paper's order. Each setting is marked "Paper" where the paper gives it,
and "Ours" where the paper is silent and we had to choose. The paper judges its pattern by eye, so
the rule for a burst is ours. Nothing here is given a seizure's time.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from itertools import compress
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from eegrepro import dsp
from eegrepro.dsp.signals import as_signal, require_not_flat, require_seconds
from eegrepro.errors import InputError
from eegrepro.recording import Array

PAPER_RATE = 256
# Table I: each band's number, and its edges in Hz.
BANDS = {1: (0, 4), 2: (4, 8), 3: (8, 16), 4: (16, 32), 5: (32, 64), 6: (64, 128)}
# The background is renewed this often, and a recording's first block only feeds it.
BLOCK_SECONDS = 10

Electrodes = frozenset[str]


# ---- Sections II.B to II.D: the energy of each band, window by window


def band_energies(
    x: ArrayLike, rate: float, *, wavelet: str = "db8", window: float = 1.0, step: float = 0.5
) -> Array:
    """Compute the wavelet energy in the bands of Shrestha et al.'s Table I, in sliding windows.

    Parameters
    ----------
    x : array, shape (leads, samples)
        The signals, in µV.
    rate : float
        Their sampling rate in Hz. At any rate the bands keep their frequencies, and the scale
        that they have at the paper's 256 Hz. Bands that pass the Nyquist frequency are left out.
    wavelet : str
        Paper. The name of a discrete wavelet of PyWavelets.
    window, step : float
        Paper. The length of a window and the step from one to the next, in seconds. Both must be
        multiples of 0.125.

    Returns
    -------
    array, shape (leads, windows, bands)
        Each band's mean squared coefficient in µV² (equations 6 and 7), lowest band first. A flat
        window has no energy above the lowest band.

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(0, 20, size=(2, 60 * 256))
    >>> band_energies(x, 256).shape
    (2, 119, 6)
    """
    signals = as_signal(x, ["leads", "samples"])
    if not all(seconds > 0 and seconds % 0.125 == 0 for seconds in (window, step)):
        raise InputError("`window` and `step` must be positive multiples of 0.125 s")
    bands_at(rate)
    if not count_windows(signals.shape[-1], rate, window=window, step=step):
        raise InputError(f"too short: it holds no unbroken {window:g} s")
    require_not_flat(signals)
    return window_energies(signals, rate, wavelet=wavelet, window=window, step=step)


def window_energies(
    signals: Array, rate: float, *, wavelet: str, window: float, step: float
) -> Array:
    """`band_energies` without its checks, as a piece of a long recording may well be flat."""
    windows = count_windows(signals.shape[-1], rate, window=window, step=step)
    new_rate, levels = dyadic_rate(rate), bands_at(rate) - 1
    size, hop = round(window * new_rate), round(step * new_rate)
    length = (windows - 1) * hop + size
    resampled = signals if rate == new_rate else dsp.resample(signals.astype(float), rate, new_rate)
    if (missing := length - resampled.shape[-1]) > 0:  # A fractional rate may round a sample away.
        resampled = np.pad(resampled, [(0, 0), (0, missing)], "edge")
    energy = dsp.wavelet_energy(resampled[:, :length], size, hop, wavelet, levels)
    energy *= PAPER_RATE / new_rate
    # Rounding and resampling leave traces in a flat window, which must not pass for a background.
    starts = step * np.arange(windows)
    energy[_is_flat(signals, np.rint(starts * rate), np.rint((starts + window) * rate)), 1:] = 0
    return energy


def bands_at(rate: float) -> int:
    """How many bands a signal holds. Nine tenths of a band will do, so that 250 Hz has all six."""
    count = sum(low + 0.9 * (high - low) <= rate / 2 for low, high in BANDS.values())
    if count < 2:
        raise InputError(f"at {rate:g} Hz it cannot hold two of the paper's bands")
    return count


def dyadic_rate(rate: float) -> int:
    """The rate to which a signal is resampled, so that each wavelet level is a band of Table I."""
    return 2 * BANDS[bands_at(rate)][1]


def count_windows(samples: int, rate: float, *, window: float, step: float) -> int:
    return max(0, math.floor((samples / rate - window) / step + 1e-9) + 1)


def _is_flat(signals: Array, starts: Array, stops: Array) -> Array:
    """(leads, windows): whether all samples from a window's start to its stop are equal."""
    changes = np.zeros((len(signals), signals.shape[-1] + 1), bool)
    np.not_equal(signals[:, 1:], signals[:, :-1], out=changes[:, :-2])
    # reduceat gives a result from each edge to the next, and every second one is a window's.
    edges = np.column_stack([starts, stops - 1]).ravel().astype(int)
    return np.asarray(~np.logical_or.reduceat(changes, edges, axis=-1)[:, ::2])


# ---- Section III: a burst of energy in the top three bands


def find_bursts(
    x: ArrayLike,
    rate: float,
    *,
    channels: Sequence[str] | None = None,
    wavelet: str = "db8",
    window: float = 1.0,
    step: float = 0.5,
    bands: Sequence[int] = (4, 5, 6),
    factor: float = 9.0,
    seconds: float = 4.0,
    bands_needed: int = 3,
    leads_needed: int = 2,
    background: float = 600.0,
) -> pd.DataFrame:
    """Find the bursts of energy that Shrestha et al. describe in section III, by a fixed rule.

    A burst is a run of windows in which enough bands stand a factor above their background, on
    enough leads. A signal with fewer bands or leads than that must show it in all that it has. The
    default factor, length and leads are those that the paper quotes for Gotman's detector.

    Parameters
    ----------
    x : array, shape (leads, samples)
        The signals, in µV. Their first 10 s give the first background, and can hold no burst.
    rate : float
        Their sampling rate in Hz.
    channels : list of str, optional
        The leads' names, such as "Fp1-F7". Leads that share an electrode then count as one.
    wavelet, window, step
        Paper. As in `band_energies`.
    bands : list of int
        Paper. The bands in which a burst shows, numbered as in Table I.
    factor : float
        Ours. How many times its background a band's energy must be.
    seconds : float
        Ours. How long a burst must last.
    bands_needed : int
        Paper. In how many of `bands` it must show at once. The abstract says two.
    leads_needed : int
        Ours. On how many leads it must show at once.
    background : float
        Ours. The seconds of past signal whose median energy is the background.

    Returns
    -------
    DataFrame
        A row for each burst, with its `onset` and `duration` in seconds.

    Examples
    --------
    >>> x = np.random.default_rng(0).normal(0, 20, size=(2, 60 * 256))
    >>> x[:, 30 * 256 : 40 * 256] *= 10
    >>> find_bursts(x, 256)
       onset  duration
    0   29.5      11.0
    """
    signals = as_signal(x, ["leads", "samples"])
    energies = band_energies(signals, rate, wavelet=wavelet, window=window, step=step)
    require_seconds(signals, rate, BLOCK_SECONDS + seconds)
    if not any(1 <= band <= bands_at(rate) for band in bands) or not set(bands) <= set(BANDS):
        raise InputError(f"at {rate:g} Hz it has the bands 1 to {bands_at(rate)}, not {[*bands]}")
    if min(bands_needed, leads_needed) < 1 or background < BLOCK_SECONDS:
        raise InputError(f"a burst needs a band, a lead and {BLOCK_SECONDS} s of `background`")
    names = [str(lead) for lead in range(len(signals))] if channels is None else channels
    if len(names) != len(signals):
        raise InputError(f"there are {len(names)} `channels` for {len(signals)} leads")

    electrodes, is_high = [], []
    for own_electrodes, energy in zip(electrodes_of(names), energies, strict=True):
        if has_signal(energy.T).any():
            rise = rise_over_background(energy.T, step=step, background=background)
            is_high.append(in_enough_bands(rise >= factor, bands, bands_needed))
            electrodes.append(own_electrodes)
    onsets = step * np.arange(energies.shape[1])
    run = windows_in(seconds, window=window, step=step)
    alarm = for_long_enough(on_enough_leads(is_high, electrodes, leads_needed), onsets, run, step)
    starts, ends = burst_spans(onsets[alarm], seconds=seconds, window=window, step=step)
    return pd.DataFrame({"onset": starts, "duration": ends - starts})


def has_signal(energy: Array) -> Array:
    """Which windows of one lead's (bands, windows) energies are not flat."""
    return np.asarray(energy[1:].any(axis=0))


def background_energy(energy: Array, *, step: float, background: float) -> Array:
    """For each of one lead's (bands, windows): the median of the medians of the blocks before it.

    It is of the past alone, so an alarm never depends on later signal. Flat windows, and blocks
    that are mostly flat, are passed over. Where no block is left, the background is infinite.
    """
    size, remembered = windows_in_block(step), round(background / BLOCK_SECONDS)
    bands, windows = energy.shape
    blocks = energy[:, : windows // size * size].reshape(bands, windows // size, size)
    medians = _median_of_finite(np.where(blocks > 0, blocks, np.inf), fewest=size // 2 + 1)
    padded = np.pad(medians, [(0, 0), (remembered, 0)], constant_values=np.inf)
    of_past_blocks = _median_of_finite(sliding_window_view(padded, remembered, axis=1), fewest=1)
    return np.repeat(of_past_blocks, size, axis=1)[:, :windows]


def _median_of_finite(values: Array, fewest: int) -> Array:
    """Along the last axis; infinite with under `fewest` values. np.nanmedian is far slower."""
    ordered, count = np.sort(values), np.isfinite(values).sum(axis=-1, keepdims=True)
    lower = np.take_along_axis(ordered, np.maximum(count - 1, 0) // 2, axis=-1)
    upper = np.take_along_axis(ordered, count // 2, axis=-1)
    return np.where(count >= fewest, (lower + upper) / 2, np.inf)[..., 0]


def rise_over_background(energy: Array, *, step: float, background: float) -> Array:
    """One lead's (bands, windows) energies over their background; 0 with no signal or none yet."""
    level = background_energy(energy, step=step, background=background)
    return np.asarray(energy / level * has_signal(energy))


def in_enough_bands(is_above: Array, bands: Sequence[int], bands_needed: int) -> Array:
    """From one lead's (bands, windows) to the windows in which enough of `bands` are true."""
    rows = [band - 1 for band in bands if band <= len(is_above)]
    return np.asarray(is_above[rows].sum(axis=0) >= min(bands_needed, len(rows)))


def on_enough_leads(
    is_high: Sequence[Array], electrodes: Sequence[Electrodes], leads_needed: int
) -> Array:
    """The windows that are high on enough leads. One noisy electrode must not count as two."""
    by_window = np.transpose(is_high)
    needed = count_separate(tuple(electrodes), leads_needed)
    is_enough = np.zeros(len(by_window), bool)
    for index in np.flatnonzero(by_window.sum(axis=1) >= needed):
        high_leads = tuple(compress(electrodes, by_window[index]))
        is_enough[index] = count_separate(high_leads, needed) == needed
    return is_enough


def electrodes_of(channels: Sequence[str]) -> list[Electrodes]:
    """Both electrodes of each bipolar lead. A reference that all leads share is not counted."""
    pairs = [name.split("-") for name in channels]
    has_reference = len(pairs) > 2 and len({pair[-1] for pair in pairs}) == 1
    electrodes = []
    for name, pair in zip(channels, pairs, strict=True):
        if len(pair) != 2 or pair[1].isdigit():  # "A-1" is a contact's number.
            electrodes.append(frozenset([name]))
        else:
            electrodes.append(frozenset(pair[:1] if has_reference else pair))
    return electrodes


@lru_cache(2**14)
def count_separate(leads: tuple[Electrodes, ...], up_to: int) -> int:
    """The most leads that can be chosen with no electrode in common, counting no further."""
    if not leads or not up_to:
        return 0
    first, others = leads[0], leads[1:]
    with_first = 1 + count_separate(tuple(lead for lead in others if not lead & first), up_to - 1)
    return up_to if with_first == up_to else max(with_first, count_separate(others, up_to))


def for_long_enough(is_high: Array, onsets: Array, run: int, step: float) -> Array:
    """The alarm: it is on in each window that ends an unbroken `run` of high windows."""
    all_high = sliding_window_view(np.pad(is_high, (run - 1, 0)), run).all(axis=1)
    return np.asarray(all_high & ends_unbroken_run(onsets, run, step))


def ends_unbroken_run(onsets: Array, run: int, step: float) -> Array:
    """Whether a window is the last of `run` windows with no gap in the recording between them."""
    first_onsets = np.pad(onsets, (run - 1, 0), constant_values=-np.inf)[: len(onsets)]
    return np.asarray(onsets - first_onsets <= (run - 1 + 1e-6) * step)


def burst_spans(
    alarms: Array, *, seconds: float, window: float, step: float
) -> tuple[Array, Array]:
    """The bursts' starts and ends, from the starts of the windows in which the alarm is on."""
    starts = alarms - (windows_in(seconds, window=window, step=step) - 1) * step
    ends = alarms + window
    is_first = starts > np.append(-np.inf, ends[:-1])
    is_last = ends < np.append(starts[1:], np.inf)
    return starts[is_first], ends[is_last]


def windows_in(seconds: float, *, window: float, step: float) -> int:
    """How many windows in a row make a burst of this length."""
    return 1 + max(0, math.ceil((seconds - window) / step - 1e-9))


def windows_in_block(step: float) -> int:
    return max(1, round(BLOCK_SECONDS / step))


# ---- Section IV: the evaluation


class Ratio(NamedTuple):
    part: int
    whole: int

    @property
    def value(self) -> float:
        return self.part / self.whole if self.whole else math.nan


class Counts(NamedTuple):
    """Table III, and the rates as section IV defines them."""

    tp: int
    fp: int
    tn: int
    fn: int

    @classmethod
    def of(cls, truth: ArrayLike, answer: ArrayLike) -> Self:
        """From the two columns of Table II."""
        true, said = np.asarray(truth, bool), np.asarray(answer, bool)
        cells = (true & said, ~true & said, ~true & ~said, true & ~said)
        return cls(*(int(cell.sum()) for cell in cells))

    @property
    def ppv(self) -> Ratio:
        return Ratio(self.tp, self.tp + self.fp)

    @property
    def npv(self) -> Ratio:
        return Ratio(self.tn, self.tn + self.fn)

    @property
    def accuracy(self) -> Ratio:
        return Ratio(self.tp + self.tn, sum(self))

    @property
    def sensitivity(self) -> Ratio:
        return Ratio(self.tp, self.tp + self.fn)

    @property
    def specificity(self) -> Ratio:
        return Ratio(self.tn, self.tn + self.fp)

    @property
    def baseline(self) -> float:
        """The accuracy of always giving the commoner answer."""
        return Ratio(max(self.tp + self.fn, self.tn + self.fp), sum(self)).value

    def __str__(self) -> str:
        return ", ".join(f"{name.upper()} {count}" for name, count in self._asdict().items())
