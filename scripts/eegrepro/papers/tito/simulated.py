"""Simulated cohorts, which check the code and the verdict rules and are never evidence."""

from collections.abc import Mapping
from pathlib import Path
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from eegrepro.datasets.dataset import About, Dataset
from eegrepro.datasets.simulation import background, rhythm, write_edf
from eegrepro.formats.features import Facts
from eegrepro.formats.sheet import Entry
from eegrepro.papers.tito.names import ALPHA, PARAMETERS
from eegrepro.recording import Array, Event, Params
from eegrepro.seeds import stream
from eegrepro.study.study import Item

# ---- The demo: eight patients with 26 seizures, on whom the correlation integral is best by design
#
# A seizure is a sustained threefold rise in amplitude, mostly in the alpha band. Between seizures
# the share of alpha wanders as high, which blinds the parameters that ignore amplitude. Electrode
# pops outweigh a seizure in power, least often in the alpha band, while hardly moving the
# correlation integral. The last patient's seizures are instead a brief turn to gamma at the usual
# amplitude, and amplitudes differ between patients, so that no threshold suits all.

ABOUT = About(
    title="Simulated cohort for Tito et al.",
    credit="Generated from the seed; eight patients with 6 to 32 electrodes and 26 seizures, among "
    "electrode pops that mislead every measure of power.",
)


class Profile(NamedTuple):
    files: int
    electrodes: int
    rate: int
    microvolts: float
    is_gamma: bool = False


PATIENTS = {
    "p1": Profile(4, 12, 500, 20),
    "p2": Profile(3, 32, 256, 10),
    "p3": Profile(3, 6, 500, 60),
    "p4": Profile(4, 16, 256, 30),
    "p5": Profile(3, 24, 200, 14),
    "p6": Profile(3, 8, 256, 45),
    "p7": Profile(2, 20, 256, 8),
    "p8": Profile(4, 10, 500, 25, is_gamma=True),
}
PATIENT_OF = {f"{name}-{n + 1}": name for name, p in PATIENTS.items() for n in range(p.files)}
SECONDS, ONSET = 240, 160
SEIZURE_GAIN, SEIZURE_ALPHA, POP_SHARE = 3, 0.8, 0.3


def plan(options: Params) -> Dataset:
    return Dataset({name: [] for name in PATIENT_OF}, simulated=True)


def prepare(downloads: Path, folder: Path, options: Params) -> list[Entry]:
    entries = []
    for name, subject in PATIENT_OF.items():
        patient, rng = PATIENTS[subject], stream(options["seed"], "sim-tito", name)
        duration = int(rng.integers(8, 12) if patient.is_gamma else rng.integers(50, 70))
        signals = _signals(patient, duration, rng)
        if name == "p2-1":  # A loose electrode, and a moment with the amplifier off.
            signals[3], signals[:, 20 * patient.rate : 22 * patient.rate] = 0, 0
        labels = [f"G{n + 1}" for n in range(patient.electrodes)]
        seizure = Event(ONSET, duration, "seizure")
        write_edf(folder / f"{name}.edf", signals, patient.rate, labels, [seizure])
        entries.append(Entry(folder / f"{name}.edf", name, subject, "epilepsy"))
    return entries


def _signals(patient: Profile, duration: int, rng: np.random.Generator) -> Array:
    size = (patient.electrodes, SECONDS * patient.rate, patient.rate)
    by_second = (patient.electrodes, SECONDS, patient.rate)
    seizure = slice(ONSET, ONSET + duration)
    alpha = rng.uniform(0.3, 1, (SECONDS, 1))
    alpha[seizure] = SEIZURE_ALPHA
    signals = np.sqrt(1 - alpha) * background(rng, *size).reshape(by_second)
    signals += np.sqrt(alpha) * rhythm(rng, *size, 9, 12).reshape(by_second)
    if patient.is_gamma:
        signals[:, seizure] = rhythm(rng, *size, 37, 43).reshape(by_second)[:, seizure]
    else:
        signals[:, seizure] *= SEIZURE_GAIN
    is_pop = rng.random(SECONDS) < POP_SHARE
    is_pop[seizure] = False
    # A pop of 8 ms, whose mean square over its second is this many times the background's.
    energy = 10 ** rng.uniform(0.9, 2, SECONDS) * rng.lognormal(0, 0.3, by_second[:2]) * is_pop
    width, middle = round(0.008 * patient.rate), patient.rate // 2
    signals[..., middle : middle + width] += np.sqrt(energy * patient.rate / width)[..., None]
    scale = patient.microvolts * rng.lognormal(0, 0.05, (patient.electrodes, 1))
    return np.asarray(scale * signals.reshape(size[:2]))


# ---- The calibration: cohorts of the paper's size, drawn as the 48 series
#
# Every series has a level for each patient and file, drifts from minute to minute, and is
# correlated with the others. A seizure shifts each parameter by an amount that varies between
# patients and seizures. No threshold scores below 0.5 on average, so the mean autocorrelation gets
# no mean shift for its published 0.45. That floor also keeps the SDs between patients below
# Table 3's, so the power found here is on the high side.

_FILES = (3, 4, 3, 3, 4, 3, 2, 4)
# The paper's minutes before the onset for each patient, the ten being a least value; and after.
MINUTES_BEFORE, MINUTES_AFTER = (60, 60, 60, 60, 10, 10, 10, 10), 2
# Standard deviations, in units of that between neighbouring seconds.
_PATIENT_LEVEL, _FILE_LEVEL, _DRIFT, _PATIENT_SHIFT, _SEIZURE_SHIFT = 2.0, 0.5, 0.5, 1.0, 2.5
# The shift for each unit of an accuracy's normal quantile, set so that a large cohort gives about
# that balanced accuracy.
_SHIFT = 4.9
_CORRELATION = 0.3
# Twice the claims' tolerances. The other parameters fall as the correlation integral does.
_SHORTFALL = dict.fromkeys(PARAMETERS, 0.14) | {ALPHA: 0.12}


def draw_cohort(
    scenario: str, published: Mapping[str, float], rng: np.random.Generator
) -> list[Item]:
    """Eight patients with 26 seizures. Under `null` a seizure changes nothing.

    In the paper's long files, plain accuracy passes 0.9 with no alarm at all, so it could not fall
    short. Under `overstated`, half of each file is seizure, and both readings fall short alike.
    """
    is_overstated = scenario == "overstated"
    accuracies = [published[name] - is_overstated * _SHORTFALL[name] for name in PARAMETERS]
    effect = _SHIFT * np.array([[NormalDist().inv_cdf(max(each, 0.5))] for each in accuracies])
    items = []
    for patient, (files, before) in enumerate(zip(_FILES, MINUTES_BEFORE, strict=True)):
        level = _PATIENT_LEVEL * _correlated(rng, 1)
        own_effect = effect + _PATIENT_SHIFT * _correlated(rng, 1)
        for file in range(files):
            minutes, onset = before + MINUTES_AFTER, 60 * before
            duration = int(rng.integers(30, 121))
            if is_overstated:
                minutes, onset, duration = 2, 60, 60
            drift = level + _FILE_LEVEL * _correlated(rng, 1) + _DRIFT * _correlated(rng, minutes)
            values = drift.repeat(60, axis=1) + _correlated(rng, 60 * minutes)
            if scenario != "null":
                shift = own_effect + _SEIZURE_SHIFT * _correlated(rng, 1)
                values[:, onset : onset + duration] += shift
            seizure = Event(onset, float(duration), "seizure")
            items.append(_item(f"p{patient}", file, values, seizure, rng))
    return items


def _correlated(rng: np.random.Generator, count: int) -> Array:
    """(parameters, count) of unit variance."""
    draws = rng.standard_normal((len(PARAMETERS) + 1, count), np.float32)
    return np.asarray(_CORRELATION**0.5 * draws[0] + (1 - _CORRELATION) ** 0.5 * draws[1:])


def _item(patient: str, file: int, values: Array, seizure: Event, rng: np.random.Generator) -> Item:
    own = rng.standard_normal((len(values), 4, values.shape[1]), np.float32)
    # All four statistics fall in a seizure, as the correlation integral's do in Figure 2.
    series = 0.1 * np.exp(-0.15 * (values[:, None] + 0.5 * own))
    arrays = {"names": np.array(PARAMETERS), "series": series, "onsets": np.arange(own.shape[-1])}
    name = f"{patient}-{file}"
    return Item(Entry(Path(name), name, patient), Facts(rate=500, events=[seizure]), arrays)
