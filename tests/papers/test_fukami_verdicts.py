"""Ways in which a verdict could be wrong, on cohorts drawn at the level of features."""

from dataclasses import replace

import numpy as np
import pytest

from eegrepro.papers import fukami
from eegrepro.papers.fukami.claims import measure, published_place
from eegrepro.papers.fukami.evaluation import draws, evaluate, paper_hits
from eegrepro.papers.fukami.fast import BatchSearch
from eegrepro.papers.fukami.participants import gather
from eegrepro.papers.fukami.simulated import RISES, draw_people
from eegrepro.study.confounds import confound_scores
from eegrepro.study.study import Study
from support import params_of, verdicts

PARAMS = params_of("fukami")
QUICK = PARAMS | {"draws": 20, "permutations": 199}


def people(seed, rise, *sizes, **place):
    return draw_people(np.random.default_rng(seed), rise, *sizes, **place)


def cohort_of(items):
    cohort, _ = gather(Study(items, PARAMS))
    return cohort, cohort.band_z("z", row=0)


def measured(items, params=QUICK, confounds=()):
    cohort, z = cohort_of(items)
    scores = confound_scores(confounds, cohort.entries, cohort.groups, 0)
    return measure(cohort, z, evaluate(z, cohort.is_patient, params), scores, params)


def judged(analysis):
    return verdicts("fukami", analysis, "other data").drop("whole_count")


@pytest.mark.slow
def test_with_random_labels_the_accuracy_does_not_hold_though_it_often_reaches_the_papers():
    analyses = [measured(people(seed, 0, 14, 14)) for seed in range(12)]
    assert sum(each.outcomes["accuracy"].ours >= 0.647 for each in analyses) >= 3
    held = sum(judged(each) == "supported" for each in analyses)
    assert held.max() <= 1


def test_a_perfect_signal_at_the_papers_place_bears_out_its_place_and_accuracy():
    # Z is bounded and the ratio is not, so a rise this large really is clearer in the ratio.
    found = judged(measured(people(0, 1.0))).drop("z_is_clearer")
    assert set(found) == {"supported"}


def test_a_strong_effect_elsewhere_fails_the_claims_on_the_place():
    found = judged(measured(people(0, 0.5, band="alpha", electrode="O1")))
    assert set(found[["band", "electrode"]]) == {"not supported"}
    assert found["theta_at_cz"] != "supported"


def test_stopping_the_shuffles_early_decides_as_all_of_them_do():
    for rise in (0, 0.5):
        cohort, z = cohort_of(people(0, rise, 10, 10))
        evaluation = evaluate(z, cohort.is_patient, QUICK | {"permutations": 299})
        assert evaluation.deciding_p == (1 / 250 if rise else evaluation.nested_p)
        assert len(evaluation.nested_by_chance) == 299
        assert (evaluation.deciding_p <= 0.025) == (evaluation.nested_p <= 0.025) == bool(rise)


def test_the_order_of_the_rows_changes_nothing():
    items = people(0, RISES["published"], 14, 20)
    first = measured(items)
    for seed in range(3):
        order = np.random.default_rng(seed).permutation(len(items))
        assert repr(measured([items[n] for n in order])) == repr(first)


@pytest.mark.slow
@pytest.mark.parametrize("rise", [0, RISES["published"], 2 * RISES["published"]])
def test_another_seed_gives_another_first_draw_and_the_same_verdict(rise):
    analyses = [measured(people(0, rise), PARAMS | {"seed": seed}) for seed in range(4)]
    assert np.ptp([each.outcomes["accuracy"].ours for each in analyses]) < 0.03
    assert len({each.outcomes["accuracy"].note for each in analyses}) > 1
    assert len({tuple(judged(each)[["accuracy", "beats_chance"]]) for each in analyses}) == 1


def test_a_strong_alpha_effect_at_one_electrode_is_found_in_14_and_14_people():
    found = []
    for seed in range(20):
        cohort, z = cohort_of(people(seed, 0.3, 14, 14, band="alpha", electrode="O1"))
        found.append(cohort.names(fukami.Search().fit(z, cohort.is_patient).place_))
    assert {each["band"] for each in found} == {"alpha"}
    # The paper's count of significant sections can prefer an electrode with an odd reference.
    assert sum(each["electrode"] == "O1" for each in found) >= 17


def test_with_no_effect_only_the_largest_t_picks_each_band_about_equally_often():
    rng, picks = np.random.default_rng(0), {"t": [], "mean": []}
    for seed in range(10):
        cohort, z = cohort_of(people(seed, 0, 14, 14))
        labels = rng.permuted(np.tile(cohort.is_patient, (100, 1)), axis=1)
        for rule, bands in picks.items():
            search = BatchSearch(z, PARAMS | {"band_by": rule})
            bands.extend(search.choose(search.t_tests(labels, ~labels)).band)
    shares = {rule: np.bincount(bands, minlength=5) / len(bands) for rule, bands in picks.items()}
    np.testing.assert_allclose(shares[PARAMS["band_by"]], 0.2, atol=0.06)
    assert shares["mean"][:2].sum() > 0.7


@pytest.mark.parametrize(("column", "verdict"), [("date", "inconclusive"), ("room", "supported")])
def test_a_confound_that_predicts_the_groups_leaves_their_difference_open(column, verdict):
    items = [
        replace(i, entry=replace(i.entry, others={"date": i.entry.group, "room": "ab"[n % 2]}))
        for n, i in enumerate(people(0, 0.4, 14, 14))
    ]
    found = judged(measured(items, confounds=[column]))
    assert set(found[["band", "electrode", "theta_at_cz", "accuracy", "beats_chance"]]) == {verdict}


def test_too_few_people_or_another_test_leave_claims_untested():
    assert set(judged(measured(people(0, 0.5, 9, 14)))) == {"not tested"}
    phases = [{"name": "photic", "start": 60, "seconds": 480}]
    found = judged(measured(people(0, 0.5, 14, 14), QUICK | {"phases": phases}))
    assert found[found != "not tested"].to_dict() == {"beats_chance": "supported"}


@pytest.mark.slow
@pytest.mark.parametrize(("scenario", "shortfall"), [("published", 0), ("overstated", 0.14)])
def test_the_scenarios_have_the_accuracy_that_they_are_meant_to(scenario, shortfall):
    accuracies = []
    for seed in range(100):
        cohort, z = cohort_of(people(seed, RISES[scenario]))
        runs = draws(cohort.is_patient, PARAMS | {"draws": 5})
        accuracies.append(paper_hits(BatchSearch(z, PARAMS), runs, published_place(cohort)).mean())
    assert np.mean(accuracies) + shortfall == pytest.approx(0.717, abs=0.02)
