"""Who is compared with whom, on which channels and bands; and their biomarkers as arrays."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from eegrepro.errors import InputError
from eegrepro.formats.sheet import Entry
from eegrepro.papers.sakkalis import method
from eegrepro.papers.sakkalis.features import Stored, array_name, band_notes
from eegrepro.recording import Array, Params
from eegrepro.study.cohort import check_diagnoses, diagnosis
from eegrepro.study.study import Item, Study

# With fewer in a class, the nested estimate's inner loop has no one left to train on.
FEWEST = 3
UNNAMED = "all"


class Case(NamedTuple):
    """One person in one condition. `number` is that of the condition among the item's arrays."""

    item: Item
    number: int
    condition: str

    @property
    def person(self) -> str:
        return self.item.entry.person

    @property
    def group(self) -> str:
        return diagnosis(self.item.entry)

    def read(self, stored: Stored) -> Array:
        return self.item[array_name(stored, self.number)]

    def rows_of(self, channels: list[str]) -> list[int]:
        """Where these channels stand in this case's arrays."""
        own = self.read("channels").tolist()
        return [own.index(channel) for channel in channels]

    def rate(self, params: Params) -> float:
        return float(params["rate"] or self.item.facts.rate)


class Contrast(NamedTuple):
    """Two classes to tell apart: patients from controls, or one condition from another.

    `cases` holds indices of cases, and `y` is True for the second class. Both are (people,
    recordings): a person has one recording where groups are compared, and otherwise two.
    """

    name: str
    cases: Array
    y: Array

    @property
    def is_paired(self) -> bool:
        return bool(self.y.shape[1] > 1)

    @property
    def smaller_class(self) -> int:
        return int(min(self.y.sum(), (~self.y).sum()))


@dataclass(frozen=True)
class Design:
    """Rest comes first in every list, and then the task.

    `rate` is the lowest, and `bandwidth` the frequency up to which every recording holds signal.
    `doubt` is why no claim can be judged, if there is such a reason.
    """

    cases: list[Case]
    channels: list[str]
    bands: list[str]
    conditions: list[str]
    contrasts: list[Contrast]
    rate: float
    bandwidth: float
    notes: list[str]
    doubt: str

    @cached_property
    def by_epoch(self) -> Array:
        """(cases, epochs, methods, channels, bands). An epoch that a case lacks is NaN."""
        return self._stacked("by_epoch")

    @cached_property
    def by_model(self) -> Array:
        """(cases, ARMA models, channels, bands)."""
        return self._stacked("by_model")

    @property
    def biomarkers(self) -> Array:
        """(cases, methods, channels, bands) of the study as configured."""
        return self.by_epoch[:, 0]

    def groups_in(self, condition: str) -> Contrast | None:
        """Patients against controls in this condition, if there are enough of both."""
        return next((c for c in self.contrasts if c.name == condition and not c.is_paired), None)

    def entries(self, contrast: Contrast) -> list[Entry]:
        return [self.cases[index].item.entry for index in contrast.cases[:, 0]]

    def _stacked(self, stored: Stored) -> Array:
        arrays = [
            case.read(stored)[..., case.rows_of(self.channels), : len(self.bands)]
            for case in self.cases
        ]
        stack = np.full((len(arrays), *max(array.shape for array in arrays)), np.nan)
        for row, array in zip(stack, arrays, strict=True):
            row[: len(array)] = array
        return stack


def design_of(study: Study) -> Design:
    """It reads no biomarker, so the check can ask for it before any is computed."""
    notes: list[str] = []
    cases = _cases(study, notes)
    conditions = _conditions(cases, study.params, notes)
    cases.sort(key=lambda case: conditions.index(case.condition))
    channels = _shared_channels(cases, notes)

    rates = sorted(case.rate(study.params) for case in cases)
    bandwidths = sorted(min(case.item.entry.lowpass, rates[0] / 2) for case in cases)
    if limits := band_notes(rates[0]):
        notes.append(f"At {rates[0]:g} Hz, {'; '.join(limits)}.")
    if bandwidths[0] < min(method.TOP_HZ, rates[0] / 2):
        notes.append(f"The sheet says that recordings hold nothing above {bandwidths[0]:g} Hz.")
    return Design(
        cases=cases,
        channels=channels,
        bands=method.bands_at(rates[0]),
        conditions=conditions,
        contrasts=_contrasts(cases, conditions, notes),
        rate=rates[0],
        bandwidth=bandwidths[0],
        notes=notes,
        doubt=_why_incomparable(rates, bandwidths),
    )


def _cases(study: Study, notes: list[str]) -> list[Case]:
    marks = study.params["marks"]
    items = [item for item in study.items if item.entry.group != "ictal"]
    if not items:
        raise InputError("sakkalis studies EEG between seizures, but every recording is ictal")
    if len(items) < len(study.items):
        notes.append(f"Ictal recordings are left out: {len(study.items) - len(items)}.")
    cases = [
        Case(item, number, marks[number] if marks else item.entry.condition or UNNAMED)
        for item in items
        for number in item["conditions"].tolist()
    ]
    check_diagnoses([item.entry for item in items])

    groups_by_condition = Counter(name for name, _ in {(c.condition, c.group) for c in cases})
    if len({case.group for case in cases}) > 1 and max(groups_by_condition.values()) == 1:
        notes.append("No condition holds both groups, so the conditions are pooled.")
        cases = [case._replace(condition=UNNAMED) for case in cases]
    first: dict[tuple[str, str], Case] = {}
    for case in cases:
        first.setdefault((case.person, case.condition), case)
    if repeats := len(cases) - len(first):
        notes.append(f"A person's first recording in a condition is used; {repeats} later are not.")
    return [*first.values()]


def _conditions(cases: list[Case], params: Params, notes: list[str]) -> list[str]:
    names = [*dict.fromkeys(case.condition for case in cases)]
    if params["rest"] in names:
        return sorted(names, key=lambda name: (name != params["rest"], name != params["task"]))
    names.sort(key=lambda name: name == params["task"])
    if len(names) > 1:
        notes.append(f"No condition is named '{params['rest']}'; '{names[0]}' is taken as rest.")
    return names


def _shared_channels(cases: list[Case], notes: list[str]) -> list[str]:
    counts = Counter(name for case in cases for name in case.read("channels").tolist())
    channels = [name for name, count in counts.items() if count == len(cases)]
    if not channels:
        raise InputError("sakkalis needs a channel that has a signal in every recording; none has")
    if lost := [name for name in counts if name not in channels]:
        notes.append(f"Left out, as flat or absent in some recordings: {', '.join(lost)}.")
    return channels


def _why_incomparable(rates: list[float], bandwidths: list[float]) -> str:
    """Both lists are sorted. The answer is empty if the recordings can be compared."""
    if rates[-1] > 1.001 * rates[0]:
        return (
            f"The rates run from {rates[0]:g} to {rates[-1]:g} Hz, and the ARMA values depend on "
            f"the rate. Set `rate: {rates[0]:g}` to make them comparable."
        )
    if bandwidths[-1] > bandwidths[0]:
        return (
            f"By the sheet's `lowpass`, some recordings end at {bandwidths[0]:g} Hz and others at "
            f"{bandwidths[-1]:g} Hz. That alone can move the ARMA values, so filter them all alike."
        )
    return ""


def _contrasts(cases: list[Case], conditions: list[str], notes: list[str]) -> list[Contrast]:
    """The groups within each condition; or, with one group, the conditions within each person."""
    case_of = {
        name: {case.person: i for i, case in enumerate(cases) if case.condition == name}
        for name in conditions
    }
    contrasts = []
    if len({case.group for case in cases}) > 1:
        is_patient = np.array([case.group == "epilepsy" for case in cases])
        for name in conditions:
            indices = np.array([*case_of[name].values()])[:, None]
            contrasts.append(Contrast(name, indices, is_patient[indices]))
    else:
        for a, b in combinations(conditions, 2):
            people = [person for person in case_of[a] if person in case_of[b]]
            indices = np.array([(case_of[a][each], case_of[b][each]) for each in people], int)
            y = np.tile([False, True], (len(people), 1))
            contrasts.append(Contrast(f"{a} against {b}", indices, y))
        notes.append("There is one group, so only conditions can be compared, within people.")
    if few := [contrast.name for contrast in contrasts if contrast.smaller_class < FEWEST]:
        notes.append(f"Not compared, with under {FEWEST} people on one side: {'; '.join(few)}.")
    return [contrast for contrast in contrasts if contrast.smaller_class >= FEWEST]
