"""The choice of which channels are EEG, and in what unit."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from eegrepro.errors import InputError
from eegrepro.formats.leads import Terms, derive
from eegrepro.formats.names import Lead, Montage, contact_key, montage, shaft_contacts
from eegrepro.formats.names import normalise as normalise
from eegrepro.formats.tabular import read_rows
from eegrepro.formats.units import is_unstated, microvolts_per
from eegrepro.formats.values import COUNTER, DRIFT
from eegrepro.limits import check_limit
from eegrepro.recording import Array
from eegrepro.wording import some_of

_DUMMY = re.compile(r"[-._\s]*|-+\d+")
_NOT_EEG = re.compile(
    r"E[CKOM]G(?![A-Z]{3})|(?<![A-Z])(ECG|EKG|EOG|EMG|VNS|RESP|SPO2|SAO2|PLETH|PULSE|PHOTIC|IBI"
    r"|BURSTS|SUPPR|TEMP(?![A-Z\d])|STATUS|TRIG|STIM?(?![A-Z])|MARK|MKR|EVENT|ANNOT|COUNTER|GYRO|CQ[_.]"
    r"|INTERPOLATED|RAW_?CQ|ACCEL|BATTERY|CHIN|AUX|SNORE|THOR|ABDO|(AIR)?FLOW|DC\d"
    r"|(LOC|ROC|LUE|RAE|HR|MK|LABEL|CLASS)(?![A-Z\d']))",
    re.I,
)
_SAYS_EEG = re.compile(r"(?<![A-Z])(EEG|EXG.CHANNEL|POL)(?![A-Z])", re.I)
# Micromed's polygraphic inputs end in +, Nihon Kohden's start with $, and a contact has a number.
_NO_CONTACT = re.compile(r"\$.*|.*\+(\s*-.*)?|\D*")
_BY_NAME = "not EEG, by its name"
# The reasons that leave no doubt that a channel is something else than EEG.
_SURELY_OTHER = re.compile(
    rf"{_BY_NAME}|{COUNTER}|a dummy.*|a time or index column"
    r"|of type (?!MISC|OTHER).*"
)
_INTRACRANIAL_TYPES = {"ECOG", "SEEG", "DBS"}


class Request(NamedTuple):
    """What the user, and the files beside a recording, say about how to read it."""

    rate: float | None = None
    channels_file: Path | None = None
    accept_truncated: bool = False
    channels: Sequence[str] | None = None
    unit: str | None = None


class Channel(NamedTuple):
    """What a file says of a channel, and what only its reader can see.

    A channel with a `fault` has no usable values. `doubt` is why its values look like no EEG, and
    `excluded` any other reason to set it aside; either way, it is kept on request.
    """

    label: str
    rate: float
    unit: str = ""
    kind: str = ""
    fault: str = ""
    doubt: str = ""
    excluded: str = ""


class Selection(NamedTuple):
    """Load the file's channels `indices`, multiply by `to_microvolts`, and `combine` them."""

    indices: list[int]
    to_microvolts: list[float]
    terms: list[Terms]
    names: list[str]
    rate: float
    unit: str
    set_aside: list[tuple[str, str]]
    notes: list[str]
    warnings: list[str]

    def combine(self, rows: Array) -> Array:
        if self.terms == [[(index, 1)] for index in self.indices]:
            return rows
        by_index = dict(zip(self.indices, rows, strict=True))
        return np.array([sum(sign * by_index[i] for i, sign in terms) for terms in self.terms])

    def fields(self, notes: Sequence[str] = (), warnings: Sequence[str] = ()) -> dict[str, Any]:
        """Its part of a `Recording`, with the reader's own notes and warnings."""
        return {
            "rate": self.rate,
            "channels": self.names,
            "unit": self.unit,
            "set_aside": self.set_aside,
            "notes": [*notes, *self.notes],
            "warnings": [*warnings, *self.warnings],
        }


def select(path: Path, channels: list[Channel], request: Request) -> Selection:
    """The channels asked for; by default the EEG channels of the commonest rate, each name once."""
    check_limit(path, "channels", len(channels))
    warnings: list[str] = []
    if request.channels_file:
        channels, warnings = _described(channels, request.channels_file)
    is_typed_intracranial = any(channel.kind in _INTRACRANIAL_TYPES for channel in channels)
    layout = montage([channel.label for channel in channels], is_typed_intracranial)
    notes = []
    if request.channels:
        kept = _asked_for(path, channels, layout.leads, request.channels)
        reasons = ["not among the `channels` asked for"] * len(channels)
        derived = [name for name, terms in kept.items() if len(terms) > 1 or terms[0][1] < 0]
        if derived:
            notes.append(f"derived from other channels: {', '.join(derived)}")
    else:
        if all(_reason(*pair, layout) for pair in zip(channels, layout.leads, strict=True)):
            # Values tell columns apart. If none looks like EEG, the names must do.
            channels = [channel._replace(doubt="") for channel in channels]
            warnings.append("no channel's values look like EEG")
        kept, reasons = _eeg(path, channels, layout)
        warnings += _losses(channels, layout, reasons)
    indices = [*dict.fromkeys(index for terms in kept.values() for index, _ in terms)]
    used = [channels[index] for index in indices]
    if len({channel.rate for channel in used}) > 1:
        rates = ", ".join(f"{channel.label} at {channel.rate:g} Hz" for channel in used)
        raise InputError(f"{path}: the `channels` asked for differ in rate: {rates}")
    check_limit(path, "samples a second", used[0].rate)
    factors = [microvolts_per(request.unit or channel.unit) for channel in used]
    stated = sorted({channel.unit for channel in used if channel.unit})
    if request.unit:
        if others := [unit for unit in stated if microvolts_per(unit) != factors[0]]:
            notes.append(f"read in {request.unit}, as `unit` says, not in {', '.join(others)}")
    elif unknown := [unit for unit in stated if not microvolts_per(unit)]:
        warnings.append(f"'{unknown[0]}' is no known voltage, so it has no unit; set `unit`")
    elif any(factors) and not all(factors):
        warnings.append("some channels state no unit, and were left as they are; set `unit`")
    return Selection(
        indices,
        [factor or 1.0 for factor in factors],
        [*kept.values()],
        [*kept],
        used[0].rate,
        "µV" if all(factors) else "",
        [(c.label, reasons[index]) for index, c in enumerate(channels) if index not in indices],
        notes,
        warnings,
    )


def _asked_for(
    path: Path, channels: list[Channel], leads: list[Lead], wanted: Sequence[str]
) -> dict[str, Terms]:
    labels = [channel.label for channel in channels]
    found = {name: derive(name, labels, leads) for name in wanted}
    if absent := [name for name, lead in found.items() if not lead]:
        present = (lead.name for lead in leads if not _DUMMY.fullmatch(lead.name))
        raise InputError(
            f"{path}: has no channel {', '.join(absent)}, which `channels` asks for; "
            f"it has {', '.join(dict.fromkeys(present))}"
        )
    kept = dict(filter(None, found.values()))
    if len(kept) < len(wanted):
        raise InputError(f"{path}: `channels` names one channel twice: {', '.join(wanted)}")
    for name, terms in kept.items():
        for channel in (channels[index] for index, _ in terms):
            if channel.fault:
                cause = f"'{channel.label}' is {channel.fault}"
                raise InputError(f"{path}: `channels` asks for {name}, but {cause}")
    return kept


def _eeg(
    path: Path, channels: list[Channel], layout: Montage
) -> tuple[dict[str, Terms], list[str]]:
    """The channels to keep, and for each of the file's the reason not to, if any."""
    pairs = list(zip(channels, layout.leads, strict=True))
    reasons = [_reason(channel, lead, layout) for channel, lead in pairs]
    candidates = [pair for pair, reason in zip(pairs, reasons, strict=True) if not reason]
    if not candidates:
        found = "; ".join(f"'{c.label}' is {r}" for c, r in zip(channels, reasons, strict=True))
        raise InputError(
            f"{path}: holds no EEG signal ({found or 'it has no channels'}). "
            "To keep a channel, name it in `channels`"
        )
    some_say_eeg = any(_SAYS_EEG.search(channel.label) for channel, _ in candidates)
    if some_say_eeg and not layout.is_intracranial:
        for index, (channel, lead) in enumerate(pairs):
            if not (channel.kind or lead.is_scalp or _SAYS_EEG.search(channel.label)):
                reasons[index] = reasons[index] or "not labelled EEG, as others are"
    rates = Counter(c.rate for c, reason in zip(channels, reasons, strict=True) if not reason)
    rate = max(rates, key=lambda rate: (rates[rate], rate))
    kept: dict[str, Terms] = {}
    for index, (channel, lead) in enumerate(pairs):
        if reasons[index]:
            continue
        if channel.rate != rate:
            reasons[index] = f"sampled at {channel.rate:g} Hz, not {rate:g}"
        elif lead.name in kept:
            reasons[index] = f"a duplicate of {lead.name}"
        else:
            kept[lead.name] = [(index, 1)]
    return kept, reasons


def _reason(channel: Channel, lead: Lead, layout: Montage) -> str:
    if channel.excluded:
        return channel.excluded
    if _DUMMY.fullmatch(channel.label):
        return channel.fault or "a dummy"
    # `ROC 1` is a contact, as `ROC1` is.
    name = lead.site if lead.site.upper() in layout.contacts else channel.label
    if _NOT_EEG.search(name) and channel.kind in ("", "EEG"):
        return _BY_NAME
    if channel.fault:
        return channel.fault
    # A flat electrode keeps its place in the montage: each method leaves it out, and says so.
    if channel.doubt in (COUNTER, DRIFT) or (channel.doubt and not lead.is_scalp):
        return channel.doubt
    if channel.kind:
        return "" if channel.kind in {"EEG", *_INTRACRANIAL_TYPES} else f"of type {channel.kind}"
    # An electrode's name outweighs a unit that we cannot make out.
    if not (microvolts_per(channel.unit) or is_unstated(channel.unit) or lead.is_scalp):
        return f"in {channel.unit}, which is not a voltage"
    if layout.is_scalp and not lead.is_scalp:
        return "not a scalp electrode, in a scalp montage"
    if layout.is_intracranial and not lead.is_scalp and _NO_CONTACT.fullmatch(lead.name):
        return "not a contact, in an intracranial montage"
    return ""


def _losses(channels: list[Channel], layout: Montage, reasons: list[str]) -> list[str]:
    """Warnings of channels that were set aside, though they may be EEG."""
    contacts = shaft_contacts({lead.site for lead in layout.leads})
    lost: dict[str, list[str]] = {}
    shafts = []
    for channel, lead, reason in zip(channels, layout.leads, reasons, strict=True):
        if reason and reason in (channel.fault, channel.doubt):
            if lead.is_scalp or lead.site in contacts or reason.startswith(("incomplete", DRIFT)):
                lost.setdefault(reason, []).append(lead.name)
        elif lead.site in contacts and reason.startswith("not a scalp"):
            shafts.append(lead.name)
    warnings = [f"set aside {', '.join(names)}: {reason}" for reason, names in lost.items()]
    if shafts:
        warnings.append(
            f"{len(shafts)} channels, {shafts[0]} to {shafts[-1]}, were set aside as not of the "
            "scalp; if they are intracranial and wanted, name them in `channels`"
        )
    unsure = [
        (lead.name, reason)
        for lead, reason in zip(layout.leads, reasons, strict=True)
        if reason and not _SURELY_OTHER.fullmatch(reason)
    ]
    kept = reasons.count("")
    if len(unsure) > max(kept, len(shafts) + sum(map(len, lost.values()))):
        causes = "; ".join(dict.fromkeys(reason for _, reason in unsure))
        warnings.append(
            f"only {kept} of its {len(channels)} channels were kept, and not "
            f"{some_of([name for name, _ in unsure])} ({causes}); `channels` chooses them"
        )
    return warnings


def _described(channels: list[Channel], channels_file: Path) -> tuple[list[Channel], list[str]]:
    """Lay a BIDS channels file's types, statuses and units over what the recording says.

    There is a warning if it names the channels otherwise than the recording does.
    """
    rows = [row.cells for row in read_rows(channels_file, "name")]
    by_name = {normalise(row["name"], modernise=False).casefold(): row for row in rows}
    by_contact = {contact_key(row["name"]): row for row in rows}
    own_names = {normalise(channel.label, modernise=False).casefold() for channel in channels}
    taken = {row["name"] for name, row in by_name.items() if name in own_names}
    by_contact = {key: row for key, row in by_contact.items() if row["name"] not in taken}
    described, unlisted = [], []
    for channel in channels:
        row = by_name.get(normalise(channel.label, modernise=False).casefold(), {})
        row = row or by_contact.get(contact_key(channel.label), {})
        if row:
            taken.add(row["name"])
        else:
            unlisted.append(channel.label)
        kind = row.get("type", "").upper().replace("N/A", "")
        is_bad = row.get("status", "").lower() == "bad"
        excluded = f"marked bad in {channels_file.name}" if is_bad else channel.excluded
        unit, listed = channel.unit, row.get("units", "")
        if is_unstated(unit) and not is_unstated(listed):
            unit = listed
        described.append(channel._replace(kind=kind or channel.kind, excluded=excluded, unit=unit))
    known = {normalise(name, modernise=False).casefold() for name in taken}
    unmatched = [row["name"] for name, row in by_name.items() if name not in known]
    if not rows:
        return described, ["its channels file lists no channel, so none is known to be bad"]
    if not (unlisted and unmatched):
        return described, []
    return described, [
        f"the names in its channels file do not match: {some_of(unmatched)} there, and "
        f"{some_of(unlisted)} in the recording; those rows were not used"
    ]
