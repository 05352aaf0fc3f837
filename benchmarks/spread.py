"""What the usual commands cost, and how that is spread over their jobs."""

from pathlib import Path

from benchmarks.generated_chb01 import generate
from benchmarks.jobs import run
from eegrepro.assets import ROOT, load_yaml
from eegrepro.recording import Params
from eegrepro.report.inputs import kept_studies


def measure_spread(folder: Path) -> None:
    """Each run is on one core, in a new folder, and compiles its own kernels."""
    kept, listed = kept_studies(ROOT / "results/reference"), load_yaml("config/config.yaml")
    studies = [study for study in listed["studies"] if (study["paper"], study["dataset"]) in kept]
    on_chb01 = {
        "studies": [
            {"paper": each, "dataset": "chb01"} for each in ("tito", "shrestha", "detection")
        ],
        "datasets": {"chb01": {"manifest": str(generate(folder / "mirror"))}},
        "cache": str(folder / "cache"),
        "mirror": str(folder / "mirror"),
    }
    runs: dict[str, tuple[str, Params]] = {
        "demo": ("demo", {}),
        "yucel": ("yucel", {}),
        f"{len(studies)} real studies": ("all", {"studies": studies}),
        "3 studies on a simulated chb01": ("all", on_chb01),
    }
    print("| run | jobs | CPU s | figures | the longest jobs |\n|---|---|---|---|---|")
    for name, (target, config) in runs.items():
        done = run(ROOT, folder / name / "work", config, target)
        drawing = done.share("figures")
        print(f"| {name} | {len(done.jobs)} | {done.cpu:.0f} | {drawing:.0%} | {done.longest(3)} |")
