"""A finished study's folder, as figures and the report read it."""

import contextlib
import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from eegrepro.formats.tables import map_text, read_table
from eegrepro.wording import for_matplotlib


class Results:
    """`results["table3"]` is that table; `record` is the study's study.json.

    `is_outdated` says that a release before 0.2 wrote the folder, with fewer tables and columns.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.record: dict[str, Any] = json.loads((folder / "study.json").read_bytes())
        self.params: dict[str, Any] = self.record["params"]
        self.simulated: bool = self.record["dataset"]["simulated"]
        self.is_outdated = "eegrepro" not in self.record["versions"]
        self.tables_read: set[str] = set()

    def __contains__(self, name: str) -> bool:
        return (self.folder / f"{name}.tsv").exists()

    def __getitem__(self, name: str) -> pd.DataFrame:
        self.tables_read.add(name)
        return read_table(self.folder / f"{name}.tsv")

    @property
    def controls(self) -> dict[str, Any]:
        """Each row of controls.tsv by its key, with the columns as attributes."""
        return {row.key: row for row in self["controls"].itertuples()}

    def claim(self, name: str) -> Any:
        """That row of claims.tsv. Its `ours` and `published` are numbers, unless they are names."""
        row = self["claims"].set_index("claim").loc[name].copy()
        for column in ("ours", "published"):
            with contextlib.suppress(ValueError):
                row[column] = float(row[column])
        return row

    def published(self, claim: str) -> float:
        return float(self.claim(claim).published)


class PlotResults(Results):
    """The same for matplotlib, which would take a user's `$a$` for mathematics."""

    def __getitem__(self, name: str) -> pd.DataFrame:
        return map_text(super().__getitem__(name), for_matplotlib)

    @property
    def unit(self) -> str:
        """The signals' unit, for an axis label."""
        recordings = self["recordings"]
        return "µV" if (recordings.unit[recordings.status == "read"] == "µV").all() else "a.u."


def study_folders(files: Iterable[Path]) -> list[Path]:
    """The folder of each study.json among a job's input."""
    return [file.parent for file in files if file.name == "study.json"]
