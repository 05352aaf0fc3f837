"""A user's dataset as the rows of a sheet, and their files. Nothing is written into its folder."""

import contextlib
import os
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

from eegrepro.errors import InputError, suggest
from eegrepro.formats.archive import ending
from eegrepro.formats.companions import find_companions
from eegrepro.formats.events import EventOptions
from eegrepro.formats.own_marks import unmatched_rows
from eegrepro.formats.participants import comparable, read_participants
from eegrepro.formats.reader import files_read
from eegrepro.formats.sheet import COLUMNS, Entry
from eegrepro.formats.sidecars import DATATYPES, Sidecars, entities, rows_by
from eegrepro.formats.tabular import MISSING, column_name
from eegrepro.recording import Params
from eegrepro.wording import some_of

# The dataset's keys that select recordings, and the part of a file's name that each one reads.
SELECTORS = {
    "subjects": "sub",
    "sessions": "ses",
    "tasks": "task",
    "runs": "run",
    "datatypes": "datatype",
}
# Of several files with one name, the first of these is the recording.
_MAIN_ENDINGS = (".edf", ".bdf", ".vhdr", ".set", ".fif", ".mefd", ".nwb")
# What the JSON sidecar says that may differ between groups, and so serve as a confound.
_EQUIPMENT = ("InstitutionName", "Manufacturer", "ManufacturersModelName", "EEGReference")


class Listing(NamedTuple):
    """`left_out` pairs each recording that has no place in a group with the reason."""

    entries: list[Entry]
    left_out: list[tuple[Entry, str]]
    files: dict[str, list[Path]]
    warnings: list[str]


def read_bids(options: Params) -> Listing:
    """The recordings of a dataset with a `bids` key. Their own faults show when they are read."""
    root = Path(options["bids"])
    try:
        return _listing(root, options)
    except OSError as error:
        raise InputError(f"{error.filename or root}: {error.strerror or error}") from None


def list_sheet(entries: list[Entry], options: Params) -> Listing:
    """The listing of a dataset with a `sheet` key, from that sheet's rows."""
    sidecars = Sidecars()
    files = {entry.recording: files_read(entry.path, entry.events, sidecars) for entry in entries}
    uses = []
    for entry in entries:
        beside = find_companions(entry.path, entry.events, sidecars)
        shared = [beside.table] if beside.table else beside.lists
        uses += [(entry.path, entry.recording, file) for file in shared]
    reading = EventOptions(1.0, columns=options.get("event_columns", {}))
    return Listing(entries, [], files, unmatched_rows(uses, reading))


def _listing(root: Path, options: Params) -> Listing:
    found, warnings = _recordings(root)
    paths, sidecars, table = _selected(root, found, options), Sidecars(), cache(rows_by)
    subjects = [*dict.fromkeys(path.relative_to(root).parts[0] for path in paths)]
    people, doubts = read_participants(root / "participants.tsv", subjects, options.get("groups"))
    warnings += doubts
    cells = {
        path: people[path.relative_to(root).parts[0]].cells | _described(path, sidecars, table)
        for path in paths
    }
    columns = [*dict.fromkeys(column for own in cells.values() for column in own)]
    entries, left_out = [], []
    for path in paths:
        person = people[subject := path.relative_to(root).parts[0]]
        entry = Entry(
            path,
            path.name.partition(".")[0],
            subject,
            person.group,
            entities(path.name).get("task", ""),
            events=sidecars.nearest(path, "events.tsv"),
            others=_further_columns(cells[path], columns),
        )
        if person.why_left_out:
            left_out.append((entry, person.why_left_out))
        else:
            entries.append(entry)
    for reason in dict.fromkeys(reason for _, reason in left_out):
        names = [subject for subject in subjects if people[subject].why_left_out == reason]
        warnings.append(f"Left out {some_of(names)}, as {reason}.")
    if len({entry.path.parent.name for entry in entries}) > 1:
        warnings.append("Scalp and intracranial recordings are mixed; `datatypes` selects one.")
    files = {entry.recording: files_read(entry.path, entry.events, sidecars) for entry in entries}
    return Listing(entries, left_out, files, warnings)


def _recordings(root: Path) -> tuple[list[Path], list[str]]:
    """Each recording's main file, and warnings of files that look like recordings and are not."""
    if not root.is_dir():
        raise InputError(f"{root}: no such folder")
    by_name: dict[str, list[Path]] = {}
    misnamed = []
    for path in (file for folder in _data_folders(root) for file in sorted(folder.iterdir())):
        name, subject = path.name.partition(".")[0], path.relative_to(root).parts[0]
        if not name or path.suffix == ".json":
            continue
        if entities(path.name).get("split", "1").lstrip("0") != "1":
            continue  # The first file of a split FIF recording leads to the others.
        if name.endswith(f"_{path.parent.name}") and f"sub-{entities(name).get('sub')}" == subject:
            by_name.setdefault(name, []).append(path)
        elif ending(path) in _MAIN_ENDINGS:
            misnamed.append(str(path.relative_to(root)))
    warnings = []
    if misnamed:
        warnings.append(f"Not read, as BIDS would name them otherwise: {some_of(misnamed)}.")
    if not by_name:
        inner = [file.parent for file in sorted(root.glob("*/dataset_description.json"))]
        hints = [*warnings, *(f"Did you mean {folder}?" for folder in inner[:1])]
        cause = f"{root}: holds no recording such as sub-01/eeg/sub-01_task-rest_eeg.edf."
        raise InputError(" ".join([cause, *hints]))
    paths, repeated = [], []
    for files in by_name.values():
        main = [file for kind in _MAIN_ENDINGS for file in files if ending(file) == kind]
        paths.append((main or files)[0])
        repeated += [str(file.relative_to(root)) for file in main[1:]]
    if repeated:
        warnings.append(f"Not read, as another file has the same name: {some_of(repeated)}.")
    return paths, warnings


def _data_folders(root: Path) -> Iterator[Path]:
    """Only those of subjects, so never derivatives or sourcedata."""

    def inside(folder: Path, prefix: str) -> list[Path]:
        return sorted(p for p in folder.iterdir() if p.name.startswith(prefix) and p.is_dir())

    for subject in inside(root, "sub-"):
        for parent in (subject, *inside(subject, "ses-")):
            yield from filter(os.path.isdir, (parent / datatype for datatype in DATATYPES))


def _selected(root: Path, paths: list[Path], options: Params) -> list[Path]:
    chosen = paths
    for key, entity in SELECTORS.items():
        if key not in options:
            continue
        labels = {
            path: {**entities(path.name), "datatype": path.parent.name}.get(entity, "")
            for path in paths
        }
        wanted = {comparable(label, f"{entity}-"): label for label in options[key]}
        known = {label for label in labels.values() if label}
        for absent in sorted(wanted.keys() - map(comparable, known)):
            advice = suggest(absent, known) if known else f"no file's name has `{entity}-`"
            raise InputError(f"{root}: `{key}` names '{wanted[absent]}', which it lacks; {advice}")
        chosen = [path for path in chosen if comparable(labels[path]) in wanted]
    return chosen


def _described(
    path: Path, sidecars: Sidecars, table: Callable[[Path, str], dict[str, dict[str, str]]]
) -> dict[str, str]:
    """What its name, sessions.tsv, scans.tsv and JSON sidecar say of a recording."""
    named = entities(path.name)
    long_names = {"ses": "session", "run": "run", "acq": "acquisition"}
    cells = {column: named[entity] for entity, column in long_names.items() if entity in named}
    if "ses" in named and (sessions := sidecars.nearest(path, "sessions.tsv")):
        cells |= table(sessions, "session_id").get(f"ses-{named['ses']}", {})
    # Reading the recording reports a fault in these, which then costs only that recording.
    with contextlib.suppress(InputError):
        if scans := sidecars.nearest(path, "scans.tsv"):
            cells |= table(scans, "filename").get(path.name, {})
        stated = sidecars.metadata(path, f"{path.parent.name}.json")
        cells |= {column_name(key): str(stated[key]) for key in _EQUIPMENT if key in stated}
    return cells


def _further_columns(cells: dict[str, str], columns: list[str]) -> dict[str, str]:
    further = {}
    for column in columns:
        if column not in ("participant_id", "session_id", "filename"):
            text = cells.get(column, "")
            name = f"bids_{column}" if column in COLUMNS else column
            further[name] = "" if text.lower() in MISSING else text
    return further
