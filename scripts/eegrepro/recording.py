"""The one type that every reader returns and every paper takes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from eegrepro.errors import InputError
from eegrepro.marks import BREAK, Span, read_as, seizures

if TYPE_CHECKING:
    import mne

Array = NDArray[Any]
Params = Mapping[str, Any]
# The marks of the zeros that `to_mne` puts into a gap, and before the first sample. The two differ
# because MNE, on saving a Raw that starts with a skip, shifts all its marks by the skip's length.
_SKIP, _PADDING = "BAD_ACQ_SKIP", "BAD_PADDING"


class Event(NamedTuple):
    """A mark in a recording.

    Parameters
    ----------
    onset : float
        Seconds from the start of the recording.
    duration : float
        Seconds. A mark of an instant lasts 0.
    label : str
        The mark's text.
    """

    onset: float
    duration: float
    label: str


class Segment(NamedTuple):
    """Samples `start` to `stop` were recorded without a break, from `onset` seconds on."""

    start: int
    stop: int
    onset: float


@dataclass(frozen=True, eq=False)
class Recording:
    """EEG channels at one rate, with their marks. Samples are read when they are asked for.

    Get one from `read_recording`, from a dataset's `read`, or from `Recording.from_array`.

    Attributes
    ----------
    name : str
        The file's name without its ending, or the recording's name in its dataset.
    rate : float
        The sampling rate, in Hz.
    channels : list of str
        The channels' names, in the order of the rows of `signals`.
    samples : int
        The number of samples of each channel. They follow each other across any gap.
    segments : list of (start, stop, onset)
        Each unbroken run of samples, and the time of its first one in seconds.
    unit : str
        "µV", or empty where the file states no unit.
    events : list of Event
        The marks.
    set_aside : list of (label, reason)
        Each channel that was not kept.
    notes, warnings : list of str
        All that the reader has to say, and the part of it that could change a result.
    start : datetime or None
        The local time at 0 s, where the file gives it.
    seizure_labels : list of str
        Labels that mean a seizure, besides the usual ones.
    filters : str
        The filters that its files state, in their own words. Empty if they state none.
    loader, reopener : callable
        The reader's functions behind `read` and `with_channels`. They are not public.
    """

    name: str
    rate: float
    channels: list[str]
    samples: int
    segments: list[Segment]
    loader: Callable[[int, int, DTypeLike], Array] = field(repr=False)
    unit: str = "µV"
    events: list[Event] = field(default_factory=list)
    set_aside: list[tuple[str, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    start: datetime | None = None
    seizure_labels: list[str] = field(default_factory=list)
    reopener: Callable[[Sequence[str]], "Recording"] | None = field(default=None, repr=False)
    filters: str = ""

    @classmethod
    def from_array(
        cls, signals: ArrayLike, rate: float, channels: list[str], **fields: Any
    ) -> Self:
        """Make a recording of samples that are in memory.

        Parameters
        ----------
        signals : array, shape (channels, samples)
            The signals, in µV.
        rate : float
            The sampling rate, in Hz.
        channels : list of str
            A name for each row.
        **fields
            Other attributes, such as `name` or `events`.

        Returns
        -------
        Recording

        Examples
        --------
        >>> Recording.from_array(np.zeros((2, 512)), 256, ["C3", "C4"]).duration
        2.0
        """
        array = np.atleast_2d(signals)
        samples = array.shape[1]
        fields = {"name": "array", "segments": [Segment(0, samples, 0.0)], **fields}
        return cls(
            rate=float(rate),
            channels=channels,
            samples=samples,
            loader=lambda start, stop, dtype: array[:, start:stop].astype(dtype, order="C"),
            **fields,
        )

    @cached_property
    def signals(self) -> Array:
        """All samples, as (channels, samples). They are read on first use, and then kept."""
        return self.read(0, self.samples)

    @property
    def duration(self) -> float:
        """Seconds from the first sample to the end, gaps included."""
        last = self.segments[-1]
        return last.onset + (last.stop - last.start) / self.rate

    @property
    def seizures(self) -> list[Span]:
        """(onset, end) in seconds. The end is NaN where it is not marked."""
        return seizures(self.events, self.seizure_labels)

    def with_channels(self, names: Sequence[str]) -> "Recording":
        """Choose other channels of the same file, whether they were kept or set aside.

        Parameters
        ----------
        names : sequence of str
            The channels, in the order wanted.

        Returns
        -------
        Recording
        """
        if self.reopener:
            return replace(self.reopener(names), name=self.name)
        if absent := [name for name in names if name not in self.channels]:
            raise InputError(f"{self.name}: has no channel {', '.join(absent)}")
        rows = [self.channels.index(name) for name in names]
        return replace(self, channels=[*names], loader=lambda *span: self.loader(*span)[rows])

    def read(self, start: int, stop: int, dtype: DTypeLike = np.float64) -> Array:
        """Read some samples of every channel, without loading the rest.

        Parameters
        ----------
        start, stop : int
            The first sample, and the one after the last.
        dtype : numpy dtype
            The precision of the result.

        Returns
        -------
        array, shape (channels, stop - start)
        """
        if not 0 <= start <= stop <= self.samples:
            raise IndexError(f"{self.name} has no samples {start} to {stop}")
        return self.loader(start, stop, dtype)

    def window(self, onset: float, duration: float) -> Array | None:
        """Read a stretch of time.

        Parameters
        ----------
        onset, duration : float
            In seconds, with gaps counted, as the times of `events` are.

        Returns
        -------
        array of shape (channels, samples), or None
            None if the stretch spans a gap or passes an end of the recording.
        """
        for segment in self.segments:
            start = segment.start + round((onset - segment.onset) * self.rate)
            stop = start + round(duration * self.rate)
            if segment.start <= start and stop <= segment.stop:
                return self.read(start, stop)
        return None

    def to_mne(self) -> "mne.io.RawArray":
        """Copy the recording into an `mne.io.Raw`, in volts, with its marks as annotations.

        Every channel gets the type "eeg", and a signal with no stated unit is taken as µV. A Raw
        cannot have gaps, so each is filled with zeros and marked "BAD_ACQ_SKIP", as MNE does it
        itself; a gap before the first sample is marked "BAD_PADDING". Every sample and mark thus
        keeps its time. `start` becomes `meas_date`, which MNE calls UTC though it is local time.

        Returns
        -------
        mne.io.RawArray
        """
        import mne  # Most jobs never need it.

        places = [round(segment.onset * self.rate) for segment in self.segments]
        ends = [at + s.stop - s.start for at, s in zip(places, self.segments, strict=True)]
        volts = np.zeros((len(self.channels), ends[-1]))
        # Gaps are marked anew below, from the segments.
        marks = [event for event in self.events if event.label.upper() not in (_SKIP, _PADDING)]
        breaks = {round(e.onset * self.rate) for e in marks if read_as(e.label) == BREAK}
        previous_end = 0
        for segment, place, end in zip(self.segments, places, ends, strict=True):
            volts[:, place:end] = self.read(segment.start, segment.stop)
            if place > previous_end:
                gap = (place - previous_end) / self.rate
                marks.append(
                    Event(previous_end / self.rate, gap, _SKIP if previous_end else _PADDING)
                )
            elif place and place not in breaks:
                marks.append(Event(place / self.rate, 0.0, "EDGE boundary"))
            previous_end = end
        volts *= 1e-6

        info = mne.create_info(self.channels, self.rate, "eeg")
        info.set_meas_date(self.start and self.start.replace(tzinfo=UTC))
        raw = mne.io.RawArray(volts, info, verbose="error")
        if marks:
            # `set_annotations` would cut short a seizure that outlasts the signal.
            raw.annotations.append(*map(list, zip(*marks, strict=True)))
        return raw
