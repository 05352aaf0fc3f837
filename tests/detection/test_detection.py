"""The detection study on signals and features whose answer is known."""

from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import matthews_corrcoef, roc_auc_score

from eegrepro import catalogue
from eegrepro.detection import figures, summary
from eegrepro.detection.analysis import analyse, check_study
from eegrepro.detection.columns import Columns
from eegrepro.detection.detector import best_threshold
from eegrepro.detection.evaluation import Fold, folds_of
from eegrepro.detection.fast import logistic_regression, quantiles
from eegrepro.detection.features import check_recording, extract
from eegrepro.detection.scores import auc
from eegrepro.detection.seconds import alarms, seconds_since_gap, trailing_mean
from eegrepro.detection.training import sample_of
from eegrepro.errors import InputError
from eegrepro.feature_sets.registry import BUILT_IN, settings_of
from eegrepro.formats.features import Facts
from eegrepro.formats.sheet import Entry
from eegrepro.plots.style import use_style
from eegrepro.recording import Event, Recording, Segment
from eegrepro.steps.load import assemble
from eegrepro.steps.tabulate import tabulate
from eegrepro.study.results import PlotResults
from eegrepro.study.study import Item
from layout import faults
from precision import assert_same, pairs
from support import params_of

PARAMS = params_of("detection", fewest_hours=0.02, subsets={"correlation_integral": None})
DEFAULTS = catalogue.defaults()
SETS = {"sets": {name: settings_of(name, DEFAULTS) for name in BUILT_IN}}


def item(subject, hour, seizure=(100, 30), effect=3.0, seconds=300, origin="", seed=0):
    """A recording whose one feature, `line_length`, is noise that a seizure raises by `effect`."""
    name, times = f"{subject}-{hour}", np.arange(2.0, seconds + 1)
    values = np.random.default_rng([seed, *name.encode()]).standard_normal((len(times), 1))
    if seizure:
        values[(times > seizure[0]) & (times <= sum(seizure))] += effect
    arrays = {"times": times, "seconds": np.array(seconds)}
    for each in BUILT_IN:
        arrays |= {f"names.{each}": np.array([], str), f"why_not.{each}": np.array("not made")}
    arrays |= {"names.line_length": np.array(["x"]), "values.line_length": values}
    start = (datetime(2001, 2, 3) + timedelta(hours=hour)).isoformat()
    events = [Event(*seizure, "seizure")] if seizure else []
    facts = Facts(rate=256, duration=seconds, channels=["C3"], events=events, start=start)
    return Item(Entry(Path(name), name, subject, origin=origin), facts, arrays)


def cohort(people="abc", **options):
    return [item(subject, hour, **options) for subject in people for hour in range(3)]


def tables_of(items, unlabelled=None, **changes):
    other = unlabelled and assemble(unlabelled, PARAMS)
    return analyse(assemble(items, PARAMS | changes), other).tables


def pooled(tables):
    return tables["ranking"].query("features == 'pooled'").set_index("scope")


def folds(items):
    return folds_of(assemble(items, PARAMS).items, PARAMS)


def features_of(signals, rate=256, sets=SETS, **fields):
    channels = [f"E{n}" for n in range(len(signals))]
    return extract(Recording.from_array(signals, rate, channels, **fields), sets).arrays


def noise(channels, samples):
    return 30 * np.random.default_rng(0).standard_normal((channels, samples))


def assert_same_values(actual, expected):
    """Each column rests on sums over two seconds in single precision, or on a count of pairs."""
    assert_same(actual, expected, np.float32, terms=512, axis=0, slack=pairs(2, 246))


def test_a_decision_uses_no_later_signal():
    signals = noise(3, 256 * 20)
    changed = signals.copy()
    changed[:, 256 * 12 :] *= 5
    before, after = features_of(signals), features_of(changed)
    past = before["times"] <= 12
    names = [name for name in before if name.startswith("values.")]
    assert len(names) == 4
    for name in names:
        assert_same_values(before[name][past], after[name][past])
        assert abs(before[name] - after[name])[past.sum()].max() > 0.5


def test_neither_the_order_of_channels_nor_a_flat_or_repeated_one_matters():
    signals = noise(3, 256 * 6) * [[1], [2], [3]]
    plain = features_of(signals)
    other = features_of(np.vstack([signals[::-1], np.full((1, 256 * 6), 7.0), signals]))
    for name in (name for name in plain if name.startswith("values.")):
        assert_same_values(plain[name], other[name])


@pytest.mark.parametrize("rate", [256, 173.61])
def test_windows_end_at_their_decision_and_span_no_gap(rate):
    size = round(rate)
    signals = noise(1, 10 * size)
    segments = [Segment(0, 6 * size, 0.0), Segment(6 * size, 10 * size, 60.0)]
    arrays = features_of(signals, rate, segments=segments)
    assert arrays["times"] == pytest.approx([2, 3, 4, 5, 6, 62, 63, 64], abs=0.02)
    recording = Recording.from_array(signals, rate, ["E0"], segments=segments)
    assert check_recording(recording, SETS).arrays["times"].tolist() == arrays["times"].tolist()
    steps = abs(np.diff(signals.reshape(10, size))).mean(axis=1)
    assert arrays["values.line_length"][:, 0] == pytest.approx(np.log(np.delete(steps, [0, 6])))


def test_a_users_short_windows_are_averaged_and_long_ones_held(tmp_path):
    (tmp_path / "f.py").write_text("def level(x, rate):\n    return {'level': x.mean(-1)}\n")
    function = f"{tmp_path}/f.py:level"
    sets = {str(seconds): {"function": function, "seconds": seconds} for seconds in (0.25, 2, 4)}
    arrays = features_of((np.arange(600)[None] + 0.5) / 100, 100, {"sets": sets})
    assert arrays["values.0.25"][:, 0] == pytest.approx([1.5, 2.5, 3.5, 4.5, 5.5])
    assert arrays["values.2"][:, 0] == pytest.approx([1, 1, 3, 3, 5])
    assert "epochs" in arrays["why_not.4"]


@pytest.mark.parametrize("signals", [np.zeros((2, 2560)), noise(2, 300), noise(2, 100)])
def test_a_flat_or_tiny_recording_is_refused(signals):
    with pytest.raises(InputError, match="unbroken second"):
        features_of(signals)


def test_smoothing_is_a_rolling_mean_that_starts_afresh_after_a_gap():
    times, scores = np.r_[2:30, 50:54, 56:80].astype(float), noise(1, 56)[0]
    expected = pd.Series(scores).groupby(np.digitize(times, [40, 55])).rolling(5, 1).mean()
    assert trailing_mean(scores, seconds_since_gap(times), 5) == pytest.approx(expected.to_numpy())
    assert alarms(times, (times > 27) & (times < 52)) == [(27, 29), (49, 51)]


def test_auc_and_threshold_agree_with_scikit_learn():
    rng = np.random.default_rng(1)
    truth, weights = rng.random(200) < 0.2, rng.integers(1, 12, 200)
    scores = np.round(truth + rng.standard_normal(200), 1)
    assert auc(scores, truth) == pytest.approx(roc_auc_score(truth, scores))
    threshold, best = best_threshold(scores, truth, weights)
    tried = [matthews_corrcoef(truth, scores > t, sample_weight=weights) for t in set(scores)]
    assert best == pytest.approx(max(tried))
    assert best == pytest.approx(
        matthews_corrcoef(truth, scores > threshold, sample_weight=weights)
    )


@pytest.mark.parametrize(("effect", "penalty"), [(0, 0.01), (1, 0.01), (8, 0.01), (8, 1e-5)])
def test_the_regression_is_scikit_learns(effect, penalty):
    rng = np.random.default_rng(2)
    y, weights = rng.random(60) < 0.3, rng.dirichlet(np.ones(60))
    x = np.column_stack([rng.standard_normal((60, 70)) + effect * y[:, None], np.zeros(60)])
    model = LogisticRegression(C=1 / penalty, tol=1e-12, solver="newton-cg").fit(x, y, weights)
    coefficients, intercept = logistic_regression(x, y, weights, penalty)
    assert [*coefficients, intercept] == pytest.approx(
        [*model.coef_[0], *model.intercept_], abs=0.01
    )


@pytest.mark.filterwarnings("ignore:All-NaN")
@pytest.mark.parametrize("rows", [1, 2, 57])
def test_the_quantiles_are_numpys(rows):
    x, shares = np.random.default_rng(3).normal(size=(rows, 4)), [0, 0.25, 0.5, 0.75, 1]
    x[::3, 1], x[:, 2] = np.nan, np.nan
    np.testing.assert_allclose(quantiles(x, shares), np.nanquantile(x, shares, axis=0))


def test_own_trains_on_the_past_up_to_a_seizure():
    items = [item("a", hour, (100, 30) if hour in (1, 4) else None) for hour in range(6)]
    assert folds(items)["own"] == [
        Fold([[0], [1]], [2, 3, 4]),
        Fold([[0], [1], [2], [3], [4]], [5]),
    ]


def test_no_origin_and_no_shared_signal_stands_on_both_sides():
    items = [item("a", hour, origin=origin) for hour, origin in enumerate("xyxz")]
    items += [item("b", 0, origin="z"), item("b", 0.05), item("b", 25)]
    assert folds(items)["own"] == [Fold([[0, 1, 2]], [3]), Fold([[4, 5]], [6])]
    assert folds(items)["others"] == [
        Fold([[5, 6]], [0, 1, 2, 3]),
        Fold([[0, 1, 2]], [4, 5, 6]),
    ]


def test_files_that_follow_each_other_are_parted_though_a_header_rounds_their_starts():
    items = [item("a", 300 * n / 3600, seconds=301) for n in range(2)]
    assert folds(items)["own"] == [Fold([[0]], [1])]


@pytest.mark.parametrize("date_step", [0, 1])
def test_nights_go_by_their_dates_or_if_those_are_anonymised_by_their_names(date_step):
    """Night 3 has the earliest time of day, and on one date the nights would overlap."""
    nights = []
    for night, minute in {1: 4, 2: 6, 3: 0, 4: 2}.items():
        each = item("a", 22 + minute / 60 - 24 * date_step * night)
        nights.append(replace(each, entry=replace(each.entry, recording=f"night{night}")))
    study = assemble(nights, PARAMS | SETS)
    analysis = analyse(study)
    tested = analysis.tables["marks"].query("scope == 'own'").recording.tolist()
    for warnings in (analysis.warnings, check_study(study).warnings):
        assert any("names say which came earlier" in text for text in warnings) == (not date_step)
    assert tested == (
        ["night3", "night2", "night1"] if date_step else ["night2", "night3", "night4"]
    )


def test_a_sample_stands_for_its_recording_and_smooths_as_the_whole_does():
    whole = item("a", 0, (5000, 40), seconds=7201)
    sample = sample_of(whole, Columns([whole], PARAMS), PARAMS)
    assert len(sample.y) < 900
    assert (sample.weight.sum(), sample.y.sum()) == (pytest.approx(7200, 0.02), 40)
    smoothed = trailing_mean(
        whole["values.line_length"][:, 0], seconds_since_gap(whole["times"]), 10
    )
    sampled = trailing_mean(sample.x[:, 0], sample.since_gap, 10)[sample.weight > 0]
    nearest = smoothed[abs(sampled[:, None] - smoothed).argmin(axis=1)]
    assert_same(sampled, nearest, np.float32, terms=10)


def test_a_perfect_signal_is_found_at_once():
    for row in pooled(tables_of(cohort(effect=100))).itertuples():
        assert (row.auc, row.balanced, row.sensitivity, row.precision, row.f1) == (1, 1, 1, 1, 1)
        assert (row.false_alarms_a_day, row.delay, row.patients) == (0, 1, 3)


def test_noise_scores_a_half_even_where_every_clip_starts_with_its_seizure():
    tables = tables_of(cohort("abcdefghijkl", effect=0, seizure=(0, 100), seconds=200))
    for row in pooled(tables).itertuples():
        assert (row.auc, row.balanced) == pytest.approx((0.5, 0.5), abs=0.04)
    controls = tables["controls"].set_index("control").ours
    assert controls["random numbers"].tolist() == pytest.approx([0.5, 0.5], abs=0.04)
    assert controls["position alone"].min() > 0.99


def test_the_controls_show_what_smoothing_adds():
    controls = tables_of(cohort(effect=1, seizure=(100, 100)))["controls"].set_index("control")
    # Two unit normals one apart have an AUC of Φ(1/√2).
    assert controls.ours["no smoothing"].tolist() == pytest.approx([0.76, 0.76], abs=0.03)
    assert controls.difference_high["no smoothing"].max() < 0
    assert controls.difference["line length alone"].tolist() == [0, 0]
    assert abs(controls.difference["without the first 10 s"]).max() < 0.01


def test_a_test_recordings_marks_and_later_recordings_change_none_of_its_scores():
    items = cohort("ab", effect=1)
    moved = replace(items[1], facts=replace(items[1].facts, events=[Event(20, 50, "seizure")]))
    changed = [items[0], moved, item("a", 2, effect=-9, seed=1), *items[3:]]
    before, after = (tables_of(each)["timeline"] for each in (items, changed))
    columns = ["own", "others"]
    assert before[before.recording == "a-1"][columns].notna().all(axis=None)
    pd.testing.assert_frame_equal(*(t[t.recording == "a-1"][columns] for t in (before, after)))
    assert not before[before.subject == "b"].others.equals(after[after.subject == "b"].others)


def test_what_the_data_cannot_give_is_empty_with_the_reason():
    ranked = pooled(tables_of(cohort("a"), fewest_hours=1))
    assert ranked.auc["own"] > 0.9
    assert ranked.loc["own", ["low", "precision", "f1", "false_alarms_a_day"]].isna().all()
    assert "no patient has 1 h" in ranked.note["own"]
    assert np.isnan(ranked.auc["others"])
    assert "second patient" in ranked.note["others"]


def test_predict_neither_trains_on_the_other_dataset_nor_reads_its_marks():
    items, new = cohort("ab", effect=100), item("z", 0, (200, 20), effect=100)
    unmarked = replace(new, facts=replace(new.facts, events=[]))
    alone, first = tables_of(items), tables_of(items, [new], predict="new")
    second = tables_of(items, [unmarked, item("y", 0, effect=-50)], predict="new")
    pd.testing.assert_frame_equal(alone["ranking"], first["ranking"])
    pd.testing.assert_frame_equal(first["predicted"], second["predicted"].query("subject == 'z'"))
    found = first["detections"].query("scope == 'predict'")
    assert found[["recording", "onset", "duration"]].to_numpy().tolist() == [["z-0", 200, 20]]
    with pytest.raises(InputError, match="No detector can be trained"):
        tables_of([unmarked], [new], predict="new")


def test_a_subset_is_ranked_and_a_wrong_name_is_explained():
    subsets = {"part": {"of": "line_length", "values": "x*"}, "no": {"of": "tito", "values": "*"}}
    analysis = analyse(assemble(cohort("a"), PARAMS | {"subsets": subsets}))
    assert {*analysis.tables["ranking"].features} == {"line_length", "part", "pooled"}
    assert any("subset no is left out" in note for note in analysis.notes)
    with pytest.raises(InputError, match="are line_length, pooled"):
        tables_of(cohort("a"), detector="tito")


def test_the_summary_gives_the_tables_figures_and_warns_of_clips(tmp_path):
    results = written(tmp_path, cohort(effect=100))
    assert "AUC of 1.00 (1.00 to 1.00), and find 100% of seizures" in summary.found(results)
    assert "is line length, at 1.00" in summary.found(results)
    assert "1.00 with line length alone" in summary.rests_on(results)
    clips = written(tmp_path, cohort(seizure=(0, 100)))
    assert "position in the file alone gives 1.00 in a known patient" in summary.rests_on(clips)


def test_at_chance_the_summary_names_no_winner_and_counts_no_seizure_as_found(tmp_path):
    results = written(tmp_path, cohort("abcdef", effect=0))
    assert summary.found(results).count("not shown to beat chance") == 2
    assert not {"highest", "find"} & set(summary.found(results).split())
    assert summary.rests_on(results).count("its controls explain nothing") == 2


def test_seizures_that_turn_into_their_opposite_score_worse_than_chance(tmp_path):
    items = [item(name, hour, effect=e) for name in "abc" for hour, e in enumerate([3, -3])]
    known_patient = summary.found(written(tmp_path, items)).partition("In a new")[0]
    assert known_patient.strip().endswith("which is worse than chance.")


def test_the_summary_says_whose_false_alarms_it_gives_and_ranks_nothing_on_one_patient(tmp_path):
    items = cohort("ab", effect=100) + cohort("c", effect=100, seconds=140, seizure=(30, 60))
    assert "in the 2 of 3 patients" in summary.found(written(tmp_path, items))
    alone = summary.found(written(tmp_path, cohort("a")))
    assert ("one patient, so no interval" in alone, "highest" in alone) == (True, False)


def written(folder, items, unlabelled=None):
    names = [*catalogue.about("detection")["tables"], "recordings"]
    outputs = {name: folder / f"{name}.tsv" for name in names} | {"study": folder / "study.json"}
    dataset = {"own_data_of": [], "simulated": True}
    about = {"paper": "detection", "claims": {}, "dataset": dataset}
    other = unlabelled and assemble(unlabelled, PARAMS)
    tabulate(lambda study: analyse(study, other), assemble(items, PARAMS), about, outputs)
    return PlotResults(folder)


@pytest.mark.parametrize("items", [[item("a", 0)], cohort("ab", seizure=None)])
def test_with_nothing_to_score_the_figures_and_summary_say_so(items, tmp_path):
    results = written(tmp_path, items)
    for name in catalogue.about("detection")["figures"]:
        assert getattr(figures, name)(results).get_label()
    assert summary.found(results).count("there is no score") == 2
    assert summary.rests_on(results) == ""


@pytest.mark.slow
@pytest.mark.parametrize(("width", "people"), [(3.5, "abcdef"), (7, "ab")])
def test_no_figure_has_a_fault_of_layout(width, people, tmp_path):
    results = written(tmp_path, cohort(people, effect=1), [item("z", 0)])
    use_style(DEFAULTS["figures"] | {"width": width})
    for name in catalogue.about("detection")["figures"]:
        figure = getattr(figures, name)(results)
        assert (name, figure.get_label(), [*faults(figure)]) == (name, "", [])


def test_the_evaluator_gives_our_event_scores(tmp_path):
    evaluator = pytest.importorskip("szcore_evaluation.evaluate")
    from eegrepro.detection.export import export

    results = written(tmp_path, cohort(["a", "b_1", "b1"], effect=0.6, seconds=900))
    export(results, tmp_path / "szcore")
    for scope, ours in pooled({"ranking": results["ranking"]}).iterrows():
        folders = tmp_path / "szcore/reference" / scope, tmp_path / "szcore" / scope
        theirs = evaluator.evaluate_dataset(*folders, tmp_path / "scores.json")["event_results"]
        assert 0 < ours.f1 < 1
        assert [theirs[key] for key in ("sensitivity", "precision", "f1", "fpRate")] == (
            pytest.approx([ours.sensitivity, ours.precision, ours.f1, ours.false_alarms_a_day])
        )
