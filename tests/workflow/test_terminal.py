"""What a run says, how it ends when a study fails, and how it starts."""

import os
import re
import shutil
import subprocess
import sys
import venv

import pytest

from eegrepro import catalogue, command
from eegrepro.assets import ROOT
from support import quick_yucel, snakemake


def test_studies_that_fail_stop_no_other_and_the_run_still_ends_in_a_page(make_lab, tmp_path):
    config = quick_yucel("lab", sheet=str(make_lab(tmp_path / "lab"))) | {"batch_size": 12}
    config["figures"] = {"formats": ["png"], "dpi": 50}
    (tmp_path / "lost.csv").write_text("path\ngone.edf\n")
    broken = {
        "datasets": config["datasets"] | {"lost": {"sheet": "lost.csv"}},
        "studies": [{"paper": "yucel", "dataset": name} for name in ("bonn", "lost", "lab")],
    }
    output = snakemake(tmp_path, config=config | broken, fails=True)
    page = tmp_path / "results/report/index.html"
    assert "Not finished: yucel on bonn\neegrepro: Cannot get bonn/" in output
    assert "Not finished: yucel on lost\neegrepro: " in output
    assert "yucel on lab: " in output
    assert f"The report: {page}" in output
    assert "Warning, yucel on lab: Nothing names the person" in output
    assert len(output) < 5000
    for text in ("Cannot get bonn/", "gone.edf", "data:image/png"):
        assert text in page.read_text()

    assert "Not finished" not in snakemake(tmp_path, config=config)
    assert "Cannot get" not in page.read_text()
    output = snakemake(tmp_path, config=config)
    assert "Nothing to be done" in output
    assert f"The report: {page}" in output


HIDES_INTERNALS = """
import logging, sys

def hidden_from_us(self, name):
    if sys._getframe(1).f_globals.get("__name__") == "eegrepro.steps.internals":
        raise AttributeError(name)
    return object.__getattribute__(self, name)

{}.__getattribute__ = hidden_from_us
include: "{}"
"""


@pytest.mark.parametrize("owner", ["type(workflow)", "logging.LogRecord"])
@pytest.mark.slow
def test_missing_internals_cost_the_progress_bar_and_not_the_run(owner, served_bonn, tmp_path):
    (tmp_path / "Snakefile").write_text(HIDES_INTERNALS.format(owner, ROOT / "Snakefile"))
    output = snakemake(
        tmp_path, "results/data/bonn/recordings.tsv", config=served_bonn, root=tmp_path
    )
    assert "S001" in (tmp_path / "results/data/bonn/recordings.tsv").read_text()
    assert "2 of 2 steps (100%) done" in output
    assert "left, " not in output


def test_one_file_holds_every_use_of_snakemakes_internals():
    # These are the call behind the `ruleorder` directive, and how the Snakefile finds our library.
    allowed = {"workflow.ruleorder", "workflow.current_basedir"}
    allowed |= {"from snakemake.exceptions", "from snakemake.utils", "from snakemake.cli"}
    files = [*ROOT.glob("workflow/**/*.smk"), *ROOT.glob("scripts/**/*.py"), ROOT / "Snakefile"]
    pattern = r"(?<![/\w])(?:workflow|dag)\.\w+|(?:from|import) snakemake[\w.]*"
    users = {path.name for path in files if set(re.findall(pattern, path.read_text())) - allowed}
    assert users == {"internals.py"}


def test_help_names_every_target(monkeypatch, capsys, tmp_path):
    monkeypatch.setattr(sys, "argv", ["eegrepro", "--help"])
    command.main()
    words = capsys.readouterr().out.replace(",", " ").split()
    listed = snakemake(tmp_path, "--list-rules").splitlines()
    explained = {line.split()[0] for line in listed if line.endswith(")")}
    targets = {*catalogue.PAPERS, "all", "demo", "findings", "check", "features", "calibration"}
    assert targets <= explained & set(words)


@pytest.mark.parametrize(
    ("words", "adds_cores"),
    [
        ("demo", True),
        ("-n", True),
        ("-c2", False),
        ("--cores 2", False),
        ("--profile=slurm", False),
    ],
)
def test_all_cores_are_used_unless_the_user_says_otherwise(monkeypatch, words, adds_cores):
    passed = []
    monkeypatch.setattr("snakemake.cli.main", passed.extend)
    command.run(words.split())
    assert ("--cores=all" in passed) == adds_cores


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "utf-16-le"])
def test_a_config_in_another_encoding_gets_one_line(tmp_path, encoding):
    (path := tmp_path / "mine.yaml").write_text("seed: 1  # é\n", encoding)
    with pytest.raises(SystemExit, match=r"^eegrepro: .*mine.yaml is not UTF-8[^\n]*$"):
        command.run(["demo", "--configfile", str(path)])


def test_run_says_in_one_line_which_python_it_needs(tmp_path):
    (tmp_path / "envs").mkdir()
    (tmp_path / "envs/requirements.txt").touch()
    shutil.copy(ROOT / "run", tmp_path)
    (tmp_path / "ensurepip.py").write_text("raise ImportError")  # As Debian without python3-venv.
    environment = {"PATH": str(tmp_path), "PYTHONPATH": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, tmp_path / "run", "pytest"],
        env=environment,
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "needs Python 3.11 to 3.14 with its venv module" in done.stderr


@pytest.mark.install
def test_a_bare_snakemake_is_told_what_to_install_and_can_lint(tmp_path):
    venv.create(tmp_path / "bare", with_pip=True)
    outside = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    pip = [tmp_path / "bare/bin/pip", "install", "-c", ROOT / "envs/requirements.txt", "snakemake"]
    subprocess.run(pip, env=outside, check=True, capture_output=True)
    run = [tmp_path / "bare/bin/snakemake", "-n", "--sdm", "conda", "-s", ROOT / "Snakefile"]
    done = subprocess.run(run, cwd=tmp_path, env=outside, capture_output=True, text=True)
    assert "First run `pip install .`" in done.stdout + done.stderr
    for snakefile in ("Snakefile", "workflow/Snakefile"):  # As the workflow catalog does.
        lint = [tmp_path / "bare/bin/snakemake", "--lint", "-s", ROOT / snakefile]
        done = subprocess.run(lint, cwd=tmp_path, env=outside, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        assert "only the Snakefile is linted" in done.stderr
