from pathlib import PurePosixPath

import numpy as np
import pytest

from eegrepro import InputError
from eegrepro.datasets import chbmit
from eegrepro.datasets.manifest import load_manifest
from eegrepro.formats.events import read_events
from eegrepro.steps.config import load_config
from eegrepro.steps.plan import Plan
from support import shared

ALL = {"source": "chbmit"}


@pytest.fixture(scope="module")
def entries(tmp_path_factory):
    found = chbmit.prepare(shared("mirror/chbmit"), tmp_path_factory.mktemp("events"), ALL)
    return {entry.recording: entry for entry in found}


def wfdb_seizures(path):
    """(onset, end) from a `.seizures` file: each mark follows a 32-bit skip, in samples."""
    words = np.fromfile(path, "<u2").astype(int)
    skips = np.flatnonzero((words[:-3] == 59 << 10) & np.isin(words[3:], [32 << 10, 33 << 10]))
    return (np.cumsum(words[skips + 1] << 16 | words[skips + 2]) / 256).reshape(-1, 2).tolist()


@pytest.mark.parametrize(
    ("options", "recordings", "summaries", "is_own_data"),
    [
        ({}, 686, 24, False),
        ({"seizure_files_only": True}, 141, 24, False),
        ({"patients": ["chb01"]}, 42, 1, True),
        ({"patients": ["chb01"], "seizure_files_only": True}, 7, 1, False),
        ({"patients": ["chb01", "chb17"]}, 63, 2, False),
    ],
)
def test_only_the_selection_is_downloaded(options, recordings, summaries, is_own_data):
    dataset = chbmit.plan(ALL | options)
    assert (len(dataset.recordings), len(dataset.files)) == (recordings, recordings + summaries)
    plan = Plan(load_config({"datasets": {"chosen": ALL | options}, "studies": []}))
    assert ("shrestha" in plan.facts("chosen")["own_data_of"]) == is_own_data


def test_an_unknown_patient_is_refused():
    with pytest.raises(InputError, match="'chb1' is not known; did you mean"):
        chbmit.plan(ALL | {"patients": ["chb1"]})


def test_the_summaries_hold_198_seizures_in_141_files_as_the_manifest_says(entries):
    counts = {name: len(read_events(entry.events)) for name, entry in entries.items()}
    assert (sum(counts.values()), np.count_nonzero([*counts.values()])) == (198, 141)
    assert counts == {
        PurePosixPath(path).stem: int(file.columns["seizures"])
        for path, file in load_manifest(ALL).items()
        if path.endswith(".edf")
    }


def test_the_summaries_agree_with_the_binary_annotations_but_for_one_onset(entries):
    differing = {}
    for name, entry in entries.items():
        binary = entry.path.with_suffix(".edf.seizures")
        theirs = wfdb_seizures(binary) if binary.exists() else []
        ours = [[onset, onset + duration] for onset, duration, _ in read_events(entry.events)]
        if ours != theirs:
            differing[name] = ours, theirs
    assert differing == {"chb24_21": ([[2804, 2872]], [[2404, 2872]])}


def test_chb21_is_chb01_and_odd_names_keep_their_case(entries):
    subjects = {name: entries[name].subject for name in ("chb21_19", "chb17a_03", "chb02_16+")}
    assert subjects == {"chb21_19": "chb01", "chb17a_03": "chb17", "chb02_16+": "chb02"}
    assert len({entry.subject for entry in entries.values()}) == 23


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<html>", "not a CHB-MIT summary"),
        ("File Name: a.edf\nNumber of Seizures in File: 1\n", "a: its count of seizures"),
        (
            "File Name: a.edf\nNumber of Seizures in File: 1\n"
            "Seizure Start Time: 9 seconds\nSeizure End Time: 8 seconds\n",
            "a: a seizure does not end after",
        ),
    ],
)
def test_a_faulty_summary_is_refused(tmp_path, text, cause):
    (tmp_path / "summary.txt").write_text(text)
    with pytest.raises(InputError, match=cause):
        chbmit.read_summary(tmp_path / "summary.txt")
