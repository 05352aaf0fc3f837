"""Feature files: one `.npz` a recording, with a paper's arrays and the facts of the recording."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.errors import InputError
from eegrepro.marks import Span, ended, seizures
from eegrepro.recording import Array, Event
from eegrepro.release import VERSION

# Version 1 lacks the facts `warnings`, `start` and `seizure_labels`, and versions 1 and 2 lack
# `release`, `filters`, `spectrum`, `resolution` and `fingerprint`. Those facts then stay empty.
FORMAT_VERSION = 3
_FACTS = "__facts__"


class Features(NamedTuple):
    """What a paper computes from one recording. The notes reach the study's recordings.tsv."""

    arrays: Mapping[str, ArrayLike]
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Facts:
    """What is known of a recording without its signal. `fault` is why it could not be used.

    `version` is that of the file's format, by which a study knows what arrays an older file lacks.
    `release` is the version of eegrepro that wrote it. `filters` are those that the recording's
    files state. `spectrum`, `resolution` and `fingerprint` are from `formats.survey`.
    """

    fault: str = ""
    rate: float = 0.0
    duration: float = 0.0
    unit: str = ""
    channels: list[str] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    set_aside: list[tuple[str, str]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sha256: str = ""
    warnings: list[str] = field(default_factory=list)
    start: str = ""  # ISO 8601
    seizure_labels: list[str] = field(default_factory=list)
    version: int = FORMAT_VERSION
    release: str = VERSION
    filters: str = ""
    spectrum: list[tuple[float, float]] = field(default_factory=list)
    resolution: float = 0.0
    fingerprint: list[int] = field(default_factory=list)

    def seizures(self, unknown_duration: float) -> list[Span]:
        return ended(seizures(self.events, self.seizure_labels), unknown_duration)


def file_stem(recording: str) -> str:
    """Any recording name as a safe file name, different for different names."""
    safe = quote(recording, safe="+ ")
    if len(safe) > 120 or safe.startswith("."):
        return f"{safe.lstrip('.')[:100]}-{hashlib.sha256(recording.encode()).hexdigest()[:16]}"
    return safe


def write_features(path: Path, facts: Facts, arrays: Mapping[str, ArrayLike]) -> None:
    header = json.dumps(asdict(facts))
    content: dict[str, Any] = {_FACTS: np.frombuffer(header.encode(), np.uint8), **arrays}
    np.savez(path, allow_pickle=False, **content)


def read_facts(path: Path) -> Facts:
    header = json.loads(StoredArrays([path])[_FACTS].tobytes())
    if header["version"] > FORMAT_VERSION:
        raise InputError(f"{path}: written by a later release of eegrepro")
    events = [Event(*event) for event in header["events"]]
    return Facts(**{"release": "", **header, "events": events})


class StoredArrays(Mapping[str, Array]):
    """The arrays in a recording's feature files. Each is read whenever it is asked for."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self._paths = paths

    def __getitem__(self, name: str) -> Array:
        for path in self._paths:
            with np.load(path) as arrays:
                if name in arrays:
                    return np.asarray(arrays[name])
        raise KeyError(name)

    def __iter__(self) -> Iterator[str]:
        for path in self._paths:
            with np.load(path) as arrays:
                names = [name for name in arrays if name != _FACTS]
            yield from names

    def __len__(self) -> int:
        return sum(1 for _ in self)
