"""The burst rule on one recording: with the fixed constants, and with every other combination."""

from collections.abc import Callable, Mapping
from itertools import product
from typing import NamedTuple

import numpy as np

from eegrepro.papers.shrestha import fast, method
from eegrepro.papers.shrestha.features import stored_energy
from eegrepro.papers.shrestha.method import BANDS, Electrodes
from eegrepro.recording import Array, Params
from eegrepro.study.study import Item


class Rule(NamedTuple):
    factor: float
    seconds: float
    bands_needed: int
    leads_needed: int

    def __str__(self) -> str:
        needs = f"bands: {self.bands_needed}, leads: {self.leads_needed}"
        return f"{self.factor:g} times for {self.seconds:g} s; {needs}"


class Sweep:
    """The grid of constants. A rule goes by its place in `rules`; `fixed` is the configured one's.

    The factor changes slowest, so each factor has all `combinations` of the other constants.
    """

    def __init__(self, params: Params) -> None:
        self.values = {n: sorted({params[n], *params["sweep"][n]}) for n in Rule._fields}
        self.rules = [Rule(*constants) for constants in product(*self.values.values())]
        self.fixed = self.rules.index(Rule(*(params[name] for name in Rule._fields)))
        self.combinations = len(self.rules) // len(self.values["factor"])
        # Added to scores, so that of rules that score alike the one most like the fixed rule wins.
        unlikeness = abs(np.log(np.divide(self.rules, self.rules[self.fixed]))).sum(axis=1)
        self.tie_break: Array = -1e-9 * unlikeness

    def fired(self, peaks: Array) -> Array:
        """(stretches, rules) answers, from the (stretches, combinations) highest levels."""
        factors = np.arange(len(self.values["factor"]))[:, None]
        return np.asarray(peaks[:, None] > factors).reshape(len(peaks), len(self.rules))

    def best(self, scores: Array) -> int:
        """The rule with the highest of these scores."""
        return int((scores + self.tie_break).argmax())


class View(NamedTuple):
    """The part of the signal that the rules are shown: some bands, of some leads and windows.

    `dropped_windows` is given a lead's (bands, windows) rises, and needs all six bands.
    """

    bands: tuple[int, ...]
    uses_lead: Callable[[Electrodes], bool] = lambda electrodes: True
    dropped_windows: Callable[[Array], Array] | None = None


def claimed_views(params: Params) -> dict[str, View]:
    """The bands in which the paper sees its pattern, and those in which it sees none."""
    return {"high": View(tuple(params["bands"])), "low": View((1, 2, 3))}


class Scan(NamedTuple):
    """One recording's *watched* windows: those in which some lead has signal and a background.

    `alarm` is the fixed rule's, by method.py. `levels` are every rule's, by fast.py, for each view
    that the recording can give. `leads` counts its separate leads, up to those that are needed.
    """

    onsets: Array
    alarm: Array
    levels: dict[str, fast.Packed]
    leads: int


def usable_bands(item: Item) -> int:
    """How many stored bands have their middle below the low-pass that the sheet may state."""
    below = sum((low + high) / 2 < item.entry.lowpass for low, high in BANDS.values())
    return min(int(item["bands"]), below)


def scan(item: Item, views: Mapping[str, View], sweep: Sweep, params: Params) -> Scan:
    """Apply the rules to a recording's stored energies, which are read one lead at a time."""
    step, onsets, bands = params["step"], item["onsets"], usable_bands(item)
    fixed, values = sweep.rules[sweep.fixed], sweep.values
    views = {
        name: view
        for name, view in views.items()
        if min(view.bands) <= bands and (bands == len(BANDS) or not view.dropped_windows)
    }
    is_watched, electrodes, is_high = np.zeros(len(onsets), bool), [], []
    by_view: dict[str, list[tuple[Array, Electrodes]]] = {}
    for lead, own_electrodes in enumerate(method.electrodes_of(item.facts.channels)):
        energy = stored_energy(item, lead)[:bands]
        if not method.has_signal(energy).any():
            continue
        rise = method.rise_over_background(energy, step=step, background=params["background"])
        is_watched |= method.has_signal(rise)
        electrodes.append(own_electrodes)
        is_above = rise >= fixed.factor
        is_high.append(method.in_enough_bands(is_above, params["bands"], fixed.bands_needed))
        of_bands = fast.levels_of(rise, values["factor"])
        for name, view in views.items():
            if view.uses_lead(own_electrodes):
                of_lead = fast.in_enough_bands(of_bands, view.bands, values["bands_needed"])
                if view.dropped_windows:
                    of_lead[:, view.dropped_windows(rise)] = 0
                by_view.setdefault(name, []).append((of_lead, own_electrodes))
    if not is_watched.any():
        return Scan(onsets[:0], is_watched[:0], {}, 0)

    runs = {s: method.windows_in(s, window=params["window"], step=step) for s in values["seconds"]}
    on_leads = method.on_enough_leads(is_high, electrodes, fixed.leads_needed)
    alarm = method.for_long_enough(on_leads, onsets, runs[fixed.seconds], step)
    levels = {}
    for name, leads in by_view.items():
        of_leads, their_electrodes = zip(*leads, strict=True)
        reached = fast.on_enough_leads(of_leads, their_electrodes, values["leads_needed"])
        held = fast.for_long_enough(reached, onsets, [*runs.values()], step)
        levels[name] = fast.packed(held.reshape(-1, len(onsets)).compress(is_watched, axis=1))
    separate = method.count_separate(tuple(electrodes), fixed.leads_needed)
    return Scan(onsets[is_watched], alarm[is_watched], levels, separate)


def watched_unless_flat(item: Item, params: Params) -> Scan:
    """The windows that `scan` will watch, as far as that is known before reading the signal."""
    onsets = item["onsets"][method.windows_in_block(params["step"]) :]
    return Scan(onsets, np.zeros(len(onsets), bool), {}, params["leads_needed"])
