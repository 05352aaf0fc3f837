"""Tables of events, and the marks of a break in the recording."""

import csv
import math
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from pathlib import Path

from eegrepro.errors import refuse
from eegrepro.formats import event_columns
from eegrepro.formats.account import ANY_RECORDING, HARMLESS, USED, WARNING, Marks, MarksFile, Part
from eegrepro.formats.event_columns import NO, ROLES, YES, Columns, Time, find_columns, heading
from eegrepro.formats.tabular import (
    MISSING,
    SURPLUS,
    Row,
    column_name,
    count_worksheets,
    number_parser,
    protect,
    read_rows,
)
from eegrepro.marks import (
    BACKGROUND,
    BREAK,
    PASSED_OVER,
    SEIZURE,
    SEIZURE_END,
    is_doubtful,
    mentions_seizure,
    merge,
    read_as,
)
from eegrepro.recording import Event, Params, Segment
from eegrepro.wording import some_of

# A table with this many rows, evenly spaced at most so many seconds apart, labels each epoch.
_FEWEST_EPOCHS, _LONGEST_EPOCH = 10, 30.0
_TIMELESS = Part("rows with no time", HARMLESS, "they mark nothing")
_Parser = Callable[[str], float]


@dataclass(frozen=True)
class EventOptions:
    """How to read a file of marks.

    `rate` is for times in samples, and `labels` mean a seizure. `codes` is given for BIDS: its
    events.json, whose HED tags may say that a value is a seizure. `columns` is the dataset's
    `event_columns`.
    """

    rate: float | None = None
    labels: tuple[str, ...] = ()
    codes: Params | None = field(default=None, hash=False)
    columns: Params = field(default_factory=dict, hash=False)


def read_events(
    path: Path, rate: float | None = None, labels: Collection[str] = (), codes: Params | None = None
) -> list[Event]:
    """Every mark in a table, whichever recording it is of. See `EventOptions` for the rest."""
    found = read_event_table(path, EventOptions(rate, tuple(labels), codes)).by_recording.values()
    refuse(f"{path}:", [fault for marks in found for fault in marks.faults])
    return sorted(event for marks in found for event in marks.events)


def read_event_table(path: Path, options: EventOptions) -> MarksFile:
    """A table with a header and a row for each mark. BIDS's, SzCORE's and TUSZ's are such."""
    onset = column_name(options.columns.get("onset", "onset"))
    rows = read_rows(path, onset, heading(ROLES["onset"]), keep_surplus=True)
    table = MarksFile("a table of events", {})
    if (sheets := count_worksheets(path)) > 1:
        warning = f"only one of the {sheets} worksheets of {path.name} was read"
        table.parts.append(Part("its other worksheets", WARNING, warning))
    if not rows:
        table.by_recording[ANY_RECORDING] = Marks()
        return table
    columns = find_columns(path, rows, options.rate, options.codes, options.columns)
    parse = number_parser(rows, *(time.column for each in columns.times for time in each.values()))
    tags = _seizure_tags(options.codes or {})
    labels = {number: _label(cells, columns, options.labels, tags) for number, cells in rows}
    table.parts += _account_of_columns(rows, columns, labels, options, parse)
    by_recording: dict[str, list[Row]] = {}
    for row in rows:
        name = row.cells[columns.recording] if columns.recording else ANY_RECORDING
        by_recording.setdefault(name, []).append(row)
    if columns.recording and (unnamed := by_recording.pop("", None)):
        where = _rows([row.number for row in unnamed])
        warning = f"{where} of {path.name}: no recording is named, so not used"
        table.parts.append(Part(where, WARNING, warning))
    for name, own in by_recording.items():
        table.by_recording[name] = _marks(own, columns, labels, options, parse)
    return table


def _label(
    cells: dict[str, str],
    columns: Columns,
    labels: Collection[str],
    tags: dict[tuple[str, str], str],
) -> str:
    texts = [cells[name] for name in columns.labels if cells[name].lower() not in MISSING]
    # pandas writes the code 1 as 1.0.
    first, *others = [re.sub(r"^(\d+)\.0$", r"\1", text) for text in texts] or [""]
    flag = cells[columns.flag].lower() if columns.flag else ""
    if flag in NO:
        return first if first and read_as(first, labels) == PASSED_OVER else "background"
    if columns.are_seizures or flag in YES:
        if not first or first.lower() in YES:
            return "seizure"
        if first.lower() in NO:
            return "background"
        # As a remark, a kind such as `focal` is understood, `PNES` denies, and any other warns.
        return first if read_as(first, labels) in (SEIZURE, BACKGROUND) else f"seizure: {first}"
    if read_as(first, labels) != PASSED_OVER:
        return first
    # The first column may give only the kind of mark, as in Comment/seizure.
    for other in others:
        if read_as(other, labels) in (SEIZURE, SEIZURE_END):
            return f"{first}/{other}"
    return next((f"{cell[1]}/{tags[cell]}" for cell in cells.items() if cell in tags), first)


def _marks(
    rows: list[Row], columns: Columns, labels: dict[int, str], options: EventOptions, parse: _Parser
) -> Marks:
    """The marks in one recording's rows."""
    marks = Marks()
    for row in rows:
        label = labels[row.number]
        is_seizure = read_as(label, options.labels) in (SEIZURE, SEIZURE_END)
        _add_row(marks, row, label, is_seizure, columns, parse)
    counts = (row.cells.get(columns.seizure_count, "") for row in rows)
    if (promised := max(map(int, filter(str.isdecimal, counts)), default=0)) > len(marks.events):
        warning = f"its events count {promised} seizures, and give the times of fewer"
        marks.parts.append(Part(f"column '{columns.seizure_count}'", WARNING, warning))
    codes = {event.label.lower() for event in marks.events}
    if codes <= YES | NO and any(read_as(c, options.labels) == PASSED_OVER for c in codes & YES):
        warning = "its marks are labelled only 0 or 1; if 1 is a seizure, set `seizure_labels: [1]`"
        marks.parts.append(Part("the labels", WARNING, warning))
    marks.events = sorted(_joined(marks.events) if "channel" in rows[0].cells else marks.events)
    may_be_ictal = any(code in YES or read_as(code, options.labels) == SEIZURE for code in codes)
    if may_be_ictal and not any(event.duration for event in marks.events):
        marks.events = _as_epochs(marks.events)
    return marks


def _add_row(
    marks: Marks, row: Row, label: str, is_seizure: bool, columns: Columns, parse: _Parser
) -> None:
    """A bad row is a fault if it is a seizure's, and else costs a warning."""
    number, cells = row

    def leave_out(cause: object) -> None:
        warning = f"row {number} of its events, '{label}', was not used: {cause}"
        marks.parts.append(Part(f"row {number}", WARNING, warning))

    try:
        if SURPLUS in cells:
            is_seizure |= any(map(mentions_seizure, cells.values()))
            raise ValueError("more cells than the header; put quotes around such a value")
        spans = [_span(cells, times, parse, columns, is_seizure) for times in columns.times]
    except ValueError as error:
        # Under `seizure_start`, a row with no digit gives the units, or says that there is none.
        has_digit = any(re.search(r"\d", cells[column]) for column, _ in columns.times[0].values())
        if is_seizure and (has_digit or not columns.are_seizures):
            marks.faults.append(f"row {number}: {error}")
        else:
            leave_out(error)
        return
    marks.events += [Event(*span, label) for span in spans if span]
    counts_none = cells.get(columns.seizure_count) == "0"
    lists_a_free_recording = counts_none or (columns.recording and label == "seizure")
    if any(spans):
        if is_seizure and counts_none:
            marks.faults.append(f"row {number}: has a seizure, though it counts none")
    elif is_seizure and not lists_a_free_recording:
        leave_out("it has no times")
    elif _TIMELESS not in marks.parts:
        marks.parts.append(_TIMELESS)


def _span(
    cells: dict[str, str], times: dict[str, Time], parse: _Parser, columns: Columns, is_needed: bool
) -> tuple[float, float] | None:
    """The onset and duration, or None if the row has no such mark. A ValueError names a fault."""
    given = [role for role, time in times.items() if cells[time.column].lower() not in MISSING]
    # Where every row is a seizure's, times that are all empty, 0 or -1 say that there is none.
    may_be_none = columns.are_seizures or times is not columns.times[0]
    if "onset" not in given and (not is_needed or (may_be_none and not given)):
        return None
    seconds = {}
    for role in dict.fromkeys(["onset", *given]):
        name, per_second = times[role]
        try:
            seconds[role] = parse(cells[name]) / per_second
        except ValueError as error:
            advice = "; it is in seconds" if per_second == 1 else ""
            raise ValueError(f"{name} {error}{advice}") from None
    if may_be_none and len(seconds) > 1 and {*seconds.values()} in ({0}, {-1}):
        return None
    onset = seconds["onset"]
    duration = seconds.get("duration") or round(seconds.get("end", onset) - onset, 9)
    if duration < 0:
        raise ValueError(
            "duration is negative" if "duration" in seconds else "it ends before its onset"
        )
    return onset, duration


def _as_epochs(events: list[Event]) -> list[Event]:
    """Where a table of times and labels has a row for each epoch, one mark for each run of rows."""
    steps = [later.onset - earlier.onset for earlier, later in pairwise(events)]
    if len(events) < _FEWEST_EPOCHS or not 0 < min(steps) <= _LONGEST_EPOCH:
        return events
    step = sum(steps) / len(steps)
    if max(steps) > 1.5 * min(steps) or not math.isclose(
        steps[0], step, rel_tol=0.01, abs_tol=1e-3
    ):
        return events
    runs = ([*run] for _, run in groupby(events, lambda event: event.label))
    return [Event(run[0].onset, round(len(run) * step, 9), run[0].label) for run in runs]


def _account_of_columns(
    rows: list[Row], columns: Columns, labels: dict[int, str], options: EventOptions, parse: _Parser
) -> Iterator[Part]:
    uses = dict.fromkeys(columns.labels, "the label")
    uses |= {time.column: f"the {role}" for each in columns.times for role, time in each.items()}
    uses |= {
        columns.flag: "whether the row is a seizure",
        columns.recording: "which recording the row is of",
        columns.seizure_count: "how many seizures there are",
        "channel": "copies of a mark for each channel are joined",
    }
    ignored = {*map(column_name, options.columns.get("ignore", ()))}
    described = {*map(column_name, options.codes or ())}
    for name in (name for name in rows[0].cells if name != SURPLUS):
        part = f"column '{name}'"
        filled = [row for row in rows if row.cells[name].lower() not in MISSING]
        is_remark = name in columns.labels[1:] or event_columns.REMARKS.fullmatch(name)
        if name in ignored:
            yield Part(part, HARMLESS, "`event_columns` says to ignore it")
        elif is_remark and (odd := _contradicting(filled, name, labels, options.labels)):
            warning = f"{part} of its events may say otherwise than the label, in {_rows(odd)}"
            yield Part(part, WARNING, warning)
        elif name in uses:
            yield Part(part, USED, uses[name])
        elif not filled:
            yield Part(part, HARMLESS, "empty")
        elif is_remark:
            yield Part(part, HARMLESS, "no remark in it contradicts a label")
        elif event_columns.HARMLESS.fullmatch(name) or name in described:
            yield Part(part, HARMLESS, "it only describes the marks")
        elif _repeats_the_times(filled, name, columns, parse):
            yield Part(part, HARMLESS, "it agrees with the times that were used")
        elif columns.recording and _is_one_per_recording(rows, name, columns.recording):
            yield Part(part, HARMLESS, "it says whose the recording is")
        else:
            advice = "say what it is, or to ignore it, in `event_columns`"
            yield Part(part, WARNING, f"{part} of its events was not used; {advice}")


def _contradicting(
    rows: list[Row], column: str, label_of: dict[int, str], labels: Collection[str]
) -> list[int]:
    """The rows where a remark doubts a seizure, or names one that the label does not."""
    return [
        number
        for number, cells in rows
        if (
            is_doubtful(cells[column])
            if read_as(label_of[number], labels) in (SEIZURE, SEIZURE_END)
            else mentions_seizure(cells[column]) and not is_doubtful(cells[column])
        )
    ]


def _repeats_the_times(rows: list[Row], name: str, columns: Columns, parse: _Parser) -> bool:
    """Whether this is an end beside a duration, or the reverse, and they agree within a second."""
    if name not in (time.column for time in columns.spare.values()):
        return False
    times = columns.times[0] | columns.spare
    try:
        seconds = [{r: parse(c[n]) / per for r, (n, per) in times.items()} for _, c in rows]
    except ValueError:
        return False
    return all(abs(each["onset"] + each["duration"] - each["end"]) <= 1 for each in seconds)


def _is_one_per_recording(rows: list[Row], name: str, recording: str) -> bool:
    """Whether this is a column of people, and no recording's rows are those of two."""
    pairs = {(cells[recording], cells[name]) for _, cells in rows}
    return bool(event_columns.PERSON.fullmatch(name)) and len(pairs) == len(dict(pairs))


def _rows(numbers: list[int]) -> str:
    return f"row{'s' * (len(numbers) > 1)} {some_of([*map(str, numbers)])}"


def _seizure_tags(codes: Params) -> dict[tuple[str, str], str]:
    """By column and value, the HED tag that makes it a seizure or a seizure's end."""
    found = {}
    for column, about in codes.items():
        by_value = about.get("HED") if isinstance(about, dict) else None
        for value, text in by_value.items() if isinstance(by_value, dict) else ():
            tags = [tag.strip().rpartition("/")[2] for tag in re.split(r"[(),]", str(text))]
            # Read together with the other tags, since one of them may put it in doubt.
            named = [tag for tag in tags if read_as(tag) == SEIZURE]
            if named and read_as(f"{text}/{named[0]}") != PASSED_OVER:
                end = " offset" if "Offset" in tags else ""
                found[column_name(column), value] = named[0] + end
    return found


def _joined(events: list[Event]) -> list[Event]:
    """One mark where the file repeats it for each channel, as TUSZ does."""
    by_label: dict[str, list[Event]] = {}
    for event in events:
        by_label.setdefault(event.label, []).append(event)
    return [
        Event(start, round(end - start, 9), label)
        for label, own in by_label.items()
        for start, end in merge(((on, on + duration) for on, duration, _ in set(own)), -1e-9)
    ]


def write_events(path: Path, events: Iterable[Event]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(["onset", "duration", "trial_type"])
        writer.writerows((onset, duration, protect(label)) for onset, duration, label in events)


def split_at_breaks(segments: list[Segment], events: list[Event], rate: float) -> list[Segment]:
    """Cut the segments where a mark says that the recording was interrupted."""
    for onset, duration, label in events:
        if read_as(label) != BREAK:
            continue
        # Only MNE's skips are padded with samples; other marks time what is no longer there.
        padding = round(duration * rate) if label.lower() == "bad_acq_skip" else 0
        pieces = []
        for start, stop, begin in segments:
            cut = start + round((onset - begin) * rate)
            resume = max(cut + padding, start)
            pieces.append(Segment(start, min(cut, stop), begin))
            pieces.append(Segment(resume, stop, begin + (resume - start) / rate))
        segments = [piece for piece in pieces if piece.start < piece.stop]
    return segments
