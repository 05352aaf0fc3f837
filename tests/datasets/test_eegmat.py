from collections import Counter

from eegrepro import read_recording
from eegrepro.datasets import eegmat
from eegrepro.papers.sakkalis.epochs import rank_epochs
from support import params_of, shared

OPTIONS = {"source": "eegmat"}


def test_every_person_is_a_control_with_both_conditions(tmp_path):
    entries = eegmat.prepare(tmp_path, tmp_path, OPTIONS)
    assert Counter((e.group, e.condition) for e in entries) == {
        ("control", "rest"): 36,
        ("control", "subtraction"): 36,
    }
    assert set(Counter(e.subject for e in entries).values()) == {2}
    assert (entries[1].path.name, entries[1].condition) == ("Subject00_2.edf", "subtraction")
    assert {e.path.name for e in entries} == {file.path for file in eegmat.plan(OPTIONS).files}


def test_the_flat_end_of_a_real_recording_is_never_an_epoch():
    recording = read_recording(min(shared("mirror/eegmat").glob("*_2.edf")))
    epochs = rank_epochs(recording, [(0, recording.duration)], params_of("sakkalis", "eegmat"))
    assert (recording.rate, epochs.has_signal.sum(), len(epochs.onsets)) == (500, 19, 5)
    assert epochs.onsets.max() + 10.24 < 60
