"""A built-in dataset in Python, fetched, checked and prepared as the workflow does it."""

import atexit
import contextlib
import hashlib
import json
import os
import shutil
import tempfile
import uuid
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from eegrepro import catalogue
from eegrepro.datasets.download import fetch_all
from eegrepro.errors import InputError, suggest
from eegrepro.formats.archive import container
from eegrepro.formats.reader import read_recording
from eegrepro.formats.sheet import Entry, read_sheet, write_sheet
from eegrepro.recording import Params, Recording
from eegrepro.steps.code import code_hash
from eegrepro.steps.config import is_users, load_config
from eegrepro.steps.plan import Plan

_SHEET = "recordings.tsv"


class LoadedDataset:
    """The recordings of a dataset, as `load_dataset` returns them.

    Attributes
    ----------
    name : str
        The name by which it was loaded.
    sheet : pandas.DataFrame
        A row for each recording. `recording` is its name, and `subject`, `group` and `condition`
        are its labels, empty where the dataset gives none. Recordings that were cut from one share
        an `origin`. `person` is the subject, or else the origin, or else the recording: keep it on
        one side of a split. `data` says "real" or "simulated". The dataset's own columns follow.
    credit : str
        Whom to cite, and the licence.
    caveats : tuple of str
        What to know before drawing conclusions from it.
    """

    def __init__(self, name: str, plan: Plan, entries: Sequence[Entry]) -> None:
        options = plan.options(name)
        about = catalogue.adapter(options["source"]).ABOUT
        self._entries = {entry.recording: entry for entry in entries}
        self._reading = plan.reading(name)
        self._data = "simulated" if plan.dataset(name).simulated else "real"
        self.name, self.credit = name, about.credit
        self.caveats = (*about.caveats, *options.get("caveats", ()))
        self.sheet = _as_frame(entries, self._data)

    def __repr__(self) -> str:
        return f"<dataset {self.name}: {len(self._entries)} {self._data} recordings>"

    def read(self, name: str, **options: Any) -> Recording:
        """Open one recording, with its marks.

        Parameters
        ----------
        name : str
            An entry of the sheet's column `recording`.
        **options
            `channels`, `unit`, `seizure_labels` or `accept_truncated`, as in `read_recording`. By
            default they are those with which the workflow reads this dataset.

        Returns
        -------
        Recording
        """
        if name not in self._entries:
            names = list(self._entries)
            raise InputError(
                f"{self.name} has no recording '{name}'; "
                f"its sheet lists {len(names)}, from '{names[0]}' to '{names[-1]}'"
            )
        entry = self._entries[name]
        options = {"events": entry.events, "_name": name, **self._reading, **options}
        return replace(read_recording(entry.path, entry.rate, **options), name=name)


def load_dataset(
    name: str,
    cache: str | PathLike[str] | None = None,
    mirror: str | PathLike[str] | None = None,
    offline: bool = False,
    **options: Any,
) -> LoadedDataset:
    """Fetch a built-in dataset if need be, and list its recordings.

    Files come through the workflow's cache and are checked against the same hashes, with a
    progress bar. What is made from them is kept under `prepared/` in the cache, which may be
    deleted between runs, or in a temporary folder if the cache is read-only. A later call checks
    the hashes again only if a file's size or time has changed.

    Parameters
    ----------
    name : str
        A source such as "bonn", a selection such as "chb01", or a paper's simulated cohort,
        "sim-<paper>". docs/datasets.md lists them.
    cache : path, optional
        The download folder. By default $EEGREPRO_CACHE, or else the system's cache folder.
    mirror : path or URL, optional
        A copy to try first, laid out as <source>/<path>. By default $EEGREPRO_MIRROR.
    offline : bool
        Use only the cache and the mirror.
    **options
        Keys of the dataset's entry in the config, such as ``patients=["chb02"]``.

    Returns
    -------
    LoadedDataset
        Its `sheet` is a DataFrame, and its `read` opens a recording.

    Raises
    ------
    InputError
        If the name or an option is not known, or a file cannot be had with the right hash.
    """
    known = catalogue.defaults()["datasets"]
    if name not in known:
        raise InputError(f"dataset '{name}' is not known; {suggest(str(name), known)}")
    if is_users(options):
        raise InputError("load_dataset gives built-in datasets; open your own with read_recording")
    config = load_config(
        {
            "cache": cache and os.fspath(cache),
            "mirror": mirror and os.fspath(mirror),
            "offline": offline,
            # As a config file would give them: paths as text, and tuples as lists.
            "datasets": {name: json.loads(json.dumps(options, default=os.fspath))},
        }
    )
    plan = Plan(config | {"studies": []})
    entries = _find_prepared(name, plan)
    if not entries:
        if files := plan.dataset(name).files:
            fetch_all(files, config)
        entries = _prepare(name, plan)
    return LoadedDataset(name, plan, entries)


def _folder_name(name: str, plan: Plan) -> str:
    """Name the prepared folder after all that it depends on, so that a stale one is never used."""
    options = plan.adapter_options(name)
    stamps = []
    for file in plan.dataset(name).files:
        with contextlib.suppress(OSError):
            status = Path(plan.config["cache"], file.cache_path).stat()
            stamps.append((file.cache_path, file.hash, status.st_size, status.st_mtime_ns))
    code = code_hash(catalogue.sources()[options["source"]])
    described = json.dumps([options, len(plan.dataset(name).files), stamps, code], sort_keys=True)
    return f"{name}-{hashlib.sha256(described.encode()).hexdigest()[:16]}"


def _find_prepared(name: str, plan: Plan) -> list[Entry]:
    """Return the rows that an earlier call prepared, or none if any of their files has gone."""
    folder_name = _folder_name(name, plan)
    for parent in (_in_cache(plan.config), _temporary(plan.config["cache"])):
        if entries := _read_whole(parent / folder_name):
            return entries
    return []


def _read_whole(folder: Path) -> list[Entry]:
    with contextlib.suppress(InputError, OSError):
        entries = read_sheet(folder / _SHEET, check_files=False)
        files = (file for entry in entries for file in (entry.path, entry.events) if file)
        if all(container(file).exists() for file in files):
            return entries
    return []


def _prepare(name: str, plan: Plan) -> list[Entry]:
    """Run the dataset's adapter. Its folder gets its name only once it is complete."""
    options, files = plan.adapter_options(name), plan.dataset(name).files
    downloads = Path(plan.config["cache"]).resolve()
    if files:
        downloads /= files[0].cache_path.removesuffix(files[0].path)
    draft = _new_folder(plan.config)
    folder = draft.with_name(_folder_name(name, plan))
    try:
        entries = catalogue.adapter(options["source"]).prepare(downloads, draft, options)
        write_sheet(draft / _SHEET, entries)
        if folder.exists() and not _read_whole(folder):
            shutil.rmtree(folder)
        try:
            draft.rename(folder)
        except OSError:
            if not _read_whole(folder):  # Otherwise another process has just prepared the same.
                raise
    except OSError as error:
        raise InputError(f"Cannot prepare {name} in {folder}: {error.strerror or error}") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return read_sheet(folder / _SHEET, check_files=False)


def _new_folder(config: Params) -> Path:
    """Make an empty folder in the cache or, if that cannot be written to, among temporary files."""
    name = f".{uuid.uuid4().hex}"
    try:
        (folder := _in_cache(config) / name).mkdir(parents=True)
    except OSError:
        (folder := _temporary(config["cache"]) / name).mkdir(parents=True)
    return folder


def _in_cache(config: Params) -> Path:
    return Path(config["cache"], "prepared").resolve()


@cache
def _temporary(cache_folder: str) -> Path:
    """Name the folder that stands in for a read-only cache until Python exits."""
    folder = Path(tempfile.gettempdir(), f"eegrepro-{uuid.uuid4().hex}").resolve()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def _as_frame(entries: Sequence[Entry], data: str) -> pd.DataFrame:
    labels = ("recording", "subject", "group", "condition", "origin", "person")
    sheet = pd.DataFrame({label: [getattr(entry, label) for entry in entries] for label in labels})
    sheet["data"] = data
    sheet["path"] = [os.path.normpath(entry.path) for entry in entries]
    for column, cells in pd.DataFrame([dict(entry.others) for entry in entries]).items():
        try:
            sheet[column] = pd.to_numeric(cells)
        except ValueError:
            sheet[column] = cells
    return sheet
