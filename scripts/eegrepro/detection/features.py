"""Every feature set's windows, brought onto the same one-second decisions."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from eegrepro.errors import InputError
from eegrepro.feature_sets.registry import Configured, configured
from eegrepro.formats.features import Features, StoredArrays, file_stem, read_facts
from eegrepro.recording import Array, Params, Recording
from eegrepro.release import VERSION
from eegrepro.study.feature_set import Rows, each_window

_TINY = 1e-12  # 0 has no logarithm.
_NO_DECISION = "has no two unbroken seconds in which a channel varies"


def check_recording(recording: Recording, params: Params) -> Features:
    """The `times` of the decisions, if no second is flat. Refuses a recording that has none."""
    ends, has_decision = _seconds(recording)
    return Features({"times": ends[has_decision]})


def extract(recording: Recording, params: Params) -> Features:
    """`times` are the ends of the seconds that get a decision, and `seconds` is all the signal.

    For each of `params["sets"]`, `values.<set>` is (times, `names.<set>`). A set that does not
    apply has no names, and `why_not.<set>` says why. `params["stored"]` may name, by set, a folder
    in which that paper's own study has stored its features with the same settings.
    """
    ends, has_decision = _seconds(recording)
    ranges = each_window(recording, lambda x, rate: {"range": np.ptp(x, axis=-1)}, seconds=1)
    varies = np.hstack([rows.values["range"] for rows in ranges]) > 0  # (channels, seconds)
    has_decision &= varies.any(axis=0)
    if not has_decision.any():
        raise InputError(_NO_DECISION)
    arrays: dict[str, Array | str | float] = {
        "times": ends[has_decision],
        "seconds": recording.samples / recording.rate,
    }
    for name, settings in params["sets"].items():
        feature_set = configured(name, settings)
        reason = why_not(feature_set, recording.rate)
        rows = [] if reason else _rows(feature_set, recording, params)
        table = _by_second(feature_set, rows, recording.rate, ends, varies)
        arrays[f"names.{name}"] = np.array([*table], str)
        if table.empty:
            arrays[f"why_not.{name}"] = reason or "the recording is too short for it"
        else:
            arrays[f"values.{name}"] = table.to_numpy(np.float32)[has_decision]
    return Features(arrays)


def why_not(feature_set: Configured, rate: float) -> str:
    """Why the set cannot serve as a detector at this rate; empty if it can."""
    if not feature_set.definition.on_windows:
        return "it works on epochs, not on windows of a second or two"
    return feature_set.why_not(rate)


def _seconds(recording: Recording) -> tuple[Array, Array]:
    """The end of each whole second, and whether it gets a decision.

    A window may last two seconds, so the first second after a start or a gap gets none.
    """
    size = max(1, round(recording.rate))
    ends, has_decision = [], []
    for start, stop, onset in recording.segments:
        counts = np.arange(1, (stop - start) // size + 1)
        ends.append(onset + counts * size / recording.rate)
        has_decision.append(counts > 1)
    if not any(each.any() for each in has_decision):
        raise InputError(_NO_DECISION)
    return np.concatenate(ends), np.concatenate(has_decision)


def _rows(feature_set: Configured, recording: Recording, params: Params) -> Iterable[Rows]:
    """From the paper's own feature file if there is one, and otherwise from the signal."""
    folder = params.get("stored", {}).get(feature_set.name)
    read = feature_set.definition.from_stored
    if folder and read and (path := folder / f"{file_stem(recording.name)}.npz").exists():
        facts = read_facts(path)
        if facts.release == VERSION and not facts.fault:
            return [read(StoredArrays([path]), recording, feature_set.settings)]
    return feature_set.rows(recording)


def _by_second(
    feature_set: Configured, rows: Iterable[Rows], rate: float, ends: Array, varies: Array
) -> pd.DataFrame:
    """The mean of the windows that end in each second. Where none does, the last value stands."""
    pieces = []
    for onsets, duration, values in rows:
        second = np.searchsorted(ends, onsets + duration - 0.5 / rate)
        is_used = varies[:, second.clip(max=len(ends) - 1)]
        is_used[:, ~is_used.any(axis=0)] = True  # Such a second is dropped later.
        columns: dict[str, Array] = {}
        for name, value in values.items():
            # In the precision of a feature file, so that it makes no difference to read one.
            seen = value.astype(np.float32)
            if feature_set.definition.is_skewed(name):
                seen = np.log(seen + _TINY)
            columns |= {name: seen} if seen.ndim == 1 else _across_channels(name, seen, is_used)
        pieces.append(pd.DataFrame(columns, index=second))
    if not pieces:
        return pd.DataFrame()
    return pd.concat(pieces).groupby(level=0).mean().reindex(range(len(ends))).ffill()


def _across_channels(name: str, value: Array, is_used: Array) -> dict[str, Array]:
    """Four statistics of a (channels, windows) value, over the channels that are used."""
    return {
        f"{name}_mean": value.mean(axis=0, where=is_used, dtype=float),
        f"{name}_sd": value.std(axis=0, where=is_used, dtype=float),
        f"{name}_min": value.min(axis=0, where=is_used, initial=np.inf),
        f"{name}_max": value.max(axis=0, where=is_used, initial=-np.inf),
    }
