"""From a recording to the arrays that the study stores, in two passes.

The first pass finds each recording's subband, lag and Cao's ratios. All the recordings then vote on
the dimension. The second pass draws the recurrence curves in that dimension from the first pass's
files, so that no recording is read twice. Both also serve the variants and the controls.
"""

import contextlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from eegrepro import dsp
from eegrepro.dsp.spectra import between
from eegrepro.errors import InputError
from eegrepro.formats.features import Features, StoredArrays, read_facts, write_features
from eegrepro.formats.names import find_channel
from eegrepro.papers.yucel import method
from eegrepro.recording import Array, Params, Recording
from eegrepro.seeds import stream
from eegrepro.study.feature_set import FeatureSet, Rows, each_window
from eegrepro.study.sensitivity import Variant, variants
from eegrepro.study.study import Study

GAMMA_FROM = 30  # Hz, in section 3.1
# The controls that run the method on another signal, in the order of the array `control_curves`.
ALTERED_SIGNALS = ("below_gamma", "gamma_alone", "shuffled", "surrogates")
# The method's own curve counts all pairs of vectors. Variants and controls count one in this many.
_THINNING = 7


class Embedding(NamedTuple):
    """The choices on which a recurrence curve depends. Each has a row in the array `curves`."""

    zero_phase: bool
    bins: int
    dimension: int


def study_variants(params: Params) -> list[Variant]:
    """The study as configured, and then with each open choice changed."""
    # Each job is given only the choices that it needs, so they are sorted to keep the rows in step.
    alternatives = dict(sorted(params["sensitivity"].items()))
    return [Variant("as configured", "", params), *variants(params, alternatives)]


def lag_choices(params: Params) -> list[tuple[bool, int]]:
    """The distinct (zero_phase, bins). Each has a row in the arrays `lags` and `cao`."""
    every = (variant.params for variant in study_variants(params))
    return [*dict.fromkeys((each["zero_phase"], each["bins"]) for each in every)]


def subband_of(signal: Array, params: Params, zero_phase: bool) -> Array:
    settings = {key: params[key] for key in ("lowpass", "filter_order", "wavelet")}
    return method.gamma_subband(signal, params["rate"], zero_phase=zero_phase, **settings)


# ---- The first pass


def check_recording(recording: Recording, params: Params) -> Features:
    """The signal that the method is given: the start of one channel's longest unbroken stretch."""
    row = find_channel(params["channel"], recording.channels) if params["channel"] else 0
    if row is None:
        raise InputError(
            f"has no channel {params['channel']}, only {', '.join(recording.channels)}"
        )
    start, stop, _ = max(recording.segments, key=lambda segment: segment.stop - segment.start)
    stop = min(stop, start + round(params["seconds"] * recording.rate))
    signal = method.like_bonn(
        recording.read(start, stop)[row],
        recording.rate,
        seconds=params["seconds"],
        paper_rate=params["rate"],
        lowpass=params["lowpass"],
    )
    notes = []
    if len(recording.channels) > 1 or stop - start < recording.samples:
        notes.append(f"used {(stop - start) / recording.rate:.1f} s of {recording.channels[row]}")
    if recording.rate != params["rate"]:
        notes.append(f"resampled to {params['rate']:g} Hz")
    return Features({"signal": signal}, notes)


def first_pass(recording: Recording, params: Params) -> Features:
    """The subband, each variant's lag and Cao's ratios, and what leaks into the subband."""
    checked = check_recording(recording, params)
    signal, configured = np.asarray(checked.arrays["signal"]), params["zero_phase"]
    phases = {zero_phase for zero_phase, _ in lag_choices(params)}
    subbands = {zero_phase: subband_of(signal, params, zero_phase) for zero_phase in phases}
    lags, ratios, computed = [], [], {}
    for zero_phase, bins in lag_choices(params):
        subband = subbands[zero_phase]
        lag = method.optimum_lag(subband, bins=bins, max_lag=params["max_lag"])
        if (zero_phase, lag) not in computed:  # Other bins often give the same lag.
            computed[zero_phase, lag] = method.cao_ratios(
                subband, lag, max_dimension=params["max_dimension"]
            )
        lags.append(lag)
        ratios.append(computed[zero_phase, lag])
    parts = split_at_gamma(signal, params["rate"])
    arrays: dict[str, Any] = {
        "subband": subbands[configured],
        "other_phase": subbands.get(not configured, []),
        "band_parts": np.array([subband_of(part, params, configured) for part in parts], "f4"),
        "lags": lags,
        "cao": ratios,
    }
    return Features(arrays, checked.notes)


def split_at_gamma(signal: Array, rate: float) -> tuple[Array, Array]:
    """The parts below and above the lower edge of gamma, which add up to the signal."""
    below = between(signal, rate, 0, GAMMA_FROM)
    return below, signal - below


# ---- The vote


def voted_embeddings(study: Study) -> list[Embedding]:
    """The embedding of each of `study_variants`, with the dimension that wins its vote."""
    e1 = np.array([item["cao"] for item in study.items])[:, :, 0]
    rows, embeddings = lag_choices(study.params), []
    for _, _, params in study_variants(study.params):
        choice = params["zero_phase"], params["bins"]
        votes = method.minimum_dimension(e1[:, rows.index(choice)], settle=params["settle"])
        embeddings.append(Embedding(*choice, method.most_voted(votes)))
    return embeddings


def vote(study: Study) -> dict[str, Any]:
    """What the second pass is told."""
    return {"embeddings": [*dict.fromkeys(voted_embeddings(study))]}


# ---- The second pass


def second_pass(first_pass_folder: Path, folder: Path, params: Params) -> None:
    """Write a feature file for each usable recording in the first pass's folder."""
    folder.mkdir(parents=True, exist_ok=True)
    for path in sorted(first_pass_folder.glob("*.npz")):
        facts = read_facts(path)
        if not facts.fault:
            rng = stream(params["seed"], "yucel surrogates", path.stem)
            curves = recurrence_curves(dict(StoredArrays([path])), params, rng)
            write_features(folder / path.name, facts, curves)


def recurrence_curves(
    arrays: dict[str, Array], params: Params, rng: np.random.Generator
) -> dict[str, Array]:
    """A curve for each of the voted `embeddings`, and one for each of ALTERED_SIGNALS."""
    lags = dict(zip(lag_choices(params), arrays["lags"], strict=True))
    curves, computed = list[Array](), {}
    for zero_phase, bins, dimension in params["embeddings"]:
        subband = arrays["subband" if zero_phase == params["zero_phase"] else "other_phase"]
        lag = lags[zero_phase, bins]
        if (zero_phase, lag, dimension) not in computed:
            computed[zero_phase, lag, dimension] = method.recurrence_curve(
                subband, dimension, lag, every=_THINNING if curves else 1
            )
        curves.append(computed[zero_phase, lag, dimension])
    altered = {
        "below_gamma": arrays["band_parts"][0],
        "gamma_alone": arrays["band_parts"][1],
        "shuffled": rng.permutation(arrays["subband"]),
        "surrogates": dsp.phase_randomised(arrays["subband"], rng),
    }
    controls = [_control_curve(altered[name], params) for name in ALTERED_SIGNALS]
    return {"curves": np.array(curves), "control_curves": np.array(controls)}


def _control_curve(series: Array, params: Params) -> Array:
    """With the series' own lag. NaN where it has none, since a control must not stop the study."""
    _, bins, dimension = params["embeddings"][0]
    try:
        lag = method.optimum_lag(series, bins=bins, max_lag=params["max_lag"])
        return method.recurrence_curve(series, dimension, lag, every=_THINNING)
    except InputError:
        return np.full((2, method.THRESHOLDS), np.nan)


# ---- The feature set: the line of each channel and epoch


def _measure(recording: Recording, params: Params) -> Iterator[Rows]:
    settings = {key: value for key, value in params.items() if key != "rate"}
    features = method.RecurrenceFeatures(recording.rate, paper_rate=params["rate"], **settings)

    def lines(x: Array, rate: float) -> dict[str, Array]:
        values = np.full((len(method.FEATURE_NAMES), *x.shape[:-1]), np.nan)
        for channel, epoch in np.ndindex(x.shape[:-1]):
            with contextlib.suppress(InputError):  # A flat epoch, for one, has no line.
                values[:, channel, epoch] = features.fit_transform([x[channel, epoch]])[0]
        return dict(zip(method.FEATURE_NAMES, values, strict=True))

    return each_window(recording, lines, params["seconds"], shortest=method.SHORTEST_SECONDS)


def _why_not(rate: float, params: Params) -> str:
    return "" if rate > 2 * params["lowpass"] else f"{rate:g} Hz cannot hold the gamma subband"


FEATURE_SET = FeatureSet(
    _measure, why_not=_why_not, on_windows=False, is_skewed=lambda name: name != "b0"
)
