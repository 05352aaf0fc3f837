from pathlib import Path

import numpy as np
import pytest

from eegrepro import InputError
from eegrepro.papers.tito.analysis import analyse
from eegrepro.papers.tito.labels import around_seizures
from eegrepro.papers.tito.patients import gather
from eegrepro.study.study import Study
from tito_support import PARAMS, Recorded, cohort

REVIEWED = {"events": Path("none_events.tsv")}


def at(seconds):
    return str(np.datetime64("2001-01-01T23:58:00") + seconds)


def test_section_2_2_1_windows_from_the_look_back_to_two_minutes_after_the_onset():
    times = np.arange(9000) + 0.5
    is_used, truth = around_seizures(times, [(4000, 4300), (5000, 5030)], PARAMS)
    assert np.flatnonzero(is_used).tolist() == [*range(400, 4120), *range(4300, 5120)]
    assert np.flatnonzero(truth & is_used).tolist() == [*range(4000, 4120), *range(5000, 5030)]


def test_section_2_3_the_earlier_and_larger_half_is_for_reference():
    free = [Recorded(f"free{n}", "a", **REVIEWED) for n in range(2)]
    _, [patient] = gather(Study([*free, *cohort("a", 5)], PARAMS))
    assert patient.is_reference.tolist() == [1, 0, 1, 1, 1, 0, 0]
    splits = patient.splits(100, np.random.default_rng(0))
    assert len(np.unique(splits, axis=0)) == len(splits) == 2 * 10
    drawn = patient.splits(15, np.random.default_rng(0))
    assert (len(drawn), {*drawn[:, :2].sum(axis=1)}, {*drawn[:, 2:].sum(axis=1)}) == (15, {1}, {3})


def test_a_look_back_crosses_into_the_file_before_and_stays_with_its_seizure():
    items = [
        Recorded("far", "a", start=at(0), **REVIEWED),
        Recorded("near", "a", start=at(105), **REVIEWED),
        Recorded("first", "a", seizure=(20, 40), start=at(210)),
        Recorded("second", "a", seizure=(20, 40), start=at(9000)),
    ]
    files, [patient] = gather(Study(items, PARAMS | {"look_back": 60}))
    assert files[0].fault == "no window lies near a seizure"
    assert files[1].onsets.tolist() == [*range(65, 100)]
    assert patient.block_of_file.tolist() == [0, 0, 1]


def test_a_seizure_that_runs_on_into_the_next_file_is_one_and_is_no_look_back():
    items = [
        Recorded("first", "a", seizure=(80, 150), start=at(0)),
        Recorded("next", "a", seizure=(90, 100), start=at(100)),
        Recorded("last", "a", seizure=(0, 10), start=at(203)),
    ]
    files, [patient] = gather(Study(items, PARAMS | {"after_onset": 30}))
    assert files[1].onsets.tolist() == [*range(10), *range(50, 100)]
    assert files[1].onsets[files[1].truth].tolist() == [*range(10), *range(90, 100)]
    assert patient.block_of_file.tolist() == [0, 0, 0]


def test_files_that_overlap_on_one_anonymous_date_have_no_clock():
    items = [Recorded(f"a{n}", "a", seizure=(60, 90), start=at(n * 30 - 500)) for n in range(3)]
    analysis = analyse(Study(items, PARAMS))
    assert analysis.tables["split"].seizure_windows.tolist() == [30] * 3
    assert any("no start times" in note for note in analysis.notes)


def test_an_unlabelled_file_is_left_out_with_a_warning_and_changes_nothing():
    plain = analyse(Study(cohort(), PARAMS))
    analysis = analyse(Study([Recorded("unread", "a", "epilepsy", effect=0), *cohort()], PARAMS))
    assert analysis.tables["split"].role[0] == "left out"
    assert any("unlabelled: unread" in warning for warning in analysis.warnings)
    assert analysis.tables["cuts"].equals(plain.tables["cuts"])


def test_an_unlabelled_file_within_a_look_back_is_used_with_a_warning():
    marked = [Recorded(f"a{n}", "a", seizure=(60, 90), start=at(n * 9000)) for n in range(2)]
    analysis = analyse(Study([Recorded("before", "a", start=at(-100)), *marked], PARAMS))
    assert analysis.tables["split"].role.tolist() == ["reference", "reference", "test"]
    assert any("no other: before" in warning for warning in analysis.warnings)


def test_one_seizure_listed_as_sixteen_files_is_one_seizure():
    copies = cohort("a", 16, origin="one")
    with pytest.raises(InputError, match="count as one"):
        analyse(Study(copies, PARAMS))
    study = Study([*copies, Recorded("other", "a", seizure=(60, 90))], PARAMS)
    _, [patient] = gather(study)
    splits = patient.splits(100, np.random.default_rng(0))[:, patient.block_of_file]
    assert splits.tolist() == [[True] * 16 + [False], [False] * 16 + [True]]
    analysis = analyse(study)
    assert analysis.tables["patients"].seizures.tolist() == [analysis.available["seizures"]] == [2]
    table = analysis.tables["over_splits"]
    assert (table.high - table.low > 0.3).all()
