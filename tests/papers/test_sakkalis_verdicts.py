"""The verdicts, on cohorts that are drawn as biomarkers and whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from eegrepro.papers.sakkalis import simulated
from eegrepro.papers.sakkalis.claims import measure, trial
from eegrepro.papers.sakkalis.design import design_of
from eegrepro.papers.sakkalis.evaluation import least, welch
from eegrepro.papers.sakkalis.features import ARMA, FT, WT
from eegrepro.papers.sakkalis.simulated import CHANNELS, NO_EFFECT, PUBLISHED, draw_study
from support import params_of, verdicts

PARAMS = params_of("sakkalis", permutations=199, folds=5, repeats=1)
LEFT = [index for index, name in enumerate(CHANNELS) if name[-1] in "1357"]


def cohort(effects=NO_EFFECT, seed=0):
    return draw_study(effects, np.random.default_rng(seed), PARAMS)


def shifted(by, method=slice(None), channels=slice(None), bands=slice(None), condition="rest"):
    """A cohort with no effect but this one, in standard deviations."""
    study = cohort()
    for item in study.items:
        if item.entry.group == "epilepsy" and condition in (item.entry.condition, "both"):
            item["by_epoch0"][0, method, channels, bands] += by
    return study


def with_entries(study, change):
    items = [replace(item, entry=replace(item.entry, **change(item.entry))) for item in study.items]
    return replace(study, items=items)


def measured(study):
    return measure(design_of(study), study)


def judged(study):
    return verdicts("sakkalis", measured(study), "other data")


@pytest.mark.slow
def test_with_random_labels_task_best_and_higher_order_do_not_hold():
    runs = [trial("null", np.random.default_rng(seed), PARAMS) for seed in range(10)]
    # Their estimates alone would pass: it is the lack of a working method that stops them.
    assert np.mean([run.outcomes["task_best"].ours >= 0.7 for run in runs]) > 0.5
    assert all(abs(run.outcomes["higher_order"].ours) < 0.05 for run in runs)
    found = np.array([verdicts("sakkalis", run, "other data").drop("normal") for run in runs])
    assert (found == "supported").sum(axis=0).max() <= 1


def test_the_published_effect_fails_no_claim():
    found = judged(cohort(PUBLISHED))
    assert set(found) == {"supported", "inconclusive"}
    assert set(found[["arma_most", "gamma2_least", "rest_ahead", "lower_orders"]]) == {"supported"}


def test_a_perfect_signal_fails_no_claim_of_performance():
    analysis = measured(shifted(50, condition="both"))
    found = verdicts("sakkalis", analysis, "other data")
    assert set(found[["arma_best", "arma_most", "task_best", "more_power"]]) == {"supported"}
    for claim in ("arma_most", "arma_ahead", "rest_ahead"):
        assert analysis.outcomes[claim].low < analysis.outcomes[claim].high


@pytest.mark.slow
@pytest.mark.parametrize(
    ("effect", "claim", "verdict"),
    [
        ({"by": 5, "channels": LEFT}, "left_highest", "supported"),
        (
            {
                "by": 5,
                "channels": [CHANNELS.index(n) for n in ("F4", "C4", "P4", "T8", "F8", "P8")],
            },
            "left_highest",
            "not supported",
        ),
        ({"by": 5, "bands": slice(4, 6)}, "gamma2_least", "not supported"),
        ({"by": 5, "method": FT}, "arma_ahead", "not supported"),
        ({"by": 5, "method": FT}, "fourier_ahead", "supported"),
        ({"by": -5, "method": ARMA}, "more_power", "not supported"),
        ({"by": 5, "condition": "both"}, "task_mean", "not supported"),
        ({"by": 5, "condition": "both"}, "rest_ahead", "inconclusive"),
        ({"by": 5, "condition": "both"}, "task_cell", "inconclusive"),
        ({"by": 9, "condition": "both", "channels": 5, "bands": 0}, "task_cell", "not supported"),
    ],
)
def test_a_claim_follows_what_is_planted(effect, claim, verdict):
    assert judged(shifted(**effect))[claim] == verdict


@pytest.mark.slow
@pytest.mark.parametrize("correlation", [0, 0.8])
def test_more_powers_interval_covers_equal_gaps_in_each_band(correlation):
    rng, covered = np.random.default_rng(0), []
    for _ in range(400):
        x = (1 - correlation) ** 0.5 * rng.normal(size=(5, 40))
        x += correlation**0.5 * rng.normal(size=40)
        _, low, high = least([welch(band[:20], band[20:] + 0.7) for band in x])
        covered.append(low <= 0.7 <= high)
    assert np.mean(covered) >= 0.95


def test_more_power_is_welchs_interval_in_its_least_band():
    study = shifted(np.array([3, 3, 1, 3, 3, 0]), ARMA)
    alpha = np.array([item["by_epoch0"][0, ARMA, :, 2].mean() for item in study.items[:40]])
    test = stats.ttest_ind(alpha[20:], alpha[:20], equal_var=False)
    expected = test.confidence_interval().low, test.confidence_interval(0.99).high
    ours = measured(study).outcomes["more_power"]
    assert (ours.low, ours.high) == pytest.approx(expected)


def test_the_shares_of_rejections_are_scipys():
    study = cohort(PUBLISHED)
    x = np.array([item["by_epoch0"][0, :3].ravel() for item in study.items[:40]])
    levene = stats.levene(x[:20], x[20:], center="mean", axis=0).pvalue
    normal = [stats.normaltest(group).pvalue for group in (x[:20], x[20:])]
    outcomes = measured(study).outcomes
    assert outcomes["unequal_variances"].ours == pytest.approx(np.mean(levene < 0.05))
    by_moments, _ = outcomes["normal"].measurements.values()
    assert by_moments.ours == pytest.approx(np.mean(np.less(normal, 0.05)))


@pytest.mark.parametrize(
    ("distort", "verdict"),
    [(lambda x: np.exp(0.3 * x), "supported"), (lambda x: np.exp(3 * x), "not supported")],
)
def test_normality_holds_if_either_of_the_papers_tests_finds_it(distort, verdict):
    study = cohort()
    for item in study.items:
        item["by_epoch0"][:] = distort(item["by_epoch0"])
    analysis = measured(study)
    by_moments, _ = analysis.outcomes["normal"].measurements.values()
    assert by_moments.low > 0.1
    assert verdicts("sakkalis", analysis, "other data")["normal"] == verdict


@pytest.mark.slow
def test_overstated_rates_fall_short_by_twice_their_tolerance():
    runs = [trial("overstated", np.random.default_rng(seed), PARAMS) for seed in range(25)]
    for claim in ("arma_best", "arma_most"):
        assert np.mean([run.outcomes[claim].ours for run in runs]) == pytest.approx(0.9, abs=0.015)
    # The best score of a search exceeds 0.6 even in noise, so the task's rate is the true one.
    rng, alpha_at_fp1 = np.random.default_rng(0), []
    for _ in range(100):
        in_task = draw_study(simulated.BEST_OVERSTATED, rng, PARAMS).items[40:]
        alpha_at_fp1.append([item["by_epoch0"][0, WT, 0, 2] for item in in_task])
    x = np.array(alpha_at_fp1)
    assert ((x > x.mean()) == (np.arange(40) >= 20)).mean() == pytest.approx(0.6, abs=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("lowpass", ["70", "70,0", "70 Hz"])
def test_a_low_pass_in_the_sheet_leaves_the_arma_claims_untested(lowpass):
    found = judged(with_entries(cohort(PUBLISHED), lambda _: {"others": {"lowpass": lowpass}}))
    assert set(found.drop("fourier_ahead")) == {"not tested"}
    assert found["fourier_ahead"] != "not tested"


def test_low_passes_that_differ_decide_nothing():
    def lowpass(entry):
        return {"others": {"lowpass": "100" if entry.group == "control" else ""}}

    analysis = measured(with_entries(shifted(5, FT), lowpass))
    assert verdicts("sakkalis", analysis, "other data")["fourier_ahead"] == "inconclusive"
    assert "filter them all alike" in analysis.warnings[0]


@pytest.mark.slow
def test_a_sheet_that_names_no_one_gets_a_warning():
    assert not measured(cohort()).warnings
    assert (
        "Nothing names the person"
        in measured(with_entries(cohort(), lambda _: {"subject": ""})).warnings[0]
    )
