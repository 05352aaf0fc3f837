"""What a run says, how it ends when a study fails, and how it starts."""

import json
import re
import shutil
import subprocess
import sys

import pytest

from eegrepro import catalogue, command
from eegrepro.assets import ROOT
from support import snakemake


@pytest.mark.slow
def test_studies_that_fail_stop_no_other_and_the_run_still_ends_in_a_page(
    toy_root, toy_lab, tmp_path
):
    (tmp_path / "lost.csv").write_text("path\ngone.edf\n")
    (tmp_path / "lab/control-0_channels.tsv").write_text("name\ttype\n")
    broken = {
        "datasets": toy_lab["datasets"] | {"lost": {"sheet": "lost.csv"}},
        "studies": [{"paper": "toy", "dataset": name} for name in ("toy-data", "lost", "lab")],
    }
    output = snakemake(tmp_path, config=toy_lab | broken, root=toy_root, fails=True)
    page = tmp_path / "results/report/index.html"
    assert "Not finished: toy on toy-data\neegrepro: Cannot get toy-data/" in output
    assert "Not finished: toy on lost\neegrepro: " in output
    assert "toy on lab: " in output
    assert f"The report: {page}" in output
    assert re.search("Warning, toy on lab: .*its channels file lists no channel", output)
    assert len(output) < 5000
    for text in ("Cannot get toy-data/", "gone.edf", "data:image/png"):
        assert text in page.read_text()

    assert "Not finished" not in snakemake(tmp_path, config=toy_lab, root=toy_root)
    assert "Cannot get" not in page.read_text()
    output = snakemake(tmp_path, config=toy_lab, root=toy_root)
    assert "Nothing to be done" in output
    assert f"The report: {page}" in output


HIDES_INTERNALS = """
import logging, sys

def hidden_from_us(self, name):
    caller = sys._getframe(1).f_code.co_filename
    seeks_library = name == "current_basedir" and caller.endswith("Snakefile")
    if seeks_library or caller.endswith("steps/internals.py"):
        raise AttributeError(name)
    return object.__getattribute__(self, name)

{}.__getattribute__ = hidden_from_us
include: "{}"
"""


@pytest.mark.parametrize("owner", ["type(workflow)", "logging.LogRecord"])
@pytest.mark.slow
def test_missing_internals_cost_the_progress_bar_and_not_the_run(
    owner, toy_root, served_toy, shell, tmp_path
):
    (tmp_path / "Snakefile").write_text(HIDES_INTERNALS.format(owner, toy_root / "Snakefile"))
    (tmp_path / "mine.json").write_text(json.dumps(served_toy))
    output = shell("./run snakemake all --configfile mine.json")
    assert "Toy recordings" in (tmp_path / "results/report/index.html").read_text()
    assert "steps (100%) done" in output
    assert "left, " not in output


def test_one_file_holds_every_use_of_snakemakes_internals():
    allowed = {"from snakemake.exceptions", "from snakemake.utils", "from snakemake.cli"}
    files = [*ROOT.glob("workflow/**/*.smk"), *ROOT.glob("scripts/**/*.py"), ROOT / "Snakefile"]
    pattern = r"(?<![/\w])(?:workflow|dag)\.\w+|(?:from|import) snakemake[\w.]*"
    users = {path.name for path in files if set(re.findall(pattern, path.read_text())) - allowed}
    assert users == {"internals.py"}
    # The Snakefile cannot ask internals.py where the library is, and so guards that use itself.
    assert [path.name for path in files if "getattr(workflow" in path.read_text()] == ["Snakefile"]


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


def test_only_the_profile_named_slurm_is_taken_for_ours(monkeypatch):
    passed = []
    monkeypatch.setattr("snakemake.cli.main", lambda words: passed.append(words[-1]))
    for name in ("slurm", "default"):
        command.run(["--profile", name])
    assert passed == [str(ROOT / "workflow/profiles/slurm"), "default"]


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
