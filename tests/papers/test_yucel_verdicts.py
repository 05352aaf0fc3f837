import numpy as np
import pytest

from eegrepro.assets import ROOT
from eegrepro.datasets import bonn
from eegrepro.formats.tables import read_table
from eegrepro.papers.yucel.claims import Votes, measure, noise_votes
from eegrepro.papers.yucel.evaluation import evaluate
from eegrepro.papers.yucel.simulated import draw_lines
from eegrepro.stats.intervals import Estimate
from eegrepro.study.analysis import Skill
from eegrepro.study.cohort import Cohort
from support import params_of, shared, verdicts

PARAMS = params_of("yucel", judged_draws=50, repeats=1)
RATES = ["healthy", "interictal", "ictal", "overall", "beats_dvv"]
LABELS = np.repeat(["healthy", "interictal", "ictal"], 80)
PERFECT = np.repeat(np.eye(3), 80, axis=0)


VOTES = Votes(np.full(240, 7), np.full(100, 9))


def evaluated(lines, people=None, params=PARAMS):
    return evaluate(lines, Cohort(LABELS, np.arange(240) if people is None else people), params)


def judged(evaluation, votes=VOTES, confounds=None, params=PARAMS):
    return verdicts("yucel", measure(evaluation, votes, 23.6, confounds or {}, params), "own data")


def test_a_perfect_signal_fails_no_claim():
    assert set(judged(evaluated(PERFECT))) == {"replicated"}


def test_noise_lets_no_claim_on_the_classifier_hold():
    found = judged(evaluated(np.random.default_rng(0).normal(size=(240, 3))))
    assert set(found[RATES]) == {"not replicated"}
    assert found["level"] == "inconclusive"


def test_rates_that_come_only_from_copies_do_not_hold():
    origins, params = np.arange(240) // 4, PARAMS | {"n_train": [70]}
    copies = evaluated(np.random.default_rng(0).normal(size=(60, 3))[origins], origins, params)
    assert copies.cohort.rates(copies.by_size[70])["macro"].value > 0.9
    assert set(judged(copies, params=params)[RATES]) == {"inconclusive"}


def test_a_confound_that_does_as_well_leaves_the_rates_open():
    site = Skill("site", Estimate(1.0, 0.97, 1.0), 1 / 3)
    assert set(judged(evaluated(PERFECT), confounds={"site": site})[RATES]) == {"inconclusive"}


def test_intervals_count_origins():
    lines = PERFECT + np.random.default_rng(0).normal(0, 0.5, (240, 3))
    apart, joined = (
        measure(evaluated(lines, people), VOTES, 23.6, {}, PARAMS).outcomes["ictal"]
        for people in (None, np.arange(240) // 4)
    )
    assert joined.ours == apart.ours
    assert (joined.high - joined.low) / (apart.high - apart.low) == pytest.approx(2, abs=0.15)


@pytest.mark.parametrize(
    ("size", "failing"),
    [(5, {"interictal"}), (20, {"interictal"}), (25, {*RATES}), (70, {*RATES})],
)
def test_rates_are_judged_at_each_size_past_20_and_the_interictal_at_all(size, failing):
    one_bad_size = evaluated(PERFECT)
    one_bad_size.by_size[size][:] = 1  # Every class is given to every recording equally often.
    found = judged(one_bad_size)[RATES]
    assert set(found.index[found == "not replicated"]) == failing


def test_a_classifier_that_is_still_learning_is_not_level():
    # Each class is 16 scattered clusters, which 20 recordings cannot cover.
    lines = np.random.default_rng(0).normal(size=(48, 3)).repeat(5, axis=0)
    assert judged(evaluated(lines))["level"] == "not replicated"


def test_few_recordings_test_no_rate():
    few = evaluate(PERFECT[::8], Cohort(LABELS[::8], np.arange(30)), PARAMS)
    votes = VOTES._replace(recordings=np.full(30, 7))
    assert set(judged(few, votes)[[*RATES, "level"]]) == {"not tested"}


def test_the_vote_decides_nothing_where_white_noise_casts_it_too():
    noise, perfect = noise_votes(23.6, PARAMS), evaluated(PERFECT)
    assert 0.2 < (noise == 7).mean() < 0.7
    assert judged(perfect, Votes(np.full(240, 7), noise))["dimension"] == "inconclusive"
    assert judged(perfect, Votes(np.full(240, 3), noise))["dimension"] == "not replicated"


@pytest.mark.slow
@pytest.mark.parametrize(("scenario", "shortfall"), [("published", 0), ("overstated", 0.1)])
def test_the_scenarios_have_the_rates_that_they_are_meant_to(scenario, shortfall):
    rates = []
    for seed in range(60):
        lines, labels, origins = draw_lines(scenario, np.random.default_rng(100 + seed))
        cohort, params = Cohort(labels, origins), PARAMS | {"n_train": [5, 25], "seed": seed}
        few, more = map(cohort.rates, evaluate(lines, cohort, params).by_size.values())
        rates.append([more["healthy"].value, few["interictal"].value, more["ictal"].value])
    np.testing.assert_allclose(np.mean(rates, axis=0) + shortfall, [0.88, 0.72, 0.94], atol=0.02)


@pytest.mark.slow
def test_30_seeds_give_the_same_verdicts_on_bonn():
    features = read_table(ROOT / "results/reference/yucel/bonn/features.tsv").set_index("recording")
    entries = bonn.prepare(shared("mirror/bonn"), None, {})
    features = features.loc[[entry.recording for entry in entries]]
    lines, cohort = features[["a0", "b0", "eps0"]].to_numpy(), Cohort.of(entries, 2)
    votes = Votes(features.dimension.to_numpy(), noise_votes(23.6, PARAMS))
    seeded = (params_of("yucel") | {"seed": seed} for seed in range(30))
    found = {tuple(judged(evaluate(lines, cohort, p), votes, params=p)) for p in seeded}
    assert len(found) == 1
