"""Stretches, the choice of constants, verdicts and controls, on features whose truth is known."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.stats import binom, poisson_binom

from eegrepro import InputError
from eegrepro.papers.shrestha.analysis import analyse
from eegrepro.papers.shrestha.evaluation import Evaluation, choose
from eegrepro.papers.shrestha.method import Counts
from eegrepro.papers.shrestha.published import FILES, TABLE2
from eegrepro.papers.shrestha.simulated import CHB01_LEADS, _overstated, chb01_items
from eegrepro.papers.shrestha.sweep import Sweep, claimed_views
from eegrepro.papers.shrestha.timeline import DAY, HOUR, Stretches
from eegrepro.study.clock import in_recorded_order
from eegrepro.study.study import Study
from shrestha_support import PARAMS, QUICK, item, study_from
from support import verdicts

MEASURED = [
    *("accuracy", "ppv", "npv", "same_files", "pre_onset_accuracy"),
    *("every_seizure", "precedes", "beats_random", "low_bands"),
]
SEIZURES = {name: file.seizure for name, file in FILES.items() if file.seizure}
HIGH = np.tile([1, 1, 1, 100, 100, 100], (len(CHB01_LEADS), 1))


def on_chb01(*bursts, seed=0):
    """The analysis of chb01's files with these bursts, each a mapping from files to one."""
    by_file = {name: [own[name] for own in bursts if name in own] for name in FILES}
    items = chb01_items(np.random.default_rng(seed), by_file, QUICK)
    analysis = analyse(Study(items, QUICK, is_own_data=True))
    return analysis, verdicts("shrestha", analysis, "own data")[MEASURED]


def before(seconds, factors=HIGH):
    return {name: (max(30, on - seconds), 12, factors) for name, (on, _) in SEIZURES.items()}


def during(aftermath=0):
    return {name: (on, end - on + aftermath, 10 * HIGH) for name, (on, end) in SEIZURES.items()}


def evaluation_of(*items):
    return Evaluation(in_recorded_order(items), claimed_views(PARAMS), PARAMS)


def controls_of(analysis):
    return analysis.tables["controls"].set_index("key")


@pytest.mark.slow
def test_no_burst_anywhere_replicates_nothing():
    analysis, found = on_chb01()
    assert "replicated" not in set(found)
    assert analysis.tables["table2"].bursts.sum() == 0


@pytest.mark.parametrize("seconds", [pytest.param(90, marks=pytest.mark.slow), 1500])
def test_a_burst_before_every_seizure_and_nowhere_else_replicates(seconds):
    analysis, found = on_chb01(before(seconds), during())
    # Table II's false alarms are not there, and seven seizures cannot show that a band is silent.
    assert found.pop("same_files") == "not replicated"
    assert found.pop("low_bands") == "inconclusive"
    assert set(found) == {"replicated"}
    preceded = analysis.tables["precedence"].query("bands == 'high'").set_index("horizon").preceded
    assert preceded[600] == pytest.approx(1 if seconds == 90 else 1 / 7)


def test_bursts_only_in_seizures_and_their_aftermath_replicate_nothing():
    analysis, found = on_chb01(during(aftermath=200))
    assert "replicated" not in set(found)
    left_in = controls_of(analysis).loc["seizure_left_in"]
    assert left_in.ours == 1
    assert left_in.difference_low > 0


@pytest.mark.slow
def test_the_best_case_finds_a_burst_among_smaller_ones_that_swamp_the_fixed_rule():
    smaller = dict.fromkeys(FILES, (500, 12, 1 + HIGH / 5))
    analysis, found = on_chb01(before(90, HIGH**1.5), smaller)
    assert found["accuracy"] == found["precedes"] == "replicated"
    accuracy = analysis.tables["table3"].set_index("scope").accuracy
    assert accuracy["before_onset"] < 0.25 < 0.95 < accuracy["before_onset_held_out"]
    assert controls_of(analysis).difference["fixed_rule"] < -0.4


@pytest.mark.slow
def test_a_burst_in_the_low_bands_too_fails_that_claim():
    _, found = on_chb01(before(90, np.full_like(HIGH, 100)))
    assert found["low_bands"] == "not replicated"


@pytest.mark.slow
def test_a_trace_of_the_burst_that_leaks_into_the_low_bands_does_not():
    analysis, found = on_chb01(before(90, np.maximum(HIGH, 5)))
    same, own = analysis.outcomes["low_bands"].measurements.values()
    assert same.ours == 0 < own.low
    assert found["low_bands"] == "inconclusive"


@pytest.mark.slow
@pytest.mark.parametrize("is_outer_and_flat", [True, False])
def test_the_excess_stays_only_in_the_views_that_hold_the_burst(is_outer_and_flat):
    factors = np.ones((len(CHB01_LEADS), 6))
    if is_outer_and_flat:
        factors[:2, 3:] = [50, 200, 800]
    else:
        factors[2:, 3:] = [800, 200, 50]
    analysis, _ = on_chb01(before(90, factors))
    rows = controls_of(analysis)
    kept, lost = ["outer_leads"], ["central_leads", "without_flat_spectrum"]
    if not is_outer_and_flat:
        kept, lost = lost, kept
    assert (rows.ours[kept] == 1).all()
    assert (rows.low[lost] <= 0).all()
    assert (rows.difference[lost] < -0.4).all()


@pytest.mark.slow
def test_bursts_and_seizures_that_only_share_a_time_of_day_support_nothing():
    items = [
        item(
            f"{day}_{hour}",
            900,
            bursts=[300] if hour == 2 else [],
            seizures=[800] if hour == 2 and day % 2 else [],
            start=day * DAY + hour * HOUR,
        )
        for day, hour in product(range(12), (2, 9, 12, 15, 18))
    ]
    analysis = analyse(study_from(items))
    assert analysis.outcomes["accuracy"].ours == 54 / 60
    assert "supported" not in set(verdicts("shrestha", analysis, "other data"))
    unmatched = controls_of(analysis).loc["any_time_of_day"]
    assert unmatched.low > unmatched.reference == 0
    hours = analysis.tables["time_of_day"].set_index("hour")
    assert (hours.alarms[2], hours.alarms.sum(), hours.seizures[2]) == (12, 12, 6)
    assert hours.hours_watched[9] == pytest.approx(12 * 889.5 / HOUR)

    unclocked = [replace(each, facts=replace(each.facts, start="")) for each in items]
    analysis = analyse(study_from(unclocked))
    assert verdicts("shrestha", analysis, "other data")["precedes"] == "supported"
    assert any("not matched by time of day" in note for note in analysis.notes)


@pytest.mark.parametrize(
    ("starts", "subject", "crosses"),
    [
        ((0, 1005), "x", True),
        ((0, 1005), "y", False),
        ((0, 9000), "x", False),
        ((0, 5), "x", False),
        ((None, None), "x", False),
    ],
)
def test_a_look_back_and_an_aftermath_cross_files_on_one_clock(starts, subject, crosses):
    second = item("b", 1000, seizures=[200], start=starts[1], subject=subject)
    evaluation = evaluation_of(item("a", 1000, bursts=[900], start=starts[0]), second)
    fixed = evaluation.timeline.sweep.fixed
    assert evaluation.high.preceded(fixed).tolist() == [crosses]
    assert evaluation.before_onset.fired[:, fixed].tolist() == [not crosses, crosses]

    second = item("b", 1000, bursts=[100], start=starts[1], subject=subject)
    evaluation = evaluation_of(item("a", 1000, seizures=[900], start=starts[0]), second)
    assert evaluation.before_onset.fired[:, fixed].tolist() == [False, not crosses]


def test_a_look_back_keeps_clear_of_seizures_and_within_its_limits():
    timeline = evaluation_of(item("a", 9000, seizures=[30, 1000, 1300, 8000])).timeline
    for horizon, spans in ((None, [(650, 995), (4395, 7995)]), (60, [(935, 995), (7935, 7995)])):
        times = [timeline.times[case.look_back] for case in Stretches(timeline, horizon).cases]
        assert [(own[0], own[-1] + 1) for own in times] == spans


def test_matches_are_free_as_long_as_the_look_back_at_its_time_of_day_and_used_once():
    items = chb01_items(np.random.default_rng(0), {}, PARAMS, ["Cz"])
    timeline = evaluation_of(*items, item("other", 9000, start=14 * HOUR, subject="y")).timeline
    stretches = Stretches(timeline)
    matches = stretches.matched(hours=3)
    for case, own in zip(stretches.cases, matches, strict=True):
        assert len(own) >= 3
        assert {len(match) for match in own} == {len(case.look_back)}
        apart = timeline.times[own] - timeline.times[case.look_back]
        assert (np.cos(2 * np.pi * apart / DAY) > np.cos(2 * np.pi * 3.1 / 24)).all()
    used = np.concatenate([*(c.look_back for c in stretches.cases), *map(np.ravel, matches)])
    assert len(np.unique(used)) == len(used)
    assert used.max() < timeline.files[-1].windows.start
    for _, onset, end in timeline.seizures:
        assert not ((timeline.times[used] > onset - 6) & (timeline.times[used] < end + 600)).any()


def test_one_seizure_listed_many_times_is_one_case():
    copies = [item(f"{n}", 900, [300], [800], origin="one") for n in range(16)]
    analysis = analyse(study_from([*copies, *(item(f"free{n}", 900) for n in range(16))]))
    assert len(analysis.tables["seizures"]) == 1
    assert set(verdicts("shrestha", analysis, "other data")[MEASURED]) == {"not tested"}


@pytest.mark.parametrize(("second_start", "judged"), [(100, ["a"]), (900, ["a", "b"])])
def test_files_of_one_origin_that_overlap_on_the_clock_are_one_case(second_start, judged):
    first = item("a", 900, seizures=[800], start=0, origin="one")
    second = item("b", 900, seizures=[700], start=second_start, origin="one")
    assert [file.name for file in evaluation_of(first, second).timeline.files] == judged


def test_the_order_of_the_files_changes_nothing_on_a_clock():
    items = [
        item(f"{n}", 900, [300] if n % 3 else [], [800] if n % 2 else [], n * HOUR)
        for n in range(12)
    ]
    one, other = (analyse(study_from(own)) for own in (items, items[::-1]))
    assert all(table.equals(other.tables[name]) for name, table in one.tables.items())


@pytest.mark.parametrize(
    ("seconds", "onset", "others", "reason"),
    [
        (110, 70, {"lowpass": "30"}, "of the paper's three top bands"),
        (1000, 900, {"lowpass": "30,0 Hz"}, "of the paper's three top bands"),
        (110, 70, {}, "minutes before the median onset"),
        (100, 0, {"lowpass": ""}, "minutes before the median onset"),
    ],
)
def test_low_passed_or_short_excerpts_are_not_tested(seconds, onset, others, reason):
    items = [item(f"{n}", seconds, [], [onset] if n % 2 else [], others=others) for n in range(20)]
    analysis = analyse(study_from(items))
    assert set(verdicts("shrestha", analysis, "other data")[MEASURED]) == {"not tested"}
    assert analysis.available[reason] < 2


def test_a_lowpass_that_is_no_frequency_is_refused():
    with pytest.raises(InputError, match="a: the sheet's `lowpass` is 'low'"):
        evaluation_of(item("a", 99, others={"lowpass": "low"}))


def test_a_recordings_constants_do_not_depend_on_its_own_signal():
    sweep, rng = Sweep(PARAMS), np.random.default_rng(0)
    gains, recordings = rng.normal(size=(6, 1, len(sweep.rules))), np.array([0, 0, 1, 2, 3, 4])
    first = choose(sweep, [*gains], np.zeros((2, 6), int), recordings).rules
    gains[:2] = 100 * rng.normal(size=gains[:2].shape)
    second = choose(sweep, [*gains], np.zeros((2, 6), int), recordings).rules
    assert (first == second).tolist() == [True, True, False, False, False, False]


def test_the_permutation_test_chooses_the_constants_anew_each_time():
    sweep, rng = Sweep(PARAMS), np.random.default_rng(0)
    gains, cases = rng.normal(size=(5, 2, len(sweep.rules))), np.arange(5)
    labellings = np.array([*product((0, 1), repeat=5)])
    scores = [
        gains[cases, labels, choose(sweep, [*gains], np.array([labels, labels]), cases).rules].sum()
        for labels in labellings
    ]
    for true in (3, 11, 20):
        p = choose(sweep, [*gains], np.roll(labellings, -true, axis=0), cases).p
        assert p == np.mean(np.array(scores) >= scores[true])


def test_the_fixed_rules_p_values_are_exact_tails():
    with_seizure = [item(f"s{n}", 1000, [500] if n else [], [995]) for n in range(4)]
    free = [item(f"f{n}", 990, [500] if n < 4 else []) for n in range(12)]
    evaluation = evaluation_of(*with_seizure, *free)
    high, fixed = evaluation.high, evaluation.timeline.sweep.fixed
    matched, random = high.against_matched(fixed), high.against_random(fixed)
    assert (matched.preceded, matched.chance, matched.stretches) == pytest.approx(
        (3 / 4, 1 / 3, 12)
    )
    assert matched.p == pytest.approx(poisson_binom.sf(2, [1 / 4, 2 / 4, 2 / 4, 2 / 4]))
    # Seven alarms in sixteen stretches of one length.
    assert random.p == pytest.approx(binom.sf(2, 4, 1 - np.exp(-7 / 16)))


def test_the_overstated_scenario_falls_short_by_twice_the_tolerance():
    has_seizure, rates = [name in SEIZURES for name in FILES], []
    for seed in range(100):
        planted = _overstated(np.random.default_rng(seed))
        counts = Counts.of(has_seizure, [name in planted for name in FILES])
        as_table2 = np.mean([(name in planted) == row.pattern for name, row in TABLE2.items()])
        rates.append([counts.accuracy.value, counts.sensitivity.value, as_table2])
    # The claims `accuracy`, `every_seizure` and `same_files`.
    np.testing.assert_allclose(np.mean(rates, axis=0), [0.8537 - 0.1, 1 - 0.3, 1 - 0.1], atol=0.02)
