"""Ways to run eegrepro from a test: a study in this process, or the workflow in its own."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import threading
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from eegrepro.assets import ROOT, load_yaml
from eegrepro.catalogue import adapter
from eegrepro.formats.sheet import read_sheet, write_sheet
from eegrepro.steps.config import load_config
from eegrepro.steps.extract import extract_batch
from eegrepro.steps.load import load_study
from eegrepro.steps.plan import Plan


def shared(path):
    """Real data that is not part of the project; the test is skipped where it is absent."""
    found = Path(os.getenv("EEGREPRO_TEST_DATA", ROOT.parent / "shared" / "data"), path)
    if not found.exists():
        pytest.skip(f"needs the real data {path} under $EEGREPRO_TEST_DATA")
    return found


def params_of(paper, dataset=None, **changes):
    """A study's validated parameters, by default those on the paper's simulated cohort."""
    dataset = dataset or f"sim-{paper}"
    study = {"paper": paper, "dataset": dataset, "params": changes}
    return Plan(load_config({"studies": [study]})).params(paper, dataset)


def prepare(folder, source, downloads=None, **options):
    """Run an adapter into `folder`, and return the sheet."""
    folder.mkdir(parents=True, exist_ok=True)
    entries = adapter(source).prepare(downloads, folder, {"source": source, "seed": 0, **options})
    write_sheet(folder / "recordings.tsv", entries)
    return folder / "recordings.tsv"


def extracted(extract, sheet, folder, params, accept_truncated=False):
    """Compute the features of a whole sheet into `folder`, and return the study."""
    names = [entry.recording for entry in read_sheet(sheet)]
    batch = {"recordings": names, "reading": {"accept_truncated": accept_truncated}}
    extract_batch(extract, params, batch, sheet, folder)
    return load_study(sheet, [folder], params)


def verdicts(paper, analysis, basis="simulation", planted=None):
    from eegrepro.verdicts import judge

    claims = load_yaml(f"config/claims/{paper}.yaml")
    return judge(claims, analysis, basis, planted or {}).set_index("claim").verdict


def snakemake_command(folder, *arguments, config=None, root=ROOT):
    """The command and environment that run the workflow in `folder`, with a cache of its own."""
    folder.mkdir(parents=True, exist_ok=True)
    overlay = folder / "overlay.json"
    overlay.write_text(
        json.dumps({"cache": str(folder / "cache"), "offline": True, **(config or {})})
    )
    command = [
        sys.executable,
        "-m",
        "snakemake",
        *arguments,
        "--snakefile",
        str(root / "Snakefile"),
    ]
    command += ["--directory", str(folder), "--configfile", str(overlay), "--cores", "2"]
    environment = {k: v for k, v in os.environ.items() if not k.startswith("EEGREPRO_")}
    return command, environment | {"PYTHONPATH": str(root / "scripts")}


def snakemake(folder, *arguments, fails=False, **options):
    """Run the workflow, and return all that it printed."""
    command, environment = snakemake_command(folder, *arguments, **options)
    done = subprocess.run(
        command,
        env=environment,
        cwd=folder,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    assert bool(done.returncode) == fails, done.stdout[-6000:]
    return done.stdout


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@contextmanager
def serving(folder, handler=QuietHandler):
    """Serve a folder on loopback, and yield its URL."""
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(handler, directory=str(folder))) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def planned(folder, *arguments, **options):
    """How many jobs of each rule a run would start."""
    output = snakemake(folder, *arguments, "--dry-run", **options)
    counts = re.findall(r"^(\S+) +(\d+)$", output.rpartition("Job stats:")[2], re.M)
    assert counts or "Nothing to be done" in output
    return {rule: int(count) for rule, count in counts if rule != "total"}


def quick_yucel(dataset, **options):
    """A config with one study, whose sweeps are turned off."""
    sensitivity = {choice: [] for choice in params_of("yucel")["sensitivity"]}
    return {
        "datasets": {dataset: options},
        "studies": [{"paper": "yucel", "dataset": dataset}],
        "yucel": {"sensitivity": sensitivity, "n_train": [3], "draws": 2, "repeats": 1},
    }


def tables_in(folder):
    tables = {path.name: path.read_text() for path in folder.glob("*.tsv")}
    assert tables
    return tables


def follow_walk(language, folder):
    """Run the one block of commands in docs/own-recordings.md that is marked as `language`."""
    shutil.copytree(ROOT / "docs/example", folder / "docs/example")
    page = (ROOT / "docs/own-recordings.md").read_text()
    (commands,) = re.findall(rf"```{language}\n(.*?)```", page, re.S)
    for program, *arguments in map(shlex.split, commands.splitlines()):
        done = subprocess.run([ROOT / program, *arguments], cwd=folder, capture_output=True)
        assert not done.returncode, done.stderr.decode()
