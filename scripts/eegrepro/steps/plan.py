"""Which recordings go into which job, worked out from the config with no network."""

import contextlib
import hashlib
import json
import math
import os
import re
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Any

from eegrepro.catalogue import PAPERS, about, adapter
from eegrepro.datasets.dataset import Dataset
from eegrepro.errors import InputError, refuse, suggest
from eegrepro.formats.bids import Listing, list_sheet, read_bids
from eegrepro.formats.reader import is_text
from eegrepro.formats.sheet import Entry, read_sheet
from eegrepro.recording import Params
from eegrepro.steps.config import default_params, is_users
from eegrepro.steps.portable import portable

# A job's imports take about two seconds, so an automatic batch holds several times that in work.
_RECORDINGS_A_BATCH = 125
_BYTES_A_BATCH = 450e6
# Text smaller than this is parsed in a few milliseconds, which no job of its own would repay.
_LARGE_TEXT = 500e3
_READING = ("accept_truncated", "seizure_labels", "channels", "unit", "event_columns")


class Plan:
    def __init__(self, config: Params, results: Path = Path("results")) -> None:
        self.config, self._results = config, results
        self._last_faults: dict[Path, int | None] = {}
        self._datasets: dict[str, Dataset] = {}
        self._rows: dict[str, dict[str, Entry]] = {}
        self._listings: dict[str, Listing] = {}
        self._batches: dict[str, list[list[str]]] = {}
        self._bytes: dict[str, dict[str, int]] = {}
        self.studies: dict[tuple[str, str], Params] = {}
        # A study whose dataset cannot be planned must not stop the others.
        self.faults: dict[tuple[str, str], str] = {}
        for study in config["studies"]:
            key = study["paper"], study["dataset"]
            try:
                self.dataset(study["dataset"])
                self.studies[key] = study["params"]
            except InputError as error:
                self.faults[key] = str(error)

    def public_datasets(self) -> dict[str, Dataset]:
        """Those with a `source`. One with a fault reports it if and when it is asked for."""
        found = {}
        for name, options in self.config["datasets"].items():
            if "source" in options:
                with contextlib.suppress(InputError):
                    found[name] = self.dataset(name)
        return found

    def datasets_to_export(self, overlay: Params) -> list[str]:
        """Those that the user's config defines or studies; with neither, the default studies'."""
        defined = (overlay.get("datasets") or {}).items()
        own = [str(name) for name, keys in defined if {"sheet", "bids", "source"} & set(keys or ())]
        studied = [study["dataset"] for study in self.config["studies"]]
        return [*dict.fromkeys(own + studied if "studies" in overlay else own or studied)]

    def options(self, name: str) -> dict[str, Any]:
        known = self.config["datasets"]
        if name not in known:
            raise InputError(f"dataset '{name}' is not known; {suggest(name, known)}")
        return dict(known[name])

    def adapter_options(self, name: str) -> dict[str, Any]:
        """Only what decides the dataset's files, so that other edits do not remake them."""
        options = self.options(name)
        for key in ("params", "title", "caveats", "simulated", "confounds", *_READING):
            options.pop(key, None)
        return options if self.dataset(name).files else {**options, "seed": self.config["seed"]}

    def params(self, paper: str, dataset: str) -> dict[str, Any]:
        """A study's parameters, with the two settings that all studies share."""
        params = self.studies.get((paper, dataset)) or default_params(self.config, paper, dataset)
        return {**params, **{key: self.config[key] for key in ("seed", "skip_unreadable")}}

    def dataset(self, name: str) -> Dataset:
        if name not in self._datasets:
            options = self.options(name)
            if is_users(options):
                listing = self.listing(name)
                self._rows[name] = {entry.recording: entry for entry in listing.entries}
                dataset = Dataset({key: [*map(str, own)] for key, own in listing.files.items()})
                _refuse_braces(options.get("sheet", ""), dataset)
            else:
                dataset = adapter(options["source"]).plan(options)
            if not dataset.recordings:
                causes = [f"datasets.{name}: its options select no recording", *self.warnings(name)]
                raise InputError("\n  ".join(causes))
            if "manifest" in options or options.get("simulated"):
                dataset = replace(dataset, simulated=True)
            self._datasets[name] = dataset
        return self._datasets[name]

    def listing(self, name: str) -> Listing:
        """The rows of a user's sheet or BIDS folder."""
        if name not in self._listings:
            options = self.options(name)
            if "bids" in options:
                self._listings[name] = read_bids(options)
            else:
                entries = read_sheet(Path(options["sheet"]), True, options.get("event_columns"))
                self._listings[name] = list_sheet(entries, options)
        return self._listings[name]

    def warnings(self, name: str) -> list[str]:
        """What a user's folder or table of marks holds that the dataset does not."""
        return self.listing(name).warnings if is_users(self.options(name)) else []

    def labels_digest(self, name: str) -> str:
        """Changes with anything in a user's rows."""
        entries, left_out, _, warnings = self.listing(name)
        # Without the project folder's own path, so that the folder can be renamed.
        text = repr((entries, left_out, warnings)).replace(f"{Path.cwd()}/", "")
        return hashlib.sha256(text.encode()).hexdigest()

    def batches(self, name: str) -> list[list[str]]:
        """The recordings of each feature job. They do not depend on the number of cores."""
        if name not in self._batches:
            recordings = list(self.dataset(name).recordings)
            count = len(recordings)
            if size := self.config["batch_size"]:
                starts = [*range(0, count, size)]
            else:
                size = sum(self._sizes(name).values())
                load = max(count / _RECORDINGS_A_BATCH, size / _BYTES_A_BATCH)
                # Pairs fill two cores. A simulated cohort is small, and runs beside the others.
                jobs = min(2 * math.ceil(load / 2), count) if size else math.ceil(load)
                starts = [job * count // jobs for job in range(jobs)]
            self._batches[name] = [recordings[a:b] for a, b in pairwise([*starts, count])]
        return self._batches[name]

    def megabytes(self, name: str, index: int) -> float:
        """The size of the files that a batch's recordings lie in."""
        recordings = self.dataset(name).recordings
        files = {file for each in self.batches(name)[index] for file in recordings[each]}
        return sum(self._sizes(name)[file] for file in files) / 2**20

    def holds_large_text(self, name: str, index: int) -> bool:
        """Whether a batch is dear to parse, and so is parsed once for all its feature jobs."""
        dataset, sizes = self.dataset(name), self._sizes(name)
        # The first file of a recording holds its signal. An archive is shared among its members.
        shares = Counter(files[0] for files in dataset.recordings.values() if files)
        return any(
            sizes[path] / shares[path] > _LARGE_TEXT and is_text(Path(path))
            for recording in self.batches(name)[index]
            for path in dataset.recordings[recording][:1]
        )

    def reading(self, name: str) -> dict[str, Any]:
        """The dataset's arguments to `read_recording`: the config's, over its adapter's."""
        return self.dataset(name).reading | self.stated_reading(name)

    def stated_reading(self, name: str) -> dict[str, Any]:
        options = self.options(name)
        return {key: options[key] for key in _READING if key in options}

    def batch(self, name: str, index: int) -> dict[str, Any]:
        """What a feature job is told. Labels are left out: relabelling recomputes no feature."""
        options, recordings = self.options(name), self.batches(name)[index]
        batch: dict[str, Any] = {"recordings": recordings, "reading": self.reading(name)}
        if is_users(options):
            rows = [self._rows[name][recording] for recording in recordings]
            batch["rows"] = [
                (portable(e.path), e.rate, e.events and portable(e.events)) for e in rows
            ]
            # Snakemake notices only newer files, and a restored backup is older.
            files = (Path(f) for each in recordings for f in self.dataset(name).recordings[each])
            batch["stamps"] = [_stamp(file) for file in files]
        # A job that the system keeps from reading a file touches the marker. The next run then
        # tells it another time, and so tries it again.
        marker = self._results / "data" / name / "faults" / str(index)
        if marker not in self._last_faults:
            self._last_faults[marker] = marker.stat().st_mtime_ns if marker.exists() else None
        return batch | {"fault_marker": str(marker), "last_fault": self._last_faults[marker]}

    def digest(self, name: str) -> str:
        """Changes whenever one of the dataset's feature jobs would be told something else."""
        batches = [self.batch(name, index) for index in range(len(self.batches(name)))]
        return hashlib.sha256(json.dumps(batches).encode()).hexdigest()

    def facts(self, name: str) -> dict[str, Any]:
        """What a dataset is, which decides the words of its verdicts and is kept as provenance."""
        dataset, options = self.dataset(name), self.options(name)
        hashes = sorted((file.path, file.hash) for file in dataset.files)
        facts = {
            "name": name,
            "source": options.get("source"),
            "simulated": dataset.simulated,
            "own_data_of": [paper for paper in PAPERS if self._is_own_data(paper, name)],
            "planted": dataset.planted,
            "confounds": options.get("confounds", list(dataset.confounds)),
            "files": len(hashes),
            "bytes": sum(file.size for file in dataset.files),
            "sha256": hashlib.sha256(json.dumps(hashes).encode()).hexdigest() if hashes else "",
        }
        if warnings := self.warnings(name):
            facts["warnings"] = warnings
        return facts

    def _is_own_data(self, paper: str, name: str) -> bool:
        """Whether the dataset is just the recordings that the paper's about.yaml calls its own."""
        own, dataset = about(paper).get("own_data"), self.dataset(name)
        if not own or own["source"] != self.options(name).get("source") or dataset.simulated:
            return False
        papers_own: Dataset = adapter(own["source"]).plan(own)
        return dataset.recordings.keys() == papers_own.recordings.keys()

    def _sizes(self, name: str) -> dict[str, int]:
        """The bytes of each of the dataset's files."""
        if name not in self._bytes:
            dataset = self.dataset(name)
            if name in self._rows:
                paths = {path for paths in dataset.recordings.values() for path in paths}
                self._bytes[name] = {path: Path(path).stat().st_size for path in paths}
            else:
                self._bytes[name] = {file.path: file.size for file in dataset.files}
        return self._bytes[name]


def _stamp(file: Path) -> tuple[int, int, bool]:
    status = file.stat()
    return status.st_size, status.st_mtime_ns, os.access(file, os.R_OK)


def _refuse_braces(sheet: str, dataset: Dataset) -> None:
    paths = [sheet, *(path for paths in dataset.recordings.values() for path in paths)]
    refuse(
        "Snakemake takes a word in braces for a wildcard. Rename, or link to:",
        [path for path in paths if re.search(r"\{\s*[\w.]+\s*(,.*)?\}", path)][:3],
    )
