from itertools import groupby

import numpy as np
import pytest
from scipy.stats import ttest_ind
from sklearn.svm import SVC

from eegrepro.papers.fukami.search import Search, p_value
from eegrepro.papers.fukami.svm import decide
from eegrepro.papers.fukami.validation import draws, shuffles
from support import params_of

PARAMS = params_of("fukami", draws=1, permutations=300)
IS_PATIENT = np.arange(20) < 8


def noise(seed, shape=(20, 3, 4, 6)):
    """Z-scores of groups that do not differ. Sections share their reference, and so its noise."""
    rng = np.random.default_rng(seed)
    return rng.normal(size=shape) + rng.normal(size=(*shape[:3], 1))


def plain_search(patients, controls, params=PARAMS):
    p = ttest_ind(patients, controls, equal_var=not params["welch"]).pvalue
    size = abs(patients.mean(0) - controls.mean(0))
    band = np.argmax([each.max() if params["band_by"] == "peak" else each.mean() for each in size])
    electrode = min(range(p.shape[1]), key=lambda e: (-sum(p[band, e] < 0.05), min(p[band, e])))
    p = p[band, electrode]
    runs = [[*run] for is_low, run in groupby(range(len(p)), lambda s: p[s] < 0.05) if is_low]
    run = min(runs, key=lambda run: (-len(run), min(p[run])), default=[p.argmin()])
    return band, electrode, run[0], run[-1]


def plain_decisions(x, is_patient, train, test, params=PARAMS):
    mean = np.nanmean(x[train], axis=0)
    scale = np.nanstd(x[train], axis=0, ddof=1) if params["standardise"] else 1
    x = np.nan_to_num((x - mean) / scale)
    model = SVC(C=params["cost"], gamma=params["gamma"] / x.shape[1], tol=1e-6)
    return model.fit(x[train], is_patient[train]).decision_function(x[test])


@pytest.mark.parametrize("welch", [False, True])
def test_t_tests_equal_scipys_with_values_missing(welch):
    z = noise(0)
    z[[0, 3, 15], 1, 2] = np.nan
    _, t, df = Search(z, PARAMS | {"welch": welch}).contrast(IS_PATIENT[None], ~IS_PATIENT[None])
    expected = ttest_ind(z[:8], z[8:], equal_var=not welch, nan_policy="omit")
    np.testing.assert_allclose([t[0], p_value(t, df)[0]], [expected.statistic, expected.pvalue])


def test_what_few_people_have_is_not_searched_and_equal_scores_do_not_differ():
    z = noise(0)
    z[:8, 0, 0] += 100
    z[4:16, 0, 0] = np.nan
    z[:, 1, 1] = 6.653
    t = Search(z, PARAMS).contrast(IS_PATIENT[None], ~IS_PATIENT[None]).t[0]
    assert np.isnan(t).sum() == np.isnan(t[0, 0]).sum() == 6
    assert abs(t[1, 1]).max() < 1e-6


@pytest.mark.parametrize("changes", [{}, {"welch": True}, {"band_by": "peak"}])
def test_section_3_search_equals_a_plain_one(changes):
    z, rng = noise(1), np.random.default_rng(0)
    labels = np.array([rng.permutation(IS_PATIENT) for _ in range(150)])
    search = Search(z, PARAMS | changes)
    ours = [*zip(*search.choose(search.contrast(labels, ~labels)), strict=True)]
    assert ours == [plain_search(z[own], z[~own], PARAMS | changes) for own in labels]


@pytest.mark.parametrize(
    "changes", [{}, {"cost": 0.01}, {"cost": 100.0}, {"gamma": 4.0}, {"standardise": False}]
)
@pytest.mark.parametrize("dimensions", [1, 9])
def test_section_4_svm_equals_scikit_learns(changes, dimensions):
    rng, params = np.random.default_rng(0), PARAMS | changes
    is_patient = np.arange(60) % 2 == 0
    x = rng.normal(size=(8, 60, dimensions)) * 3 + is_patient[:, None]
    x[rng.random(x.shape) < 0.05] = np.nan
    train, test = np.tile(np.arange(45), (8, 1)), np.tile(np.arange(45, 60), (8, 1))
    expected = [plain_decisions(own, is_patient, train[0], test[0], params) for own in x]
    np.testing.assert_allclose(decide(x, is_patient, train, test, params), expected, atol=5e-3)


@pytest.mark.parametrize("seed", range(3))
def test_both_protocols_equal_plain_loops(seed):
    z = noise(seed)
    trial = draws(Search(z, PARAMS), IS_PATIENT)
    matched = trial.people[0].ravel()
    assert IS_PATIENT[trial.people[0]].tolist() == [[True, False]] * 8
    assert len(set(matched)) == 16

    def hits(test, searched):
        band, electrode, first, last = plain_search(*(z[searched & g] for g in groups))
        x, train = z[:, band, electrode, first : last + 1], np.setdiff1d(matched, test)
        return [*((plain_decisions(x, IS_PATIENT, train, test) > 0) == IS_PATIENT[test])]

    groups = IS_PATIENT, ~IS_PATIENT
    assert trial.hits.ravel().tolist() == [hits([person], True)[0] for person in matched]
    nested = [hits(pair, ~np.isin(range(20), pair)) for pair in trial.people[0]]
    assert trial.nested_hits[0].tolist() == nested


def test_on_groups_that_do_not_differ_only_the_nested_accuracy_is_at_chance():
    null = shuffles(Search(noise(0, (30, 5, 8, 8)), PARAMS), np.arange(30) < 12)
    assert null.nested_accuracy.mean() == pytest.approx(0.5, abs=0.03)
    assert null.accuracy.mean() > 0.58


def test_the_corrected_threshold_holds_false_alarms_to_alpha():
    limit = np.quantile(shuffles(Search(noise(0), PARAMS), IS_PATIENT).largest_t, 0.95)
    fresh = np.array([noise(seed) for seed in range(1, 501)])
    t = ttest_ind(fresh[:, :8], fresh[:, 8:], axis=1).statistic
    assert 0.015 < np.mean(abs(t).max(axis=(1, 2, 3)) > limit) < 0.1
