"""The workflow away from its clone: as a package, in conda, on another Python, and as a module.

Each way runs a study whose recordings it downloads. Those that install need `pytest -m install`.
"""

import json
import os
import shutil
import subprocess
import sys

import pytest

from eegrepro.assets import ROOT
from eegrepro.formats.tables import read_table
from support import serving

CLAIMS = "results/yucel/bonn/claims.tsv"


def run(*command, cwd):
    outside = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=outside, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout + done.stderr


def from_conda_forge(folder, package):
    """Install a package into `folder`, and return the folder of its programs."""
    if not (tool := shutil.which("micromamba") or shutil.which("conda")):
        pytest.skip(f"needs micromamba or conda, to install {package}")
    channel = ["--override-channels", "--channel", "conda-forge"]
    run(tool, "create", "--yes", "--quiet", "--prefix", folder, *channel, package, cwd=ROOT)
    return folder / "bin"


@pytest.mark.install
@pytest.mark.parametrize(("way", "target"), [("wheel", "demo"), ("git", CLAIMS)])
def test_the_installed_command_runs_in_any_folder(served_bonn, tmp_path, way, target):
    run(sys.executable, "-m", "venv", "clean", cwd=tmp_path)
    package = f"git+{ROOT.as_uri()}"
    if way == "wheel":
        run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
        (package,) = tmp_path.glob("*.whl")
    pins = ROOT / "envs/requirements.txt"
    run(tmp_path / "clean/bin/pip", "install", "--constraint", pins, package, cwd=tmp_path)
    (work := tmp_path / "work").mkdir()
    command = tmp_path / "clean/bin/eegrepro"

    (work / "mine.json").write_text(json.dumps(served_bonn | {"cache": "cache"}))
    config = ["--configfile", "mine.json"] if target == CLAIMS else []
    run(command, target, "--cores", "2", *config, cwd=work)
    (claims,) = work.glob("results/yucel/*/claims.tsv")
    assert set(read_table(claims).data) == {"simulated"}
    plan = run(command, "--profile", "slurm", "--dry-run", "--executor", "dryrun", cwd=work)
    assert "_workflow/workflow/profiles/slurm" in plan
    assert "mem_mb" in plan


@pytest.mark.install
def test_a_study_runs_in_the_conda_environment(documented, served_bonn, shell, tmp_path):
    path = os.environ["PATH"]
    if not shutil.which("conda"):
        path += f":{from_conda_forge(tmp_path / 'conda', 'conda')}"
    (tmp_path / "where.py").write_text(
        "import sys, numpy\n"
        "def where(x, rate):\n"
        "    open('where.txt', 'w').write(f'{sys.executable} {numpy.__file__}')\n"
        "    return {'peak': x.max(axis=-1)}\n"
    )
    config = served_bonn | {"feature_sets": {"where": {"function": "where.py:where"}}}
    (tmp_path / "mine.json").write_text(json.dumps(config))
    command = f"{documented('With conda', 'sh').strip()} --configfile mine.json"
    assert "yucel on bonn (simulated" in shell(command, PATH=path)
    shell(f"{command} -- results/features/bonn/where.tsv.gz", PATH=path)
    python, numpy = (tmp_path / "where.txt").read_text().split()
    assert "/.snakemake/conda/" in python
    assert "/.snakemake/conda/" in numpy
    assert "Nothing to be done" in shell(command, PATH=path)


@pytest.mark.install
def test_run_makes_its_environment_with_the_newest_python(served_bonn, shell, tmp_path):
    python = from_conda_forge(tmp_path / "python", "python=3.14") / "python"
    skipped = shutil.ignore_patterns(".*", "__pycache__", "docs", "logs", "results", "tests")
    shutil.copytree(ROOT, tmp_path / "clone", ignore=skipped)
    (tmp_path / "mine.json").write_text(json.dumps(served_bonn))
    shell(f"{python} clone/run snakemake {CLAIMS} --configfile mine.json")
    assert shell("clone/run python --version").startswith("Python 3.14")
    assert set(read_table(tmp_path / CLAIMS).data) == {"simulated"}


@pytest.mark.slow
def test_the_catalogs_snakefile_runs_the_studies_with_no_target(served_bonn, shell, tmp_path):
    (tmp_path / "mine.json").write_text(json.dumps(served_bonn))
    output = shell(f"./run snakemake -s {ROOT}/workflow/Snakefile --configfile mine.json")
    assert "yucel on bonn (simulated" in output
    assert (tmp_path / "results/report/index.html").exists()


@pytest.mark.slow
def test_the_module_example_runs_as_printed(documented, served_bonn, shell, tmp_path):
    example = documented("As a module", "snakemake").replace("path/to/eegrepro", str(ROOT))
    (tmp_path / "Snakefile").write_text(
        example.replace("config: {", f"config: {{**{served_bonn}, ")
    )
    shell("./run snakemake")
    assert set(read_table(tmp_path / "eeg" / CLAIMS).data) == {"simulated"}
    assert not (tmp_path / "eeg/results/report").exists(), "our `all` became the default target"
    assert not (tmp_path / "results").exists()
    assert "Nothing to be done" in shell("./run snakemake")

    assert "eeg_yucel_figures" in shell("./run snakemake --dry-run eeg_figures")
    assert "eeg_findings_page" in shell("./run snakemake --dry-run eeg_demo")
    (cached,) = tmp_path.glob("cache/*/bonn/S.zip")
    cached.write_bytes(b"damaged")
    assert "eeg_download_bonn" in shell("./run snakemake --dry-run")


@pytest.mark.slow
def test_a_deployed_module_runs_from_its_url_with_no_target(served_bonn, make_lab, shell, tmp_path):
    """As snakedeploy writes it, but for the prefix and the rules' names."""
    make_lab(tmp_path / "lab")
    config = served_bonn | {"studies": [{"paper": "yucel", "dataset": "lab"}]}
    config["datasets"] = config["datasets"] | {"lab": {"sheet": "lab/recordings.csv"}}
    with serving(ROOT) as url:
        (tmp_path / "Snakefile").write_text(
            f'module ours:\n    snakefile: "{url}/workflow/Snakefile"\n    config: {config}\n'
            '    prefix: "a/b"\n\nuse rule * from ours as *_of_eeg\n'
        )
        shell("./run snakemake")
        shell("./run snakemake a/b/results/data/bonn/recordings.tsv")
    assert len(read_table(tmp_path / "a/b/results/yucel/lab/recordings.tsv")) == 12
    assert (tmp_path / "a/b/results/report/index.html").exists()
    assert len(read_table(tmp_path / "a/b/results/data/bonn/recordings.tsv")) == 500
