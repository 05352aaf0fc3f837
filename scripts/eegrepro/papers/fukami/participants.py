"""Who is studied: the chosen recordings, joined so that each person counts once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from eegrepro.errors import InputError, refuse, suggest
from eegrepro.formats.sheet import Entry
from eegrepro.papers.fukami.method import Bands, Place, band_means, known_mean
from eegrepro.papers.fukami.protocol import Section, sections
from eegrepro.recording import Array, Params
from eegrepro.study.cohort import check_diagnoses, diagnosis
from eegrepro.study.study import Item, Study

NO_GROUP = "everyone"
# With fewer in a group, holding out one of them leaves too few for a t-test.
FEWEST_PEOPLE = 3


@dataclass(frozen=True)
class Participants:
    """Each person's `recordings` and group, in one order, and the names of the axes of their Z.

    A person's value is the mean over those of their recordings that have it.
    """

    recordings: dict[str, list[Item]]
    groups: Array
    bands: Bands
    electrodes: list[str]
    sections: list[Section]

    @property
    def is_patient(self) -> Array:
        return np.asarray(self.groups == "epilepsy")

    @property
    def items(self) -> list[Item]:
        return [item for items in self.recordings.values() for item in items]

    @property
    def entries(self) -> list[Entry]:
        return [item.entry for item in self.items]

    @property
    def person_of_entry(self) -> Array:
        return np.repeat(range(len(self.groups)), [*map(len, self.recordings.values())])

    def names(self, place: Place) -> dict[str, str]:
        return {
            "band": [*self.bands][place.band],
            "electrode": self.electrodes[place.electrode],
            "first_section": self.sections[place.first].label,
            "last_section": self.sections[place.last].label,
        }

    def band_z(self, name: str, row: int | None = None, bands: Bands | None = None) -> Array:
        """(people, bands, electrodes, sections), from a stored array of Z or from one row of it."""

        def in_bands(item: Item) -> Array:
            return band_means(item[name] if row is None else item[name][row], bands or self.bands)

        return np.moveaxis(self.by_electrode(in_bands), -1, 1)

    def by_electrode(self, values_of: Callable[[Item], Array]) -> Array:
        """(people, electrodes, ...), from a (channels, ...) of each recording."""

        def aligned(item: Item) -> Array:
            values = values_of(item)
            rows, absent = dict(zip(item.facts.channels, values, strict=True)), values[0] * np.nan
            return np.array([rows.get(name, absent) for name in self.electrodes])

        return self.by_person(aligned)

    def by_person(self, values_of: Callable[[Item], Array]) -> Array:
        """(people, ...), from an array that has one shape in every recording."""
        own = (np.array([*map(values_of, items)]) for items in self.recordings.values())
        return np.array([*map(known_mean, own)])


def smaller_group(is_patient: Array) -> int:
    return int(min(is_patient.sum(), (~is_patient).sum()))


def gather(study: Study) -> tuple[Participants, pd.DataFrame]:
    """`select`, for a study whose features have been computed."""
    # The arrays are small, and several are asked for again and again.
    items = [replace(item, arrays=dict(item.arrays)) for item in study.items]
    counts = [int((~np.isnan(item["z"][0])).any(axis=(0, 2)).sum()) for item in items]
    return select(replace(study, items=items), counts)


def select(study: Study, section_counts: Sequence[int]) -> tuple[Participants, pd.DataFrame]:
    """The participants, and a row for each recording that says what was used of it."""
    params, planned = study.params, sections(study.params)
    bands = {name: edges for name, edges in params["bands"].items() if edges}
    _check_settings(study, bands)
    reasons = [_why_not(*pair, params) for pair in zip(study.items, section_counts, strict=True)]
    used = [item for item, reason in zip(study.items, reasons, strict=True) if not reason]
    if not used:
        faults = [f"{i.entry.recording}: {r}" for i, r in zip(study.items, reasons, strict=True)]
        refuse("fukami is left with no recording:", faults)
    check_diagnoses([item.entry for item in used])
    if not bands_held(used, bands):
        raise InputError("the recordings' rates are too low for every one of fukami's `bands`")

    # The draws pick people by their place, which must not hang on the order of the rows.
    used.sort(key=lambda item: (len(item.entry.person), item.entry.person))
    recordings: dict[str, list[Item]] = {}
    for item in used:
        recordings.setdefault(item.entry.person, []).append(item)
    groups = np.array([_group(items[0]) for items in recordings.values()])
    electrodes = [*dict.fromkeys(name for item in used for name in item.facts.channels)]

    def losses(item: Item) -> str:
        notes = [*item.facts.notes]
        if absent := [name for name in electrodes if name not in item.facts.channels]:
            notes.append(f"lacks {', '.join(absent)}")
        return "; ".join(notes)

    table = pd.DataFrame(
        {"recording": item.entry.recording, "person": item.entry.person, "group": _group(item)}
        | {"used": not reason, "sections": 0 if reason else count, "note": reason or losses(item)}
        for item, count, reason in zip(study.items, section_counts, reasons, strict=True)
    )
    return Participants(recordings, groups, bands, electrodes, planned), table


def bands_held(items: Sequence[Item], bands: Bands) -> list[str]:
    """Those that lie below half the rate of at least one recording."""
    rate = max(item.facts.rate for item in items)
    return [name for name, (_, high) in bands.items() if high < rate / 2]


def _group(item: Item) -> str:
    return diagnosis(item.entry) or NO_GROUP


def _why_not(item: Item, sections_left: int, params: Params) -> str:
    if item.entry.recording in params["leave_out"]:
        return "named in `leave_out`"
    if params["condition"] not in (None, item.entry.condition):
        return f"its condition is not '{params['condition']}'"
    return "" if sections_left else "; ".join(["no section has a Z", *item.facts.notes])


def _check_settings(study: Study, bands: Bands) -> None:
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
