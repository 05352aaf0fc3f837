"""Groups that were recorded differently, and copies, are named by the check and by any study."""

import json
from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path

import edfio
import numpy as np
import pytest
from scipy import signal

import bids_folder
from bids_folder import write_tsv
from checking import checked
from eegrepro import InputError, Recording, read_recording
from eegrepro.datasets.manifest import load_manifest
from eegrepro.formats.features import Facts, Features, read_facts
from eegrepro.formats.sheet import Entry, read_sheet
from eegrepro.formats.survey import survey, upper_edge
from eegrepro.formats.tables import read_table
from eegrepro.steps.extract import facts_of
from eegrepro.steps.load import assemble, for_analysis
from eegrepro.steps.tabulate import tabulate
from eegrepro.study.acquisition import LEVEL, compare_groups, difference_warnings, properties
from eegrepro.study.analysis import Analysis
from eegrepro.study.confounds import confound_scores, shuffled_labels
from eegrepro.study.copies import copy_warnings, find_copies
from eegrepro.study.study import Item
from support import extracted, prepare, shared

PARAMS = {"skip_unreadable": False, "seed": 0}
DATASET = {"own_data_of": [], "simulated": False}
RATE = 256


def background(seed, seconds=12, channels=2, rate=RATE):
    """Noise that falls with frequency as EEG does."""
    white = np.random.default_rng(seed).normal(0, 8, (channels, seconds * rate))
    return signal.lfilter([1], [1, -0.9], white)


def low_passed(signals, hertz, rate=RATE):
    return signal.sosfiltfilt(signal.butter(4, hertz, fs=rate, output="sos"), signals)


def recording_of(signals, rate=RATE, **fields):
    return Recording.from_array(signals, rate, [f"E{n}" for n in range(len(signals))], **fields)


def item(name, signals, subject="", group="", rate=RATE, **fields):
    entry = Entry(Path(name), name, subject, group)
    return Item(entry, facts_of(recording_of(signals, rate, **fields)), {})


def named(items, seed=0):
    return {each.name for each in compare_groups(items, seed) if each.p <= LEVEL}


def analysed(items, **dataset):
    return for_analysis(assemble(items, PARAMS), "toy", DATASET | dataset)


# ---- What is measured of one recording


def test_the_spectrum_of_white_noise_is_its_density():
    noise = np.random.default_rng(0).normal(0, 10, (8, 60 * RATE))
    hertz, decibels = np.array(survey(recording_of(noise)).spectrum).T
    assert decibels[hertz > 2].mean() == pytest.approx(10 * np.log10(100 / (RATE / 2)), abs=0.3)


def test_a_steep_filter_is_an_edge_and_hum_a_notch_or_a_rhythm_is_none():
    plain, time = background(0, 30), np.arange(30 * RATE) / RATE
    hum = 200 * np.sin(2 * np.pi * 50 * time)
    notched = signal.filtfilt(*signal.iirnotch(60, 10, RATE), plain)
    rhythm = signal.sosfiltfilt(signal.butter(8, (30, 45), "band", fs=RATE, output="sos"), plain)

    def edge(signals):
        return upper_edge(survey(recording_of(signals)).spectrum)

    # Run both ways, this filter is 22 dB down at about 1.35 times its cutoff.
    assert 1.25 < edge(low_passed(plain, 30)) / 30 < 1.5
    assert edge(low_passed(plain, 30) + hum) == edge(low_passed(plain, 30))
    assert 1.2 < edge(low_passed(plain, 60)) / 60 < 1.5
    assert [*map(edge, [plain, plain + hum, notched, plain + 30 * rhythm])] == [None] * 4


@pytest.mark.parametrize(("step", "decimals"), [(0.5, 6), (0.1, 1), (0.5128, 4), (0, 12)])
def test_the_resolution_survives_a_text_file(step, decimals):
    signals = (background(0) / step).round() * step if step else background(0)
    found = survey(recording_of((signals + 4000).round(decimals))).resolution
    assert found == pytest.approx(step, rel=0.01)


@pytest.mark.parametrize("signals", [np.zeros((1, 1)), np.ones((2, 5000)), 1e200 * background(0)])
def test_a_tiny_flat_or_overflowing_recording_has_no_spectrum_and_is_no_copy(signals):
    items = [item(name, signals) for name in "ab"]
    assert properties(items)["upper_edge"] == ["", ""]
    assert not find_copies(items)


def test_stated_filters_come_from_an_mne_raw_and_from_bids_sidecars(tmp_path):
    raw = recording_of(background(0)).to_mne()
    assert read_recording(raw).filters == ""
    assert read_recording(raw.filter(1, 40, verbose="error")).filters == "HP:1Hz LP:40Hz"
    path = bids_folder.recording(tmp_path, "sub-1_task-a_eeg")
    rows = "name|type|low_cutoff|high_cutoff", "C3|EEG|n/a|70", "C4|EEG|n/a|70"
    write_tsv(path.with_name("sub-1_task-a_channels.tsv"), *rows)
    path.with_suffix(".json").write_text('{"HardwareFilters": "n/a", "SoftwareFilters": {"a": 1}}')
    assert read_recording(path).filters == 'high_cutoff 70, SoftwareFilters {"a": 1}'


def test_a_feature_file_of_an_earlier_release_opens_and_is_compared_on_what_it_has(tmp_path):
    items = []
    for number in range(20):
        header = {"version": 1, "rate": 100 + 100 * (number % 2), "channels": ["Cz"], "events": []}
        np.savez(tmp_path / "old.npz", __facts__=np.frombuffer(json.dumps(header).encode(), "u1"))
        entry = Entry(Path(), str(number), group=["control", "epilepsy"][number % 2])
        items.append(Item(entry, read_facts(tmp_path / "old.npz"), {}))
    assert named(analysed(items).items) == {"rate"}


# ---- The groups


def cohort(patient):
    """Ten controls, and ten patients whose recording `patient(signals, number)` may change."""
    items = []
    for number in range(20):
        own = {"signals": background(number), "start": datetime(2020, 1, 1 + number * 7 % 20)}
        own |= patient(own["signals"], number) if number >= 10 else {}
        group = "epilepsy" if number >= 10 else "control"
        items.append(item(f"r{number}", subject=f"s{number}", group=group, **own))
    return items


CHANGES = {
    "date": lambda x, n: {"start": datetime(2020, 6, n)},
    "rate": lambda x, n: {"signals": background(n, rate=255), "rate": 255},
    "inputs": lambda x, n: {"set_aside": [("ECG", "not EEG")]},
    "channels": lambda x, n: {"signals": x[:1], "set_aside": [("E1", "flat")]},
    "length": lambda x, n: {"signals": background(n, seconds=10 + n)},
    "resolution": lambda x, n: {"signals": (2 * x).round() / 2},
    "filters": lambda x, n: {"filters": "HP:1Hz"},
    "upper_edge": lambda x, n: {"signals": low_passed(x, 40)},
}


@pytest.mark.parametrize("name", CHANGES)
def test_each_property_is_found_alone_and_can_be_declared(name):
    items = cohort(CHANGES[name])
    differences = compare_groups(items, 0)
    (warning,) = difference_warnings(differences, [])
    assert f"`{name}` alone" in warning
    assert f"No verdict allows for `{name}`" in warning
    assert "is declared" in difference_warnings(differences, [name.title()])[0]
    study = analysed(items, confounds=[name])
    labels = np.array([entry.group for entry in study.entries])
    skill = confound_scores(study.confounds, study.entries, labels, 0)[name]
    assert (skill.score.value, skill.p) == (1, 1 / 200)


def test_a_difference_in_the_eeg_is_no_difference_in_recording():
    alpha = 60 * np.sin(2 * np.pi * 10 * np.arange(12 * RATE) / RATE)
    assert not named(cohort(lambda x, n: {"signals": 5 * x + alpha}))


def test_files_scaled_to_their_own_range_do_not_differ_in_resolution():
    items = cohort(lambda x, n: {})
    steps = [0.001 * (1 + n / 50) * (4 if n >= 10 else 1) for n in range(20)]
    items = [
        replace(each, facts=replace(each.facts, resolution=step))
        for each, step in zip(items, steps, strict=True)
    ]
    assert not named(items)


def test_a_column_of_the_sheet_stands_in_and_a_property_that_nothing_states_is_refused():
    items = cohort(lambda x, n: {})
    dated = [
        replace(each, entry=replace(each.entry, others={"date": f"{n + 1}/{n // 10 + 1}/2020"}))
        for n, each in enumerate(items)
    ]
    assert named(dated) == {"date"}
    assert analysed(dated, confounds=["date"]).entries[0].cell("date") == "1/1/2020"
    blank = [replace(each, entry=replace(each.entry, others={"date": "n/a"})) for each in items]
    assert properties(blank)["date"][0] == "2020-01-01"
    with pytest.raises(InputError, match=r"(?s)no recording states.*filters"):
        analysed(items, confounds=["filters"])
    with pytest.raises(InputError, match="did you mean 'upper_edge'"):
        analysed(items, confounds=["upper_egde"])


def unrelated(rng, people, groups_of):
    """Each person has four recordings, made alike, in a way that no group has to do with."""
    items = []
    for person in range(people):
        facts = Facts(
            rate=rng.choice([200, 256]),
            duration=rng.uniform(60, 600),
            channels=[*"abcde"[: rng.integers(2, 6)]],
            start=str(date(2020, 1, 1) + timedelta(int(rng.integers(300)))),
            filters=rng.choice(["", "LP:70Hz", "LP:35Hz"]),
        )
        for number, group in enumerate(groups_of(person)):
            items.append(Item(Entry(Path(), f"{person}-{number}", str(person), group), facts, {}))
    return items


@pytest.mark.slow
@pytest.mark.parametrize("patient", [["epilepsy"] * 4, ["ictal", *["interictal"] * 3]])
def test_false_alarms_allow_for_the_number_of_properties_and_count_people(patient, monkeypatch):
    monkeypatch.setattr("eegrepro.study.acquisition._PERMUTATIONS", 199)
    rng = np.random.default_rng(0)
    cohorts = (unrelated(rng, 12, lambda n: [["healthy"] * 4, patient][n % 2]) for _ in range(100))
    assert sum(bool(named(items)) for items in cohorts) <= 10  # 5 are expected at most.


def test_a_propertys_p_grows_with_the_number_of_others_as_sidaks_rule_says():
    items = unrelated(np.random.default_rng(0), 60, lambda n: [["control", "epilepsy"][n % 2]])
    rates = [100 if (n % 2 and n < 24) or n in (0, 2, 4, 6) else 200 for n in range(60)]
    among_others, alone = [], []
    for each, rate in zip(items, rates, strict=True):
        among_others.append(replace(each, facts=replace(each.facts, rate=rate)))
        alone.append(replace(each, facts=Facts(rate=rate)))
    (single,) = compare_groups(alone, 0)
    p = {each.name: each.p for each in compare_groups(among_others, 0)}
    # `inputs` and `channels` are one property here, which leaves five.
    assert p["rate"] == pytest.approx(1 - (1 - single.p) ** 5, rel=0.4)


def test_a_difference_within_people_is_found_and_can_be_declared():
    items = [
        replace(each, facts=replace(each.facts, duration=30 if each.entry.group == "ictal" else 99))
        for each in unrelated(np.random.default_rng(0), 12, lambda _: ["ictal", "interictal"])
    ]
    assert named(items) == {"length"}
    entries = analysed(items, confounds=["length"]).entries
    labels = np.array([entry.group for entry in entries])
    assert confound_scores(["length"], entries, labels, 0)["length"].p < 0.025


def test_shuffling_keeps_a_persons_recordings_together():
    labels, people = np.array([*"aabbbb"]), np.array([*"ppqqrr"])
    shuffles = {*map("".join, shuffled_labels(labels, people, 50, np.random.default_rng(0)))}
    assert shuffles == {"aabbbb", "bbaabb", "bbbbaa"}


def test_the_order_of_the_rows_changes_nothing_even_where_only_a_sample_is_compared(monkeypatch):
    monkeypatch.setattr("eegrepro.study.acquisition._MOST_RECORDINGS", 20)
    items = unrelated(np.random.default_rng(0), 30, lambda n: [["control", "epilepsy"][n % 2]])
    assert compare_groups(items, 0) == compare_groups(items[::-1], 0) != []


# ---- Copies

ORIGINAL = background(0, seconds=60, channels=4)


@pytest.mark.parametrize(
    ("copy", "rate"),
    [
        (-1e-3 * ORIGINAL[::-1], RATE),
        (ORIGINAL.round(1), RATE),
        (ORIGINAL[:, : 10 * RATE], RATE),
        (signal.resample_poly(ORIGINAL, 1, 2, axis=1), RATE / 2),
        (low_passed(ORIGINAL, 70), RATE),
    ],
)
def test_a_copy_is_found_though_converted_or_cut_short(copy, rate):
    items = [item("a", ORIGINAL), item("b", copy, rate=rate), item("c", background(1, 60, 4))]
    assert [[each.entry.recording for each in own] for own in find_copies(items)] == [["a", "b"]]


def test_recordings_that_share_a_calibration_signal_or_hum_are_no_copies():
    start = background(9, 200, 4)
    hum = 500 * np.sin(2 * np.pi * 16.7 * np.arange(60 * RATE) / RATE)
    signals = [np.hstack([start, background(n, 30, 4)]) for n in range(2)]
    signals += [background(n, 60, 4) + hum for n in range(2, 4)]
    assert not find_copies([item(str(n), each) for n, each in enumerate(signals)])


def study_with_copies(*labels):
    """`a` and `b` are copies with these labels; each subject has one more recording."""
    items = [item(name, ORIGINAL, *own) for name, own in zip("ab", labels, strict=True)]
    items += [item(f"more{n}", background(n + 1), *own) for n, own in enumerate(labels)]
    study = analysed(items)
    people = {entry.recording: entry.person for entry in study.entries}
    return people, study, copy_warnings(items)


def test_of_copies_under_two_subjects_one_is_used_and_the_subjects_are_one_person():
    people, study, (warning,) = study_with_copies(("p", "control"), ("q", "control"))
    assert people == {"a": "p+q", "more0": "p+q", "more1": "p+q"}
    assert [each.facts.fault for each in study.left_out] == ["a copy of a"]
    assert "a (p, control) = b (q, control)" in warning


def test_copies_that_stand_as_control_and_as_patient_are_both_left_out():
    people, _, (warning,) = study_with_copies(("p", "control"), ("q", "epilepsy"))
    assert people == {"more0": "p", "more1": "q"}
    assert "none of them is used" in warning
    with pytest.raises(InputError, match="No recording is left"):
        analysed([item(group, ORIGINAL, group=group) for group in ("healthy", "ictal")])


@pytest.mark.parametrize(
    ("labels", "warnings"),
    [([("p", "ictal")] * 2, 0), ([("p", "ictal"), ("p", "interictal")], 1), ([("", "")] * 2, 1)],
)
def test_other_copies_are_kept_under_one_origin(labels, warnings):
    people, study, given = study_with_copies(*labels)
    assert people["a"] == people["b"]
    assert [entry.origin for entry in study.entries] == ["a", "a", "", ""]
    assert len(given) == warnings


def test_a_copy_joins_the_origins_that_the_sheet_gives_and_short_files_go_by_their_hash():
    rows = [("a", "x", "1"), ("b", "y", "1"), ("c", "y", "2"), ("d", "z", "3")]
    items = [Item(Entry(Path(n), n, origin=o), Facts(sha256=sha), {}) for n, o, sha in rows]
    assert [entry.origin for entry in assemble(items, PARAMS).entries] == [*"xxxz"]


# ---- From files to the page and the study's record


def test_the_check_and_a_study_give_the_same_warnings_with_no_code_in_the_paper(tmp_path):
    rows = ["path|subject|group"]
    for number in range(21):
        is_patient = number >= 10
        signals = background(min(number, 19))
        channels = [
            edfio.EdfSignal(
                low_passed(each, 40) if is_patient else each,
                RATE,
                label=name,
                physical_dimension="uV",
                physical_range=(-500, 500),
                prefiltering="<b>LP:40Hz" if is_patient else "",
            )
            for name, each in zip(("C3", "C4"), signals, strict=True)
        ]
        day = edfio.Recording(startdate=date(2020, 9 if is_patient else 3, 1 + number))
        edfio.Edf(channels, recording=day).write(tmp_path / f"r{number}.edf")
        rows.append(f"r{number}.edf|s{number}|{'epilepsy' if is_patient else 'control'}")
    sheet = write_tsv(tmp_path / "sheet.tsv", *rows)

    study = extracted(lambda *_: Features({}), sheet, tmp_path / "features", PARAMS)
    outputs = {"study": tmp_path / "study.json", "recordings": tmp_path / "used.tsv"}
    about = {"paper": "toy", "claims": {}, "dataset": DATASET}
    tabulate(lambda _: Analysis({}, {}), study, about, outputs)
    differences, copies = json.loads(outputs["study"].read_text())["warnings"]
    assert "`date`, `filters` and `upper_edge` each tell them apart" in differences
    assert "r19 (s19, epilepsy) = r20 (s20, epilepsy)" in copies
    last = read_table(outputs["recordings"]).iloc[-1]
    assert [*last[["recording", "status", "origin"]]] == ["r20", "left out", "r19"]

    *_, studies, html, summary = checked(tmp_path, {"sheet": str(sheet)})
    assert differences in summary
    assert copies in summary
    assert "r20: a copy of r19" in studies.reasons[0]
    assert "2020-09-11 to 2020-09-20" in html
    assert "&lt;b&gt;LP:40Hz" in html
    assert html.count("<polyline") == 2


# ---- Real data


def real_items(sheet):
    return [
        Item(entry, facts_of(read_recording(entry.path, entry.rate)), {})
        for entry in read_sheet(sheet, check_files=False)
    ]


def whole(source):
    """The folder of a dataset, if all of its files are there."""
    for path in load_manifest({"source": source}):
        shared(f"mirror/{source}/{path}")
    return shared(f"mirror/{source}")


@pytest.mark.slow
def test_bonns_sets_were_recorded_alike_and_its_neighbouring_contacts_are_no_copies(tmp_path):
    items = real_items(prepare(tmp_path, "bonn", whole("bonn")))
    assert not named(items)
    assert not find_copies(items)


@pytest.mark.slow
def test_guinea_bissaus_date_is_found_when_it_is_not_declared(tmp_path):
    items = real_items(prepare(tmp_path, "guinea-bissau", whole("guinea-bissau")))
    assert "`date`" in difference_warnings(compare_groups(items, 0), [])[0]
    assert not find_copies(items)


@pytest.mark.slow
def test_eegmats_random_halves_are_rarely_told_apart(tmp_path, monkeypatch):
    monkeypatch.setattr("eegrepro.study.acquisition._PERMUTATIONS", 199)
    items = real_items(prepare(tmp_path, "eegmat", whole("eegmat")))
    subjects, alarms = sorted({each.entry.subject for each in items}), 0
    for seed in range(100):
        groups = np.random.default_rng(seed).permutation(["control", "epilepsy"] * 18).tolist()
        group_of = dict(zip(subjects, groups, strict=True))
        halves = [
            replace(i, entry=replace(i.entry, group=group_of[i.entry.subject])) for i in items
        ]
        alarms += bool(named(halves, seed))
    assert alarms <= 10  # 5 are expected at most.
    assert not find_copies(items)
