"""Each feature set's description of one and the same epoch of a recording."""

from itertools import pairwise

import numpy as np

from eegrepro.errors import InputError
from eegrepro.feature_sets.registry import Configured, configured
from eegrepro.formats.features import Features
from eegrepro.recording import Array, Params, Recording, Segment

_STATE_SECONDS = 30  # Of each state, for a set that compares two.
_TINY = 1e-12  # A flat second has no energy, and 0 has no logarithm.


def check_recording(recording: Recording, params: Params) -> Features:
    """Refuses a recording that lacks the epoch, and gives the reason of each set that is unfit."""
    inputs = _inputs(recording, params)
    return Features({each.name: given for each, given in inputs if isinstance(given, str)})


def extract(recording: Recording, params: Params) -> Features:
    """A vector for each of `params["sets"]`; for a set that does not apply, the reason as text."""
    arrays = {
        feature_set.name: given if isinstance(given, str) else _vector(feature_set, given)
        for feature_set, given in _inputs(recording, params)
    }
    return Features(arrays)


def _inputs(recording: Recording, params: Params) -> list[tuple[Configured, Recording | str]]:
    """Each set with the signal that it is to describe, or with the reason that it cannot."""
    epoch = _epoch(recording, params["mark"], params["settle"], params["seconds"])
    inputs: list[tuple[Configured, Recording | str]] = []
    for name, settings in params["sets"].items():
        feature_set = configured(name, settings)
        if reason := feature_set.why_not(recording.rate):
            inputs.append((feature_set, reason))
        elif not feature_set.definition.two_states:
            inputs.append((feature_set, _as_recording([epoch], recording)))
        elif params["contrast"]:
            first = epoch[:, : round(_STATE_SECONDS * recording.rate)]
            second = _epoch(recording, params["contrast"], params["settle"], _STATE_SECONDS)
            inputs.append((feature_set, _as_recording([first, second], recording)))
        else:
            inputs.append(
                (feature_set, "it compares two states, and `contrast` names no second one")
            )
    return inputs


def _epoch(recording: Recording, mark: str | None, settle: float, seconds: float) -> Array:
    """The first unbroken `seconds` that start `settle` after the mark, less each channel's mean."""
    spans = [(0.0, recording.duration)]
    if mark:
        marked = [event for event in recording.events if event.label.casefold() == mark.casefold()]
        spans = [(event.onset, event.duration) for event in marked]
    for onset, duration in spans:
        signals = recording.window(onset + settle, seconds)
        ends_too_soon = 0 < duration < settle + seconds  # A mark may state no duration.
        if signals is not None and not ends_too_soon:
            return np.asarray(signals - signals.mean(axis=1, keepdims=True))
    after_mark = f" after a mark '{mark}'" if mark else ""
    raise InputError(f"has no unbroken {seconds:g} s from {settle:g} s on{after_mark}")


def _as_recording(epochs: list[Array], source: Recording) -> Recording:
    """The epochs as segments of one recording, with its channels in the order of their names."""
    edges = np.cumsum([0, *(epoch.shape[1] for epoch in epochs)]).tolist()
    return Recording.from_array(
        np.hstack(epochs)[np.argsort(source.channels)],
        source.rate,
        sorted(source.channels),
        name=source.name,
        segments=[Segment(start, stop, start / source.rate) for start, stop in pairwise(edges)],
    )


def _vector(feature_set: Configured, epoch: Recording) -> Array | str:
    """Windows give their 10th, 50th and 90th percentiles and their SD; epochs give their mean."""
    pieces = [rows.values for rows in feature_set.rows(epoch) if len(rows.onsets)]
    if not pieces:
        return "the epoch is too short for it"
    series = []
    for name in pieces[0]:
        values = np.hstack([np.atleast_2d(piece[name]) for piece in pieces]).astype(float)
        if not np.isfinite(values).all():
            raise InputError(f"{feature_set.name} has no {name} for its epoch; is a channel flat?")
        series.append(np.log(values + _TINY) if feature_set.definition.is_skewed(name) else values)
    rows = np.vstack(series)
    if not feature_set.definition.on_windows:
        return np.asarray(rows.mean(axis=1))
    return np.vstack([np.quantile(rows, [0.1, 0.5, 0.9], axis=1), rows.std(axis=1)]).T.ravel()
