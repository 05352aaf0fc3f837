"""The report: one page that needs no network, and its headline tables as LaTeX."""

import base64
from collections.abc import Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
import yaml

from eegrepro import catalogue
from eegrepro.formats.tables import read_table
from eegrepro.recording import Params
from eegrepro.report.article import as_html
from eegrepro.report.chapters import Chapter, anchor, chapters_of, chapters_with_prose
from eegrepro.report.formatting import claims_summary, latex, number, published, readable
from eegrepro.report.images import compact, inches_wide
from eegrepro.report.inputs import calibration_file, shown_config
from eegrepro.report.items import items_of
from eegrepro.report.markup import page_environment
from eegrepro.report.shown import ShownStudy, shown_reference, shown_studies
from eegrepro.report.strip import strip
from eegrepro.verdicts import VERDICTS

# By paper and dataset, why the study did not finish.
Unfinished = Mapping[tuple[str, str], str]

_TONES = {
    **{holds: "holds" for holds, _ in VERDICTS.values()},
    **{fails: "fails" for _, fails in VERDICTS.values()},
    "inconclusive": "open",
    "not tested": "untested",
}


def write_report(
    path: Path, folders: Sequence[Path], unfinished: Unfinished, config: Params
) -> None:
    """Write the page of the studies in `folders`, and their LaTeX tables in a folder beside it."""
    studies = shown_studies(folders, config["datasets"])
    shown = shown_config(config, [folder.name for folder in folders])
    _write_page(path, chapters_of(studies), unfinished, shown)
    _write_latex(path, studies)


def write_findings(path: Path, folders: Sequence[Path], figures: Path) -> None:
    """The same for the reference's studies, whose figures lie under `figures`."""
    studies = shown_reference(folders, figures)
    _write_page(path, chapters_with_prose(studies), {}, {})
    _write_latex(path, studies)


def _write_page(
    path: Path, chapters: Sequence[Chapter], unfinished: Unfinished, config: Params
) -> None:
    studies = [study for chapter in chapters for study in chapter.studies]
    warnings: dict[str, list[ShownStudy]] = {}
    for study in studies:
        for warning in study.warnings:
            warnings.setdefault(warning, []).append(study)
    page = _template().render(
        studies=studies,
        users=[each for each in chapters if each.lead.is_users],
        public=[each for each in chapters if not each.lead.is_users and not each.lead.simulated],
        checks=[each for each in chapters if not each.lead.is_users and each.lead.simulated],
        indexed=[each for each in chapters if not each.lead.simulated and each.numbered_items],
        unfinished={
            f"{catalogue.about(paper)['authors']}, on {dataset}": cause
            for (paper, dataset), cause in unfinished.items()
        },
        warnings=warnings,
        power=_share_holding("published"),
        overstated=_share_holding("overstated"),
        is_demo=path.stem == "demo",
        datasets={study.dataset["name"]: study for study in studies}.values(),
        tones=_TONES,
        config=config,
        snakemake=version("snakemake"),
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(page, encoding="utf-8")


def _write_latex(page: Path, studies: Sequence[ShownStudy]) -> None:
    folder = page.with_name(f"{page.stem}-latex")
    folder.mkdir(exist_ok=True)
    for stale in folder.glob("*.tex"):
        stale.unlink()
    for study in studies:
        about = study.about
        tables = {
            name: (readable(study[name]), about["tables"][name])
            for name in about["headline"]
            if name in study
        }
        for item in items_of([study]):
            if item.is_lead and item.table_name:
                tables[f"{item.table_name}-as-shown"] = (item.table, f"{item.heading}.")
        if len(study.claims):
            tables["claims"] = (claims_summary(study.claims), "The claims and their verdicts.")
        label = f"{about['authors']}, on {study.title}."
        if study.simulated:
            label = f"SIMULATED DATA. {label}"
        for name, (table, caption) in tables.items():
            path = folder / f"{study.paper}-{study.dataset['name']}-{name}.tex"
            path.write_text(latex(table, f"{label} {caption}"), encoding="utf-8")


def _share_holding(scenario: str) -> dict[tuple[str, str], float]:
    """By paper and claim, the share of that scenario's simulated cohorts in which it holds."""
    if not calibration_file().exists():
        return {}
    table = read_table(calibration_file())
    return dict(table[table.scenario == scenario].set_index(["paper", "claim"]).holds)


def _template() -> jinja2.Template:
    environment = page_environment()
    filters = (anchor, as_html, inches_wide, number, published, readable, strip)
    environment.filters |= {function.__name__: function for function in filters}
    environment.filters |= {"png": _png, "yaml": _yaml}
    return environment.get_template("page.html")


def _png(path: Path) -> str:
    return f"data:image/png;base64,{base64.b64encode(compact(path)).decode()}"


def _yaml(value: Any) -> str:
    text = yaml.safe_dump(value, default_flow_style=None, sort_keys=False, allow_unicode=True)
    return text.removesuffix("...\n").strip()
