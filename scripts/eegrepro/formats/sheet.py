"""The recordings sheet, which is how every dataset reaches a paper."""

import csv
import os
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import asdict, dataclass, fields
from difflib import get_close_matches
from pathlib import Path

from eegrepro.errors import InputError, refuse, suggest
from eegrepro.formats.archive import container
from eegrepro.formats.events import read_events
from eegrepro.formats.reader import lacks_rate, sidecar, stem
from eegrepro.formats.tabular import MISSING, Row, number_parser, protect, read_rows
from eegrepro.limits import LIMITS

GROUPS = ("control", "epilepsy", "healthy", "interictal", "ictal")


@dataclass(frozen=True)
class Entry:
    """One row. Labels that the sheet does not give are empty."""

    path: Path
    recording: str
    subject: str = ""
    group: str = ""
    condition: str = ""
    rate: float | None = None
    events: Path | None = None

    @property
    def person(self) -> str:
        """Who must be held out as a whole: the subject, or failing that the recording."""
        return self.subject or self.recording


COLUMNS = [field.name for field in fields(Entry)]


def read_sheet(sheet: Path) -> list[Entry]:
    """The sheet's rows, or one error that lists every fault in it and in its events files."""
    rows = read_rows(sheet, "path")
    if not rows:
        raise InputError(f"{sheet}: lists no recordings")
    absent = [column for column in COLUMNS if column not in rows[0].cells]
    faults = [
        f"column '{column}' is not known; did you mean '{nearest[0]}'?"
        for column in rows[0].cells
        if column not in COLUMNS and (nearest := get_close_matches(column, absent, 1, 0.8))
    ]
    entries = []
    first_rows: dict[object, int] = {}
    parse_rate = number_parser(rows, "rate")
    for row in rows:
        entry, row_faults = _entry(sheet.parent, row, parse_rate)
        # Names that differ only in case would share a feature file on macOS.
        for what, key in (("file", entry.path), ("recording name", entry.recording.casefold())):
            if row.cells["path"] and first_rows.setdefault(key, row.number) != row.number:
                advice = "" if what == "file" else "; tell them apart in a `recording` column"
                row_faults.append(f"the same {what} as row {first_rows[key]}{advice}")
                break
        entries.append(entry)
        faults += [f"row {row.number}: {fault}" for fault in row_faults]
    refuse(f"{sheet}:", faults)
    return entries


def write_sheet(sheet: Path, entries: Iterable[Entry]) -> None:
    def cell(value: object) -> str:
        if isinstance(value, Path):
            return os.path.relpath(value, sheet.parent)
        return "" if value is None else protect(str(value))

    with sheet.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(COLUMNS)
        writer.writerows(map(cell, asdict(entry).values()) for entry in entries)


def _entry(folder: Path, row: Row, parse_rate: Callable[[str], float]) -> tuple[Entry, list[str]]:
    cells = {column: unicodedata.normalize("NFC", row.cells.get(column, "")) for column in COLUMNS}
    for column in ("group", "rate", "events"):
        if cells[column].lower() in MISSING:
            cells[column] = ""
    faults = []
    path = _locate(folder, cells["path"])
    file = container(path)
    if not cells["path"]:
        faults.append("path is empty")
    elif not os.path.isfile(file):  # noqa: PTH113 (pathlib raises on a name that is too long)
        encoding = "" if cells["path"].isascii() else "; if accents look wrong, save it as UTF-8"
        faults.append(f"no file '{cells['path']}' (looked for {file}){encoding}")
    elif not os.access(file, os.R_OK):
        faults.append(f"no permission to read {file}")
    elif not cells["rate"] and lacks_rate(path):
        faults.append(f"'{cells['path']}' is text with no time column, so it needs a rate, in Hz")

    rate = None
    try:
        rate = parse_rate(cells["rate"].lower().removesuffix("hz").strip() or "1")
        if not 0 < rate <= LIMITS["samples a second"]:
            raise ValueError(f"{rate:g} is not between 0 and {LIMITS['samples a second']:,} Hz")
    except ValueError as error:
        faults.append(f"rate {error}")
    group = cells["group"].lower()
    if group and group not in GROUPS:
        faults.append(f"group '{cells['group']}' is not known; {suggest(group, GROUPS)}")
    events = _locate(folder, cells["events"]) if cells["events"] else None
    try:
        if events_file := events or (not faults and sidecar(path, "events")):
            read_events(events_file)
    except InputError as error:
        faults.append(" ".join(str(error).split()))
    name = cells["recording"] or unicodedata.normalize("NFC", stem(path))
    rate = rate if cells["rate"] else None
    return Entry(path, name, cells["subject"], group, cells["condition"], rate, events), faults


def _locate(folder: Path, text: str) -> Path:
    """The path as written on any system: macOS stores accents as separate characters."""
    spellings = [unicodedata.normalize(form, text.replace("\\", "/")) for form in ("NFC", "NFD")]
    paths = [folder / os.path.expanduser(spelling) for spelling in spellings]  # noqa: PTH111
    return next((path for path in paths if os.path.lexists(container(path))), paths[0])
