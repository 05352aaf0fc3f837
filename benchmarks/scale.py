"""How a job's time and memory grow: with ten times the length, and ten times the recordings."""

import re
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from itertools import product
from multiprocessing import get_context
from pathlib import Path
from typing import Any

from benchmarks.generated_chb01 import generate
from benchmarks.generated_features import generate_features
from eegrepro.catalogue import PAPERS
from eegrepro.datasets import chbmit
from eegrepro.feature_sets.registry import BUILT_IN, settings_of
from eegrepro.formats.features import StoredArrays, read_facts, write_features
from eegrepro.formats.sheet import read_sheet, write_sheet
from eegrepro.steps.config import load_config
from eegrepro.steps.extract import extract_batch
from eegrepro.steps.job import load_function
from eegrepro.steps.load import load_study
from eegrepro.steps.plan import Plan

# As in chb01.
_FILES, _SEIZURES = 42, 7


def measure_scale(folder: Path) -> None:
    """On the simulated chb01. The studies here are those that run on long recordings."""
    two_files = _sheet(folder / "chb01", {"chb01_01": 3600, "chb01_03": 3600})
    long = {hours: _sheet(folder / f"{hours}h", {"chb01_03": 3600 * hours}) for hours in (1, 10)}
    print("| job | work | CPU s | peak MB | MB written |\n|---|---|---|---|---|")
    for paper in ("shrestha", "tito", "detection"):
        for hours, sheet in long.items():
            out = sheet.parent / paper
            cost = _alone(_features, paper, sheet, out)
            written = sum(file.stat().st_size for file in out.iterdir()) / 1e6
            print(f"| {paper} features | {hours} h of 23 leads | {cost} | {written:.1f} |")
    for paper in ("shrestha", "tito"):
        out = two_files.parent / paper
        _alone(_features, paper, two_files, out)
        for file in out.glob("*.npz"):  # A study would know the links to it for copies.
            unrecognisable = replace(read_facts(file), sha256="", fingerprint=[])
            write_features(file, unrecognisable, dict(StoredArrays([file])))
        for patients in (1, 10):
            cost = _alone(_tables, paper, _patients(two_files, out, patients), out)
            print(f"| {paper} tables | {patients} x {_FILES} recordings | {cost} | |")
    print()
    measure_detection(folder)


def measure_detection(folder: Path, sizes: tuple[int, ...] = (98, 980)) -> None:
    """On generated feature files in the shape of CHB-MIT: so many hours, of 23 patients."""
    print("| job | work | CPU s | peak MB |\n|---|---|---|---|")
    for hours in sizes:
        sheet = generate_features(folder / f"detection-{hours}h", hours)
        print(f"| detection tables | {hours} h | {_alone(_detection, sheet)} |", flush=True)


def _detection(sheet: Path) -> None:
    params = Plan(load_config({})).params("detection", "chbmit")
    load_function("eegrepro.detection.analysis:analyse")(load_study(sheet, [sheet.parent], params))


def _sheet(folder: Path, lengths: dict[str, int]) -> Path:
    options = {"source": "chbmit", "manifest": str(generate(folder, lengths))}
    write_sheet(folder / "recordings.tsv", chbmit.prepare(folder / "chbmit", folder, options))
    return folder / "recordings.tsv"


def _patients(sheet: Path, features: Path, count: int) -> Path:
    """A sheet of patients like chb01. Each file is a link to one with a seizure, or one without."""
    quiet, ictal = read_sheet(sheet)
    entries = []
    for patient, number in product(range(count), range(_FILES)):
        entry = ictal if number % (_FILES // _SEIZURES) == 0 else quiet
        name = f"{features.name}-{patient}of{count}-{number:02d}"
        (path := sheet.with_name(f"{name}.edf")).symlink_to(entry.path)
        (features / f"{name}.npz").symlink_to(f"{entry.recording}.npz")
        entries.append(replace(entry, path=path, recording=name, subject=str(patient)))
    write_sheet(sheet.with_name("patients.tsv"), entries)
    return sheet.with_name("patients.tsv")


def _features(paper: str, sheet: Path, out: Path) -> None:
    batch = {"recordings": [e.recording for e in read_sheet(sheet)], "reading": {}}
    extract, config = load_function(f"{PAPERS[paper]}.features:extract"), load_config({})
    sets = {name: settings_of(name, config) for name in BUILT_IN}
    extract_batch(extract, Plan(config).params(paper, "chb01") | {"sets": sets}, batch, sheet, out)


def _tables(paper: str, sheet: Path, features: Path) -> None:
    study = load_study(sheet, [features], Plan(load_config({})).params(paper, "chb01"))
    load_function(f"eegrepro.papers.{paper}.analysis:analyse")(study)


def _alone(job: Callable[..., None], *arguments: Any) -> str:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_cost, job, *arguments).result()


def _cost(job: Callable[..., None], *arguments: Any) -> str:
    job(*arguments)
    # getrusage would report the parent's peak, which a new process inherits.
    (peak,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return f"{time.process_time():.1f} | {int(peak) * 1024 / 1e6:.0f}"
