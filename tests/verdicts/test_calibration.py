"""No claim holds on noise, and no true claim fails, in more than 5% of simulated cohorts."""

import pytest
from scipy.stats import binom

from eegrepro import catalogue
from eegrepro.assets import ROOT
from eegrepro.formats.tables import read_table
from eegrepro.steps.calibrate import calibrate
from eegrepro.steps.config import load_config
from eegrepro.steps.job import load_function
from eegrepro.study.analysis import Analysis, Measurement

CALIBRATED = catalogue.calibrated()
KEPT = ROOT / "results/reference/calibration/calibration.tsv"


def too_often_wrong(table):
    """The claims with more errors than a rate of 5% gives one time in a hundred."""
    for row in table.itertuples():
        asserts_effect = not catalogue.claims(row.paper)[row.claim].get("true_without_effect")
        wrong = row.holds if row.scenario == "null" and asserts_effect else row.fails
        if round(wrong * row.runs) > binom.ppf(0.99, row.runs, 0.05):
            yield row.paper, row.claim, row.scenario, wrong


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
        (paper, name, scenario)
        for paper in CALIBRATED
        for name, claim in catalogue.claims(paper).items()
        for scenario in ("null", "published")
        if not claim.get("printed")
    }
    assert table.runs.min() >= 100
    assert [*too_often_wrong(table)] == []


@pytest.mark.slow
@pytest.mark.parametrize("scenario", ["null", "published"])
@pytest.mark.parametrize("paper", CALIBRATED)
def test_the_present_code_is_within_the_limits_on_other_cohorts(paper, scenario):
    trial, params = load_function(f"{CALIBRATED[paper]}:trial"), load_config({})[paper]
    table = calibrate(trial, paper, catalogue.claims(paper), scenario, 20, params | {"seed": 1})
    assert [*too_often_wrong(table)] == []
