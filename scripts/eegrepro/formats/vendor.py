"""The formats that MNE reads, other than EDF and BDF."""

import gzip
import os
import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike

from eegrepro.errors import InputError
from eegrepro.formats import filters
from eegrepro.formats.archive import container, ending
from eegrepro.formats.channels import Channel, Request, select
from eegrepro.formats.gaps import Run, blocks, find_missing, runs, without_lost
from eegrepro.formats.tabular import decode
from eegrepro.formats.units import microvolts_per
from eegrepro.formats.values import stretches
from eegrepro.limits import check_limit
from eegrepro.recording import Array, Event, Recording, Segment


class Format(NamedTuple):
    """`companions` are the endings of the files that complete the main one."""

    name: str
    companions: tuple[str, ...] = ()
    reader: str = "read_raw"


_CURRY = Format("Curry", (".dat", ".rs3", ".cef", ".ceo", ".cdt.dpa", ".cdt.dpo", ".cdt.cef"))
FORMATS = {
    ".vhdr": Format("BrainVision", (".eeg", ".vmrk", ".dat")),
    ".ahdr": Format("BrainVision", (".eeg", ".amrk", ".dat")),
    ".set": Format("EEGLAB", (".fdt",)),
    ".lay": Format("Persyst", (".dat",)),
    ".head": Format("Nicolet", (".data",), "read_raw_nicolet"),
    ".dap": _CURRY,
    ".cdt": _CURRY,
    ".eeg": Format("Nihon Kohden", (".21E", ".PNT", ".LOG"), "read_raw_nihon"),
    ".fif": Format("FIF"),
    ".gdf": Format("GDF"),
    ".cnt": Format("Neuroscan or ANT", (".evt",)),
    ".mff": Format("EGI"),
    ".raw": Format("EGI", reader="read_raw_egi"),
    ".mefd": Format("MEF3"),
    ".nxe": Format("eXimia"),
    ".nedf": Format("Neuroelectrics"),
    ".ds": Format("CTF"),
    ".sqd": Format("KIT"),
    ".con": Format("KIT"),
    ".dat": Format("BCI2000", reader="read_raw_bci2k"),
    **{f".ns{n}": Format("Blackrock", reader="read_raw_nsx") for n in range(1, 7)},
}


def main_file(path: Path) -> Path | None:
    """The file that stands for the recording of which `path` is a part, if MNE is to read it."""
    suffix = ending(path)
    if suffix == ".fif":
        return _first_split(path)
    for main, kind in FORMATS.items():
        if suffix in map(str.lower, kind.companions) and path.with_suffix(main).is_file():
            return path.with_suffix(main)
    if suffix in (".dat", ".raw"):  # Text goes by these endings too.
        if container(path) != path or path.suffix.lower() == ".gz" or not path.is_file():
            return None
        with path.open("rb") as file:
            start = file.read(10)
        return path if re.match(rb"BCI2000V=|HeaderLen=|\0\0\0[\2-\7]", start) else None
    return path if suffix in FORMATS else None


def parts(main: Path) -> list[Path]:
    """Every file of the recording. Some formats are folders."""
    if main.is_dir():
        return sorted(file for file in main.rglob("*") if file.is_file())
    named = (_header_value(main, key, ".+") for key in ("DataFile", "MarkerFile"))
    files = [*companions(main), *(main.parent / name for name in named if name), *_splits(main)]
    return [*dict.fromkeys([container(main), *filter(Path.is_file, files)])]


def _splits(first: Path) -> list[Path]:
    """The files in which a FIF recording goes on: a-1.fif after a.fif, split-02 after split-01."""
    files = [first]
    while ending(first) == ".fif":
        if "_split-01" in first.name:
            name = first.name.replace("_split-01", f"_split-{len(files) + 1:02}")
        else:
            name = re.sub(r"(?i)(?=\.fif)", f"-{len(files)}", first.name, count=1)
        if not (first.with_name(name).is_file() and _ends_with_name(files[-1], name)):
            break
        files.append(first.with_name(name))
    return files[1:]


def _ends_with_name(file: Path, name: str) -> bool:
    """Each file of a split FIF recording names the next in its last tags."""
    with (gzip.open if file.suffix == ".gz" else open)(file, "rb") as stream:
        stream.seek(max(stream.seek(0, os.SEEK_END) - 2048, 0))
        return name.encode() in stream.read()


def _first_split(path: Path) -> Path:
    name = re.sub(r"(?i)-\d+(?=\.fif)", "", re.sub(r"_split-\d+", "_split-01", path.name))
    first = path.with_name(name)
    return first if first != path and first.is_file() and path in _splits(first) else path


def companions(main: Path) -> list[Path]:
    """Where the files that complete this one would be."""
    kind = FORMATS.get(ending(main))
    return [main.with_suffix(suffix) for suffix in kind.companions] if kind else []


def read_vendor(path: Path, request: Request) -> Recording:
    raw, warnings = _open(path)
    samples, notes = int(raw.n_times), []
    if samples < (stated := int(_header_value(path, "DataPoints", r"\d+") or 0)):
        notes = [f"holds {samples} samples, where its header states {stated}"]
        if not request.accept_truncated:
            raise InputError(f"{path}: shorter than its header says: it {notes[0]}")
    return from_mne(path, raw, channels_of(path, raw), request, notes, warnings)


def from_mne(
    path: Path,
    raw: Any,
    channels: list[Channel],
    request: Request,
    notes: Sequence[str] = (),
    warnings: Sequence[str] = (),
) -> Recording:
    """Make a recording of an open `mne.io.Raw`. `path` only names it."""
    rate, samples = float(raw.info["sfreq"]), int(raw.n_times)
    if not (samples and 0 < rate < np.inf):
        raise InputError(f"{path}: holds no samples")
    check_limit(path, "seconds", samples / rate)

    def values(indices: list[int], start: int, stop: int) -> Array:
        try:
            return np.asarray(raw.get_data(indices, start, stop, verbose="error"))
        except Exception as error:
            raise InputError(f"{path}: its data are cut off or damaged ({error})") from None

    chosen = select(path, channels, request)
    # MNE finds a cut-off file only on reading its end, which is among these stretches.
    looks = np.hstack([values(chosen.indices, *each) for each in stretches(samples, 16)])
    is_empty = ~np.isfinite(looks).any(axis=1)
    searched = np.array(chosen.indices)[~is_empty].tolist() or chosen.indices
    faults = {index: "empty" for index in chosen.indices if index not in searched}
    lost: list[Run] = []
    if raw.preload or raw.orig_format not in ("short", "int"):  # A file's integers cannot be NaN.
        for start, stop in blocks(samples, len(channels)):
            is_lost, damaged = find_missing(values(searched, start, stop))
            lost += [(start + first, start + last) for first, last in runs(is_lost)]
            for row, sample in damaged.items():
                when = f"{(start + sample) / rate:g} s"
                faults.setdefault(searched[row], f"incomplete (a value is missing at {when})")
    if faults:
        channels = [c._replace(fault=faults.get(index, "")) for index, c in enumerate(channels)]
        chosen = select(path, channels, request)
    # MNE has turned the file's own unit into volts, and `unit` may overrule that unit.
    factors = [
        factor * (1e6 / (microvolts_per(channels[index].unit) or 1e6))
        for index, factor in zip(chosen.indices, chosen.to_microvolts, strict=True)
    ]

    def load(start: int, stop: int, dtype: DTypeLike) -> Array:
        if start == stop:
            return np.empty((len(chosen.names), 0), dtype)
        signals = chosen.combine(values(chosen.indices, start, stop) * np.c_[factors])
        if not np.isfinite(signals).all():
            raise InputError(f"{path}: holds missing values after {start / rate:g} s")
        return np.asarray(signals, dtype)

    recording = Recording(
        name=path.stem,
        samples=samples,
        segments=[Segment(0, samples, 0.0)],
        loader=load,
        events=_events(raw),
        start=_start(raw),
        filters=filters.of_mne(raw.info),
        **chosen.fields(notes, warnings),
    )
    return without_lost(recording, lost)


def _open(path: Path) -> tuple[Any, list[str]]:
    import mne

    kind = FORMATS[ending(path)]
    if container(path) != path:
        raise InputError(f"{path}: {kind.name} files must be unpacked first")
    options: dict[str, Any] = {}
    warnings = []
    named = _header_value(path, "DataFile", ".+")
    if named and not (path.parent / named).is_file():
        # Renaming the three files leaves the old name in the header.
        beside = path.with_suffix(Path(named).suffix)
        if not beside.is_file():
            raise InputError(f"{path}: its DataFile is {named}, which is not beside it")
        options["overrides"] = {"data_fname": beside.name}
        warnings.append("its header names a data file that is absent; its namesake was read")
    elif (
        named
        and (unread := path.with_suffix(Path(named).suffix)).is_file()
        and not unread.samefile(path.parent / named)
    ):
        warnings.append(f"its header names {named}, which was read, and {unread.name} was not")
    markers = _header_value(path, "MarkerFile", ".+")
    if markers and not ((path.parent / markers).is_file() or path.with_suffix(".vmrk").is_file()):
        warnings.append("the marker file that its header names is absent")
    source = path
    if kind.name == "Nicolet":
        source, options = path.with_suffix(".data"), {"ch_type": "eeg"}
    try:
        return getattr(mne.io, kind.reader)(source, verbose="error", **options), warnings
    except Exception as error:  # MNE's readers fail on a damaged file with errors of every type.
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError(f"{path}: cannot be read as {kind.name} ({cause})") from None


def _header_value(path: Path, key: str, pattern: str) -> str:
    header = decode(path.read_bytes()) if path.suffix.lower() == ".vhdr" and path.is_file() else ""
    match = re.search(rf"^{key}=({pattern})", header, re.M)
    return match[1].strip() if match else ""


def channels_of(path: Path, raw: Any) -> list[Channel]:
    usual = "V" if ending(path) == ".fif" else "µV"
    stated = getattr(raw, "_orig_units", None) or {}
    channels = []
    for label, kind in zip(raw.ch_names, raw.get_channel_types(), strict=True):
        unit = stated.get(label, usual)
        channels.append(
            Channel(
                label,
                float(raw.info["sfreq"]),
                unit if microvolts_per(unit) or kind == "misc" else usual,
                # MNE calls every channel EEG unless told otherwise, so that type says nothing.
                "" if kind == "eeg" else kind.upper(),
                excluded="marked bad in the file" if label in raw.info["bads"] else "",
            )
        )
    return channels


def _events(raw: Any) -> list[Event]:
    marks, events = raw.annotations, []
    for onset, length, label in zip(marks.onset, marks.duration, marks.description, strict=True):
        # These formats give an instant the length of one sample.
        is_span = length * raw.info["sfreq"] > 1.001 or str(label).upper() == "BAD_ACQ_SKIP"
        text = str(label).removeprefix("Comment/")
        events.append(Event(float(onset - raw.first_time), float(length) if is_span else 0.0, text))
    return events


def _start(raw: Any) -> datetime | None:
    date = raw.info["meas_date"]
    if not isinstance(date, datetime):
        return None
    return date.replace(tzinfo=None) + timedelta(seconds=raw.first_time)
