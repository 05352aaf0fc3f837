import numpy as np
import pytest
from scipy.stats import chi
from sklearn.metrics import mutual_info_score
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from eegrepro import InputError, Recording
from eegrepro.assets import ROOT
from eegrepro.dsp.delays import lagged_information
from eegrepro.formats.tables import read_table
from eegrepro.papers import yucel
from eegrepro.papers.yucel import features, method
from eegrepro.papers.yucel.evaluation import folds, predict, predict_many, random_draws
from eegrepro.study.cohort import Cohort
from estimators import check_conventions
from support import params_of

PARAMS = params_of("yucel")
RATE = PARAMS["rate"]


@pytest.mark.parametrize(("hertz", "least", "most"), [(10, 0, 0.02), (52, 0.75, 1), (80, 0, 0.001)])
def test_section_3_1_keeps_gamma_alone(hertz, least, most):
    tone = np.sin(2 * np.pi * hertz * np.arange(4097) / RATE)
    # Halving the samples doubles the power of each.
    assert least <= method.gamma_subband(tone, RATE)[50:-50].std() <= most


def test_section_3_2_1_mutual_information_equals_scikit_learns():
    x = np.random.default_rng(0).normal(size=500).cumsum()
    codes = np.digitize(x, np.histogram_bin_edges(x, 16)[1:-1])
    expected = [mutual_info_score(codes[: len(x) - lag], codes[lag:]) for lag in range(6)]
    np.testing.assert_allclose([*lagged_information(x, 16, 5)], expected)


def test_section_3_2_1_lag_of_a_noisy_sine_is_a_quarter_period():
    x = np.sin(2 * np.pi * np.arange(20000) / 24.1) + np.random.default_rng(0).normal(0, 0.4, 20000)
    assert method.optimum_lag(x) == 6


def test_a_series_with_no_minimum_of_information_is_refused():
    with pytest.raises(InputError, match="no minimum up to lag 20"):
        method.optimum_lag(np.arange(4000.0), max_lag=20)


def test_section_3_2_2_vote():
    ratios = np.array([[0.1, 0.95, 0.99], [0.1, 0.5, 0.91], [0.2, 0.92, 0.8], [0.1, 0.2, 0.3]])
    assert method.minimum_dimension(ratios).tolist() == [2, 3, 2, 4]
    assert method.most_voted(method.minimum_dimension(ratios)) == 2


def test_section_3_3_2_line_of_white_noise_follows_the_chi_law():
    x = np.random.default_rng(0).normal(size=4000)
    a0, b0, eps0 = method.fit_line(method.recurrence_curve(x / x.std(), 7, 1))
    low, high = chi.ppf([0.25, 0.75], 7) * 2**0.5
    assert (a0, eps0) == pytest.approx((0.5 / (high - low), (low + high) / 2), rel=0.04)
    assert a0 * eps0 + b0 == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize("k", [1, 3, 9])
@pytest.mark.parametrize("standardise", [True, False])
def test_section_4_equals_scikit_learn_with_scaling_learned_on_the_training_set(k, standardise):
    rng = np.random.default_rng(0)
    x, labels = rng.normal(size=(140, 3)) * [1, 100, 0.01], rng.choice(["healthy", "ictal"], 140)
    x[40:, 0] *= 50
    model = make_pipeline(StandardScaler(with_std=standardise), KNeighborsClassifier(k))
    expected = model.fit(x[:40], labels[:40]).predict(x[40:])
    params, split = {"k": k, "standardise": standardise}, (np.arange(40), np.arange(40, 140))
    counts = predict_many(x + 1e6, Cohort(labels, np.arange(140)), params, [split])
    assert counts[40:].idxmax(axis=1).tolist() == expected.tolist()


def test_section_4_a_tied_vote_goes_to_the_nearest_and_a_constant_feature_is_harmless():
    x = np.column_stack([[0, 1, 2, 0.1, 1.1, 1.9], np.full(6, 0.1)])
    cohort = Cohort(np.tile(["healthy", "interictal", "ictal"], 2), np.arange(6))
    split = np.arange(3), np.arange(3, 6)
    np.testing.assert_array_equal(predict(x, cohort, PARAMS, split)[3:], np.eye(3))
    np.testing.assert_array_equal(predict_many(x, cohort, PARAMS, [split])[3:], np.eye(3))


@pytest.mark.parametrize("changes", [{}, {"k": 9}, {"k": 2, "standardise": False}])
def test_the_fast_twin_predicts_as_the_method_does_on_bonns_features(changes):
    bonn = read_table(ROOT / "results/reference/yucel/bonn/features.tsv")
    lines, params = bonn[["a0", "b0", "eps0"]].to_numpy(), PARAMS | changes
    cohort = Cohort(bonn.group.to_numpy(str), np.arange(len(bonn)))
    for _, draws in random_draws(cohort, 2, params):
        one_by_one = sum(predict(lines, cohort, params, s) for s in zip(*draws, strict=True))
        np.testing.assert_array_equal(predict_many(lines, cohort, params, [draws]), one_by_one)


def test_section_4_1_tests_on_all_that_is_not_drawn():
    cohort = Cohort(np.repeat(["healthy", "ictal"], [12, 8]), np.arange(20))
    ((size, draws),) = random_draws(cohort, 400, PARAMS)
    for train, test in zip(*draws, strict=True):
        assert (cohort.labels[train] == "ictal").sum() == size == 5
        assert sorted([*train, *test]) == [*range(20)]
    shares = np.bincount(draws[0].ravel()) / 400
    np.testing.assert_allclose(shares, np.repeat([5 / 12, 5 / 8], [12, 8]), atol=0.08)


@pytest.mark.parametrize("people", [np.arange(24) // 3, np.arange(24) % 6])
def test_folds_hold_people_out_whether_they_have_one_group_or_both(people):
    splits = folds(Cohort(np.repeat(["healthy", "ictal"], 12), people), PARAMS | {"repeats": 1})
    assert sorted(np.concatenate([test for _, test in splits])) == [*range(24)]
    assert not any(set(people[train]) & set(people[test]) for train, test in splits)


@pytest.mark.parametrize(
    ("signal", "rate", "cause"),
    [
        (np.ones(4097), RATE, "flat"),
        (np.arange(99), RATE, "too short"),
        (np.arange(999), 64, "gamma"),
    ],
)
def test_unusable_recordings_are_refused(signal, rate, cause):
    with pytest.raises(InputError, match=cause):
        features.first_pass(Recording.from_array(signal, rate, ["ch1"]), PARAMS)


def test_another_rate_gives_the_same_subband():
    def strength(rate):
        tone = np.sin(2 * np.pi * 50 * np.arange(30 * rate) / rate)
        return (
            features.first_pass(Recording.from_array(tone, rate, ["Cz"]), PARAMS)
            .arrays["subband"]
            .std()
        )

    assert strength(500) == pytest.approx(strength(RATE), rel=0.02)


# ---- As scikit-learn estimators


@pytest.fixture(scope="module")
def two_amplitudes():
    rng, y = np.random.default_rng(0), np.tile(["quiet", "loud"], 6)
    return rng.normal(size=(12, 900)) * np.where(y == "loud", 30, 10)[:, None], y


def test_the_estimators_follow_scikit_learns_conventions(two_amplitudes):
    check_conventions(yucel.RecurrenceFeatures(), *two_amplitudes)
    check_conventions(yucel.classifier(), *two_amplitudes)


def test_the_classifier_can_be_cross_validated_and_tuned(two_amplitudes):
    assert cross_val_score(yucel.classifier(), *two_amplitudes, cv=2).tolist() == [1, 1]
    grid = {"features__dimension": [3, 7], "knn__n_neighbors": [1, 3]}
    search = GridSearchCV(yucel.classifier(), grid, cv=2).fit(*two_amplitudes)
    assert search.best_estimator_["features"].dimension_ == 3


def test_a_gain_scales_the_centre_and_the_slope_and_leaves_the_intercept(two_amplitudes):
    x, transformer = two_amplitudes[0][:2], yucel.RecurrenceFeatures(dimension=7)
    np.testing.assert_allclose(
        transformer.fit_transform(4 * x), transformer.fit_transform(x) * [1 / 4, 1, 4]
    )


@pytest.mark.parametrize(
    ("x", "rate", "cause"),
    [
        (np.arange(999), RATE, r"shape \(recordings, samples\), not \(999,\)"),
        (np.full((2, 999), np.nan), RATE, "NaN"),
        ([np.sin(np.arange(999)), np.ones(999)], RATE, "row 1: the signal is flat"),
        (np.eye(99), RATE, "too short: 0.57 s"),
        (np.eye(999), 100, "100 Hz is too low"),
    ],
)
def test_the_transformer_refuses_what_it_cannot_use(x, rate, cause):
    with pytest.raises(InputError, match=cause):
        yucel.RecurrenceFeatures(rate).fit(x)
