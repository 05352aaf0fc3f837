"""Simulated cohorts, which check the code and the verdict rules and are never evidence.

Each has twenty patients and twenty controls, on 30 channels at 400 Hz, at rest and subtracting.
The demo's is written as EDF files, and the calibration's are drawn as biomarkers.
"""

from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from eegrepro.datasets.dataset import About, Dataset
from eegrepro.datasets.simulation import background, rhythm, write_edf
from eegrepro.formats.features import Facts
from eegrepro.formats.sheet import Entry
from eegrepro.papers.sakkalis.features import ARMA, FT, WT, arma_models, array_name
from eegrepro.papers.sakkalis.method import BANDS
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.study.study import Item, Study

# ---- The demo
#
# At rest the groups have the same brain activity, but the controls have more white noise everywhere
# except over the occiput. During the task the noise is equal, and patients have more alpha at Fp1.

ABOUT = About(
    title="Simulated cohort for Sakkalis et al.",
    credit="Generated from the seed; 20 patients and 20 controls who differ only in their noise "
    "floor at rest, and in alpha at Fp1 during the task.",
)
RATE, SECONDS = 400, 21
PER_GROUP = 20
CHANNELS = [
    *("Fp1", "Fp2", "F7", "F3", "Fz", "F4", "F8", "FT7", "FC3", "FCz", "FC4", "FT8", "T7", "C3"),
    *("Cz", "C4", "T8", "TP7", "CP3", "CPz", "CP4", "TP8", "P7", "P3", "Pz", "P4", "P8"),
    *("O1", "Oz", "O2"),
]
# Standard deviations, in µV.
BACKGROUND, ALPHA, PLANTED_ALPHA, FLOOR, PLANTED_FLOOR = 20.0, 4.0, 18.0, 0.3, 1.2
LOWPASS_HZ = 45.0
RECORDINGS = {
    f"{group}-{number:02d}_{task}": (f"{group}-{number:02d}", group, task)
    for group, number, task in product(
        ("control", "epilepsy"), range(1, PER_GROUP + 1), ("rest", "subtraction")
    )
}


def plan(options: Params) -> Dataset:
    return Dataset({name: [] for name in RECORDINGS}, simulated=True)


def prepare(downloads: Path, folder: Path, options: Params) -> list[Entry]:
    entries = []
    for name, (subject, group, task) in RECORDINGS.items():
        signals = simulate(stream(options["seed"], "sim-sakkalis", name), group, task)
        write_edf(folder / f"{name}.edf", signals, RATE, CHANNELS)
        entries.append(Entry(folder / f"{name}.edf", name, subject, group, task))
    return entries


def simulate(rng: np.random.Generator, group: str, task: str) -> Array:
    shape = len(CHANNELS), SECONDS * RATE
    alpha, floor = np.full((len(CHANNELS), 1), ALPHA), np.full((len(CHANNELS), 1), FLOOR)
    if (group, task) == ("control", "rest"):
        floor[[not channel.startswith("O") for channel in CHANNELS]] = PLANTED_FLOOR
    if (group, task) == ("epilepsy", "subtraction"):
        alpha[CHANNELS.index("Fp1")] = PLANTED_ALPHA
    alpha *= rng.lognormal(sigma=0.1, size=alpha.shape)
    floor *= rng.lognormal(sigma=0.1, size=floor.shape)
    brain = BACKGROUND * background(rng, *shape, RATE) + alpha * rhythm(rng, *shape, RATE, 9, 12)
    # As in real EEG, little of the brain's activity is fast, and the floor shows above it.
    gain = 1 / np.hypot(1, (np.fft.rfftfreq(shape[1], 1 / RATE) / LOWPASS_HZ) ** 4)
    return np.asarray(np.fft.irfft(np.fft.rfft(brain) * gain) + floor * rng.normal(size=shape))


# ---- The calibration
#
# An effect is the difference between the groups' means, in standard deviations within a group. One
# of d is classified correctly with probability Φ(d / 2).


class Effects(NamedTuple):
    """The first four are ARMA's at rest. `spread` is the patients' SD over the controls'."""

    left: float = 0.0
    elsewhere: float = 0.0
    occipital: float = 0.0
    gamma2: float = 0.0
    order_5_2: float = 0.0
    order_12_3: float = 0.0
    fourier: float = 0.0
    wavelet: float = 0.0
    task: float = 0.0
    task_best: float = 0.0
    spread: float = 1.0


NO_EFFECT = Effects()
PUBLISHED = Effects(
    left=5.4,  # the paper's lowest p, 1e-19
    elsewhere=4.4,  # at which most channels still reach 100%
    occipital=2.5,
    gamma2=0.6,  # near the paper's threshold of p = 0.1, as the next four are
    order_5_2=0.5,
    order_12_3=1.0,
    fourier=0.6,
    wavelet=0.45,
    task=0.35,  # a mean accuracy near 55%
    task_best=1.68,  # 80%, for wavelet alpha at Fp1
    spread=1.2,  # "slightly higher"
)
# Solved for, so that the best feature at rest, and then the median one, scores 90%. The best in the
# task has a true accuracy of 60%, since the search flatters even noise to more than that.
BEST_OVERSTATED = PUBLISHED._replace(left=1.33, elsewhere=1.33, occipital=1.33, task_best=0.51)
MOST_OVERSTATED = PUBLISHED._replace(left=2.56, elsewhere=2.56, occipital=2.56)

# Shares of the variance between people: in all of a person's features, in all of a band's channels,
# and in one feature. Methods and models then agree up to a noise of their own.
_PERSON, _BAND, _FEATURE = 0.1, 0.4, 0.5
_BETWEEN_CONDITIONS, _FT_WITH_WT, _FT_WITH_ARMA, _BETWEEN_MODELS = 0.6, 0.95, 0.6, 0.95


def draw_study(effects: Effects, rng: np.random.Generator, params: Params) -> Study:
    """The controls come first, and everyone at rest before anyone in the task."""
    at_rest, items = _people(rng), []
    conditions = {
        params["rest"]: at_rest,
        params["task"]: _correlated(at_rest, _BETWEEN_CONDITIONS, rng),
    }
    for condition, fourier in conditions.items():
        arma = _correlated(fourier, _FT_WITH_ARMA, rng)
        others = [_correlated(arma, _BETWEEN_MODELS, rng) for _ in arma_models(params)[1:]]
        values = np.stack([fourier, _correlated(fourier, _FT_WITH_WT, rng), arma, *others], axis=1)
        values[PER_GROUP:] *= effects.spread
        values /= np.sqrt((1 + effects.spread**2) / 2)
        values[PER_GROUP:] += _shifts(effects, condition == params["rest"], params)
        items += [_item(person, condition, each) for person, each in enumerate(values)]
    return Study(items, {**params, "marks": [], "rate": None})


def _people(rng: np.random.Generator) -> Array:
    """(people, channels, bands) of unit variance, with the controls first."""
    shapes = (1, 1), (1, len(BANDS)), (len(CHANNELS), len(BANDS))
    person, band, feature = (rng.normal(size=(2 * PER_GROUP, *shape)) for shape in shapes)
    return np.asarray(_PERSON**0.5 * person + _BAND**0.5 * band + _FEATURE**0.5 * feature)


def _correlated(values: Array, correlation: float, rng: np.random.Generator) -> Array:
    return np.asarray(correlation * values + np.sqrt(1 - correlation**2) * _people(rng))


def _shifts(effects: Effects, is_rest: bool, params: Params) -> Array:
    """(FT, WT and every ARMA model, channels, bands): what the patients have more."""
    models = arma_models(params)
    shifts = np.full((ARMA + len(models), len(CHANNELS), len(BANDS)), effects.task)
    if not is_rest:
        shifts[WT, CHANNELS.index("Fp1"), [*BANDS].index("alpha")] = effects.task_best
        return shifts
    shifts[FT], shifts[WT], shifts[ARMA:] = effects.fourier, effects.wavelet, effects.elsewhere
    shifts[ARMA:, [channel[-1] in "1357" for channel in CHANNELS]] = effects.left
    shifts[ARMA:, [channel.startswith("O") for channel in CHANNELS]] = effects.occipital
    shifts[ARMA:, :, -1] = effects.gamma2
    for order, effect in (([5, 2], effects.order_5_2), ([12, 3], effects.order_12_3)):
        if order != params["order"]:
            shifts[ARMA:][[model["order"] == order for model in models]] = effect
    return shifts


def _item(person: int, condition: str, values: Array) -> Item:
    group = "control" if person < PER_GROUP else "epilepsy"
    arrays = {
        "conditions": np.array([0]),
        array_name("channels", 0): np.array(CHANNELS),
        array_name("by_epoch", 0): values[None, : ARMA + 1],
        array_name("by_model", 0): values[ARMA:],
    }
    entry = Entry(Path(), f"{person}-{condition}", str(person), group, condition)
    return Item(entry, Facts(rate=RATE), arrays)
