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
from eegrepro.report.chapter import Chapter, chapters_of, kept_chapters
from eegrepro.report.formatting import claims_summary, latex, number, published, readable
from eegrepro.report.images import compact, inches_wide
from eegrepro.report.inputs import calibration_file, shown_config
from eegrepro.report.items import items_of
from eegrepro.report.markup import page_environment
from eegrepro.report.sections import Section, anchor, sections_of, sections_with_prose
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
    chapters = chapters_of(folders, config["datasets"])
    shown = shown_config(config, [folder.name for folder in folders])
    _write_page(path, sections_of(chapters), unfinished, shown)
    _write_latex(path, chapters)


def write_findings(path: Path, folders: Sequence[Path], figures: Path) -> None:
    """The same for the reference's studies, whose figures lie under `figures`."""
    chapters = kept_chapters(folders, figures)
    _write_page(path, sections_with_prose(chapters), {}, {})
    _write_latex(path, chapters)


def _write_page(
    path: Path, sections: Sequence[Section], unfinished: Unfinished, config: Params
) -> None:
    chapters = [chapter for section in sections for chapter in section.chapters]
    warnings: dict[str, list[Chapter]] = {}
    for chapter in chapters:
        for warning in chapter.warnings:
            warnings.setdefault(warning, []).append(chapter)
    page = _template().render(
        chapters=chapters,
        users=[s for s in sections if s.lead.is_users],
        public=[s for s in sections if not s.lead.is_users and not s.lead.simulated],
        checks=[s for s in sections if not s.lead.is_users and s.lead.simulated],
        indexed=[s for s in sections if not s.lead.simulated and s.numbered_items],
        unfinished={
            f"{catalogue.about(paper)['authors']}, on {dataset}": cause
            for (paper, dataset), cause in unfinished.items()
        },
        warnings=warnings,
        power=_share_holding("published"),
        overstated=_share_holding("overstated"),
        is_demo=path.stem == "demo",
        datasets={chapter.dataset["name"]: chapter for chapter in chapters}.values(),
        tones=_TONES,
        config=config,
        snakemake=version("snakemake"),
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(page, encoding="utf-8")


def _write_latex(page: Path, chapters: Sequence[Chapter]) -> None:
    folder = page.with_name(f"{page.stem}-latex")
    folder.mkdir(exist_ok=True)
    for stale in folder.glob("*.tex"):
        stale.unlink()
    for chapter in chapters:
        about = chapter.about
        tables = {
            name: (readable(chapter[name]), about["tables"][name])
            for name in about["headline"]
            if name in chapter
        }
        for item in items_of([chapter]):
            if item.is_lead and item.table_name:
                tables[f"{item.table_name}-as-shown"] = (item.table, f"{item.heading}.")
        if len(chapter.claims):
            tables["claims"] = (claims_summary(chapter.claims), "The claims and their verdicts.")
        label = f"{about['authors']}, on {chapter.title}."
        if chapter.simulated:
            label = f"SIMULATED DATA. {label}"
        for name, (table, caption) in tables.items():
            path = folder / f"{chapter.paper}-{chapter.dataset['name']}-{name}.tex"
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
