import numpy as np
import pytest

from eegrepro import Recording
from eegrepro.dsp.surrogates import phase_randomised
from eegrepro.papers.tito.analysis import analyse
from eegrepro.papers.tito.features import extract
from tito_support import PARAMS, cohort, study_of

RATE, SECONDS = 200, 20
ELECTRODES = np.array([12, 18, 27])[:, None, None]


def controls_of(seconds):
    """`seconds(rng)` draws the background and the seizure, as (electrodes, seconds, samples)."""
    items, rng = cohort("a", 10, (SECONDS, 2 * SECONDS)), np.random.default_rng(0)
    for item in items:
        signals = np.concatenate(seconds(rng), axis=1).reshape(3, -1)
        item.arrays.update(extract(Recording.from_array(signals, RATE, [*"abc"]), PARAMS).arrays)
    return analyse(study_of(items)).tables["controls"].set_index("control")


def noise(rng):
    return rng.normal(size=(3, SECONDS, RATE))


def test_a_seizure_that_is_only_louder_needs_amplitude_and_narrows_by_its_gain_alone():
    table = controls_of(lambda rng: (ELECTRODES * noise(rng), 5 * ELECTRODES * noise(rng)))
    assert (table.ours[["line length", "variance", "surrogates"]] > 0.97).all()
    unit = table.loc["windows at unit variance"]
    assert unit.low < 0.5 < unit.high
    assert unit.difference_high < 0
    amplified = table.loc["background times the gain"]
    assert amplified.reference < 0.5
    assert amplified.ours == pytest.approx(amplified.reference, rel=0.1)
    assert table.low["SD over the mean"] > 1


def test_a_seizure_of_spikes_with_the_same_spectrum_is_seen_by_no_control_of_amplitude():
    def seconds(rng):
        spikes = [ELECTRODES * 0.2 * noise(rng) ** 5 for _ in range(2)]
        return phase_randomised(spikes[0], rng), spikes[1]

    table = controls_of(seconds)
    assert table.ours["windows at unit variance"] > 0.95
    assert (table.difference_high[["variance", "surrogates"]] < 0).all()


def test_electrodes_that_truly_become_alike_are_not_explained_by_the_gain():
    table = controls_of(lambda rng: (ELECTRODES * noise(rng), 20 * noise(rng)))
    amplified = table.loc["background times the gain"]
    assert amplified.ours == pytest.approx(1, abs=0.05)
    assert amplified.difference_low > 0.5
    assert table.high["SD over the mean"] < 0.5


def test_features_stored_without_the_controls_give_those_that_they_can():
    analysis = analyse(study_of(cohort()))
    assert analysis.tables["controls"].control.tolist() == ["variance", "SD over the mean"]
    assert any("controls are left out" in note for note in analysis.notes)
