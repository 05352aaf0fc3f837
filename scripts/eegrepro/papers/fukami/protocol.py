"""The test's reference, phases and sections (Figure 1), and their times in one recording."""

import math
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from eegrepro.errors import InputError, refuse
from eegrepro.recording import Event, Params

# Marks are keyed in by hand, so a section may pass the next phase's by this share of its length.
_OVERRUN = 0.1


class Section(NamedTuple):
    """`offset` is its start within its phase; `elapsed`, within a test that ran as planned."""

    label: str
    phase: int
    offset: int
    elapsed: int


def sections(params: Params) -> list[Section]:
    """Each is named by its phase and its end, as in the paper: `HV 0:30` is the first."""
    length, phases = params["section"], params["phases"]
    faults = [
        f"{phase['name']} lasts {phase['seconds']} s, which is not whole sections of {length} s"
        for phase in phases
        if phase["seconds"] % length
    ]
    if len({phase["name"] for phase in phases}) < len(phases):
        faults.append("two have one name")
    if phases[0].get("start") is None:
        faults.append("the first needs a `start`")
    refuse("fukami's `phases` cannot be used:", faults)
    found: list[Section] = []
    for index, phase in enumerate(phases):
        for end in range(length, phase["seconds"] + 1, length):
            label = f"{phase['name']} {end // 60}:{end % 60:02d}"
            found.append(Section(label, index, end - length, len(found) * length))
    return found


def phase_starts(events: Sequence[Event], params: Params) -> list[float]:
    starts: list[float] = []
    for index, phase in enumerate(params["phases"]):
        if phase.get("start") is None:
            starts.append(starts[-1] + params["phases"][index - 1]["seconds"])
        else:
            starts.append(_time(events, phase["start"], starts[-1] if starts else None))
    return starts


def section_start(section: Section, starts: Sequence[float], params: Params) -> float | None:
    """None where the next phase began before this section was over."""
    start = starts[section.phase] + section.offset
    following = min((time for time in starts if time > starts[section.phase]), default=math.inf)
    return start if start + (1 - _OVERRUN) * params["section"] <= following else None


def reference_start(events: Sequence[Event], test_start: float, gap: int, params: Params) -> float:
    reference = params["reference"]
    if reference["start"] is None:
        return float(test_start - gap - reference["seconds"])
    return _time(events, reference["start"], None)


def gaps(params: Params) -> list[int]:
    """The gaps for which Z is computed: the configured one first."""
    return [*dict.fromkeys([params["gap"], *params["sensitivity"]["gap"]])]


def is_hyperventilation(params: Params) -> bool:
    first = params["phases"][0]
    return any(_STARTS.fullmatch(_plain(str(first[key]))) for key in ("name", "start"))


def _time(events: Sequence[Event], start: float | str | list[str], after: float | None) -> float:
    return float(start) if isinstance(start, int | float) else find_mark(events, start, after)


# ---- The marks of a hyperventilation test

_HV = r"(?:hvt?|hpv|h[yie]perv[ea]ntila[tcz]ione?)"
_BEGIN = r"(?:start(?:s|ed)?|begins?|beginn|anfang|on|onset|debut|inicio)"
_END = r"(?:end(?:s|ed)?|ende|stop(?:s|ped)?|off|offset|fin)"
_STARTS = re.compile(rf"{_HV}( ?{_BEGIN}| ?1)?|{_BEGIN} ?(of )?{_HV}")
_ENDS = re.compile(rf"{_HV} ?{_END}|({_END}|post) ?(of )?{_HV}( {_BEGIN})?|recuperacion")
# Clinical systems also write the time elapsed, as in `POST HVT 01:30`.
_TIMER = re.compile(rf"(post ?)?{_HV} (\d+):([0-5]\d)")
_SHORTEST_SPAN = 30
_MARKS_LISTED = 30


def find_mark(events: Sequence[Event], wanted: str | Sequence[str], after: float | None) -> float:
    """The time of the first mark with one of the `wanted` labels that is later than `after`.

    `hyperventilation` and `recovery` also stand for the usual ways of marking those two.
    """
    names = [wanted] if isinstance(wanted, str) else wanted
    plain = {_plain(name) for name in names}
    marks = [event._replace(label=_plain(event.label)) for event in events]
    stated = [onset for onset, _, label in marks if label in plain]
    timed = {
        is_post: [
            onset - 60 * int(timer[2]) - int(timer[3])
            for onset, _, label in marks
            if (timer := _TIMER.fullmatch(label)) and bool(timer[1]) == is_post
        ]
        for is_post in (False, True)
    }
    implied = []
    starts = [mark for mark in marks if _STARTS.fullmatch(mark.label)]
    if "hyperventilation" in plain:
        stated += [mark.onset for mark in starts]
        implied += timed[False]
    if "recovery" in plain:
        stated += [onset for onset, _, label in marks if _ENDS.fullmatch(label)]
        implied += timed[True] or [on + span for on, span, _ in starts if span >= _SHORTEST_SPAN]
    for times in (stated, implied):
        if later := [time for time in times if after is None or time > after]:
            return min(later)
    labels = [f"'{label}'" for label in dict.fromkeys(event.label for event in events)]
    found = ", ".join(labels[:_MARKS_LISTED])
    if len(labels) > _MARKS_LISTED:
        found += ", ..."
    raise InputError(
        f"has no mark for {' or '.join(map(repr, names))}"
        + ("" if after is None else f" after {after:g} s")
        + f". Marks found: {found or 'none'}. Name yours, or a time, as a `start` in `phases`"
    )


def _plain(label: str) -> str:
    """Without case, accents and separators, in which people and systems differ."""
    letters = unicodedata.normalize("NFKD", label.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return re.sub(r"([\s_.-]|:(?!\d))+", " ", bare).strip()
