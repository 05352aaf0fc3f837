"""One decision on whether start times can be believed, which also orders the files."""

from pathlib import Path

import pytest

from eegrepro.formats.features import Facts
from eegrepro.formats.sheet import Entry
from eegrepro.steps.load import assemble
from eegrepro.study.clock import clock_warnings
from eegrepro.study.study import Item

HOUR = 3600


def nights(starts, hours=8, origin=""):
    items = [
        Item(
            Entry(Path(), f"night{number}", "p1", origin=origin),
            Facts(start=start, duration=hours * HOUR),
            {},
        )
        for number, start in zip((1, 2, 10), starts, strict=True)
    ]
    return assemble(items[::-1], {"skip_unreadable": False}).items


@pytest.mark.parametrize(
    "starts",
    [
        ["2000-01-01T23:00", "2000-01-01T22:00", "2000-01-01T21:00"],
        ["2000-01-03T00:00", "2000-01-01T00:00", "2000-01-01T00:00"],
        ["2000-01-03T00:00", "", "2000-01-01T00:00"],
    ],
    ids=["overlapping on one date", "repeated", "missing"],
)
def test_anonymised_times_are_not_believed_and_names_give_the_order(starts):
    items = nights(starts)
    assert [item.entry.recording for item in items] == ["night1", "night2", "night10"]
    assert {item.clock for item in items} == {None}
    assert "1 of 1 patients" in clock_warnings(items)[0]


def test_real_times_give_the_order_and_the_time_of_day():
    items = nights(["2000-01-03T23:00", "2000-01-02T22:00", "2000-01-01T21:00"])
    assert [item.entry.recording for item in items] == ["night10", "night2", "night1"]
    assert [item.clock / HOUR for item in items] == [21, 46, 71]
    assert clock_warnings(items) == []


@pytest.mark.parametrize(("hours", "origin"), [(1 + 1 / HOUR, ""), (8, "one file")])
def test_rounding_and_parts_of_one_recording_may_overlap_on_one_date(hours, origin):
    items = nights(["2000-01-01T03:00", "2000-01-01T02:00", "2000-01-01T01:00"], hours, origin)
    assert [item.clock / HOUR for item in items] == [1, 2, 3]
