"""Events files, and what marks mean: seizures, and breaks in the recording."""

import csv
import math
import re
from collections.abc import Iterable
from pathlib import Path

from eegrepro.errors import refuse
from eegrepro.formats.tabular import MISSING, number_parser, protect, read_rows
from eegrepro.recording import Event, Segment

_LABEL_COLUMNS = ("trial_type", "eventtype", "event_type", "trialtype", "description", "value")
_KIND = r"(focal|generali[sz]ed|(sub)?clinical|electrographic|absence|tonic|clonic)[\s_-]+"
_SEIZURE = re.compile(
    rf"({_KIND})*(seizure|ictal|sz)([\s_-]*(onset|start|begin))?([\s_#-]*\d+)?(\s*[(:].*)?|sz[_-].*",
    re.I,
)
_SEIZURE_END = re.compile(r"(seizure|ictal|sz)[\s_-]*(offset|end|stop)([\s_#-]*\d+)?", re.I)
_BREAK = re.compile(r"discontinuity|((edge|bad) )?boundary|new segment/?|bad_acq_skip", re.I)


def read_events(path: Path) -> list[Event]:
    rows = read_rows(path, "onset")
    if rows and not set(_LABEL_COLUMNS) & set(rows[0].cells):
        refuse(f"{path}:", ["needs a column named trial_type or eventType"])
    events, faults, parse = [], [], number_parser(rows, "onset", "duration")
    for number, cells in rows:
        times = {"duration": 0.0}
        for column in ("onset", "duration"):
            if column == "onset" or cells.get(column, "").lower() not in MISSING:
                try:
                    times[column] = parse(cells[column])
                except ValueError as error:
                    faults.append(f"row {number}: {column} {error}; it is in seconds")
        if times["duration"] < 0:
            faults.append(f"row {number}: duration is negative")
        labels = (cells.get(column, "") for column in _LABEL_COLUMNS)
        label = next((label for label in labels if label.lower() not in MISSING), "")
        events.append(Event(times.get("onset", 0.0), times["duration"], label))
    refuse(f"{path}:", faults)
    return sorted(events)


def write_events(path: Path, events: Iterable[Event]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(["onset", "duration", "trial_type"])
        writer.writerows((onset, duration, protect(label)) for onset, duration, label in events)


def seizures(events: Iterable[Event], unknown_duration: float) -> list[tuple[float, float]]:
    """(onset, end) of each seizure, in order, with overlapping ones merged.

    A seizure ends where its duration or the next offset mark says, or `unknown_duration` on.
    """
    spans: list[tuple[float, float]] = []
    for onset, duration, label in sorted(events):
        if _SEIZURE_END.fullmatch(label.strip()):
            if spans and math.isnan(spans[-1][1]):
                spans[-1] = (spans[-1][0], onset)
        elif _SEIZURE.fullmatch(label.strip()):
            spans.append((onset, onset + duration if duration else math.nan))
    return merge((on, on + unknown_duration if math.isnan(end) else end) for on, end in spans)


def merge(spans: Iterable[tuple[float, float]], within: float = 0.0) -> list[tuple[float, float]]:
    """Sorted spans, joined where they overlap or lie no more than `within` apart."""
    merged: list[tuple[float, float]] = []
    for start, end in sorted(spans):
        if merged and start - merged[-1][1] <= within:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((start, end))
    return merged


def split_at_breaks(segments: list[Segment], events: list[Event], rate: float) -> list[Segment]:
    """Cut the segments where a mark says that the recording was interrupted."""
    for onset, duration, label in events:
        if not _BREAK.fullmatch(label.strip()):
            continue
        # Only MNE's skips are padded with samples; other marks time what is no longer there.
        padding = round(duration * rate) if label.lower() == "bad_acq_skip" else 0
        pieces = []
        for start, stop, begin in segments:
            cut = start + round((onset - begin) * rate)
            resume = max(cut + padding, start)
            pieces.append(Segment(start, min(cut, stop), begin))
            pieces.append(Segment(resume, stop, begin + (resume - start) / rate))
        segments = [piece for piece in pieces if piece.start < piece.stop]
    return segments
