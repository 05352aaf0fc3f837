"""Downloads, against servers on loopback only."""

import errno
import hashlib
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress

import pytest

from eegrepro import InputError
from eegrepro.datasets.download import fetch_all
from eegrepro.datasets.manifest import RemoteFile, load_manifest
from support import QuietHandler, serving

CONTENT = bytes(range(256)) * 1000
DIGEST = f"sha256:{hashlib.sha256(CONTENT).hexdigest()}"


@contextmanager
def source(*replies):
    """A server that gives each reply in turn, and then the last again. Yields (URL, requests)."""
    requests, over = [], threading.Event()

    class Handler(QuietHandler):
        def do_GET(self):
            reply = replies[min(len(requests), len(replies) - 1)]
            requests.append(self.path)
            if isinstance(reply, int):
                return self.send_error(reply)
            body = reply if isinstance(reply, bytes) else CONTENT
            self.send_response(200)
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            with suppress(ConnectionError):
                self.wfile.write(body[:1000] if reply in ("break", "stall") else body)
            return reply == "stall" and over.wait(5)

    with serving(".", Handler) as url:
        yield url, requests
        over.set()


def fetch(tmp_path, *urls, timeout=5, **settings):
    file = RemoteFile("lab", "a b+.zip", len(CONTENT), DIGEST, urls, "lab/a b+.zip", {})
    download = {"parallel": 2, "retries": 2, "pause": 0.001, "timeout": timeout}
    config = {"cache": tmp_path / "cache", "mirror": None, "offline": False, "download": download}
    return fetch_all([file], config | settings)[0]


def test_the_cache_comes_first_then_the_mirror_then_each_source(tmp_path):
    with source(404) as (mirror, at_mirror), source(403) as (a, at_a), source(CONTENT) as (b, at_b):
        for _ in range(2):
            assert fetch(tmp_path, a, b, mirror=mirror).read_bytes() == CONTENT
    assert (at_mirror, len(at_a), len(at_b)) == (["/lab/a%20b%2B.zip"], 1, 1)


def test_offline_asks_no_public_source_but_uses_a_mirror_folder(tmp_path):
    (tmp_path / "mirror/lab").mkdir(parents=True)
    with source(CONTENT) as (url, requests):
        with pytest.raises(InputError, match="`offline` is true"):
            fetch(tmp_path, url, offline=True, mirror=str(tmp_path / "mirror"))
        (tmp_path / "mirror/lab/a b+.zip").write_bytes(CONTENT)
        assert fetch(tmp_path, url, offline=True, mirror=str(tmp_path / "mirror")).exists()
    assert not requests


@pytest.mark.parametrize("fault", [429, 503, "break", "stall"])
def test_a_passing_fault_is_retried(tmp_path, fault):
    with source(fault, fault, CONTENT) as (url, requests):
        assert fetch(tmp_path, url, timeout=0.5 if fault == "stall" else 5).read_bytes() == CONTENT
    assert len(requests) == 3


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        pytest.param(CONTENT[::-1], "wrong hash", id="wrong hash"),
        pytest.param(CONTENT * 30, "far larger", id="far larger"),
        (b"<!DOCTYPE html><p>Sign in", "an HTML page"),
        (b"PK", "cut off at 2 of 256,000 bytes"),
        ("break", "cut off"),
        ("stall", "silent for 0.3 s"),
        (503, "HTTP 503"),
    ],
)
def test_a_lasting_fault_gives_one_message_and_leaves_no_file(tmp_path, reply, cause):
    with source(reply) as (url, _), pytest.raises(InputError) as error:
        fetch(tmp_path, url, timeout=0.3 if reply == "stall" else 5)
    for part in ("lab/a b+.zip", f"{url}: {cause}", "`mirror`", "`demo`"):
        assert part in str(error.value)
    assert not [p for p in (tmp_path / "cache/lab").iterdir() if p.suffix != ".lock"]


def test_a_corrupt_file_in_the_cache_is_named_or_replaced(tmp_path):
    with source(CONTENT) as (url, _):
        fetch(tmp_path, url).write_bytes(CONTENT[::-1])
        with pytest.raises(InputError, match=r"the cache, .*: wrong hash"):
            fetch(tmp_path, url, offline=True)
        assert fetch(tmp_path, url).read_bytes() == CONTENT


def test_runs_that_share_a_cache_fetch_a_file_once(tmp_path):
    with source(CONTENT) as (url, requests), ThreadPoolExecutor(4) as pool:
        copies = [*pool.map(lambda _: fetch(tmp_path, url).read_bytes(), range(4))]
    assert (copies, len(requests)) == ([CONTENT] * 4, 1)


def test_a_full_disk_is_named_and_leaves_no_file(tmp_path, monkeypatch):
    def fill(_, copy, __):
        copy.write(CONTENT[:99])
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "lab").mkdir()
    (tmp_path / "lab/a b+.zip").write_bytes(CONTENT)
    monkeypatch.setattr(shutil, "copyfileobj", fill)
    with pytest.raises(InputError, match=r"Cannot store lab/a b\+.zip .*No space left"):
        fetch(tmp_path, mirror=str(tmp_path))
    assert not [p for p in (tmp_path / "cache/lab").iterdir() if p.suffix != ".lock"]


def test_a_test_manifest_stays_inside_a_cache_folder_of_its_own(tmp_path):
    for name, path in (("good", "Z.zip"), ("bad", "../Z.zip")):
        (tmp_path / name).write_text(f"path\tbytes\thash\n{path}\t1\t{DIGEST}\n")
    good = load_manifest({"source": "bonn", "manifest": str(tmp_path / "good")})
    assert good["Z.zip"].cache_path != load_manifest({"source": "bonn"})["Z.zip"].cache_path
    with pytest.raises(InputError, match="points outside"):
        load_manifest({"source": "bonn", "manifest": str(tmp_path / "bad")})
