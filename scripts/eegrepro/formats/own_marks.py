"""Which of the marks in a recording's companion files are its own."""

import os
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import takewhile
from pathlib import Path

from eegrepro.errors import InputError, refuse
from eegrepro.formats.account import (
    ANY_RECORDING,
    HARMLESS,
    USED,
    WARNING,
    Account,
    Marks,
    MarksFile,
    Part,
)
from eegrepro.formats.archive import check_fetched, ending
from eegrepro.formats.companions import SIGNAL_ENDINGS, Companions, stem
from eegrepro.formats.corpora import DAY, SIENA, read_marks_file
from eegrepro.formats.events import EventOptions
from eegrepro.formats.text import TEXT_ENDINGS
from eegrepro.marks import Span, ended, seizures
from eegrepro.recording import Event, Recording
from eegrepro.wording import some_of

SLACK = 1.0  # Seconds by which two marks of one moment may differ.


def read_marks(
    path: Path, name: str, companions: Companions, options: EventOptions, signal: Recording
) -> tuple[Path | None, list[Event], Account]:
    """The file whose marks are used, those marks, and the account of all the companions.

    The first file that speaks of the recording is used. The others are compared with it.
    `name` is the recording's in the sheet, by which a table may call it.
    """
    used: Path | None = None
    events: list[Event] = []
    account: Account = {}
    for file in companions.readable:
        parts = account.setdefault(file.name, [])
        try:
            check_fetched(file)
            parsed = read_marks_file(file, replace(options, columns={}) if used else options)
            marks = marks_of(path, name, file, parsed)
        except InputError as error:
            if not used:
                raise
            cause = " ".join(str(error).removeprefix(f"{file}:").split())
            parts.append(Part("", WARNING, f"{file.name} lies beside it, and is not read: {cause}"))
            continue
        if marks is None and file in companions.lists:
            parts.append(Part("", HARMLESS, "it does not name this recording"))
            continue
        marks = _by_the_header(marks or _unnamed(path, file, parsed), signal)
        if not used:
            used, events = file, sorted(marks.events)
            parts += [Part("", USED, f"the marks, read as {parsed.layout}"), *parsed.parts]
            parts += marks.parts
            if len(parsed.by_recording) > 1:
                parts.append(Part("rows of other recordings", HARMLESS, "they are not this one's"))
        elif _agree(seizures(events, options.labels), seizures(marks.events, options.labels)):
            parts.append(Part("", HARMLESS, f"it marks the same seizures as {used.name}"))
        else:
            warning = f"{file.name} marks other seizures than {used.name}, which was used"
            parts.append(Part("", WARNING, warning))
    for file in companions.unknown:
        warning = (
            f"{file.name} lies beside it, and is not read; if it holds marks, name it in `events`"
        )
        account[file.name] = [Part("", WARNING, warning)]
    return used, events, account


def marks_of(path: Path, name: str, file: Path, parsed: MarksFile) -> Marks | None:
    """What a file of marks says of one recording, or None if it names only others."""
    names = _names_for(path, name, file, parsed)
    if not names:
        return None
    own = [parsed.by_recording[each] for each in names]
    refuse(f"{file}:", [fault for marks in own for fault in marks.faults])
    parts = [part for marks in own for part in marks.parts]
    for other in (each for each in names if each and _key(each) not in _keys_of(path, name)):
        warning = f"the marks that {file.name} gives '{other}' were used for it"
        parts.append(Part("", WARNING, warning))
    return Marks([event for marks in own for event in marks.events], parts, [], own[0].clock)


def _names_for(path: Path, name: str, file: Path, parsed: MarksFile) -> list[str]:
    """The names by which a file of marks calls a recording."""
    if ANY_RECORDING in parsed.by_recording:
        return [ANY_RECORDING]
    alike = (each for key in _keys_of(path, name) for each in _names_by_key(parsed).get(key, ()))
    fitting = [each for each in alike if not _is_another(each, path, file)]
    # Of p1/a.edf and p2/a.edf, the one that shares more folders with the recording's path.
    depths = [_shared_folders(each, path) for each in fitting]
    if fitting:
        return [
            each for each, depth in zip(fitting, depths, strict=True) if depth in (-1, max(depths))
        ]
    names = [*parsed.by_recording]
    if parsed.layout == SIENA and path.is_file():
        return [each for each in names if _is_slip_for(each, path)]
    # A recording and its own events file may both have been renamed.
    return names if len(names) == 1 and file.name.startswith(f"{stem(path)}_events.") else []


def _keys_of(path: Path, name: str) -> list[str]:
    """A row may call a recording by its file, or by its `name` in the sheet."""
    return sorted({_key(path.name), _key(stem(path)), _key(name)})


@lru_cache(maxsize=64)
def _names_by_key(parsed: MarksFile) -> dict[str, list[str]]:
    by_key: dict[str, list[str]] = {}
    for name in parsed.by_recording:
        by_key.setdefault(_key(name), []).append(name)
    return by_key


def _pieces(name: str) -> list[str]:
    return re.split(r"[/\\]+", unicodedata.normalize("NFC", name).strip().casefold())


@lru_cache(maxsize=2**16)
def _key(name: str) -> str:
    """A recording's name without folders, the ending of its format, or the zeros of 007."""
    file = re.sub(r"(\.gz|\.seizures)$", "", _pieces(name)[-1])
    start, _, suffix = file.rpartition(".")
    bare = start if f".{suffix}" in {*SIGNAL_ENDINGS, *TEXT_ENDINGS} else file
    return str(int(bare)) if bare.isdecimal() else re.sub(r"_i?eeg$", "", bare)


def _shared_folders(name: str, path: Path) -> int:
    """How many folders above the file are those of the recording; -1 for a name that has none."""
    named, own = _pieces(name)[-2::-1], _pieces(str(path.absolute()))[-2::-1]
    shared = takewhile(lambda pair: pair[0] == pair[1], zip(named, own, strict=False))
    return len([*shared]) if named else -1


def _is_another(name: str, path: Path, file: Path) -> bool:
    """Whether the name leads to another folder that exists, as p2/a.edf does beside p1/a.edf."""
    folder = Path(name.replace("\\", "/")).parent
    if _shared_folders(name, path) or not folder.name:
        return False
    roots = [file.parent, *path.absolute().parents[1:2]]
    return any(os.path.lexists(root / folder) for root in roots)


def _is_slip_for(name: str, path: Path) -> bool:
    """Siena's lists say PNO6-1.edf for PN06-1.edf, and PN01.edf for a patient's only file."""
    if os.path.lexists(path.parent / name):
        return False
    key = _key(name).replace("o", "0").rstrip("-")
    stems = [stem(file).lower() for file in path.parent.iterdir() if ending(file) == ending(path)]
    fitting = [each for each in stems if key in (each.replace("o", "0"), each.partition("-")[0])]
    return fitting == [stem(path).lower()]


def _unnamed(path: Path, file: Path, parsed: MarksFile) -> Marks:
    """A recording that no row names has no seizure, unless the names are of another kind."""
    folders = {path.parent, file.parent}
    nearby = {_key(each.name) for folder in folders if folder.is_dir() for each in folder.iterdir()}
    if any(
        _key(name) in nearby or os.path.lexists(file.parent / name) for name in parsed.by_recording
    ):
        return Marks(
            parts=[Part("", HARMLESS, "no row names this recording, so it has no seizure")]
        )
    warning = (
        f"no row of {file.name} names it or a file beside it, so it has no seizure; "
        f"the rows name {some_of([*parsed.by_recording])}"
    )
    return Marks(parts=[Part("", WARNING, warning)])


def _by_the_header(marks: Marks, signal: Recording) -> Marks:
    """If a list of clock times and the header start apart, the list's end says which is right."""
    if marks.clock and signal.duration > DAY:
        warning = "its list of seizures gives no dates, so all were put in its first 24 hours"
        marks = replace(marks, parts=[*marks.parts, Part("the clock times", WARNING, warning)])
    if not (marks.clock and signal.start):
        return marks

    def apart(first: float, second: float) -> float:
        return (first - second + DAY / 2) % DAY - DAY / 2

    listed, end = marks.clock
    header = 3600 * signal.start.hour + 60 * signal.start.minute + signal.start.second
    if abs(shift := apart(listed, header)) <= SLACK:
        return marks
    misses = [abs(apart(start + signal.duration, end or 0)) for start in (header, listed)]
    is_header_right = end is not None and misses[0] < misses[1]
    warning = (
        f"its header starts at {signal.start:%H.%M.%S}, {abs(shift):g} s from the start in its "
        f"list of seizures; they were timed from the {'header' if is_header_right else 'list'}'s"
    )
    events = [e._replace(onset=(e.onset + shift * is_header_right) % DAY) for e in marks.events]
    return Marks(events, [*marks.parts, Part("the registration start time", WARNING, warning)])


def _agree(first: Sequence[Span], second: Sequence[Span]) -> bool:
    edges = [[edge for span in ended(each, 0.0) for edge in span] for each in (first, second)]
    return len(edges[0]) == len(edges[1]) and all(
        abs(a - b) <= SLACK for a, b in zip(*edges, strict=True)
    )


def unmatched_rows(uses: Iterable[tuple[Path, str, Path]], options: EventOptions) -> list[str]:
    """Warnings of the rows that are no recording's, or several's.

    `uses` has a recording's path, its name and a file of its marks, for all those of a dataset.
    """
    takers: dict[Path, dict[str, list[str]]] = {}
    for path, name, file in uses:
        try:
            parsed = read_marks_file(file, options)
        except InputError:  # Reading the recording reports it.
            continue
        if file not in takers:
            named = parsed.by_recording.items()
            takers[file] = {each: [] for each, own in named if each and (own.events or own.faults)}
        by_name = takers[file]
        for each in by_name.keys() & _names_for(path, name, file, parsed):
            by_name[each].append(name)
    warnings = []
    for file, by_name in takers.items():
        if unmatched := [each for each, names in by_name.items() if not names]:
            warnings.append(
                f"{file.name} has marks of {some_of(unmatched)}, which match no recording."
            )
        if shared := [each for each, names in by_name.items() if len(names) > 1]:
            warnings.append(
                f"{file.name} has marks of {some_of(shared)}, which match several recordings; "
                "give their paths, or their names in the sheet."
            )
    return warnings
