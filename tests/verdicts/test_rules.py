import math

import pytest

from eegrepro.stats.intervals import Estimate
from eegrepro.study.analysis import Analysis, Measurement, NotTested, Readings, Skill
from eegrepro.verdicts import judge

RATE = {"statement": "", "published": 0.8, "test": "at least", "tolerance": 0.05}
SAME = {"statement": "", "published": 0.0, "tolerance": 0.05}
ABOVE = {"statement": "", "published": 0.5, "test": "above"}
BELOW = {"statement": "", "published": 0.05, "test": "below"}
NAME = {"statement": "", "published": "Cz"}
PLANTED = {**RATE, "planted": {"statement": "all of it.", "value": 1.0}}
GOOD, POOR = Measurement(0.8, 0.7, 0.9), Measurement(0.5, 0.4, 0.6)
WORKS, GUESSES = Estimate(0.8, 0.7, 0.9), Estimate(0.55, 0.45, 0.65)


def row(claim, outcome, basis="other data", planted=None, **analysis):
    outcomes = {"c": outcome} if outcome else {}
    return judge({"c": claim}, Analysis({}, outcomes, **analysis), basis, planted or {}).iloc[0]


@pytest.mark.parametrize(
    ("claim", "outcome", "basis", "verdict"),
    [
        (RATE, Measurement(0.75, 0.7, 0.8), "own data", "replicated"),
        (RATE, Measurement(0.74, 0.7, 0.8), "own data", "inconclusive"),
        (RATE, Measurement(0.78, 0.765, 0.795), "own data", "inconclusive"),
        (RATE, Measurement(0.78), "own data", "inconclusive"),
        (RATE, Measurement(0.70, 0.66, 0.74), "own data", "not replicated"),
        (RATE, Measurement(1.0, 0.95, 1.0), "other data", "supported"),
        (RATE, Measurement(0.8, doubt="Two files."), "other data", "inconclusive"),
        (RATE, NotTested("No Cz."), "other data", "not tested"),
        (SAME, Measurement(0.0, -0.05, 0.05), "other data", "supported"),
        (SAME, Measurement(0.0, -0.06, 0.05), "other data", "inconclusive"),
        (SAME, Measurement(0.1, 0.06, 0.14), "other data", "not supported"),
        (ABOVE, Measurement(0.6, 0.51, 0.7), "other data", "supported"),
        (ABOVE, Measurement(0.6, 0.49, 0.7), "other data", "inconclusive"),
        (ABOVE, Measurement(0.5), "other data", "not supported"),
        (BELOW, Measurement(0.01), "other data", "supported"),
        (BELOW, Measurement(0.2, 0.1, 0.3), "other data", "not supported"),
        (NAME, Measurement("Cz"), "other data", "supported"),
        (NAME, Measurement("Pz", plausible=["Cz"]), "other data", "inconclusive"),
        (NAME, Measurement("Pz", plausible=["Oz"]), "other data", "not supported"),
        ({**SAME, "printed": True}, Measurement(0.0), "simulation", "consistent"),
        ({**SAME, "printed": True}, Measurement(0.5), "own data", "inconsistent"),
        (PLANTED, Measurement(1.0), "simulation", "recovered"),
        (PLANTED, Measurement(0.8), "simulation", "missed"),
        (RATE, Measurement(0.8), "simulation", "not tested"),
    ],
)
def test_verdict(claim, outcome, basis, verdict):
    assert row(claim, outcome, basis).verdict == verdict


@pytest.mark.parametrize(
    ("condition", "outcome", "skill", "verdict"),
    [
        ("holds_only_if", GOOD, Skill("it", WORKS, 0.5), "supported"),
        ("holds_only_if", GOOD, Skill("it", GUESSES, 0.5), "inconclusive"),
        ("holds_only_if", POOR, Skill("it", GUESSES, 0.5), "not supported"),
        ("holds_only_if", GOOD, Skill("it", WORKS, 0.5, p=0.03), "inconclusive"),
        ("holds_only_if", GOOD, Skill("it", GUESSES, 0.5, p=0.02), "supported"),
        ("decided_only_if", POOR, Skill("it", WORKS, 0.5), "not supported"),
        ("decided_only_if", POOR, Skill("it", GUESSES, 0.5), "inconclusive"),
        ("decided_only_if", GOOD, Skill("it", GUESSES, 0.5), "inconclusive"),
    ],
)
def test_a_verdict_needs_a_method_that_works(condition, outcome, skill, verdict):
    assert row({**RATE, condition: "s"}, outcome, skills={"s": skill}).verdict == verdict


@pytest.mark.parametrize(
    ("site", "verdict"),
    [(WORKS, "inconclusive"), (GUESSES, "supported"), (Estimate(0.65, 0.55, 0.75), "supported")],
)
def test_a_confound_that_predicts_as_well_leaves_the_claim_open(site, verdict):
    skills = {"s": Skill("it", WORKS, 0.5, confounds={"site": Skill("site", site, 0.5)})}
    judged = row({**RATE, "holds_only_if": "s"}, GOOD, skills=skills)
    assert (judged.verdict, "'site'" in judged.note) == (verdict, verdict == "inconclusive")


@pytest.mark.parametrize(
    ("needs", "reason"),
    [
        ({"people": 10}, "10 or more people; these data have 9"),
        ({"electrodes": ["Cz", "O1"]}, "the electrodes Cz, which"),
        ({"protocol": "sleep"}, "sleep as the protocol; these data have rest"),
    ],
)
@pytest.mark.parametrize("outcome", [POOR, None])
def test_data_that_cannot_speak_test_nothing(needs, reason, outcome):
    offers = {"people": 9, "electrodes": ["O1"], "protocol": "rest"}
    judged = row({**RATE, "needs": needs}, outcome, available=offers)
    assert judged.verdict == "not tested"
    assert reason in judged.note
    assert row({**RATE, "needs": offers}, GOOD, available=offers).verdict == "supported"


@pytest.mark.parametrize(
    ("claim", "outcome", "reason"),
    [
        (RATE, Measurement(0.76, 0.7, 0.82), "within the tolerance, and the interval reaches it"),
        (RATE, Measurement(0.76, 0.73, 0.79), "the whole interval is lower, but maybe"),
        (RATE, Measurement(0.7, 0.55, 0.85), "but the interval is wide"),
        (ABOVE, Measurement(0.6, 0.49, 0.7), "the interval includes 0.5"),
        ({**ABOVE, "holds_only_if": "s"}, GOOD, "the method is not shown to beat chance"),
        (RATE, NotTested("Cz is absent. So is Pz."), "Cz is absent"),
    ],
)
def test_a_verdict_has_its_reason_in_a_few_words(claim, outcome, reason):
    given = row(claim, outcome, skills={"s": Skill("it", GUESSES, 0.5)}).reason
    assert reason in given
    assert len(given.split()) <= 12


@pytest.mark.parametrize(
    ("claim", "ends"),
    [(RATE, [0.75, math.nan]), (SAME, [-0.05, 0.05]), (BELOW, [math.nan, 0.05])],
)
def test_the_table_has_the_range_that_bears_a_claim_out(claim, ends):
    judged = row(claim, GOOD)
    assert [judged.accepted_from, judged.accepted_to] == pytest.approx(ends, nan_ok=True)


def test_a_claim_fails_only_if_every_reading_does():
    judged = row(RATE, Readings({"plain": POOR, "balanced": GOOD}))
    assert (judged.verdict, judged.ours) == ("supported", 0.8)
    assert "plain: 0.5 (0.4 to 0.6)" in judged.note
    assert row(RATE, Readings({"plain": POOR, "balanced": POOR})).verdict == "not supported"


def test_a_cohort_may_plant_another_value():
    assert row(PLANTED, Measurement(0.3), "simulation", {"c": 0.3}).verdict == "recovered"


@pytest.mark.parametrize("outcome", [None, Measurement(math.nan)])
def test_a_claim_cannot_go_unanswered(outcome):
    with pytest.raises(ValueError, match=r"differ|NaN"):
        row(RATE, outcome)
