"""Detections in the form that SzCORE's tools read."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import Any

import pandas as pd

from eegrepro.formats.features import file_stem
from eegrepro.formats.tables import write_table

COLUMNS = [
    *("onset", "duration", "eventType"),
    *("confidence", "channels", "dateTime", "recordingDuration"),
]
_LABEL = r"(?:[^\W_]|\+)+"
_BIDS_NAME = re.compile(rf"((sub-{_LABEL})(?:_(ses-{_LABEL}))?(?:_[a-z]+-{_LABEL})+)(?:_(i?eeg))?")


def annotation_rows(
    recording: str, detections: Sequence[tuple[float, float]], duration: float, start: str = ""
) -> list[dict[str, Any]]:
    """A row for each (onset, end). A recording with none gets one row of background."""
    events = [(onset, end - onset, "sz") for onset, end in detections] or [(0.0, duration, "bckg")]
    rest = ["n/a", "n/a", _date_time(start), duration]
    return [
        dict(zip(["recording", *COLUMNS], [recording, *event, *rest], strict=True))
        for event in events
    ]


def write_annotations(folder: Path, table: pd.DataFrame) -> None:
    """One `<recording>_events.tsv` for each recording of a table of such rows."""
    folder.mkdir(parents=True, exist_ok=True)
    for recording, rows in table.groupby("recording"):
        _write(folder / f"{file_stem(recording)}_events.tsv", rows)


def bids_paths(table: pd.DataFrame, known: Mapping[str, str]) -> dict[str, Path]:
    """Where SzCORE's evaluator looks for the events of each `recording` of a table.

    A BIDS name is kept, and `known` gives others theirs. The rest count as their `subject`'s runs.
    """
    rows = table.drop_duplicates("recording")
    subjects = dict(zip(rows.recording, rows.get("subject", rows.recording), strict=True))
    paths: dict[str, Path] = {}
    taken: set[Path] = set()
    for recording in subjects:
        if (path := _path(known.get(recording, recording))) and path not in taken:
            paths[recording] = path
            taken.add(path)
    for recording in (recording for recording in subjects if recording not in paths):
        label = _label(subjects[recording] or recording)
        runs = (_path(f"sub-{label}_ses-01_task-szMonitoring_run-{run:02}") for run in count())
        paths[recording] = next(path for path in runs if path and path not in taken)
        taken.add(paths[recording])
    return paths


def write_bids(folder: Path, table: pd.DataFrame, paths: Mapping[str, Path]) -> None:
    """Each recording's rows at its path, and `paths.tsv`, which says which file is whose."""
    folder.mkdir(parents=True, exist_ok=True)
    if "start" in table:
        table = table.assign(dateTime=table.start.fillna("").map(_date_time))
    for recording, rows in table.groupby("recording"):
        (folder / paths[recording]).parent.mkdir(parents=True, exist_ok=True)
        _write(folder / paths[recording], rows)
    listed = [(name, paths[name].as_posix()) for name in table.recording.unique()]
    write_table(folder / "paths.tsv", pd.DataFrame(listed, columns=["recording", "path"]))


def _path(name: str) -> Path | None:
    if not (match := _BIDS_NAME.fullmatch(name)):
        return None
    stem, subject, session, kind = match.groups()
    return Path(subject, session or "", kind or "eeg", f"{stem}_events.tsv")


def _label(subject: str) -> str:
    """BIDS allows letters and digits. A hash keeps apart the names that lose other signs."""
    name = subject.removeprefix("sub-")
    plain = re.sub(r"[^A-Za-z0-9]", "", name)[:60]
    if plain and plain == name:
        return plain
    return f"{plain}x{hashlib.sha256(subject.encode()).hexdigest()[:6]}"


def _date_time(start: str) -> str:
    return f"{datetime.fromisoformat(start):%Y-%m-%d %H:%M:%S}" if start else "n/a"


def _write(path: Path, rows: pd.DataFrame) -> None:
    rows[COLUMNS].to_csv(path, sep="\t", index=False, float_format="%.2f", lineterminator="\n")
