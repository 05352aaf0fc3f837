"""Whole studies, from signal files to the tables and figures, and the paper's printed numbers."""

import re

import matplotlib as mpl
import numpy as np
import pytest

from eegrepro import InputError, catalogue, read_recording
from eegrepro.assets import load_yaml
from eegrepro.datasets.simulation import write_edf
from eegrepro.formats.sheet import Entry, write_sheet
from eegrepro.formats.szcore import write_annotations
from eegrepro.marks import ended, seizures
from eegrepro.papers import shrestha
from eegrepro.papers.shrestha import features, figures, simulated, summary
from eegrepro.papers.shrestha.analysis import analyse
from eegrepro.papers.shrestha.published import FILES, TABLE2, audit
from eegrepro.papers.shrestha.simulated import chb01_items
from eegrepro.plots.style import use_style
from eegrepro.recording import Event
from eegrepro.study.analysis import Analysis
from eegrepro.study.study import Study
from eegrepro.verdicts import judge
from layout import faults
from shrestha_support import NO_SWEEP, PARAMS, item, noise, results_of, study_from
from support import extracted, prepare, shared, verdicts

OUR_FIGURES = ["timeline", "precedence", "time_of_day", "controls", "sweep"]


def study_of(folder, recordings, params=NO_SWEEP, rate=256):
    """From `name: (subject, seconds, burst onsets, seizure onsets)`; each event lasts 20 s."""
    entries = []
    for seed, (name, (subject, seconds, bursts, onsets)) in enumerate(recordings.items()):
        signals = noise(seconds, rate, seed=seed)
        for onset in (*bursts, *onsets):
            signals[:, onset * rate : (onset + 20) * rate] *= 10
        events = [Event(onset, 20, "seizure") for onset in onsets]
        write_edf(folder / f"{seed}.edf", signals, rate, ["Cz"], events)
        entries.append(Entry(folder / f"{seed}.edf", name, subject))
    write_sheet(folder / "sheet.tsv", entries)
    return extracted(features.extract, folder / "sheet.tsv", folder / "features", params)


def assert_well_drawn(results, width, names):
    with mpl.rc_context():
        use_style({"width": width, "dpi": 100, "font_size": 8})
        for name in names:
            assert faults(getattr(figures, name)(results)) == [], name


def test_the_audit_of_tables_2_and_3():
    claims = {k: v for k, v in load_yaml("config/claims/shrestha.yaml").items() if "printed" in v}
    table = judge(claims, Analysis({}, audit()), "printed numbers", {}).set_index("claim")
    assert [*table.index[table.verdict != "consistent"]] == [
        "table2_counts",
        "table2_ppv",
        "table2_npv",
        "seizure_files",
    ]
    assert table.ours["table2_counts"] == "TP 6, FP 6, TN 29, FN 0"
    assert (table.ours["table2_ppv"], table.ours["table2_npv"]) == (0.5, 1)
    assert "is the sensitivity, which is 100.00%" in table.note["table2_ppv"]
    assert f"printed: {34 / 41:.3f}" in table.note["official_accuracy"]
    assert re.match("6 of its 6 .* one night.* 22:14 to 05:15", table.note["table2_accuracy"])


def test_our_copy_of_table_2_is_the_papers():
    text = shared("../papers/shrestha.txt").read_text(encoding="utf-8")
    rows = re.findall(r"^(Chb01_\d+)\t(\w+)\t(\w+)", text, re.M)
    assert {n.lower(): (a == "Present", b == "Present") for n, a, b in rows} == TABLE2


@pytest.mark.slow
def test_the_planted_bursts_are_recovered_and_the_artefacts_are_not(tmp_path):
    sheet = prepare(tmp_path, "sim-shrestha", seed=1)
    analysis = analyse(extracted(features.extract, sheet, tmp_path / "features", PARAMS))
    found = verdicts("shrestha", analysis, planted=simulated.plan({}).planted)
    assert found.value_counts()[["recovered", "not tested"]].tolist() == [8, 1]
    planted = [np.nan if lead is None else lead - 4 for _, lead in simulated.SEIZURES.values()]
    np.testing.assert_allclose(analysis.tables["seizures"].lead_time, planted, atol=2.5)
    assert analysis.tables["table2"].bursts.sum() == 8 + 6 + 2
    assert analysis.tables["event_scores"].loc[0, ["detected", "false_alarms"]].tolist() == [8, 6]


def test_detections_read_back_as_szcore_events(tmp_path):
    study = study_of(tmp_path, {"a/b": ("", 100, [50], []), "007": ("", 90, [], [])})
    detections = analyse(study).tables["detections"]
    assert detections[["subject", "start"]].to_numpy().tolist() == [
        [item.entry.subject, item.facts.start] for item in study.items
    ]
    write_annotations(tmp_path / "szcore", detections)
    marks = read_recording(tmp_path / "0.edf", events=tmp_path / "szcore/a%2Fb_events.tsv").events
    assert ended(seizures(marks), 0) == [pytest.approx((50, 70), abs=0.5)]
    assert (tmp_path / "szcore/007_events.tsv").read_text().splitlines() == [
        "onset\tduration\teventType\tconfidence\tchannels\tdateTime\trecordingDuration",
        "0.00\t90.00\tbckg\tn/a\tn/a\tn/a\t90.00",
    ]


def test_odd_labels_no_seizure_and_a_low_rate_reach_the_figures(tmp_path):
    recordings = {
        r"$\x$": ("007", 90, [50], []),
        "=1+1": ("7", 90, [], []),
        "brief": ("", 12, [], []),
    }
    results = results_of(study_of(tmp_path, recordings, rate=100), tmp_path)
    assert_well_drawn(results, 3.5, ["fig3_signal", "fig9_band6", *OUR_FIGURES])
    claims = results["claims"]
    assert set(claims.verdict[claims.basis != "printed numbers"]) == {"not tested"}
    assert "cannot test" in summary.found(results)
    assert "no test of the bursts' spectrum" in summary.rests_on(results)
    record = (tmp_path / "study.json").read_text()
    assert all(
        text in record for text in ("then a burst: brief", "the 3 bands", "No recording has")
    )


@pytest.mark.slow
@pytest.mark.parametrize("width", [3.5, 7])
def test_a_whole_patients_figures_and_summary(tmp_path, width):
    rng = np.random.default_rng(0)
    burst = np.full((4, 6), 100)
    bursts = {
        name: [(file.seizure[0] - 90, 12, burst)] for name, file in FILES.items() if file.seizure
    }
    results = results_of(Study(chb01_items(rng, bursts, PARAMS), PARAMS), tmp_path)
    assert_well_drawn(results, width, catalogue.about("shrestha")["figures"])
    assert re.search(
        "100% of the files.*7 of 7 seizures, and in 0%.*is likelier", summary.found(results)
    )
    assert "excess of bursts before seizures is 1.00" in summary.rests_on(results)


@pytest.mark.parametrize(
    ("has_burst", "said", "rests_on"),
    [
        (
            lambda n: n % 2,
            r"100% of the files right.*\(supported\).*8 of 8 seizures, and in 0%.*it is likelier",
            "The excess of bursts before seizures is 1.00",
        ),
        (
            lambda n: n % 4 < 2,
            r"\(not supported\).* is not shown to be likelier",
            "Of the fixed rule's alarms outside seizures, 0%",
        ),
        (
            lambda n: not n % 2,
            r"\(not supported\).* 0 of 8 seizures.* is not shown to be likelier",
            "Of the fixed rule's alarms outside seizures, 0%",
        ),
    ],
    ids=["the effect", "chance", "its opposite"],
)
def test_the_sentences_are_true_of_any_result(tmp_path, has_burst, said, rests_on):
    items = [item(f"{n}", 500, [200] * has_burst(n), [400] * (n % 2)) for n in range(16)]
    results = results_of(study_from(items), tmp_path)
    assert re.search(said, summary.found(results))
    assert summary.rests_on(results).startswith(rests_on)
    assert summary.for_reader(results, "table2").shape == (16, 3)


def test_table_2_for_the_reader_has_every_file_of_chb01(tmp_path):
    items = [item("chb01_21", 500, [200], [400]), item("chb01_36", 500), item("chb01_37", 30)]
    results = results_of(study_from(items, NO_SWEEP), tmp_path)
    table = summary.for_reader(results, "table2").set_index("File")
    assert [*table.index] == [*FILES]
    assert table.loc[["chb01_03", "chb01_21", "chb01_36", "chb01_37"]].to_numpy().tolist() == [
        ["Present", "Present", "Present", "not run"],
        ["Present", "Absent", "Absent", "Present"],
        ["Absent", "Absent", "Present", "Absent"],
        ["Absent", "not listed", "not listed", "too little signal"],
    ]
    assert summary.for_reader(results, "table3").to_numpy()[:, 1:].tolist() == [
        ["41", "7", "0", "28", "6", "100.00%", "82.35%", "85.37%"],
        ["41", "6", "6", "29", "0", "50.00%", "100.00%", "85.37%"],
        ["2", "1", "0", "1", "0", *["not tested"] * 3],
    ]


@pytest.mark.parametrize(("seconds", "rate", "cause"), [(12, 256, "too short"), (90, 32, "slowly")])
def test_a_study_that_the_rule_cannot_judge_is_refused(tmp_path, seconds, rate, cause):
    with pytest.raises(InputError, match=cause):
        analyse(study_of(tmp_path, {"a": ("", seconds, [], [])}, rate=rate))


@pytest.mark.parametrize(
    ("excerpt", "exact", "bands"),
    [("chb01-long", ["Absent", "Present"], 6), ("siena-pn00", ["Present"] * 4, 4)],
)
def test_real_excerpts_run_and_decide_nothing(tmp_path, excerpt, exact, bands):
    sheet = shared(f"excerpts/{excerpt}/recordings.tsv")
    analysis = analyse(extracted(features.extract, sheet, tmp_path, NO_SWEEP))
    assert analysis.tables["table2"].exact.tolist() == exact
    assert analysis.tables["example"].filter(regex="^band").shape[1] == bands
    assert not {"supported", "not supported"} & set(verdicts("shrestha", analysis, "other data"))
    for name, rows in analysis.tables["detections"].groupby("recording"):
        recording = read_recording(sheet.parent / f"{name}.edf")
        bursts = shrestha.find_bursts(recording.signals, recording.rate)
        np.testing.assert_allclose(rows[["onset", "duration"]].astype(float), bursts)
