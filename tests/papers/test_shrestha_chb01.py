"""From a download to Table II, on a simulated chb01 that is served on loopback."""

import re
import shutil
import subprocess
import sys
from dataclasses import replace
from importlib import import_module

import pytest

from eegrepro import read_recording
from eegrepro.assets import ROOT
from eegrepro.datasets import chbmit
from eegrepro.datasets.download import fetch_all
from eegrepro.formats.tables import read_table
from eegrepro.papers.shrestha.analysis import analyse
from eegrepro.papers.shrestha.features import extract
from eegrepro.papers.shrestha.published import FILES
from eegrepro.steps.config import load_config
from eegrepro.steps.plan import Plan
from support import extracted, prepare, serving, shared, snakemake_command

STUDY = "results/shrestha/chb01"
# A process starts with its parent's peak, so a small one stands between pytest and the workflow.
MEASURE = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], stdout=sys.stderr, check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"""


@pytest.fixture
def generated(monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    return import_module("benchmarks.generated_chb01")


@pytest.fixture
def large_folder(tmp_path):
    yield tmp_path
    shutil.rmtree(tmp_path)


def config_for(manifest, url):
    studies = [{"paper": "shrestha", "dataset": "chb01"}]
    datasets = {"chb01": {"manifest": str(manifest)}}
    return {"mirror": url, "offline": True, "datasets": datasets, "studies": studies}


def peak_megabytes(folder, target, config):
    """Of the largest process that making the target takes."""
    command, environment = snakemake_command(folder, target, config=config)
    command = [sys.executable, "-c", MEASURE, *command]
    done = subprocess.run(command, env=environment, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-6000:]
    return int(done.stdout) / (1e6 if sys.platform == "darwin" else 1e3)


def test_the_generator_has_the_real_seizure_times_lengths_and_labels(generated):
    real = chbmit.read_summary(shared("mirror/chbmit/chb01/chb01-summary.txt"))
    times = {name: (e.onset, e.onset + e.duration) for name, own in real.items() for e in own}
    assert times == generated.SEIZURES
    lengths = generated.real_lengths()
    assert lengths.keys() == real.keys()
    assert (
        lengths["chb01_26"] == read_recording(shared("excerpts/chb01-long/chb01_26.edf")).duration
    )
    header = shared("odd-files/chb01_03_from_2995s.edf").read_bytes()[256 : 256 + 16 * 23]
    assert tuple(header.decode().split()) == generated.LABELS


def test_our_copy_of_the_files_times_is_the_summarys(generated):
    text = shared("mirror/chbmit/chb01/chb01-summary.txt").read_text()
    starts = dict(re.findall(r"(chb01_\d+).edf\s+File Start Time: (\S+)", text))
    assert {name: f"{file.start:%H:%M:%S}" for name, file in FILES.items()} == starts
    assert {name: file.seconds for name, file in FILES.items()} == generated.real_lengths()
    assert {n: file.seizure for n, file in FILES.items() if file.seizure} == generated.SEIZURES


def test_three_short_files_from_download_to_table_2(tmp_path, generated):
    lengths = {"chb01_21": 430, "chb01_36": 330, "chb01_37": 60}
    manifest = generated.generate(tmp_path / "mirror", lengths)
    with serving(tmp_path / "mirror") as url:
        plan = Plan(load_config(config_for(manifest, url) | {"cache": str(tmp_path / "cache")}))
        summary, *_ = fetch_all(plan.dataset("chb01").files, plan.config)
    assert (plan.dataset("chb01").simulated, plan.facts("chb01")["own_data_of"]) == (True, [])
    sheet = prepare(tmp_path / "data", "chbmit", summary.parents[1], manifest=str(manifest))
    study = extracted(extract, sheet, tmp_path / "features", plan.params("shrestha", "chb01"))
    analysis = analyse(replace(study, is_own_data=True))
    columns = ["recording", "exact", "pattern", "pre_onset", "paper_exact", "paper_pattern"]
    assert analysis.tables["table2"][columns].to_numpy().tolist() == [
        ["chb01_21", "Present", "Present", "Present", "Absent", "Absent"],
        ["chb01_36", "Absent", "Absent", "Absent", "Absent", "Present"],
        ["chb01_37", "Absent", "Absent", "", "", ""],
    ]
    assert analysis.outcomes["same_files"].ours == 0


@pytest.mark.slow
def test_full_size_from_download_to_table_2_with_no_job_above_600_mb(large_folder, generated):
    manifest, run = generated.generate(large_folder / "mirror"), large_folder / "run"
    real = chbmit.plan({"source": "chbmit", "patients": ["chb01"]}).files
    for file in (file for file in real if file.path.endswith(".edf")):
        assert (large_folder / "mirror/chbmit" / file.path).stat().st_size == file.size
    with serving(large_folder / "mirror") as url:
        peak = peak_megabytes(run, f"{STUDY}/figures/timeline.png", config_for(manifest, url))
    print(f"largest process: {peak:.0f} MB")
    assert peak < 600
    table2 = read_table(run / STUDY / "table2.tsv").set_index("recording")
    assert len(table2) == 42
    for column in ("exact", "pattern", "pre_onset", "held_out"):
        assert [*table2.index[table2[column] == "Present"]] == [*generated.SEIZURES]
    assert set(table2.data) == {"simulated"}
    assert "missed" not in set(read_table(run / STUDY / "claims.tsv").verdict)


@pytest.mark.slow
def test_memory_is_flat_at_ten_times_the_length(large_folder, generated):
    import_module("eegrepro.dsp.wavelets")  # So that neither run has to compile it.
    peaks = {}
    for hours in (1, 10):
        folder = large_folder / str(hours)
        manifest = generated.generate(folder / "mirror", {"chb01_03": 3600 * hours})
        with serving(folder / "mirror") as url:
            peaks[hours] = [
                peak_megabytes(folder / "run", f"{STUDY}/{target}", config_for(manifest, url))
                for target in ("features/0", "table2.tsv")
            ]
    print(f"features and tables, MB by hours: {peaks}")
    # Nine more hours are 1500 MB of samples, and 34 MB of features.
    assert all(long - short < 60 for short, long in zip(*peaks.values(), strict=True))
