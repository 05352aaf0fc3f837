"""Signals as text: a row a sample and a column a channel, with or without a header or times."""

import csv
import re
from itertools import pairwise
from pathlib import Path

import numpy as np

from eegrepro.errors import InputError
from eegrepro.formats.archive import read_bytes
from eegrepro.formats.channels import Channel, microvolts_per, select
from eegrepro.formats.tabular import MISSING, decode, parse_number
from eegrepro.limits import check_limit
from eegrepro.recording import Array, Recording, Segment

_TIME = re.compile(r"(t|times?|timestamps?|seconds?|secs?|zeit|temps|tiempo|elapsed.time)", re.I)
_INDEX = re.compile(r"(|#|index|n|samples?|sample.?(index|number)|unnamed: 0)", re.I)
_NAME_AND_UNIT = re.compile(r"(.*?)\s*(?:[(\[](.*)[)\]]|[_ ](m?s|[uµμm]V))?")
_SECONDS_PER = {"": 1.0, "s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3}
_ROWS_TO_SNIFF = 200

Line = tuple[int, str]


class NoRateError(InputError):
    """Nothing says how fast the file was sampled."""


def read_text(
    path: Path, rate: float | None, channels_file: Path | None, rows: int | None = None
) -> Recording:
    text = decode(read_bytes(path))
    if "\0" in text[:4096]:
        raise InputError(f"{path}: neither text nor a recording format that eegrepro reads")
    numbered = enumerate(text.split("\n", rows or -1)[:rows], 1)
    lines = [line for line in numbered if line[1].strip(' \t,;"\xa0')]
    first = next((i for i, line in enumerate(lines[:_ROWS_TO_SNIFF]) if _is_data(line[1])), None)
    if first is None:
        raise InputError(f"{path}: holds no rows of numbers")
    above = lines[first - 1][1].lstrip("#% ") if first else ""
    delimiter = _delimiter(path, above, [line for _, line in lines[first:][:_ROWS_TO_SNIFF]])
    width = len(_split(lines[first][1], delimiter, trim=True))
    check_limit(path, "channels", width)
    columns = _numbers(path, lines[first:], delimiter, width).T
    headings = _headings(path, lines[:first], delimiter, width)

    is_counter = width > 1 and not headings and _rises_evenly(columns[0])
    if not headings:
        axis = ["index" if is_counter and columns[0, 1] - columns[0, 0] == 1 else "time"]
        headings = axis * is_counter + [f"ch{n + 1}" for n in range(width - is_counter)]
    names, units = zip(*map(_name_and_unit, headings), strict=True)
    segments = [Segment(0, columns.shape[1], 0.0)]
    axes = [i for i, name in enumerate(names) if _TIME.fullmatch(name) or _INDEX.fullmatch(name)]
    if timed := [i for i in axes if _TIME.fullmatch(names[i])]:
        rate, segments = _timing(path, columns[timed[0]], units[timed[0]], rate, lines[first:])
    if rate is None:
        raise NoRateError(f"{path}: text with no time column needs a `rate`, in Hz")
    channels = [
        Channel(name, rate, unit, fault="a time or index column" if i in axes else "")
        for i, (name, unit) in enumerate(zip(names, units, strict=True))
    ]
    chosen = select(path, channels, channels_file)
    signals = columns[chosen.indices] * np.c_[chosen.to_microvolts]
    if not np.isfinite(signals).all():
        sample, channel = np.argwhere(~np.isfinite(signals.T))[0]
        row, name = lines[first + sample][0], chosen.names[channel]
        raise InputError(f"{path}, row {row}: {name} has a missing or infinite value")
    return Recording.from_array(
        signals, rate, chosen.names, segments=segments, unit=chosen.unit, set_aside=chosen.set_aside
    )


def _is_data(line: str) -> bool:
    cells = [cell for cell in re.split(r'[\s,;|"]+', line.replace("−", "-")) if cell]
    numbers = [bool(re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", c)) for c in cells]
    gaps = [cell.lower() in MISSING for cell in cells]
    return (any(gaps) and all(gaps)) or (any(numbers) and sum(numbers) + sum(gaps) == len(cells))


def _delimiter(path: Path, above: str, rows: list[str]) -> str | None:
    """None stands for white space, and so also for a single column."""
    for delimiter in "\t;|":
        if delimiter in rows[0].strip() or all(delimiter in row for row in rows):
            return delimiter
    if not any("," in row for row in rows):
        return None
    if any(re.search(r'\.|"|,\s*[-+]|,\s|\s,', row) for row in rows):
        return ","
    if any(re.search(r"\d\s+[-+\d]", row) for row in rows):
        return None
    if max(row.count(",") for row in rows) > 1 or above.count(",") == 1:
        return ","
    # One comma between digits: a decimal comma, unless these are two columns of whole numbers.
    has_one_name = bool(above) and len(above.split()) <= 2
    signed = sum("-" in row for row in rows) > len(rows) / 10
    if has_one_name or signed or any("," not in row or re.search(r",0\d", row) for row in rows):
        return None
    raise InputError(
        f"{path}, first row of numbers: '{rows[0].strip()}' could be one number with a decimal "
        "comma, or two columns; add a header row that names the channel or channels"
    )


def _split(line: str, delimiter: str | None, trim: bool = False) -> list[str]:
    if delimiter is None:
        return [cell.strip('"') for cell in line.split()]
    row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    cells = [cell.strip() for cell in row]
    while trim and not cells[-1]:
        cells.pop()
    return cells


def _numbers(path: Path, lines: list[Line], delimiter: str | None, width: int) -> Array:
    try:
        rows = [line if delimiter == "," else line.replace(",", ".") for _, line in lines]
        return np.loadtxt(rows, delimiter=delimiter, quotechar='"', comments=None, ndmin=2)
    except ValueError:
        pass  # Cell by cell is slower, but forgives more and can say which row is at fault.
    values = np.empty((len(lines), width))
    for sample, (number, line) in enumerate(lines):
        cells = _split(line, delimiter)
        try:
            if len(cells) < width or any(cells[width:]):
                raise ValueError(f"{len(cells)} values, where the first row has {width}")
            values[sample] = [
                np.nan if cell.lower() in MISSING else parse_number(cell) for cell in cells[:width]
            ]
        except ValueError as error:
            raise InputError(f"{path}, row {number}: {error}") from None
    return values


def _headings(path: Path, above: list[Line], delimiter: str | None, width: int) -> list[str]:
    """The column headings; none where the lines above the numbers are only a title."""
    if not above:
        return []
    rows = []
    for _, line in above[-2:]:
        line = line.lstrip("#% ") if line.startswith(("# ", "%")) else line
        cells = _split(line, delimiter) if delimiter else _words(line, width)
        rows.append(cells[:width] if not any(cells[width:]) else cells)
    cells = rows[-1]
    if len(rows[0]) == width and len(rows) == 2 and any(microvolts_per(c) for c in cells):
        return [f"{name} ({unit})" for name, unit in zip(rows[0], cells, strict=False)]
    if width > 1 and len(cells) == width and sum(map(_is_data, cells)) > width / 2:
        raise InputError(f"{path}, row {above[-1][0]}: mixes numbers and text")
    if len(cells) == width and (width == 1 or any(cells[1:])):
        return cells
    if delimiter and len(cells) == width - 1 > 1:  # R leaves out the row names' heading.
        return ["", *cells]
    if delimiter and sum(map(bool, cells)) > 2:
        raise InputError(f"{path}, row {above[-1][0]}: {len(cells)} headings for {width} columns")
    return []


def _words(line: str, width: int) -> list[str]:
    words = re.findall(r"(?:EEG )?[^\s\"]+(?: [(\[].*?[)\]])?", line)
    return words if width > 1 or len(words) == 1 else []


def _name_and_unit(heading: str) -> tuple[str, str]:
    match = _NAME_AND_UNIT.fullmatch(heading.strip("'"))
    return (match[1], match[2] or match[3] or "") if match else (heading, "")


def _rises_evenly(column: Array) -> bool:
    """Whether a column without a heading counts time or samples, gaps allowed."""
    steps = np.diff(column)
    if len(steps) < 8 or not (steps > 0).all():
        return False
    return bool(np.mean(abs(steps / np.median(steps) - 1) < 0.5) > 0.9)


def _timing(
    path: Path, times: Array, unit: str, rate: float | None, lines: list[Line]
) -> tuple[float, list[Segment]]:
    """The rate and the gaps that a time column shows."""
    steps = np.diff(times)
    if unit.lower() not in _SECONDS_PER:
        raise InputError(f"{path}: the time column is in '{unit}'; use s or ms")
    if not len(steps) or not (steps > 0).all():
        row = lines[int(np.argmin(steps > 0)) + 1 if len(steps) else 0][0]
        raise InputError(f"{path}, row {row}: the time column does not increase")
    is_gap = steps > 1.75 * np.median(steps)
    measured = 1 / (steps[~is_gap].mean() * _SECONDS_PER[unit.lower()])
    if rate is None:
        if measured <= 10 and not unit:
            raise InputError(f"{path}: times rise by {1 / measured:g}; name the unit: time (ms)")
        # Times are printed with few digits: take the roundest rate that fits them to a sample.
        slack = min(0.25 / len(times), 1e-3) * measured
        fits = (round(measured, digits) for digits in range(9))
        rate = float(next((fit for fit in fits if abs(fit - measured) <= slack), measured))
    elif not any(
        abs(measured * per / rate - 1) < 0.01 for per in ([1] if unit else [1, 1e3, rate])
    ):
        raise InputError(f"{path}: its time column gives {measured:.5g} Hz, not the {rate:g} given")
    onsets = (times - times[0]) / (steps[~is_gap].mean() * rate)
    edges = [0, *(np.flatnonzero(is_gap) + 1).tolist(), len(times)]
    return rate, [Segment(start, stop, float(onsets[start])) for start, stop in pairwise(edges)]
