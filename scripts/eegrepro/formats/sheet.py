"""The recordings sheet, which is how every dataset reaches a paper."""

import contextlib
import csv
import math
import os
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from pathlib import Path

from eegrepro.errors import InputError, refuse, suggest
from eegrepro.formats.archive import container, ending
from eegrepro.formats.companions import find_companions, stem
from eegrepro.formats.corpora import read_marks_file
from eegrepro.formats.events import EventOptions
from eegrepro.formats.own_marks import marks_of
from eegrepro.formats.reader import is_recording, lacks_rate
from eegrepro.formats.sidecars import Sidecars, levels
from eegrepro.formats.tabular import (
    MISSING,
    Row,
    column_name,
    number_parser,
    parse_number,
    protect,
    read_rows,
)
from eegrepro.formats.vendor import main_file
from eegrepro.limits import LIMITS
from eegrepro.recording import Params

GROUPS = ("control", "epilepsy", "healthy", "interictal", "ictal")
_PERSON = re.compile(
    r"(participant|patient|subject|subj|sub|person|individual|proband|volunteer|pat|pt)"
    r"_?(?P<key>id|identifier|no\.?|nr\.?|num|number|code|name|label)?|(?P<id>pid|case_?id)"
)
_ANSWERS = {"yes", "no", "y", "n", "true", "false", "patient", *GROUPS}


@dataclass(frozen=True)
class Entry:
    """One row. Labels that the sheet does not give are empty.

    Files cut from one recording share an `origin`. `others` holds the sheet's further columns.
    """

    path: Path
    recording: str
    subject: str = ""
    group: str = ""
    condition: str = ""
    rate: float | None = None
    events: Path | None = None
    origin: str = ""
    others: Mapping[str, str] = field(default_factory=dict, compare=False)

    @property
    def person(self) -> str:
        """Who must be held out as a whole: the subject, or else the origin, or the recording."""
        return self.subject or self.origin or self.recording

    @property
    def lowpass(self) -> float:
        """The frequency above which, by the sheet's optional column, it holds nothing."""
        text = self.others.get("lowpass", "")
        if text.lower() in MISSING:
            return math.inf
        with contextlib.suppress(ValueError):
            if (hertz := parse_number(text.lower().removesuffix("hz"))) > 0:
                return hertz
        raise InputError(
            f"{self.recording}: the sheet's `lowpass` is '{text}'; give it in Hz, or leave it empty"
        )

    def cell(self, column: str) -> str:
        """The text in any column of the sheet, by the heading that a user would give."""
        column = column_name(column)
        return str(getattr(self, column) or "") if column in COLUMNS else self.others[column]


COLUMNS = [each.name for each in fields(Entry) if each.name != "others"]


def read_sheet(
    sheet: Path, check_files: bool = True, event_columns: Params | None = None
) -> list[Entry]:
    """The sheet's rows, or one error that lists every fault in it and in its events files."""
    entries, faults = rows_and_faults(sheet, check_files, event_columns)
    refuse(f"{sheet}:", faults)
    return entries


def rows_and_faults(
    sheet: Path, check_files: bool, event_columns: Params | None = None
) -> tuple[list[Entry], list[str]]:
    """Every row, as far as it can be made out."""
    rows = read_rows(sheet, "path")
    if not rows:
        raise InputError(f"{sheet}: lists no recordings")
    if person := _person_column(rows):
        rows = [Row(number, {**cells, "subject": cells[person]}) for number, cells in rows]
    # A released sheet may well have a column `original`, which is no slip for `origin`.
    absent = [column for column in COLUMNS if column not in (*rows[0].cells, "origin")]
    faults = [
        f"column '{column}' is not known; did you mean '{nearest[0]}'?"
        for column in rows[0].cells
        if column not in COLUMNS and (nearest := get_close_matches(column, absent, 1, 0.8))
    ]
    entries = []
    first_rows: dict[object, int] = {}
    parse_rate, sidecars = number_parser(rows, "rate"), Sidecars()
    for row in rows:
        entry, row_faults = _entry(sheet.parent, row, parse_rate)
        file = entry.path
        if check_files and row.cells["path"]:
            row_faults += _file_faults(entry, row, sidecars, event_columns or {})
            # Two parts of one recording, such as those of a split FIF file, are one file.
            file = (is_recording(file) and main_file(file)) or file
        # Names that differ only in case would share a feature file on macOS.
        for what, key in (("file", file), ("recording name", entry.recording.casefold())):
            if row.cells["path"] and first_rows.setdefault(key, row.number) != row.number:
                advice = "" if what == "file" else "; tell them apart in a `recording` column"
                row_faults.append(f"the same {what} as row {first_rows[key]}{advice}")
                break
        entries.append(entry)
        faults += [f"row {row.number}: {fault}" for fault in row_faults]
    subjects: dict[str, str] = {}
    for row, entry in zip(rows, entries, strict=True):
        if entry.origin and subjects.setdefault(entry.origin, entry.subject) != entry.subject:
            faults.append(
                f"row {row.number}: origin '{entry.origin}' is also that of another subject; "
                "an `origin` names the one recording that several files were cut from"
            )
    return entries, faults


def write_sheet(sheet: Path, entries: Sequence[Entry], relative: bool = True) -> None:
    def cell(value: object) -> str:
        if isinstance(value, Path):
            return os.path.relpath(value, sheet.parent) if relative else str(value)
        return "" if value is None else protect(str(value))

    with sheet.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        others = [*dict.fromkeys(column for entry in entries for column in entry.others)]
        writer.writerow(COLUMNS + others)
        for entry in entries:
            own = (getattr(entry, column) for column in COLUMNS)
            writer.writerow(map(cell, [*own, *map(entry.others.get, others)]))


def _person_column(rows: list[Row]) -> str | None:
    """The column that stands for `subject`, in a sheet that leaves that out or empty."""
    if any(row.cells.get("subject") for row in rows):
        return None
    # `patient_id` goes before `patient`, which may also say whether someone is one.
    matches = sorted(
        filter(None, map(_PERSON.fullmatch, rows[0].cells)), key=lambda m: not (m["key"] or m["id"])
    )
    for match in matches:
        if not {row.cells[match[0]].lower() for row in rows} <= _ANSWERS | MISSING:
            return match[0]
    return None


def _entry(folder: Path, row: Row, parse_rate: Callable[[str], float]) -> tuple[Entry, list[str]]:
    cells = {column: unicodedata.normalize("NFC", row.cells.get(column, "")) for column in COLUMNS}
    for column in ("group", "rate", "events", "origin"):
        if cells[column].lower() in MISSING:
            cells[column] = ""
    faults = [] if cells["path"] else ["path is empty"]
    path = _locate(folder, cells["path"])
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
    name = cells["recording"] or unicodedata.normalize("NFC", stem(path))
    rate = rate if cells["rate"] else None
    others = {column: cell for column, cell in row.cells.items() if column not in COLUMNS}
    labels = cells["subject"], group, cells["condition"]
    return Entry(path, name, *labels, rate, events, cells["origin"], others), faults


def _file_faults(entry: Entry, row: Row, sidecars: Sidecars, event_columns: Params) -> list[str]:
    path, file, faults = entry.path, container(entry.path), []
    written = unicodedata.normalize("NFC", row.cells["path"])
    if not is_recording(path):
        encoding = "" if written.isascii() else "; if accents look wrong, save it as UTF-8"
        faults.append(f"no file '{written}' (looked for {file}){encoding}")
    elif not os.access(file, os.R_OK):
        faults.append(f"no permission to read {file}")
    elif row.cells.get("rate", "").lower() in MISSING and lacks_rate(path):
        what = "an array" if ending(path) == ".npy" else "text with no time column"
        faults.append(f"'{written}' is {what}, so it needs a rate, in Hz")
    try:
        # Any rate will do to check times in samples.
        reading = EventOptions(1.0, codes={} if levels(path) else None, columns=event_columns)
        if entry.events or not faults:
            for file in find_companions(path, entry.events, sidecars).readable[:1]:
                marks_of(path, entry.recording, file, read_marks_file(file, reading))
    except InputError as error:
        faults.append(" ".join(str(error).split()))
    return faults


def _locate(folder: Path, text: str) -> Path:
    """The path as written on any system: macOS stores accents as separate characters."""
    spellings = [unicodedata.normalize(form, text.replace("\\", "/")) for form in ("NFC", "NFD")]
    paths = [folder / os.path.expanduser(spelling) for spelling in spellings]  # noqa: PTH111
    return next((path for path in paths if os.path.lexists(container(path))), paths[0])
