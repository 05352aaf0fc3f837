"""The files that describe a BIDS recording, found by the specification's inheritance principle."""

import json
import re
from bisect import bisect_left
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

from eegrepro.errors import InputError
from eegrepro.formats.tabular import MISSING, decode, read_rows
from eegrepro.limits import check_limit

DATATYPES = ("eeg", "ieeg")
_ENTITY = re.compile(r"([a-z]+)-([^_.]+)")


@lru_cache(maxsize=2**16)
def entities(name: str) -> dict[str, str]:
    """{"sub": "01", "run": "2"} of `sub-01_run-02_eeg.edf`; empty for a name that is not BIDS's."""
    matches = [_ENTITY.fullmatch(part) for part in name.partition(".")[0].split("_")[:-1]]
    found = {match[1]: match[2] for match in matches if match}
    if found.get("run", "").isdecimal():
        found["run"] = str(int(found["run"]))
    return found if all(matches) else {}


def levels(path: Path) -> list[Path]:
    """The folders from the dataset's root down to a recording's; none if it is not in BIDS."""
    if "sub" not in entities(path.name):
        return []
    folders = [*path.absolute().parents][:4]
    names = [folder.name for folder in folders]
    if names[0] in DATATYPES and folders[0].is_dir():
        for depth, name in enumerate(names[:-1]):
            if name.startswith("sub-"):
                return folders[depth + 1 :: -1]
    return []


class Sidecars:
    """Each folder is listed once, so that a dataset of thousands of files is planned quickly."""

    def __init__(self) -> None:
        self._names: dict[Path, dict[str, list[str]]] = {}
        self._sorted: dict[Path, list[tuple[str, str]]] = {}
        self._matches: dict[tuple[Path, re.Pattern[str]], list[Path]] = {}

    def starting_with(self, folder: Path, start: str) -> dict[str, Path]:
        """The files whose names start so, in any case, by the rest of the name in lower case."""
        names, key = self._lower_case(folder), start.lower()
        found = names[bisect_left(names, (key,)) : bisect_left(names, (key + chr(0x10FFFF),))]
        # Of two names that differ only in case, the one that is spelt as asked wins.
        found.sort(key=lambda pair: pair[1].startswith(start))
        return {lower[len(key) :]: folder / name for lower, name in found}

    def matching(self, folder: Path, pattern: re.Pattern[str]) -> list[Path]:
        """The files whose names, in lower case, fit the pattern. Hidden ones are left out."""
        if (folder, pattern) not in self._matches:
            self._matches[folder, pattern] = [
                folder / name
                for lower, name in self._lower_case(folder)
                if pattern.fullmatch(lower) and not name.startswith(".")
            ]
        return self._matches[folder, pattern]

    def _lower_case(self, folder: Path) -> list[tuple[str, str]]:
        if folder not in self._sorted:
            try:
                names = [file.name for file in folder.iterdir()]
            except PermissionError:
                raise InputError(f"{folder}: no permission to list this folder") from None
            except (OSError, ValueError):  # It is an archive, or the recording's path is wrong.
                names = []
            self._sorted[folder] = sorted((name.lower(), name) for name in names)
        return self._sorted[folder]

    def inherited(self, path: Path, suffix: str) -> list[Path]:
        """The files such as `events.tsv` that apply to a recording, the nearest last."""
        own, found = entities(path.name).items(), []
        for folder in levels(path):
            names = self._listing(folder).get(suffix, [])
            fitting = [name for name in names if entities(name).items() <= own]
            found += [folder / name for name in sorted(fitting, key=lambda n: len(entities(n)))]
        return found

    def nearest(self, path: Path, suffix: str) -> Path | None:
        """Tables are not merged: the nearest one counts."""
        files = self.inherited(path, suffix)
        for other in files[:-1]:
            is_beside = other.parent == files[-1].parent
            if is_beside and not entities(other.name).items() < entities(files[-1].name).items():
                raise InputError(f"{other}: applies to {path.name}, and so does {files[-1].name}")
        return files[-1] if files else None

    def metadata(self, path: Path, suffix: str) -> dict[str, Any]:
        """JSON files are merged key by key, and the nearest one wins."""
        files = self.inherited(path, suffix)
        return {key: value for file in files for key, value in _read_json(file).items()}

    def files(self, path: Path) -> list[Path]:
        """Those that a recording is read with, other than its events and channels tables."""
        suffixes = (f"{path.parent.name}.json", "events.json", "scans.tsv")
        return [file for suffix in suffixes for file in self.inherited(path, suffix)]

    def start(self, path: Path) -> datetime | None:
        """The `acq_time` of scans.tsv, as the clock showed it."""
        if not (table := self.nearest(path, "scans.tsv")):
            return None
        text = rows_by(table, "filename").get(path.name, {}).get("acq_time", "")
        if text.lower() in MISSING or ":" not in text:  # A date alone places no file in its day.
            return None
        try:
            return datetime.fromisoformat(text).replace(tzinfo=None)
        except ValueError:
            raise InputError(
                f"{table}: the acq_time '{text}' is not written as 2024-01-31T14:05:00"
            ) from None

    def _listing(self, folder: Path) -> dict[str, list[str]]:
        if folder not in self._names:
            by_suffix = self._names[folder] = {}
            for name in sorted(file.name for file in folder.iterdir()):
                if entities(name) or "_" not in name:
                    by_suffix.setdefault(name.rpartition("_")[2], []).append(name)
        return self._names[folder]


def rows_by(table: Path, key: str) -> dict[str, dict[str, str]]:
    """Each row by its `key`, or by the name of the file if that is a path."""
    rows = read_rows(table, key)
    return {re.split(r"[/\\]", cells[key].rstrip("/"))[-1]: cells for _, cells in rows}


def _read_json(path: Path) -> dict[str, Any]:
    try:
        check_limit(path, "bytes of table", path.stat().st_size)
        content = json.loads(decode(path.read_bytes()).strip() or "{}")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(f"{path}: not valid JSON ({error})") from None
    if not isinstance(content, dict):
        raise InputError(f"{path}: holds no JSON object")
    return content
