"""The download cache, where a file gets its name only once it has the manifest's hash."""

import contextlib
import hashlib
from collections.abc import Iterator
from pathlib import Path

from eegrepro.datasets.manifest import RemoteFile
from eegrepro.locks import locked

CUT_OFF = "cut off"
NOT_THERE = "not there"
WEB_PAGE = "an HTML page, not the file"
_WORTH_RESUMING = 2**20


def fault_of(path: Path, file: RemoteFile) -> str:
    """Why this is not the manifest's file; empty if it is."""
    if not path.is_file():
        return NOT_THERE
    algorithm, expected = file.hash.split(":")
    size = path.stat().st_size
    with path.open("rb") as stream:
        if size == file.size and hashlib.file_digest(stream, algorithm).hexdigest() == expected:
            return ""
    if is_web_page(path):
        return WEB_PAGE
    if size < file.size:
        return f"{CUT_OFF} at {size:,} of {file.size:,} bytes"
    return f"wrong hash: its {algorithm} is not {expected[:12]}..."


def is_web_page(path: Path) -> bool:
    """A login or consent page is what a proxy or a host most often sends in a file's place."""
    with path.open("rb") as stream:
        start = stream.read(1024).lower()
    return b"<html" in start or b"<!doctype html" in start


def size_of(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0


@contextlib.contextmanager
def partial_file(target: Path) -> Iterator[Path]:
    """A hidden name beside the target, which one process holds at a time.

    It may hold the start of the file from an earlier run, and a large start is left for the next.
    """
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{target.name}.partial")
    # Where the file system has no locks, two runs may spoil each other's try, and say so.
    with locked(target.with_name(f".{target.name}.lock")):
        try:
            yield partial
        except OSError:  # The disk may be full.
            partial.unlink(missing_ok=True)
            raise
        finally:
            if size_of(partial) < _WORTH_RESUMING:
                partial.unlink(missing_ok=True)
