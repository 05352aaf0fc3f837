"""Simulated cohorts, which check the code and the verdict rules and are never evidence.

The demo's cohort is Bonn-like text files whose groups differ only in the strength of their gamma
activity. The calibration's cohorts have Bonn's size, and are drawn as features.
"""

from pathlib import Path

import numpy as np

from eegrepro.datasets.bonn import RATE
from eegrepro.datasets.dataset import About, Dataset
from eegrepro.datasets.simulation import background, rhythm
from eegrepro.formats.sheet import Entry
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream

# ---- The demo

ABOUT = About(
    title="Simulated cohort for Yücel and Özgüler",
    credit="Generated from the seed; three groups that differ only in the strength of their gamma "
    "activity.",
)
SAMPLES = 2049
PER_GROUP = 30
GAMMA_AMPLITUDE = {"healthy": 4.0, "interictal": 1.6, "ictal": 10.0}
GROUP_OF = {f"{group}-{n:02d}": group for group in GAMMA_AMPLITUDE for n in range(1, PER_GROUP + 1)}


def plan(options: Params) -> Dataset:
    return Dataset({name: [] for name in GROUP_OF}, simulated=True)


def prepare(downloads: Path, folder: Path, options: Params) -> list[Entry]:
    entries = []
    for name, group in GROUP_OF.items():
        rng = stream(options["seed"], "sim-yucel", name)
        gamma = GAMMA_AMPLITUDE[group] * rng.lognormal(sigma=0.15)
        signal = 8 * background(rng, 1, SAMPLES, RATE)
        signal = signal + gamma * rhythm(rng, 1, SAMPLES, RATE, 44, 58)
        np.savetxt(folder / f"{name}.txt", signal[0].round(), fmt="%d")
        entries.append(Entry(folder / f"{name}.txt", name, subject=name, group=group, rate=RATE))
    return entries


# ---- The calibration

# Each group's recordings, and the exponent of Zipf's law that gives origins of Bonn's sizes.
_GROUPS = {"healthy": (200, 3.3), "interictal": (200, 1.8), "ictal": (100, 2.4)}
_LARGEST_ORIGIN = 18
_SHARED_VARIANCE = 0.5
# Each group's mean and SD of amplitude. They were solved for, so that its lowest rate over the
# training sizes that the paper speaks of is the published one, or 0.1 less if that is overstated.
_AMPLITUDES = {
    "null": {"healthy": (0.0, 1.0), "interictal": (0.0, 1.0), "ictal": (0.0, 1.0)},
    "published": {"healthy": (-3.07, 1.0), "interictal": (0.0, 1.6), "ictal": (4.09, 1.0)},
    "overstated": {"healthy": (-1.76, 1.0), "interictal": (0.0, 0.98), "ictal": (2.2, 1.0)},
}
_PUBLISHED_VOTES = {6: 0.15, 7: 0.6, 8: 0.25}


def draw_lines(scenario: str, rng: np.random.Generator) -> tuple[Array, Array, Array]:
    """Each recording's (a0, b0, eps0), group and origin. Those of one origin are alike."""
    labels, origins, latent = [], [], []
    for group, (count, exponent) in _GROUPS.items():
        sizes = np.minimum(rng.zipf(exponent, count), _LARGEST_ORIGIN)
        origin = np.repeat(np.arange(count), sizes)[:count]
        shared, own = rng.normal(size=(2, count, 2))
        deviation = _SHARED_VARIANCE**0.5 * shared[origin] + (1 - _SHARED_VARIANCE) ** 0.5 * own
        mean, sd = _AMPLITUDES[scenario][group]
        latent.append(deviation * [sd, 1] + [mean, 0])
        labels += [group] * count
        origins += [f"{group} {number}" for number in origin]
    amplitude, shape = np.concatenate(latent).T
    eps0, b0 = 20 * np.exp(0.2 * amplitude), -0.7 + 0.05 * (amplitude + 0.5 * shape)
    # Every line passes close to a rate of one half at its centre, which ties the three together.
    return np.column_stack([(0.5 - b0) / eps0, b0, eps0]), np.array(labels), np.array(origins)


def draw_votes(scenario: str, count: int, noise_votes: Array, rng: np.random.Generator) -> Array:
    """With no effect, each recording votes as white noise does."""
    if scenario == "null":
        return rng.choice(noise_votes, count)
    return rng.choice([*_PUBLISHED_VOTES], count, p=[*_PUBLISHED_VOTES.values()])
