"""Compute a paper's features for one batch of recordings."""

import contextlib
import errno
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from eegrepro.errors import InputError
from eegrepro.formats.archive import container
from eegrepro.formats.features import Facts, Features, file_stem, write_features
from eegrepro.formats.parsed import read_parsed, write_parsed
from eegrepro.formats.reader import content_hash, is_text, read_recording
from eegrepro.formats.sheet import Entry, read_sheet
from eegrepro.formats.survey import survey
from eegrepro.formats.text import text_table
from eegrepro.recording import Params, Recording
from eegrepro.steps.job import log

Extractor = Callable[[Recording, Params], Features]
# Trying again mends none of these. A library that cannot parse a file gives no error number.
_FAULTS_OF_THE_FILE = (None, errno.ENOENT, errno.ENOTDIR, errno.EISDIR, errno.EINVAL)


def extract_batch(
    extract: Extractor,
    params: Params,
    batch: Params,
    sheet: Path | None,
    folder: Path,
    parsed: Path | None = None,
) -> None:
    """Write one feature file a recording.

    An unusable recording gets a file that holds the cause, so that the job still succeeds and the
    others' features are kept. `load_study` then stops the study or leaves the recording out.
    If the cause lies with the system and not with the file, the next run tries the batch again.
    `parsed` is the folder that `parse_batch` wrote, if any.
    """
    folder.mkdir(parents=True, exist_ok=True)
    for entry in _entries(batch, sheet):
        name = f"{file_stem(entry.recording)}.npz"
        table = read_parsed(parsed / name) if parsed and (parsed / name).exists() else None
        try:
            recording = read_recording(
                entry.path,
                entry.rate,
                events=entry.events,
                _parsed=table,
                _name=entry.recording,
                **batch["reading"],
            )
            features = extract(replace(recording, name=entry.recording), params)
            facts = facts_of(recording, features.notes)
            if "rows" in batch:  # A manifest already holds the hashes of downloaded files.
                facts = replace(facts, sha256=content_hash(entry.path))
        except InputError as error:
            features, facts = Features({}), fault_of(entry, error)
            if "fault_marker" in batch and _is_systems_fault(error):
                marker = Path(batch["fault_marker"])
                marker.parent.mkdir(parents=True, exist_ok=True)
                marker.touch()
        log.info("%s: %s", entry.recording, facts.fault or "done")
        write_features(folder / name, facts, features.arrays)


def parse_batch(batch: Params, sheet: Path | None, folder: Path) -> None:
    """A file that cannot be parsed is passed over: its feature jobs try it, and say why."""
    folder.mkdir(parents=True, exist_ok=True)
    for entry in _entries(batch, sheet):
        with contextlib.suppress(InputError):
            if is_text(entry.path):
                table = text_table(entry.path, entry.rate)
                write_parsed(folder / f"{file_stem(entry.recording)}.npz", table)


def batch_arguments(snakemake: Any) -> dict[str, Any]:
    """What a job's rule gives of the arguments of `extract_batch` or `parse_batch`."""
    inputs = {key: Path(path) for key in ("sheet", "parsed") if (path := snakemake.input.get(key))}
    folder = Path(snakemake.output[0])
    return {"batch": snakemake.params.batch, "sheet": None, "folder": folder, **inputs}


def facts_of(recording: Recording, notes: Sequence[str] = ()) -> Facts:
    return Facts(
        rate=recording.rate,
        duration=recording.duration,
        unit=recording.unit,
        channels=recording.channels,
        events=recording.events,
        set_aside=recording.set_aside,
        # A recording's notes repeat its warnings, and the facts keep them apart.
        notes=[*(note for note in recording.notes if note not in recording.warnings), *notes],
        warnings=recording.warnings,
        start=recording.start.isoformat() if recording.start else "",
        seizure_labels=recording.seizure_labels,
        filters=recording.filters,
        **survey(recording)._asdict(),
    )


def fault_of(entry: Entry, error: InputError) -> Facts:
    is_named = str(container(entry.path)) in str(error)
    return Facts(fault=str(error) if is_named else f"{entry.path}: {error}")


def _is_systems_fault(error: BaseException | None) -> bool:
    """Whether the error goes back to a lack of permission or memory, a failing disk or the like."""
    while error:
        if isinstance(error, MemoryError):
            return True
        if isinstance(error, OSError) and error.errno not in _FAULTS_OF_THE_FILE:
            return True
        error = error.__context__
    return False


def _entries(batch: Params, sheet: Path | None) -> list[Entry]:
    if sheet:
        return [entry for entry in read_sheet(sheet) if entry.recording in batch["recordings"]]
    return [
        Entry(Path(path), name, rate=rate, events=events and Path(events))
        for name, (path, rate, events) in zip(batch["recordings"], batch["rows"], strict=True)
    ]
