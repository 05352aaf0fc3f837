import numpy as np
import pandas as pd
import pytest
from scipy.stats import spearmanr, ttest_rel
from sklearn import metrics

from eegrepro import InputError, Recording, catalogue
from eegrepro.formats.features import write_features
from eegrepro.papers.tito.analysis import analyse
from eegrepro.papers.tito.claims import PUBLISHED_MEAN, gather_evidence, measure, trial
from eegrepro.papers.tito.features import extract
from eegrepro.papers.tito.method import ThresholdClassifier
from eegrepro.papers.tito.names import ALPHA, BEST_ON_REFERENCE, INTEGRAL, PARAMETERS
from eegrepro.papers.tito.simulated import draw_cohort
from eegrepro.steps.calibrate import calibrate
from eegrepro.steps.load import load_study
from eegrepro.study.study import Study
from support import verdicts
from tito_support import PARAMS, cohort, evidence_of, measured, recorded, study_of

CLAIMS = catalogue.claims("tito")
MEASURED = [name for name, claim in CLAIMS.items() if not claim.get("printed")]
PERFORMANCE = ["integral_accuracy", "alpha_accuracy", "integral_detects"]


def judged(items):
    return verdicts("tito", measured(items), "other data")


def only(parameter, effect):
    return np.where(np.array(PARAMETERS) == parameter, effect, 0)


@pytest.mark.parametrize("patients", ["a", "abcdef"])
@pytest.mark.parametrize("seizure", [(20, 120), (115, 120)])
def test_noise_supports_nothing_whatever_share_is_marked_as_seizure(patients, seizure):
    items = cohort(patients, 6, seizure, seconds=120, effect=0)
    assert "supported" not in judged(items)[MEASURED].tolist()


def test_a_perfect_signal_fails_no_claim_of_performance_and_its_interval_is_no_point():
    analysis = measured(cohort("abcd", effect=99))
    assert set(verdicts("tito", analysis, "other data")[PERFORMANCE]) == {"supported"}
    for claim in ("integral_best", "integral_accuracy", "no_transfer", "no_winner"):
        assert all(each.low < each.high for each in analysis.outcomes[claim].measurements.values())


def test_plain_accuracy_does_not_pass_on_the_skill_of_the_balanced_reading():
    analysis = measured(cohort("abcd", 12, (95, 100), effect=0.9))
    plain, balanced = (
        analysis.outcomes["integral_accuracy"].measurements[f"{word} accuracy"]
        for word in ("plain", "balanced")
    )
    assert plain.ours > 0.9
    assert 0.5 < balanced.low < balanced.ours < 0.79
    assert verdicts("tito", analysis, "other data").integral_accuracy == "inconclusive"


def test_a_lead_holds_or_fails_as_it_was_planted():
    assert judged(cohort("abcd", 6, effect=only(INTEGRAL, 9))).integral_best == "supported"
    assert judged(cohort("abcd", 6, effect=only(ALPHA, 9))).integral_best == "not supported"


def test_bands_above_the_sheets_lowpass_are_not_ranked_and_no_first_place_is_won_without_them():
    items = cohort("abcd", 6, effect=only(INTEGRAL, 9), others={"lowpass": "30,0 Hz"})
    analysis = analyse(study_of(items))
    assert set(analysis.tables["table3"].parameter) == set(PARAMETERS[:10])
    assert "low-pass at 30 Hz" in analysis.warnings[0]
    assert verdicts("tito", analysis, "other data").integral_best == "inconclusive"
    with pytest.raises(InputError, match="a0: the sheet's `lowpass` is 'yes'; give it in Hz"):
        judged(cohort(others={"lowpass": "yes"}))


def test_the_order_of_the_sheet_changes_nothing(tmp_path):
    items = cohort("a", 10)
    for item in items:
        (tmp_path / f"{item.entry.recording}.edf").touch()
        write_features(tmp_path / f"{item.entry.recording}.npz", item.facts, item.arrays)
    outcomes = []
    for order in (items, items[::-1]):
        sheet = tmp_path / "sheet.tsv"
        sheet.write_text(
            "path\tsubject\n" + "".join(f"{i.entry.recording}.edf\ta\n" for i in order)
        )
        evidence = gather_evidence(load_study(sheet, [tmp_path], PARAMS))
        outcomes.append(repr(measure(evidence, PARAMS).outcomes))
    assert outcomes[0] == outcomes[1]


def test_the_order_in_time_changes_no_claim_where_every_split_is_tried():
    items = cohort("abcd", 4)
    forward, backward = (
        gather_evidence(Study(order, PARAMS)).scores["accuracy"] for order in (items, items[::-1])
    )
    assert forward.difference(ALPHA, INTEGRAL) == pytest.approx(
        backward.difference(ALPHA, INTEGRAL)
    )


@pytest.mark.parametrize("criterion", ["accuracy", "balanced"])
def test_scores_over_the_splits_and_on_other_patients_are_the_methods(criterion):
    items, y = cohort("ab", 2), np.isin(np.arange(100), range(60, 90))
    evidence = evidence_of(items)
    score = metrics.get_scorer({"accuracy": "accuracy", "balanced": "balanced_accuracy"}[criterion])
    for name, columns in ((INTEGRAL, slice(20, 24)), (BEST_ON_REFERENCE, slice(48))):
        x = [item["series"].reshape(48, -1).T[:, columns] for item in items]
        # Patient a's two splits, on every file.
        fitted = [ThresholdClassifier(criterion).fit(reference, y) for reference in x[:2]]
        table = np.array([[score(each, test, y) for test in x] for each in fitted])
        own, others = table[[0, 1], [1, 0]].mean(), table[:, 2:].mean()
        assert evidence.scores[criterion].by_patient([name])[0, 0] == pytest.approx(own)
        assert evidence.transfer[name, criterion][0] == pytest.approx([own, others])


def test_where_patients_differ_the_interval_is_students():
    items = [i for n, p in enumerate("abcdef") for i in cohort(p, 6, effect=only(ALPHA, n))]
    scores = evidence_of(items).scores["balanced"]
    expected = ttest_rel(*scores.by_patient([ALPHA, INTEGRAL]).T).confidence_interval()
    assert scores.difference(ALPHA, INTEGRAL)[1:] == pytest.approx(expected)


@pytest.mark.parametrize(("unit", "verdict"), [(1, "supported"), (1e-6, ""), (1e3, "")])
def test_amplitudes_that_leave_the_radius_no_meaning_decide_nothing(unit, verdict):
    items, rng = cohort("a", 8, (10, 20)), np.random.default_rng(0)
    for item in items:
        signal = unit * rng.normal(0, 20, (1, 20 * 256)) * np.repeat([1, 4], 10 * 256)
        recording = Recording.from_array(signal, 256, ["G1"])
        item.arrays.update(extract(recording, PARAMS | {"controls": False}).arrays)
    analysis = measured(items)
    decided = set(verdicts("tito", analysis, "other data")[MEASURED]) - {"not tested"}
    if verdict:
        assert verdict in decided
        assert not analysis.warnings
    else:
        assert decided == {"inconclusive"}
        assert "`radius`" in analysis.warnings[0]


def test_only_the_printed_lists_fail_under_every_reading():
    printed = judged(cohort()).drop(MEASURED)
    assert printed.pop("printed_lists") == "inconsistent"
    assert set(printed) == {"consistent"}


@pytest.mark.slow
def test_one_patients_noise_rarely_supports_anything():
    held = []
    for seed in range(60):
        # Files differ in their level, so that their seconds are far from independent.
        rng = np.random.default_rng(seed)
        groups = ["ictal", "interictal"] * 20
        items = [
            recorded(f"{n}", "a", g, seed=seed, effect=0, seconds=10) for n, g in enumerate(groups)
        ]
        for item in items:
            item["series"][:] += rng.normal(0, 3, (12, 1, 1))
        held.append(judged(items)[MEASURED] == "supported")
    assert pd.DataFrame(held).mean().max() <= 0.05


@pytest.mark.slow
def test_the_published_effect_is_found_in_cohorts_of_the_papers_size():
    table = calibrate(trial, "tito", CLAIMS, "published", 5, PARAMS).set_index("claim")
    assert not table.fails.any()
    assert table.holds[PERFORMANCE].min() >= 0.8


@pytest.mark.slow
@pytest.mark.parametrize(("scenario", "tolerances_short"), [("published", 0), ("overstated", 2)])
def test_the_scenarios_have_the_rates_that_they_are_meant_to(scenario, tolerances_short):
    means = []
    for seed in range(40 if tolerances_short else 15):
        items = draw_cohort(scenario, PUBLISHED_MEAN, np.random.default_rng(1000 + seed))
        means.append(evidence_of(items).scores["balanced"].by_patient([INTEGRAL, ALPHA]).mean(0))
    rates = [CLAIMS["integral_accuracy"], CLAIMS["alpha_accuracy"]]
    meant = [rate["published"] - tolerances_short * rate["tolerance"] for rate in rates]
    np.testing.assert_allclose(np.mean(means, axis=0), meant, atol=0.03)


def test_spread_is_read_over_the_parameters_and_its_note_gives_the_other_reading():
    items = [i for n, p in enumerate("abcde") for i in cohort(p, effect=np.linspace(n, 4, 12))]
    evidence = evidence_of(items)
    table = pd.DataFrame(evidence.scores["balanced"].by_patient(PARAMETERS))
    of_parameters, of_patients = (
        spearmanr(table.mean(axis=axis).round(12), table.std(axis=axis))[0] for axis in (0, 1)
    )
    ours = measure(evidence, PARAMS).outcomes["spread"].measurements["balanced accuracy"]
    assert ours.ours == pytest.approx(of_parameters)
    assert f"rho is {of_patients:.2f}" in ours.note
