"""Section 2.3's classifier, and its batched twin."""

import numpy as np
import pytest
from sklearn.metrics import accuracy_score, balanced_accuracy_score
from sklearn.model_selection import GridSearchCV, GroupKFold
from sklearn.utils.estimator_checks import check_estimator

from eegrepro.papers.tito import ThresholdClassifier, fast
from eegrepro.papers.tito.cohort import Patients
from eegrepro.papers.tito.features import extract
from eegrepro.papers.tito.method import class_weights
from eegrepro.papers.tito.names import PARAMETERS
from support import extracted, shared
from tito_support import PARAMS

SCORE = {"accuracy": accuracy_score, "balanced": balanced_accuracy_score}


def windows(levels):
    """Six blocks of 40 windows, of which one lies far from the others. Few levels make ties."""
    rng = np.random.default_rng(levels)
    block, y = np.arange(240) // 40, np.arange(240) % 40 < 9
    x = rng.integers(levels, size=(240, 4)) + np.outer(y, rng.integers(-levels, levels, 4)) // 4
    return (x + levels * (block == 0)[:, None]).astype("f4"), y, block


def assert_twins(x, y, block, splits, criterion):
    sizes = np.bincount(2 * block + y, minlength=2 * splits.shape[1]).reshape(-1, 2)
    weights = splits[:, :, None] * class_weights(splits @ sizes, criterion)[:, None, :]
    fitted = fast.fit(x, y, block, weights)
    counts = fast.count_alarms(fitted, x, y, block)
    for split, twin, count in zip(splits, fitted, counts, strict=True):
        own = ThresholdClassifier(criterion).fit(x[split[block]], y[split[block]])
        assert twin.tolist()[:3] == (own.column_, own.direction_ == "above", own.threshold_)
        alarms = np.bincount((2 * block + y)[own.predict(x)], minlength=count.size)
        assert count.ravel().tolist() == alarms.tolist()


@pytest.mark.parametrize("levels", [6, 1000])
@pytest.mark.parametrize("criterion", SCORE)
def test_it_keeps_the_first_best_of_every_column_direction_and_threshold(levels, criterion):
    x, y, _ = windows(levels)
    weight, tried = np.where(y, 31, 9) if criterion == "balanced" else np.ones(len(y)), []
    for column, values in enumerate(x.T.astype(float)):
        edges = np.array([-np.inf, *np.unique(values), np.inf])
        for direction, passes in (("above", np.greater), ("below", np.less)):
            for threshold in (edges[1:] + edges[:-1]) / 2:
                right = weight @ (passes(values, threshold) == y)
                tried.append((right, column, direction, threshold))
    fitted = ThresholdClassifier(criterion).fit(x, y)
    best = max(tried, key=lambda each: each[0])
    assert (fitted.column_, fitted.direction_, fitted.threshold_) == best[1:]
    assert fitted.train_score_ == pytest.approx(SCORE[criterion](y, fitted.predict(x)))


def test_a_threshold_parts_neighbouring_single_precision_values():
    x, y = np.array([[1 + 2**-23], [1 + 2**-22]], "f4"), np.array([False, True])
    assert ThresholdClassifier().fit(x, y).score(x, y) == 1
    assert_twins(x, y, np.zeros(2, int), np.array([[True]]), "accuracy")


@pytest.mark.parametrize("seizures", [2, 8])
def test_where_nothing_varies_it_always_gives_the_commoner_answer(seizures):
    x, y = np.ones((10, 2)), np.arange(10) < seizures
    assert set(ThresholdClassifier().fit(x, y).predict([[-9, -9], [9, 9]])) == {seizures > 5}
    assert_twins(x, y, np.zeros(10, int), np.array([[True]]), "accuracy")


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.SkipTestWarning")
def test_it_passes_scikit_learns_checks_and_can_be_searched():
    check_estimator(ThresholdClassifier())
    x, y, block = windows(1000)
    search = GridSearchCV(ThresholdClassifier(), {"criterion": [*SCORE]}, cv=GroupKFold(3))
    assert search.fit(x, np.where(y, "seizure", "other"), groups=block).best_score_ > 0.6
    with pytest.raises(ValueError, match="criterion must be"):
        ThresholdClassifier("f1").fit(x, y)


@pytest.mark.parametrize("levels", [6, 1000])
@pytest.mark.parametrize("criterion", SCORE)
def test_the_twin_learns_and_counts_as_the_classifier_does(levels, criterion):
    splits = np.random.default_rng(0).permuted(np.tile(np.arange(6) < 3, (12, 1)), axis=1)
    assert_twins(*windows(levels), splits, criterion)


@pytest.mark.slow
def test_the_twin_is_equal_on_real_features(tmp_path):
    params = PARAMS | {"controls": False}
    study = extracted(extract, shared("excerpts/chb-clips/recordings.tsv"), tmp_path, params)
    for patient in Patients.of(study).tested:
        real, splits = patient.windows(PARAMETERS), patient.splits(8, np.random.default_rng(0))
        for x in real.x.values():
            for criterion in SCORE:
                assert_twins(x, real.y, real.block, splits, criterion)
