import pytest

from eegrepro import InputError
from eegrepro.datasets import guinea_bissau
from eegrepro.formats.events import read_events
from support import params_of

OPTIONS = {"source": "guinea-bissau"}


def prepared(folder, subjects):
    rows = [
        f"{n},Control,open-3min-then-closed-2min,NA,294"
        if n == 2
        else f"{n},Epilepsy,closed-3min-then-open-2min,NA,478"
        for n in subjects
    ]
    header = "subject.id,Group,Eyes.condition,Remarks,recordedPeriod"
    (folder / guinea_bissau.METADATA).write_text("\n".join([header, *rows]))
    return {entry.recording: entry for entry in guinea_bissau.prepare(folder, folder, OPTIONS)}


def test_all_97_are_planned():
    assert list(guinea_bissau.plan(OPTIONS).recordings) == [f"signal-{n}" for n in range(1, 98)]


def test_spans_follow_the_protocol_or_the_remark(tmp_path):
    entries = prepared(tmp_path, range(1, 98))
    spans = {name: read_events(entry.events) for name, entry in entries.items()}
    assert spans["signal-1"] == [(0, 180, "eyes closed"), (180, 120, "eyes open")]
    assert spans["signal-2"] == [(0, 180, "eyes open"), (180, 114, "eyes closed")]
    assert spans["signal-13"][1] == (210, 120, "eyes open")
    assert spans["signal-37"][1:] == [(120, 120, "eyes open"), (240, 120, "eyes closed")]
    second = entries["signal-2"]
    assert (second.subject, second.group, second.condition) == ("2", "control", "open first")


def test_a_recording_without_metadata_is_named(tmp_path):
    with pytest.raises(InputError, match="no row for signal-97"):
        prepared(tmp_path, range(1, 97))


def test_fukami_leaves_out_exactly_the_closed_first_recordings_with_other_times():
    remarked = {f"signal-{subject}" for subject in guinea_bissau.REMARKED_TIMES}
    opened_first = {"signal-58"}
    assert set(params_of("fukami", "guinea-bissau")["leave_out"]) == remarked - opened_first
