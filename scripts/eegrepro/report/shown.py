"""A finished study together with what is said of its paper and its dataset."""

import math
from collections.abc import Callable, Iterable
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from eegrepro import catalogue
from eegrepro.datasets.dataset import About
from eegrepro.recording import Params
from eegrepro.report.formatting import readable, verdict_counts
from eegrepro.report.images import why_not_drawn
from eegrepro.study.results import Results

_OUTDATED = (
    "An earlier version of eegrepro wrote these tables, and judged by weaker rules. "
    "Run the study again before you rely on a verdict."
)
# The columns of claims.tsv that earlier releases did not write.
_LATER_COLUMNS = {
    "chance": math.nan,
    "reason": "",
    "accepted_from": math.nan,
    "accepted_to": math.nan,
}


class Picture(NamedTuple):
    name: str
    path: Path
    caption: str
    why_not_drawn: str


class ShownStudy(Results):
    """`options` are the dataset's in the config, where a user may give a title and caveats.

    A study of the reference has these in its own record, and its figures in another folder.
    """

    def __init__(self, folder: Path, options: Params, figures: Path | None = None) -> None:
        super().__init__(folder)
        self.paper: str = self.record["paper"]
        self.dataset: dict[str, Any] = self.record["dataset"]
        self.about: dict[str, Any] = catalogue.about(self.paper)
        self.figure_folder = figures or folder / "figures"
        source, name = self.dataset["source"], self.dataset["name"]
        if source in catalogue.sources():
            described = catalogue.adapter(source).ABOUT
        else:
            described = About(name, credit="These recordings are not among the public downloads.")
        title = described.title if source in (name, None) else f"{described.title} ({name})"
        caveats = [*described.caveats, *options.get("caveats", [])]
        self.title = str(self.record.get("title", options.get("title", title)))
        self.caveats: list[str] = self.record.get("caveats", caveats)
        self.credit: str = described.credit
        self.is_kept = "title" in self.record
        self.is_users = source is None and not self.is_kept
        self.warnings: list[str] = self.record.get("warnings", [])
        if self.is_outdated:
            self.warnings = [_OUTDATED, *self.warnings]

    @cached_property
    def claims(self) -> pd.DataFrame:
        """With each one's `headline`. Empty for a study that tests no published claim."""
        if "claims" not in self:
            return pd.DataFrame(columns=["claim", "basis", "verdict", "headline"])
        table, stated = self["claims"], catalogue.claims(self.paper)
        headlines = [stated.get(name, {}).get("headline", "") for name in table.claim]
        lacking = {name: empty for name, empty in _LATER_COLUMNS.items() if name not in table}
        return table.assign(headline=headlines, **lacking)

    @property
    def measured(self) -> pd.DataFrame:
        return self.claims[self.claims.basis != "printed numbers"]

    @property
    def tested(self) -> pd.DataFrame:
        return self.measured[self.measured.verdict != "not tested"]

    @property
    def untested(self) -> pd.DataFrame:
        return self.measured[self.measured.verdict == "not tested"]

    @property
    def printed(self) -> pd.DataFrame:
        return self.claims[self.claims.basis == "printed numbers"]

    @cached_property
    def found(self) -> str:
        if summary := self._summary("found"):
            return summary
        if len(self.measured):
            return f"The verdicts on its claims: {verdict_counts(self.measured)}."
        return "It tests no published claim; its results are in its figures and tables."

    @cached_property
    def rests_on(self) -> str:
        return self._summary("rests_on")

    def for_reader(self, table: str) -> pd.DataFrame:
        """One of the paper's main tables as text, with the published values beside ours."""
        write = self._from_summary("for_reader")
        return write(self, table) if write else readable(self[table])

    @cached_property
    def pictures(self) -> list[Picture]:
        pictures = []
        for name, caption in self.about["figures"].items():
            path = self.figure_folder / f"{name}.png"
            # The reference keeps few figures, but records which its tables cannot give.
            recorded = self.record.get("figures_not_drawn")
            why_not = why_not_drawn(path) if recorded is None else recorded.get(name, "")
            pictures.append(Picture(name, path, caption, why_not))
        return pictures

    def picture(self, name: str) -> Picture:
        return {picture.name: picture for picture in self.pictures}[name]

    def _summary(self, function: str) -> str:
        write = self._from_summary(function)
        return str(write(self)) if write else ""

    def _from_summary(self, function: str) -> Callable[..., Any] | None:
        """That function of the paper's summary.py, if it has one that can read these tables."""
        module = catalogue.modules_named("summary").get(self.paper)
        if module is None or self.is_outdated:
            return None
        return getattr(import_module(module), function, None)


def shown_reference(folders: Iterable[Path], figures: Path) -> list[ShownStudy]:
    """The reference's studies, whose figures are drawn under `figures`."""
    return [ShownStudy(f, {}, figures / f.parent.name / f.name / "figures") for f in folders]


def shown_studies(folders: Iterable[Path], datasets: Params) -> list[ShownStudy]:
    """`datasets` is that section of the config."""
    return [ShownStudy(folder, datasets.get(folder.name, {})) for folder in folders]
