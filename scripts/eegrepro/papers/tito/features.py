"""Section 2.2.2: twelve parameters of each electrode and second, then four statistics of each."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from scipy import fft
from scipy.signal import get_window

from eegrepro.dsp.correlation import correlation_integral
from eegrepro.dsp.filtering import BandPass
from eegrepro.dsp.moments import hjorth
from eegrepro.errors import InputError
from eegrepro.formats.features import Features
from eegrepro.papers.tito.parameters import (
    ALPHA,
    AUTOCORRELATION,
    BANDS,
    HJORTH,
    INTEGRAL,
    variants,
)
from eegrepro.recording import Array, Params, Recording

SAMPLES_A_PIECE = 2**21


def extract(recording: Recording, params: Params) -> Features:
    """`series` is (names, statistics, windows), and `onsets` has each window's start in seconds.

    A flat second of an electrode is left out of the statistics; a window with no other is dropped.
    """
    onsets, parts, flat = [], [], np.zeros(len(recording.channels), int)
    for starts, windows, is_live in _pieces(recording, params):
        values = window_parameters(windows, recording.rate, params)
        for variant in (v for v in variants(params) if v.choice in _DEPENDS_ON):
            changed = {**params, variant.choice: variant.value}
            again = _DEPENDS_ON[variant.choice](windows, recording.rate, changed)
            values |= {variant.name(name): value for name, value in again.items()}
        is_kept = is_live.any(axis=0)
        stacked = np.array([*values.values()])[..., is_kept]
        parts.append(across_electrodes(stacked, is_live[:, is_kept]).astype(np.float32))
        onsets.append(starts[is_kept])
        flat += (~is_live).sum(axis=1)
    if not parts:
        raise InputError("too short: it has no unbroken second")
    series, names = np.concatenate(parts, axis=-1), [*values]
    if not series.size:
        raise InputError("flat: no channel varies within any second")
    notes = _rate_notes(recording.rate, names, params) + _flat_notes(recording, flat, series)
    if np.median(series[names.index(INTEGRAL), 0]) > 0.99:
        notes.append("most seconds lie wholly within the `radius`; is it in the signal's unit?")
    return Features({"names": names, "series": series, "onsets": np.concatenate(onsets)}, notes)


def measure(signals: Array, rate: float, params: Params) -> dict[str, Array]:
    """Each parameter's (statistics, windows), from unfiltered (channels, samples)."""
    recording = Recording.from_array(signals, rate, [*map(str, range(len(signals)))])
    arrays = extract(recording, {**params, "sensitivity": {}}).arrays
    return dict(
        zip(np.asarray(arrays["names"]).tolist(), np.asarray(arrays["series"]), strict=True)
    )


def window_parameters(windows: Array, rate: float, params: Params) -> dict[str, Array]:
    """F1 to F12 of filtered one-second windows, less any band that passes the Nyquist frequency."""
    descriptors = dict(zip(HJORTH, np.moveaxis(hjorth(windows), -1, 0), strict=True))
    descriptors["mobility"] *= rate  # Radians a second, so that a cut means the same at any rate.
    return (
        descriptors
        | _autocorrelation(windows, rate, params)
        | _integral(windows, rate, params)
        | _band_powers(windows, rate, params)
    )


def across_electrodes(values: Array, is_live: Array) -> Array:
    """(..., statistics, windows) of the live ones among (..., electrodes, windows)."""
    statistics = [
        values.mean(axis=-2, where=is_live),
        values.std(axis=-2, where=is_live),
        values.min(axis=-2, where=is_live, initial=np.inf),
        values.max(axis=-2, where=is_live, initial=-np.inf),
    ]
    return np.stack(statistics, axis=-2)


def _pieces(recording: Recording, params: Params) -> Iterator[tuple[Array, Array, Array]]:
    """Onsets, filtered (electrodes, windows, samples) of zero mean, and which were not flat."""
    rate, (low, high) = recording.rate, params["passband"]
    if rate < 2 * BANDS[ALPHA][1]:
        raise InputError(f"at {rate:g} Hz it cannot hold the alpha band")
    if low >= min(high, rate / 2):
        raise InputError(f"the `passband` {low:g} to {high:g} Hz passes nothing at {rate:g} Hz")
    channels, size = len(recording.channels), round(rate)
    step = size * max(1, SAMPLES_A_PIECE // (channels * size))
    for start, stop, onset in recording.segments:
        stop -= (stop - start) % size
        for first in range(start, stop, step):
            raw = recording.read(first, min(first + step, stop))
            spans = np.ptp(raw.reshape(channels, -1, size), axis=-1)
            if not np.isfinite(spans).all():
                raise InputError("holds missing or infinite samples")
            if first == start:
                band_pass = BandPass(low, high, params["filter_order"], rate, raw[:, :size].mean(1))
            windows = band_pass(raw).reshape(channels, -1, size)
            windows -= windows.mean(axis=-1, keepdims=True)
            starts = onset + (first - start + size * np.arange(windows.shape[1])) / rate
            yield starts, windows, spans > 0


def _autocorrelation(windows: Array, rate: float, params: Params) -> dict[str, Array]:
    """The mean and SD of the biased estimate, over lags from one sample to `max_lag` seconds."""
    size = windows.shape[-1]
    lags = min(max(2, round(params["max_lag"] * rate)), size - 1)
    length = fft.next_fast_len(size + lags, real=True)
    products = fft.irfft(_power(windows.astype(np.float32), length), length)
    divisor = np.maximum(products[..., :1], np.float32(1e-37)) if params["normalise"] else size
    values = products[..., 1 : lags + 1] / divisor
    return dict(zip(AUTOCORRELATION, (values.mean(axis=-1), values.std(axis=-1)), strict=True))


def _integral(windows: Array, rate: float, params: Params) -> dict[str, Array]:
    dimension, lag = params["dimension"], max(1, round(params["lag"] * rate))
    if (dimension - 1) * lag + 2 > windows.shape[-1]:
        raise InputError(
            f"a `dimension` of {dimension} at a `lag` of {lag} samples does not fit in a second"
        )
    return {INTEGRAL: correlation_integral(windows, params["radius"], dimension, lag)}


def _band_powers(windows: Array, rate: float, params: Params) -> dict[str, Array]:
    """The periodogram summed over each band. Bin k is k Hz; an edge goes to the band above it."""
    size = windows.shape[-1]
    power = _power(np.multiply(windows, _taper(params["taper"], size), dtype=np.float32), size)
    return {
        name: power[..., max(low, 1) : high].sum(axis=-1)
        for name, (low, high) in BANDS.items()
        if high <= rate / 2
    }


@cache
def _taper(name: str, size: int) -> Array:
    """Scaled so that a one-sided spectrum sums to the variance."""
    taper = get_window(name, size)
    return np.asarray(taper * np.sqrt(2 / (size * (taper**2).sum())))


def _power(windows: Array, length: int) -> Array:
    spectrum = fft.rfft(windows, length)
    return np.asarray(spectrum.real**2 + spectrum.imag**2)


_DEPENDS_ON = {
    **dict.fromkeys(["radius", "dimension", "lag"], _integral),
    **dict.fromkeys(["max_lag", "normalise"], _autocorrelation),
    "taper": _band_powers,
}


def _rate_notes(rate: float, names: list[str], params: Params) -> list[str]:
    notes = []
    if params["passband"][1] >= rate / 2:
        notes.append(
            f"no low-pass: {params['passband'][1]:g} Hz is not below the Nyquist frequency"
        )
    if absent := [name for name in BANDS if name not in names]:
        notes.append(f"{' and '.join(absent)} left out: the Nyquist frequency is {rate / 2:g} Hz")
    return notes


def _flat_notes(recording: Recording, flat: Array, series: Array) -> list[str]:
    total = sum((stop - start) // round(recording.rate) for start, stop, _ in recording.segments)
    dropped = total - series.shape[-1]
    channels = [
        f"{name} ({'throughout' if count == total else f'{count - dropped} s'})"
        for name, count in zip(recording.channels, flat, strict=True)
        if count > dropped
    ]
    notes = [f"dropped {dropped} s in which every channel is flat"] if dropped else []
    return notes + [f"flat, and left out of the statistics: {', '.join(channels)}"] * bool(channels)
