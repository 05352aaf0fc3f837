"""`load_dataset`, on generated files that are served on loopback, and on the real Bonn sets."""

import hashlib
import os
import shutil
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from eegrepro import InputError, load_dataset
from eegrepro.datasets import bonn
from eegrepro.steps import load_dataset as loading
from support import serving, shared

SIGNALS = np.random.default_rng(0).normal(0, 50, (500, 400)).round()
SIGNALS[-1] = -SIGNALS[-2]


@pytest.fixture(scope="module")
def mirror(tmp_path_factory):
    """Noise in the layout of Bonn, and a manifest that lists it with no public source."""
    folder = tmp_path_factory.mktemp("mirror")
    (folder / "bonn").mkdir()
    rows = ["path\tbytes\thash\tsources"]
    for letter, signals in zip(bonn.GROUP_OF_SET, np.split(SIGNALS, 5), strict=True):
        with zipfile.ZipFile(path := folder / f"bonn/{letter}.zip", "w") as archive:
            for number, signal in enumerate(signals.astype(int), 1):
                archive.writestr(f"{letter}{number:03d}.txt", "\r\n".join(map(str, signal)))
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        rows.append(f"{path.name}\t{path.stat().st_size}\tsha256:{digest}\t")
    (folder / "manifest.tsv").write_text("\n".join(rows))
    return folder


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    """The cache that the environment names. The working directory must stay empty."""
    monkeypatch.setenv("EEGREPRO_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("EEGREPRO_MIRROR", raising=False)
    (tmp_path / "work").mkdir()
    monkeypatch.chdir(tmp_path / "work")
    yield tmp_path / "cache"
    assert not list((tmp_path / "work").iterdir())


@pytest.fixture
def load(mirror):
    return lambda **options: load_dataset(
        "bonn", offline=True, manifest=mirror / "manifest.tsv", **options
    )


def test_a_served_dataset_gives_its_sheet_and_signals_with_a_progress_bar(mirror, load, capsys):
    with serving(mirror) as url:
        data = load(mirror=url)
    assert "%|" in capsys.readouterr().err
    sheet = data.sheet.set_index("recording")
    assert sheet.index.tolist() == bonn.NAMES
    assert sheet.loc["S100", ["group", "origin", "person"]].tolist() == ["ictal", "S099", "S099"]
    assert sheet.partner_r["S100"] == -1
    assert set(sheet.data) == {"simulated"}
    recording = data.read("O001")
    assert (recording.name, recording.rate) == ("O001", 173.61)
    np.testing.assert_array_equal(recording.signals, SIGNALS[[100]])


def test_a_second_call_neither_hashes_nor_prepares(mirror, load, monkeypatch):
    monkeypatch.setenv("EEGREPRO_MIRROR", str(mirror))
    first = load()
    monkeypatch.delattr(loading, "fetch_all")
    monkeypatch.delattr(bonn, "prepare")
    assert load().sheet.equals(first.sheet)


def test_a_file_that_has_changed_in_the_cache_is_refused_or_fetched_again(mirror, load, cache):
    load(mirror=mirror)
    (path,) = cache.glob("*/bonn/Z.zip")
    path.write_bytes(path.read_bytes()[::-1])
    os.utime(path, (1, 1))
    with pytest.raises(InputError, match=r"(?s)bonn/Z\.zip.*wrong hash"):
        load()
    np.testing.assert_array_equal(load(mirror=mirror).read("Z001").signals, SIGNALS[:1])


def test_a_cache_that_takes_no_new_folder_serves_if_it_is_complete(mirror, load, cache):
    load(mirror=mirror)
    shutil.rmtree(cache / "prepared")
    (cache / "prepared").touch()  # Unlike a lack of permission, this stops root too.
    before = sorted(cache.rglob("*"))
    np.testing.assert_array_equal(load().read("Z002").signals, SIGNALS[[1]])
    assert sorted(cache.rglob("*")) == before


def test_a_cache_can_be_moved(mirror, load, cache):
    load(mirror=mirror)
    moved = cache.rename(cache.with_name("my données"))
    np.testing.assert_array_equal(load(cache=moved).read("Z002").signals, SIGNALS[[1]])


def test_calls_at_the_same_time_leave_one_folder(mirror, load, cache):
    with ThreadPoolExecutor(3) as pool:
        loaded = list(pool.map(lambda _: load(mirror=mirror), range(3)))
    assert [data.read("Z001").samples for data in loaded] == [400] * 3
    assert len(list((cache / "prepared").iterdir())) == 1


def test_reading_options_come_from_the_dataset_and_then_from_the_call(mirror, load):
    data = load(mirror=mirror, unit="mV")
    np.testing.assert_array_equal(data.read("Z001").signals, 1000 * SIGNALS[:1])
    np.testing.assert_array_equal(data.read("Z001", unit="uV").signals, SIGNALS[:1])
    with pytest.raises(InputError, match=r"no recording 'Z1'.*from 'Z001' to 'S100'"):
        data.read("Z1")


def test_a_simulated_cohort_says_so_and_is_made_again_if_a_file_has_gone():
    data = load_dataset("sim-yucel", offline=True)
    assert "simulated" in repr(data)
    name, path = data.sheet.loc[0, ["recording", "path"]]
    signals = data.read(name).signals
    Path(path).unlink()
    again = load_dataset("sim-yucel", offline=True)
    np.testing.assert_array_equal(again.read(name).signals, signals)


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("Bonn", {}, "did you mean 'bonn'"),
        ("bonn", {}, "Missing: 5 of the dataset's 5 files"),
        ("chb01", {}, "Cannot get chbmit/chb01/"),
        ("chbmit", {"patients": ("chb02",)}, "Cannot get chbmit/chb02/"),
        ("chbmit", {"patient": ["chb02"]}, "did you mean 'patients'"),
        ("bonn", {"sheet": "mine.tsv"}, "built-in"),
    ],
)
def test_refusals_name_the_cause(name, options, cause):
    with pytest.raises(InputError, match=cause):
        load_dataset(name, offline=True, **options)


def test_the_real_bonn_sets_carry_their_origins():
    data = load_dataset("bonn", mirror=shared("mirror"), offline=True)
    assert (len(data.sheet), data.sheet.origin.nunique()) == (500, 291)
    assert set(data.sheet.data) == {"real"}
    assert data.read("S001").signals.shape == (1, 4097)
    assert "Andrzejak" in data.credit
