import hashlib
import os
import re
import shutil
import subprocess
import zipfile

import pytest

from eegrepro.assets import ROOT
from support import prepare, quick_yucel, serving


@pytest.fixture(scope="session")
def cohort(tmp_path_factory):
    """A folder of simulated text recordings."""
    return prepare(tmp_path_factory.mktemp("cohort"), "sim-yucel").parent


@pytest.fixture(scope="session")
def make_lab(cohort):
    """Writes a user's folder of twelve recordings with its sheet, and returns the sheet."""

    def make(folder):
        folder.mkdir(parents=True)
        rows = ["path,group,rate"]
        for group in ("healthy", "interictal", "ictal"):
            for name in (f"{group}-{number:02d}.txt" for number in range(1, 5)):
                shutil.copy(cohort / name, folder)
                rows.append(f"{name},{group},173.61")
        (folder / "recordings.csv").write_text("\n".join(rows) + "\n")
        return folder / "recordings.csv"

    return make


@pytest.fixture
def bonn_mirror(cohort, tmp_path):
    """A mirror of short simulated archives under Bonn's names, and their test manifest."""
    (tmp_path / "mirror/bonn").mkdir(parents=True)
    rows = ["path\tbytes\thash\tsources"]
    groups = ("healthy", "healthy", "interictal", "interictal", "ictal")
    for letter, group in zip("ZONFS", groups, strict=True):
        path = tmp_path / f"mirror/bonn/{letter}.zip"
        with zipfile.ZipFile(path, "w") as archive:
            for n in range(100):
                lines = (cohort / f"{group}-{n % 30 + 1:02d}.txt").read_text().split()
                archive.writestr(f"{letter}{n + 1:03d}.txt", "\n".join(lines[n * 9 :][:900]))
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        rows.append(f"{path.name}\t{path.stat().st_size}\tsha256:{digest}\t")
    (tmp_path / "manifest.tsv").write_text("\n".join(rows) + "\n")
    return tmp_path / "mirror", tmp_path / "manifest.tsv"


@pytest.fixture
def served_bonn(bonn_mirror):
    """The config of a quick study whose recordings must be downloaded, from loopback."""
    mirror, manifest = bonn_mirror
    config = quick_yucel("bonn", manifest=str(manifest))
    quick = {"batch_size": 500, "figures": {"formats": ["png"], "dpi": 50}, "offline": True}
    with serving(mirror) as url:
        yield config | quick | {"mirror": url}


@pytest.fixture(scope="session")
def documented():
    """Gives the first block of code in a language under a heading of docs/cluster.md."""

    def block(heading, language):
        section = (ROOT / "docs/cluster.md").read_text().split(f"\n## {heading}\n")[1]
        return re.search(rf"```{language}\n(.*?)```", section, re.S)[1]

    return block


@pytest.fixture
def shell(tmp_path):
    """Runs commands as a user would type them in tmp_path, and returns all that they printed."""

    def run(commands, fails=False, **variables):
        ours = ("EEGREPRO_", "PYTHONPATH")
        outside = {key: value for key, value in os.environ.items() if not key.startswith(ours)}
        done = subprocess.run(
            ["sh", "-ec", commands],
            cwd=tmp_path,
            env=outside | {"EEGREPRO_CACHE": str(tmp_path / "cache")} | variables,
            text=True,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        assert bool(done.returncode) == fails, done.stdout[-6000:]
        return done.stdout

    (tmp_path / "run").symlink_to(ROOT / "run")
    return run
