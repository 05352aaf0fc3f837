"""A recording, read in pieces, to the paper's 48 series and those that we add to them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eegrepro import dsp
from eegrepro.errors import InputError
from eegrepro.formats.features import Features
from eegrepro.papers.tito import method
from eegrepro.papers.tito.names import (
    ACTIVITY,
    ALPHA,
    AUTOCORRELATION_MEAN,
    AUTOCORRELATION_SD,
    INTEGRAL,
    PARAMETERS,
)
from eegrepro.recording import Array, Params, Recording
from eegrepro.seeds import stream
from eegrepro.study.feature_set import FeatureSet, Rows
from eegrepro.study.sensitivity import Variant, variants

SAMPLES_A_PIECE = 2**19

# The keywords of `method.window_parameters`, and the parameters that each one changes.
CHANGED_BY = {
    "max_lag": (AUTOCORRELATION_MEAN, AUTOCORRELATION_SD),
    "normalise": (AUTOCORRELATION_MEAN, AUTOCORRELATION_SD),
    "radius": (INTEGRAL,),
    "dimension": (INTEGRAL,),
    "lag": (INTEGRAL,),
    "taper": tuple(method.BANDS),
}
# The names under which a feature file holds the series of the controls.
LINE_LENGTH = "line length"
UNIT_VARIANCE = "correlation integral at unit variance"
SURROGATE = "correlation integral of surrogates"
# By gain, the correlation integral of the signal multiplied by that gain.
AMPLIFIED = {
    gain: INTEGRAL if gain == 1 else f"{INTEGRAL} at gain {gain:g}"
    for gain in (0.5, 1, 2, 4, 8, 16)
}


def variant_name(parameter: str, variant: Variant) -> str:
    """The name under which a feature file holds a parameter with one setting changed."""
    return f"{parameter} with {variant.choice} {variant.value}"


def check_recording(recording: Recording, params: Params) -> Features:
    """The windows' onsets and the parameters' names, which need no signal to be read."""
    rate, size = recording.rate, round(recording.rate)
    if reason := _why_not(rate, params):
        raise InputError(reason)
    method.check_passband(params["passband"], rate)
    method.lag_in_samples(params["lag"], params["dimension"], rate)
    onsets = np.concatenate(
        [
            onset + np.arange((stop - start) // size) * size / rate
            for start, stop, onset in recording.segments
        ]
    )
    if not len(onsets):
        raise InputError("too short: it has no unbroken second")
    absent = method.BANDS.keys() - method.bands_held(rate).keys()
    return Features({"onsets": onsets, "names": [p for p in PARAMETERS if p not in absent]})


def extract(recording: Recording, params: Params) -> Features:
    """`series` is (names, statistics, windows), and `onsets` has each window's start in seconds."""
    check_recording(recording, params)
    rate, rng = recording.rate, stream(params["seed"], "tito surrogates")
    onsets, series, live_seconds = [], [], []
    for piece in _pieces(recording, params):
        values = _parameters(piece.windows, rate, params)
        values |= _other_integrals(piece.windows, rate, values[ACTIVITY], params)
        values |= _other_variants(piece.windows, rate, params)
        if params["controls"]:
            values |= _other_controls(piece.windows, rate, params, rng)
        statistics = method.across_electrodes(np.array([*values.values()]), piece.is_live)
        series.append(statistics.astype(np.float32))
        onsets.append(piece.onsets)
        live_seconds.append(piece.is_live.sum(axis=1))
    kept = np.concatenate(onsets)
    if not len(kept):
        raise InputError("flat: no channel varies within any second")
    names = np.array([*values])
    arrays = {"names": names, "series": np.concatenate(series, axis=-1), "onsets": kept}
    flat_notes = _flat_notes(recording, np.sum(live_seconds, axis=0), len(kept))
    return Features(arrays, _rate_notes(rate, params) + flat_notes)


class _Piece(NamedTuple):
    """`onsets` are those of the windows in which some electrode is live."""

    onsets: Array
    windows: Array
    is_live: Array


def _pieces(recording: Recording, params: Params) -> Iterator[_Piece]:
    """No window spans a gap, and the filter starts afresh after one."""
    rate, size = recording.rate, round(recording.rate)
    step = size * max(1, SAMPLES_A_PIECE // (len(recording.channels) * size))
    for start, stop, onset in recording.segments:
        stop -= (stop - start) % size
        for first in range(start, stop, step):
            x = recording.read(first, min(first + step, stop))
            if not np.isfinite(x).all():
                raise InputError("holds missing or infinite samples")
            if first == start:
                filter_ = method.band_pass(
                    x, rate, passband=params["passband"], filter_order=params["filter_order"]
                )
            windows, is_live = method.one_second_windows(x, rate, filter_)
            samples = first - start + size * np.flatnonzero(is_live.any(axis=0))
            yield _Piece(onset + samples / rate, windows, is_live)


def _parameters(windows: Array, rate: float, params: Params) -> dict[str, Array]:
    return method.window_parameters(windows, rate, **{key: params[key] for key in CHANGED_BY})


# ---- The series of the sensitivity table and of the controls


def _variants_of(parameter: str, params: Params) -> list[Variant]:
    every = variants(params, params["sensitivity"])
    return [variant for variant in every if parameter in CHANGED_BY.get(variant.choice, ())]


def _other_integrals(
    windows: Array, rate: float, variances: Array, params: Params
) -> dict[str, Array]:
    """The correlation integral's variants and controls, in one call that shares their distances."""
    settings = {
        variant_name(INTEGRAL, variant): _setting(variant.params["radius"], rate, variant.params)
        for variant in _variants_of(INTEGRAL, params)
    }
    if params["controls"]:
        # To multiply a window by a number is to divide the radius by it.
        for gain, name in AMPLIFIED.items():
            if gain != 1:
                settings[name] = _setting(params["radius"] / gain, rate, params)
        settings[UNIT_VARIANCE] = _setting(np.sqrt(variances), rate, params)
    if not settings:
        return {}
    return dict(
        zip(settings, dsp.correlation_integrals(windows, [*settings.values()]), strict=True)
    )


def _setting(radius: ArrayLike, rate: float, params: Params) -> "dsp.Setting":
    dimension = params["dimension"]
    return dsp.Setting(radius, dimension, method.lag_in_samples(params["lag"], dimension, rate))


def _other_variants(windows: Array, rate: float, params: Params) -> dict[str, Array]:
    """The variants of the autocorrelation and of the bands' powers."""
    values: dict[str, Array] = {}
    if varied := _variants_of(AUTOCORRELATION_MEAN, params):
        longest = max(variant.params["max_lag"] for variant in varied)
        covariances = method.autocovariance(windows, rate, longest)
        for variant in varied:
            max_lag, normalise = variant.params["max_lag"], variant.params["normalise"]
            own = method.autocorrelation_parameters(covariances, rate, max_lag, normalise)
            values |= {variant_name(name, variant): own[name] for name in own}
    for variant in _variants_of(ALPHA, params):
        own = method.band_powers(windows, rate, variant.value)
        values |= {variant_name(name, variant): own[name] for name in own}
    return values


def _other_controls(
    windows: Array, rate: float, params: Params, rng: np.random.Generator
) -> dict[str, Array]:
    single = windows.astype(np.float32)
    # Drawn window by window, so that the length of a piece does not matter.
    surrogates = dsp.phase_randomised(single.swapaxes(0, 1), rng)
    [integrals] = dsp.correlation_integrals(surrogates, [_setting(params["radius"], rate, params)])
    return {LINE_LENGTH: abs(np.diff(single)).mean(axis=-1) * rate, SURROGATE: integrals.T}


# ---- What recordings.tsv says of a recording


def _rate_notes(rate: float, params: Params) -> list[str]:
    notes, high = [], params["passband"][1]
    if high >= rate / 2:
        notes.append(f"no low-pass: {high:g} Hz is not below the Nyquist frequency")
    if absent := [name for name in method.BANDS if name not in method.bands_held(rate)]:
        notes.append(f"{' and '.join(absent)} left out: the Nyquist frequency is {rate / 2:g} Hz")
    return notes


def _flat_notes(recording: Recording, live_seconds: Sequence[int], kept: int) -> list[str]:
    total = sum((stop - start) // round(recording.rate) for start, stop, _ in recording.segments)
    notes = [f"dropped {total - kept} s in which every channel is flat"] if kept < total else []
    channels = [
        f"{name} ({kept - live} s)" if live else f"{name} (throughout)"
        for name, live in zip(recording.channels, live_seconds, strict=True)
        if live < kept
    ]
    if channels:
        notes.append(f"flat, and left out of the statistics: {', '.join(channels)}")
    return notes


# ---- The feature set: the columns of `method.parameter_table`


def _measure(recording: Recording, params: Params) -> Iterator[Rows]:
    rate = recording.rate
    for piece in _pieces(recording, params):
        columns = method.statistic_columns(_parameters(piece.windows, rate, params), piece.is_live)
        yield Rows(piece.onsets, round(rate) / rate, columns)


def _from_stored(arrays: Mapping[str, Array], recording: Recording, params: Params) -> Rows:
    names = arrays["names"]
    is_papers = np.isin(names, PARAMETERS)
    columns = method.as_columns(names[is_papers], arrays["series"][is_papers])
    return Rows(arrays["onsets"], round(recording.rate) / recording.rate, columns)


def _why_not(rate: float, params: Params) -> str:
    return "" if ALPHA in method.bands_held(rate) else f"{rate:g} Hz cannot hold the alpha band"


FEATURE_SET = FeatureSet(
    _measure,
    why_not=_why_not,
    is_skewed=lambda name: not name.startswith("autocorrelation"),
    from_stored=_from_stored,
)
