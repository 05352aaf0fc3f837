"""Write a study's tables, its verdicts, and the record of what they were computed on."""

import hashlib
import json
import platform
from collections.abc import Callable, Mapping
from importlib.metadata import version
from pathlib import Path

import pandas as pd

from eegrepro.formats.tables import write_table
from eegrepro.recording import Params
from eegrepro.release import VERSION
from eegrepro.steps.load import for_analysis
from eegrepro.study.acquisition import compare_groups, difference_warnings
from eegrepro.study.analysis import Analysis
from eegrepro.study.copies import copy_warnings
from eegrepro.study.study import Study
from eegrepro.verdicts import judge
from eegrepro.wording import some_of

_PACKAGES = ("numpy", "scipy", "pandas", "scikit-learn", "numba", "pywavelets", "edfio", "mne")


def tabulate(
    analyse: Callable[[Study], Analysis], study: Study, about: Params, outputs: Mapping[str, Path]
) -> None:
    """`about` has the paper, its claims and the dataset's facts; `outputs` are by file stem."""
    dataset = about["dataset"]
    copies = copy_warnings(study.items)
    study = for_analysis(study, about["paper"], dataset)
    analysis = analyse(study)
    differences = compare_groups(study.items, study.params["seed"])
    basis = "own data" if study.is_own_data else "other data"
    if dataset["simulated"]:
        basis = "simulation"
    tables = {**analysis.tables, "recordings": _recordings(study)}
    if about["claims"]:
        tables["claims"] = judge(about["claims"], analysis, basis, dataset["planted"])
    if differing := (set(tables) | {"study"}) ^ set(outputs):
        raise ValueError(f"the analysis and about.yaml differ in the tables {differing}")
    for name, table in tables.items():
        write_table(
            outputs[name], table.assign(data="simulated" if basis == "simulation" else "real")
        )

    digests = "".join(item.facts.sha256 for item in study.items)
    own_hash = {"sha256": hashlib.sha256(digests.encode()).hexdigest()} if digests else {}
    record = {
        "format": 1,
        "paper": about["paper"],
        "dataset": dataset | own_hash,
        "basis": basis,
        "recordings": len(study.items),
        "left_out": len(study.left_out),
        "notes": list(analysis.notes),
        "warnings": [
            *difference_warnings(differences, study.confounds),
            *copies,
            *dataset.get("warnings", []),
            *analysis.warnings,
            *_warnings(study),
        ],
        "params": dict(study.params),
        "versions": {"eegrepro": VERSION, "python": platform.python_version()}
        | {package: version(package) for package in _PACKAGES},
    }
    outputs["study"].write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")


def _warnings(study: Study) -> list[str]:
    """Each of the readers' warnings once, with the recordings that it concerns."""
    concerned: dict[str, list[str]] = {}
    for item in study.items:
        for warning in item.facts.warnings:
            concerned.setdefault(warning, []).append(item.entry.recording)
    return [f"{some_of(names, 1)}: {text}" for text, names in concerned.items()]


def _recordings(study: Study) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "recording": item.entry.recording,
            "subject": item.entry.subject,
            "group": item.entry.group,
            "condition": item.entry.condition,
            "status": "left out" if item.facts.fault else "read",
            "rate": item.facts.rate or None,
            "duration": item.facts.duration or None,
            "unit": item.facts.unit,
            "channels": len(item.facts.channels),
            "set_aside": "; ".join(f"{name} ({why})" for name, why in item.facts.set_aside),
            "note": item.facts.fault or "; ".join([*item.facts.warnings, *item.facts.notes]),
            "origin": item.entry.origin,
            "start": item.facts.start,
        }
        for item in [*study.items, *study.left_out]
    )
