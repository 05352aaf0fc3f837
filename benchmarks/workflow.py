"""Time the Bonn study and a simulated chb01 of full size, from a warm cache."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks.generated_chb01 import generate
from benchmarks.plain_script import plain_energies
from eegrepro.assets import ROOT

PARTS = ("Snakemake", "imports", "compilation", "reading", "arithmetic", "statistics", "drawing")
FEATURES_ONLY = ("--until", "shrestha_features")


class Run(NamedTuple):
    wall: float
    cpu: float
    output: str


def run(folder: Path, config: dict[str, Any], cores: int, *arguments: str, **env: str) -> Run:
    """One run of the config's study in an empty folder, held to `cores` processors."""
    work = folder / "work"
    shutil.rmtree(work, ignore_errors=True)
    (folder / "config.json").write_text(json.dumps(config))
    command = [sys.executable, "-m", "snakemake", config["studies"][0]["paper"], *arguments]
    command += [f"--snakefile={ROOT / 'Snakefile'}", f"--directory={work}", f"--cores={cores}"]
    before, start = sum(os.times()[2:4]), time.perf_counter()
    done = subprocess.run(
        [*command, f"--configfile={folder / 'config.json'}"],
        env=os.environ | env,
        preexec_fn=lambda: _hold_to(cores),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    if done.returncode:
        sys.exit(done.stdout)
    return Run(time.perf_counter() - start, sum(os.times()[2:4]) - before, done.stdout)


def time_workflow(folder: Path) -> None:
    manifest = generate(folder / "mirror")
    bonn: dict[str, Any] = {"studies": [{"paper": "yucel", "dataset": "bonn"}]}
    chb01: dict[str, Any] = {
        "studies": [{"paper": "shrestha", "dataset": "chb01"}],
        "datasets": {"chb01": {"manifest": str(manifest)}},
        "cache": str(folder / "cache"),
        "mirror": str(folder / "mirror"),
        "offline": True,
    }
    print(f"| run | two cores | one core | ratio | {' | '.join(PARTS)} | kernels compiled, twice |")
    print("|---" * (len(PARTS) + 5) + "|")
    for name, config, arguments in (
        ("Bonn study", bonn, ()),
        ("chb01 study", chb01, ()),
        ("chb01 features", chb01, FEATURES_ONLY),
    ):
        # This first run, with no machine code yet, also warms the cache.
        cold = {"NUMBA_CACHE_DIR": str(folder / name), "NUMBA_DEBUG_CACHE": "1"}
        output = run(folder, config, 2, *arguments, **cold).output
        compiled = Counter(re.findall(r"data saved to .*/(.*)\.py\d+\.\d+\.nbc", output))
        one, two = (min(run(folder, config, n, *arguments).wall for _ in range(2)) for n in (1, 2))
        parts = _split(folder, config, arguments)
        print(
            f"| {name} | {two:.1f} | {one:.1f} | {one / two:.2f} "
            f"| {' | '.join(f'{parts[part]:.1f}' for part in PARTS)} "
            f"| {len(compiled)}, {sum(count > 1 for count in compiled.values())} |"
        )

    files = sorted(folder.glob("mirror/chbmit/chb01/*.edf"))
    start = time.perf_counter()
    with ProcessPoolExecutor(2, initializer=_hold_to, initargs=(2,)) as pool:
        energies = [*pool.map(plain_energies, files)]
    plain = time.perf_counter() - start
    worst = 0.0
    for file, expected in zip(files, energies, strict=True):
        with np.load(next(folder.glob(f"work/results/*/*/features/*/{file.stem}.npz"))) as ours:
            for lead in range(len(expected)):
                worst = max(worst, abs(ours[f"lead{lead}"].T / expected[lead] - 1).max())
    print(f"\nThe plain script takes {plain:.0f} s on two cores, {plain / two:.1f} times as long.")
    print(f"Its energies differ from the workflow's by at most {worst:.0e}, relative.")


def _split(folder: Path, config: dict[str, Any], arguments: tuple[str, ...]) -> dict[str, float]:
    """CPU seconds on one core, by part. What no job's library code accounts for is Snakemake's."""
    samples = folder / "samples.tsv"
    samples.unlink(missing_ok=True)
    path = os.pathsep.join([str(Path(__file__).with_name("sampler")), str(ROOT / "scripts")])
    total = run(folder, config, 1, *arguments, PYTHONPATH=path, EEGREPRO_SAMPLES=str(samples)).cpu
    parts = dict.fromkeys(PARTS, 0.0)
    for part, seconds in (line.split("\t") for line in samples.read_text().splitlines()):
        parts[part] += float(seconds)
    parts["Snakemake"] += total - sum(parts.values())
    return parts


def _hold_to(cores: int) -> None:
    if sys.platform == "linux":
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:cores])
