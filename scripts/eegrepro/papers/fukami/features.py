"""From a recording to the arrays that the study stores: the method's Z, and that of each control.

A recording is read one section at a time. Whatever it lacks is NaN.
"""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import compress
from typing import NamedTuple

import numpy as np

from eegrepro import dsp
from eegrepro.dsp.signals import require_rate
from eegrepro.dsp.spectra import between
from eegrepro.errors import InputError
from eegrepro.formats.features import Features
from eegrepro.papers.fukami import method, protocol
from eegrepro.recording import Array, Params, Recording, Segment
from eegrepro.study.feature_set import FeatureSet, Rows, each_window
from eegrepro.study.sensitivity import Variant, variants

# The seconds around the start of the test that are kept one by one, to check its timing.
AROUND_START = range(-30, 60)
# The controls on leakage look at HIGH_BAND in the signal below SLOW_BELOW, or above FAST_ABOVE Hz.
HIGH_BAND, SLOW_BELOW, FAST_ABOVE = (30, 40), 8, 25
SPECTRUM_CHOICES = ("taper", "high_pass", "time_constant")
_SHORTEST_REFERENCE = 5


class Times(NamedTuple):
    """When the test, its reference and each section start. None: cut short by the next phase."""

    test: float
    reference: float
    sections: list[float | None]


def spectrum_variants(params: Params) -> list[Variant]:
    """The variants that change the spectra. Each has a row in the array `z_variants`."""
    return variants(params, {choice: params["sensitivity"][choice] for choice in SPECTRUM_CHOICES})


def sham_array(lead: int) -> str:
    """The name under which a sham onset's Z is stored."""
    return f"z_sham_{lead}"


def check_recording(recording: Recording, params: Params) -> Features:
    """`is_covered` says which sections the recording holds, if it also holds the reference."""
    times = _times(recording, params, params["gap"])

    def holds(start: float | None, seconds: int) -> bool:
        return start is not None and recording.window(start, seconds) is not None

    is_covered = ~_is_in_gap(params, params["gap"])
    is_covered &= [holds(start, params["section"]) for start in times.sections]
    if holds(times.reference, params["reference"]["seconds"]):
        return Features({"is_covered": is_covered})
    note = f"it has no unbroken reference from {times.reference:g} s on"
    return Features({"is_covered": np.zeros_like(is_covered)}, [note])


def extract(recording: Recording, params: Params) -> Features:
    """`z` is (gaps, channels, sections, frequencies), with the configured gap first."""
    times, gaps = _times(recording, params, params["gap"]), protocol.gaps(params)
    reference, during = _test_spectra(recording, times, params)
    z = [_z(reference, during, params)]
    for gap in gaps[1:]:
        start = _times(recording, params, gap).reference
        earlier = _spectra(recording, [start], params["reference"]["seconds"], params)[0]
        z.append(_z(earlier, during, {**params, "gap": gap}))
    z_variants = [
        _z(*_test_spectra(recording, times, variant.params), params)
        for variant in spectrum_variants(params)
    ]
    relative = reference / broadband_level(reference), during / broadband_level(during)
    arrays = {
        "z": np.array(z),
        "amplitude": during.mean(axis=-1).swapaxes(0, 1),
        "reference": reference.mean(axis=-1),
        "around_start": _around(recording, times.test, params),
        "z_variants": np.array(z_variants, np.float32),
        "z_relative": _z(*relative, params).astype(np.float32),
        **_leakage(recording, times, params, is_missing=np.isnan(z[0][..., 0])),
        **_control_channels(recording, times, params),
    }
    for lead in params["sham_onsets"]:
        arrays[sham_array(lead)] = _sham(recording, times.test, lead, params)
    is_lost = np.array([np.isnan(spectra[:, 0]).any(axis=-1) for spectra in (reference, *during)])
    return Features(arrays, _losses(recording, times, is_lost, params))


def _times(recording: Recording, params: Params, gap: int) -> Times:
    require_rate(recording.rate, 3, "give a spectrum each second")
    planned, starts = protocol.sections(params), protocol.phase_starts(recording.events, params)
    return Times(
        test=starts[0],
        reference=protocol.reference_start(recording.events, starts[0], gap, params),
        sections=[protocol.section_start(section, starts, params) for section in planned],
    )


def _is_in_gap(params: Params, gap: int) -> Array:
    return np.array([section.elapsed < gap for section in protocol.sections(params)])


def _spectra(
    recording: Recording,
    starts: Sequence[float | None],
    seconds: int,
    params: Params,
    alter: Callable[[Array], Array] = np.asarray,
) -> Array:
    """(starts, channels, frequencies, seconds), of each stretch as `alter` leaves it."""
    settings = {key: params[key] for key in ("max_frequency", *SPECTRUM_CHOICES)}
    shape = len(starts), len(recording.channels), params["max_frequency"], seconds
    spectra = np.full(shape, np.nan)
    for index, start in enumerate(starts):
        if start is not None and (signals := recording.window(start, seconds)) is not None:
            spectra[index] = method.amplitude_spectra(alter(signals), recording.rate, **settings)
    return spectra


def _test_spectra(
    recording: Recording, times: Times, params: Params, alter: Callable[[Array], Array] = np.asarray
) -> tuple[Array, Array]:
    """The spectra of the reference, and those of every section."""
    seconds = params["reference"]["seconds"]
    reference = _spectra(recording, [times.reference], seconds, params, alter)[0]
    return reference, _spectra(recording, times.sections, params["section"], params, alter)


def _z(reference: Array, during: Array, params: Params) -> Array:
    """(channels, sections, frequencies); NaN for the sections within the `gap`."""
    z = np.stack([method.z_by_frequency(reference, section) for section in during], axis=1)
    z[:, _is_in_gap(params, params["gap"])] = np.nan
    return z


def _losses(recording: Recording, times: Times, is_lost: Array, params: Params) -> list[str]:
    """Which stretches gave nothing, and why. `is_lost` is (reference and sections, channels)."""
    stretches = [("the reference", times.reference, params["reference"]["seconds"])] + [
        (section.label, start, params["section"])
        for section, start in zip(protocol.sections(params), times.sections, strict=True)
    ]
    lost: dict[str, list[str]] = {}
    for (label, start, seconds), channels in zip(stretches, is_lost, strict=True):
        if not channels.any():
            continue
        if start is None:
            cause = "cut short by the next phase"
        elif recording.window(start, seconds) is not None:
            names = ", ".join(compress(recording.channels, channels))
            cause = f"flat for a second or more at {names}"
        elif start < 0 or start + seconds > recording.duration:
            cause = "outside the recording"
        else:
            cause = "broken by a gap"
        lost.setdefault(cause, []).append(label)
    notes = [
        f"{cause}: {'throughout' if len(labels) == len(stretches) else ', '.join(labels)}"
        for cause, labels in lost.items()
    ]
    if params["max_frequency"] >= recording.rate / 2:
        notes.append(f"no Z from {recording.rate / 2:g} Hz up, which is half the rate")
    return notes


# ---- The controls' arrays


def broadband_level(spectra: Array) -> Array:
    """(..., 1, seconds): the geometric mean over frequencies, in which each counts alike."""
    logarithms = np.log(np.where(spectra > 0, spectra, np.nan))
    return np.asarray(np.exp(method.known_mean(logarithms, axis=-2))[..., None, :])


def _leakage(
    recording: Recording, times: Times, params: Params, is_missing: Array
) -> dict[str, Array]:
    """HIGH_BAND in parts of the signal. Each array is (channels, sections), like `is_missing`.

    `slow_share` is the share of a second's power in that band which comes from the slow part.
    """
    params = {**params, "max_frequency": HIGH_BAND[1]}

    def high_band_of(low: float, high: float) -> list[Array]:
        part = partial(between, rate=recording.rate, low=low, high=high)
        spectra = _test_spectra(recording, times, params, part)
        return [each[..., HIGH_BAND[0] - 1 :, :] for each in spectra]

    slow, rest = high_band_of(0, SLOW_BELOW), high_band_of(SLOW_BELOW, np.inf)
    slow_power, other_power = ((during**2).sum(axis=-2) for _, during in (slow, rest))
    reference, during = high_band_of(FAST_ABOVE, np.inf)
    arrays = {
        "slow_share": (slow_power / (slow_power + other_power)).mean(axis=-1).T,
        "z_high_band_of_slow": _z(slow[0], slow[1], params).mean(axis=-1),
        "z_high_band_of_fast": _z(reference, during, params).mean(axis=-1),
    }
    return {name: np.where(is_missing, np.nan, values) for name, values in arrays.items()}


def _around(recording: Recording, start: float, params: Params) -> Array:
    """(channels, seconds, frequencies), over AROUND_START."""
    parts = _spectra(recording, [start + offset for offset in AROUND_START[::30]], 30, params)
    return np.concatenate(parts, axis=-1).swapaxes(1, 2).astype(np.float32)


def _sham(recording: Recording, start: float, lead: int, params: Params) -> Array:
    """Z as if the test began `lead` seconds early, in the sections that end before it does."""
    onset, planned = start - lead, protocol.sections(params)
    starts: list[float | None] = [
        onset + each.elapsed for each in planned if each.elapsed + params["section"] <= lead
    ]
    times = Times(onset, onset - params["reference"]["seconds"], starts or [None])
    z = method.z_by_frequency(*_test_spectra(recording, times, params))
    return z.swapaxes(0, 1).astype(np.float32)


def _control_channels(recording: Recording, times: Times, params: Params) -> dict[str, Array]:
    """The `control_channels`' Z, and their spectra around the start."""
    names, highest = params["control_channels"], params["max_frequency"]
    z = np.full((len(names), len(times.sections), highest), np.nan, np.float32)
    around = np.full((len(names), len(AROUND_START), highest), np.nan, np.float32)
    for index, name in enumerate(names):
        # One by one, as each may have a rate of its own. The analysis reports those absent.
        with contextlib.suppress(InputError):
            channel = recording.with_channels([name])
            reference, during = map(_flat_as_zero, _test_spectra(channel, times, params))
            z[index] = _z(reference, during, params)[0]
            around[index] = _around(channel, times.test, params)[0]
    return {"z_control_channels": z, "control_channels_around_start": around}


def _flat_as_zero(spectra: Array) -> Array:
    """A sensor at rest may be flat, which is a measurement unless it lasts the whole stretch."""
    return np.where(np.isnan(spectra).all(axis=-1, keepdims=True), np.nan, np.nan_to_num(spectra))


# ---- The feature set: each channel's Z in each band, against the start of the recording


def _measure(recording: Recording, params: Params) -> Iterator[Rows]:
    rate, (start, stop, onset) = recording.rate, recording.segments[0]
    bands = {
        name: edges for name, edges in params["bands"].items() if edges and edges[1] < rate / 2
    }
    end = min(stop, start + round(params["section"] * rate))
    if end - start < _SHORTEST_REFERENCE * rate or not bands:
        return

    def spectra(x: Array) -> Array:
        # A flat second's amplitude, which the study treats as missing, is taken for the 0 it is.
        amplitude = method.amplitude_spectra(x, rate, max_frequency=params["max_frequency"])
        return np.nan_to_num(amplitude)

    reference = spectra(recording.read(start, end))

    def z_scores(x: Array, rate: float) -> dict[str, Array]:
        z = [dsp.rank_z(reference, spectra(section)) for section in x.swapaxes(0, 1)]
        means = method.band_means(np.array(z), bands).T
        return dict(zip((f"z_{band}" for band in bands), means, strict=True))

    later = [Segment(end, stop, onset + (end - start) / rate), *recording.segments[1:]]
    yield from each_window(replace(recording, segments=later), z_scores, params["section"])


FEATURE_SET = FeatureSet(_measure, on_windows=False, two_states=True)
