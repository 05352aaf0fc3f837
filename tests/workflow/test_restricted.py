"""Machines that refuse something: a file's permission, a home to write to, or locks."""

import errno
import fcntl
import json
import os
import re
import shutil
import sys

import pytest

from eegrepro import command
from eegrepro.assets import ROOT
from eegrepro.dsp.compiled import kernel
from eegrepro.errors import InputError
from eegrepro.formats.features import Features
from eegrepro.formats.tables import read_table
from eegrepro.steps.config import load_config
from eegrepro.steps.extract import extract_batch
from eegrepro.steps.plan import Plan
from support import quick_yucel

WITHOUT_FLOCK = """
import errno, fcntl

def refuse(*_):
    raise OSError(errno.ENOSYS, "Function not implemented")

fcntl.flock = refuse
"""


@pytest.fixture(scope="module")
def as_user():
    """What to put before a command so that permissions bind it, as they do not bind root."""
    if os.geteuid():
        return ""
    if not shutil.which("setpriv"):
        pytest.skip("as root, needs setpriv to give up root's right to every file")
    return "setpriv --bounding-set=-dac_override,-dac_read_search"


@pytest.mark.slow
def test_files_that_could_not_be_read_are_read_after_chmod(as_user, toy_lab, shell, tmp_path):
    (tmp_path / "mine.json").write_text(json.dumps(toy_lab))
    run = f"{as_user} ./run snakemake results/toy/lab/claims.tsv --configfile mine.json"
    (tmp_path / "lab/epilepsy-1_channels.tsv").write_text("name\ttype\nECG\tECG\n")
    # Planning sees that a recording cannot be read. Only the job meets a file that lies beside one.
    output = shell(f"chmod 0 lab/control-0.txt lab/*.tsv; {run}", fails=True)
    assert "row 2: no permission to read lab/control-0.txt" in output
    output = shell(f"chmod 644 lab/*.txt; {run}", fails=True)
    assert "1 of 6 recordings cannot be used" in output
    assert re.search("epilepsy-1.*Permission denied", output)

    shell(f"chmod 644 lab/*; {run}")
    assert len(read_table(tmp_path / "results/toy/lab/amplitudes.tsv")) == 6
    assert "Nothing to be done" in shell(run)


@pytest.mark.parametrize(
    ("cause", "is_tried_again"),
    [
        (OSError(errno.EIO, "Input/output error"), True),
        (OSError(errno.ESTALE, "Stale file handle"), True),
        (MemoryError(), True),
        (OSError("Not a gzipped file"), False),
        (ValueError("not a number"), False),
    ],
)
def test_only_a_fault_of_the_system_is_tried_again(cause, is_tried_again, make_lab, tmp_path):
    config = load_config(quick_yucel("lab", sheet=str(make_lab(tmp_path / "lab"))))

    def told():
        """Snakemake runs a job again if this has changed."""
        return Plan(config, tmp_path / "results").batch("lab", 0)

    def failing(recording, params):
        try:
            raise cause
        except Exception:
            raise InputError("cannot be read") from None

    first = told()
    extract_batch(failing, {}, first, None, tmp_path / "features")
    second = told()
    assert (second != first) == is_tried_again
    extract_batch(lambda *_: Features({}), {}, second, None, tmp_path / "features")
    assert told() == second


@pytest.mark.slow
def test_a_run_needs_neither_locks_nor_a_home_to_write_to(as_user, served_toy, shell, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(WITHOUT_FLOCK)
    (tmp_path / "home").mkdir(0o555)
    (tmp_path / "mine.json").write_text(json.dumps(served_toy))
    unset = "unset XDG_CACHE_HOME XDG_CONFIG_HOME MPLCONFIGDIR EEGREPRO_CACHE"
    run = f"{unset}; {as_user} {sys.executable} run snakemake --configfile mine.json"
    machine = {"HOME": str(tmp_path / "home"), "PYTHONPATH": str(tmp_path)}
    output = shell(run, fails=True, **machine)
    assert "Set `cache` to a folder with room that you can write to." in output
    output += shell(f"{run} --config cache=cache", **machine)
    assert "toy on toy-data (simulated" in output
    assert "Traceback" not in output
    assert "MPLCONFIGDIR" not in output


def test_with_nowhere_to_write_one_line_says_what_to_set(monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)
    with pytest.raises(SystemExit, match=r"^eegrepro: cannot write .* set XDG_CACHE_HOME[^\n]*$"):
        command.run(["demo"])


def test_run_installs_without_locks(shell, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(WITHOUT_FLOCK)
    (tmp_path / "clone/envs").mkdir(parents=True)
    (tmp_path / "clone/envs/requirements.txt").touch()
    shutil.copy(ROOT / "run", tmp_path / "clone")
    (tmp_path / "uv").write_text("#!/bin/sh\nmkdir -p clone/.venv\n")  # It stands for the install.
    (tmp_path / "uv").chmod(0o755)
    path = f"{tmp_path}:{os.environ['PATH']}"
    output = shell(f"{sys.executable} clone/run echo ready", PATH=path, PYTHONPATH=str(tmp_path))
    assert output.endswith("ready\n")


def test_the_kernels_lock_is_on_a_file_open_for_writing_as_nfs_needs(monkeypatch):
    modes = []
    monkeypatch.setattr(fcntl, "flock", lambda file, _: modes.append(file.writable()))
    assert kernel("float64(float64)")(lambda x: 2 * x)(2.0) == 4
    assert modes == [True]
