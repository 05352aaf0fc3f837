"""Channel names in one spelling, and the choice of which channels are EEG."""

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from eegrepro.errors import InputError
from eegrepro.formats.tabular import read_rows
from eegrepro.limits import check_limit

_ELECTRODE = re.compile(r"(FP|AF|FT|FC|TP|CP|PO|SP|[FCTPOIN])(Z|[1-9]|10)", re.I)
_OLD_NAMES = {"T3": "T7", "T4": "T8", "T5": "P7", "T6": "P8"}
_REFERENCE = re.compile(r"REF\d?|LE|AR|AVG?|CAR|CS2|([AM][12]\+?){1,2}", re.I)
_DUMMY = re.compile(r"[-._\s]*|-+\d+")
_NOT_EEG = re.compile(
    r"(?<![A-Z])(ECG|EKG|EOG|[HV]EOG|EMG|VNS|RESP|SPO2|SAO2|PLETH|PULSE|PHOTIC|IBI|BURSTS|SUPPR"
    r"|TEMP(?![A-Z\d])|STATUS|TRIG|STIM?(?![A-Z])|MARK|EVENT|ANNOT|COUNTER|INTERPOLATED|GYRO|CQ_"
    r"|RAW_CQ|ACCEL|BATTERY|CHIN|(LOC|ROC|LUE|RAE|HR|MK|LABEL|CLASS)(?![A-Z\d])|DC\d)",
    re.I,
)
_EEG_TYPES = {"EEG", "ECOG", "SEEG", "DBS"}
_MICROVOLTS = {"v": 1e6, "mv": 1e3, "uv": 1.0, "nv": 1e-3}


class Channel(NamedTuple):
    """What a file says of a channel. `fault` is a reason that only its reader can see."""

    label: str
    rate: float
    unit: str = ""
    kind: str = ""
    fault: str = ""


class Selection(NamedTuple):
    indices: list[int]
    names: list[str]
    to_microvolts: list[float]
    rate: float
    unit: str
    set_aside: list[tuple[str, str]]


def normalise(label: str, modernise: bool = True) -> str:
    """`EEG FP1-Ref` is Fp1, `Fc5.` is FC5, `T3` is T7 and `FP1-F7` is Fp1-F7."""
    name = re.sub(r"^(EEG|POL)[\s_:.-]+(?=\D)", "", label.strip(), flags=re.I).rstrip(". ")
    name = re.sub(r"\s*[-_:]\s*REF\d?$", "", name, flags=re.I)
    parts = re.split(r"\s*[-–:]\s*", name)
    if not _ELECTRODE.fullmatch(parts[0]):
        return name
    if len(parts) == 3 and parts[2].isdigit():  # T8-P8-1: a duplicate that a tool has numbered.
        parts.pop()
    if len(parts) == 2 and _REFERENCE.fullmatch(parts[1]):
        parts.pop()
    if not all(_ELECTRODE.fullmatch(part) for part in parts):
        return name
    spelt = [part.upper().replace("Z", "z").replace("FP", "Fp") for part in parts]
    return "-".join(_OLD_NAMES.get(part, part) if modernise else part for part in spelt)


def microvolts_per(unit: str) -> float | None:
    """None for a unit that is not a voltage."""
    spelt = re.sub(r"olts?$", "", unit.strip().lower()).replace("micro", "u").replace("milli", "m")
    # The micro sign reaches us in several encodings, each ending in bytes that are not ASCII.
    return _MICROVOLTS.get(re.sub(r"^[^\x00-\x7f]+", "u", spelt))


def select(path: Path, channels: list[Channel], channels_file: Path | None) -> Selection:
    """Keep the EEG channels of the commonest rate, each name once."""
    check_limit(path, "channels", len(channels))
    if channels_file:
        channels = _described(channels, channels_file)
    names = [normalise(channel.label, modernise=False) for channel in channels]
    electrodes = {part for name in names for part in name.split("-")}
    # Where T3 stands beside T7 they are two contacts, as on an intracranial strip.
    is_strip = {"T3", "T4", "T5", "T6", "T7"} <= electrodes
    if not is_strip and not any(c.kind in _EEG_TYPES - {"EEG"} for c in channels):
        names = [normalise(channel.label) for channel in channels]
    is_scalp = {"O1", "O2"} <= electrodes and bool({"Fp1", "AF3"} & electrodes)
    reasons = [_reason(c, name, is_scalp) for c, name in zip(channels, names, strict=True)]
    rates = Counter(c.rate for c, reason in zip(channels, reasons, strict=True) if not reason)
    if not rates:
        found = "; ".join(f"'{c.label}' is {r}" for c, r in zip(channels, reasons, strict=True))
        raise InputError(f"{path}: holds no EEG signal ({found or 'it has no channels'})")
    rate = max(rates, key=lambda rate: (rates[rate], rate))
    check_limit(path, "samples a second", rate)
    kept: dict[str, int] = {}
    set_aside = []
    for index, (channel, name, reason) in enumerate(zip(channels, names, reasons, strict=True)):
        if not reason and channel.rate != rate:
            reason = f"sampled at {channel.rate:g} Hz, not {rate:g}"
        if reason or name in kept:
            set_aside.append((channel.label, reason or f"a duplicate of {name}"))
        else:
            kept[name] = index
    factors = [microvolts_per(channels[index].unit) for index in kept.values()]
    unit = "µV" if all(factors) else ""
    return Selection([*kept.values()], [*kept], [f or 1.0 for f in factors], rate, unit, set_aside)


def _reason(channel: Channel, name: str, is_scalp: bool) -> str:
    if channel.fault:
        return channel.fault
    if _DUMMY.fullmatch(channel.label):
        return "a dummy"
    if _NOT_EEG.search(channel.label) and channel.kind in ("", "EEG"):
        return "not EEG, by its name"
    if channel.kind:
        return "" if channel.kind in _EEG_TYPES else f"of type {channel.kind}"
    if channel.unit and not microvolts_per(channel.unit):
        return f"in {channel.unit}, which is not a voltage"
    if is_scalp and not all(_ELECTRODE.fullmatch(part) for part in name.split("-")):
        return "not a scalp electrode, in a scalp montage"
    return ""


def _described(channels: list[Channel], channels_file: Path) -> list[Channel]:
    """Lay a BIDS channels file's types and statuses over what the recording says."""
    rows = [row.cells for row in read_rows(channels_file, "name")]
    by_name = {normalise(row["name"], modernise=False).casefold(): row for row in rows}
    described = []
    for channel in channels:
        row = by_name.get(normalise(channel.label, modernise=False).casefold(), {})
        kind = row.get("type", "").upper().replace("N/A", "")
        is_bad = row.get("status", "").lower() == "bad"
        fault = f"marked bad in {channels_file.name}" if is_bad else channel.fault
        described.append(channel._replace(kind=kind or channel.kind, fault=fault))
    return described
