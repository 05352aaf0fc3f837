"""A recording from columns of numbers, some of them EEG and others times, counters or flags."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from eegrepro.errors import InputError
from eegrepro.formats.channels import Channel, Request, select
from eegrepro.formats.gaps import find_missing, runs, without_lost
from eegrepro.formats.timing import Timing, timing
from eegrepro.formats.units import SECONDS_PER
from eegrepro.formats.values import COUNTER, DRIFT, FLAG, doubt
from eegrepro.limits import check_limit
from eegrepro.recording import Array, Recording, Segment

_TIME = re.compile(r"(t|times?|timestamps?|seconds?|secs?|zeit|temps|tiempo|elapsed.time)", re.I)
_LIKE_TIME = re.compile(r"time|zeit|clock|elapsed|unix|^ts$", re.I)
_INDEX = re.compile(r"(|#|index|n|samples?|sample.?(index|number)|unnamed: 0)", re.I)
_NAME_AND_UNIT = re.compile(
    rf"(.*?)\s*(?:[(\[](.*)[)\]]|[_ /]({'|'.join(SECONDS_PER)}|[uµμmn]V))?", re.S
)
_LABELS = re.compile(r"y|(is.?)?(label|class|target|seizure|sz|ictal)(e?s)?", re.I)
_MANY_COLUMNS = 64
_UNIX_TIMES = (5e8, 5e9)


class NoRateError(InputError):
    """Nothing says how fast the file was sampled."""


@dataclass
class Table:
    """`columns` is (columns, samples), with NaN where a cell is empty or `unreadable`.

    `rows` has each sample's line in a text file, and `rate` is one that the file states.
    """

    columns: Array
    headings: list[str]
    rows: Array | None = None
    rate: float | None = None
    unreadable: dict[tuple[int, int], str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def place(self, sample: int) -> str:
        return f"sample {sample + 1}" if self.rows is None else f"row {self.rows[sample]}"


def from_table(path: Path, table: Table, request: Request) -> Recording:
    columns, warnings = table.columns, list(table.warnings)
    check_limit(path, "channels", len(columns))
    if len(columns) > max(columns.shape[1], _MANY_COLUMNS):
        warnings.append("it has more columns than rows, and each column was taken for a channel")
    elif _has_epochs_as_rows(table):
        warnings.append(
            "each row looks like an epoch of one channel, but each column was taken for a channel; "
            "save each epoch as a file with a row for each sample"
        )
    with np.errstate(all="ignore"):
        doubts = [doubt(column) for column in columns]
        headings = table.headings or _headings(columns, doubts)
    names, units = zip(*map(_name_and_unit, headings), strict=True)
    is_blank = np.asarray(np.isnan(columns).all(axis=1))
    clocks = [
        index
        for index, name in enumerate(names)
        if _TIME.fullmatch(name) or (_LIKE_TIME.search(name) and doubts[index] in (COUNTER, DRIFT))
    ]
    # A column that is plainly called time goes before, say, the time of a marker.
    clocks.sort(key=lambda index: not _TIME.fullmatch(names[index]))
    clock = next((index for index in clocks if not is_blank[index]), None)
    rate = table.rate or request.rate
    if rate is None and clock is None:
        raise NoRateError(f"{path}: it has no time column, and so needs a `rate`, in Hz")

    channels = []
    for index, name in enumerate(names):
        channel = Channel(name, 1.0, units[index], doubt=doubts[index])
        if index in clocks or _INDEX.fullmatch(name):
            channel = channel._replace(excluded="a time or index column")
        if is_blank[index]:
            channel = channel._replace(fault="a column without numbers")
        channels.append(channel)
        if _LABELS.fullmatch(name) and doubts[index] == FLAG and not request.channels:
            warnings.append(f"its column {name} is not read as marks; give those in `events`")
    chosen = select(path, channels, request)
    is_lost, damaged = find_missing(columns[chosen.indices])
    if set(damaged.values()) == {len(is_lost) - 1}:  # Only the last row was cut short.
        is_lost[-1], damaged = True, {}
    for (sample, column), cause in table.unreadable.items():
        # Text in place of a sample may be a second header, or an error message: no lost sample.
        if is_lost[sample] and column in chosen.indices:
            raise InputError(f"{path}, {table.place(sample)}: {cause}")
    if is_lost.all():
        raise InputError(f"{path}: every sample lacks most of its values")
    for row, sample in damaged.items():
        index = chosen.indices[row]
        cause = table.unreadable.get((sample, index), "a missing or infinite value")
        channels[index] = channels[index]._replace(
            fault=f"incomplete ({table.place(sample)}: {cause})"
        )
    if damaged:
        chosen = select(path, channels, request)
    with np.errstate(over="ignore"):
        signals = chosen.combine(columns[chosen.indices] * np.c_[chosen.to_microvolts])
    is_lost |= ~np.isfinite(signals).all(axis=0)

    if clock is None:
        timed = Timing(rate or 0.0, [Segment(0, len(is_lost), 0.0)], [])
    else:
        timed = _timed(path, table, clock, units[clock], rate, is_lost)
        signals, is_lost = signals[:, ~is_lost], is_lost[:0]
    check_limit(path, "samples a second", timed.rate)
    fields = chosen.fields(table.notes, [*warnings, *timed.warnings])
    fields["rate"] = timed.rate
    recording = Recording.from_array(signals, segments=timed.segments, **fields)
    return without_lost(recording, runs(is_lost))


def _has_epochs_as_rows(table: Table) -> bool:
    """Whether time seems to run along the rows of a wide table, as in data sets for classifiers."""
    if len(table.columns) <= _MANY_COLUMNS:
        return False
    ends_in_class = bool(table.headings and _LABELS.fullmatch(table.headings[-1]))
    if ends_in_class and re.fullmatch(r"[xvst]?\d+", table.headings[-2], re.I):
        return True
    # A signal changes less from one sample to the next than from one epoch to the next.
    block = np.nan_to_num(table.columns[1:-1, :1000])
    with np.errstate(all="ignore"):
        along_rows, down_columns = (np.median(abs(np.diff(block, axis=axis))) for axis in (0, 1))
        spread = np.median(abs(block - np.median(block, axis=1, keepdims=True)))
    return bool(along_rows < down_columns / 2 and down_columns > spread)


def _timed(
    path: Path, table: Table, clock: int, unit: str, rate: float | None, is_lost: Array
) -> Timing:
    """The timing of the samples that are not lost, from the first row's time on."""
    samples, times = np.flatnonzero(~is_lost), table.columns[clock]
    if (bad := samples[~np.isfinite(times[samples])]).size or not samples.size:
        sample = int(bad[0]) if bad.size else 0
        cause = table.unreadable.get((sample, clock), "the time is missing or infinite")
        raise InputError(f"{path}, {table.place(sample)}: {cause}")
    with np.errstate(all="ignore"):
        timed = timing(path, times[samples], unit, rate, lambda n: table.place(int(samples[n])))
    delay = int(np.isfinite(times[: samples[0]]).sum()) / timed.rate
    warnings = list(timed.warnings)
    if len(timed.segments) > 1:
        warnings.append("its times jump, and no window spans such a gap")
    return Timing(timed.rate, [s._replace(onset=s.onset + delay) for s in timed.segments], warnings)


def _headings(columns: Array, doubts: list[str]) -> list[str]:
    """Names for columns that have none. Counters and clocks take no channel's number."""
    if len(columns) == 1:
        return ["ch1"]
    headings, count = [], 0
    for index, column in enumerate(columns):
        values = column[np.isfinite(column)]
        steps = np.diff(values)
        is_rising = len(steps) >= 8 and steps.min() >= 0 and steps.max() > 0
        if (
            is_rising
            and index == 0
            and not _saturates(values)
            and (_is_even(steps) or (values % 1).any())
        ):
            headings.append("index" if steps[0] == 1 else "time")
        elif doubts[index] == COUNTER:
            is_unix = _UNIX_TIMES[0] < values[0] < _UNIX_TIMES[1]
            headings.append("timestamp" if is_unix else f"column {index + 1}")
        else:
            count += 1
            headings.append(f"ch{count}")
    return headings


def _saturates(values: Array) -> bool:
    """Whether a rising column stays at its last value far longer than at any other."""
    counts = np.unique(values, return_counts=True)[1]
    return bool(counts[-1] > 4 * counts[:-1].max())


def _is_even(steps: Array) -> bool:
    return bool(steps.min() > 0 and np.mean(abs(steps / np.median(steps) - 1) < 0.5) > 0.9)


def _name_and_unit(heading: str) -> tuple[str, str]:
    match = _NAME_AND_UNIT.fullmatch(heading)
    return (match[1], match[2] or match[3] or "") if match else (heading, "")
