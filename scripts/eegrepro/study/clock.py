"""Whether a patient's start times can be believed, and so in which order their files go.

This is decided once, as a study is loaded. A paper reads the answer from `Item.clock`.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, time
from itertools import combinations, groupby

from eegrepro.study.study import Item

# A header gives its start to the second, so files that follow each other may seem to overlap.
CLOCK_SLACK_SECONDS = 2


def in_recorded_order(items: Sequence[Item]) -> list[Item]:
    """The recordings by subject, and then by start time if that can be believed, or else by name.

    No result may hang on the order of a sheet's rows. Where the times are believed, each item
    comes back with its `clock` set. Recordings that name no subject count as one subject's.
    """
    ordered = []
    for _, of_subject in groupby(sorted(items, key=_by_name), lambda item: item.entry.subject):
        own = [*of_subject]
        if starts := _believed_starts(own):
            by_time = sorted(zip(starts, own, strict=True), key=lambda pair: pair[0])
            own = [replace(item, clock=start) for start, item in by_time]
        ordered += own
    return ordered


def clock_warnings(items: Sequence[Item]) -> list[str]:
    """What a study that depends on the order of a patient's files must say of those with none."""
    patients: dict[str, list[Item]] = {}
    for item in items:
        if item.entry.subject:
            patients.setdefault(item.entry.subject, []).append(item)
    unordered = sum(len(own) > 1 and own[0].clock is None for own in patients.values())
    if not unordered:
        return []
    return [
        f"The files of {unordered} of {len(patients)} patients have start times that are missing, "
        "repeated, or overlapping on one date, so their names say which came earlier."
    ]


def _by_name(item: Item) -> tuple[str, ...]:
    """Sorts night2 before night10."""

    def padded(name: str) -> str:
        return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name)

    subject, name = item.entry.subject, item.entry.recording
    return padded(subject), subject, padded(name), name


def _believed_starts(items: Sequence[Item]) -> list[float] | None:
    """Each file's start in seconds from the first one's midnight, or None if they are anonymised.

    Anonymising takes the start away, or gives every file the same one, or gives every file one date
    and keeps the time of day. The last shows where files of different origins overlap on one date.
    """
    stated = [item.facts.start for item in items]
    if not all(stated) or len(set(stated)) < len(stated):
        return None
    moments = [datetime.fromisoformat(text) for text in stated]
    midnight = datetime.combine(min(moments), time())
    starts = [(moment - midnight).total_seconds() for moment in moments]
    if len({moment.date() for moment in moments}) > 1:
        return starts
    by_time = sorted(zip(starts, items, strict=True), key=lambda pair: pair[0])
    for (start, item), (later_start, later) in combinations(by_time, 2):
        is_same_origin = bool(item.entry.origin) and item.entry.origin == later.entry.origin
        if later_start < start + item.facts.duration - CLOCK_SLACK_SECONDS and not is_same_origin:
            return None
    return starts
