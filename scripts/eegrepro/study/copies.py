"""Recordings that hold the same signal, which must never stand on both sides of a split.

Copies always share an origin. Where they stand under different subjects, one of them is used and
the subjects count as one person. Where they stand as both control and patient, none is used.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from eegrepro.formats.archive import container
from eegrepro.formats.survey import FINGERPRINT_BITS
from eegrepro.study.cohort import diagnosis
from eegrepro.study.study import Item

# Unrelated recordings differ in half of their fingerprints' bits, and Bonn's closest neighbouring
# contacts in 8%. Four words take 8 s of signal.
_MOST_DIFFERING, _FEWEST_WORDS = 0.05, 4
_MOST_NAMED = 5
Name = TypeVar("Name", int, str)


def find_copies(items: Sequence[Item]) -> list[list[Item]]:
    """Each set of recordings with the same bytes or the same fingerprint, the longest first."""
    items = sorted(items, key=lambda item: (-item.facts.duration, item.entry.recording))
    sets = _connected([*_same_bytes(items), *_same_fingerprint(items)])
    return [[items[index] for index in indices] for indices in sets]


def with_shared_origins(items: Sequence[Item]) -> list[Item]:
    """Copies have one origin, whether or not the sheet says so."""

    def origin_of(item: Item) -> str:
        return item.entry.origin or item.entry.recording

    sets = [[*map(origin_of, copies)] for copies in find_copies(items)]
    shared = {origin: origins[0] for origins in _connected(sets) for origin in origins}
    return [
        replace(item, entry=replace(item.entry, origin=shared[origin_of(item)]))
        if origin_of(item) in shared
        else item
        for item in items
    ]


def without_extra_copies(items: Sequence[Item]) -> tuple[list[Item], list[Item]]:
    """The recordings to use, and those to leave out, which have the reason as their fault.

    Two subjects with one recording may be one person, so their other recordings are joined under
    a name such as `a+b`.
    """
    reasons, linked = dict[str, str](), []
    for copies in find_copies(items):
        first, *others = (item.entry.recording for item in copies)
        if _has_both_diagnoses(copies):
            reason = f"the signal of {first} is listed both as control and as patient"
            reasons |= dict.fromkeys([first, *others], reason)
        elif len(subjects := _subjects(copies)) > 1:
            reasons |= dict.fromkeys(others, f"a copy of {first}")
            linked.append(subjects)
    kept = [item for item in items if item.entry.recording not in reasons]
    remaining, joined = {item.entry.subject for item in kept}, dict[str, str]()
    for subjects in _connected(linked):
        joined |= dict.fromkeys(subjects, "+".join(s for s in subjects if s in remaining))
    for index, item in enumerate(kept):
        if item.entry.subject in joined:
            entry = replace(item.entry, subject=joined[item.entry.subject])
            kept[index] = replace(item, entry=entry, clock=None)
    left_out = [
        replace(item, facts=replace(item.facts, fault=reasons[item.entry.recording]))
        for item in items
        if item.entry.recording in reasons
    ]
    return kept, left_out


def copy_warnings(items: Sequence[Item]) -> list[str]:
    """Names the copies that stand under different people or groups, and what is done with them."""
    by_outcome: dict[str, list[str]] = {}
    for copies in find_copies(items):
        if _has_both_diagnoses(copies):
            outcome = "They stand both as control and as patient, so none of them is used."
        elif len(_subjects(copies)) > 1:
            outcome = "Only the first is used, and their subjects count as one person."
        elif len({(item.entry.subject, item.entry.group) for item in copies}) > 1:
            outcome = "Their labels differ. They share an origin, and are held out together."
        elif not _subjects(copies):
            outcome = "No subject is named. They share an origin, and are held out together."
        else:
            continue
        names = [*map(_described, copies[:_MOST_NAMED])]
        if more := len(copies[_MOST_NAMED:]):
            names.append(f"{more} more")
        by_outcome.setdefault(outcome, []).append(" = ".join(names))
    warnings = []
    for outcome, sets in sorted(by_outcome.items()):
        named = "; ".join(sorted(sets)[:_MOST_NAMED])
        if more := len(sets[_MOST_NAMED:]):
            named += f"; and {more} more, which the `origin` in a study's recordings.tsv shows"
        warnings.append(f"Some recordings are copies of each other: {named}. {outcome}")
    return warnings


def _subjects(copies: Sequence[Item]) -> list[str]:
    return sorted({item.entry.subject for item in copies} - {""})


def _has_both_diagnoses(copies: Sequence[Item]) -> bool:
    return {diagnosis(item.entry) for item in copies} >= {"control", "epilepsy"}


def _described(item: Item) -> str:
    labels = ", ".join(filter(None, [item.entry.subject, item.entry.group]))
    return f"{item.entry.recording} ({labels})" if labels else item.entry.recording


def _same_bytes(items: Sequence[Item]) -> list[list[int]]:
    by_hash: dict[str, list[int]] = {}
    for index, item in enumerate(items):
        # The hash of a member of an archive is that of the whole archive.
        if item.facts.sha256 and container(item.entry.path) == item.entry.path:
            by_hash.setdefault(item.facts.sha256, []).append(index)
    return [indices for indices in by_hash.values() if len(indices) > 1]


def _same_fingerprint(items: Sequence[Item]) -> Iterator[list[int]]:
    """Pairs that agree at the moments which both have, so that a copy may be cut short."""
    longest = max((len(item.facts.fingerprint) for item in items), default=0)
    words = np.zeros((len(items), longest), np.uint32)
    for row, item in zip(words, items, strict=True):
        row[: len(item.facts.fingerprint)] = item.facts.fingerprint
    for index in np.flatnonzero(words.any(axis=1)).tolist():
        own, earlier = words[index], words[:index]
        in_both = (own != 0) & (earlier != 0)
        differing = np.bitwise_count(own ^ earlier) * in_both / FINGERPRINT_BITS
        compared = in_both.sum(axis=1)
        agrees = (compared >= _FEWEST_WORDS) & (differing.sum(axis=1) <= _MOST_DIFFERING * compared)
        for other in np.flatnonzero(agrees).tolist():
            # Files that only begin alike, as with a calibration signal, part by the last moment.
            if differing[other, in_both[other]][-1] < 0.25:
                yield [other, index]


def _connected(links: Iterable[Sequence[Name]]) -> list[list[Name]]:
    """The sorted sets that the links join, directly or through others."""
    set_of: dict[Name, set[Name]] = {}
    for link in links:
        joined = set(link).union(*(set_of.get(name, ()) for name in link))
        set_of |= dict.fromkeys(joined, joined)
    return [sorted(names) for name, names in sorted(set_of.items()) if name == min(names)]
