"""Each control, on simulated signals whose cause is known."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from eegrepro.datasets.simulation import write_edf
from eegrepro.formats.sheet import Entry, write_sheet
from eegrepro.papers.fukami.analysis import analyse
from eegrepro.papers.fukami.features import extract
from support import extracted, params_of

RATE, START, SECONDS = 100, 100, 160
PARAMS = params_of(
    "fukami",
    phases=[{"name": "test", "start": START, "seconds": 60}],
    sham_onsets=[60],
    control_channels=["GYROX"],
    draws=4,
    permutations=9,
    sensitivity={choice: [] for choice in params_of("fukami")["sensitivity"]},
)
DATE, HIGH, GYRO = "the date alone", "30 to 40 Hz alone", "channel GYROX alone"
RELATIVE, SHAM = "broadband level divided out", "sham onset 60 s early"
LOW = "broadband level divided out, below 30 Hz"
TIME = np.arange(SECONDS * RATE) / RATE


def alpha(signals):
    rhythm = sum(np.sin(2 * np.pi * hertz * TIME) for hertz in range(8, 14))
    signals[0] += np.where(TIME >= START, 0.3 * rhythm, 0)


def movement(signals):
    signals[:, TIME >= START] *= 1.6


def drift(signals):
    signals[:2] *= np.exp(TIME / 80)


def study_of(folder, cause, params=PARAMS, people=40):
    """The `cause` acts on the patients. Only with `drift` do the groups have their own dates."""
    rng, entries = np.random.default_rng(0), []
    for n in range(people):
        signals, group = rng.normal(size=(3, len(TIME))), ("control", "epilepsy")[n % 2]
        if group == "epilepsy":
            cause(signals)
        write_edf(folder / f"{n}.edf", signals, RATE, ["O1", "Cz", "GYROX"], [])
        date = f"2020-05-0{1 + (n % 2 if cause is drift else n // 20)}"
        entries.append(Entry(folder / f"{n}.edf", f"r{n}", f"s{n}", group, others={"date": date}))
    write_sheet(folder / "sheet.tsv", entries)
    study = extracted(extract, folder / "sheet.tsv", folder / "features", params)
    return replace(study, confounds=["date"])


@pytest.fixture(scope="module")
def tables_of(tmp_path_factory):
    return cache(lambda cause: analyse(study_of(tmp_path_factory.mktemp("edf"), cause)).tables)


@pytest.mark.parametrize(
    ("cause", "as_good"),
    [(alpha, {RELATIVE, LOW}), (movement, {HIGH, GYRO}), (drift, {DATE, HIGH, SHAM})],
)
def test_only_the_controls_that_keep_the_cause_do_as_well_as_the_method(tables_of, cause, as_good):
    rows = tables_of(cause)["controls"].set_index("control")
    assert [*rows.index] == [DATE, HIGH, GYRO, RELATIVE, LOW, SHAM]
    assert rows.reference.min() > 0.95
    assert set(rows.index[rows.ours > 0.9]) == as_good
    assert set(rows.index[rows.difference_high < -0.1]) == set(rows.index) - as_good
    np.testing.assert_allclose(rows.difference, rows.ours - rows.reference, atol=1e-9)


def test_movement_shows_in_the_broadband_level_and_not_in_a_bands_share(tables_of):
    table = tables_of(movement)["reaction"]
    after = table.query("group == 'epilepsy' and seconds > 0").groupby("signal")["mean"].mean()
    expected = {"broadband": 1.6, "control channels": 1.6, "relative": 1.0}
    assert after.to_dict() == pytest.approx(expected, abs=0.06)


def test_a_control_that_the_data_cannot_give_is_left_out_with_its_reason(tmp_path):
    changes = {"sham_onsets": [10, 90], "control_channels": ["GYROZ"], "max_frequency": 30}
    params = PARAMS | changes | {"bands": {"alpha": [8, 13]}}
    analysis = analyse(study_of(tmp_path, alpha, params, people=8))
    assert [*analysis.tables["controls"].control] == [DATE, RELATIVE]
    reasons = [note for note in analysis.notes if "is left out" in note]
    for note, words in zip(reasons, ["40 Hz", "GYROZ", "10 s early", "90 s early"], strict=True):
        assert words in note


def test_features_stored_before_the_controls_existed_still_give_the_study(tmp_path):
    study = study_of(tmp_path, alpha, PARAMS | {"control_channels": []}, people=8)
    names = ["z", "amplitude", "reference", "around_start"]
    items = [replace(i, arrays={name: i[name] for name in names}) for i in study.items]
    analysis = analyse(replace(study, items=items, params=PARAMS))
    assert [*analysis.tables["controls"].control] == [DATE, HIGH]
    assert analysis.tables["best"].band[0] == "alpha"
