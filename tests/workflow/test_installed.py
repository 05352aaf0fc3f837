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
# Compiling only what is imported, and that once, takes a fraction of pip's time for all of it.
COMPILE_ON_IMPORT = {"PIP_COMPILE": "0", "PYTHONDONTWRITEBYTECODE": ""}


def from_conda_forge(folder, package):
    """Install a package into `folder`, and return the folder of its programs."""
    if not (tool := shutil.which("micromamba") or shutil.which("conda")):
        pytest.skip(f"needs micromamba or conda, to install {package}")
    options = ["--yes", "--quiet", "--override-channels", "--channel", "conda-forge"]
    subprocess.run([tool, "create", "--prefix", folder, *options, package], check=True)
    return folder / "bin"


@pytest.fixture(scope="module")
def clean_python(tmp_path_factory):
    """The variables of a shell in a new environment, which has Snakemake alone."""
    folder = tmp_path_factory.mktemp("clean")
    variables = COMPILE_ON_IMPORT | {
        "PATH": f"{folder}/bin:{os.environ['PATH']}",
        "PIP_CONSTRAINT": str(ROOT / "envs/requirements.txt"),
    }
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    install = [folder / "bin/pip", "install", "snakemake"]
    subprocess.run(install, env=os.environ | variables | {"PYTHONPATH": ""}, check=True)
    return variables


# The next three share one environment, which each adds to.
@pytest.mark.install
@pytest.mark.xdist_group("clean python")
def test_a_bare_snakemake_is_told_what_to_install_and_can_lint(clean_python, shell):
    output = shell(f"snakemake -n --sdm conda -s {ROOT}/Snakefile", fails=True, **clean_python)
    assert "First run `pip install .`" in output
    for snakefile in ("Snakefile", "workflow/Snakefile"):  # As the workflow catalog does.
        output = shell(f"snakemake --lint -s {ROOT / snakefile}", **clean_python)
        assert "only the Snakefile is linted" in output


@pytest.mark.install
@pytest.mark.xdist_group("clean python")
@pytest.mark.parametrize("way", ["git+file", "hatchling"])
def test_the_installed_command_runs_in_any_folder(
    way, clean_python, documented, toy_root, served_toy, shell, tmp_path
):
    shutil.copytree(toy_root, tmp_path / "clone", symlinks=True)
    commit = "git init; git add .; git -c user.name=A -c user.email=a@example.org commit -m All"
    (install,) = (
        line for line in documented("Installing the command", "sh").splitlines() if way in line
    )
    shell(f"cd clone; {commit}; pip uninstall --yes eegrepro; {install}", **clean_python)
    shutil.rmtree(tmp_path / "clone")

    (tmp_path / "mine.json").write_text(json.dumps(served_toy))
    assert "toy on toy-data (simulated" in shell("eegrepro --configfile mine.json", **clean_python)
    plan = shell("eegrepro --profile slurm --dry-run --executor dryrun", **clean_python)
    assert "_workflow/workflow/profiles/slurm" in plan
    assert "mem_mb" in plan


@pytest.mark.install
@pytest.mark.xdist_group("clean python")
def test_the_demo_needs_no_more_than_the_package_declares(clean_python, shell, tmp_path):
    shell(f"pip uninstall --yes eegrepro; pip install {ROOT}; eegrepro demo", **clean_python)
    assert "recovered" in (tmp_path / "results/yucel/sim-yucel/claims.tsv").read_text()


@pytest.mark.install
def test_a_study_runs_in_the_conda_environment(documented, served_toy, shell, tmp_path):
    machine = COMPILE_ON_IMPORT | {"PATH": os.environ["PATH"], "CONDA_CHANNELS": "conda-forge"}
    if not shutil.which("conda"):
        machine["PATH"] += f":{from_conda_forge(tmp_path / 'conda', 'conda')}"
    (tmp_path / "where.py").write_text(
        "import sys, numpy\n"
        "def where(x, rate):\n"
        "    open('where.txt', 'w').write(f'{sys.executable} {numpy.__file__}')\n"
        "    return {'peak': x.max(axis=-1)}\n"
    )
    config = served_toy | {"feature_sets": {"where": {"function": "where.py:where"}}}
    (tmp_path / "mine.json").write_text(json.dumps(config))
    command = f"{documented('With conda', 'sh').strip()} --configfile mine.json"
    command += " -- all results/features/toy-data/where.tsv.gz"
    assert "toy on toy-data (simulated" in shell(command, **machine)
    python, numpy = (tmp_path / "where.txt").read_text().split()
    assert "/.snakemake/conda/" in python
    assert "/.snakemake/conda/" in numpy
    assert "Nothing to be done" in shell(command, **machine)


@pytest.mark.install
def test_run_makes_its_environment_with_the_newest_python(toy_root, served_bonn, shell, tmp_path):
    python = from_conda_forge(tmp_path / "python", "python=3.14") / "python"
    shutil.copytree(toy_root, tmp_path / "clone", ignore=shutil.ignore_patterns(".venv"))
    (tmp_path / "mine.json").write_text(json.dumps(served_bonn))
    shell(f"{python} clone/run snakemake {CLAIMS} --configfile mine.json", **COMPILE_ON_IMPORT)
    assert shell("clone/run python --version").startswith("Python 3.14")
    assert set(read_table(tmp_path / CLAIMS).data) == {"simulated"}


@pytest.mark.slow
def test_the_catalogs_snakefile_runs_the_studies_with_no_target(
    toy_root, served_toy, shell, tmp_path
):
    (tmp_path / "mine.json").write_text(json.dumps(served_toy))
    output = shell(f"./run snakemake -s {toy_root}/workflow/Snakefile --configfile mine.json")
    assert "toy on toy-data (simulated" in output
    assert (tmp_path / "results/report/index.html").exists()


@pytest.mark.slow
def test_the_module_example_runs_as_printed(documented, toy_root, served_bonn, shell, tmp_path):
    example = documented("As a module", "snakemake").replace("path/to/eegrepro", str(toy_root))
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
def test_a_deployed_module_runs_from_its_url_with_no_target(
    toy_root, served_toy, toy_lab, shell, tmp_path
):
    """As snakedeploy writes it, but for the prefix and the rules' names."""
    config = served_toy | toy_lab | {"studies": served_toy["studies"] + toy_lab["studies"]}
    with serving(toy_root) as url:
        (tmp_path / "Snakefile").write_text(
            f'module ours:\n    snakefile: "{url}/workflow/Snakefile"\n    config: {config}\n'
            '    prefix: "a/b"\n\nuse rule * from ours as *_of_eeg\n'
        )
        shell("./run snakemake")
    for dataset in ("toy-data", "lab"):
        assert len(read_table(tmp_path / "a/b/results/toy" / dataset / "amplitudes.tsv")) == 6
    assert (tmp_path / "a/b/results/report/index.html").exists()
    assert not (tmp_path / "results").exists()
