"""Cohorts whose truth is known: band energies on chb01's files, clock and seizure times.

Every cohort has the same nuisances. Each seizure is a burst, with more in its aftermath. Muscle
gives smaller bursts, at a rate that follows the time of day and differs from file to file. Under
`published`, a large burst lies before each of the seven seizures, at any distance, and in the six
files that Table II gives as false alarms. Under `null` large bursts come as muscle's do.
"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from eegrepro.formats.features import Facts
from eegrepro.formats.sheet import Entry
from eegrepro.papers.shrestha.chb01 import FILES
from eegrepro.papers.shrestha.cohort import HOUR, Cohort
from eegrepro.papers.shrestha.outcomes import Evidence, claimed_views, measure
from eegrepro.papers.shrestha.published import BANDS, RATE, TABLE2
from eegrepro.recording import Array, Event, Params
from eegrepro.study.analysis import Analysis
from eegrepro.study.study import Item

# Four of the 23 leads keep a run short: two pairs, each of which shares an electrode.
LEADS = ["Fp1-F7", "F7-T7", "Fz-Cz", "Cz-Pz"]
# The median energy of a burst over the background's, and the SD of its logarithm.
_MUSCLE, _PATTERN = (8, 0.8), (300, 0.5)
_SEIZURE_FACTOR = 1000
_FIRST_ONSET = 20  # After the first background is known.

# Onset, seconds, and the (leads, bands) factors by which the energies rise.
Burst = tuple[float, float, Array]


def trial(scenario: str, rng: np.random.Generator, params: Params) -> Analysis:
    bursts = _by_time_of_day(rng, _MUSCLE, an_hour=3)
    if scenario == "null":
        large = _by_time_of_day(rng, _PATTERN, an_hour=np.exp(rng.uniform(np.log(0.2), np.log(2))))
    else:
        large = _as_published(rng)
    for name, file in FILES.items():
        bursts[name] += large.get(name, [])
        if file.seizure:
            onset, end = file.seizure
            bursts[name].append((onset, end - onset, np.full((len(LEADS), 6), _SEIZURE_FACTOR)))
            bursts[name] += [_burst(rng, at, _PATTERN) for at in end + rng.uniform(0, 300, 3)]
    cohort = Cohort(chb01_items(rng, bursts, params), claimed_views(params), params)
    return measure(Evidence(cohort), is_own_data=True)


def chb01_items(
    rng: np.random.Generator,
    bursts: Mapping[str, Iterable[Burst]],
    params: Params,
    leads: Sequence[str] = LEADS,
) -> list[Item]:
    """The 42 files as features: noise that the leads partly share, with these bursts in it."""
    step, items = params["step"], []
    # Files are cut from one noise at random places, as drawing 41 hours would take most of a run.
    shape = (1 + len(leads), len(BANDS), round(4 * HOUR / step))
    shared, *own = 0.3 * rng.standard_normal(shape, np.float32)
    spectrum = 8.0 ** -np.arange(len(BANDS), dtype=np.float32)[:, None]
    noise = np.exp(shared + np.array(own)) * spectrum
    for name, file in FILES.items():
        onsets = np.arange(0, file.seconds - params["window"] + step / 2, step)
        first = rng.integers(noise.shape[-1] - len(onsets))
        quiet, gain = noise[..., first : first + len(onsets)], np.float32(rng.lognormal(8, 0.5))
        energy = quiet * gain
        for onset, seconds, factors in bursts.get(name, []):
            touched = slice(*np.searchsorted(onsets, [onset - step, onset + seconds]))
            energy[..., touched] += quiet[..., touched] * gain * (factors[..., None] - 1)
        arrays = {f"lead{index}": values for index, values in enumerate(energy)} | {
            "onsets": onsets,
            "bands": np.array(len(BANDS)),
            "seconds": np.array(file.seconds),
            "shown": np.array(0),
            "trace": np.zeros((2, len(onsets))),
        }
        marks = [Event(on, end - on, "seizure") for on, end in filter(None, [file.seizure])]
        facts = Facts(
            rate=RATE,
            duration=file.seconds,
            channels=[*leads],
            events=marks,
            start=file.start.isoformat(),
        )
        items.append(Item(Entry(Path(name), name, "chb01"), facts, arrays))
    return items


def _burst(rng: np.random.Generator, onset: float, size: tuple[float, float]) -> Burst:
    """In the top three bands, stronger on some leads and bands than on others."""
    factors = np.ones((len(LEADS), len(BANDS)))
    uneven = rng.lognormal(0, 0.4, (len(LEADS), 1)) * rng.lognormal(0, 0.3, 3)
    factors[:, 3:] += rng.lognormal(np.log(size[0]), size[1]) * uneven
    return onset, rng.uniform(5, 20), factors


def _by_time_of_day(
    rng: np.random.Generator, size: tuple[float, float], an_hour: float
) -> dict[str, list[Burst]]:
    busiest, bursts = rng.uniform(0, 24), {}
    for name, file in FILES.items():
        daily = 1 + 0.9 * np.cos(2 * np.pi * (file.start.hour - busiest) / 24)
        count = rng.poisson(an_hour * daily * rng.gamma(2, 0.5) * file.seconds / HOUR)
        bursts[name] = [_burst(rng, at, size) for at in rng.uniform(0, file.seconds, count)]
    return bursts


def _as_published(rng: np.random.Generator) -> dict[str, list[Burst]]:
    bursts = {}
    for name, (_, has_pattern) in TABLE2.items():
        file = FILES[name]
        if file.seizure or has_pattern:
            end = file.seizure[0] if file.seizure else file.seconds
            bursts[name] = [_burst(rng, rng.uniform(_FIRST_ONSET, end - 30), _PATTERN)]
    return bursts
