"""How often a false claim holds, and a true one fails, in simulated cohorts."""

import math
from collections import defaultdict

import numpy as np
import pytest
from scipy.stats import binom

from eegrepro import catalogue
from eegrepro.assets import ROOT
from eegrepro.formats.tables import read_table
from eegrepro.steps.calibrate import calibrate, calibrated_claims, simulated_claims
from eegrepro.steps.config import load_config
from eegrepro.steps.job import load_function
from eegrepro.study.analysis import Analysis, Measurement

CALIBRATED = catalogue.calibrated()
KEPT = ROOT / "results/reference/calibration/calibration.tsv"
SCENARIOS = [
    (paper, scenario)
    for paper in CALIBRATED
    for scenario in ("null", "published", "overstated")
    if calibrated_claims(catalogue.claims(paper), scenario)
]
# The rate of errors that is allowed, and one that the live check must catch. A rate holds on its
# estimate, so an overstated one passes more often where the standard error nears the tolerance.
LIMITS = {"null": (0.05, 0.15), "published": (0.05, 0.15), "overstated": (0.25, 0.5)}


def is_false(paper, claim, scenario):
    if scenario == "null":
        return not catalogue.claims(paper)[claim].get("true_without_effect")
    is_still_true = catalogue.claims(paper)[claim].get("true_when_overstated")
    return scenario == "overstated" and not is_still_true


def too_often_wrong(runs, allowed, faulty):
    """The claims whose errors are more like the faulty rate than like the allowed one.

    `runs` gives, for one cohort after another, whether each claim's verdict was wrong. This is
    Wald's sequential test: it takes cohorts until every claim is decided, so that it blames an
    allowed rate about one time in a hundred, and passes a faulty one about one time in twenty.
    """
    passes, blames = math.log(0.05 / 0.99), math.log(0.95 / 0.01)
    step = {True: math.log(faulty / allowed), False: math.log((1 - faulty) / (1 - allowed))}
    evidence = defaultdict(float)
    for run in runs:
        for claim, is_wrong in run.items():
            if passes < evidence[claim] < blames:
                evidence[claim] += step[is_wrong]
        if not any(passes < each < blames for each in evidence.values()):
            return [claim for claim, each in evidence.items() if each >= blames]
    raise AssertionError("the cohorts ran out")


@pytest.mark.parametrize(("rate", "least", "most"), [(0.05, 0, 0.02), (0.15, 0.92, 1)])
def test_the_live_check_passes_a_sound_rule_and_catches_one_wrong_15_times_in_100(
    rate, least, most
):
    rng = np.random.default_rng(0)
    runs = ({"claim": is_wrong} for is_wrong in (rng.random(200_000) < rate).tolist())
    assert (
        least
        <= np.mean([bool(too_often_wrong(runs, *LIMITS["null"])) for _ in range(1000)])
        <= most
    )


def test_the_shares_are_those_of_a_test_with_a_known_size_and_power():
    def trial(scenario, rng, params):
        z = rng.normal(1.96 if scenario == "published" else 0)
        return Analysis({}, {"c": Measurement(z, z - 1.96, z + 1.96)})

    claims = {"c": {"statement": "", "published": 0, "test": "above"}}
    null, true = (
        calibrate(trial, "p", claims, scenario, 400, {"seed": 0}).iloc[0]
        for scenario in ("null", "published")
    )
    assert (null.holds, null.fails) == pytest.approx((0.025, 0.025), abs=0.02)
    assert (true.holds, true.undecided) == pytest.approx((0.5, 0.5), abs=0.07)


def test_the_kept_calibration_covers_every_claim_and_is_within_its_limits():
    table = read_table(KEPT)
    assert set(zip(table.paper, table.claim, table.scenario, strict=True)) == {
        (paper, claim, scenario)
        for paper, scenario in SCENARIOS
        for claim in calibrated_claims(catalogue.claims(paper), scenario)
    }
    assert table.runs.min() >= 100
    for row in table.itertuples():
        wrong = row.holds if is_false(row.paper, row.claim, row.scenario) else row.fails
        assert round(wrong * row.runs) <= binom.ppf(0.99, row.runs, LIMITS[row.scenario][0]), row


@pytest.mark.slow
@pytest.mark.parametrize(("paper", "scenario"), SCENARIOS)
def test_the_present_code_is_within_the_limits_on_other_cohorts(paper, scenario):
    def errors(claims):
        return {
            claim: verdict == ("" if is_false(paper, claim, scenario) else "not ") + "replicated"
            for claim, verdict in zip(claims.claim, claims.verdict, strict=True)
        }

    trial, params = load_function(f"{CALIBRATED[paper]}:trial"), load_config({})[paper]
    cohorts = simulated_claims(
        trial, paper, catalogue.claims(paper), scenario, params | {"seed": 1}
    )
    assert too_often_wrong(map(errors, cohorts), *LIMITS[scenario]) == []
