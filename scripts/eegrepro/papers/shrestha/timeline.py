"""A study's recordings on one time axis, and the stretches of it that are compared.

A stretch is an array of the timeline's window numbers, so it may run from one file into the next.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from eegrepro.errors import InputError
from eegrepro.marks import Span
from eegrepro.papers.shrestha.fast import Levels
from eegrepro.papers.shrestha.method import BANDS, BLOCK_SECONDS, windows_in
from eegrepro.papers.shrestha.sweep import Scan, Sweep, usable_bands
from eegrepro.recording import Array, Params
from eegrepro.study.clock import CLOCK_SLACK_SECONDS
from eegrepro.study.study import Item

HOUR, DAY = 3600, 24 * 3600
# A seizure with fewer seconds of signal before it is not tested, nor is a shorter free file.
SHORTEST_STRETCH = 60
# Bursts closer than this are one alarm, as in SzCORE: a cluster is not many independent chances.
_ONE_ALARM = 90


@dataclass(frozen=True)
class File:
    """A recording that is judged. `start` and `windows` place it on the timeline.

    `bands` and `leads` count what it has of those that the rule asks for.
    """

    item: Item
    seizures: list[Span]
    start: float
    windows: range
    bands: int
    leads: int

    @property
    def name(self) -> str:
        return self.item.entry.recording

    @property
    def subject(self) -> str:
        """Recordings that name none are taken to be one patient's, as the paper's are."""
        return self.item.entry.subject

    @property
    def has_clock(self) -> bool:
        return self.item.clock is not None


class Seizure(NamedTuple):
    """`file` is its recording's number; the times are on the timeline."""

    file: int
    onset: float
    end: float


class Timeline:
    """The watched windows of all recordings in a row, from items in their recorded order.

    `times` are the windows' starts, and `alarm` is the fixed rule's in each. Where a patient's
    files have a clock they keep their distances, and a time's remainder by DAY is the time of day.
    Other files lie too far apart for a look-back or an aftermath to reach the next. `levels` has
    the views that every file can give. `passed_over` names the other recordings, by the reason.
    """

    def __init__(self, items: Sequence[Item], scan: Callable[[Item], Scan], params: Params) -> None:
        self.params, self.sweep = params, Sweep(params)
        self.files: list[File] = []
        self.passed_over: dict[str, list[str]] = defaultdict(list)
        self._midnights: dict[str, float] = {}
        shortest = windows_in(params["seconds"], window=params["window"], step=params["step"])
        scans = []
        for item in items:
            bands = sum(band <= usable_bands(item) for band in params["bands"])
            if not bands:
                hertz = BANDS[min(params["bands"])][1]
                why_not = f"sampled too slowly or filtered too low for {hertz} Hz"
            elif self._is_repeat(item):
                why_not = "no start time tells them from another file of their origin"
            elif len((scanned := scan(item)).onsets) < shortest:
                why_not = f"too short for {BLOCK_SECONDS} s of background and then a burst"
            else:
                self._append(item, scanned, bands)
                scans.append(scanned)
                continue
            self.passed_over[why_not].append(item.entry.recording)
        if not scans:
            raise InputError(f"No recording can be judged: {'; or '.join(self.passed_over)}.")

        self.times = np.concatenate(
            [file.start + each.onsets for file, each in zip(self.files, scans, strict=True)]
        )
        self.alarm = np.concatenate([each.alarm for each in scans])
        self.levels = {
            view: Levels([each.levels[view] for each in scans])
            for view in scans[0].levels
            if all(view in each.levels for each in scans)
        }
        self.seizures = [
            Seizure(number, file.start + onset, file.start + end)
            for number, file in enumerate(self.files)
            for onset, end in file.seizures
        ]

    def fired(self, view: str, stretches: Sequence[Array]) -> Array:
        """(stretches, rules): whether the alarm is on in any of a stretch's windows."""
        peaks = [self.levels[view].peak(windows) for windows in stretches]
        return self.sweep.fired(np.reshape(peaks, (len(stretches), self.sweep.combinations)))

    def is_on(self, view: str, rule: int, windows: Array) -> Array:
        """Whether that rule's alarm is on in each of the windows."""
        factor, combination = divmod(rule, self.sweep.combinations)
        return np.asarray(self.levels[view].of(combination, windows) > factor)

    def between(self, start: float, end: float) -> Array:
        """The windows that lie wholly between two times."""
        edges = (start - 1e-6, end - self.params["window"] + 1e-6)
        return np.arange(*np.searchsorted(self.times, edges))

    def of_file(self, number: int) -> Array:
        return np.arange(self.files[number].windows.start, self.files[number].windows.stop)

    def of_patient(self, subject: str) -> Array:
        own = [file.windows for file in self.files if file.subject == subject]
        return np.arange(own[0].start, own[-1].stop)

    def seconds(self, windows: Array) -> float:
        return float(len(windows) * self.params["step"])

    def _is_repeat(self, item: Item) -> bool:
        """Files of one origin may hold the same signal, unless a clock shows that they do not."""
        if not item.entry.origin:
            return False
        has_seizure = bool(item.facts.seizures(self.params["unknown_duration"]))
        alike = [
            file.item
            for file in self.files
            if (file.subject, file.item.entry.origin) == (item.entry.subject, item.entry.origin)
            and bool(file.seizures) == has_seizure
        ]
        return any(
            item.clock is None
            or earlier.clock is None
            or item.clock < earlier.clock + earlier.facts.duration - CLOCK_SLACK_SECONDS
            for earlier in alike
        )

    def _append(self, item: Item, scanned: Scan, bands: int) -> None:
        start, first = self._next_midnight(), 0
        if item.clock is not None:
            start = self._midnights.setdefault(item.entry.subject, start) + item.clock
        if self.files:  # A file that overlaps the last is moved to its end.
            last = self.files[-1]
            start, first = max(start, last.start + last.item.facts.duration), last.windows.stop
        seizures = item.facts.seizures(self.params["unknown_duration"])
        windows = range(first, first + len(scanned.onsets))
        self.files.append(File(item, seizures, start, windows, bands, scanned.leads))

    def _next_midnight(self) -> float:
        """The first that no look-back or aftermath can join to the files so far."""
        if not self.files:
            return 0.0
        last, params = self.files[-1], self.params
        end = max([last.item.facts.duration, *(end for _, end in last.seizures)])
        horizon = max(params["horizon"], params["longest_horizon"], *params["sweep"]["horizon"])
        reach = horizon + params["margin"] + params["recovery"]
        return float(DAY * (1 + math.ceil((last.start + end + reach) / DAY)))


def starts_alarm(times: Array) -> Array:
    """Of the times at which the alarm is on, those that open a new alarm."""
    return np.asarray(np.diff(times, prepend=-np.inf) > _ONE_ALARM)


class Case(NamedTuple):
    """A seizure that is tested, and the stretch before it in which a burst is looked for."""

    seizure: Seizure
    look_back: Array


class Stretches:
    """The look-backs before seizures, and the seizure-free signal that they are compared with.

    With no `horizon`, a look-back is the one that claims are judged on: see `_reach`. A window
    `is_clear` outside every seizure, its margin and its aftermath. It `is_free` if it also lies in
    no look-back, be it this horizon's or the one that claims are judged on.
    """

    def __init__(self, timeline: Timeline, horizon: float | None = None) -> None:
        self.timeline, params = timeline, timeline.params
        self.is_clear = np.ones(len(timeline.times), bool)
        for _, onset, end in timeline.seizures:
            touching = params["window"] - 1e-3
            start, stop = onset - params["margin"] - touching, end + params["recovery"] + touching
            self.is_clear[timeline.between(start, stop)] = False
        self.is_free = self.is_clear.copy()
        self.look_backs: dict[Seizure, Array] = {}
        recovered = -math.inf
        for seizure in timeline.seizures:
            end, reach = seizure.onset - params["margin"], self._reach(seizure)
            self.is_free[timeline.between(end - max(reach, horizon or 0), end)] = False
            start = max(recovered, end - (horizon or reach))
            self.look_backs[seizure] = timeline.between(start, end)
            recovered = max(recovered, seizure.end + params["recovery"])
        shortest = min(horizon or math.inf, SHORTEST_STRETCH) - params["window"]
        self.cases = [
            Case(seizure, windows)
            for seizure, windows in self.look_backs.items()
            if timeline.seconds(windows) >= max(shortest, params["step"])
        ]

    def of_seizure_files(self) -> dict[int, Array]:
        """By file, the look-backs of all its seizures that are tested."""
        by_file = defaultdict(list)
        for case in self.cases:
            by_file[case.seizure.file].append(case.look_back)
        return {number: np.concatenate(own) for number, own in by_file.items()}

    def of_free_files(self) -> dict[int, Array]:
        """By file, all the free signal of those that have no seizure."""
        stretches = {}
        for number, file in enumerate(self.timeline.files):
            free = self._free(self.timeline.of_file(number))
            if not file.seizures and self.timeline.seconds(free) >= SHORTEST_STRETCH:
                stretches[number] = free
        return stretches

    def matched(self, hours: float) -> list[list[Array]]:
        """For each case, free stretches of its length and patient, and near its time of day.

        The free signal is dealt out in order of time, always to the case that has had the fewest.
        No window serves twice, so a case and its matches are independent of the other cases.
        """
        timeline = self.timeline
        matches: list[list[Array]] = [[] for _ in self.cases]
        files = [timeline.files[case.seizure.file] for case in self.cases]
        for subject, has_clock in {file.subject: file.has_clock for file in files}.items():
            own = [n for n, file in enumerate(files) if file.subject == subject]
            free = self._free(timeline.of_patient(subject))
            sizes = np.array([len(self.cases[n].look_back) for n in own])
            # Both ends must agree in time of day, as a stretch may span a gap between files.
            ends = np.array([timeline.times[self.cases[n].look_back[[0, -1]]] for n in own]).T
            at, dealt = 0, np.zeros(len(own))
            while (fits := at + sizes <= len(free)).any():
                if has_clock:
                    first, last = free[at], free[np.minimum(at + sizes, len(free)) - 1]
                    for here, there in zip((first, last), ends, strict=True):
                        apart = (timeline.times[here] - there + DAY / 2) % DAY - DAY / 2
                        fits &= abs(apart) <= hours * HOUR
                if fits.any():
                    turn = int(np.where(fits, dealt, np.inf).argmin())
                    matches[own[turn]].append(free[at : at + sizes[turn]])
                    dealt[turn] += 1
                    at += sizes[turn]
                else:
                    at += round(SHORTEST_STRETCH / timeline.params["step"])
        return matches

    def _free(self, windows: Array) -> Array:
        return np.asarray(windows[self.is_free[windows]])

    def _reach(self, seizure: Seizure) -> float:
        """To the file's start, but at least `horizon` and at most `longest_horizon` seconds."""
        params = self.timeline.params
        in_file = seizure.onset - params["margin"] - self.timeline.files[seizure.file].start
        return float(max(params["horizon"], min(in_file, params["longest_horizon"])))
