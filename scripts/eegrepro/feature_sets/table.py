"""A recording's features as a tidy table, with a row for each window or epoch."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from eegrepro import catalogue
from eegrepro.errors import InputError, suggest
from eegrepro.feature_sets.own import Function, own_set
from eegrepro.feature_sets.registry import BUILT_IN, Configured, configured, settings_of
from eegrepro.formats.reader import read_recording
from eegrepro.recording import Array, Recording

if TYPE_CHECKING:
    import mne


def feature_table(
    recording: "Recording | mne.io.BaseRaw", feature_set: str | Function, **settings: Any
) -> pd.DataFrame:
    """Compute a feature set on a recording, as a table with a row for each window or epoch.

    Parameters
    ----------
    recording : Recording or mne.io.Raw
        The signals. A Raw is read as `read_recording` reads it.
    feature_set : str or callable
        The name of a set, such as "bandpower" or "tito". Or a function ``(x, rate)`` that takes µV
        of shape (channels, windows, samples) and returns a dict of (channels, windows) arrays.
    **settings
        Keys of the paper's section of the config. With a function, `seconds` is the length of a
        window, 1 by default.

    Returns
    -------
    pandas.DataFrame
        `onset` and `duration` in seconds, then the features. docs/features.md gives their units.

    Examples
    --------
    >>> ramp = Recording.from_array(2 * np.arange(512), 256, ["Cz"])
    >>> feature_table(ramp, "line_length")
       onset  duration  line_length
    0    0.0       1.0          2.0
    1    1.0       1.0          2.0
    """
    if not isinstance(recording, Recording):
        recording = read_recording(recording)
    if callable(feature_set):
        name = getattr(feature_set, "__name__", "function")
        chosen = Configured(name, own_set(name, feature_set, **settings), {})
    elif feature_set in BUILT_IN:
        defaults = settings_of(feature_set, catalogue.defaults())
        for key in settings.keys() - defaults.keys():
            raise InputError(f"{feature_set} has no setting '{key}'; {suggest(key, defaults)}")
        chosen = configured(feature_set, defaults | settings)
    else:
        raise InputError(
            f"no feature set is named '{feature_set}'; {suggest(feature_set, BUILT_IN)}"
        )
    if reason := chosen.why_not(recording.rate):
        raise InputError(f"{recording.name}: no features of {chosen.name}, as {reason}")
    pieces = [*table_in_pieces(recording, chosen)]
    if not pieces:
        return pd.DataFrame({"onset": [], "duration": []})
    return pd.concat(pieces, ignore_index=True)


def table_in_pieces(recording: Recording, feature_set: Configured) -> Iterator[pd.DataFrame]:
    """Yield the table in pieces. `<name>` is the mean over the channels' `<name>_<channel>`."""
    for onsets, duration, values in feature_set.rows(recording):
        columns = {"onset": onsets, "duration": np.full(len(onsets), duration)}
        columns |= {name: _over_channels(value) for name, value in values.items()}
        for name, value in values.items():
            if value.ndim == 2 and len(value) > 1:
                names = (f"{name}_{channel}" for channel in recording.channels)
                columns |= dict(zip(names, value, strict=True))
        yield pd.DataFrame(np.array([*columns.values()], float).T, columns=[*columns], copy=False)


def _over_channels(value: Array) -> Array:
    return value if value.ndim == 1 else np.asarray(pd.DataFrame(value).mean())
