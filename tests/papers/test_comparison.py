from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from sklearn.ensemble import ExtraTreesClassifier

from eegrepro import Event, InputError, Recording, catalogue, read_recording
from eegrepro.comparison import evaluation, fast, figures, summary
from eegrepro.comparison.analysis import analyse
from eegrepro.comparison.features import extract
from eegrepro.datasets import bonn
from eegrepro.feature_sets.names import label, phrase
from eegrepro.feature_sets.registry import BUILT_IN, settings_of
from eegrepro.formats.features import Facts
from eegrepro.formats.sheet import Entry
from eegrepro.plots.style import use_style
from eegrepro.stats.validation import repeated_folds
from eegrepro.steps.config import load_config
from eegrepro.steps.tabulate import tabulate
from eegrepro.study.cohort import Cohort
from eegrepro.study.results import PlotResults
from eegrepro.study.study import Item, Study
from layout import faults
from support import extracted, params_of, prepare, shared

QUICK = params_of(
    "comparison", "sim-yucel", seconds=10, folds=3, repeats=1, inner_folds=2, trees=10
)
PARAMS = QUICK | {"sets": {name: settings_of(name, load_config({})) for name in BUILT_IN}}


def study_of(features, band_power=None, **columns):
    """Half controls and half patients, with `features` as one paper's. Band power is else noise."""
    if band_power is None:
        band_power = np.random.default_rng(1).normal(size=(len(features), 2))
    items = []
    for n, row in enumerate(features):
        arrays = dict.fromkeys(BUILT_IN, np.array("not simulated"))
        arrays |= {"shrestha": row, "bandpower": band_power[n]}
        cells = {name: str(column[n]) for name, column in columns.items()}
        group = "control" if n < len(features) / 2 else "epilepsy"
        entry = Entry(Path(), str(n), group=group, origin=cells.get("origin", ""), others=cells)
        items.append(Item(entry, Facts(), arrays))
    return Study(items, QUICK)


def written(study, folder):
    names = [*catalogue.about("comparison")["tables"], "recordings"]
    outputs = {name: folder / f"{name}.tsv" for name in names} | {"study": folder / "study.json"}
    dataset = {"own_data_of": [], "simulated": True, "confounds": study.confounds}
    tabulate(analyse, study, {"paper": "comparison", "claims": {}, "dataset": dataset}, outputs)
    return PlotResults(folder)


def test_the_ranking_and_its_paired_differences_agree(tmp_path):
    analysis = analyse(extracted(extract, prepare(tmp_path, "sim-yucel"), tmp_path / "f", PARAMS))
    ranking = analysis.tables["ranking"].set_index("features")
    assert set(ranking.index) == {*BUILT_IN, "pooled"} - {"fukami"}
    assert "fukami is left out" in analysis.notes[0]
    assert ranking.accuracy.is_monotonic_decreasing
    assert ranking.low["pooled"] > 0.85
    assert (
        2 * ranking["count"]["pooled"] == ranking["count"].drop(["bandpower", "line_length"]).sum()
    )
    for row in analysis.tables["differences"].itertuples():
        gap = ranking.accuracy[row.features] - ranking.accuracy[row.against]
        assert row.low <= row.difference <= row.high
        assert row.difference == pytest.approx(gap)


@pytest.mark.parametrize(
    "features", [2, *(pytest.param(n, marks=pytest.mark.slow) for n in (9, 40))]
)
def test_our_trees_vote_as_scikit_learns_forest_does(features):
    rng, count = np.random.default_rng(0), 1000
    x, labels = rng.normal(size=(200, features)), rng.choice(["a", "b", "c"], 200)
    x[:, 0] += labels == "a"
    # Ties, constant features, and equal cases with different labels.
    x = np.c_[x.round(), np.ones((200, 3))]
    forest = ExtraTreesClassifier(count, random_state=3).fit(x[:100], labels[:100])
    ours = fast.probabilities(x[:100], labels[:100], x[100:], 10 * count, 3)
    # The draws differ, so the shares agree only as two forests' would.
    errors = (forest.predict_proba(x[100:]) - ours) / np.sqrt((ours * (1 - ours) + 0.01) / count)
    assert abs(errors).max() < 4.5
    assert errors.std() < 1.2


def test_a_tree_is_the_same_whichever_cases_are_tested():
    rng = np.random.default_rng(0)
    x, labels = rng.normal(size=(60, 5)), rng.choice(["a", "b"], 40)
    alone = fast.probabilities(x[:40], labels, x[45:46], 20, 0)
    np.testing.assert_array_equal(fast.probabilities(x[:40], labels, x[40:], 20, 0)[5:6], alone)
    assert (fast.extra_trees(x[:40], labels, x[:40], 5, 0) == labels).all()


def test_no_test_case_reaches_the_choice_of_classifier_or_the_fit(monkeypatch):
    rng, seen = np.random.default_rng(0), []
    cohort = Cohort(np.repeat(["control", "epilepsy"], 12), np.arange(24) // 2)
    features = np.c_[np.arange(24), rng.normal(size=24)]
    split = next(repeated_folds(cohort.labels, cohort.people, 3, 1, rng))

    def spy(train, labels, test, params, real=evaluation.candidates):
        seen.append((set(train[:, 0]), set(test[:, 0])))
        return real(train, labels, test, params)

    monkeypatch.setattr(evaluation, "candidates", spy)
    evaluation.cross_validate(features, cohort, [split], QUICK)
    *inner, outer = seen
    assert [fit | held for fit, held in inner] == [set(split[0])] * 2
    assert outer == (set(split[0]), set(split[1]))


def test_a_second_state_gives_fukamis_z():
    signals = np.random.default_rng(0).normal(size=(2, 60 * 128)) * np.repeat([1, 100], 30 * 128)
    marks = [Event(0, 30, "closed"), Event(30, 30, "open")]
    recording = Recording.from_array(signals, 128, ["O1", "O2"], events=marks)
    params = PARAMS | {"mark": "closed", "contrast": "open", "seconds": 30}
    np.testing.assert_allclose(extract(recording, params).arrays["fukami"], 6.653, atol=0.05)
    with pytest.raises(InputError, match="no unbroken 40 s from 0 s on after a mark 'closed'"):
        extract(recording, params | {"seconds": 40})


def test_features_that_only_know_the_origin_score_only_while_origins_are_split():
    rng, origins = np.random.default_rng(0), np.repeat(range(24), 6)
    features = rng.normal(size=(24, 8))[origins] + rng.normal(0, 0.01, (144, 8))
    analysis = analyse(study_of(features, origin=origins))
    leaky = analysis.tables["controls"].set_index("key").loc["origins_split"]
    assert (leaky.ours > 0.95, leaky.reference < 0.7, leaky.difference_low > 0) == (True,) * 3
    assert "Nothing names the person" in analysis.warnings[0]


def test_features_that_only_know_the_day_are_found_out():
    days = np.repeat(["Mon", "Tue", "Wed"], [14, 16, 30])
    features = (days[:, None] == np.unique(days)) + np.random.default_rng(0).normal(0, 0.1, (60, 3))
    analysis = analyse(replace(study_of(features, day=days), confounds=["day"]))
    ours = analysis.tables["controls"].set_index("key").ours
    assert ours[["confound:day", "within:day:control"]].tolist() == [1, 1]
    assert ours["band_power"] < 0.7
    assert "'day' predicts the groups as well" in analysis.warnings[-1]


# ---- The sentences


def separated(effect, seed):
    """Both groups have the same values but for the effect, so that no luck can part them."""
    values = np.random.default_rng(seed).normal(size=(40, 3))
    return np.vstack([values, values + effect])


@pytest.mark.parametrize(
    ("papers", "band_power", "found", "rests_on"),
    [
        (0, 0, "Neither they nor any single set is shown", "not shown to beat"),
        (9, 0, "Shrestha et al.'s features, at 1.00 (0.95 to 1.00): within", "features' 1.00"),
        (0, 9, "is band power, at 1.00 (0.95 to 1.00): ahead of the pooled", "not shown to beat"),
    ],
)
def test_the_summary_at_chance_with_an_effect_and_with_its_opposite(
    tmp_path, papers, band_power, found, rests_on
):
    results = written(study_of(separated(papers, 0), separated(band_power, 1)), tmp_path)
    assert found in summary.found(results)
    assert ("highest" in summary.found(results)) == bool(papers or band_power)
    assert rests_on in summary.rests_on(results)


@pytest.mark.parametrize(
    ("low", "high", "words"),
    [(-0.02, 0.04, "within 0.05 of"), (0.01, 0.12, "not clearly"), (0.06, 0.12, ": behind the")],
)
def test_a_lead_is_named_only_beyond_the_tolerance(tmp_path, low, high, words):
    results = written(study_of(separated(9, 0)), tmp_path)
    row = f"pooled\tshrestha\t{(low + high) / 2}\t{low}\t{high}"
    (tmp_path / "differences.tsv").write_text(f"features\tagainst\tdifference\tlow\thigh\n{row}\n")
    assert words in summary.found(results)


def test_a_set_is_called_by_its_authors_and_a_users_set_by_its_name():
    params = params_of("detection")
    names = ["tito", "correlation_integral", "line_length", "my_set"]
    assert [(label(name, params), phrase(name, params)) for name in names] == [
        ("Tito et al.", "Tito et al.'s features"),
        ("correlation integral", "Tito et al.'s correlation integral"),
        ("line length", "line length"),
        ("my_set", "your set my_set"),
    ]


@pytest.mark.slow
@pytest.mark.parametrize("width", [3.5, 7])
def test_the_ranking_has_no_fault_of_layout(width, tmp_path):
    results = written(study_of(separated(1, 0)), tmp_path)
    use_style(catalogue.defaults()["figures"] | {"width": width})
    assert [*faults(figures.ranking(results))] == []


# ---- Each control on real background, without its cause and with it planted

RATE = 173.61


@pytest.fixture(scope="module")
def background():
    """60 of Bonn's healthy recordings, of different origins and in random order."""
    entries = bonn.prepare(shared("mirror/bonn"), None, {})
    chosen = {entry.origin: entry for entry in entries if entry.group == "healthy"}
    signals = [read_recording(entry.path, RATE).signals[0] for entry in [*chosen.values()][:60]]
    return np.random.default_rng(0).permutation(np.array(signals, float))


def study_of_signals(signals, **columns):
    params = PARAMS | {"sets": {name: PARAMS["sets"][name] for name in ("shrestha", "bandpower")}}
    rows = [extract(Recording.from_array(x, RATE, ["Cz"]), params).arrays for x in signals]
    return study_of([r["shrestha"] for r in rows], [r["bandpower"] for r in rows], **columns)


def with_rhythm(signals, where, hertz):
    rhythm = 60 * np.sin(2 * np.pi * hertz * np.arange(signals.shape[1]) / RATE)
    return signals + np.outer(where, rhythm)


@pytest.mark.slow
@pytest.mark.parametrize(("hertz", "is_behind"), [(6, False), (70, True)])
def test_band_power_falls_behind_only_for_a_rhythm_outside_its_bands(
    background, tmp_path, hertz, is_behind
):
    signals = with_rhythm(background, np.arange(60) >= 30, hertz)
    power = written(study_of_signals(signals), tmp_path).controls["band_power"]
    assert power.reference > 0.9
    assert (power.difference_high < 0) == is_behind


@pytest.mark.slow
@pytest.mark.parametrize("are_copies", [False, True])
def test_splitting_origins_gains_only_where_their_files_are_alike(background, tmp_path, are_copies):
    origins = np.arange(60) // 3
    noise = np.random.default_rng(0).normal(size=background.shape)
    signals = background[origins] + noise if are_copies else background
    leaky = written(study_of_signals(signals, origin=origins), tmp_path).controls["origins_split"]
    assert (leaky.difference_low > 0) == are_copies


@pytest.mark.slow
@pytest.mark.parametrize("day_matters", [False, True])
def test_the_day_is_told_within_a_group_only_where_it_marks_the_signal(
    background, tmp_path, day_matters
):
    days = np.repeat(["Mon", "Tue", "Wed"], [14, 16, 30])
    signals = with_rhythm(background, day_matters & (days == "Tue"), 50)
    results = written(replace(study_of_signals(signals, day=days), confounds=["day"]), tmp_path)
    assert ("those features tell the commonest 'day'" in summary.rests_on(results)) == day_matters
    assert "'day' alone has a balanced accuracy of 1.00" in summary.rests_on(results)
