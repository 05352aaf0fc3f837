"""Bring one address's bytes to disk: resume a broken transfer, and wait for a busy server.

After a 503 or the like, the pause doubles each time. After a 429 we wait for up to 12 minutes in
all, or for up to 15 if `Retry-After` asks.
"""

import contextlib
import gzip
import logging
import re
import shutil
import sys
import time
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import requests
import urllib3
from tqdm import tqdm

from eegrepro.datasets.cache import CUT_OFF, size_of
from eegrepro.recording import Params

_WORTH_RETRYING = {408, 425, 429, 500, 502, 503, 504}
_LONGEST_PAUSE = 120
# A rate limit lasts minutes. With the default pause, these further tries take about 12.
_TRIES_AFTER_429 = 8
_PATIENCE = 15 * 60
_BLOCK = 2**17


class SourceError(Exception):
    """One place did not give the file, and asking again cannot help."""


class PassingError(SourceError):
    """Asking again may help. `wait` is the seconds that the server asks for."""

    def __init__(self, reason: str, wait: float = 0, is_rate_limit: bool = False) -> None:
        super().__init__(reason)
        self.wait, self.is_rate_limit = wait, is_rate_limit


def is_url(place: str) -> bool:
    return place.startswith(("http://", "https://"))


def local_path(place: str) -> Path:
    return Path(url2pathname(urlsplit(place).path) if place.startswith("file:") else place)


@dataclass
class Transfer:
    """Fills `partial`, going on from what it holds, until `judge` finds no fault with it.

    A source that never stops sending is stopped at `ceiling` bytes. `report` is told the bytes so
    far, and `settings` is the config's `download` section.
    """

    place: str
    partial: Path
    ceiling: int
    judge: Callable[[Path], str]
    report: Callable[[int], None]
    settings: Params
    _is_resumed: bool = False
    _is_gzipped: bool = False
    _has_restarted: bool = False

    def run(self) -> None:
        """Raises SourceError, with the last cause, if this place does not give the file."""
        if not is_url(self.place):
            return self._copy()
        failures, waited, furthest = 0, 0.0, size_of(self.partial)
        while True:
            try:
                return self._attempt()
            except PassingError as error:
                # A long transfer may break any number of times, so long as it gains ground.
                if self._is_resumed and size_of(self.partial) > furthest:
                    failures, waited = 0, 0.0
                furthest = max(furthest, size_of(self.partial))
                waited += self._wait(error, failures, waited)
                failures += 1

    def _wait(self, error: PassingError, failures: int, waited: float) -> float:
        """Sleep before the next try and return for how long, or give up."""
        retries = self.settings["retries"]
        if error.is_rate_limit:
            retries += _TRIES_AFTER_429
        if failures >= retries:
            still = f", still after {_in_words(waited)}" if error.is_rate_limit else ""
            raise PassingError(f"{error}{still}")
        if error.wait and waited + error.wait > _PATIENCE:
            raise PassingError(f"{error}, and it asks for a wait of {_in_words(error.wait)} more")
        wait: float = max(error.wait, min(self.settings["pause"] * 2**failures, _LONGEST_PAUSE))
        if error.is_rate_limit or wait >= 10:
            message = f"{urlsplit(self.place).netloc}: {error}; waiting {_in_words(wait)}"
            logging.getLogger("eegrepro").info("%s", message)
            tqdm.write(message, file=sys.stderr)
        time.sleep(wait)
        return wait

    def _attempt(self) -> None:
        before = size_of(self.partial)
        self._receive(before)
        fault = self.judge(self.partial)
        if fault and self._is_gzipped and self._gunzip():
            fault = self.judge(self.partial)
        if not fault:
            return
        is_stuck = self._is_resumed and size_of(self.partial) == before
        if fault.startswith(CUT_OFF) and not is_stuck:
            raise PassingError(fault)
        self.partial.unlink()
        if not self._is_resumed or self._has_restarted:
            raise SourceError(fault)
        # The fault may lie in the part that was there already.
        self._has_restarted = True
        self._attempt()

    def _receive(self, offset: int) -> None:
        self._is_resumed = False
        with self._ask(offset) as reply:
            status = reply.status_code
            if status == 416 and offset:  # Nothing is left to send.
                self._is_resumed = True
                return
            if status >= 400:
                raise _refusal(status, reply.headers)
            if status == 206 and _range_start(reply.headers) != offset:
                self.partial.unlink(missing_ok=True)
                raise PassingError("sent another part of the file than was asked for")
            self._is_resumed = status == 206
            self._is_gzipped = "gzip" in reply.headers.get("Content-Encoding", "").lower()
            with self.partial.open("ab" if self._is_resumed else "wb") as output:
                while output.tell() <= self.ceiling and (block := self._read(reply)):
                    output.write(block)
                    self.report(output.tell())
        self._refuse_if_too_large()

    def _ask(self, offset: int) -> requests.Response:
        headers = {"Accept-Encoding": "identity"}
        if offset:
            headers["Range"] = f"bytes={offset}-"
        try:
            return requests.get(
                self.place, headers=headers, stream=True, timeout=self.settings["timeout"]
            )
        except requests.Timeout:
            raise self._silence() from None
        except requests.ConnectionError as error:
            if cause := re.search(r"certificate verify failed:? ?([^(]*)", str(error)):
                raise SourceError(
                    f"its certificate is not trusted ({cause[1].strip()}). Check this computer's "
                    "clock; if a proxy inspects HTTPS, set REQUESTS_CA_BUNDLE to its certificate"
                ) from None
            is_tls = isinstance(error, requests.exceptions.SSLError)
            raise PassingError("no secure connection" if is_tls else "no connection") from None
        except OSError as error:  # A bad address, endless redirects, or no such bundle.
            raise SourceError(str(error)) from None

    def _read(self, reply: requests.Response) -> bytes:
        """What has arrived, undecoded: servers also label a plain .gz file as gzip-encoded."""
        try:
            return reply.raw.read1(_BLOCK, decode_content=False)
        except urllib3.exceptions.TimeoutError:
            raise self._silence() from None
        except urllib3.exceptions.HTTPError:
            raise PassingError(f"{CUT_OFF} before its end") from None

    def _gunzip(self) -> bool:
        """Undo a server's compression, if that is what it is."""
        plain = self.partial.with_suffix(".plain")
        try:
            with gzip.open(self.partial) as packed, plain.open("wb") as output:
                while output.tell() <= self.ceiling and (block := packed.read(_BLOCK)):
                    output.write(block)
            plain.replace(self.partial)
        except (gzip.BadGzipFile, EOFError, zlib.error):
            return False
        finally:
            plain.unlink(missing_ok=True)
        self._refuse_if_too_large()
        return True

    def _copy(self) -> None:
        try:
            stream = local_path(self.place).open("rb")
        except OSError as error:
            raise SourceError(error.strerror or str(error)) from None
        with stream, self.partial.open("wb") as copy:
            shutil.copyfileobj(stream, copy, 2**20)
        if fault := self.judge(self.partial):
            self.partial.unlink()
            raise SourceError(fault)

    def _refuse_if_too_large(self) -> None:
        if size_of(self.partial) > self.ceiling:
            self.partial.unlink()
            raise SourceError("far larger than the manifest says")

    def _silence(self) -> PassingError:
        return PassingError(f"silent for {self.settings['timeout']:g} s")


def _refusal(status: int, headers: Mapping[str, str]) -> SourceError:
    if status not in _WORTH_RETRYING:
        return SourceError(f"HTTP {status}")
    if status == 429:
        return PassingError("HTTP 429, too many requests", _retry_after(headers), True)
    return PassingError(f"HTTP {status}", _retry_after(headers))


def _retry_after(headers: Mapping[str, str]) -> float:
    """In seconds. A date is taken by the server's own clock, as ours may be wrong."""
    asked = headers.get("Retry-After", "").strip()
    if asked.isdecimal():
        return float(asked)
    if until := _date(asked):
        now = _date(headers.get("Date", "")) or datetime.now(UTC)
        return max((until - now).total_seconds(), 0)
    return 0


def _date(text: str) -> datetime | None:
    with contextlib.suppress(ValueError, OverflowError):
        date = parsedate_to_datetime(text)
        return date if date.tzinfo else date.replace(tzinfo=UTC)
    return None


def _range_start(headers: Mapping[str, str]) -> int | None:
    match = re.match(r"bytes (\d+)-", headers.get("Content-Range", ""))
    return int(match[1]) if match else None


def _in_words(seconds: float) -> str:
    return f"{seconds:.0f} s" if seconds < 120 else f"{seconds / 60:.0f} minutes"
