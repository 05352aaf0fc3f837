"""Which windows are seizure, whose they are, and how a patient's files may be split in two."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, groupby, product
from typing import NamedTuple, Self

import numpy as np

from eegrepro.errors import InputError, refuse
from eegrepro.formats.gaps import runs
from eegrepro.formats.reader import sidecar
from eegrepro.marks import BACKGROUND, Span, merge, passed_over_notes, read_as
from eegrepro.papers.tito import method
from eegrepro.papers.tito.names import ALPHA, PARAMETERS
from eegrepro.recording import Array, Params
from eegrepro.study.clock import CLOCK_SLACK_SECONDS
from eegrepro.study.study import Item, Study

PSEUDO_PATIENT = "(no subject)"
# Where a file's labels come from, as split.tsv says it.
BY_MARKS, BY_GROUP = "seizure marks", "group"
BY_EVENTS_WITHOUT_SEIZURE, BY_ABSENCE = "events with no seizure", "absence of marks"
UNLABELLED = "unlabelled"
# A recorder loses some seconds between two files, and a seizure runs on across them.
_SECONDS_BETWEEN_FILES = 10


# ---- A file's labels


@dataclass(frozen=True, eq=False)
class File:
    """One recording with its labels.

    `is_used` is over all its windows. `onsets` and `y`, which is True in a seizure, are of the used
    ones. `shares` names its origin, its seizures and its stretch of time: files that share any of
    these stay on one side of a split.
    """

    item: Item
    labelled_by: str
    is_used: Array
    onsets: Array
    y: Array
    shares: frozenset[tuple[str, object]]

    @property
    def patient(self) -> str:
        return self.item.entry.subject or PSEUDO_PATIENT

    @cached_property
    def names(self) -> list[str]:
        """The names of the series in its feature file."""
        return [*map(str, self.item["names"])]

    def series(self, names: Sequence[str]) -> Array:
        """(names, statistics, used windows)."""
        wanted = self.item["series"][[self.names.index(name) for name in names]]
        return np.asarray(wanted.compress(self.is_used, axis=-1))

    @property
    def why_left_out(self) -> str:
        group = self.item.entry.group
        if self.labelled_by == BY_GROUP and group in ("healthy", "control"):
            return f"of the group {group}, not a patient's"
        if self.is_used.any():
            return ""
        if self.labelled_by == BY_ABSENCE:
            return UNLABELLED
        return f"no window lies near {'its' if self.labelled_by == BY_MARKS else 'a'} seizure"


def clock_of(item: Item) -> float | None:
    """Recordings that name no subject may be of several people, whatever their start times."""
    return item.clock if item.entry.subject else None


def label(items: Sequence[Item], params: Params) -> list[File]:
    """One patient's files. On a clock, a look-back and a seizure run on from file to file."""
    seizures = [item.facts.seizures(params["after_onset"]) for item in items]
    starts = [start for start in map(clock_of, items) if start is not None]
    if not starts:
        return [_label(item, own, None, params) for item, own in zip(items, seizures, strict=True)]
    on_the_clock = merge(
        (
            (start + onset, start + end)
            for start, own in zip(starts, seizures, strict=True)
            for onset, end in own
        ),
        within=_SECONDS_BETWEEN_FILES,
    )
    stretches = merge(
        (start, start + max(item.facts.duration - CLOCK_SLACK_SECONDS, 0))
        for item, start in zip(items, starts, strict=True)
    )
    files = []
    for item, start in zip(items, starts, strict=True):
        stretch = sum(first <= start for first, _ in stretches)
        from_its_start = [(onset - start, end - start) for onset, end in on_the_clock]
        files.append(_label(item, from_its_start, stretch, params))
    return files


def _label(item: Item, seizures: list[Span], stretch: int | None, params: Params) -> File:
    """Files that overlap in time have the same `stretch`. It is None where there is no clock."""
    onsets, labelled_by = item["onsets"], _labelled_by(item)
    centres = onsets + 0.5
    if labelled_by == BY_GROUP or (labelled_by == BY_EVENTS_WITHOUT_SEIZURE and stretch is None):
        is_used, y = np.ones(len(onsets), bool), np.full(len(onsets), item.entry.group == "ictal")
    else:
        is_used, y = method.around_seizures(
            centres, seizures, look_back=params["look_back"], after_onset=params["after_onset"]
        )
    shares: set[tuple[str, object]] = set()
    if item.entry.origin:
        shares.add(("origin", item.entry.origin))
    if stretch is not None:
        shares.add(("stretch", stretch))
        if labelled_by != BY_GROUP and is_used.any():
            shares |= {("seizure", n) for n in _own_seizures(centres[is_used], seizures, params)}
    return File(item, labelled_by, is_used, onsets[is_used], y[is_used], frozenset(shares))


def _labelled_by(item: Item) -> str:
    entry = item.entry
    if item.facts.seizures(1):
        return BY_MARKS
    if entry.group not in ("", "epilepsy"):
        return BY_GROUP
    has_background = any(read_as(event.label) == BACKGROUND for event in item.facts.events)
    is_reviewed = has_background or entry.events or sidecar(entry.path, "events")
    return BY_EVENTS_WITHOUT_SEIZURE if is_reviewed else BY_ABSENCE


def _own_seizures(times: Array, seizures: list[Span], params: Params) -> list[int]:
    """The seizures that a file holds; or else the one that it leads up to, or the one before."""
    held = [n for n, (onset, end) in enumerate(seizures) if any((onset <= times) & (times < end))]
    last_in_reach = sum(onset - params["look_back"] <= times[-1] for onset, _ in seizures) - 1
    following = sum(onset <= times[-1] for onset, _ in seizures)
    return held or [min(last_in_reach, following)]


# ---- A patient's windows and splits


class Windows(NamedTuple):
    """`x` has each series by name, as (windows, statistics). `y` is True in a seizure."""

    x: dict[str, Array]
    y: Array
    block: Array

    def where(self, keep: Array) -> Self:
        x = {name: values[keep] for name, values in self.x.items()}
        return type(self)(x, self.y[keep], self.block[keep])


@dataclass(frozen=True, eq=False)
class Patient:
    """`files` are in the order of time, or of their names where there is no clock.

    A block is a set of files that no split may part, like a group in scikit-learn's splitters. A
    split is an array that says of each block whether it is for reference.
    """

    name: str
    files: list[File]

    @cached_property
    def block_of_file(self) -> Array:
        blocks = np.arange(len(self.files))
        first_file_with: dict[object, int] = {}
        for index, file in enumerate(self.files):
            for shared in file.shares:
                pair = blocks[[first_file_with.setdefault(shared, index), index]]
                blocks[blocks == pair.max()] = pair.min()
        return np.unique(blocks, return_inverse=True)[1]

    @cached_property
    def sizes(self) -> Array:
        """(blocks, 2): the number of windows outside a seizure, and within one."""
        sizes = np.zeros((self.block_of_file.max() + 1, 2), int)
        for file, block in zip(self.files, self.block_of_file, strict=True):
            sizes[block] += np.bincount(file.y, minlength=2)
        return sizes

    @cached_property
    def independent_cases(self) -> Array:
        """(blocks, 2): the minutes outside a seizure, and the seizures, which intervals count.

        A block's files may repeat each other, so it has as many as the file with the most.
        """
        cases = np.zeros_like(self.sizes)
        for file, block in zip(self.files, self.block_of_file, strict=True):
            minutes, seizures = math.ceil((~file.y).sum() / 60), len(runs(file.y))
            cases[block] = np.maximum(cases[block], [minutes, seizures])
        return cases

    @property
    def seizures(self) -> int:
        return int(self.independent_cases[:, 1].sum())

    @cached_property
    def is_reference(self) -> Array:
        """The paper's split."""
        if self.name == PSEUDO_PATIENT and all(f.labelled_by == BY_GROUP for f in self.files):
            # Such excerpts have no order in time, and are named set by set: deal them in turn.
            return self._split(blocks[::2] for blocks in self._strata)
        return self._split(map(method.reference_half, self._strata))

    @property
    def test_cases(self) -> Array:
        return np.asarray(self.independent_cases[~self.is_reference].sum(axis=0))

    @property
    def test_files(self) -> list[File]:
        return [self.files[i] for i in np.flatnonzero(~self.is_reference[self.block_of_file])]

    def splits(self, most: int, rng: np.random.Generator) -> Array:
        """(splits, blocks): every way to choose the reference half, or else `most` at random."""
        halves = [(blocks, len(method.reference_half(blocks))) for blocks in self._strata]
        if math.prod(math.comb(len(blocks), half) for blocks, half in halves) <= most:
            every = product(*(combinations(blocks, half) for blocks, half in halves))
            return np.array([*filter(self._has_background, map(self._split, every))])
        splits: list[Array] = []
        while len(splits) < most:  # The paper's split has background, so this ends.
            split = self._split(rng.permutation(blocks)[:half] for blocks, half in halves)
            if self._has_background(split):
                splits.append(split)
        return np.array(splits)

    @cached_property
    def why_left_out(self) -> str:
        """Why no detector can be both learned and tested, if that is so."""
        count = sum(bool(file.y.any()) for file in self.files)
        if count < 2:
            return f"{'one file' if count else 'no file'} with a seizure, where each half needs one"
        if np.count_nonzero(self.sizes[:, 1]) < 2:
            return (
                f"its {count} files with a seizure are copies, or share an origin or a seizure, "
                "so they count as one, where each half needs one"
            )
        if not self._has_background(self.is_reference):
            return "one half of the files has no window outside a seizure"
        return ""

    def windows(self, names: Sequence[str]) -> Windows:
        """Read from disk at each call, so that only one patient's are in memory."""
        lengths = [len(file.y) for file in self.files]
        series = np.empty((len(names), len(method.STATISTICS), sum(lengths)), np.float32)
        for file, end in zip(self.files, np.cumsum(lengths), strict=True):
            series[..., end - len(file.y) : end] = file.series(names)
        return Windows(
            x={name: values.T for name, values in zip(names, series, strict=True)},
            y=np.concatenate([file.y for file in self.files]),
            block=np.repeat(self.block_of_file, lengths),
        )

    @cached_property
    def _strata(self) -> list[Array]:
        """Blocks with a seizure and blocks without are halved apart, so each side has both."""
        return [np.flatnonzero(self.sizes[:, 1] > 0), np.flatnonzero(self.sizes[:, 1] == 0)]

    def _split(self, chosen: Iterable[Iterable[int]]) -> Array:
        is_reference = np.zeros(len(self.sizes), bool)
        for blocks in chosen:
            is_reference[list(blocks)] = True
        return is_reference

    def _has_background(self, is_reference: Array) -> bool:
        return bool(self.sizes[is_reference, 0].any() and self.sizes[~is_reference, 0].any())


# ---- All the patients


@dataclass(frozen=True)
class Patients:
    """Every recording of a study with its labels, and every patient who has a usable one."""

    files: list[File]
    everyone: list[Patient]

    @classmethod
    def of(cls, study: Study) -> Self:
        files, patients = [], []
        for _, items in groupby(study.items, lambda item: item.entry.subject):
            own = label([*items], study.params)
            files += own
            if usable := [file for file in own if not file.why_left_out]:
                patients.append(Patient(usable[0].patient, usable))
        return cls(files, patients)

    @cached_property
    def tested(self) -> list[Patient]:
        """Those who can be tested. A study with none is refused."""
        tested = [patient for patient in self.everyone if not patient.why_left_out]
        if not tested:
            causes = [(patient.name, patient.why_left_out) for patient in self.everyone]
            causes += [(file.item.entry.recording, file.why_left_out) for file in self.files]
            refuse(
                "tito needs a patient with a seizure in two files or more, by their marks or by "
                "the `group` ictal, and with other windows too.",
                [*self.marks_passed_over(), *(f"{name}: {why}" for name, why in causes if why)],
            )
        return tested

    @property
    def used_files(self) -> list[File]:
        return [file for patient in self.tested for file in patient.files]

    def stored(self, names: Iterable[str]) -> list[str]:
        """Those of these series that every used file has."""
        files = self.used_files
        return [name for name in names if all(name in file.names for file in files)]

    @cached_property
    def parameters(self) -> list[str]:
        """Those that are ranked: a band that one file lacks or has filtered is left out for all."""
        entry = min((file.item.entry for file in self.used_files), key=lambda entry: entry.lowpass)
        filtered = [name for name, (_, high) in method.BANDS.items() if high > entry.lowpass]
        if ALPHA in filtered:
            raise InputError(
                f"{entry.recording}: a `lowpass` of {entry.lowpass:g} Hz cuts the alpha band"
            )
        return [name for name in self.stored(PARAMETERS) if name not in filtered]

    def available(self) -> dict[str, int]:
        """What these data have, in the words of the claims' `needs`."""
        return {
            "patients": len(self.tested),
            "seizures": sum(patient.seizures for patient in self.tested),
            "parameters": len(self.parameters),
        }

    def marks_passed_over(self) -> list[str]:
        facts = [file.item.facts for file in self.files]
        events = [event for each in facts for event in each.events]
        return passed_over_notes(events, {name for each in facts for name in each.seizure_labels})
