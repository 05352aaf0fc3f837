"""Signals saved as an array, by numpy or MATLAB, perhaps beside their rate and their names."""

import io
import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from eegrepro.errors import InputError
from eegrepro.formats.archive import container, read_bytes
from eegrepro.formats.columns import Table
from eegrepro.formats.values import doubt
from eegrepro.limits import check_limit
from eegrepro.recording import Array
from eegrepro.wording import some_of

ARRAY_ENDINGS = (".npy", ".mat")
_RATE = re.compile(
    r"(\w*(?=samp)|i?eeg|\w+_)?"
    r"(fs|sr|s_?rate|sfreq|fsample|samp(le|ling)?_?(rate|freq(uency)?))(_?(hz|i?eeg))?"
    r"|rate|freq(uency)?|hz",
    re.I,
)
_MARKS = re.compile(r"seiz|ictal|^sz|onset|annot|event", re.I)
_SIGNAL = re.compile(r"data|eeg|signals?|trial|val", re.I)
_NAMES = re.compile(r"(ch(an(nel)?)?|electrode)?s?_?(labels?|names?)|chan(nel)?s|electrodes", re.I)


def array_table(path: Path) -> Table:
    """The longer side of the array is time."""
    variables = dict(_leaves(_load(path), ""))
    arrays = {
        name: np.atleast_2d(value.squeeze())
        for name, value in variables.items()
        if isinstance(value, np.ndarray) and value.dtype.kind in "iuf" and value.size > 1
    }
    name = _signal_name(path, arrays)
    array = arrays[name]
    if array.ndim > 2:
        raise InputError(f"{path}: its array has the shape {array.shape}, not channels by samples")
    columns = np.asarray(array if array.shape[0] <= array.shape[1] else array.T, float)
    table, rates = Table(columns, []), {}
    for key, value in variables.items():
        items = np.ravel(value).tolist() if _NAMES.fullmatch(_last(key)) else []
        if len(items) == len(columns) and all(isinstance(item, str) for item in items):
            table.headings = [item.strip() for item in items]
        is_number = np.size(value) == 1 and np.asarray(value).dtype.kind in "iuf"
        if _RATE.fullmatch(_last(key)) and is_number and 0 < np.ravel(value)[0] < np.inf:
            rates[key] = float(np.ravel(value)[0])
    if rates:
        # `eegSamplingRate` goes before `fs`, that before `ecg_fs`, and a mere `freq` comes last.
        best = min(rates, key=lambda key: _rank_of_rate(_last(key).lower()))
        table.rate = rates[best]
        if others := [key for key, rate in rates.items() if rate != table.rate]:
            table.warnings.append(f"its rate is that of {best}, and not of {', '.join(others)}")
    if unread := [key for key in variables if key != name and _MARKS.search(_last(key))]:
        named = some_of([*dict.fromkeys(map(_last, unread))])
        table.warnings.append(
            f"its variables {named} are not read as marks; give those in `events`"
        )
    if len(arrays) > 1:
        table.notes.append(f"the signal is its variable {name}")
    return table


def _rank_of_rate(name: str) -> tuple[bool, bool, int]:
    return "eeg" not in name, name in ("rate", "freq", "frequency", "hz"), len(name)


def _load(path: Path) -> Any:
    is_numpy = ".npy" in path.name.lower()
    content = read_bytes(path) if is_numpy else b""
    if not is_numpy:
        if container(path) != path or path.suffix.lower() == ".gz":
            raise InputError(f"{path}: unpack this MATLAB file first")
        check_limit(path, "bytes of text or unpacked data", path.stat().st_size)
    try:
        if is_numpy:
            return np.load(io.BytesIO(content), allow_pickle=False)
        import pymatreader

        with warnings.catch_warnings(action="ignore"):  # It remarks on each class that it skips.
            return pymatreader.read_mat(path)
    except Exception as error:  # Both libraries fail on a damaged file with errors of every type.
        raise InputError(f"{path}: cannot be read as an array of numbers ({error})") from None


def _leaves(value: Any, name: str) -> Iterator[tuple[str, Any]]:
    """The contents of nested structs and cells, by their dotted names."""
    if isinstance(value, dict):
        for key, inner in value.items():
            if not key.startswith(("__", "#")):
                yield from _leaves(inner, f"{name}.{key}".lstrip("."))
    elif isinstance(value, list) and not all(isinstance(item, str) for item in value):
        for index, inner in enumerate(value, 1):
            yield from _leaves(inner, f"{name}{{{index}}}")
    else:
        yield name, value


def _last(name: str) -> str:
    return name.rpartition(".")[2].partition("{")[0]


def _signal_name(path: Path, arrays: dict[str, Array]) -> str:
    if not arrays:
        raise InputError(f"{path}: holds no array of numbers")
    longest = max(max(array.shape) for array in arrays.values())
    names = [name for name, array in arrays.items() if max(array.shape) > longest / 10]
    # Times and labels come as single rows beside the signal.
    names = [n for n in names if len(arrays[n]) > 1 or not doubt(arrays[n][0] * 1.0)] or names
    names = [name for name in names if _SIGNAL.fullmatch(_last(name))] or names
    if len(names) > 1:
        raise InputError(
            f"{path}: any of {', '.join(names[:8])} could be the signal; name that one `data`"
        )
    return names[0]
