"""Paths that stay the same when the project folder is renamed.

Snakemake runs a job again if the text of an input's path, or of a parameter, has changed.
"""

from pathlib import Path
from typing import Any

from eegrepro.recording import Params


def portable(path: str | Path) -> str:
    """The path from the project folder, if it lies in that folder.

    A path into results/ stays absolute, or Snakemake would take the file for one that it makes.
    No rule makes those of the reference.
    """
    path, project = Path(path), Path.cwd()
    is_result = path.is_relative_to(project / "results")
    if is_result and not path.is_relative_to(project / "results/reference"):
        return str(path)
    return str(path.relative_to(project) if path.is_relative_to(project) else path)


def with_portable_paths(config: Params) -> dict[str, Any]:
    """The config, with portable paths to the user's datasets and functions."""

    def converted(section: Params, *keys: str) -> dict[str, Any]:
        return {
            name: options | {key: portable(options[key]) for key in keys if key in options}
            for name, options in section.items()
        }

    return {
        **config,
        "datasets": converted(config["datasets"], "sheet", "bids", "manifest"),
        "feature_sets": converted(config["feature_sets"], "function"),
    }
