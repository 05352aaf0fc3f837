"""What the check of a dataset is told. The workflow reads this as it starts."""

import time
from pathlib import Path
from typing import Any

from eegrepro.datasets.manifest import describe_size
from eegrepro.errors import InputError
from eegrepro.feature_sets.registry import BUILT_IN, settings_of
from eegrepro.recording import Params
from eegrepro.steps.config import is_users
from eegrepro.steps.plan import Plan


def task_of(plan: Plan, name: str) -> dict[str, Any]:
    """`fault` is why the dataset cannot be planned, and `absent` what is still to download.

    `state` changes whenever one of the user's files does.
    """
    options = plan.options(name)
    papers = [study["paper"] for study in plan.config["studies"] if study["dataset"] == name]
    task = {
        "name": name,
        "options": options,
        "studies": {paper: _with_sets(plan, plan.params(paper, name)) for paper in papers},
        "reading": plan.stated_reading(name),
        "simulated": options.get("simulated", False),
        "confounds": options.get("confounds", []),
        "seed": plan.config["seed"],
        "fault": "",
        "absent": "",
    }
    try:
        facts = plan.facts(name)
    except InputError as error:
        # Its files are not known, so nothing could tell that the last check still holds.
        return task | {"fault": str(error), "state": time.time_ns()}
    task |= {key: facts[key] for key in ("simulated", "confounds", "own_data_of")}
    task["reading"] = plan.reading(name)
    if is_users(options):
        return task | {"state": [plan.labels_digest(name), plan.digest(name)]}
    return task | {"absent": _absent(plan, name)}


def needs_sheet(task: dict[str, Any]) -> bool:
    """Whether this is a built-in dataset that can be prepared with no download."""
    return not (is_users(task["options"]) or task["fault"] or task["absent"])


def _with_sets(plan: Plan, params: Params) -> dict[str, Any]:
    return {**params, "sets": {name: settings_of(name, plan.config, params) for name in BUILT_IN}}


def _absent(plan: Plan, name: str) -> str:
    files, mirror = plan.dataset(name).files, plan.config["mirror"]
    sizes = [
        file.size
        for file in files
        if not Path(plan.config["cache"], file.cache_path).exists()
        and not (mirror and Path(mirror, file.source, file.path).exists())
    ]
    if not sizes:
        return ""
    return (
        f"{len(sizes)} of its {len(files)} files are not downloaded ({describe_size(sum(sizes))}). "
        "The `download` target fetches them."
    )
