"""What was written against the first release, or stored by it, works with the present code."""

import io
import re
import shutil
import subprocess
import tarfile

import pytest

import eegrepro
from eegrepro import catalogue
from eegrepro.assets import ROOT, load_yaml
from eegrepro.formats.features import StoredArrays, read_facts
from eegrepro.formats.tables import read_table
from eegrepro.steps.config import load_config
from eegrepro.study.results import Results
from support import planned, snakemake

RELEASE = "969ffb3"


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    packed = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if packed.returncode:
        pytest.skip(f"needs the commit {RELEASE} in the history")
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
        archive.extractall(folder, filter="data")
    return folder


def test_its_configs_are_accepted(release):
    for name in ("config.yaml", "full.yaml"):
        overlay = load_yaml(release / "config" / name)
        assert len(load_config(overlay)["studies"]) == len(overlay["studies"])


def test_its_library_names_remain(release):
    page = (release / "docs/library.md").read_text()
    kernels = re.findall(r"^\| `(\w+)\(", page.partition("## Kernels")[2], re.M)
    assert len(kernels) == 8
    assert set(kernels) <= set(dir(eegrepro.dsp))
    assert {"read_recording", "InputError", "Event", "Recording"} <= set(dir(eegrepro))
    recording = eegrepro.Recording.from_array([0.0, 1.0], 1, ["Cz"])
    members = "signals unit rate samples duration channels set_aside events segments read window"
    assert set(members.split()) <= set(dir(recording))


def test_its_claims_tables_figures_and_columns_remain(release):
    for path in (release / "workflow/report").glob("*.yaml"):
        for kind in ("tables", "figures"):
            assert set(load_yaml(path)[kind]) <= set(catalogue.about(path.stem)[kind])
    for path in (release / "config/claims").glob("*.yaml"):
        assert set(load_yaml(path)) <= set(catalogue.claims(path.stem))
    compared = 0
    for path in (release / "results/reference").glob("*/*/*.tsv"):
        if (folder := ROOT / path.parent.relative_to(release)).exists():
            assert set(read_table(path)) <= set(Results(folder)[path.stem]), path
            compared += 1
    assert compared > 50


@pytest.mark.slow
def test_its_rules_remain(release, tmp_path):
    old, new = (
        set(re.findall(r"^\w[\w-]*", snakemake(tmp_path, "--list-rules", root=root), re.M))
        for root in (release, ROOT)
    )
    assert {"yucel_vote", "download_bonn", "verify"} <= old
    assert old - new <= {"Using"}


@pytest.mark.slow
def test_its_results_folder_and_cache_are_taken_up(release, bonn_mirror, make_lab, tmp_path):
    mirror, manifest = bonn_mirror
    sweeps = load_yaml(release / "config/config.yaml")["yucel"]["sensitivity"]
    config = {
        "mirror": str(mirror),
        "datasets": {
            "bonn": {"manifest": str(manifest)},
            "lab": {"sheet": str(make_lab(tmp_path / "lab"))},
        },
        "studies": [{"paper": "yucel", "dataset": "lab"}, {"paper": "tito", "dataset": "bonn"}],
        "yucel": {"sensitivity": {key: [] for key in sweeps}, "n_train": [3], "repeats": 1},
        "tito": {"resplits": 5},
    }
    work = tmp_path / "work"
    snakemake(work, config=config, root=release)
    stored = next(work.glob("results/tito/bonn/features/0/*.npz"))
    assert read_facts(stored).rate == 173.61
    assert read_facts(stored).seizures(120) == []
    assert StoredArrays([stored])["series"].ndim == 3
    columns = {path: set(read_table(path)) for path in work.glob("results/*/*/*.tsv")}
    figures = [*work.glob("results/*/*/figures/*")]
    cached = {path: path.stat().st_mtime_ns for path in work.glob("cache/**/*.zip")}
    assert len(cached) == 5

    shutil.rmtree(mirror)
    snakemake(work, config=config)
    assert all(old <= set(read_table(path)) for path, old in columns.items())
    assert all(path.exists() for path in figures)
    assert {path: path.stat().st_mtime_ns for path in cached} == cached
    assert planned(work, config=config) == {}
