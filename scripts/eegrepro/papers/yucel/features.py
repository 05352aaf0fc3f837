"""What is computed for each recording: sections 3.1 to 3.3.1 of the paper.

There are two passes, because the dimension of the second is voted on by all the recordings.
"""

from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
import pywt
from scipy.signal import butter, sosfilt, sosfilt_zi, sosfiltfilt

from eegrepro.dsp.delays import delay_vectors, lagged_information
from eegrepro.dsp.embedding import cao
from eegrepro.dsp.recurrence import recurrence_rate
from eegrepro.dsp.resampling import resample
from eegrepro.errors import InputError
from eegrepro.formats.channels import normalise
from eegrepro.formats.features import Features
from eegrepro.papers.yucel.variants import subband_variants
from eegrepro.recording import Array, Params, Recording

_SHORTEST_SECONDS = 5
_FEWEST_VECTORS = 50
_THRESHOLDS = 100


def embed(recording: Recording, params: Params) -> Features:
    """The first pass: each variant's lag and Cao's ratios, a row a variant."""
    signal, notes = excerpt(recording, params)
    lags, ratios, known = [], [], {}
    for zero_phase, bins in subband_variants(params):
        subband = gamma_subband(signal, params, zero_phase)
        lag = first_minimum(subband, bins, params["max_lag"])
        if (zero_phase, lag) not in known:
            _require_vectors(subband, params["max_dimension"] + 2, lag)
            known[zero_phase, lag] = cao(subband, lag, params["max_dimension"])
        lags.append(lag)
        ratios.append(known[zero_phase, lag])
    subband = gamma_subband(signal, params, params["zero_phase"])
    arrays: dict[str, Any] = {"subband": subband, "lags": lags, "cao": ratios}
    return Features(arrays, notes)


def recur(recording: Recording, params: Params) -> Features:
    """The second pass: thresholds and recurrence rates for each of the voted `embeddings`."""
    signal, _ = excerpt(recording, params)
    curves, known = [], {}
    for zero_phase, bins, dimension in params["embeddings"]:
        subband = gamma_subband(signal, params, zero_phase)
        lag = first_minimum(subband, bins, params["max_lag"])
        if (key := (zero_phase, lag, dimension)) not in known:
            known[key] = recurrence_curve(subband, dimension, lag)
        curves.append(known[key])
    return Features({"curves": curves})


def excerpt(recording: Recording, params: Params) -> tuple[Array, list[str]]:
    """The start of one channel, at the paper's rate so that one wavelet level is the same band."""
    name = normalise(params["channel"] or recording.channels[0])
    if name not in recording.channels:
        raise InputError(f"has no channel {name}, only {', '.join(recording.channels)}")
    if recording.rate <= 2 * params["lowpass"]:
        raise InputError(f"at {recording.rate:g} Hz it cannot hold the gamma subband")
    start, stop, _ = max(recording.segments, key=lambda segment: segment.stop - segment.start)
    stop = min(stop, start + round(params["seconds"] * recording.rate))
    seconds = (stop - start) / recording.rate
    if seconds < _SHORTEST_SECONDS:
        raise InputError(f"too short: {seconds:.2f} s, where the method needs {_SHORTEST_SECONDS}")
    signal = recording.read(start, stop)[recording.channels.index(name)]
    if not np.ptp(signal):
        raise InputError(f"flat: every sample of {name} is {signal[0]:g}")
    is_whole = len(recording.channels) == 1 and stop - start == recording.samples
    notes = [] if is_whole else [f"used {seconds:.1f} s of {name}"]
    if recording.rate != params["rate"]:
        notes.append(f"resampled to {params['rate']:g} Hz")
    return resample(signal - signal.mean(), recording.rate, params["rate"]), notes


def gamma_subband(signal: Array, params: Params, zero_phase: bool) -> Array:
    """The detail coefficients of one wavelet level of the low-passed signal."""
    sections, at_rest = _lowpass(params["filter_order"], params["lowpass"], params["rate"])
    if zero_phase:
        filtered = sosfiltfilt(sections, signal)
    else:
        filtered, _ = sosfilt(sections, signal, zi=at_rest * signal[0])
    return np.asarray(pywt.dwt(filtered, params["wavelet"])[1])


@cache
def _lowpass(order: int, cutoff: float, rate: float) -> tuple[Array, Array]:
    sections = butter(order, cutoff, fs=rate, output="sos")
    return sections, sosfilt_zi(sections)


def first_minimum(series: Array, bins: int, max_lag: int) -> int:
    """The lag of the first local minimum of the mutual information."""
    information = lagged_information(series, bins, min(max_lag + 1, len(series) - 1))
    for lag, (now, following) in enumerate(pairwise(information)):
        if following > now and lag > 0:
            return lag
    raise InputError(
        f"the mutual information of its subband has no minimum up to lag {max_lag}, "
        f"with {bins} bins; see `max_lag`"
    )


def recurrence_curve(series: Array, dimension: int, lag: int) -> Array:
    """(2, thresholds): even thresholds from 0 to past the steep part, and the rate at each."""
    _require_vectors(series, dimension, lag)
    vectors = delay_vectors(series, dimension, lag)
    # Amplitudes differ a hundredfold between recordings, so each sets its own range from a sample
    # of its distances: every vector against the ones a third and a half of the series away.
    partners = [np.roll(vectors, len(vectors) // share, axis=0) for share in (2, 3)]
    reach = np.quantile(np.linalg.norm(vectors - np.array(partners), axis=-1), 0.95)
    thresholds = np.linspace(0, 1.25 * reach, _THRESHOLDS)
    return np.array([thresholds, recurrence_rate(series, thresholds, dimension, lag)])


def _require_vectors(series: Array, dimension: int, lag: int) -> None:
    if len(series) - (dimension - 1) * lag < _FEWEST_VECTORS:
        raise InputError(f"too short for {dimension} dimensions at its lag of {lag}")
