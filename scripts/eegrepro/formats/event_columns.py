"""What each column of an events table is for."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from eegrepro.errors import InputError, suggest
from eegrepro.formats.tabular import MISSING, SURPLUS, Row, column_name
from eegrepro.formats.units import SECONDS_PER
from eegrepro.marks import mentions_seizure
from eegrepro.recording import Params

ROLES = {
    "onset": ("onset", "start", "begin", "time"),
    "duration": ("duration", "dur", "length"),
    "end": ("end", "stop", "offset"),
}
_LABEL = ["trial_type", "eventtype", "event_type", "trialtype", "description", "value", "label"]
_LABEL += ["annotation", "annotations", "event", "type", "text", "hed"]
_KIND = re.compile(r"(seizure|sz)_?(type|kind|class(ification)?)")
_FLAG = re.compile(r"(is_?|has_?)?(seizure|sz|ictal)")
_RECORDING = re.compile(
    r"(eeg_?|edf_?)?(files?|recording|record|edf|fname|path)_?(name|names|id|path)?|bname"
)
_FILE_NAME = re.compile(r".+\.(edf|bdf|rec|vhdr|set|fif|eeg|mat|npy)(\.gz)?", re.I)
_COUNT = re.compile(r"(n|no\.?|num|number)_?(of_)?seizures(_in_file)?|seizures?_count")
PERSON = re.compile(r"(participant|patient|subject|sub|case)_?(id|no\.?|number|name)?")
REMARKS = re.compile(r"(comment|note|remark|annotation)s?|description|text")
# BIDS's, SzCORE's and TUSZ's further columns, and row numbers. None can move or undo a mark.
HARMLESS = re.compile(
    r"sample|response_time|stim_file|confidence|channels|datetime|recordingduration|vigilance"
    r"|laterali[sz]ation|locali[sz]ation|side|hemisphere|index|nr|no\.?|unnamed:_0"
    r"|(seizure|sz|event)_?(id|index|n|nr|no\.?|num|number)"
)
YES, NO = {"1", "1.0", "yes", "y", "true"}, {"0", "0.0", "no", "n", "false"}
_UNITS = "|".join([*SECONDS_PER, "samples?"])
_UNIT = rf"(?:(?:_in)?_(?P<unit>{_UNITS})|_?[(\[](?P<bracketed>.*)[)\]])"
_NUMBER = r"(?:[_.]?\d+)?"


class Time(NamedTuple):
    column: str
    per_second: float


class Columns(NamedTuple):
    """The names of a table's columns by what they give, or empty where it has none.

    `times` has the onset, and the duration or end, by role: one set for each mark that a row holds.
    `spare` is a duration or end that the first set makes needless.
    Where the headings say that `are_seizures`, the `labels` give their kind.
    """

    times: list[dict[str, Time]]
    spare: dict[str, Time]
    labels: list[str]
    are_seizures: bool
    flag: str
    recording: str
    seizure_count: str


def heading(words: Iterable[str]) -> re.Pattern[str]:
    """`onset`, `start_time`, `seizure_start_2` and `duration_(samples)`, with the unit if any."""
    return re.compile(
        rf"(?:(?:seizure|sz|event){_NUMBER}_?)?(?:{'|'.join(words)})(?:_?time)?"
        rf"(?:(?:_of)?_seizure)?{_NUMBER}{_UNIT}?"
    )


def find_columns(
    path: Path, rows: list[Row], rate: float | None, codes: Params | None, stated: Params
) -> Columns:
    """`stated` is the dataset's `event_columns`, and `codes` a BIDS table's events.json."""
    ignored = [*map(column_name, stated.get("ignore", ()))]
    names = [name for name in rows[0].cells if name not in (SURPLUS, *ignored)]
    declared = {role: column_name(name) for role, name in stated.items() if role != "ignore"}
    for name in declared.values():
        if name not in names:
            raise InputError(f"{path}: has no column '{name}'; {suggest(name, names)}")

    def values(name: str) -> set[str]:
        return {row.cells[name].lower() for row in rows} - MISSING

    def first(pattern: re.Pattern[str]) -> str:
        return next(filter(pattern.fullmatch, names), "")

    times, spare = _times(path, names, declared, rate)
    # Whatever its heading, a column of names such as chb01_03.edf says whose each row is.
    filled = [name for name in names if values(name) and not HARMLESS.fullmatch(name)]
    of_files = (name for name in filled if all(map(_FILE_NAME.fullmatch, values(name))))
    headed = filter(_RECORDING.fullmatch, filled)
    recording = declared.get("recording") or next(of_files, "") or next(headed, "")
    flag = first(_FLAG) if first(_FLAG) and values(first(_FLAG)) <= YES | NO else ""
    labels = [name for name in _LABEL if name in names]
    if "label" in declared:
        labels, flag = [declared["label"]], ""
    are_seizures = mentions_seizure(times[0]["onset"].column)
    if are_seizures and "label" not in declared:  # Free text is then a remark, and no kind.
        labels = [name for name in labels if not REMARKS.fullmatch(name)]
    if first(_KIND) and "label" not in declared and (are_seizures or not labels):
        labels, are_seizures = [first(_KIND), *labels], True
    if not (labels or are_seizures or flag):
        taken = {recording, "channel", *(time.column for each in times for time in each.values())}
        labels = [
            name
            for name in names
            if name not in taken and any(re.search(r"[^\W\d]{2}", text) for text in values(name))
        ]
        if codes is not None:  # BIDS asks for no column of labels, and allows any number.
            coded = (name for name, about in codes.items() if _has_codes(about))
            labels = [name for name in map(column_name, coded) if name in names] or labels
        elif len(labels) != 1:
            raise InputError(
                f"{path}: needs a column of labels, named trial_type or eventType; "
                "if every row is a seizure, head its times seizure_start and seizure_end"
            )
    return Columns(times, spare, labels, are_seizures, flag, recording, first(_COUNT))


def _has_codes(about: object) -> bool:
    return isinstance(about, dict) and any(
        isinstance(about.get(key), dict) for key in ("Levels", "HED")
    )


def _times(
    path: Path, names: list[str], declared: dict[str, str], rate: float | None
) -> tuple[list[dict[str, Time]], dict[str, Time]]:
    """The sets of time columns, and the spare one of the first set."""
    if stated := {role: declared[role] for role in ROLES if role in declared}:
        sets = [stated if len(stated) > 1 and "onset" in stated else _roles(names) | stated]
    else:
        # `seizure_start_2` goes with `seizure_end_2`.
        by_number: dict[tuple[str, ...], list[str]] = {(): []}
        for name in names:
            by_number.setdefault(tuple(re.findall(r"\d+", name)), []).append(name)
        sets = [each for each in map(_roles, by_number.values()) if "onset" in each]
        sets[1:] = [each for each in sets[1:] if len(each) > 1]
    if not sets or "onset" not in sets[0]:
        raise InputError(f"{path}: has no column of onsets; name it in `event_columns`")
    spare = {}
    for each in sets:
        if "duration" in each and "end" in each:
            # Beside `duration`, an `offset` may be anything. So may a duration beside seizure_end.
            is_end_surer = "end" in declared or (
                mentions_seizure(each["end"]) and not mentions_seizure(each["duration"])
            )
            role = "duration" if is_end_surer else "end"
            name = each.pop(role)
            if each is sets[0]:
                spare[role] = Time(name, _per_second(name, rate) or 1.0)
    for name in (name for each in sets for name in each.values()):
        if not _per_second(name, rate):
            raise InputError(f"{path}: column '{name}' is in '{_unit(name)}'; use s or ms")
    timed = [{role: Time(n, _per_second(n, rate)) for role, n in each.items()} for each in sets]
    return timed, spare


def _roles(names: list[str]) -> dict[str, str]:
    """BIDS's own names come first, then one that says seizure, then the shortest."""
    found = {}
    for role, words in ROLES.items():
        fitting = [
            n for word in words for n in sorted(names, key=len) if heading([word]).fullmatch(n)
        ]
        if "onset" not in names:
            fitting.sort(key=lambda name: not mentions_seizure(name))
        if fitting:
            found[role] = fitting[0]
    return found


def _unit(name: str) -> str:
    match = re.search(rf"{_UNIT}$", name)
    return (match["unit"] or match["bracketed"] or "s") if match else "s"


def _per_second(name: str, rate: float | None) -> float:
    """How many of a column's units make a second; 0 if that is not known."""
    if (unit := _unit(name)) in SECONDS_PER:
        return 1 / SECONDS_PER[unit]
    return (rate or 0.0) if unit in ("sample", "samples") else 0.0
