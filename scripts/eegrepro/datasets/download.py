"""Fill the cache: from the mirror, then from each public source in turn."""

import hashlib
import os
import sys
import threading
from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlsplit

import pooch
from tqdm import tqdm

from eegrepro.datasets.cache import NOT_THERE, fault_of, partial_file
from eegrepro.datasets.manifest import RemoteFile, describe_size
from eegrepro.datasets.transfer import PassingError, SourceError, Transfer, is_url, local_path
from eegrepro.datasets.unpack import Unpacker, split_address
from eegrepro.errors import InputError
from eegrepro.recording import Params

# A source that never stops sending must not fill the disk. It may send twice what is wanted of it
# and this much more, since an archive holds other files too.
_SLACK_OF_A_FILE = 2**22
_SLACK_OF_AN_ARCHIVE = 2**30


def fetch_all(files: Sequence[RemoteFile], config: Params) -> list[Path]:
    """Each file's place in the cache, where it now lies with the manifest's hash."""
    if config["offline"]:
        _refuse_absent(files, config)
    pooch.get_logger().setLevel("WARNING")  # It would announce every file.
    total = sum(file.size for file in files)
    is_watched = sys.stderr.isatty() or "ipykernel" in sys.modules  # A terminal or a notebook.
    interval = 0.2 if is_watched else 30
    with (
        tqdm(total=total, unit="B", unit_scale=True, mininterval=interval, leave=False) as bar,
        ThreadPoolExecutor(config["download"]["parallel"]) as pool,
    ):
        # The first failure cancels the files that have not begun; those under way are kept.
        return list(pool.map(_Fetcher(files, config, bar).fetch, files))


class _Fetcher:
    """What the threads that fetch one dataset share."""

    def __init__(self, files: Sequence[RemoteFile], config: Params, bar: Any) -> None:
        self.config, self.bar, self.cache = config, bar, Path(config["cache"])
        self.members: dict[str, list[tuple[str, RemoteFile]]] = defaultdict(list)
        for file in files:
            for archive, member in map(split_address, file.urls):
                if member:
                    self.members[archive].append((member, file))
        self.locks = {archive: threading.Lock() for archive in self.members}
        # By archive that has been tried, and then by path: why it did not give a file.
        self.archive_faults: dict[str, dict[str, str]] = {}
        self.failing_hosts: set[str] = set()

    def fetch(self, file: RemoteFile) -> Path:
        target, report = self.cache / file.cache_path, self._progress(file.size)
        try:
            if fault_of(target, file):
                with partial_file(target) as partial:
                    if fault := fault_of(target, file):  # Another run may have brought it.
                        self._try_each_place(file, partial, report, fault)
        except OSError as error:
            raise InputError(
                f"Cannot store {file.source}/{file.path} in the cache, {self.cache}: "
                f"{error.strerror or error}. Set `cache` to a folder with room that you can "
                "write to."
            ) from None
        report(file.size)
        return target

    def _try_each_place(
        self, file: RemoteFile, partial: Path, report: Callable[[int], None], cache_fault: str
    ) -> None:
        tried = [f"the cache, {self.cache}: {cache_fault}"]
        # A host that has used up one file's retries goes last, or every file would wait for it.
        places = sorted(_places(file, self.config), key=lambda p: _host(p) in self.failing_hosts)
        for place in places:
            archive, member = split_address(place) if place in file.urls else (place, "")
            if member:
                fault = self._unpack_once(archive).get(file.path, "")
            else:
                fault = self._retrieve(file, place, partial, report)
            if not fault:
                partial.unlink(missing_ok=True)  # What another place had sent before an archive.
                return
            tried.append(f"{archive}: {fault}")
        raise _cannot_get(file, tried, self.config)

    def _retrieve(
        self, file: RemoteFile, place: str, partial: Path, report: Callable[[int], None]
    ) -> str:
        """pooch admits the file to the cache. Its own downloader cannot resume, so it gets ours."""

        def downloader(url: str, output: str, _: object) -> None:
            ceiling = 2 * file.size + _SLACK_OF_A_FILE
            if fault := self._transfer(url, partial, ceiling, lambda p: fault_of(p, file), report):
                raise SourceError(fault)
            partial.replace(output)

        target = self.cache / file.cache_path
        try:
            pooch.retrieve(place, file.hash, target.name, target.parent, downloader=downloader)
        except SourceError as error:
            return str(error)
        return ""

    def _unpack_once(self, archive: str) -> dict[str, str]:
        with self.locks[archive]:
            if archive not in self.archive_faults:
                self.archive_faults[archive] = self._unpack(archive)
            return self.archive_faults[archive]

    def _unpack(self, archive: str) -> dict[str, str]:
        """Take from the archive every file that the cache lacks, and then delete it."""
        members = self.members[archive]
        first = members[0][1]
        folder = self.cache / first.cache_path.removesuffix(first.path)
        name = f"archive-{hashlib.sha256(archive.encode()).hexdigest()[:12]}"
        with partial_file(folder / name) as partial:
            wanted = [(m, f) for m, f in members if fault_of(self.cache / f.cache_path, f)]
            if not wanted:
                return {}
            unpacker, size = Unpacker(wanted, self.cache), sum(file.size for _, file in wanted)
            ceiling, report = 2 * size + _SLACK_OF_AN_ARCHIVE, self._progress(size)
            fault = self._transfer(archive, partial, ceiling, unpacker.take_from, report)
            report(0)  # Each file adds its own share.
            if not fault:
                partial.unlink()
        if fault in unpacker.faults.values():  # It was read to its end, so each has its own cause.
            return unpacker.faults
        return dict.fromkeys(unpacker.faults, fault)

    def _transfer(
        self,
        place: str,
        partial: Path,
        ceiling: int,
        judge: Callable[[Path], str],
        report: Callable[[int], None],
    ) -> str:
        """Why the place failed; empty if it did not."""
        try:
            Transfer(place, partial, ceiling, judge, report, self.config["download"]).run()
        except SourceError as error:
            if isinstance(error, PassingError):
                self.failing_hosts.add(_host(place))
            return str(error)
        return ""

    def _progress(self, share: int) -> Callable[[int], None]:
        """A function that sets how much of one share of the dataset's bar is done."""
        shown = 0

        def report(done: int) -> None:
            nonlocal shown
            self.bar.update(min(done, share) - shown)
            shown = min(done, share)

        return report


def _refuse_absent(files: Sequence[RemoteFile], config: Params) -> None:
    """Offline, fail before gigabytes are copied and hashed for a dataset that cannot be whole."""
    if config["mirror"] and is_url(config["mirror"]):
        return

    def is_at_hand(file: RemoteFile) -> bool:
        paths = [Path(config["cache"], file.cache_path), *map(local_path, _places(file, config))]
        # pathlib's test would raise on a folder that may not be read.
        return any(map(os.path.exists, paths))

    if absent := [file for file in files if not is_at_hand(file)]:
        places = [f"the cache, {config['cache']}", *_places(absent[0], config)]
        size = describe_size(sum(file.size for file in absent))
        count = f"Missing: {len(absent)} of the dataset's {len(files)} files, {size}. "
        raise _cannot_get(absent[0], [f"{place}: {NOT_THERE}" for place in places], config, count)


def _cannot_get(file: RemoteFile, tried: list[str], config: Params, count: str = "") -> InputError:
    if config["offline"]:
        tried = [*tried, "public sources: not tried, as `offline` is true"]
    return InputError(
        "\n  ".join([f"Cannot get {file.source}/{file.path}. Tried", *tried])
        + f"\n{count}Set `mirror` to a folder or URL that holds it, or run the `demo` target, "
        "which needs no download."
    )


def _places(file: RemoteFile, config: Params) -> list[str]:
    places = []
    if mirror := config["mirror"]:
        path = f"{file.source}/{file.path}"
        places.append(f"{mirror.rstrip('/')}/{quote(path) if '://' in mirror else path}")
    if not config["offline"]:
        places += file.urls
    return places


def _host(place: str) -> str:
    return urlsplit(place).netloc if is_url(place) else ""
