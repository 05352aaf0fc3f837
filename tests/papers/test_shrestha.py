import re
from itertools import combinations

import matplotlib as mpl
import numpy as np
import pytest

from eegrepro import InputError, Recording, catalogue, read_recording
from eegrepro.assets import load_yaml
from eegrepro.datasets.simulation import background, write_edf
from eegrepro.formats.sheet import Entry, write_sheet
from eegrepro.formats.szcore import write_annotations
from eegrepro.marks import ended, seizures
from eegrepro.papers.shrestha import features, figures, simulated, summary
from eegrepro.papers.shrestha.analysis import analyse
from eegrepro.papers.shrestha.audit import audit
from eegrepro.papers.shrestha.bursts import View, burst_spans, scan
from eegrepro.papers.shrestha.calibration import chb01_items
from eegrepro.papers.shrestha.chb01 import FILES
from eegrepro.papers.shrestha.leads import electrodes_of, on_separate_leads, site
from eegrepro.papers.shrestha.published import BANDS, TABLE2
from eegrepro.papers.shrestha.sweep import Sweep
from eegrepro.plots.style import use_style
from eegrepro.recording import Event, Segment
from eegrepro.steps.tabulate import tabulate
from eegrepro.study.analysis import Analysis
from eegrepro.study.results import PlotResults
from eegrepro.study.study import Study
from eegrepro.verdicts import judge
from layout import faults
from plain import wavelets as plain
from precision import rounding
from support import extracted, params_of, prepare, shared, verdicts

# An energy is the square of a sum over a window of 256 samples, in single precision.
ROUNDING = rounding(np.float32, 2 * 256)
PARAMS = params_of("shrestha")
NO_SWEEP = params_of("shrestha", sweep={name: [] for name in PARAMS["sweep"]})
OUR_FIGURES = ["timeline", "precedence", "time_of_day", "controls", "sweep"]
BANANA = [
    *("Fp1-F7", "F7-T7", "T7-P7", "P7-O1", "Fp1-F3", "F3-C3", "C3-P3", "P3-O1"),
    *("Fp2-F4", "F4-C4", "C4-P4", "P4-O2", "Fp2-F8", "F8-T8", "T8-P8", "P8-O2"),
    *("Fz-Cz", "Cz-Pz", "P7-T7", "T7-FT9", "FT9-FT10", "FT10-T8"),
]


def noise(seconds, rate=256, leads=1, seed=0):
    return 30 * background(np.random.default_rng(seed), leads, round(seconds * rate), rate)


def arrays_of(signals, rate, **fields):
    names = [f"c{n}" for n in range(len(np.atleast_2d(signals)))]
    return features.extract(Recording.from_array(signals, rate, names, **fields), PARAMS)


def alarms_of(energy, onsets, params=NO_SWEEP, channels="abcd"):
    """For each rule, the starts of the windows in which its alarm is on; and those watched."""
    sweep, views = Sweep(params), {"high": View((4, 5, 6))}
    found = scan(energy, channels[: len(energy)], onsets, views, sweep, params)
    is_on = sweep.fired(found.levels["high"].T)
    return [onsets[own] for own in is_on.T], onsets[found.watched]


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


def results_of(study, folder):
    names = ("claims", "recordings", *catalogue.about("shrestha")["tables"])
    outputs = {name: folder / f"{name}.tsv" for name in names} | {"study": folder / "study.json"}
    dataset = {"own_data_of": [], "simulated": False, "planted": {}}
    claims = load_yaml("config/claims/shrestha.yaml")
    tabulate(analyse, study, {"paper": "shrestha", "claims": claims, "dataset": dataset}, outputs)
    return PlotResults(folder)


def assert_well_drawn(results, width, names):
    with mpl.rc_context():
        use_style({"width": width, "dpi": 100, "font_size": 8})
        for name in names:
            assert faults(getattr(figures, name)(results)) == [], name


def test_section_2d_an_hour_gives_7199_by_6_values_whatever_the_pieces(monkeypatch):
    signal = noise(3600)
    whole = arrays_of(signal, 256).arrays["lead0"]
    assert whole.shape == (6, 7199)
    np.testing.assert_allclose(whole[:, -99:].T, plain.wavelet_energy(signal[0, -12800:]), ROUNDING)
    monkeypatch.setattr(features, "_VALUES_A_PIECE", 1)
    np.testing.assert_array_equal(arrays_of(signal, 256).arrays["lead0"], whole)


@pytest.mark.parametrize(
    ("rate", "bands"), [(64, 4), (100, 4), (173.61, 5), (200, 5), (250, 6), (512, 6), (1000, 6)]
)
def test_table_1_holds_at_any_rate(rate, bands, monkeypatch):
    monkeypatch.setattr(features, "_VALUES_A_PIECE", 1)

    hertz = np.array([np.mean(BANDS[band + 1]) - 0.3 for band in range(bands)])[:, None]

    def tones(rate):
        return np.sin(2 * np.pi * hertz * np.arange(round(70 * rate)) / rate)

    arrays, notes = arrays_of(tones(rate), rate)
    assert any("Nyquist" in note for note in notes) == (bands < 6)
    dyadic = 2 * BANDS[bands][1]
    for band, tone in enumerate(tones(dyadic)):
        ours = arrays[f"lead{band}"].mean(axis=1)
        expected = plain.wavelet_energy(tone, dyadic, dyadic // 2, levels=bands - 1).mean(axis=0)
        assert ours[band] == pytest.approx(expected[band] * 256 / dyadic, rel=0.05)
        # A slower tone spills into band 1 through the windows' edges, at 256 Hz as well.
        assert band < 3 or ours.argmax() == band


def test_resampling_in_pieces_or_on_an_offset_changes_nothing(monkeypatch):
    signal = noise(100, 200).round()
    expected = features.band_energies(signal, 200, PARAMS)[0].T
    monkeypatch.setattr(features, "_VALUES_A_PIECE", 1)
    np.testing.assert_allclose(arrays_of(signal + 1e5, 200).arrays["lead0"][1:], expected[1:], 0.01)


def test_no_window_spans_a_gap():
    signal = noise(6.1)
    signal[:, 768:] += 1e4
    segments = [Segment(0, 768, 0.0), Segment(768, 800, 50.0), Segment(800, 1312, 100.0)]
    arrays = arrays_of(signal, 256, segments=segments).arrays
    assert arrays["onsets"].tolist() == [0, 0.5, 1, 1.5, 2, 100, 100.5, 101]
    np.testing.assert_allclose(
        arrays["lead0"][:, 5:].T, plain.wavelet_energy(signal[0, 800:1312]), ROUNDING
    )


@pytest.mark.parametrize("rate", [256, 200])
def test_signal_that_resumes_after_a_flat_spell_is_no_burst(rate):
    signals = noise(400, rate, leads=3)
    signals[:, : 300 * rate], signals[2] = 4000.1, 7.7
    arrays, notes = arrays_of(signals, rate)
    (alarms,), watched = alarms_of([arrays[f"lead{n}"] for n in range(3)], arrays["onsets"])
    assert "c2 is flat" in notes
    assert len(alarms) == 0
    assert watched.tolist() == np.arange(310, 399.5, 0.5).tolist()


@pytest.mark.parametrize(
    ("signal", "rate", "cause"),
    [
        (np.ones(999), 256, "flat"),
        (np.arange(255), 256, "too short"),
        (np.arange(999), 10, "two of the paper's bands"),
        (np.full(999, np.nan), 256, "missing"),
    ],
)
def test_unusable_recordings_are_refused(signal, rate, cause):
    with pytest.raises(InputError, match=cause):
        arrays_of(signal, rate)


def test_the_rule_equals_its_definition_window_by_window():
    rng = np.random.default_rng(0)
    energy = rng.lognormal(size=(4, 6, 50)).repeat(8, axis=2) * rng.lognormal(0, 0.3, (4, 6, 400))
    sweep = {"factor": [2], "seconds": [1], "bands_needed": [1, 2], "leads_needed": [1]}
    onsets, params = np.arange(400) / 2, PARAMS | {"background": 50, "factor": 1.3, "sweep": sweep}
    blocks = np.median(energy.reshape(4, 6, 20, 20), axis=3)
    rises = np.zeros_like(energy)
    for window in range(20, 400):
        past = blocks[..., max(0, window // 20 - 5) : window // 20]
        rises[..., window] = energy[..., window] / np.median(past, axis=2)
    found, _ = alarms_of(energy, onsets, params)
    for rule, alarms in zip(Sweep(params).rules, found, strict=True):
        bands = (rises[:, 3:] >= rule.factor).sum(axis=1)
        is_on = (bands >= rule.bands_needed).sum(0) >= rule.leads_needed
        pattern = f"1{{{int(2 * rule.seconds - 1)},}}"
        runs = re.finditer(pattern, "".join(map(str, is_on.astype(int))))
        expected = {half for run in runs for half in range(run.start(), run.end() + 1)}
        spans = burst_spans(alarms, rule.seconds, params)
        assert {half for a, b in spans for half in np.arange(2 * a, 2 * b)} == expected
    assert sum(len(alarms) > 0 for alarms in found) > 15


def test_an_alarm_depends_on_no_later_signal():
    energy = np.random.default_rng(0).lognormal(size=(1, 6, 200)).repeat(10, axis=2)
    params, onsets = NO_SWEEP | {"factor": 1.5}, np.arange(2000) / 2
    (alarms,), _ = alarms_of(energy, onsets, params)
    for end in (333, 1001, 1507):
        (early,), _ = alarms_of(energy[..., :end], onsets[:end], params)
        assert early.tolist() == alarms[alarms < onsets[end]].tolist() != []


def test_a_burst_does_not_span_a_gap():
    energy = np.ones((1, 6, 100))
    energy[..., 46:54] = 100
    onsets = np.arange(100) / 2
    assert alarms_of(energy, onsets)[0][0].tolist() == [26, 26.5]
    assert len(alarms_of(energy, onsets + 9 * (onsets >= 25))[0][0]) == 0


@pytest.mark.parametrize(
    ("noisy", "is_burst"), [({"T7"}, False), ({"Fp1"}, False), ({"T7", "P7"}, True)]
)
def test_one_noisy_electrode_is_not_two_leads(noisy, is_burst):
    energy = np.ones((len(BANANA), 6, 100))
    energy[[bool(noisy & set(name.split("-"))) for name in BANANA], :, 40:60] = 100
    (alarms,), _ = alarms_of(energy, np.arange(100) / 2, channels=BANANA)
    assert bool(len(alarms)) == is_burst


def test_separate_leads_equal_a_search_of_every_choice_in_any_order():
    rng = np.random.default_rng(0)
    electrodes = electrodes_of([*rng.permutation(BANANA)])
    levels = rng.binomial(6, 0.2, (len(BANANA), 200))
    found = on_separate_leads(dict(enumerate(electrodes)), levels.__getitem__, 4)
    for count, ours in zip((1, 2, 3, 4), found, strict=True):
        reached = [
            levels[[*leads]].min(axis=0)
            for leads in combinations(range(len(BANANA)), count)
            if len(set().union(*(electrodes[lead] for lead in leads))) == 2 * count
        ]
        np.testing.assert_array_equal(ours, np.max(reached, axis=0))


@pytest.mark.parametrize(
    ("channels", "separate"),
    [("F7-T7 T7-P7", 1), ("T7-P7 P7-T7", 1), ("F3-Cz F4-Cz O1-Cz", 3), ("A-1 A-2 B-1", 3)],
)
def test_a_common_reference_or_a_contacts_number_joins_no_leads(channels, separate):
    leads = dict(enumerate(electrodes_of(channels.split())))
    assert len(on_separate_leads(leads, lambda lead: np.ones(1), 4)) == separate


def test_the_leads_far_from_muscle():
    sites = dict(zip(BANANA, map(site, electrodes_of(BANANA)), strict=True))
    crown = [name for name in BANANA if sites[name] != "rim"]
    assert crown == ["F3-C3", "C3-P3", "F4-C4", "C4-P4", "Fz-Cz", "Cz-Pz"]
    assert {sites[name] for name in crown} == {"crown"}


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
    assert "no test of whether the bursts are muscle" in summary.rests_on(results)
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
    assert re.search("100% accuracy.*7 of 7 seizures, and in 0%.*is more", summary.found(results))
    assert "excess of bursts before seizures is 1.00" in summary.rests_on(results)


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
