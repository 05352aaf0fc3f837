"""Who is studied: the chosen recordings, joined so that each person counts once."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from eegrepro.errors import InputError, refuse, suggest
from eegrepro.formats.sheet import Entry
from eegrepro.papers.fukami.features import band_means
from eegrepro.papers.fukami.protocol import Section, gaps, sections
from eegrepro.recording import Array, Params
from eegrepro.study.cohort import check_diagnoses, diagnosis
from eegrepro.study.study import Item, Study

NO_GROUP = "everyone"
# With fewer in a group, holding out one of them leaves too few for a t-test.
FEWEST_PEOPLE = 3


@dataclass(frozen=True)
class Cohort:
    """`people` gives each one's recordings, and `groups` each one's group, in the same order."""

    people: dict[str, list[Item]]
    groups: Array
    bands: dict[str, list[int]]
    electrodes: list[str]
    sections: list[Section]

    @property
    def is_patient(self) -> Array:
        return np.asarray(self.groups == "epilepsy")

    @property
    def labelled_entries(self) -> tuple[list[Entry], Array]:
        """The sheet's row of every recording, and the place of its person among `people`."""
        entries = [item.entry for items in self.people.values() for item in items]
        return entries, np.repeat(range(len(self.people)), [*map(len, self.people.values())])

    def band_z(self, gap: int, params: Params) -> Array:
        """(people, bands, electrodes, sections)."""
        row = gaps(params).index(gap)
        return self.in_bands(lambda item: item["z"][row], self.bands)

    def studied_z(self, params: Params) -> Array:
        """The same at the configured gap. Refuses a cohort that has no Z-score in any band."""
        z = self.band_z(params["gap"], params)
        if np.isnan(z).all():
            raise InputError("the recordings' rates are too low for every one of fukami's `bands`")
        return z

    def in_bands(self, z_of: Callable[[Item], Array], bands: Params) -> Array:
        """The same from any (channels, sections, frequencies) of each recording."""
        z = self._by_person(lambda item: band_means(z_of(item), bands), self.electrodes)
        return np.moveaxis(z, -1, 1)

    def mean_of_recordings(self, name: str) -> Array:
        """(people, ...): a feature array that has one shape in every recording."""
        own = (np.array([item[name] for item in items]) for items in self.people.values())
        return np.array([*map(known_mean, own)])

    def at_electrode(self, name: str, electrode: int) -> Array:
        """(people, ...): one electrode's part of a feature array; of `z`, at the configured gap."""
        part = 0 if name == "z" else slice(None)
        return self._by_person(lambda item: item[name][part], [self.electrodes[electrode]])[:, 0]

    def _by_person(self, by_channel: Callable[[Item], Array], electrodes: list[str]) -> Array:
        """(people, electrodes, ...): the mean of those of a person's recordings that have it."""

        def aligned(item: Item) -> Array:
            values = by_channel(item)
            rows, absent = dict(zip(item.facts.channels, values, strict=True)), values[0] * np.nan
            return np.array([rows.get(name, absent) for name in electrodes])

        own = (np.array([*map(aligned, items)]) for items in self.people.values())
        return np.array([*map(known_mean, own)])


def known_mean(values: Array, axis: int = 0) -> Array:
    """The mean of what is not NaN; NaN, with no warning, where nothing is left."""
    count = np.count_nonzero(~np.isnan(values), axis=axis)
    return np.asarray(np.nansum(values, axis=axis) / np.where(count, count, np.nan))


def smaller_group(is_patient: Array) -> int:
    return int(min(is_patient.sum(), (~is_patient).sum()))


def gather(study: Study) -> tuple[Cohort, pd.DataFrame]:
    """The cohort, and a row a recording that says what was used of it."""
    params, planned = study.params, sections(study.params)
    bands = {name: edges for name, edges in params["bands"].items() if edges}
    _check(study, bands)
    # The arrays are small, and several are asked for again and again.
    study = replace(study, items=[replace(item, arrays=dict(item.arrays)) for item in study.items])
    counts = [int((~np.isnan(item["z"][0])).any(axis=(0, 2)).sum()) for item in study.items]
    reasons = [_why_not(item, n, params) for item, n in zip(study.items, counts, strict=True)]
    used = [item for item, reason in zip(study.items, reasons, strict=True) if not reason]
    if not used:
        faults = [f"{i.entry.recording}: {r}" for i, r in zip(study.items, reasons, strict=True)]
        refuse("fukami is left with no recording:", faults)
    check_diagnoses([item.entry for item in used])
    people: dict[str, list[Item]] = {}
    # The draws pick people by their place, which must not hang on the order of the rows.
    ordered = sorted(used, key=lambda item: (len(item.entry.person), item.entry.person))
    for item in ordered:
        people.setdefault(item.entry.person, []).append(item)
    electrodes = [*dict.fromkeys(name for item in ordered for name in item.facts.channels)]

    def losses(item: Item) -> str:
        notes = [*item.facts.notes]
        if absent := [name for name in electrodes if name not in item.facts.channels]:
            notes.append(f"lacks {', '.join(absent)}")
        return "; ".join(notes)

    table = pd.DataFrame(
        {"recording": item.entry.recording, "person": item.entry.person, "group": _group(item)}
        | {"used": not reason, "sections": 0 if reason else count, "note": reason or losses(item)}
        for item, count, reason in zip(study.items, counts, reasons, strict=True)
    )
    groups = np.array([_group(items[0]) for items in people.values()])
    return Cohort(people, groups, bands, electrodes, planned), table


def _group(item: Item) -> str:
    return diagnosis(item.entry) or NO_GROUP


def _why_not(item: Item, sections_left: int, params: Params) -> str:
    if item.entry.recording in params["leave_out"]:
        return "named in `leave_out`"
    if params["condition"] not in (None, item.entry.condition):
        return f"its condition is not '{params['condition']}'"
    return "" if sections_left else "; ".join(["no section has a Z", *item.facts.notes])


def _check(study: Study, bands: Params) -> None:
    highest = study.params["max_frequency"]
    if not bands:
        raise InputError("fukami's `bands` are all switched off")
    faults = [
        f"bands.{name}: {[low, high]} must rise, and end by `max_frequency`, {highest} Hz"
        for name, (low, high) in bands.items()
        if not low <= high <= highest
    ]
    names = [item.entry.recording for item in [*study.items, *study.left_out]]
    faults += [
        f"leave_out: no recording is named '{name}'; {suggest(name, names)}"
        for name in study.params["leave_out"]
        if name not in names
    ]
    refuse("fukami's parameters cannot be used:", faults)
