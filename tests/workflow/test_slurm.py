"""Submission to a cluster, by the commands of docs/cluster.md.

`pytest -m slurm` needs root, and the packages slurmctld, slurmd, slurm-client and munge.
"""

import json
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

from eegrepro.assets import ROOT
from support import snakemake, tables_in

# Snakemake's job steps do not pass SLURM_CONF on, so the file must stand where Slurm looks for it.
CONFIG = Path("/etc/slurm/slurm.conf")
STUDY = "results/yucel/bonn"


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True).stdout.strip()


def wait_until(condition, what):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, f"{what} did not start"
        time.sleep(0.5)


@pytest.fixture
def slurm():
    """A cluster of one node, this machine, listening on loopback alone."""
    node = socket.gethostname().partition(".")[0]
    address = socket.gethostbyname(node)
    assert os.geteuid() == 0, "needs root"
    assert shutil.which("slurmctld"), "needs Slurm's daemons"
    assert address.startswith("127."), f"{node} must resolve to loopback"
    assert not CONFIG.exists(), f"{CONFIG} belongs to another Slurm"
    with ExitStack() as cleanup:
        home = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        home.chmod(0o755)

        def start(*command):
            daemon = cleanup.enter_context(subprocess.Popen(command))
            cleanup.callback(daemon.terminate)

        (home / "key").touch(0o600)
        (home / "key").write_bytes(secrets.token_bytes(128))
        files = {"key-file": "key", "socket": "munge", "pid-file": "pid", "seed-file": "seed"}
        start("munged", "--foreground", "--force", *(f"--{k}={home / v}" for k, v in files.items()))
        wait_until((home / "munge").exists, "munged")

        settings = {
            "ClusterName": "eegrepro",
            "SlurmctldHost": f"{node}({address})",
            "CommunicationParameters": "NoInAddrAny,NoCtldInAddrAny",
            "AuthInfo": f"socket={home / 'munge'}",
            "SlurmUser": "root",
            **{key: home / key for key in ("StateSaveLocation", "SlurmdSpoolDir")},
            **{key: home / key for key in ("SlurmctldPidFile", "SlurmdPidFile")},
            "ProctrackType": "proctrack/linuxproc",
            "SelectType": "select/cons_tres",
            "SelectTypeParameters": "CR_Core_Memory",
            "MinJobAge": 86400,  # With no accounting, squeue must remember finished jobs.
            "NodeName": f"{node} NodeAddr={address} CPUs={os.cpu_count()} RealMemory=12000",
            "PartitionName": "short Nodes=ALL Default=YES",
        }
        CONFIG.write_text("".join(f"{key}={value}\n" for key, value in settings.items()))
        cleanup.callback(CONFIG.unlink)
        start("slurmctld", "-D")
        start("slurmd", "-D")
        wait_until(lambda: output_of("sinfo", "--noheader", "--format=%T") == "idle", "Slurm")
        yield


@pytest.fixture
def two_studies(served_bonn, tmp_path):
    """A config with a second study, whose dataset is nowhere to be had."""
    (tmp_path / "lost.tsv").write_text(
        "path\tbytes\thash\tsources\n"
        + "".join(f"{letter}.zip\t9\tsha256:00\t\n" for letter in "ZONFS")
    )
    lost = {"source": "bonn", "manifest": str(tmp_path / "lost.tsv")}
    return served_bonn | {
        "batch_size": 250,
        "datasets": served_bonn["datasets"] | {"lost": lost},
        "studies": [{"paper": "yucel", "dataset": name} for name in ("lost", "bonn")],
    }


def test_no_submission_mixes_two_studies(tmp_path):
    profile = ["--profile", str(ROOT / "workflow/profiles/slurm"), "--executor", "dryrun"]
    plan = snakemake(tmp_path, *profile, "--dry-run")
    sizes = []
    for group in re.findall(r"Group job .*\n((?:(?: .*)?\n)+)", plan):
        studies = re.findall(r"log: logs/([^/]+/[^/]+)/", group)
        assert len(set(studies)) == 1, studies
        if "_tables:" not in group:
            sizes.append(len(studies))
    assert max(sizes) == 2
    assert sizes.count(2) > 10


@pytest.mark.slurm
def test_on_slurm_a_failed_download_stops_no_other_study(
    slurm, documented, two_studies, shell, tmp_path
):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/full.yaml").write_text(json.dumps(two_studies))
    (tmp_path / "workflow").mkdir()
    (tmp_path / "workflow/profiles").symlink_to(ROOT / "workflow/profiles")
    download, submit = documented("Slurm", "sh").replace("\\\n", "").splitlines()
    assert "Cannot get bonn/" in shell(download, fails=True)
    output = shell(
        f"{submit} --slurm-status-command squeue --slurm-no-account "
        "--slurm-init-seconds-before-status-checks 3 --seconds-between-status-checks 2",
        fails=True,
    )
    assert "Not finished: yucel on lost\neegrepro: Cannot get bonn/" in output
    assert "yucel on bonn (simulated" in output
    # Four feature jobs went in pairs, and the tables together with the figures.
    states = output_of("squeue", "--noheader", "--states=all", "--format=%T").split()
    assert states == ["COMPLETED"] * 3

    snakemake(tmp_path / "local", f"{STUDY}/claims.tsv", config=two_studies)
    assert tables_in(tmp_path / STUDY) == tables_in(tmp_path / "local" / STUDY)


@pytest.mark.install
def test_another_scheduler_takes_the_profile(documented, served_toy, shell, tmp_path):
    plugin = "snakemake-executor-plugin-cluster-generic"
    shell(f"{sys.executable} -m pip install --no-deps --target plugins {plugin}")
    ours = (ROOT / "workflow/profiles/slurm/config.yaml").read_text()
    (tmp_path / "pbs").mkdir()
    (tmp_path / "pbs/config.yaml").write_text(
        ours.replace("executor: slurm\n", documented("Slurm", "yaml"))
    )
    (tmp_path / "qsub").write_text(
        '#!/bin/sh\necho "$2" >>asked\nsh "$3" >>jobs.log 2>&1\necho $$\n'
    )
    (tmp_path / "qsub").chmod(0o755)
    (tmp_path / "mine.json").write_text(json.dumps(served_toy | {"batch_size": 3}))
    output = shell(
        "./run snakemake --profile pbs --configfile mine.json --seconds-between-status-checks 1",
        PATH=f"{tmp_path}:{os.environ['PATH']}",
        PYTHONPATH=str(tmp_path / "plugins"),
    )
    assert "toy on toy-data (simulated" in output
    # A pair of feature jobs, then the tables with the figures.
    assert re.fullmatch(r"(mem=\d+mb,ncpus=\d\n){2}", (tmp_path / "asked").read_text())
