from pathlib import Path

import numpy as np
import pytest

from eegrepro import InputError
from eegrepro.papers.tito.analysis import analyse
from eegrepro.papers.tito.cohort import Patients
from eegrepro.papers.tito.method import around_seizures
from tito_support import cohort, recorded, study_of

REVIEWED = {"events": Path("none_events.tsv")}


def at(seconds):
    return str(np.datetime64("2001-01-01T23:58:00") + seconds)


def test_section_2_2_1_windows_from_the_look_back_to_two_minutes_after_the_onset():
    times = np.arange(9000) + 0.5
    is_used, y = around_seizures(times, [(4000, 4300), (5000, 5030)])
    assert np.flatnonzero(is_used).tolist() == [*range(400, 4120), *range(4300, 5120)]
    assert np.flatnonzero(y & is_used).tolist() == [*range(4000, 4120), *range(5000, 5030)]


def test_section_2_3_the_earlier_and_larger_half_is_for_reference():
    free = [recorded(f"a-free{n}", "a", **REVIEWED) for n in range(2)]
    [patient] = Patients.of(study_of([*free, *cohort("a", 5)])).everyone
    assert patient.is_reference.tolist() == [1, 0, 1, 1, 1, 0, 0]
    splits = patient.splits(100, np.random.default_rng(0))
    assert len(np.unique(splits, axis=0)) == len(splits) == 2 * 10
    drawn = patient.splits(15, np.random.default_rng(0))
    assert (len(drawn), {*drawn[:, :2].sum(axis=1)}, {*drawn[:, 2:].sum(axis=1)}) == (15, {1}, {3})


def test_a_look_back_crosses_into_the_file_before_and_stays_with_its_seizure():
    items = [
        recorded("far", "a", start=at(0), **REVIEWED),
        recorded("near", "a", start=at(105), **REVIEWED),
        recorded("first", "a", seizure=(20, 40), start=at(210)),
        recorded("second", "a", seizure=(20, 40), start=at(9000)),
    ]
    patients = Patients.of(study_of(items, look_back=60))
    files, [patient] = patients.files, patients.everyone
    assert files[0].why_left_out == "no window lies near a seizure"
    assert files[1].onsets.tolist() == [*range(65, 100)]
    assert patient.block_of_file.tolist() == [0, 0, 1]


def test_a_seizure_that_runs_on_into_the_next_file_is_one_and_is_no_look_back():
    items = [
        recorded("first", "a", seizure=(80, 150), start=at(0)),
        recorded("next", "a", seizure=(90, 100), start=at(100)),
        recorded("last", "a", seizure=(0, 10), start=at(203)),
    ]
    patients = Patients.of(study_of(items, after_onset=30))
    files, [patient] = patients.files, patients.everyone
    assert files[1].onsets.tolist() == [*range(10), *range(50, 100)]
    assert files[1].onsets[files[1].y].tolist() == [*range(10), *range(90, 100)]
    assert patient.block_of_file.tolist() == [0, 0, 0]


@pytest.mark.parametrize(
    ("seconds_apart", "reference"), [(30, ["night1", "night2"]), (200, ["night4", "night3"])]
)
def test_files_go_by_their_times_unless_they_overlap_on_one_date_and_then_by_name(
    seconds_apart, reference
):
    items = [
        recorded(f"night{n}", "a", seizure=(60, 90), start=at(-n * seconds_apart))
        for n in range(1, 5)
    ]
    analysis = analyse(study_of(items))
    split = analysis.tables["split"]
    assert split.recording[split.role == "reference"].tolist() == reference
    goes_by_name = reference[0] == "night1"
    assert any("their names say" in warning for warning in analysis.warnings) == goes_by_name
    assert any("look-back ends with its file" in note for note in analysis.notes) == goes_by_name


def test_an_unlabelled_file_is_left_out_with_a_warning_and_changes_nothing():
    plain = analyse(study_of(cohort()))
    analysis = analyse(study_of([recorded("unread", "a", "epilepsy", effect=0), *cohort()]))
    assert analysis.tables["split"].set_index("recording").role["unread"] == "left out"
    assert any("unlabelled: unread" in warning for warning in analysis.warnings)
    assert analysis.tables["cuts"].equals(plain.tables["cuts"])


def test_an_unlabelled_file_within_a_look_back_is_used_with_a_warning():
    marked = [recorded(f"a{n}", "a", seizure=(60, 90), start=at(n * 9000)) for n in range(2)]
    analysis = analyse(study_of([recorded("before", "a", start=at(-100)), *marked]))
    assert analysis.tables["split"].role.tolist() == ["reference", "reference", "test"]
    assert any("no other: before" in warning for warning in analysis.warnings)


def test_one_seizure_listed_as_sixteen_files_is_one_seizure():
    copies = cohort("a", 16, origin="one")
    with pytest.raises(InputError, match="count as one"):
        analyse(study_of(copies))
    study = study_of([*copies, recorded("other", "a", seizure=(60, 90))])
    [patient] = Patients.of(study).everyone
    splits = patient.splits(100, np.random.default_rng(0))[:, patient.block_of_file]
    assert splits.tolist() == [[True] * 16 + [False], [False] * 16 + [True]]
    analysis = analyse(study)
    assert analysis.tables["patients"].seizures.tolist() == [analysis.available["seizures"]] == [2]
    table = analysis.tables["over_splits"]
    assert (table.high - table.low > 0.3).all()
