"""One way in for every format."""

import hashlib
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from functools import partial
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from eegrepro.errors import InputError
from eegrepro.formats.account import Account, account_of_signal, warnings_in
from eegrepro.formats.archive import check_fetched, container, ending
from eegrepro.formats.arrays import ARRAY_ENDINGS, array_table
from eegrepro.formats.channels import Request
from eegrepro.formats.columns import NoRateError, Table, from_table
from eegrepro.formats.companions import Companions, find_companions
from eegrepro.formats.companions import sidecar as sidecar
from eegrepro.formats.companions import stem as stem
from eegrepro.formats.edf import read_edf
from eegrepro.formats.events import EventOptions, split_at_breaks
from eegrepro.formats.filters import with_sidecars
from eegrepro.formats.gaps import find_padding, without_padding
from eegrepro.formats.own_marks import SLACK, read_marks
from eegrepro.formats.raw import name_of, raw_reader
from eegrepro.formats.sidecars import Sidecars, levels
from eegrepro.formats.text import TEXT_ENDINGS, text_table
from eegrepro.formats.units import microvolts_per
from eegrepro.formats.values import amplitude_warnings, amplitudes
from eegrepro.formats.vendor import companions, main_file, parts, read_vendor
from eegrepro.limits import check_limit
from eegrepro.marks import (
    PASSED_OVER,
    half_understood,
    mentions_seizure,
    passed_over,
    read_as,
    seizures,
    stray_ends,
    unexplained_edges,
)
from eegrepro.recording import Params, Recording

if TYPE_CHECKING:
    import mne

EDF_ENDINGS = (".edf", ".bdf", ".rec")


def read_recording(
    path: "str | PathLike[str] | mne.io.BaseRaw",
    rate: float | None = None,
    *,
    events: str | PathLike[str] | None = None,
    accept_truncated: bool = False,
    seizure_labels: Sequence[str | int] | None = None,
    channels: Sequence[str] | None = None,
    unit: str | None = None,
    event_columns: Params | None = None,
    _parsed: Table | None = None,
    _name: str = "",
    _account: Account | None = None,
) -> Recording:
    """Open a recording. Samples of binary formats are read from disk when they are asked for.

    Parameters
    ----------
    path : path or mne.io.Raw
        A file of any format in docs/formats.md. One in a BIDS folder also has the sidecars that it
        inherits, and the start in scans.tsv. Of a Raw, the values are taken as volts, and channels
        that are bad or not EEG are set aside. Its annotations are timed from its first sample, and
        its joins and skips end a segment. No file beside it is read, and later changes to it have
        no effect.
    rate : float, optional
        In Hz, for text and arrays that give none. A file that states its own rate keeps it.
    events : path, optional
        A file of marks. By default one beside the recording, or else the recording's own marks.
    accept_truncated : bool
        Read what there is of a file that is shorter than its header says.
    seizure_labels : sequence of str or int, optional
        Labels that mean a seizure, besides the usual ones.
    channels : sequence of str, optional
        Give just these, in this order. A bipolar lead that the file lacks is derived. By default,
        all EEG channels.
    unit : {"V", "mV", "uV", "nV"}, optional
        The unit of the values, where the file states none or a wrong one.
    event_columns : dict, optional
        The columns of an events table, as in ``{"onset": "from", "end": "to", "ignore": ["by"]}``.

    Returns
    -------
    Recording
        In µV, unless neither the file nor `unit` states a unit.

    Raises
    ------
    InputError
        If it cannot be read. The message names the file and the cause.
    """
    raw, path = (None, Path(path)) if isinstance(path, str | PathLike) else (path, name_of(path))
    table = Path(events) if events else None
    if rate is not None and not 0 < rate < math.inf:
        raise InputError(f"{path}: the rate must be a positive number of Hz, not {rate}")
    if unit and not microvolts_per(unit):
        raise InputError(f"{path}: the unit must be V, mV, uV or nV, not '{unit}'")
    try:
        source = _of_file(path, rate, table, _parsed) if raw is None else _of_raw(raw, table)
        request = Request(rate, source.channels_file, accept_truncated, _listed(channels), unit)
        whole = source.read(request)
        check_limit(path, "seconds", whole.duration)
        padding = find_padding(whole, inside=source.is_in_memory)
        recording = without_padding(whole, padding)
        spreads = amplitudes(recording)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from None
    labels, own = _listed(seizure_labels), recording.events
    reading = EventOptions(recording.rate, tuple(labels), source.codes, event_columns or {})
    events_file, marks, account = read_marks(
        path, _name or stem(path), source.beside, reading, whole
    )
    if not events_file:
        marks = sorted(own)
    elif events_file != source.beside.table:
        # A corpus's file holds only seizures, and replaces no more.
        marks = sorted([*marks, *(e for e in own if read_as(e.label, labels) == PASSED_OVER)])
    late = [onset for onset, _ in seizures(marks, labels) if onset >= whole.duration]
    if late and not accept_truncated:
        raise InputError(
            f"{events_file or path}: a seizure starts at {late[0]:g} s, "
            f"but {path.name} lasts {whole.duration:g} s"
        )

    def marked(signal: Recording) -> Recording:
        segments = split_at_breaks(signal.segments, [*own, *marks], signal.rate)
        if not segments:
            raise InputError(f"{path}: holds no samples")
        return replace(
            signal,
            events=marks,
            segments=segments,
            start=source.start or signal.start,
            seizure_labels=labels,
            reopener=reopen,
            filters=with_sidecars(signal.filters, source.channels_file, source.stated or {}),
        )

    def reopen(names: Sequence[str]) -> Recording:
        other = source.read(request._replace(channels=names))
        return marked(without_padding(other, padding if other.samples == whole.samples else []))

    recording = marked(recording)
    warnings = [*recording.warnings, *amplitude_warnings(spreads, recording.unit)]
    warnings += warnings_in(account)
    warnings += _mark_warnings(recording, [onset for onset, _ in seizures(own, labels)])
    warnings += _sidecar_warnings(recording, source.stated or {})
    notes = [*warnings, *recording.notes]
    if silent := [name for name in recording.channels if name not in spreads]:
        notes.append(f"no signal was seen in {', '.join(silent)}")
    if rate and not math.isclose(rate, recording.rate, rel_tol=1e-3):
        notes.append(f"its own rate of {recording.rate:g} Hz was used, not the {rate:g} given")
    if _account is not None:
        files = [*signal_files(path), *source.described]
        _account |= account_of_signal(recording, files, own) | account
    return replace(recording, name=stem(path), notes=notes, warnings=warnings)


class _Source(NamedTuple):
    """The function that gives any of a recording's channels, and what other files say of it.

    `described` lists its sidecars. `stated` is the content of its JSON, and `codes` of its events'.
    """

    read: Callable[[Request], Recording]
    beside: Companions
    is_in_memory: bool = False
    channels_file: Path | None = None
    described: Sequence[Path] = ()
    start: datetime | None = None
    stated: Params | None = None
    codes: Params | None = None


def _of_file(path: Path, rate: float | None, events: Path | None, parsed: Table | None) -> _Source:
    sidecars = Sidecars()
    for file in (container(path), *companions(path)):
        check_fetched(file)
    if not is_recording(path):
        raise InputError(f"{container(path)}: no such file")
    channels_file = sidecar(path, "channels", sidecars)
    beside = find_companions(path, events, sidecars)
    described = [*filter(None, [channels_file]), *sidecars.files(path)]
    for file in [*described, *beside.readable[:1]]:
        check_fetched(file)
    start, stated = sidecars.start(path), sidecars.metadata(path, f"{path.parent.name}.json")
    codes = sidecars.metadata(path, "events.json") if levels(path) else None
    read, is_in_memory = _reader(path, rate, parsed)
    return _Source(read, beside, is_in_memory, channels_file, described, start, stated, codes)


def _of_raw(raw: "mne.io.BaseRaw", events: Path | None) -> _Source:
    """A Raw may have been cropped or joined, so the files beside its own no longer describe it."""
    return _Source(raw_reader(raw), Companions(events, lists=[], own=[], unknown=[]))


def _listed(names: Sequence[str | int] | None) -> list[str]:
    return [names] if isinstance(names, str) else [*map(str, names or ())]


def _reader(
    path: Path, rate: float | None, parsed: Table | None
) -> tuple[Callable[[Request], Recording], bool]:
    """What gives any of the file's channels, and whether it holds all of them in memory."""
    if parsed:
        return partial(from_table, path, parsed), True
    if ending(path) in EDF_ENDINGS:
        return partial(read_edf, path), False
    if main := main_file(path):
        return partial(read_vendor, main), False
    table = array_table(path) if ending(path) in ARRAY_ENDINGS else text_table(path, rate)
    return partial(from_table, path, table), True


def _mark_warnings(recording: Recording, own_onsets: list[float]) -> list[str]:
    """`own_onsets` are those of the seizures that the signal's file itself marks."""
    spans, labels, warnings = recording.seizures, recording.seizure_labels, []
    for own in own_onsets:
        if not any(abs(own - onset) <= SLACK or onset <= own <= end for onset, end in spans):
            warnings.append(
                f"its own mark of a seizure at {own:g} s is overridden by its events file"
            )
    if any(max(onset, end) > recording.duration + SLACK for onset, end in spans):
        warnings.append("a seizure ends after the recording does; are its times in seconds?")
    if any(math.isnan(end) for _, end in spans):
        warnings.append("a seizure has no marked end")
    if recording.events and not any(event.label for event in recording.events):
        warnings.append("its marks have no labels, so none is a seizure; add a column trial_type")
    if stray_ends(recording.events, labels):
        warnings.append("the end of a seizure is marked, and not its onset")
    doubtful = [*filter(mentions_seizure, passed_over(recording.events, labels))]
    if doubtful := doubtful + unexplained_edges(recording.events, labels):
        named = ", ".join(f"'{label}'" for label in doubtful[:10])
        warnings.append(f"not read as seizures: {named}; list any that are in `seizure_labels`")
    if unsure := half_understood(recording.events, labels):
        named = ", ".join(f"'{label}'" for label in unsure[:10])
        warnings.append(f"read as seizures, whatever their remarks say: {named}")
    return warnings


def _sidecar_warnings(recording: Recording, stated: Params) -> list[str]:
    """Where a BIDS recording's JSON sidecar contradicts it."""
    warnings, rate, kind = [], stated.get("SamplingFrequency"), stated.get("RecordingType")
    if isinstance(rate, int | float) and not math.isclose(rate, recording.rate, rel_tol=1e-3):
        warnings.append(f"its own rate of {recording.rate:g} Hz was used, not its JSON's {rate:g}")
    if kind in ("epoched", "discontinuous") and len(recording.segments) == 1:
        warnings.append(f"its JSON calls it {kind}, but no break is marked, so windows span them")
    return warnings


def is_recording(path: Path) -> bool:
    """Whether there is a file at this path, or a folder of a format that is one."""
    try:
        return container(path).is_file() or (path.is_dir() and main_file(path) == path)
    except OSError:  # Such as a name that is too long.
        return False


def is_text(path: Path) -> bool:
    return ending(path) in TEXT_ENDINGS and not main_file(path)


def signal_files(path: Path) -> list[Path]:
    """The files that hold a recording's signal and header, the one that is named first."""
    main = main_file(path)
    files = [container(path), *(parts(main) if main else ())]
    return [file for file in dict.fromkeys(files) if file.is_file()]


def content_hash(path: Path) -> str:
    """The SHA-256 of a recording's one file, or of the hashes of all its files."""
    main, hashes = main_file(path), []
    for file in parts(main) if main else [container(path)]:
        with file.open("rb") as stream:
            hashes.append(hashlib.file_digest(stream, "sha256").hexdigest())
    return hashes[0] if len(hashes) == 1 else hashlib.sha256("".join(hashes).encode()).hexdigest()


def files_read(path: Path, events: Path | None, sidecars: Sidecars | None = None) -> list[Path]:
    """Every file that `read_recording` opens, so that an edit to any of them is noticed."""
    sidecars = sidecars or Sidecars()
    beside = find_companions(path, events, sidecars)
    files = [*signal_files(path), *beside.readable, *beside.unknown]
    files += [*filter(None, [sidecar(path, "channels", sidecars)]), *sidecars.files(path)]
    return [file for file in dict.fromkeys(files) if file.is_file()]


def lacks_rate(path: Path) -> bool:
    """Whether this cannot be read without a rate, as far as its ending or first rows show."""
    if ending(path) in ARRAY_ENDINGS:
        return ending(path) == ".npy"
    try:
        if ending(path) not in EDF_ENDINGS and not main_file(path):
            from_table(path, text_table(path, None, most=2**15), Request())
    except InputError as error:
        return isinstance(error, NoRateError)
    return False
