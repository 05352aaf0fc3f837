"""Have a released commit run each of its studies on a little noise, and pack what it stores.

    ./run python tests/released/write.py fc428f8

The archive is committed, and tests/workflow/test_released.py opens it.
Write one for each new release.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import edfio
import numpy as np

HERE = Path(__file__).parent
RATE = 256
STUDIES = {
    "yucel": ("rest", {"seconds": 6.0, "n_train": [3], "folds": 3, "repeats": 1}),
    "shrestha": ("ward", {"background": 20.0, "horizon": 30.0, "recovery": 10.0}),
    "tito": ("ward", {"look_back": 30.0, "resplits": 20}),
    "fukami": ("breathing", {"draws": 5, "permutations": 19}),
    "sakkalis": ("rest", {"seconds": 2.56, "other_epochs": 1, "splits": 10, "permutations": 19}),
    "comparison": ("rest", {"seconds": 6.0, "folds": 3, "repeats": 1, "trees": 10}),
    "detection": ("ward", {}),
}
STUDIES["fukami"][1]["phases"] = [
    {"name": "HV", "start": "hyperventilation", "seconds": 60},
    {"name": "POST HV", "start": "recovery", "seconds": 30},
]


def recordings():
    """Each one's dataset, subject, group, length, marks, and the span with a 6 Hz rhythm."""
    for group in ("control", "epilepsy"):
        is_patient = group == "epilepsy"
        for n in range(6):
            yield "rest", f"{group}-{n}", group, 7, [], (0, 7 * is_patient)
        for n in range(4):
            marks = [(30, 0, "hyperventilation"), (90, 0, "recovery")]
            yield "breathing", f"{group}-{n}", group, 120, marks, (30, 30 + 60 * is_patient)
    for subject in ("p1", "p1", "p1", "p2", "p2"):
        yield "ward", subject, "", 60, [(45, 10, "seizure")], (45, 55)
    yield "ward", "p2", "", 60, [], (0, 0)


def write_datasets(folder):
    rng, sheets = np.random.default_rng(0), {}
    for number, (dataset, subject, group, seconds, marks, span) in enumerate(recordings()):
        time = np.arange(seconds * RATE) / RATE
        rhythm = 60 * np.sin(2 * np.pi * 6 * time) * ((span[0] <= time) & (time < span[1]))
        signals = [
            edfio.EdfSignal(
                rng.normal(0, 20, time.size) + rhythm, RATE, label=name, physical_dimension="uV"
            )
            for name in ("Cz", "O1")
        ]
        notes = [edfio.EdfAnnotation(*mark) for mark in marks]
        edfio.Edf(signals, annotations=notes).write(folder / f"r{number:02d}.edf")
        rows = sheets.setdefault(dataset, ["path,subject,group"])
        rows.append(f"r{number:02d}.edf,{subject},{group}")
    for dataset, rows in sheets.items():
        (folder / f"{dataset}.csv").write_text("\n".join(rows) + "\n")
    return {dataset: {"sheet": f"{dataset}.csv", "simulated": True} for dataset in sheets}


def main(commit, scratch):
    root, work = scratch / "release", scratch / "work"
    packed = subprocess.run(["git", "archive", commit], cwd=HERE.parents[1], capture_output=True)
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
        archive.extractall(root, filter="data")
    work.mkdir()
    studies = [
        {"paper": paper, "dataset": dataset, "params": params}
        for paper, (dataset, params) in STUDIES.items()
        if (root / f"workflow/rules/{paper}.smk").exists()
    ]
    config = {"datasets": write_datasets(work), "studies": studies}
    (work / "config.json").write_text(json.dumps(config, indent=1))
    targets = [f"results/{study['paper']}/{study['dataset']}/study.json" for study in studies]
    command = [sys.executable, "-m", "snakemake", *targets, "--snakefile", root / "Snakefile"]
    command += ["--configfile", "config.json", "--cores", "1", "--keep-going"]
    environment = os.environ | {"PYTHONPATH": str(root / "scripts")}
    subprocess.run(command, cwd=work, env=environment, check=True)

    kept = [work / "config.json", *work.glob("*.csv"), *work.glob("results/*/*/**/*.*")]
    with tarfile.open(HERE / f"{commit}.tar.xz", "w:xz") as archive:
        for path in sorted(path for path in kept if not path.name.startswith(".")):
            member = tarfile.TarInfo(path.relative_to(work).as_posix())
            member.size = path.stat().st_size
            archive.addfile(member, io.BytesIO(path.read_bytes()))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(sys.argv[1], Path(name))
