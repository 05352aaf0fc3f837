from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from sklearn.ensemble import ExtraTreesClassifier

from eegrepro import Event, InputError, Recording
from eegrepro.comparison import evaluation, fast
from eegrepro.comparison.analysis import analyse
from eegrepro.comparison.features import extract
from eegrepro.feature_sets.registry import BUILT_IN, settings_of
from eegrepro.formats.features import Facts
from eegrepro.formats.sheet import Entry
from eegrepro.stats.validation import repeated_folds
from eegrepro.steps.config import load_config
from eegrepro.study.cohort import Cohort
from eegrepro.study.study import Item, Study
from support import extracted, params_of, prepare

QUICK = params_of(
    "comparison", "sim-yucel", seconds=10, folds=3, repeats=1, inner_folds=2, trees=10
)
PARAMS = QUICK | {"sets": {name: settings_of(name, load_config({})) for name in BUILT_IN}}


def study_of(features, **columns):
    """Half controls and half patients, with `features` as one paper's and noise as band power."""
    noise, items = np.random.default_rng(1).normal(size=(len(features), 2)), []
    for n, row in enumerate(features):
        arrays = dict.fromkeys(BUILT_IN, np.array("not simulated"))
        arrays |= {"tito": row, "bandpower": noise[n]}
        cells = {name: str(column[n]) for name, column in columns.items()}
        group = "control" if n < len(features) / 2 else "epilepsy"
        entry = Entry(Path(), str(n), group=group, origin=cells.get("origin", ""), others=cells)
        items.append(Item(entry, Facts(), arrays))
    return Study(items, QUICK)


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


@pytest.mark.parametrize("features", [2, 9, 40])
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
    leaky = analysis.tables["controls"].set_index("control").loc["origins not held out"]
    assert (leaky.ours > 0.95, leaky.reference < 0.7, leaky.difference_low > 0) == (True,) * 3
    assert "Nothing names the person" in analysis.warnings[0]


def test_features_that_only_know_the_day_are_found_out():
    days = np.repeat(["Mon", "Tue", "Wed"], [14, 16, 30])
    features = (days[:, None] == np.unique(days)) + np.random.default_rng(0).normal(0, 0.1, (60, 3))
    analysis = analyse(replace(study_of(features, day=days), confounds=["day"]))
    ours = analysis.tables["controls"].set_index("control").ours
    assert ours[["day alone", "day within the control group"]].tolist() == [1, 1]
    assert ours["band power alone"] < 0.7
    assert "'day' predicts the groups as well" in analysis.warnings[-1]
