"""Each paper's features of one and the same epoch."""

import numpy as np

from eegrepro.dsp.ranks import rank_z
from eegrepro.errors import InputError
from eegrepro.formats.features import Features
from eegrepro.papers.fukami.features import amplitude_spectra, band_means
from eegrepro.papers.sakkalis.features import biomarkers
from eegrepro.papers.shrestha.features import band_energies
from eegrepro.papers.tito.features import measure
from eegrepro.papers.yucel.features import excerpt, first_minimum, gamma_subband, recurrence_curve
from eegrepro.papers.yucel.line import fit_line
from eegrepro.recording import Array, Params, Recording

_SECTION_SECONDS = 30
_TINY = 1e-12  # A flat second has no energy, and 0 has no logarithm.


def extract(recording: Recording, params: Params) -> Features:
    """An array a paper, as (channels, features); `tito`'s is across channels, in one row."""
    epoch = _stretch(recording, params["mark"], params["settle"], params["seconds"])
    epoch = epoch - epoch.mean(axis=1, keepdims=True)
    arrays = {
        paper: describe(epoch, recording.rate, {**params[paper], **extra})
        for paper, describe, extra in (
            ("yucel", _yucel, {"dimension": params["dimension"], "channel": None}),
            ("shrestha", _shrestha, {}),
            ("tito", _tito, {}),
            ("sakkalis", _sakkalis, {}),
        )
    }
    if params["contrast"]:
        other = _stretch(recording, params["contrast"], params["settle"], _SECTION_SECONDS)
        arrays["fukami"] = _fukami(epoch, other, recording.rate, params["fukami"])
    return Features(arrays)


def _stretch(recording: Recording, mark: str | None, settle: float, seconds: float) -> Array:
    spans = [
        (e.onset, e.duration)
        for e in recording.events
        if e.label.casefold() == (mark or "").casefold()
    ]
    for onset, duration in spans if mark else [(0.0, recording.duration)]:
        signals = recording.window(onset + settle, seconds)
        if signals is not None and not 0 < duration < settle + seconds:
            return signals
    within = f" after a mark '{mark}'" if mark else ""
    raise InputError(f"has no unbroken {seconds:g} s from {settle:g} s on{within}")


def _over_time(values: Array) -> Array:
    """(..., windows) to (..., 4): a paper that scores windows must here score a whole epoch."""
    return np.stack([*np.quantile(values, [0.1, 0.5, 0.9], axis=-1), values.std(axis=-1)], axis=-1)


def _yucel(epoch: Array, rate: float, params: Params) -> Array:
    rows = []
    for channel in epoch:
        signal, _ = excerpt(Recording.from_array(channel, rate, ["a channel"]), params)
        subband = gamma_subband(signal, params, params["zero_phase"])
        lag = first_minimum(subband, params["bins"], params["max_lag"])
        curve = recurrence_curve(subband, params["dimension"], lag)
        a0, b0, eps0 = fit_line(curve, params["linear_region"])
        rows.append([np.log(a0), b0, np.log(eps0)])
    return np.array(rows)


def _shrestha(epoch: Array, rate: float, params: Params) -> Array:
    energy = np.log(band_energies(epoch, rate, params) + _TINY)
    return _over_time(energy.swapaxes(1, 2)).reshape(len(epoch), -1)


def _tito(epoch: Array, rate: float, params: Params) -> Array:
    # One channel's mean is also its minimum and its maximum.
    statistics = slice(None if len(epoch) > 1 else 1)
    series = (
        values[statistics] if "autocorrelation" in name else np.log(values[statistics] + _TINY)
        for name, values in measure(epoch, rate, params).items()
    )
    return _over_time(np.array([*series])).reshape(1, -1)


def _sakkalis(epoch: Array, rate: float, params: Params) -> Array:
    """The paper's three methods, without our scaled ARMA."""
    return biomarkers(epoch, rate, params)[:3].swapaxes(0, 1).reshape(len(epoch), -1)


def _fukami(epoch: Array, other: Array, rate: float, params: Params) -> Array:
    reference, section = (
        amplitude_spectra(x, rate, params["max_frequency"]) for x in (epoch, other)
    )
    bands = {name: edges for name, edges in params["bands"].items() if edges}
    # A flat second's amplitude, which the study treats as missing, is here taken for the 0 it is.
    z = rank_z(np.nan_to_num(reference[..., :_SECTION_SECONDS]), np.nan_to_num(section))
    return band_means(z, bands)
