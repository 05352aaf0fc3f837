"""Detections in the form that SzCORE's tools read."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from eegrepro.formats.features import file_stem

COLUMNS = [
    *("onset", "duration", "eventType"),
    *("confidence", "channels", "dateTime", "recordingDuration"),
]


def annotation_rows(
    recording: str, detections: Sequence[tuple[float, float]], duration: float
) -> list[dict[str, Any]]:
    """A row for each (onset, end). A recording with none gets one row of background."""
    events = [(onset, end - onset, "sz") for onset, end in detections] or [(0.0, duration, "bckg")]
    return [
        dict(zip(["recording", *COLUMNS], [recording, *event, *["n/a"] * 3, duration], strict=True))
        for event in events
    ]


def write_annotations(folder: Path, table: pd.DataFrame) -> None:
    """One `<recording>_events.tsv` for each recording of a table of such rows."""
    folder.mkdir(parents=True, exist_ok=True)
    for recording, rows in table.groupby("recording"):
        path = folder / f"{file_stem(recording)}_events.tsv"
        rows[COLUMNS].to_csv(path, sep="\t", index=False, float_format="%.2f", lineterminator="\n")
