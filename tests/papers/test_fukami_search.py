"""The search and the SVM: the method against plain code, and the batched twins against both."""

from itertools import groupby

import numpy as np
import pytest
from scipy.stats import ttest_ind
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.svm import SVC

from eegrepro import InputError
from eegrepro.papers import fukami
from eegrepro.papers.fukami.evaluation import (
    classifier_of,
    draws,
    evaluate,
    largest_t,
    nested_hits,
    paper_hits,
    shuffles,
)
from eegrepro.papers.fukami.fast import BatchSearch, decision_values
from estimators import check_conventions
from support import params_of

PARAMS = params_of("fukami", draws=1, permutations=300)
IS_PATIENT = np.arange(20) < 8


def noise(seed, shape=(20, 3, 4, 6)):
    """Z-scores of groups that do not differ. Sections share their reference, and so its noise."""
    rng = np.random.default_rng(seed)
    return rng.normal(size=shape) + rng.normal(size=(*shape[:3], 1))


def plain_search(patients, controls, params=PARAMS):
    t, p = ttest_ind(patients, controls, equal_var=not params["welch"])
    size = abs(t if params["band_by"] == "t" else patients.mean(0) - controls.mean(0))
    band = np.argmax([each.mean() if params["band_by"] == "mean" else each.max() for each in size])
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


def search_of(params):
    return classifier_of(params)["search"]


@pytest.mark.parametrize("welch", [False, True])
def test_t_tests_equal_scipys_with_values_missing(welch):
    z, params = noise(0), PARAMS | {"welch": welch}
    z[[0, 3, 15], 1, 2] = np.nan
    expected = ttest_ind(z[:8], z[8:], equal_var=not welch, nan_policy="omit")
    search = search_of(params).fit(z, IS_PATIENT)
    np.testing.assert_allclose([search.t_, search.p_], [expected.statistic, expected.pvalue])
    _, t, df = BatchSearch(z, params).t_tests(IS_PATIENT[None], ~IS_PATIENT[None])
    np.testing.assert_allclose([t[0], df[0]], [expected.statistic, expected.df])


@pytest.mark.parametrize("rule", ["t", "mean", "peak"])
def test_a_band_with_nothing_to_test_is_never_chosen(rule):
    z = np.ones((20, 2, 2, 2))
    z[:, 0] = np.nan
    batch = BatchSearch(z, PARAMS | {"band_by": rule})
    assert batch.choose(batch.t_tests(IS_PATIENT[None], ~IS_PATIENT[None])).band == [1]
    assert fukami.Search(band_by=rule).fit(z, IS_PATIENT).band_ == 1


def test_what_few_people_have_is_not_searched_and_equal_scores_do_not_differ():
    z = noise(0)
    z[:8, 0, 0] += 100
    z[4:16, 0, 0] = np.nan
    z[:, 1, 1] = 6.653
    batched = BatchSearch(z, PARAMS).t_tests(IS_PATIENT[None], ~IS_PATIENT[None]).t[0]
    for t in (batched, fukami.Search().fit(z, IS_PATIENT).t_):
        assert np.isnan(t).sum() == np.isnan(t[0, 0]).sum() == 6
        assert abs(t[1, 1]).max() < 1e-6


@pytest.mark.parametrize("changes", [{}, {"welch": True}, {"band_by": "peak"}, {"band_by": "mean"}])
def test_section_3_search_equals_a_plain_one(changes):
    z, rng, params = noise(1), np.random.default_rng(0), PARAMS | changes
    labels = np.array([rng.permutation(IS_PATIENT) for _ in range(100)])
    expected = [plain_search(z[own], z[~own], params) for own in labels]
    assert [search_of(params).fit(z, own).place_ for own in labels] == expected
    batch = BatchSearch(z, params)
    assert [*zip(*batch.choose(batch.t_tests(labels, ~labels)), strict=True)] == expected


@pytest.mark.parametrize(
    "changes", [{}, {"cost": 0.01}, {"cost": 100.0}, {"gamma": 4.0}, {"standardise": False}]
)
@pytest.mark.parametrize("dimensions", [1, 9])
def test_section_4_svm_equals_scikit_learns(changes, dimensions):
    rng, params = np.random.default_rng(0), PARAMS | changes
    is_patient = np.arange(60) % 2 == 0
    x = rng.normal(size=(8, 60, dimensions)) * 3 + is_patient[:, None]
    x[rng.random(x.shape) < 0.05] = np.nan
    # Two fits in a row have their groups in the same places, so the second starts from the first.
    people = np.array([rng.permutation(60) for _ in range(4)]).repeat(2, axis=0)
    train, test = people[:, :45], people[:, 45:]
    expected = [plain_decisions(x[n], is_patient, train[n], test[n], params) for n in range(8)]
    spans = (np.arange(8)[:, None] + [0, 1]) * dimensions
    ours = decision_values(
        x.swapaxes(1, 2).reshape(-1, 60), spans, people, is_patient[train], params
    )
    np.testing.assert_allclose(ours, expected, atol=5e-3, rtol=0.01)  # libsvm's tolerance.
    model = classifier_of(params)[1:].fit(x[0, train[0]], is_patient[train[0]])
    np.testing.assert_allclose(model.decision_function(x[0, test[0]]), expected[0], 0.01, 5e-3)


@pytest.mark.parametrize("seed", range(3))
def test_both_protocols_equal_plain_loops(seed):
    z = noise(seed)
    search, runs = BatchSearch(z, PARAMS), draws(IS_PATIENT, PARAMS | {"draws": 3})
    matched = runs.pairs[-1].ravel()
    assert IS_PATIENT[runs.pairs[-1]].tolist() == [[True, False]] * 8
    assert len(set(matched)) == 16

    def hits(test, searched):
        band, electrode, first, last = plain_search(*(z[searched & g] for g in groups))
        x, train = z[:, band, electrode, first : last + 1], np.setdiff1d(matched, test)
        return [*((plain_decisions(x, IS_PATIENT, train, test) > 0) == IS_PATIENT[test])]

    groups = IS_PATIENT, ~IS_PATIENT
    once = [hits([person], True)[0] for person in matched]
    assert paper_hits(search, runs)[-1].ravel().tolist() == once
    nested = [hits(pair, ~np.isin(range(20), pair)) for pair in runs.pairs[-1]]
    assert nested_hits(search, runs)[-1].tolist() == nested


def test_on_groups_that_do_not_differ_only_the_nested_accuracy_is_at_chance():
    search, null = (
        BatchSearch(noise(0, (30, 5, 8, 8)), PARAMS),
        shuffles(np.arange(30) < 12, PARAMS),
    )
    assert nested_hits(search, null).mean() == pytest.approx(0.5, abs=0.03)
    assert paper_hits(search, null).mean() > 0.58


def test_the_corrected_threshold_holds_false_alarms_to_alpha():
    limit = np.quantile(
        largest_t(BatchSearch(noise(0), PARAMS), shuffles(IS_PATIENT, PARAMS)), 0.95
    )
    fresh = np.array([noise(seed) for seed in range(1, 501)])
    t = ttest_ind(fresh[:, :8], fresh[:, 8:], axis=1).statistic
    assert 0.015 < np.mean(abs(t).max(axis=(1, 2, 3)) > limit) < 0.1


def test_the_papers_single_draw_is_classified_by_scikit_learn(monkeypatch):
    z = noise(0)
    z[IS_PATIENT, 1, 2] += 9
    assert evaluate(z, IS_PATIENT, PARAMS).paper[0].all()
    monkeypatch.setattr(SVC, "predict", lambda _, x: np.ones(len(x), bool))
    assert evaluate(z, IS_PATIENT, PARAMS).paper[0].mean() == 0.5


def test_a_section_that_no_training_person_has_or_that_is_constant_is_treated_alike_by_both():
    x = noise(0)[:, 0, 0, :4]
    x[:-1, 0], x[:-1, 1] = np.nan, 6.653
    model = fukami.classifier()[1:].fit(x[:-1], IS_PATIENT[:-1])
    twin = decision_values(x.T, [[0, 4]], [range(20)], IS_PATIENT[None, :-1], PARAMS)
    np.testing.assert_allclose(model.decision_function(x[-1:]), twin[0], atol=5e-3)


# ---- As scikit-learn estimators


@pytest.fixture
def planted():
    z = noise(0)
    z[IS_PATIENT, 1, 2, 1:4] += 9
    return z, np.where(IS_PATIENT, "epilepsy", "control")


def test_the_estimators_follow_scikit_learns_conventions(planted):
    check_conventions(fukami.Search(), *planted)
    check_conventions(fukami.classifier(), *planted)


def test_the_classifier_can_be_cross_validated_and_tuned(planted):
    assert cross_val_score(fukami.classifier(), *planted, cv=2).tolist() == [1, 1]
    grid = {"search__alpha": [0.001], "svm__C": [1, 10]}
    search = GridSearchCV(fukami.classifier(), grid, cv=2).fit(*planted).best_estimator_["search"]
    assert (search.band_, search.electrode_, search.sections_.tolist()) == (1, 2, [1, 2, 3])
    np.testing.assert_array_equal(search.transform(planted[0]), planted[0][:, 1, 2, 1:4])


@pytest.mark.parametrize(
    ("z", "y", "cause"),
    [
        (noise(0)[0], IS_PATIENT, r"shape \(people, bands, electrodes, sections\)"),
        (noise(0) * np.nan, IS_PATIENT, "not NaN"),
        (noise(0) * np.inf, IS_PATIENT, "infinite"),
        (noise(0), np.arange(20) % 3, "one of two groups"),
        (noise(0), IS_PATIENT[1:], "each of the 20 people"),
        (noise(0), np.arange(20) < 1, "two people of each group"),
    ],
)
def test_the_search_refuses_what_it_cannot_use(z, y, cause):
    with pytest.raises(InputError, match=cause):
        fukami.Search().fit(z, y)


def test_a_fitted_search_refuses_another_montage(planted):
    with pytest.raises(InputError, match=r"\(3, 3, 6\), not \(3, 4, 6\)"):
        fukami.Search().fit(*planted).transform(planted[0][:, :, 1:])
