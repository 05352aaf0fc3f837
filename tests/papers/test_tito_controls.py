"""Each control, on background without its cause and with that cause planted.

The background is noise, and then real EEG: the ten seconds before each of 17 seizures.
"""

from functools import cache

import numpy as np
import pytest

from eegrepro import Recording, read_recording
from eegrepro.dsp import phase_randomised
from eegrepro.papers.tito import controls
from eegrepro.papers.tito.analysis import analyse
from eegrepro.papers.tito.features import extract
from support import shared
from tito_support import PARAMS, cohort, evidence_of, recorded, study_of

RATE, ELECTRODES, SECONDS = 256, 8, 10
BACKGROUNDS = ["noise", pytest.param("real", marks=pytest.mark.slow)]


@cache
def backgrounds(kind):
    """Each file's (electrodes, seconds, samples)."""
    if kind == "noise":
        noise = np.random.default_rng(0).normal(size=(12, ELECTRODES, SECONDS, RATE))
        return noise * np.geomspace(12, 36, ELECTRODES)[:, None, None]
    files = sorted(shared("excerpts/chb-clips").glob("*.edf"))
    x = np.array(
        [read_recording(file).read(0, SECONDS * RATE)[: 2 * ELECTRODES : 2] for file in files]
    )
    x = x.reshape(len(files), ELECTRODES, SECONDS, RATE)
    x -= x.mean(axis=-1, keepdims=True)
    # The files are of three patients. At one typical amplitude, they can stand for one.
    return 25 * x / np.median(x.std(axis=-1), axis=(1, 2))[:, None, None, None]


@cache
def controls_of(kind, plant):
    """By key. `plant` makes a seizure of one half of each file's seconds, taken at random."""
    items, rng = [], np.random.default_rng(0)
    for n, x in enumerate(backgrounds(kind)):
        halves = plant(*np.split(rng.permutation(x, axis=1), 2, axis=1), rng)
        signal = np.concatenate(halves, axis=1).reshape(ELECTRODES, -1)
        items.append(recorded(f"a{n}", "a", seizure=(SECONDS // 2, SECONDS), seconds=SECONDS))
        recording = Recording.from_array(signal, RATE, [*"abcdefgh"])
        items[-1].arrays.update(extract(recording, PARAMS).arrays)
    evidence = evidence_of(items)
    rows = [
        *controls.detector_controls(evidence.patients, evidence.scores["balanced"]),
        *controls.spread_controls(evidence.ratios),
    ]
    return {row.key: row for row in rows}


def nothing(other, seizure, rng):
    return other, seizure


def louder(other, seizure, rng):
    return other, 3 * seizure


def rhythm_at_the_same_amplitude(other, seizure, rng):
    sd = seizure.std(axis=-1, keepdims=True)
    changed = seizure + 2 * sd * np.sin(2 * np.pi * 12 * np.arange(RATE) / RATE)
    return other, changed * sd / changed.std(axis=-1, keepdims=True)


def spikes_with_the_same_spectrum(other, seizure, rng):
    spikes = np.broadcast_to(np.arange(RATE) % 85 < 4, seizure.shape)
    spikes = 50 * (spikes - spikes.mean()) / spikes.std()
    return other + phase_randomised(spikes, rng), seizure + spikes


def electrodes_alike(other, seizure, rng):
    sd = seizure.std(axis=-1, keepdims=True)
    return other, seizure / sd * np.exp(np.log(sd).mean(axis=0))


def louder_and_alike(other, seizure, rng):
    return louder(*electrodes_alike(other, seizure, rng), rng)


def spans(estimate, value):
    return estimate.low < value < estimate.high


@pytest.mark.parametrize("kind", BACKGROUNDS)
def test_with_nothing_planted_every_control_is_at_chance(kind):
    assert all(spans(row.ours, row.chance) for row in controls_of(kind, nothing).values())


@pytest.mark.parametrize("kind", BACKGROUNDS)
def test_unit_variance_loses_a_rise_in_amplitude_and_keeps_a_change_of_shape(kind):
    of_gain = controls_of(kind, louder)["unit_variance"]
    assert spans(of_gain.ours, 0.5)
    assert of_gain.difference.high < 0
    for plant in (rhythm_at_the_same_amplitude, spikes_with_the_same_spectrum):
        of_shape = controls_of(kind, plant)["unit_variance"]
        assert of_shape.ours.low > 0.7
        assert of_shape.difference.high > 0


@pytest.mark.parametrize("key", ["variance", "surrogates"])
@pytest.mark.parametrize("kind", BACKGROUNDS)
def test_variance_and_surrogates_match_it_on_amplitude_and_not_on_spikes(kind, key):
    of_gain = controls_of(kind, louder)[key]
    assert of_gain.ours.low > 0.7
    assert spans(of_gain.difference, 0)
    assert controls_of(kind, spikes_with_the_same_spectrum)[key].difference.high < 0


@pytest.mark.parametrize("kind", BACKGROUNDS)
def test_line_length_matches_it_on_both_and_so_is_a_rival_that_names_no_cause(kind):
    for plant in (louder, spikes_with_the_same_spectrum):
        row = controls_of(kind, plant)["line_length"]
        assert row.ours.low > 0.7
        assert spans(row.difference, 0)


@pytest.mark.parametrize("kind", BACKGROUNDS)
def test_the_gain_explains_a_narrowing_unless_the_electrodes_truly_become_alike(kind):
    of_gain = controls_of(kind, louder)["amplified"]
    assert of_gain.reference < 0.8
    assert of_gain.ours.value == pytest.approx(of_gain.reference, rel=0.1)
    for plant in (electrodes_alike, louder_and_alike):
        assert controls_of(kind, plant)["amplified"].difference.low > 0


def test_features_stored_without_the_controls_or_variants_give_what_they_can():
    analysis = analyse(study_of(cohort(), sensitivity={"radius": [9], "criterion": ["balanced"]}))
    assert analysis.tables["controls"].key.tolist() == ["variance"]
    assert analysis.tables["sensitivity"].choice.tolist() == ["as configured", "criterion"]
    assert any("controls are left out" in note for note in analysis.notes)
    assert any("variants are left out" in note for note in analysis.notes)
