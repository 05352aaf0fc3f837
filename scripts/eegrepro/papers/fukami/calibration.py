"""Cohorts of the paper's size whose truth is known, drawn at the level of features.

Each stretch of 30 s has a log amplitude at every electrode and frequency. Everyone's slow waves
build up during the test, to a degree of their own, and neighbouring electrodes move together.
Under `published` the patients' theta also rises at Cz alone, in the paper's period alone.
"""

from pathlib import Path

import numpy as np

from eegrepro.formats.features import Facts
from eegrepro.formats.sheet import Entry
from eegrepro.papers.fukami import published
from eegrepro.papers.fukami.cohort import gather
from eegrepro.papers.fukami.compare import compare
from eegrepro.papers.fukami.outcomes import measure
from eegrepro.papers.fukami.simulated import BANDS, ELECTRODES, SECTIONS
from eegrepro.recording import Array, Params
from eegrepro.study.analysis import Analysis
from eegrepro.study.study import Item, Study

# The rise in log amplitude at which the paper's SVM, given the true place, is 71.7% accurate.
PUBLISHED_RISE = 0.129
_LARGEST_Z = 6.653
# SDs of log amplitude. Sampling alone gives a Z an SD of 1, half of whose variance is the
# reference's. Outlying seconds move a mean amplitude but not its ranks, as the paper argues.
_SAMPLING = 0.5**0.5 / _LARGEST_Z
_BROADBAND_WANDER, _BAND_WANDER, _RESPONSE, _OUTLIERS = 0.04, 0.04, 0.08, 0.15
_BUILD_UP = np.interp(range(len(SECTIONS)), [-1, 7, 11], [0, 1, 0])
_MEAN_RESPONSE = (0.1, 0.1, 0.0, 0.0, 0.0)
# Each electrode's column and row on the 10-20 grid, in the order of ELECTRODES.
_GRID = np.array(
    [(-1, 2), (1, 2), *((x, y) for y in (1, 0, -1) for x in range(-2, 3)), (-1, -2), (1, -2)]
)
_NEIGHBOUR_CORRELATION = 0.6


def trial(scenario: str, rng: np.random.Generator, params: Params) -> Analysis:
    rise = PUBLISHED_RISE if scenario == "published" else 0.0
    # Of the user's settings, those for the search and the SVM apply; the test is the paper's.
    params = {**params, **published.PROTOCOL, "bands": BANDS, "condition": None, "leave_out": []}
    cohort, _ = gather(Study(draw_people(rng, rise), params))
    z = cohort.band_z(params["gap"], params)
    return measure(cohort, z, compare(cohort, z, params), params, confounds={})


def draw_people(
    rng: np.random.Generator,
    rise: float,
    patients: int = published.PATIENTS,
    controls: int = published.CONTROLS,
    band: str = published.BAND,
    electrode: str = published.ELECTRODE,
) -> list[Item]:
    """Patients and then controls, with the patients' `rise` at one band and electrode."""
    people, stretches = patients + controls, 1 + len(SECTIONS)
    widths = [high - low + 1 for low, high in BANDS.values()]
    by_band = _BAND_WANDER * _over_scalp(rng, people, stretches, len(BANDS))
    by_band += _BROADBAND_WANDER * _over_scalp(rng, people, stretches, 1)
    response = _MEAN_RESPONSE + _RESPONSE * _over_scalp(rng, people, 1, len(BANDS))
    by_band[:, :, 1:] += response * _BUILD_UP[:, None]
    first, last = (1 + SECTIONS.index(label) for label in published.PERIOD)
    own_rise = rise * rng.normal(1, 0.3, (patients, 1))
    place = ELECTRODES.index(electrode), slice(first, last + 1), [*BANDS].index(band)
    by_band[:patients, *place] += own_rise
    level = by_band.repeat(widths, axis=-1)
    level += _SAMPLING * _over_scalp(rng, people, stretches, sum(widths))

    # Of two Rayleigh amplitudes whose scales have the ratio g, the larger wins g² times in 1 + g².
    z = _LARGEST_Z * np.tanh(level[:, :, 1:] - level[:, :, :1])
    level += _OUTLIERS * rng.standard_exponential((people, 1, *level.shape[2:]), np.float32)
    amplitude = np.exp(level) * np.arange(1, sum(widths) + 1, dtype=np.float32) ** -0.75
    facts, items = Facts(rate=200.0, channels=ELECTRODES), []
    for person in range(people):
        name, group = f"{person:03d}", "epilepsy" if person < patients else "control"
        arrays = {
            "z": z[person, None],
            "amplitude": amplitude[person, :, 1:],
            "reference": amplitude[person, :, 0],
        }
        items.append(Item(Entry(Path(), name, name, group), facts, arrays))
    return items


def _over_scalp(rng: np.random.Generator, people: int, *shape: int) -> Array:
    """(people, electrodes, ...): standard normal values that are alike at nearby electrodes."""
    distances = np.linalg.norm(_GRID[:, None] - _GRID, axis=-1)
    mixing = np.linalg.cholesky(_NEIGHBOUR_CORRELATION**distances).astype(np.float32)
    noise = rng.standard_normal((people, len(_GRID), int(np.prod(shape))), np.float32)
    return np.asarray(mixing @ noise).reshape(people, len(_GRID), *shape)
