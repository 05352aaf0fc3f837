"""Runs through kills, a damaged or moved cache, a full disk, and a renamed folder."""

import errno
import os
import re
import shutil
import signal
import subprocess
import threading
import time
from pathlib import Path

import pytest

from bids_folder import clinic
from eegrepro import catalogue
from eegrepro.formats.sheet import read_sheet
from eegrepro.formats.tables import read_table
from eegrepro.steps.job import describe_system_error
from support import (
    QuietHandler,
    planned,
    quick_yucel,
    serving,
    snakemake,
    snakemake_command,
    tables_in,
)

CLAIMS = "results/yucel/bonn/claims.tsv"


def kill_when(condition, folder, config):
    """Start the workflow, and kill it with all its jobs, leaving it no time to tidy up."""
    command, environment = snakemake_command(folder, CLAIMS, config=config)
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, env=environment, start_new_session=True, **quiet) as run:
        while not condition():
            assert run.poll() is None, "it ended before it could be killed"
            time.sleep(0.01)
        os.killpg(run.pid, signal.SIGKILL)
    snakemake(folder, "--unlock", config=config)


@pytest.mark.slow
def test_a_run_killed_twice_gives_the_tables_of_an_unbroken_one(bonn_mirror, tmp_path):
    mirror, manifest = bonn_mirror
    requests, stalled, killed = [], threading.Event(), threading.Event()

    class StallsOnce(QuietHandler):
        def copyfile(self, source, output):
            requests.append(self.path)
            if len(requests) != 3:
                return super().copyfile(source, output)
            output.write(source.read(200_000))
            stalled.set()
            return killed.wait(60)

    broken, unbroken = tmp_path / "broken", tmp_path / "unbroken"
    config = quick_yucel("bonn", manifest=str(manifest)) | {
        "download": {"parallel": 1},
        "batch_size": 250,
    }
    with serving(mirror, StallsOnce) as url:
        config["mirror"] = url
        kill_when(stalled.is_set, broken, config)
        killed.set()
        assert sorted(path.name for path in broken.glob("cache/*/bonn/[A-Z]*")) == [
            "O.zip",
            "Z.zip",
        ]
        kill_when(lambda: any(broken.glob("results/yucel/bonn/embedding/*/*.npz")), broken, config)
        snakemake(broken, CLAIMS, config=config)
    assert sorted(requests) == [f"/bonn/{letter}.zip" for letter in "FNNOSZ"]

    # The unbroken run has no mirror, other batches, and a cache that it must leave as it is.
    cache = broken / "cache"
    before = {path: path.stat().st_mtime_ns for path in cache.rglob("*")}
    for path in before:
        path.chmod(0o555 if path.is_dir() else 0o444)
    snakemake(
        unbroken, CLAIMS, config=config | {"mirror": None, "cache": str(cache), "batch_size": 500}
    )
    assert before == {path: path.stat().st_mtime_ns for path in cache.rglob("*")}
    for path in before:
        path.chmod(0o755)
    assert tables_in(broken / "results/yucel/bonn") == tables_in(unbroken / "results/yucel/bonn")
    assert set(read_table(broken / CLAIMS).data) == {"simulated"}


@pytest.mark.slow
def test_download_says_the_size_first_and_notices_a_damaged_cache(bonn_mirror, tmp_path):
    mirror, manifest = bonn_mirror
    config = quick_yucel("bonn", manifest=str(manifest))
    output = snakemake(tmp_path, "download", config=config | {"mirror": str(mirror)})
    assert output.index("The studies need 5 files") < output.index("left, ")
    assert planned(tmp_path, "download", config=config) == {}

    (cached,) = tmp_path.glob("cache/*/bonn/S.zip")
    cached.write_bytes(cached.read_bytes()[::-1])
    output = snakemake(tmp_path, "download", config=config, fails=True)
    assert "Cannot get bonn/S.zip" in output.rpartition("Not finished")[2]
    assert "wrong hash" in output
    assert "Traceback" not in output


def test_a_full_disk_is_named(tmp_path):
    # A limit on file size fails a write as a full disk does, and needs no mount.
    command, environment = snakemake_command(tmp_path, "results/data/sim-fukami/recordings.tsv")
    limited = ["sh", "-c", 'ulimit -f 1000; exec "$@"', "sh", *command]
    done = subprocess.run(limited, env=environment, capture_output=True, text=True)
    assert done.returncode
    assert "Cannot write results/data/sim-fukami" in done.stderr
    assert not (tmp_path / "results/data/sim-fukami/prepared").exists()


def test_faults_of_config_and_sheet_reach_the_terminal(tmp_path):
    output = snakemake(tmp_path, "--dry-run", "--config", "ofline=true", fails=True)
    assert "ofline: unknown key; did you mean 'offline'?" in output
    (tmp_path / "sheet.csv").write_text("path\ngone.edf\nlost.edf\n")
    output = snakemake(tmp_path, config=quick_yucel("lab", sheet="sheet.csv"), fails=True)
    assert "row 3: no file 'lost.edf'" in output
    assert "Traceback" not in output


@pytest.mark.parametrize("target", ["features/lab/tito.tsv.gz", "yucel/lab/claims.tsv"])
def test_a_faulty_sheet_is_named_plainly_when_a_file_is_asked_for_by_its_path(target, tmp_path):
    (tmp_path / "sheet.csv").write_text("path\ngone.edf\nlost.edf\n")
    config = quick_yucel("lab", sheet="sheet.csv")
    output = snakemake(tmp_path, f"results/{target}", config=config, fails=True)
    assert "row 3: no file 'lost.edf'" in output
    assert not re.search("Traceback|Exception|Error", output), output


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (OSError(errno.ENOSPC, "No space"), "Cannot write out/0: No space"),
        (OSError(errno.EACCES, "Denied", "out/0/a.npz"), "Cannot write out/0/a.npz: Denied"),
        (OSError(errno.EACCES, "Denied", "a.edf"), "Cannot make out/0: Denied (a.edf)"),
        (OSError(errno.EIO, "Failing disk"), "Cannot make out/0: Failing disk"),
        (OSError("Not a gzipped file"), "Cannot make out/0: Not a gzipped file"),
        (
            OSError("9 requested and 4 written"),
            "Cannot write out/0: 9 requested and 4 written; is the disk full?",
        ),
    ],
)
def test_only_a_failure_to_write_is_called_one(error, message):
    assert describe_system_error(error, [Path("out/0")]) == message


def state_of(folder):
    """Every file's time of change, but for what Snakemake and the test write for themselves."""
    return {
        path: path.lstat().st_mtime_ns
        for path in folder.rglob("*")
        if not {".snakemake", "overlay.json"} & set(path.parts)
    }


@pytest.mark.slow
def test_planning_with_another_cache_changes_nothing_and_a_run_fills_it(
    toy_root, served_toy, tmp_path
):
    project, other = tmp_path / "project", tmp_path / "other"
    snakemake(project, "download", config=served_toy, root=toy_root)
    before, elsewhere = state_of(project), {"config": served_toy | {"cache": str(other)}}
    assert "download_toy-data" in planned(project, root=toy_root, **elsewhere)
    assert state_of(project) == before
    assert not other.exists()

    snakemake(project, "download", root=toy_root, **elsewhere)
    link = project / "results/data/toy-data/downloads/control-0.txt"
    assert link.resolve().is_relative_to(other)
    assert planned(project, "download", root=toy_root, **elsewhere) == {}
    shutil.rmtree(other)
    snakemake(project, "download", root=toy_root, **elsewhere)
    assert link.exists()


@pytest.mark.slow
def test_a_finished_project_folder_can_be_renamed(toy_root, served_bonn, make_lab, tmp_path):
    old, new = tmp_path / "old", tmp_path / "new"
    shutil.copytree(toy_root, old, symlinks=True)  # The workflow moves too, as in a clone.
    make_lab(old / "lab")
    clinic(old / "clinic", ["epilepsy", "control"])
    shutil.copy(served_bonn["datasets"]["bonn"]["manifest"], old)
    (old / "mine.py").write_text("def peak(x, rate):\n    return {'peak': x.max(axis=-1)}\n")
    config = served_bonn | {
        "cache": "cache",
        "datasets": {
            "bonn": {"manifest": "manifest.tsv"},
            "lab": {"sheet": "lab/recordings.csv"},
            "clinic": {"bids": "clinic"},
        },
        "studies": [{"paper": "yucel", "dataset": "lab"}],
        "feature_sets": {"mine": {"function": "mine.py:peak"}},
    }
    tables = [f"results/features/{name}/mine.tsv.gz" for name in ("bonn", "clinic")]
    figure = next(iter(catalogue.about("yucel")["figures"]))
    targets = ["all", *tables, "results/check/clinic/check.json"]
    redrawn = f"results/findings/yucel/bonn/figures/{figure}.png"
    snakemake(old, *targets, config=config, root=old)
    snakemake(old, redrawn, config=config, root=old)
    old.rename(new)
    assert planned(new, *targets, config=config, root=new) == {}
    assert planned(new, redrawn, config=config, root=new) == {}
    for name in ("bonn/recordings.tsv", "clinic/bids.tsv"):  # Their files are still found.
        assert read_sheet(new / "results/data" / name)
