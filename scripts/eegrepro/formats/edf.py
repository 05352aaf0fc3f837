"""EDF, EDF+ and BDF through edfio, a run of data records at a time so that memory stays flat."""

import io
import math
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import edfio
import numpy as np
from numpy.typing import DTypeLike

from eegrepro.errors import InputError
from eegrepro.formats import filters
from eegrepro.formats.annotations import annotations
from eegrepro.formats.archive import container, read_bytes
from eegrepro.formats.channels import Channel, Request, select
from eegrepro.formats.units import is_unstated
from eegrepro.formats.values import doubt, stretches
from eegrepro.limits import check_limit
from eegrepro.recording import Array, Event, Recording, Segment

_BYTES_A_RUN = 4 * 2**20
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d\d?)?")
# Where the signals' fields start, in bytes a signal after the fixed header.
_PHYSICAL_RANGE, _DIGITAL_RANGE, _PREFILTERING, _SAMPLES_A_RECORD = 104, 120, 136, 216


class _Records:
    """The file's layout, checked against its size before edfio sees any of it."""

    def __init__(self, path: Path) -> None:
        self.path = path
        is_packed = container(path) != path or path.suffix.lower() == ".gz"
        self.unpacked = read_bytes(path) if is_packed else None
        size = path.stat().st_size if self.unpacked is None else len(self.unpacked)
        fixed = self._bytes(0, 256)
        self.is_bdf = fixed.startswith(b"\xffBIOSEMI")
        # Some writers put other things in the version field, so a date and time will do.
        has_version = self.is_bdf or fixed[:8].strip(b" \0") == b"0"
        has_stamp = re.fullmatch(rb"(\d\d\D\d\d\D\d\d){2}", fixed[168:184])
        if len(fixed) < 256 or not (has_version or (has_stamp and fixed[:8].strip().isdigit())):
            raise InputError(f"{path}: does not start with an EDF or BDF header")
        signals = self._whole_number(fixed[252:256], "number of signals")
        check_limit(path, "channels", signals)
        self.header = self._bytes(0, 256 * (max(signals, 0) + 1))
        if len(self.header) < 256 * (signals + 1):
            raise InputError(f"{path}: cut off inside its header")
        self.stated = self._whole_number(fixed[236:244], "number of data records")
        self.seconds = self._number(fixed[244:252], "duration of a data record")
        places = range(256 + _SAMPLES_A_RECORD * signals, len(self.header) - 32 * signals, 8)
        counts = [self._whole_number(self.header[at : at + 8], "samples a record") for at in places]
        if min(counts, default=0) < 1 or self.seconds < 0:
            raise InputError(f"{path}: its header describes empty data records")
        edges = np.cumsum([0, *counts]) * (3 if self.is_bdf else 2)
        self.size = int(edges[-1])
        check_limit(path, "bytes in one data record", self.size)
        check_limit(path, "seconds", self.stated * self.seconds)
        self.present = (size - len(self.header)) // self.size
        self.annotation_bytes = [
            (int(edges[n]), int(edges[n + 1]))
            for n in range(signals)
            if self.header[256 + 16 * n :][1:16] == b"DF Annotations "
        ]
        if len(self.annotation_bytes) == signals:
            raise InputError(f"{path}: holds annotations and no signal")
        if not self.seconds:
            raise InputError(f"{path}: the header's duration of a data record is 0")
        self.plain_header = self._plain_header(counts)

    def raw(self, first: int, last: int) -> bytes:
        return self._bytes(len(self.header) + first * self.size, (last - first) * self.size)

    def runs(self, first: int, last: int) -> Iterator[tuple[int, int]]:
        step = max(1, _BYTES_A_RUN // self.size)
        return ((start, min(start + step, last)) for start in range(first, last, step))

    def signals(self, first: int, last: int) -> tuple[Any, ...]:
        """edfio's signals for records `first` to `last`, passed to it as a file of their own."""
        count = str(last - first).ljust(8).encode()
        content = self.plain_header[:236] + count + self.plain_header[244:] + self.raw(first, last)
        try:
            if self.is_bdf:
                return edfio.read_bdf(io.BytesIO(content), header_encoding="latin-1").signals
            return edfio.read_edf(content, header_encoding="latin-1").signals
        except Exception as error:  # edfio checks little, and fails with errors of every type.
            raise InputError(f"{self.path}: its header cannot be read ({error})") from None

    def _plain_header(self, counts: list[int]) -> bytes:
        """The header with its numbers as edfio wants them. An unreadable range becomes empty."""
        header, signals = bytearray(self.header.replace(b"\0", b" ")), len(counts)

        def put(at: int, value: object, width: int = 8) -> None:
            header[at : at + width] = str(value).ljust(width).encode()[:width]

        if not self.is_bdf:
            put(0, 0)
        put(184, len(header))
        put(244, _plain(self.header[244:252]))
        put(252, signals, 4)
        for n, count in enumerate(counts):
            put(256 + _SAMPLES_A_RECORD * signals + 8 * n, count)
            places = [256 + at * signals + 8 * n for at in range(_PHYSICAL_RANGE, _PREFILTERING, 8)]
            texts = [_plain(self.header[at : at + 8]) for at in places]
            if not all(_NUMBER.fullmatch(text) and abs(float(text)) < 1e12 for text in texts):
                texts = ["0"] * 4
            for at, text in zip(places, texts, strict=True):
                put(at, round(float(text)) if at >= 256 + _DIGITAL_RANGE * signals else text)
        return bytes(header)

    def _bytes(self, offset: int, count: int) -> bytes:
        if self.unpacked is not None:
            return self.unpacked[offset : offset + count]
        with self.path.open("rb") as file:
            file.seek(offset)
            return file.read(count)

    def _number(self, field: bytes, meaning: str) -> float:
        text = _plain(field)
        if not _NUMBER.fullmatch(text):
            raise InputError(f"{self.path}: the header's {meaning} is '{text}', not a number")
        return float(text)

    def _whole_number(self, field: bytes, meaning: str) -> int:
        return int(self._number(field, meaning))


def _plain(field: bytes) -> str:
    return field.decode("latin-1").strip(" \0").replace(",", ".")


def read_edf(path: Path, request: Request) -> Recording:
    records = _Records(path)
    count, notes = _usable_records(records, request.accept_truncated)
    signals = records.signals(0, 1)
    channels = _with_doubts(records, count, [_describe(each, records.seconds) for each in signals])
    chosen = select(path, channels, request)
    per_record = signals[chosen.indices[0]].samples_per_data_record
    scales = []
    for index, factor in zip(chosen.indices, chosen.to_microvolts, strict=True):
        (low, high), (floor, ceiling) = signals[index].physical_range, signals[index].digital_range
        gain = (high - low) / (ceiling - floor)
        scales.append((index, gain * factor, (low - floor * gain) * factor))

    def load(start: int, stop: int, dtype: DTypeLike) -> Array:
        first, last = start // per_record, math.ceil(stop / per_record)
        out = np.empty((len(scales), (last - first) * per_record), dtype)
        for begin, end in records.runs(first, last):
            run = records.signals(begin, end)
            block = out[:, (begin - first) * per_record : (end - first) * per_record]
            for row, (index, gain, offset) in zip(block, scales, strict=True):
                np.multiply(run[index].digital, gain, out=row, dtype=out.dtype)
                row += offset
        return chosen.combine(out[:, start - first * per_record : stop - first * per_record])

    segments, events = _timeline(records, count, per_record)
    return Recording(
        name=path.stem,
        samples=count * per_record,
        segments=segments,
        loader=load,
        events=events,
        start=_start(records),
        filters=filters.of_channels(signals[index].prefiltering for index in chosen.indices),
        **chosen.fields(notes),
    )


def _start(records: _Records) -> datetime | None:
    stamp = records.header[168:184].decode("latin-1")
    fields = re.fullmatch(r"([ \d]\d)\D([ \d]\d)\D(..)([ \d]\d)\D([ \d]\d)\D([ \d]\d)", stamp)
    # EDF+ gives the year in full, or an X where the date is withheld.
    stated = re.match(rb"Startdate (?:\d\d-\w{3}-(\d{4})|(X) )", records.header[88:168])
    if not fields or (stated and stated[2] and stamp == "01.01.8500.00.00"):
        return None
    day, month, short_year, hour, minute, second = fields.groups()
    try:
        # Two digits stand for 1985 to 2084.
        year = int(stated[1]) if stated and stated[1] else 1985 + (int(short_year) - 85) % 100
        start = datetime(year, int(month), int(day), int(hour), int(minute), int(second))
        for begin, end in records.annotation_bytes[:1]:
            for onset, _, _ in annotations(records.path, records.raw(0, 1)[begin:end]):
                return start + timedelta(seconds=onset)
    except (ValueError, OverflowError):
        return None
    return start


def _usable_records(records: _Records, accept_truncated: bool) -> tuple[int, list[str]]:
    present, stated = records.present, records.stated
    mismatch = f"holds {present} data records, where its header states {stated}"
    if present < 1:
        raise InputError(f"{records.path}: {mismatch}")
    if present < stated and not accept_truncated:
        raise InputError(
            f"{records.path}: shorter than its header says: it {mismatch}. To use what is there, "
            "set `accept_truncated: true` for the dataset"
        )
    return present, [] if stated in (present, -1) else [f"the file {mismatch}; all were used"]


def _describe(signal: Any, seconds: float) -> Channel:
    is_unscaled = signal.digital_min == signal.digital_max or not (
        0 < abs(signal.physical_max - signal.physical_min) < math.inf
    )
    return Channel(
        signal.label,
        signal.samples_per_data_record / seconds,
        signal.physical_dimension.strip(),
        fault="a dummy with an empty range" if is_unscaled else "",
    )


def _with_doubts(records: _Records, count: int, channels: list[Channel]) -> list[Channel]:
    """Judge by a few records' values the channels that do not claim to be voltages."""
    if not any(is_unstated(channel.unit) and not channel.fault for channel in channels):
        return channels
    length = min(math.ceil(2 / records.seconds), max(1, _BYTES_A_RUN // records.size))
    spread = [(0, count)] if count <= 8 * length else stretches(count, length)
    looks = [records.signals(*each) for each in spread]
    return [
        channel._replace(doubt=doubt(np.hstack([look[n].digital for look in looks], dtype=float)))
        if is_unstated(channel.unit)
        else channel
        for n, channel in enumerate(channels)
    ]


def _timeline(records: _Records, count: int, per_record: int) -> tuple[list[Segment], list[Event]]:
    """Gaps and marks."""
    if not records.annotation_bytes:
        return [Segment(0, count * per_record, 0.0)], []
    is_discontinuous = records.header[193:197] == b"DF+D"
    starts, events, origin = [(0, 0.0)], [], None
    for first, last in records.runs(0, count):
        raw = records.raw(first, last)
        for record in range(first, last):
            offset = (record - first) * records.size
            text = b"\0".join(raw[offset + a : offset + b] for a, b in records.annotation_bytes)
            for position, (onset, duration, labels) in enumerate(annotations(records.path, text)):
                origin = onset if origin is None else origin
                events += [Event(round(onset - origin, 9), duration, label) for label in labels]
                expected = starts[-1][1] + (record - starts[-1][0]) * records.seconds
                jump = (onset - origin - expected) / records.seconds * per_record
                if position == 0 and is_discontinuous and abs(jump) >= 1:
                    if jump < 0:
                        raise InputError(f"{records.path}: data record {record} goes back in time")
                    starts.append((record, onset - origin))
    stops = [record for record, _ in starts[1:]] + [count]
    return [
        Segment(record * per_record, stop * per_record, onset)
        for (record, onset), stop in zip(starts, stops, strict=True)
    ], events
