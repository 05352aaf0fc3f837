"""The files of marks that public corpora ship: one parser for each layout, and which one fits."""

import re
import struct
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from eegrepro.errors import InputError
from eegrepro.formats.account import ANY_RECORDING, HARMLESS, WARNING, Marks, MarksFile, Part
from eegrepro.formats.events import EventOptions, read_event_table
from eegrepro.formats.tabular import NoHeaderError, decode, number_parser, parse_number, table_bytes
from eegrepro.limits import check_limit
from eegrepro.marks import mentions_seizure
from eegrepro.recording import Event

DAY = 24 * 3600
SIENA = "a Siena list of seizures"
_AS_TABLE = "a table with the columns onset, duration and trial_type"
# Layouts that are known and not read: a pattern of the file's start, its name, and what to do.
_UNREAD = [
    (
        r".*\n((?=.*[01])([01,;\t ]|nan)+\n){10}",
        "a column for each recording and a row for each second, as in the Helsinki neonatal set",
        "write each run of ones as a row of a table with the columns file, seizure_start and "
        "seizure_end",
    ),
    (r"version\s*=\s*lbl_", "TUSZ's .lbl", "name the recording's .tse or .csv instead"),
    (r"<", "XML", f"export the events as {_AS_TABLE}"),
    (r"[\[{]\s*[\"{]", "JSON", f"save the events as {_AS_TABLE}"),
    (r"MATLAB", "a MATLAB file", f"save the events with writetable, as {_AS_TABLE}"),
    (r"Brain ?Vision", "BrainVision's markers", "leave `events` empty: they come with the .vhdr"),
    (r"\[FileInfo\]", "Persyst's .lay", "leave `events` empty, and give this file as the `path`"),
    (r"0 {7}.{248}", "an EDF+ file", "save its marks as .txt with mne.read_annotations(...).save"),
    (r"(?s).{0,6}## time res", "WFDB's annotations", "if they are seizures, end it in .seizures"),
    (r"[\d.]+[\s,;]+[\d.]+", "rows of times with no header", f"add one, to make it {_AS_TABLE}"),
]


def read_marks_file(path: Path, options: EventOptions) -> MarksFile:
    """Any file of marks. The result is shared between calls, so it must not be changed."""
    return _parsed(path, table_bytes(path), options)


@lru_cache(maxsize=64)  # One file may serve a thousand recordings.
def _parsed(path: Path, content: bytes, options: EventOptions) -> MarksFile:
    if path.suffix.lower() in (".seizures", ".seizure") and _is_wfdb(content):
        return read_wfdb(path, content, options.rate)
    text = decode(content)
    if not text.strip():
        raise InputError(f"{path}: is empty; a file that marks nothing still needs its header")
    check_limit(path, "rows", text.rstrip().count("\n"))
    if _has_line(r"registration\s+start\s+time\s*:", text):
        return read_siena_list(text)
    if _has_line(r"file\s*name\s*:", text) and _has_line(
        r"number of seizures.*:|seizure.*time\s*:", text
    ):
        return read_chbmit_summary(text)
    if _has_line(r"version\s*=\s*tse_", text) or path.suffix.lower() in (".tse", ".tse_bi"):
        return read_tse(text)
    try:
        return read_event_table(path, options)
    except NoHeaderError as error:
        if _has_line(r"#\s*(source\s*:\s*seizeit|recording\s*:\s*r\d)", text):
            return read_seizeit1(text)
        for pattern, layout, advice in _UNREAD:
            if re.match(pattern, text.lstrip()[:20_000], re.I):
                raise InputError(f"{path}: its layout is not read: {layout}; {advice}") from None
        raise InputError(f"{error}; name its column of onsets in `event_columns`") from None


def _has_line(pattern: str, text: str) -> bool:
    return bool(re.search(rf'^[ \t"]*(?:{pattern})', text, re.I | re.M))


def _lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that hold anything, numbered, without the padding that a spreadsheet adds."""
    lines = (" ".join(line.split()).strip(' ,;"') for line in text.split("\n"))
    return ((number, line) for number, line in enumerate(lines, 1) if line)


def _unknown_line(number: int, line: str) -> Part:
    warning = f"line {number} of its events was not understood: '{line[:80]}'"
    return Part(f"line {number}", WARNING, warning)


# The codes of WFDB's annotation format. CHB-MIT borrows `[` and `]` for a seizure's onset and end.
_NOTE, _ONSET, _END, _SKIP, _AUX = 22, 32, 33, 59, 63


def _is_wfdb(content: bytes) -> bool:
    """Text has no zero byte, unless it is UTF-16, which names a seizure or an onset here."""
    is_text = re.search(r"(?i)onset|start|seiz", decode(content))
    return b"\0" in content and not is_text


def read_wfdb(path: Path, content: bytes, rate: float | None) -> MarksFile:
    """WFDB's binary annotations, as in CHB-MIT's `.edf.seizures`.

    Each 16-bit word holds a code in its upper 6 bits, and in the rest the samples since the last.
    """
    found, place, sample = [], 0, 0
    try:
        while word := struct.unpack_from("<H", content, place)[0]:
            code, value, place = word >> 10, word & 0x3FF, place + 2
            if code == _SKIP:  # A longer step follows, with its upper half first.
                upper, lower = struct.unpack_from("<hH", content, place)
                sample, place = sample + (upper << 16) + lower, place + 4
            elif code == _AUX:  # So many bytes of text follow, padded to a whole word.
                note = content[place : place + value]
                if stated := re.match(rb"## time resolution: (\d+\.?\d*)", note):
                    rate = float(stated[1])
                place += value + value % 2
            elif code < _SKIP:
                sample += value
                found.append((sample, code))
    except struct.error:
        raise InputError(f"{path}: these WFDB annotations are cut off") from None
    if not rate:
        raise InputError(f"{path}: these WFDB annotations state no rate")
    marks, last_code = Marks(), 0
    for sample, code in found:
        time = sample / rate
        if code == _END and last_code == _ONSET and time > marks.events[-1].onset:
            onset = marks.events.pop().onset
            marks.events.append(Event(onset, time - onset, "seizure"))
        elif code in (_ONSET, _END):
            marks.events.append(Event(time, 0.0, "seizure" if code == _ONSET else "seizure end"))
        last_code = code if code in (_ONSET, _END) else last_code
    if others := sorted({code for _, code in found} - {0, _NOTE, _ONSET, _END}):
        warning = f"WFDB annotations of the codes {others} were not used, as they are not [ or ]"
        marks.parts.append(Part("other annotations", WARNING, warning))
    return MarksFile("WFDB annotations", {ANY_RECORDING: marks})


_MONTAGE_LINE = re.compile(r"channels?\b.*|data sampling rate.*|[-*=_]+", re.I)
_OF_THE_HEADER = Part("the rate and channels", HARMLESS, "each recording's own header gives them")


def read_chbmit_summary(text: str) -> MarksFile:
    """A `chbNN-summary.txt`. Its seizures are timed in seconds from the start of their file."""
    summary = MarksFile("a CHB-MIT summary", {}, [_OF_THE_HEADER])
    blocks: dict[str, dict[str, list[float]]] = {}
    name, parse = "", number_parser([])
    for number, line in _lines(text):
        key, _, value = (each.strip() for each in line.partition(":"))
        edge = re.fullmatch(r"seizure ?\d* (start|end) time|number of (seizures).*", key.lower())
        if re.fullmatch(r"file ?name", key, re.I) and value:
            name = value
            blocks.setdefault(name, {"start": [], "end": [], "seizures": []})
            summary.by_recording.setdefault(name, Marks())
        elif edge and name:
            try:
                time = parse(re.sub(r"(?i) ?s(ec(ond)?s?)?$", "", value))
                blocks[name][edge[1] or edge[2]].append(time)
            except ValueError as error:
                summary.by_recording[name].faults.append(f"line {number}: {error}")
        elif _MONTAGE_LINE.fullmatch(line) or re.match(r"file (start|end) time", key, re.I):
            continue
        elif name or edge:  # Anything else above the first file is a title.
            summary.by_recording.get(name, summary).parts.append(_unknown_line(number, line))
    for name, block in blocks.items():
        marks, starts, ends = summary.by_recording[name], block["start"], block["end"]
        marks.events = [Event(a, b - a, "seizure") for a, b in zip(starts, ends, strict=False)]
        stem = re.sub(r"(?i)\.edf$", "", name)
        if not len(starts) == len(ends) == sum(block["seizures"] or [len(starts)]):
            marks.faults.append(f"{stem}: its count of seizures differs from the times it gives")
        elif any(event.duration <= 0 for event in marks.events):
            marks.faults.append(f"{stem}: a seizure does not end after it starts")
    return summary


_CLOCK = re.compile(r"(?<!\d)([01]?\d|2[0-4])[.:]([0-5]\d)[.:]([0-5]\d)(?!\d)(\(\w+\))?")


def read_siena_list(text: str) -> MarksFile:
    """A `Seizures-list-PNxx.txt`. Its times are those of the clock, and may pass midnight.

    A file's name and its registration times hold for the seizures below them, up to the next name.
    """
    siena = MarksFile(SIENA, {}, [_OF_THE_HEADER])
    blocks: dict[str, list[tuple[str, float]]] = {}
    name = ""
    for number, line in _lines(text):
        key, _, value = (each.strip() for each in line.partition(":"))
        edge = re.fullmatch(r"(registration )?(?:seizure ?\d* )?(start|end) time", key.lower())
        if re.fullmatch(r"file ?name", key, re.I) and value:
            name = value
            siena.by_recording.setdefault(name, Marks())
        elif edge and name:
            marks = siena.by_recording[name]
            # The lists hold slips such as `1 6.49.25`, and some lines give two times.
            if not (times := _CLOCK.findall(value.replace(" ", ""))):
                marks.faults.append(f"line {number}: '{value}' is no time such as 19.58.36")
                continue
            hour, minute, second, _ = next((t for t in times if "electr" in t[3].lower()), times[0])
            if len(times) > 1:
                warning = f"its events give the times '{value}'; {hour}.{minute}.{second} was used"
                marks.parts.append(Part(f"line {number}", WARNING, warning))
            time = 3600 * float(hour) + 60 * float(minute) + float(second)
            blocks.setdefault(name, []).append((f"{edge[1] or 'seizure '}{edge[2]}", time))
        elif _MONTAGE_LINE.fullmatch(line) or re.match(r"seizure n", line, re.I):
            continue
        elif name or edge:  # Anything else above the first file is a title.
            siena.by_recording.get(name, siena).parts.append(_unknown_line(number, line))
    for name, block in blocks.items():
        _time_from_start(name, block, siena.by_recording[name])
    return siena


def _time_from_start(name: str, block: list[tuple[str, float]], marks: Marks) -> None:
    """Fill `marks` from one file's clock times, which are in the order of the list."""
    stated = dict(reversed(block))
    if "registration start" not in stated:
        marks.faults.append(f"{name}: has no registration start time")
        return
    start, end = marks.clock = stated["registration start"], stated.get("registration end")
    for key, time in block:
        seconds = (time - start) % DAY
        if key == "seizure start":
            marks.events.append(Event(seconds, 0.0, "seizure"))
        elif key == "seizure end" and (not marks.events or marks.events[-1].duration):
            marks.faults.append(f"{name}: a seizure has an end time and no start time")
        elif key == "seizure end":
            onset = marks.events[-1].onset
            if seconds <= onset or (
                end is not None and seconds > ((end - start) % DAY or DAY) + 60
            ):
                # PN00-3's hour is mistyped. Taken at its word, half of that file would be ictal.
                warning = (
                    f"the end of the seizure at {onset:g} s was not used, as the list puts it "
                    "before the onset or after the registration"
                )
                marks.parts.append(Part("a seizure end time", WARNING, warning))
            else:
                marks.events[-1] = Event(onset, seconds - onset, "seizure")


_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]|N/A)")  # But a spreadsheet's #DIV/0! is a bad cell.


def _first_cells(line: str) -> list[str]:
    """A line's first three cells. Commas divide them only where spaces and semicolons do not."""
    cells = re.findall(r'[^\s;"]+', line)
    if cells[0].count(",") > 1 or '","' in line:
        cells = re.findall(r'[^\s,"]+', line)
    return [*cells, "", ""][:3]


def read_tse(text: str) -> MarksFile:
    """TUSZ's `.tse` and `.tse_bi`: a version, then lines of start, end, label and probability."""
    marks = Marks()
    for number, line in _lines(text):
        if not (_COMMENT.match(line) or re.match(r"version\s*=", line, re.I)):
            start, end, label = _first_cells(line)
            _add(marks, number, line, start, end, label)
    return MarksFile("TUSZ's time-synchronous events", {ANY_RECORDING: marks})


def read_seizeit1(text: str) -> MarksFile:
    """SeizeIT1's `_a1.tsv`: comments, then a seizure a line: start, end or None, kind and place."""
    marks = Marks()
    for number, line in _lines(text):
        if not _COMMENT.match(line):
            start, end, kind = _first_cells(line)
            label = f"seizure: {kind}" if kind else "seizure"
            _add(marks, number, line, start, start if end == "None" else end, label)
    return MarksFile("SeizeIT1's annotations", {ANY_RECORDING: marks})


def _add(marks: Marks, number: int, line: str, start: str, end: str, label: str) -> None:
    """Add the mark of one line. A bad line is a fault if it is a seizure's, and else a warning."""
    try:
        onset = parse_number(start)
        event = Event(onset, round(parse_number(end) - onset, 9), label)
    except ValueError:
        event = None
    if event and event.duration >= 0 and label:
        marks.events.append(event)
    elif mentions_seizure(f"{label} {line}") and re.search(r"\d", line):
        marks.faults.append(f"line {number}: '{line[:80]}' is not a start, a later end and a label")
    else:
        marks.parts.append(_unknown_line(number, line))
