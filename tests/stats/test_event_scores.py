import math

import pytest

from eegrepro.stats.event_scores import EventCounts, event_scores, pool


@pytest.mark.parametrize(
    ("detections", "detected", "false_alarms"),
    [
        ([], 0, 0),
        ([(965, 971)], 1, 0),
        ([(960, 969)], 0, 1),
        ([(1099, 1105)], 1, 0),
        ([(1101, 1105)], 0, 1),
        ([(100, 110), (190, 200)], 0, 1),
        ([(100, 110), (201, 210)], 0, 2),
        ([(2000, 2700)], 0, 3),
        ([(1010, 1010)], 1, 0),
        ([(3590, 9000), (5000, 5010), (-20, -10)], 0, 1),
    ],
)
def test_the_szcore_rules(detections, detected, false_alarms):
    assert event_scores([(1000, 1040)], detections, 3600) == (1, detected, false_alarms, 3600)


def test_unsorted_and_nested_events_are_not_lost():
    assert event_scores([(2000, 2040), (1000, 1040)], [(2000, 2010), (10, 20)], 3600)[:3] == (
        2,
        1,
        1,
    )
    assert event_scores([(1000, 1040)], [(800, 1010), (810, 820)], 3600)[:3] == (1, 1, 0)


def test_counts_are_pooled_before_they_are_divided():
    scores = pool([EventCounts(3, 2, 1, 3600), EventCounts(1, 1, 2, 7200)])
    assert scores == pytest.approx((4, 3, 3, 3, 0.75, 0.5, 0.6, 24))


def test_a_score_of_no_events_is_not_a_number():
    scores = pool([event_scores([], [], 60)])
    assert all(map(math.isnan, (scores.sensitivity, scores.precision, scores.f1)))
    assert scores.false_alarms_per_day == 0
