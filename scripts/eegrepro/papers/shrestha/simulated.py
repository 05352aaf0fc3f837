"""Simulated cohorts, which check the code and the verdict rules and are never evidence.

The demo's cohort is one patient's recordings, with bursts at known times and artefacts that are not
bursts. The calibration's cohorts are drawn as band energies, on chb01's files, clock and seizures.
"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from eegrepro.datasets.dataset import About, Dataset
from eegrepro.datasets.simulation import background, rhythm, write_edf
from eegrepro.formats.features import Facts
from eegrepro.formats.sheet import Entry
from eegrepro.papers.shrestha.features import as_stored
from eegrepro.papers.shrestha.method import BANDS
from eegrepro.papers.shrestha.published import FILES, TABLE2
from eegrepro.recording import Array, Event, Params
from eegrepro.seeds import stream
from eegrepro.study.clock import in_recorded_order
from eegrepro.study.study import Item

# ---- The demo
#
# Of eight seizures, six have a burst before them. Of twelve recordings without one, two hold muscle
# activity, which no rule on energy can tell from a burst. Every recording has blinks, an electrode
# that pops, a spike too brief to count and a spell of mains hum; the first has a flat lead.

ABOUT = About(
    title="Simulated cohort for Shrestha et al.",
    credit="Generated from the seed; twenty recordings with eight seizures, six of them after a "
    "planted burst, among artefacts.",
)
RATE, SECONDS = 256, 1300
LEADS = ["FP1-F7", "F7-T7", "FP2-F8", "F8-T8"]
BACKGROUND_MICROVOLTS = 30
BURST_SECONDS, SEIZURE_SECONDS = 12, 40
NAMES = [f"sim_{number:02d}" for number in range(1, 21)]
# Each seizure's onset, and how long before it the burst starts.
SEIZURES: dict[str, tuple[int, int | None]] = {
    "sim_03": (1000, 120),
    "sim_04": (700, 45),
    "sim_07": (1150, 480),
    "sim_09": (850, None),
    "sim_12": (330, 200),
    "sim_15": (920, 30),
    "sim_16": (1080, None),
    "sim_19": (780, 300),
}
MUSCLE = {"sim_10": 60, "sim_17": 1240}


def plan(options: Params) -> Dataset:
    preceded = sum(lead is not None for _, lead in SEIZURES.values())
    missed, quiet = len(SEIZURES) - preceded, len(NAMES) - len(SEIZURES) - len(MUSCLE)
    planted: dict[str, float | str | None] = {
        "accuracy": (preceded + quiet) / len(NAMES),
        "ppv": preceded / (preceded + len(MUSCLE)),
        "npv": quiet / (quiet + missed),
        "every_seizure": preceded / len(SEIZURES),
        "pre_onset_accuracy": (preceded + quiet) / len(NAMES),
        "low_bands": preceded / len(SEIZURES),
    }
    return Dataset({name: [] for name in NAMES}, simulated=True, planted=planted)


def prepare(downloads: Path, folder: Path, options: Params) -> list[Entry]:
    for name in NAMES:
        rng = stream(options["seed"], "sim-shrestha", name)
        signals = BACKGROUND_MICROVOLTS * background(rng, len(LEADS), SECONDS * RATE, RATE)
        _add_artefacts(rng, signals)
        events = []
        if name in SEIZURES:
            onset, lead = SEIZURES[name]
            events.append(Event(onset, SEIZURE_SECONDS, "seizure"))
            _add(signals, onset, seizure(rng, len(LEADS), SEIZURE_SECONDS))
            if lead:
                _add(signals, onset - lead, burst(rng, len(LEADS), BURST_SECONDS))
        if name in MUSCLE:
            _add(signals, MUSCLE[name], burst(rng, len(LEADS), 20))
        if name == NAMES[0]:
            signals[-1] = 0
        write_edf(folder / f"{name}.edf", signals, RATE, LEADS, events)
    return [Entry(folder / f"{name}.edf", name, "sim", "epilepsy") for name in NAMES]


def burst(rng: np.random.Generator, leads: int, seconds: int) -> Array:
    """Microvolts in the top three bands alone, each some 50 times the background's energy."""
    sizes = {(20, 32): 45, (32, 64): 40, (64, 128): 35}
    noise = sum(size * rhythm(rng, leads, seconds * RATE, RATE, *hz) for hz, size in sizes.items())
    return np.asarray(noise)


def seizure(rng: np.random.Generator, leads: int, seconds: int) -> Array:
    """Large in every band, so that it is itself a burst."""
    slow = 150 * rhythm(rng, leads, seconds * RATE, RATE, 2, 14)
    return np.asarray(slow + burst(rng, leads, seconds))


def _add_artefacts(rng: np.random.Generator, signals: Array) -> None:
    """Each fails one clause of the rule: its bands, its leads, its length, its number of bands."""
    for onset in rng.integers(SECONDS - 1, size=40):
        _add(signals[::2], onset, 250 * np.hanning(RATE // 2))
    # In slots of their own, as two together could make a burst.
    pop, spike, hum = rng.choice(np.arange(20, SECONDS - 40, 40), 3, replace=False)
    _add(signals[1:2], pop, burst(rng, 1, 10))
    _add(signals, spike, 2 * burst(rng, len(signals), 1))
    _add(signals, hum, 40 * np.sin(2 * np.pi * 60 * np.arange(30 * RATE) / RATE))


def _add(signals: Array, onset: int, wave: Array) -> None:
    signals[:, onset * RATE :][:, : wave.shape[-1]] += wave


# ---- The calibration

# Four of the 23 leads keep a run short: two pairs, each of which shares an electrode.
CHB01_LEADS = ["Fp1-F7", "F7-T7", "Fz-Cz", "Cz-Pz"]
# The median energy of a burst over the background's, and the SD of its logarithm.
_MUSCLE, _PATTERN = (8, 0.8), (300, 0.5)
_SEIZURE_FACTOR = 1000
_FIRST_ONSET = 20  # After the first background is known.


class Burst(NamedTuple):
    """`factors` are those by which the energies rise, as (leads, bands)."""

    onset: float
    seconds: float
    factors: Array


def draw_bursts(scenario: str, rng: np.random.Generator) -> dict[str, list[Burst]]:
    """By file, the bursts of one cohort.

    Every cohort has the same nuisances. Each seizure is a burst, with more in its aftermath. Muscle
    gives smaller bursts, at a rate that follows the time of day and differs from file to file. The
    scenario places the large bursts, which under `null` come as muscle's do.
    """
    bursts = _by_time_of_day(rng, _MUSCLE, an_hour=3)
    if scenario == "null":
        large = _by_time_of_day(rng, _PATTERN, an_hour=np.exp(rng.uniform(np.log(0.2), np.log(2))))
    elif scenario == "published":
        large = _as_published(rng)
    else:
        large = _overstated(rng)
    for name, file in FILES.items():
        bursts[name] += large.get(name, [])
        if file.seizure:
            onset, end = file.seizure
            in_all_bands = np.full((len(CHB01_LEADS), len(BANDS)), _SEIZURE_FACTOR)
            bursts[name].append(Burst(onset, end - onset, in_all_bands))
            bursts[name] += [_draw_burst(rng, at, _PATTERN) for at in end + rng.uniform(0, 300, 3)]
    return bursts


def chb01_items(
    rng: np.random.Generator,
    bursts: Mapping[str, Iterable[Burst]],
    params: Params,
    leads: Sequence[str] = CHB01_LEADS,
) -> list[Item]:
    """The 42 files as features: noise that the leads partly share, with these bursts in it."""
    step, items = params["step"], []
    # Files are cut from one noise at random places, as drawing 41 hours would take most of a run.
    shape = (1 + len(leads), len(BANDS), round(4 * 3600 / step))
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
        arrays = as_stored(energy) | {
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
    return in_recorded_order(items)


def _draw_burst(rng: np.random.Generator, onset: float, size: tuple[float, float]) -> Burst:
    """In the top three bands, stronger on some leads and bands than on others."""
    factors = np.ones((len(CHB01_LEADS), len(BANDS)))
    uneven = rng.lognormal(0, 0.4, (len(CHB01_LEADS), 1)) * rng.lognormal(0, 0.3, 3)
    factors[:, 3:] += rng.lognormal(np.log(size[0]), size[1]) * uneven
    return Burst(onset, rng.uniform(5, 20), factors)


def _by_time_of_day(
    rng: np.random.Generator, size: tuple[float, float], an_hour: float
) -> dict[str, list[Burst]]:
    busiest, bursts = rng.uniform(0, 24), {}
    for name, file in FILES.items():
        daily = 1 + 0.9 * np.cos(2 * np.pi * (file.start.hour - busiest) / 24)
        count = rng.poisson(an_hour * daily * rng.gamma(2, 0.5) * file.seconds / 3600)
        bursts[name] = [_draw_burst(rng, at, size) for at in rng.uniform(0, file.seconds, count)]
    return bursts


def _as_published(rng: np.random.Generator) -> dict[str, list[Burst]]:
    """One before each of the seven seizures, at any distance, and Table II's six false alarms."""
    bursts = {}
    for name, (_, has_pattern) in TABLE2.items():
        file = FILES[name]
        if file.seizure or has_pattern:
            end = file.seizure[0] if file.seizure else file.seconds
            bursts[name] = [_draw_burst(rng, rng.uniform(_FIRST_ONSET, end - 30), _PATTERN)]
    return bursts


def _overstated(rng: np.random.Generator) -> dict[str, list[Burst]]:
    """As published, less two of the seven seizures' bursts and with two more false alarms.

    Accuracy is then 32 of 42, and 5 of 7 seizures follow a burst. The false alarms come early in
    their files, so that they still count where files are cut to equal lengths.
    """
    bursts = _as_published(rng)
    false_alarms = [name for name in bursts if not FILES[name].seizure]
    quiet = [name for name in TABLE2 if name not in bursts and FILES[name].seconds == 3600]
    for name in rng.choice([name for name in bursts if FILES[name].seizure], 2, replace=False):
        del bursts[name]
    for name in (*false_alarms, *rng.choice(quiet, 2, replace=False)):
        bursts[name] = [_draw_burst(rng, rng.uniform(_FIRST_ONSET, 300), _PATTERN)]
    return bursts
