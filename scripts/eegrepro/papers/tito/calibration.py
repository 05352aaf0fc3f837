"""Cohorts of the paper's size, drawn as the 48 series, on which the verdicts' errors are counted.

Eight patients have 26 seizures: four with 60 minutes before each, and four with 10. Every series
has a level for each patient and file, drifts from minute to minute, and is correlated with the
others. Under `null` a seizure changes nothing. Under `published` it shifts each parameter by an
amount that varies between patients and seizures, and whose mean gives Table 3's value as a
balanced accuracy. No threshold scores below 0.5 on average, so the mean autocorrelation gets no
mean shift for its 0.45. That floor also keeps the SDs between patients below Table 3's, so the
power found here is on the high side.
"""

from pathlib import Path

import numpy as np
from scipy.special import ndtri

from eegrepro.formats.features import Facts
from eegrepro.formats.sheet import Entry
from eegrepro.papers.tito.measurement import measure
from eegrepro.papers.tito.parameters import PARAMETERS, STATISTICS
from eegrepro.papers.tito.printed import MINUTES_AFTER, MINUTES_BEFORE, TABLE_3
from eegrepro.recording import Array, Event, Params
from eegrepro.study.analysis import Analysis
from eegrepro.study.study import Item, Study

FILES = (3, 4, 3, 3, 4, 3, 2, 4)
# Standard deviations, in units of that between neighbouring seconds.
_PATIENT_LEVEL, _FILE_LEVEL, _DRIFT, _PATIENT_SHIFT, _SEIZURE_SHIFT = 2.0, 0.5, 0.5, 1.0, 2.5
# The shift for each unit of the accuracy's normal quantile, set so that a large cohort gives
# about Table 3's means.
_SHIFT = 4.9
_CORRELATION = 0.3


def trial(scenario: str, rng: np.random.Generator, params: Params) -> Analysis:
    return measure(Study(cohort(scenario, rng), params)).analysis


def cohort(scenario: str, rng: np.random.Generator, patients: int = len(FILES)) -> list[Item]:
    effect = _SHIFT * ndtri([max(TABLE_3[name][0], 0.5) for name in PARAMETERS])[:, None]
    items = []
    for patient in range(patients):
        level = _PATIENT_LEVEL * _correlated(rng, 1)
        own_effect = effect + _PATIENT_SHIFT * _correlated(rng, 1)
        before = MINUTES_BEFORE[patient % len(FILES)]
        for file in range(FILES[patient % len(FILES)]):
            minutes, onset, duration = before + MINUTES_AFTER, 60 * before, rng.integers(30, 121)
            drift = level + _FILE_LEVEL * _correlated(rng, 1) + _DRIFT * _correlated(rng, minutes)
            values = drift.repeat(60, axis=1) + _correlated(rng, 60 * minutes)
            if scenario == "published":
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
    own = rng.standard_normal((len(values), len(STATISTICS), values.shape[1]), np.float32)
    # All four statistics fall in a seizure, as the correlation integral's do in Figure 2.
    series = 0.1 * np.exp(-0.15 * (values[:, None] + 0.5 * own))
    arrays = {"names": np.array(PARAMETERS), "series": series, "onsets": np.arange(own.shape[-1])}
    name = f"{patient}-{file}"
    return Item(Entry(Path(name), name, patient), Facts(rate=500, events=[seizure]), arrays)
