"""The `check` target's tables, page and summary."""

import re
import shlex
import shutil
import subprocess

import numpy as np
import pytest

from bids_folder import clinic, write_edf, write_tsv
from checking import checked
from eegrepro import Event, Recording
from eegrepro.assets import ROOT
from eegrepro.check import page
from eegrepro.check.stretch import ROW, WIDTH, stretch
from eegrepro.formats.tables import read_table
from eegrepro.recording import Segment
from support import follow_walk, planned, snakemake

GROUPS = {"column": "diagnosis", "control": ["HC"], "epilepsy": ["TLE"]}


def test_what_was_read_from_each_file(tmp_path):
    root = clinic(tmp_path / "bids", ["HC", "TLE", "TLE", "PNES"], channels=("C3", "C4", "ECG"))
    marks = ["1|1|GTCS", "2|0|Napad", "2.5|0|Napad end", "3|0|blink", "3.5|0|blink"]
    write_tsv(root / "sub-02/sub-02_events.tsv", "onset|duration|trial_type", *marks)
    (root / "sub-03/eeg/sub-03_task-rest_eeg.edf").write_bytes(b"not EEG")
    options = {"bids": str(root), "groups": GROUPS, "seizure_labels": ["Napad"]}
    recordings, labels, studies, html, summary = checked(tmp_path, options)
    row = ["sub-02_task-rest_eeg", "sub-02", "epilepsy", 128, 4, "µV", 2]
    assert recordings.iloc[1, :9].tolist() == [*row, "ECG (not EEG, by its name)", 2]
    assert recordings.status.tolist() == ["read", "read", "unreadable", "left out"]
    assert "sub-03_task-rest_eeg.edf" in recordings.note[2]
    assert "does not list the diagnosis 'PNES'" in recordings.note[3]
    assert labels.iloc[:, :3].to_numpy().tolist() == [
        ["blink", 2, "passed over"],
        ["GTCS", 1, "seizure"],
        ["Napad", 1, "seizure"],
        ["Napad end", 1, "seizure end"],
    ]
    assert studies.status.tolist() == ["cannot run"]
    for text in ("2 of 4 recordings read", "1 control, 1 epilepsy", "PNES", "skip_unreadable"):
        assert text in summary
        assert text in html
    assert html.count('class="signal"') == 3
    studies = checked(tmp_path, options, skip_unreadable=True)[2]
    assert studies.status.tolist() == ["can run in part"]
    assert "1 of 3 recordings will be left out" in studies.reasons[0]


def test_the_account_has_every_file_column_and_unmatched_row(tmp_path):
    for name in "ab":
        write_edf(tmp_path / f"{name}.edf", channels=("C3", "C4", "ECG"))
        (tmp_path / f"{name}.lbl").write_text("version = lbl_v1.0.0")
    rows = ["night|1|0|sz|1|x", "night|2|0|end|1|x", "c.edf|1|1|sz|1|y"]
    write_tsv(tmp_path / "all.tsv", "file|onset|duration|label|confidence|<rater>", *rows)
    sheet = write_tsv(
        tmp_path / "s.tsv", "path|recording|events", "a.edf|night|all.tsv", "b.edf|b|"
    )
    recordings, labels, _, html, summary = checked(tmp_path, {"sheet": str(sheet)})
    assert recordings.seizures.tolist() == [1, 0]
    assert labels.read_as.tolist() == ["seizure", "seizure end"]
    account = read_table(tmp_path / "account.tsv").fillna("").query("recording == 'night'")
    assert {(row.file, row.part): row.status for row in account.itertuples()} == {
        ("a.edf", "channels"): "used",
        ("a.edf", "ECG"): "harmless",
        ("all.tsv", ""): "used",
        **{
            ("all.tsv", f"column '{name}'"): "used"
            for name in ("file", "onset", "duration", "label")
        },
        ("all.tsv", "column 'confidence'"): "harmless",
        ("all.tsv", "column '<rater>'"): "warning",
        ("all.tsv", "rows of other recordings"): "harmless",
        ("a.lbl", ""): "warning",
    }
    assert "all.tsv has marks of c.edf, which match no recording." in summary
    assert "night and 1 more: a.lbl lies beside it" in summary
    assert re.search(r"<td>\*\.lbl</td>.*>2</td>", html)
    assert "<rater>" not in html


def test_a_sheet_with_faults_still_shows_its_other_rows(tmp_path):
    write_edf(tmp_path / "a.edf")
    sheet = write_tsv(tmp_path / "sheet.tsv", "path|group", "a.edf|control", "b.edf|patient", "|x")
    recordings, _, studies, _, summary = checked(tmp_path, {"sheet": str(sheet)})
    assert recordings.status.tolist() == ["read", "unreadable", "unreadable"]
    assert studies.status.tolist() == ["cannot run"]
    assert "row 3: group 'patient' is not known" in summary
    assert "Nothing names the person" in summary


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        ({"sheet": "absent.csv"}, "cannot run", "absent.csv: No such file"),
        ({"bids": "absent"}, "cannot run", "absent: no such folder"),
        ({"source": "bonn"}, "not checked", "5 of its 5 files are not downloaded"),
    ],
)
def test_a_dataset_that_is_not_there(tmp_path, options, status, cause):
    folders = {"cache": str(tmp_path), "mirror": str(tmp_path)}
    recordings, _, studies, html, summary = checked(tmp_path, options, **folders)
    assert recordings.empty
    assert studies.status.tolist() == [status]
    assert cause in html
    assert cause in summary


def test_a_confound_that_is_no_column(tmp_path):
    options = {"bids": str(clinic(tmp_path / "bids", ["HC"])), "confounds": ["cite"]}
    assert "did you mean 'site'" in checked(tmp_path, options)[2].reasons[0]


def test_a_users_text_stays_text(tmp_path):
    text = "=<b onclick='x'>\x1b[2J seizure?"
    write_edf(tmp_path / "a.edf", channels=("<i>1", "<i>2"))
    write_tsv(tmp_path / "a_events.tsv", "onset|duration|trial_type", f"1|0|{text}")
    sheet = write_tsv(tmp_path / "s.tsv", "path|recording|subject", f"a.edf|{text}|{text}")
    recordings, labels, _, html, summary = checked(tmp_path, {"sheet": str(sheet)})
    assert recordings.recording[0] == labels.label[0] == text
    assert "\n=" not in (tmp_path / "labels.tsv").read_text()
    assert "&lt;b onclick" in html
    assert not re.search(r'<b onclick|<i>|<script|(src|href)="(?!data:|#)', html)
    assert "seizure?" in summary
    assert "\x1b" not in summary


def heights(path):
    return -np.cumsum([*map(int, re.findall(r"-?\d+", path))][1::2]) / ROW


def test_the_stretch_has_the_first_seizure_where_its_signal_is():
    signal = np.random.default_rng(0).normal(0, 10, 100_000)
    signal[50_000] = 500  # One sample at 1 kHz, at 70 s on the far side of a gap.
    events = [Event(1, 0, "start"), Event(70, 2, "seizure"), Event(100, 5, "seizure")]
    segments = [Segment(0, 30_000, 0.0), Segment(30_000, 100_000, 50.0)]
    shown = stretch(Recording.from_array(signal, 1000, ["Cz"], events=events, segments=segments))
    assert (shown["onset"], shown["end"], shown["spacing"]) == (67, 77, 100)
    assert shown["marks"]["seizure"] == [(0.3 * WIDTH, 0.2 * WIDTH)]
    assert heights(shown["traces"]["Cz"]).argmax() == pytest.approx(0.3 * WIDTH, abs=1)
    assert shown["overview"]["gap"] == [(WIDTH / 4, round(WIDTH / 6))]


@pytest.mark.parametrize("samples", [1, 3, 801, 5000])
def test_a_flat_or_tiny_recording_has_a_stretch(samples):
    events = [Event(n / 100, 0, "tick") for n in range(5000)]
    shown = stretch(Recording.from_array(np.zeros(samples), 100, ["Cz"], events=events))
    assert not heights(shown["traces"]["Cz"]).any()
    assert len(shown["overview"]["mark"]) <= 40


@pytest.mark.parametrize(("most", "cards", "traces"), [(12, 4, 8), (5, 4, 4), (2, 2, 2)])
def test_a_large_dataset_shows_fewer_channels_and_then_fewer_recordings(
    tmp_path, monkeypatch, most, cards, traces
):
    monkeypatch.setattr(page, "_MOST_TRACES", most)
    root = clinic(tmp_path / "bids", ["HC"] * 4)
    write_tsv(root / "sub-04/sub-04_events.tsv", "onset|trial_type", "1|possible seizure")
    html = checked(tmp_path, {"bids": str(root)}, papers=())[3]
    assert (html.count("<article"), html.count("<path")) == (cards, traces)
    assert re.search("<h4>(.*?)_", html)[1] == "sub-04"


@pytest.mark.slow
def test_the_walk_from_a_bids_folder_runs_as_written(tmp_path):
    shutil.copytree(ROOT / "docs/example", tmp_path / "docs/example")
    text = (ROOT / "docs/own-recordings.md").read_text()
    make, check, study = map(
        shlex.split, re.findall(r"```bash\n(.*?)```", text, re.S)[0].splitlines()
    )
    folder, results = tmp_path / "docs/example/clinic", tmp_path / "results"

    def run(program, *arguments):
        done = subprocess.run([ROOT / program, *arguments], cwd=tmp_path, capture_output=True)
        assert not done.returncode, done.stderr.decode()
        return done.stderr.decode()

    def stamps():
        return {path: path.stat().st_mtime_ns for path in folder.rglob("*")}

    run(*make)
    before = stamps()
    assert "Left out sub-13" in run(*check)
    assert not (results / "yucel").exists()
    assert read_table(results / "check/clinic/studies.tsv").status[0] == "can test nothing"
    assert "Left out sub-13" in run(*study)
    assert len(read_table(results / "yucel/clinic/recordings.tsv")) == 12
    assert "Left out sub-13" in (results / "report/index.html").read_text()
    assert stamps() == before

    shutil.rmtree(results / "yucel/clinic/figures")
    folder.rename(tmp_path / "moved")
    run(*study[:2], "figures", *study[2:])
    assert [*(results / "yucel/clinic/figures").glob("*.png")]


@pytest.mark.slow
def test_the_walk_from_a_copy_of_siena_runs_as_written(tmp_path):
    follow_walk("shell", tmp_path)
    results = tmp_path / "results"
    assert read_table(results / "check/siena/recordings.tsv").seizures.tolist() == [1] * 6
    assert "warning" not in set(read_table(results / "check/siena/account.tsv").status)
    # The planted rhythm is found only if the lists' clock times were put where it is.
    patients = read_table(results / "detection/siena/patients.tsv").query("features == 'pooled'")
    assert len(patients) == 6
    assert patients.auc.min() > 0.95


@pytest.mark.slow
def test_a_new_label_reruns_the_check_and_the_table_of_features(tmp_path):
    root = clinic(tmp_path / "bids", ["HC", "TLE"])
    config = {"datasets": {"lab": {"bids": str(root), "groups": GROUPS}}}
    targets = "check", "results/features/lab/line_length.tsv.gz"
    snakemake(tmp_path, *targets, config=config)
    assert set(read_table(tmp_path / targets[1]).group) == {"control", "epilepsy"}
    assert planned(tmp_path, *targets, config=config) == {}
    write_tsv(root / "participants.tsv", "participant_id|diagnosis", "sub-01|TLE", "sub-02|TLE")
    jobs = planned(tmp_path, *targets, config=config)
    assert {"check_dataset", "bids_sheet", "features_table"} <= set(jobs)
