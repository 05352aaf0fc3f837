"""Each control on real EEG that lacks its cause, and on the same with the cause planted.

The "people" are stretches of one recording, so they differ less than real people do.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from eegrepro import Recording, read_recording
from eegrepro.formats.features import Facts
from eegrepro.formats.sheet import Entry
from eegrepro.papers.sakkalis import controls
from eegrepro.papers.sakkalis.design import design_of
from eegrepro.papers.sakkalis.features import extract
from eegrepro.papers.sakkalis.halves import healthy_halves, low_passed
from eegrepro.study.controls import controls_table
from eegrepro.study.study import Item, Study
from support import params_of, shared

PARAMS = params_of(
    "sakkalis",
    seconds=4,
    orders=[],
    state_noises=[],
    priors=[100.0],
    other_epochs=0,
    added_noise=[0.5],
    common_floors=[],
    splits=60,
    folds=5,
    repeats=2,
)
CHANNELS = ["C3", "Pz", "O1"]
MISLED = ["least_squares", "lowest_order", "gamma2", "occipital", "task"]


def study_of(epochs, rate, channels, **changes):
    """`epochs` are (person, group, condition, signals)."""
    params, items = PARAMS | changes, []
    for person, group, condition, signals in epochs:
        arrays, _ = extract(Recording.from_array(signals, rate, channels), params)
        entry = Entry(Path(), f"{person}-{condition}", str(person), group, condition)
        arrays = {name: np.asarray(array) for name, array in arrays.items()}
        items.append(Item(entry, Facts(rate=rate, unit="µV"), arrays))
    return Study(items, params)


@pytest.fixture(scope="module")
def filtered():
    """(14, channels, samples) of eegmat at 500 Hz, which holds next to nothing above 45 Hz."""
    recording = read_recording(min(shared("mirror/eegmat").glob("*_2.edf")))
    signals = recording.signals[[recording.channels.index(name) for name in CHANNELS]]
    return np.array(np.split(signals[:, : 14 * 2000], 14, axis=1))


@pytest.fixture(scope="module")
def wideband():
    """(60, 1, samples) of CHB-MIT at 256 Hz, with no seizure and no filter but the amplifier's."""
    recording = read_recording(shared("excerpts/chb01-long/chb01_01.edf"))
    return np.array([recording.window(onset, 4) for onset in range(0, 3600, 60)])


def between_halves(at_rest, in_task=(), rate=500, **changes):
    epochs = [(n, "control", "rest", x) for n, x in enumerate(at_rest)]
    epochs += [(n, "control", "subtraction", x) for n, x in enumerate(in_task)]
    study = study_of(epochs, rate, CHANNELS[: at_rest.shape[1]], **changes)
    halves, _ = healthy_halves(design_of(study), study)
    return controls_table(controls.accident_controls(halves)).set_index("key")


def with_floor(epochs, sd):
    return epochs + sd * np.random.default_rng(0).normal(size=epochs.shape)


def after(cause, table):
    return table.filter(like=f"{cause}:", axis=0).rename(lambda key: key.partition(":")[2])


def test_a_low_pass_alone_does_nothing_where_there_is_nothing_to_remove(filtered):
    table = between_halves(filtered, filtered[::-1])
    assert table.difference_low["lowpass_alone"] < 0 < table.difference_high["lowpass_alone"]
    assert table.ours["lowpass_alone"] < 0.6
    for cause in ("noise", "lowpass"):
        assert table.difference_low[cause] > 0.2
        assert after(cause, table).ours[MISLED].min() > 0.85
        assert after(cause, table).difference_high[["ft", "wt", "arma_scaled"]].max() < 0
    assert table.ours["noise:prior:100"] > 0.85


@pytest.mark.slow
def test_a_high_floor_hides_the_added_noise_and_gives_the_low_pass_something_to_remove(filtered):
    noisy = with_floor(filtered, 5)
    table = between_halves(noisy, noisy[::-1])
    assert table.difference_low["noise"] < 0
    assert after("noise", table).ours.max() < 0.65
    assert table.difference_low["lowpass_alone"] > 0.2


@pytest.mark.slow
def test_without_our_noise_the_low_pass_misleads_least_squares_alone(filtered):
    """That fit has no prior to hold it back, and so follows even the faintest floor."""
    table = between_halves(filtered, filtered[::-1], added_noise=[], lowpass_floor=0)
    assert table.control["lowpass"] == "100 Hz low-pass alone"
    assert set(MISLED) < set(after("lowpass", table).index)
    assert table.ours.drop("lowpass:least_squares").max() < 0.65
    assert table.ours["lowpass:least_squares"] > 0.9


@pytest.mark.slow
def test_the_papers_pattern_is_found_where_it_is_planted(filtered):
    """A high floor over the occiput, and everywhere during the task, hides the accident there."""
    at_rest = with_floor(filtered, np.array([[0], [0], [5]]))
    table = after("noise", between_halves(at_rest, with_floor(filtered, 5), lowpass_cutoff=None))
    assert table.ours[["occipital", "task"]].max() < 0.65 < 0.75 < table.reference["task"]
    assert table.difference_high[["occipital", "task"]].max() < 0


def between_groups(epochs, plant, site=lambda entry: ""):
    """Every other stretch is a patient's, and gets `plant`."""
    people = [
        (n, "epilepsy", "rest", plant(x)) if n % 2 else (n, "control", "rest", x)
        for n, x in enumerate(epochs)
    ]
    study = study_of(people, 256, ["Cz"])
    items = [
        replace(i, entry=replace(i.entry, others={"site": site(i.entry)})) for i in study.items
    ]
    study = replace(study, items=items, confounds=["site"])
    return controls_table(controls.group_controls(design_of(study), study)).set_index("key")


def test_with_no_difference_between_the_groups_no_method_and_no_confound_stands_out(wideband):
    table = between_groups(wideband, lambda x: x, site=lambda entry: "abc"[int(entry.subject) % 3])
    assert len(table) == 4
    assert table.low.max() < 0.5
    methods = table.drop("confound:site")
    assert methods.difference_low.max() < 0 < methods.difference_high.min()


def test_a_rhythm_in_the_patients_is_seen_by_every_method_and_a_confound_by_itself(wideband):
    alpha = np.sin(2 * np.pi * 10.3 * np.arange(1024) / 256)
    table = between_groups(wideband, lambda x: x + 4 * x.std() * alpha, site=lambda e: e.group)
    assert table.low.min() > 0.6
    assert table.difference_high.min() >= 0


def test_a_filter_in_the_patients_is_seen_only_with_the_error_variance_fixed(filtered):
    """Everyone has a floor, and the patients' is filtered out above 100 Hz."""
    people = [
        (n, "epilepsy", "rest", low_passed(x, 500, 100)) if n % 2 else (n, "control", "rest", x)
        for n, x in enumerate(with_floor(np.vstack([filtered, -filtered[:, ::-1]]), 2))
    ]
    study = study_of(people, 500, CHANNELS)
    table = controls_table(controls.group_controls(design_of(study), study))
    assert table.reference.min() > 0.9
    assert table.difference_high.max() < 0


@pytest.mark.slow
def test_with_shuffled_groups_the_methods_differ_in_few_runs(wideband):
    epochs = [(n, ("control", "epilepsy")[n % 2], "rest", x) for n, x in enumerate(wideband)]
    study, rng, differs = study_of(epochs, 256, ["Cz"]), np.random.default_rng(0), []
    for _ in range(60):
        groups = rng.permutation([entry.group for entry in study.entries]).tolist()
        pairs = zip(study.items, groups, strict=True)
        items = [replace(item, entry=replace(item.entry, group=group)) for item, group in pairs]
        rows = controls.group_controls(design_of(replace(study, items=items)), study)
        differs.append([not row.difference.low < 0 < row.difference.high for row in rows])
    assert np.mean(differs, axis=0).max() <= 0.1
