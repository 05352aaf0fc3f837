"""The account of what was read.

Every column, row and companion file is used, is known to be harmless, or is named in a warning.
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from eegrepro.recording import Event, Recording
from eegrepro.wording import some_of

USED, HARMLESS, WARNING = "used", "harmless", "warning"
ANY_RECORDING = ""


class Part(NamedTuple):
    """What became of one part of a file, such as "column 'type'". An empty `part` is all of it.

    The `detail` of a warning is a sentence that can stand alone.
    """

    part: str
    status: str
    detail: str


# A recording's account: by the name of each of its files, what became of the parts.
Account = dict[str, list[Part]]


def warnings_in(account: Account) -> list[str]:
    parts = (part for own in account.values() for part in own)
    return [*dict.fromkeys(part.detail for part in parts if part.status == WARNING)]


def account_of_signal(recording: Recording, files: list[Path], own: list[Event]) -> Account:
    """The account of a recording's channels, and of its `files` other than those of marks.

    `own` are the marks in the signal's own file.
    """
    parts = [Part("channels", USED, some_of(recording.channels, 4))]
    by_reason: dict[str, list[str]] = {}
    for name, reason in recording.set_aside:
        by_reason.setdefault(reason, []).append(name)
    for reason, names in by_reason.items():
        is_warned_of = any(reason in warning for warning in recording.warnings)
        detail = f"set aside: {reason}"
        parts.append(Part(some_of(names, 4), WARNING if is_warned_of else HARMLESS, detail))
    if not set(own) <= set(recording.events):
        is_warned_of = any("is overridden" in warning for warning in recording.warnings)
        status = WARNING if is_warned_of else HARMLESS
        parts.append(Part("its own marks", status, "the file of marks takes their place"))
    elif own:
        parts.append(Part("its own marks", USED, "the marks"))
    account = {file.name: [Part("", USED, _use_of(file))] for file in files}
    for name in (name for name in account if name.lower().endswith("channels.tsv")):
        of_it = (warning for warning in recording.warnings if "its channels file" in warning)
        account[name] += [Part("some rows", WARNING, warning) for warning in of_it]
    return account | {file.name: parts for file in files[:1]}


def _use_of(file: Path) -> str:
    uses = {
        "channels.tsv": "each channel's type, status and unit",
        "scans.tsv": "when the recording starts",
        "events.json": "what the events' columns and values mean",
        "eeg.json": "a check of the rate, and of whether the recording has breaks",
    }
    fitting = (use for end, use in uses.items() if file.name.lower().endswith(end))
    return next(fitting, "a part of the recording")


@dataclass
class Marks:
    """What a file of marks says of one recording. Any of the `faults` makes it unusable.

    A list of clock times has `clock`: when it says that the recording starts and ends, in seconds
    after midnight. The events are then timed from that start.
    """

    events: list[Event] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    clock: tuple[float, float | None] | None = None


@dataclass(eq=False)
class MarksFile:
    """A parsed file of marks, by the recordings' names as it spells them.

    A file that names no recording has only the key `ANY_RECORDING`. `parts` concern them all.
    """

    layout: str
    by_recording: dict[str, Marks]
    parts: list[Part] = field(default_factory=list)
