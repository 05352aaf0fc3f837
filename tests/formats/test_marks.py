import math

import edfio
import numpy as np
import pytest

from eegrepro import InputError, read_recording
from eegrepro.formats.features import Features, read_facts
from eegrepro.marks import passed_over, passed_over_notes, read_as, seizures
from eegrepro.steps.extract import extract_batch

MEANINGS = {
    "seizure": "seiz|fnsz|GTCS|EEG onset|EEG SZ|Seizure starts|Start of seizure|Seizure 1 start"
    "|seizure - left temporal|myoclonic seizure|seizure.|Anfall|Anfallsbeginn|SeizureOnset|sz_on"
    "|Seizure: start|sz_foc_ia_nm|sz_gen_m_tonicClonic|Stimulus/seizure|Seizure no. 2|SZ3"
    "|Episode/Epileptic-seizure/Focal-onset-epileptic-seizure|Seizure (falls off the bed)"
    "|Seizure over the left hemisphere|Focal non-motor seizure|Début de crise"
    "|ｓｅｉｚｕｒｅ|De\u0301but de crise"
    "|Seizure (30 s to 40 s)|Seizure - 30 s|focal to bilateral tonic-clonic seizure|sz@@Fp1",
    "seizure end": "Seizure: end|sz_off|Clinical seizure end|End of seizure|seizure_offset|SZ2 stop"
    "|Seizure (end)|seizure over|SeizureEnd|Anfall Ende|Comment/Seizure ends|EEG offset"
    "|Seizure end (patient on floor)|focal onset seizure end",
    "break": "boundary|New Segment/|discontinuity",
    "background": "bckg",
    "passed over": "sz_free|sz-like artifact|Seizure (none)|no seizure|seizure?|possible seizure"
    "|post-ictal|preictal|interictal spike|Seizure-PNES|non-epileptic seizure|seizure onset zone"
    "|Seizure: denied|Seizure (ruled out)|30 s to seizure|seizure in 2 min|sz -30s|r/o seizure"
    "|seizure medication given|Seizure detection|artifact/seizure|eyes open|End|EEG start|",
}


@pytest.mark.parametrize("meaning", MEANINGS)
def test_how_labels_are_read(meaning):
    assert [label for label in MEANINGS[meaning].split("|") if read_as(label) != meaning] == []


def test_a_users_label_takes_numbers_and_ends_as_the_usual_ones_do():
    marks = [(1, 0, "Napad 1"), (4, 0, "napad end"), (10, 2, "Stimulus/S  7"), (20, 2, "S  8")]
    assert seizures(marks) == []
    assert seizures(marks, ["napad", "S 7"]) == [(1, 4), (10, 12)]
    assert passed_over(marks, ["napad", "S 7"]) == ["S  8"]


def test_labels_that_speak_of_seizures_are_listed_first():
    marks = [(1, 0, "blink"), (2, 0, "blink"), (3, 0, "sz?"), (4, 1, "sz"), (5, 0, "bckg")]
    assert "Marks not read as seizures: 'sz?', 'blink'." in passed_over_notes(marks)[0]
    assert passed_over_notes(marks[3:]) == []


def test_electrographic_and_clinical_onsets_begin_one_seizure():
    marks = [(10, 0, "EEG onset"), (14, 0, "Clinical seizure onset"), (40, 0, "Seizure end")]
    assert seizures(marks) == [(10, 40)]


@pytest.fixture
def host(tmp_path):
    """160 s at 8 Hz, with a seizure of its own from 10 to 40 s."""
    noise = np.random.default_rng(0).normal(0, 30, 1280)
    signal = edfio.EdfSignal(noise, 8, label="C3", physical_dimension="uV")
    edfio.Edf([signal], annotations=[edfio.EdfAnnotation(10, 30, "sz")]).write(tmp_path / "a.edf")
    return tmp_path / "a.edf"


def read(host, table, **options):
    host.with_name("a_events.tsv").write_text(table.replace(";", "\t").replace("|", "\n") + "\n")
    return read_recording(host, **options)


HEAD = "onset;duration;trial_type|"


@pytest.mark.parametrize(
    "table",
    [
        HEAD + "10;0;Seizure: start|40;0;Seizure: end",
        HEAD + "10;0;sz_on|40;0;sz_off",
        HEAD + "10;0;Clinical seizure onset|40;0;Clinical seizure end",
        HEAD + "10;0.004;Seizure|40;0.004;End of seizure",
        HEAD + "10;1;seizure onset|40;1;seizure offset",
        HEAD + '5;0;"feels odd|10;30;seizure',
        HEAD + '5;0;"feels odd|10;30;seizure|50;0;better"',
        HEAD + '5;0;"two|lines"|10;30;seizure',
        HEAD + "n/a;n/a;note|10;30;seizure",
        "onset;end;trial_type|10;40;seizure",
        "onset;duration (ms);trial_type|10;30000;seizure",
        "start_sample;stop_sample;label|80;320;seizure",
        "onset;duration;annotation|10;30;seizure",
        "onset;duration;Befund|10;30;Anfall",
        "onset;duration;trial_type;value|10;30;comment;seizure",
        "Seizure start (s);Seizure end (s)|10;40",
        "# version = csv_v1.0.0|channel,start_time,stop_time,label,confidence"
        "|TERM,0,10,bckg,1|TERM,10.0,40.0,seiz,1.0",
        "channel,start_time,stop_time,label|FP1-F7,10,38,fnsz|F7-T3,12,40,fnsz|T3-T5,12,40,fnsz",
    ],
)
def test_any_layout_gives_the_same_seizure(host, table):
    recording = read(host, table)
    assert (recording.seizures, recording.warnings) == ([(10, 40)], [])


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        (HEAD, "its own mark of a seizure at 10 s is overridden"),
        (HEAD + "10;240;seizure", "a seizure ends after the recording"),
        (HEAD + "10;30;Seizure: cries out", "whatever their remarks say: 'Seizure: cries out'"),
        (HEAD + "10;0;seizure", "a seizure has no marked end"),
        (HEAD + "10;30;sz|150;0;seizure end", "the end of a seizure is marked, and not its onset"),
        (HEAD + "10;30;sz|90;5;possible seizure", "not read as seizures: 'possible seizure'"),
    ],
)
def test_what_could_change_a_result_is_a_warning_and_a_note(host, table, warning):
    recording = read(host, table)
    assert len(recording.warnings) == 1
    assert warning in recording.warnings[0]
    assert recording.notes == recording.warnings


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (HEAD + "n/a;30;seizure", "row 2: onset 'n/a' is not a number"),
        (HEAD + ";30;napad", "row 2: onset is empty"),
        ("onset;end;label|40;10;seizure", "row 2: it ends before its onset"),
        ("onset;duration (epochs);label|10;1;seizure", "is in 'epochs'"),
        ("onset;duration|10;1", "needs a column of labels"),
    ],
)
def test_an_events_file_in_doubt_is_refused(host, table, cause):
    with pytest.raises(InputError, match=cause):
        read(host, table, seizure_labels=["napad"])


def test_a_warning_is_stored_once_with_the_features(host):
    assert math.isnan(read(host, HEAD + "10;0;seizure").seizures[0][1])
    batch = {"recordings": ["a"], "rows": [(host, None, None)], "reading": {}}
    extract_batch(lambda *_: Features({}), {}, batch, None, host.parent)
    facts = read_facts(host.with_suffix(".npz"))
    assert (facts.warnings, facts.notes) == (["a seizure has no marked end"], [])
