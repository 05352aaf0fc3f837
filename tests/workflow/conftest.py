import hashlib
import os
import re
import shutil
import subprocess
import zipfile

import numpy as np
import pytest

from eegrepro.assets import ROOT
from support import prepare, quick_yucel, serving

TOY = ROOT / "tests/toy"
QUICK = {"figures": {"formats": ["png"], "dpi": 50}, "offline": True}


def write_manifest(manifest, files):
    rows = [
        f"{path.name}\t{path.stat().st_size}\tsha256:{hashlib.sha256(path.read_bytes()).hexdigest()}"
        for path in files
    ]
    manifest.write_text("path\tbytes\thash\tsources\n" + "".join(f"{row}\t\n" for row in rows))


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
    groups = ("healthy", "healthy", "interictal", "interictal", "ictal")
    for letter, group in zip("ZONFS", groups, strict=True):
        path = tmp_path / f"mirror/bonn/{letter}.zip"
        with zipfile.ZipFile(path, "w") as archive:
            for n in range(100):
                lines = (cohort / f"{group}-{n % 30 + 1:02d}.txt").read_text().split()
                archive.writestr(f"{letter}{n + 1:03d}.txt", "\n".join(lines[n * 9 :][:900]))
    write_manifest(tmp_path / "manifest.tsv", [tmp_path / f"mirror/bonn/{x}.zip" for x in "ZONFS"])
    return tmp_path / "mirror", tmp_path / "manifest.tsv"


@pytest.fixture
def served_bonn(bonn_mirror):
    """The config of a quick study whose recordings must be downloaded, from loopback."""
    mirror, manifest = bonn_mirror
    config = quick_yucel("bonn", manifest=str(manifest))
    with serving(mirror) as url:
        yield config | QUICK | {"batch_size": 500, "mirror": url}


@pytest.fixture(scope="session")
def toy_data(tmp_path_factory):
    """A folder of six short recordings, in a mirror of its own."""
    (folder := tmp_path_factory.mktemp("mirror") / "toy-data").mkdir()
    rng = np.random.default_rng(0)
    for number, (group, amplitude) in enumerate([("control", 10), ("epilepsy", 30)] * 3):
        np.savetxt(folder / f"{group}-{number}.txt", rng.normal(0, amplitude, 300))
    return folder


@pytest.fixture(scope="session")
def toy_root(toy_data, tmp_path_factory):
    """A copy of the project, with the toy paper and its dataset added as the docs describe."""
    root = tmp_path_factory.mktemp("project")
    for folder in ("config", "envs", "profiles", "results/reference", "scripts", "workflow"):
        shutil.copytree(ROOT / folder, root / folder, symlinks=True)
    for file in (".gitignore", "LICENSE", "README.md", "Snakefile", "pyproject.toml", "run"):
        shutil.copy(ROOT / file, root)
    (root / ".venv").symlink_to(ROOT / ".venv")

    shutil.copytree(TOY / "paper", root / "scripts/eegrepro/papers/toy")
    shutil.copy(TOY / "claims.yaml", root / "config/claims/toy.yaml")
    with (root / "config/config.yaml").open("a") as config:
        config.write((TOY / "config.yaml").read_text())

    shutil.copy(TOY / "adapter.py", root / "scripts/eegrepro/datasets/toy_data.py")
    write_manifest(root / "config/manifests/toy-data.tsv", sorted(toy_data.iterdir()))
    return root


@pytest.fixture(scope="session")
def served_toy(toy_data):
    """The config of the toy study, whose recordings must be downloaded, from loopback."""
    with serving(toy_data.parent) as url:
        yield QUICK | {"mirror": url, "studies": [{"paper": "toy", "dataset": "toy-data"}]}


@pytest.fixture
def toy_lab(toy_data, tmp_path):
    """The config of the toy study on a user's own copy of its recordings, in tmp_path/lab."""
    shutil.copytree(toy_data, tmp_path / "lab")
    rows = [f"{path.name},{path.name.split('-')[0]},100\n" for path in sorted(toy_data.iterdir())]
    (tmp_path / "lab/recordings.csv").write_text("path,group,rate\n" + "".join(rows))
    return QUICK | {
        "datasets": {"lab": {"sheet": "lab/recordings.csv"}},
        "studies": [{"paper": "toy", "dataset": "lab"}],
    }


@pytest.fixture(scope="session")
def documented():
    """Gives the first block of code in a language under a heading of docs/cluster.md."""

    def block(heading, language):
        section = (ROOT / "docs/cluster.md").read_text().split(f"\n## {heading}\n")[1]
        return re.search(rf"```{language}\n(.*?)```", section, re.S)[1]

    return block


@pytest.fixture
def shell(toy_root, tmp_path):
    """Runs commands as a user would type them in tmp_path, and returns all that they printed.

    `./run` there is that of the project with the toy paper.
    """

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

    (tmp_path / "run").symlink_to(toy_root / "run")
    return run
