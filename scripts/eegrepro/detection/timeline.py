"""What one detector did in each recording: its alarms, and its score over time."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from eegrepro.detection.evaluation import HeldOut
from eegrepro.detection.seconds import alarms, seconds_since_gap, within
from eegrepro.formats.szcore import COLUMNS, annotation_rows
from eegrepro.marks import Span
from eegrepro.recording import Array
from eegrepro.study.study import Item

EVENT_COLUMNS = ["recording", *COLUMNS, "subject", "start", "scope"]
_ROWS = 5000  # Of the whole timeline: finer than a page can show, and small enough to keep.


def event_rows(item: Item, spans: Sequence[Span], scope: str) -> list[dict[str, Any]]:
    """Alarms or marks in SzCORE's columns."""
    rows = annotation_rows(item.entry.recording, spans, item.facts.duration, item.facts.start)
    labels = {"subject": item.entry.subject, "start": item.facts.start, "scope": scope}
    return [row | labels for row in rows]


def alarm_rows(recording: HeldOut, detector: str, scope: str) -> list[dict[str, Any]]:
    spans = alarms(recording.times, recording.margins(detector) > 0)
    return event_rows(recording.item, spans, scope)


class Timeline:
    """Steps of a few seconds or minutes, which span no gap. Each keeps its highest margin."""

    def __init__(self, seizures: Sequence[tuple[Item, list[Span]]], scopes: Sequence[str]) -> None:
        self._columns = ["recording", "subject", "onset", "duration", "seizure", *scopes]
        self._seconds = math.ceil(sum(float(item["seconds"]) for item, _ in seizures) / _ROWS)
        self._recordings: dict[str, dict[str, Any]] = {}
        for item, spans in seizures:
            times = item["times"]
            firsts = self._step_starts(times)
            self._recordings[item.entry.recording] = {
                "recording": item.entry.recording,
                "subject": item.entry.person,
                "onset": times[firsts] - 1,
                "duration": np.maximum.reduceat(times, firsts) - times[firsts] + 1,
                "seizure": np.maximum.reduceat(within(times, spans), firsts).astype(int),
            }

    def add(self, recording: HeldOut, detector: str, scope: str) -> None:
        firsts = self._step_starts(recording.times)
        highest = np.maximum.reduceat(recording.margins(detector), firsts)
        # Rounded upward, so that a step is above 0 exactly if it holds an alarm.
        self._recordings[recording.item.entry.recording][scope] = np.ceil(10 * highest) / 10

    def table(self) -> pd.DataFrame:
        parts: list[Mapping[str, Any]] = [*self._recordings.values()] or [{}]
        return pd.concat(map(pd.DataFrame, parts)).reindex(columns=self._columns)

    def _step_starts(self, times: Array) -> Array:
        return np.flatnonzero(seconds_since_gap(times) % self._seconds == 0)
