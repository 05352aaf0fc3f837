"""Fill the cache through pooch: from the mirror, then from each public source in turn."""

import contextlib
import fcntl
import hashlib
import logging
import shutil
import sys
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit
from urllib.request import url2pathname

import pooch
import requests
from tqdm import tqdm

from eegrepro.datasets.manifest import RemoteFile
from eegrepro.errors import InputError
from eegrepro.recording import Params

_WORTH_RETRYING = {408, 425, 429, 500, 502, 503, 504}
_LONGEST_WAIT = 120
pooch.get_logger().setLevel(logging.ERROR)


class _SourceError(Exception):
    """One place did not give the file. `wait` is None where asking again cannot help."""

    def __init__(self, reason: str, wait: float | None = None) -> None:
        super().__init__(reason)
        self.wait = wait


def fetch_all(files: Sequence[RemoteFile], config: Params) -> list[Path]:
    """Each file's place in the cache, where it now lies with the manifest's hash."""
    total = sum(file.size for file in files)
    interval = 0.2 if sys.stderr.isatty() else 30
    with (
        tqdm(total=total, unit="B", unit_scale=True, mininterval=interval, leave=False) as bar,
        ThreadPoolExecutor(config["download"]["parallel"]) as pool,
    ):
        # The first failure cancels the files that have not begun; those under way are kept.
        return list(pool.map(lambda file: _fetch(file, config, bar), files))


def _fetch(file: RemoteFile, config: Params, bar: Any) -> Path:
    target = Path(config["cache"]) / file.cache_path
    progress = _Progress(bar)
    try:
        if _fault(target, file):
            with _staging(target) as folder:
                if fault := _fault(target, file):  # Another run may have brought it meanwhile.
                    tried = [f"the cache, {config['cache']}: {fault}"]
                    _download(file, folder, config, progress, tried).replace(target)
    except OSError as error:
        raise InputError(
            f"Cannot store {file.source}/{file.path} in the cache, {config['cache']}: "
            f"{error.strerror or error}. Set `cache` to a folder with room that you can write to."
        ) from None
    progress.move_to(file.size)
    return target


@contextlib.contextmanager
def _staging(target: Path) -> Iterator[Path]:
    """An empty folder beside the target, which one process holds at a time."""
    target.parent.mkdir(parents=True, exist_ok=True)
    folder = target.with_name(f".{target.name}.part")
    with target.with_name(f".{target.name}.lock").open("a") as lock:
        # Where the file system has no locks, two runs at worst fetch a file twice.
        with contextlib.suppress(OSError):
            fcntl.flock(lock, fcntl.LOCK_EX)
        shutil.rmtree(folder, ignore_errors=True)  # What a killed run left behind.
        folder.mkdir(exist_ok=True)
        try:
            yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)


def _download(
    file: RemoteFile, folder: Path, config: Params, progress: "_Progress", tried: list[str]
) -> Path:
    settings = config["download"]

    def transfer(place: str, output: str, _: object) -> None:
        progress.move_to(0)
        _transfer(place, Path(output), settings["timeout"], progress, file.size)
        if fault := _fault(Path(output), file):
            raise _SourceError(fault, 0 if fault.startswith("cut off") and "://" in place else None)

    for place in _places(file, config):
        for attempt in range(settings["retries"] + 1):
            try:
                done = Path(pooch.retrieve(place, file.hash, "file", folder, downloader=transfer))
            except _SourceError as error:
                if error.wait is None or attempt == settings["retries"]:
                    tried.append(f"{place}: {error}")
                    break
                time.sleep(min(max(error.wait, settings["pause"] * 2**attempt), _LONGEST_WAIT))
            else:
                # pooch's temporary files are private, but a cache may serve a whole group.
                done.chmod(folder.stat().st_mode & 0o666)
                return done
    if config["offline"]:
        tried.append("public sources: not tried, as `offline` is true")
    raise InputError(
        "\n  ".join([f"Cannot get {file.source}/{file.path}. Tried", *tried])
        + "\nSet `mirror` to a folder or URL that holds it, or run the `demo` target, which needs "
        "no download."
    )


def _places(file: RemoteFile, config: Params) -> list[str]:
    mirror, path = config["mirror"], f"{file.source}/{file.path}"
    mirrored = (
        [f"{mirror.rstrip('/')}/{quote(path) if '://' in mirror else path}"] if mirror else []
    )
    return mirrored + ([] if config["offline"] else list(file.urls))


def _transfer(place: str, output: Path, timeout: float, progress: "_Progress", size: int) -> None:
    if not place.startswith(("http://", "https://")):
        source = Path(url2pathname(urlsplit(place).path) if place.startswith("file:") else place)
        try:
            stream = source.open("rb")
        except OSError as error:
            raise _SourceError(error.strerror or str(error)) from None
        with stream, output.open("wb") as copy:
            shutil.copyfileobj(stream, copy, 2**20)
        return
    # A source that never stops sending must not fill the disk.
    progress.ceiling = 2 * size + 2**22
    try:
        downloader = pooch.HTTPDownloader(progress, chunk_size=2**17, timeout=timeout)
        downloader(place, str(output), None)
    except requests.HTTPError as error:
        with error.response as reply:
            asked = reply.headers.get("Retry-After", "")
            wait = float(asked) if asked.isdigit() else 0
            wanted = reply.status_code in _WORTH_RETRYING
            raise _SourceError(f"HTTP {reply.status_code}", wait if wanted else None) from None
    except requests.exceptions.ChunkedEncodingError:
        raise _SourceError("cut off before its end", 0) from None
    except requests.RequestException as error:
        stalled = isinstance(error, requests.Timeout) or "timed out" in str(error)
        raise _SourceError(f"silent for {timeout:g} s" if stalled else "no connection", 0) from None


def _fault(path: Path, file: RemoteFile) -> str:
    """Why this is not the manifest's file; empty if it is."""
    if not path.is_file():
        return "not there"
    algorithm, expected = file.hash.split(":")
    size = path.stat().st_size
    with path.open("rb") as stream:
        if size == file.size and hashlib.file_digest(stream, algorithm).hexdigest() == expected:
            return ""
        stream.seek(0)
        start = stream.read(1024).lower()
    if b"<html" in start or b"<!doctype html" in start:
        return "an HTML page, not the file"
    if size < file.size:
        return f"cut off at {size:,} of {file.size:,} bytes"
    return f"wrong hash: its {algorithm} is not {expected[:12]}..."


class _Progress:
    """One file's share of the dataset's bar, with the methods that pooch calls on a bar."""

    def __init__(self, bar: Any) -> None:
        self.bar, self.position, self.ceiling = bar, 0, 0

    def move_to(self, position: int) -> None:
        self.bar.update(position - self.position)
        self.position = position

    def update(self, count: int) -> None:
        self.move_to(self.position + count)
        if self.position > self.ceiling:
            raise _SourceError("far larger than the manifest says")

    def reset(self) -> None:
        self.move_to(0)

    def close(self) -> None:
        """The bar is shared, and outlives this file."""
