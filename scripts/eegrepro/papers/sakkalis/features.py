"""From a recording to the arrays that the study stores: the biomarkers, and their variants."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from eegrepro import dsp
from eegrepro.dsp.signals import require_rate
from eegrepro.errors import InputError
from eegrepro.formats.features import Features
from eegrepro.papers.sakkalis import method
from eegrepro.papers.sakkalis.epochs import RankedEpochs, rank_epochs, read_epoch, spans
from eegrepro.recording import Array, Params, Recording
from eegrepro.study.feature_set import FeatureSet, Rows, each_window
from eegrepro.study.sensitivity import variants

# The last is ours: the ARMA power times its estimated error variance, where the paper takes 1.
ALL_METHODS = (*method.METHODS, "arma_scaled")
FT, WT, ARMA, ARMA_SCALED = range(4)

# What is stored for each condition of a recording.
Stored = Literal[
    "channels",  # those that have a signal
    "onsets",  # of the epochs that are used, from the best on
    "amplitudes",  # peak to peak, of those epochs
    "candidates",  # how many epochs there were to choose from
    "is_marked",  # whether a mark chose the best epoch
    "signals",  # (channels, samples) of the best epoch, standardised, for the controls
    "deviations",  # each channel's SD, which restores `signals` to microvolts
    "by_epoch",  # (epochs, ALL_METHODS, channels, bands) of biomarkers
    "by_model",  # (`arma_models`, channels, bands) of the best epoch's biomarkers
]


def array_name(stored: Stored, condition: int) -> str:
    """A condition's number is its index in `marks`, or 0 where there are no marks."""
    return f"{stored}{condition}"


def arma_model(params: Params) -> Params:
    """The keywords of `method.arma_power`."""
    return {key: params[key] for key in ("order", "state_noise", "prior")}


def arma_models(params: Params) -> list[Params]:
    """The models that are fitted to every recording, with the configured one first."""
    alternatives = {
        "order": sorted(params["orders"]),
        "state_noise": sorted(params["state_noises"]),
    }
    configured = arma_model(params)
    return [configured, *(variant.params for variant in variants(configured, alternatives))]


def all_biomarkers(signals: Array, rate: float, params: Params) -> Array:
    """(ALL_METHODS, channels, bands) of one epoch. One fit serves both kinds of ARMA power."""
    ft, wt = method.biomarkers(signals, rate, "ft"), method.biomarkers(signals, rate, "wt")
    power, variance = method.arma_power(method.standardised(signals), rate, **arma_model(params))
    return np.array([ft, wt, np.log10(power), np.log10(power * variance[..., None])])


def band_notes(rate: float) -> list[str]:
    """Which bands this rate shortens, and which it leaves out."""
    kept = method.bands_at(rate)
    cut = [f"{band} is cut at {rate / 2:g} Hz" for band in kept if method.BANDS[band][1] > rate / 2]
    return cut + [f"{band} is dropped at this rate" for band in method.BANDS if band not in kept]


def check_recording(recording: Recording, params: Params) -> Features:
    """The conditions that have an epoch, and the channels that have a signal in each."""
    return _conditions_and_channels(recording, *_epochs_by_condition(recording, params))


def extract(recording: Recording, params: Params) -> Features:
    """All that is `Stored`, for each condition that has an epoch."""
    rate, marks = params["rate"] or recording.rate, params["marks"]
    by_condition, notes = _epochs_by_condition(recording, params)
    arrays = dict(_conditions_and_channels(recording, by_condition, notes).arrays)
    for condition, epochs in by_condition.items():
        for stored, array in _measure_epochs(recording, epochs, rate, params).items():
            arrays[array_name(stored, condition)] = array
        if flat := ", ".join(np.array(recording.channels)[~epochs.has_signal]):
            prefix = f"{marks[condition]}: " if marks else ""
            notes.append(f"{prefix}flat, and left out: {flat}")
    if rate != recording.rate:
        notes.append(f"resampled to {rate:g} Hz")
    return Features(arrays, notes + band_notes(rate))


def _epochs_by_condition(
    recording: Recording, params: Params
) -> tuple[dict[int, RankedEpochs], list[str]]:
    """The epochs of each condition, and why the other conditions have none."""
    require_rate(recording.rate, method.RATE_ABOVE, "reach the beta band")
    if params["rate"] and params["rate"] > recording.rate:
        raise InputError(
            f"at {recording.rate:g} Hz it cannot fill a `rate` of {params['rate']:g} Hz"
        )
    by_condition, faults = {}, []
    for condition, mark in enumerate(params["marks"] or [None]):
        try:
            if not (within := spans(recording, mark, params["marks"])):
                raise InputError("it has no such mark")
            by_condition[condition] = rank_epochs(recording, within, params)
        except InputError as error:
            faults.append(f"{mark}: {error}" if mark else str(error))
    if not by_condition:
        raise InputError("; ".join(faults))
    return by_condition, faults


def _conditions_and_channels(
    recording: Recording, by_condition: dict[int, RankedEpochs], notes: list[str]
) -> Features:
    arrays: dict[str, ArrayLike] = {"conditions": [*by_condition]}
    for condition, epochs in by_condition.items():
        arrays[array_name("channels", condition)] = np.array(recording.channels)[epochs.has_signal]
    return Features(arrays, notes)


def _measure_epochs(
    recording: Recording, epochs: RankedEpochs, rate: float, params: Params
) -> dict[Stored, ArrayLike]:
    def read(onset: float) -> Array:
        signals = read_epoch(recording, onset, params["seconds"])[epochs.has_signal]
        return dsp.resample(signals - signals.mean(axis=1, keepdims=True), recording.rate, rate)

    onsets = epochs.onsets[: 1 + params["other_epochs"]]
    by_epoch = np.array([all_biomarkers(read(onset), rate, params) for onset in onsets])
    best, (_, *other_models) = read(onsets[0]), arma_models(params)
    by_other_models = [method.biomarkers(best, rate, "arma", **model) for model in other_models]
    return {
        "onsets": onsets,
        "amplitudes": epochs.amplitudes[: len(onsets)],
        "candidates": len(epochs.onsets),
        "is_marked": epochs.is_marked,
        "signals": method.standardised(best).astype(np.float32),
        "deviations": best.std(axis=1, dtype=np.float64),
        "by_epoch": by_epoch,
        "by_model": [by_epoch[0, ARMA], *by_other_models],
    }


# ---- The feature set: the paper's three biomarkers of each channel and epoch


def _measure(recording: Recording, params: Params) -> Iterator[Rows]:
    def log_powers(x: Array, rate: float) -> dict[str, Array]:
        bands, has_signal, model = method.bands_at(rate), np.ptp(x, axis=-1) > 0, arma_model(params)
        columns: dict[str, Array] = {}
        for name in method.METHODS:
            values = np.full((*has_signal.shape, len(bands)), np.nan)
            if has_signal.any():
                values[has_signal] = method.biomarkers(x[has_signal], rate, name, **model)
            columns |= {f"{name}_{band}": values[..., index] for index, band in enumerate(bands)}
        return columns

    return each_window(recording, log_powers, params["seconds"], shortest=5)


def _why_not(rate: float, params: Params) -> str:
    return "" if rate > method.RATE_ABOVE else f"it needs over {method.RATE_ABOVE} samples a second"


FEATURE_SET = FeatureSet(_measure, why_not=_why_not, on_windows=False)
