import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import accuracy_score, balanced_accuracy_score
from statsmodels.stats.proportion import confint_proportions_2indep, proportion_confint

from eegrepro.stats import intervals
from eegrepro.stats.intervals import bootstrap, mean_of, wilson
from eegrepro.stats.permutation import permutation_p
from eegrepro.stats.validation import repeated_folds, success_rates


@pytest.mark.parametrize("hits", [0, 3, 33, 46])
def test_wilson_equals_statsmodels(hits):
    assert wilson(hits / 46, 46)[1:] == pytest.approx(proportion_confint(hits, 46, method="wilson"))


def test_the_mean_of_two_rates_is_newcombes_difference_rescaled():
    difference = confint_proportions_2indep(40, 50, 6, 20, method="newcomb")
    ours = mean_of([wilson(40 / 50, 50), wilson(14 / 20, 20)])
    assert ours[1:] == pytest.approx((np.array(difference) + 1) / 2)


def test_the_bootstrap_of_a_mean_is_close_to_the_normal_interval():
    x = np.random.default_rng(0).normal(size=400)
    expected = x.mean() + np.array([0, -1.96, 1.96]) * x.std() / 20
    assert bootstrap(x, np.random.default_rng(1)) == pytest.approx(expected, abs=0.01)


def test_permutation_p_counts_ties_and_the_observation():
    assert permutation_p([0.1 + 0.2, 9], [0.1, 0.3, 0.5]).tolist() == [3 / 4, 1 / 4]


def test_folds_test_everything_once_a_repeat_and_never_split_a_person():
    people = np.repeat(np.arange(12), 3)
    labels = np.where(people < 5, "a", "b")
    splits = [*repeated_folds(labels, people, 4, 2, np.random.default_rng(0))]
    assert all(set(people[train]).isdisjoint(people[test]) for train, test in splits)
    assert np.bincount(np.concatenate([test for _, test in splits])).tolist() == [2] * 36


def test_rates_equal_scikit_learns_and_repeats_narrow_no_interval():
    truth, guess = np.random.default_rng(0).choice(list("abc"), (2, 90), p=[0.6, 0.3, 0.1])
    counts = pd.get_dummies(guess).astype(int)
    rates = success_rates(counts, truth, np.arange(90))
    assert rates["macro"].value == pytest.approx(balanced_accuracy_score(truth, guess))
    assert rates["overall"].value == pytest.approx(accuracy_score(truth, guess))
    assert success_rates(10 * counts, truth, np.arange(90)) == rates


def test_a_difference_of_two_rates_has_newcombes_interval():
    from statsmodels.stats.proportion import confint_proportions_2indep

    expected = confint_proportions_2indep(9, 10, 3, 12, method="newcomb")
    found = intervals.difference(intervals.share(9, 10), intervals.share(3, 12))
    assert found == pytest.approx((0.9 - 0.25, *expected))


def test_margins_add_in_squares():
    assert intervals.widened(intervals.around(1, 3), 4) == pytest.approx((1, -4, 6))


def test_students_interval_is_scipys_and_leaves_out_what_is_unknown():
    from scipy.stats import ttest_1samp

    values = [0.3, 1.2, -0.4, 2.0]
    expected = (np.mean(values), *ttest_1samp(values, 0).confidence_interval())
    assert intervals.student([*values, np.nan]) == pytest.approx(expected)
    assert np.isnan(intervals.student([1.0])[1:]).all()
