"""Cohorts of the paper's size, drawn as biomarkers, on which each verdict's errors are counted.

Effects are differences between the groups' means, in standard deviations within a group. One of d
is classified correctly with probability Φ(d / 2).
"""

from pathlib import Path

import numpy as np

from eegrepro.formats.features import Facts
from eegrepro.formats.sheet import Entry
from eegrepro.papers.sakkalis.bands import BANDS, METHODS, configured, models
from eegrepro.papers.sakkalis.cohort import gather
from eegrepro.papers.sakkalis.outcomes import measure_claims
from eegrepro.papers.sakkalis.simulated import CHANNELS, PER_GROUP, RATE
from eegrepro.recording import Array, Params
from eegrepro.study.analysis import Analysis
from eegrepro.study.study import Item, Study

# The paper's lowest p, 1e-19, is an effect of 5.4. With 4.4, most channels still reach 100%.
_LEFT, _ELSEWHERE, _OCCIPITAL = 5.4, 4.4, 2.5
# Near its threshold of p = 0.1: gamma2, FT, WT a little behind, and the two lower orders.
_GAMMA2, _FOURIER, _WAVELET = 0.6, 0.6, 0.45
_BY_ORDER = {(5, 2): 0.5, (12, 3): 1.0}
# In the task, these give a mean accuracy near 55%, and 80% for wavelet alpha at Fp1.
_TASK, _TASK_BEST = 0.35, 1.68
_PATIENTS_SPREAD = 1.2  # "Slightly higher", as a ratio of standard deviations.
# Shares of the variance between people: in all of a person's features, in all of a band's channels,
# and in one feature. Methods and models then agree up to a noise of their own.
_PERSON, _BAND, _FEATURE = 0.1, 0.4, 0.5
_BETWEEN_CONDITIONS, _FT_WITH_WT, _FT_WITH_ARMA, _BETWEEN_MODELS = 0.6, 0.95, 0.6, 0.95


def trial(scenario: str, rng: np.random.Generator, params: Params) -> Analysis:
    study = draw_study(scenario, rng, params)
    return measure_claims(gather(study), study)


def draw_study(scenario: str, rng: np.random.Generator, params: Params) -> Study:
    at_rest, items = _people(rng), []
    conditions = {params["rest"]: at_rest, params["task"]: _like(at_rest, _BETWEEN_CONDITIONS, rng)}
    for condition, fourier in conditions.items():
        arma = _like(fourier, _FT_WITH_ARMA, rng)
        others = [_like(arma, _BETWEEN_MODELS, rng) for _ in models(params)[1:]]
        values = np.stack([fourier, _like(fourier, _FT_WITH_WT, rng), arma, *others], axis=1)
        if scenario == "published":
            values[PER_GROUP:] *= _PATIENTS_SPREAD
            values /= np.sqrt((1 + _PATIENTS_SPREAD**2) / 2)
            values[PER_GROUP:] += _effects(condition == params["rest"], params)
        items += [_item(person, condition, each) for person, each in enumerate(values)]
    return Study(items, {**params, "marks": [], "rate": None})


def _people(rng: np.random.Generator) -> Array:
    """(people, channels, bands) of unit variance, with the controls first."""
    shapes = (1, 1), (1, len(BANDS)), (len(CHANNELS), len(BANDS))
    person, band, feature = (rng.normal(size=(2 * PER_GROUP, *shape)) for shape in shapes)
    return np.asarray(_PERSON**0.5 * person + _BAND**0.5 * band + _FEATURE**0.5 * feature)


def _like(values: Array, correlation: float, rng: np.random.Generator) -> Array:
    return np.asarray(correlation * values + np.sqrt(1 - correlation**2) * _people(rng))


def _effects(is_rest: bool, params: Params) -> Array:
    """(FT, WT and every ARMA model, channels, bands)."""
    effects = np.full((2 + len(models(params)), len(CHANNELS), len(BANDS)), _TASK)
    if not is_rest:
        effects[1, CHANNELS.index("Fp1"), [*BANDS].index("alpha")] = _TASK_BEST
        return effects
    effects[0], effects[1], effects[2:] = _FOURIER, _WAVELET, _ELSEWHERE
    effects[2:, [channel[-1] in "1357" for channel in CHANNELS]] = _LEFT
    effects[2:, [channel.startswith("O") for channel in CHANNELS]] = _OCCIPITAL
    effects[2:, :, -1] = _GAMMA2
    for effect, model in zip(effects[2:], models(params), strict=True):
        if model != configured(params) and (model.p, model.q) in _BY_ORDER:
            effect[:] = _BY_ORDER[model.p, model.q]
    return effects


def _item(person: int, condition: str, values: Array) -> Item:
    group = "control" if person < PER_GROUP else "epilepsy"
    arrays = {
        "conditions": np.array([0]),
        "channels0": np.array(CHANNELS),
        "by_epoch0": values[None, : len(METHODS)],
        "by_model0": values[2:],
    }
    entry = Entry(Path(), f"{person}-{condition}", str(person), group, condition)
    return Item(entry, Facts(rate=RATE), arrays)
