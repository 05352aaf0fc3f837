"""Each control of the detection study on real background, without its cause and with it planted."""

from pathlib import Path

import numpy as np
import pytest

from eegrepro import Event, Recording, read_recording
from eegrepro.detection.analysis import analyse
from eegrepro.detection.features import extract
from eegrepro.feature_sets.registry import BUILT_IN
from eegrepro.formats.sheet import Entry
from eegrepro.steps.extract import facts_of
from eegrepro.steps.load import assemble
from eegrepro.study.study import Item
from support import params_of, shared

pytestmark = pytest.mark.slow

RATE, SECONDS, SEIZURE_SECONDS, PATIENTS = 256, 120, 30, 10
PARAMS = params_of("detection", subsets={"correlation_integral": None})
SETS = {"sets": {"bandpower": {}, "line_length": {}}}


@pytest.fixture(scope="module")
def background():
    """An hour with no seizure, as (patients, files, samples). The files are dealt out at random."""
    signal = read_recording(shared("excerpts/chb01-long/chb01_01.edf")).signals[0]
    files = np.random.default_rng(0).permutation(signal.reshape(-1, SECONDS * RATE).astype(float))
    return files.reshape(PATIENTS, -1, SECONDS * RATE)


def controls_of(background, plant=lambda x: x, onset=None):
    """Each control's rows by scope, where `plant` makes a seizure of a stretch of each file."""
    rng, items = np.random.default_rng(0), []
    for patient, file in np.ndindex(background.shape[:2]):
        start = rng.integers(SECONDS - SEIZURE_SECONDS + 1) if onset is None else onset
        signal = background[patient, file].copy()
        seizure = slice(start * RATE, (start + SEIZURE_SECONDS) * RATE)
        signal[seizure] = plant(signal[seizure])
        marks = [Event(start, SEIZURE_SECONDS, "seizure")]
        recording = Recording.from_array(signal[None], RATE, ["Fp1-F7"], events=marks)
        arrays = {f"names.{name}": [] for name in BUILT_IN}
        arrays |= {f"why_not.{name}": "not made" for name in BUILT_IN}
        arrays |= extract(recording, SETS).arrays
        entry = Entry(Path(), f"{patient}-{file}", str(patient))
        items.append(Item(entry, facts_of(recording), {k: np.array(v) for k, v in arrays.items()}))
    table = analyse(assemble(items, PARAMS)).tables["controls"]
    return dict([*table.groupby(table.key.str.partition(":")[0])])


def louder(gain, seconds=SEIZURE_SECONDS):
    return lambda x: x * np.where(np.arange(len(x)) < seconds * RATE, gain, 1)


def at_chance(rows):
    """Not shown to beat it, in either scope."""
    return (rows.low <= 0.5).tolist() == [True, True]


def test_sham_seizures_at_random_places_leave_every_control_at_chance(background):
    controls = controls_of(background)
    assert len(controls) == 5
    assert [key for key, rows in controls.items() if not at_chance(rows)] == []
    assert (controls["unsmoothed"].difference_high > 0).all()


def test_the_position_finds_clips_that_end_with_their_seizure_and_the_detector_does_not(background):
    controls = controls_of(background, onset=SECONDS - SEIZURE_SECONDS)
    assert (controls["position"].low > 0.95).all()
    assert (abs(controls["position"].reference - 0.5) < 0.1).all()
    assert at_chance(controls["noise"])


def test_line_length_sees_a_louder_signal_and_smoothing_helps_a_lasting_one(background):
    controls = controls_of(background, louder(1.5))
    assert (controls["line_length"].low > 0.5).all()
    assert (controls["unsmoothed"].difference < 0).all()
    assert (controls["unsmoothed"].difference_high < 0).any()
    assert at_chance(controls["position"])


def test_line_length_misses_a_rhythm_that_leaves_it_as_it_was(background):
    def with_rhythm(x):
        seconds = x.reshape(-1, RATE)
        changed = seconds + 40 * np.sin(2 * np.pi * 10 * np.arange(RATE) / RATE)
        gain = abs(np.diff(seconds)).sum(axis=1) / abs(np.diff(changed)).sum(axis=1)
        return (changed * gain[:, None]).ravel()

    line_length = controls_of(background, with_rhythm)["line_length"]
    assert at_chance(line_length)
    assert (line_length.reference > 0.9).all()


@pytest.mark.parametrize(("seconds", "is_lost"), [(8, True), (SEIZURE_SECONDS, False)])
def test_leaving_out_the_start_loses_only_a_score_that_rests_on_it(background, seconds, is_lost):
    settled = controls_of(background, louder(5, seconds), onset=0)["settled"]
    assert (settled.reference > 0.6).all()
    assert (settled.difference_high < -0.05).tolist() == [is_lost, is_lost]
