"""Healthy people split at random, with an accident of recording given to one half.

The halves differ in nothing else, so whatever a method finds between them is the accident.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy  # It loads `signal` on first use, which slow rates never reach.

from eegrepro.papers.sakkalis import fast
from eegrepro.papers.sakkalis.design import FEWEST, Design
from eegrepro.papers.sakkalis.evaluation import CLAIMED_BANDS, mean_accuracy
from eegrepro.papers.sakkalis.features import ALL_METHODS, all_biomarkers
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.stats.intervals import TAILS
from eegrepro.study.study import Study

_FILTER_ORDER = 4
_ALL = slice(None)
_MEAN_OF_BANDS = "delta to gamma1"

# From an epoch of (channels, samples) and its rate to (..., channels, bands) of log power.
Biomarker = Callable[[Array, float], Array]


class Alteration(NamedTuple):
    """White noise of this SD is added, and a low-pass at `cutoff` Hz follows if there is one."""

    noise: float = 0.0
    cutoff: float | None = None


UNALTERED = Alteration()


class Accident(NamedTuple):
    """Both halves get white noise of SD `floor`. One then gets more `noise`, or a low-pass."""

    floor: float = 0.0
    noise: float = 0.0
    cutoff: float | None = None

    @property
    def alterations(self) -> tuple[Alteration, Alteration]:
        """Of the spared half and of the affected one. Two white noises add up to one."""
        return Alteration(self.floor), Alteration(math.hypot(self.floor, self.noise), self.cutoff)


class Epochs:
    """The stored epochs of some cases, from which biomarkers can be computed again."""

    def __init__(self, design: Design, indices: Sequence[int], params: Params) -> None:
        self.design, self.indices, self.params = design, list(indices), params
        self.cases = [design.cases[index] for index in indices]
        self._signals = [
            case.read("signals") * case.read("deviations")[:, None] for case in self.cases
        ]
        self._rows = [case.rows_of(design.channels) for case in self.cases]

    def biomarkers(self, biomarker: Biomarker, alteration: Alteration = UNALTERED) -> Array:
        """(people, ..., channels, bands)."""
        bands = len(self.design.bands)
        return np.array([biomarker(x, rate)[..., :bands] for x, rate in self._altered(alteration)])

    def own_floor(self) -> float:
        """The median SD of white noise that is as strong as the top tenth of the spectrum."""
        floors = []
        for signals, _ in self._altered(UNALTERED):
            taper = np.blackman(signals.shape[1])
            power = abs(np.fft.rfft(signals * taper)) ** 2 / (taper @ taper)
            floors.append(power[:, -round(0.1 * power.shape[1]) :].mean(axis=1))
        return float(np.sqrt(np.median(floors)))

    def _altered(self, alteration: Alteration) -> Iterator[tuple[Array, float]]:
        """A person's noise is the same at every level but for its size, so that levels pair."""
        seed, marks = self.params["seed"], self.params["marks"]
        for case, signals, rows in zip(self.cases, self._signals, self._rows, strict=True):
            rate = case.rate(self.params)
            if alteration.noise:
                mark = marks[case.number] if marks else None
                rng = stream(seed, "sakkalis noise", mark, case.item.entry.recording)
                signals = signals + alteration.noise * rng.normal(size=signals.shape)
            if alteration.cutoff:
                signals = low_passed(signals, rate, alteration.cutoff)
            yield signals[rows], rate


def low_passed(signals: Array, rate: float, cutoff: float) -> Array:
    """A causal Butterworth filter, as in an amplifier. It starts settled at the first sample."""
    start = signals[:, :1]
    sections = scipy.signal.butter(_FILTER_ORDER, cutoff, fs=rate, output="sos")
    return np.asarray(scipy.signal.sosfilt(sections, signals - start) + start)


class Separation(NamedTuple):
    """Leave-one-out accuracy: (splits, ...) over the people, and (people, ...) over the splits."""

    by_split: Array
    by_person: Array

    def of_method(self, index: int) -> "Separation":
        return Separation(self.by_split[:, index], self.by_person[:, index])

    def mean(self, channels: slice | Array = _ALL, bands: slice = CLAIMED_BANDS) -> "Separation":
        """Over these channels and bands of one method."""
        return Separation(*(mean_accuracy(each[:, channels], bands) for each in self))


class Halves:
    """Many random splits of the same healthy people."""

    def __init__(self, epochs: Epochs) -> None:
        self.epochs, self.design, self.params = epochs, epochs.design, epochs.params
        rng, people = stream(self.params["seed"], "sakkalis halves"), len(epochs.cases)
        self._splits = [rng.permutation(people) % 2 == 1 for _ in range(self.params["splits"])]
        # Accidents share their alterations, and each costs an ARMA fit of everyone.
        self._biomarkers = {UNALTERED: self.design.biomarkers[epochs.indices]}
        self._separations: dict[Accident, Separation] = {}

    @property
    def lowpasses(self) -> list[Accident]:
        """The low-pass after noise is added to everyone, and alone; none if the rate is too low."""
        cutoff = self.params["lowpass_cutoff"]
        if not cutoff or cutoff >= self.design.rate / 2:
            return []
        floors = dict.fromkeys([self.params["lowpass_floor"], 0.0])
        return [Accident(floor, cutoff=cutoff) for floor in floors]

    @cached_property
    def in_task(self) -> "Halves | None":
        """The same splits of the same people during the task, if all of them did it."""
        task, cases = self.params["task"], self.design.cases
        case_of = {case.person: i for i, case in enumerate(cases) if case.condition == task}
        people = [case.person for case in self.epochs.cases]
        if task == self.design.conditions[0] or not set(people) <= set(case_of):
            return None
        return Halves(Epochs(self.design, [case_of[person] for person in people], self.params))

    def by_method(self, accident: Accident) -> Separation:
        """With the axes (ALL_METHODS, channels, bands) after the first."""
        if accident not in self._separations:
            self._separations[accident] = self._separation(*self._spared_and_affected(accident))
        return self._separations[accident]

    def by(self, biomarker: Biomarker, accident: Accident) -> Separation:
        """By another biomarker, with the axes (channels, bands) after the first."""
        return self._separation(
            *(self.epochs.biomarkers(biomarker, a) for a in accident.alterations)
        )

    def auc(self, accident: Accident) -> Array:
        """(ALL_METHODS, channels, bands): the chance that an affected person has more power.

        Over all splits, each affected person is compared with everyone else spared.
        """
        spared, affected = self._spared_and_affected(accident)
        people = len(spared)
        wins_less_losses = sum(np.sign(person - spared).sum(axis=0) for person in affected)
        wins_less_losses -= np.sign(affected - spared).sum(axis=0)
        return np.asarray(0.5 + wins_less_losses / (2 * people * (people - 1)))

    def _spared_and_affected(self, accident: Accident) -> list[Array]:
        for alteration in accident.alterations:
            if alteration not in self._biomarkers:
                self._biomarkers[alteration] = self.epochs.biomarkers(
                    lambda x, rate: all_biomarkers(x, rate, self.params), alteration
                )
        return [self._biomarkers[alteration] for alteration in accident.alterations]

    def _separation(self, spared: Array, affected: Array) -> Separation:
        """From everyone's biomarkers without the accident, and with it."""
        by_split, by_person = [], np.zeros(spared.shape)
        for is_affected in self._splits:
            x = spared.copy()
            x[is_affected] = affected[is_affected]
            hits = fast.hits(x[:, None], is_affected[:, None])[:, 0]
            by_split.append(hits.mean(axis=0))
            by_person += hits
        return Separation(np.array(by_split), by_person / len(self._splits))


def healthy_halves(design: Design, study: Study) -> tuple[Halves | None, list[str]]:
    """The halves, if these data allow them, and a note on each control that is left out."""
    healthy = [
        index
        for index, case in enumerate(design.cases)
        if case.condition == design.conditions[0] and case.group != "epilepsy"
    ]
    if len(healthy) < 2 * FEWEST:
        return None, [f"The controls on noise need {2 * FEWEST} people who are not patients."]
    if study.feature_version < 2:
        return None, ["These features were stored without what the controls on noise need."]
    halves, notes = Halves(Epochs(design, healthy, study.params)), []
    if any(case.item.facts.unit != "µV" for case in halves.epochs.cases):
        notes.append("The controls on noise take signals with no stated unit to be in µV.")
    if (cutoff := study.params["lowpass_cutoff"]) and not halves.lowpasses:
        notes.append(f"The low-pass control is left out: it needs a rate above {2 * cutoff:g} Hz.")
    return halves, notes


def accident_tables(halves: Halves | None) -> dict[str, pd.DataFrame]:
    """The accuracy between the halves under every accident, by method and band."""
    rows, own_floor = [], math.nan
    if halves:
        params, own_floor = halves.params, halves.epochs.own_floor()
        accidents = [
            Accident(floor, noise)
            for floor in (0.0, *sorted(params["common_floors"]))
            for noise in (0.0, *sorted(params["added_noise"]))
        ]
        accidents += halves.lowpasses
        rows = [row for accident in accidents for row in _rows(halves, accident)]
    scores = ["accuracy", "low", "high", "people", "auc"]
    table = pd.DataFrame(rows, columns=[*Accident._fields, "method", "band", *scores])
    is_mean, is_lowpass = table.band == _MEAN_OF_BANDS, table.cutoff.notna()
    is_on_own_floor = ~is_lowpass & (table.floor == 0)
    summary = table[is_on_own_floor & is_mean].pivot(
        index="noise", columns="method", values="accuracy"
    )
    sweep = table[~is_lowpass & is_mean].drop(columns=["cutoff", "band"])
    return {
        "noise_floor": table[is_on_own_floor & ~is_mean].drop(columns=["floor", "cutoff"]),
        "noise_floor_summary": summary.reindex(columns=ALL_METHODS).reset_index(),
        "floor_sweep": sweep.assign(own_floor=own_floor),
        "lowpass": table[is_lowpass & ~is_mean].drop(columns="noise"),
    }


def _rows(halves: Halves, accident: Accident) -> Iterator[tuple[object, ...]]:
    (by_split, by_person), auc = halves.by_method(accident), halves.auc(accident)
    bands = {band: slice(index, index + 1) for index, band in enumerate(halves.design.bands)}
    for band, within in (bands | {_MEAN_OF_BANDS: CLAIMED_BANDS}).items():
        for index, name in enumerate(ALL_METHODS):
            splits = mean_accuracy(by_split[:, index], within)
            scores = splits.mean(), *np.quantile(splits, TAILS), len(by_person)
            yield *accident, name, band, *scores, auc[index, :, within].mean()
