"""A run of the workflow on one core, and the seconds of each of its jobs."""

import json
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import NamedTuple

from eegrepro.recording import Params


class Run(NamedTuple):
    """CPU seconds in all, and the seconds of each job by its log, which names the step."""

    cpu: float
    jobs: dict[str, float]

    def share(self, step: str) -> float:
        """Of all the jobs' time, that of those whose log is named after this step."""
        own = sum(seconds for log, seconds in self.jobs.items() if log.endswith(step))
        return own / sum(self.jobs.values())

    def longest(self, count: int) -> str:
        total, jobs = sum(self.jobs.values()), Counter(self.jobs).most_common(count)
        return ", ".join(f"{log} {s:.0f} s ({s / total:.1%})" for log, s in jobs)


def run(root: Path, work: Path, config: Params, target: str) -> Run:
    """The project at `root`, in the new folder `work`. Its siblings share their machine code."""
    work.mkdir(parents=True)
    (work / "config.json").write_text(json.dumps(config))
    command = [sys.executable, "-m", "snakemake", target, "--cores=1", "--configfile=config.json"]
    command += [f"--snakefile={root / 'Snakefile'}"]
    own = {"PYTHONPATH": str(root / "scripts"), "NUMBA_CACHE_DIR": str(work.with_name("kernels"))}
    with (work / "output.txt").open("w") as output:
        process = subprocess.Popen(
            command, cwd=work, env=os.environ | own, stdout=output, stderr=output
        )
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
    if status:
        sys.exit((work / "output.txt").read_text()[-3000:])
    jobs: dict[str, float] = {}
    for path in filter(Path.is_file, work.glob(".snakemake/metadata/**/*")):
        record = json.loads(path.read_bytes())
        for log in record["log"]:
            # An output's end time is its own, so a job ends with its last.
            name, seconds = log.removeprefix("logs/")[:-4], record["endtime"] - record["starttime"]
            jobs[name] = max(seconds, jobs.get(name, 0.0))
    return Run(usage.ru_utime + usage.ru_stime, jobs)
