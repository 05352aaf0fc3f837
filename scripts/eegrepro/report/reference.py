"""results/reference/: results kept from real data, and the comparison of a new run with them."""

import json
import math
import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from eegrepro import catalogue
from eegrepro.errors import InputError
from eegrepro.formats.tables import read_table, write_table
from eegrepro.recording import Params
from eegrepro.report.images import compact
from eegrepro.report.inputs import CALIBRATION, kept_studies
from eegrepro.report.items import items_of
from eegrepro.report.shown import ShownStudy
from eegrepro.steps.draw import figure_of
from eegrepro.study.results import PlotResults

_LARGEST_TABLE = 80_000  # bytes, of a table that is kept only so that `verify` can compare it
_DIFFERENCES_SHOWN = 3


def keep(reference: Path, studies: Sequence[ShownStudy], calibration: Path) -> None:
    """Replace these studies and the calibration, leave other studies, and list all of them."""
    for study in studies:
        if not study.simulated:
            _keep_study(reference / study.paper / study.dataset["name"], study)
    (reference / CALIBRATION).parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(calibration, reference / CALIBRATION)
    records = [json.loads(path.read_bytes()) for path in sorted(reference.glob("*/*/study.json"))]
    rows = (
        {
            "paper": record["paper"],
            "dataset": record["dataset"]["name"],
            "title": record["title"],
            "recordings": record["recordings"],
            "basis": record["basis"],
            "downloadable": "yes" if record["dataset"]["files"] else "no: you cannot rerun this",
            "sha256": record["dataset"]["sha256"],
        }
        for record in records
    )
    write_table(reference / "index.tsv", pd.DataFrame(rows))


def verify(
    reference: Path, folders: Sequence[Path], tolerance: Params, calibration: Path | None = None
) -> str:
    """What was compared. Raises if anything differs, or if there is nothing to compare."""
    run = {f"{folder.parent.name}/{folder.name}": folder for folder in folders}
    kept = ["/".join(study) for study in kept_studies(reference)]
    lines, failed = [], False
    for study in sorted(run):
        tables = sorted((reference / study).glob("*.tsv"))
        found = [
            f"  {table.name}: {difference}"
            for table in tables
            for difference in _differences(table, run[study] / table.name, tolerance)
        ]
        if found:
            failed = True
            lines += [f"{study}: DIFFERS", *found, *_other_inputs(reference / study, run[study])]
        else:
            lines.append(f"{study}: {len(tables)} tables agree")
    if calibration is None or not (reference / CALIBRATION).exists():
        lines.append("calibration: not compared, as this run or the reference has none")
    elif found := _differences(reference / CALIBRATION, calibration, tolerance):
        failed = True
        lines += ["calibration: DIFFERS", *(f"  {difference}" for difference in found)]
    else:
        lines.append("calibration: agrees")
    if others := sorted(set(kept) - set(run)):
        lines.append(f"In the reference, but not among the config's studies: {', '.join(others)}")
    if not run:
        lines.append(f"Nothing was verified: none of the config's studies is in {reference}.")
    lines.append("Tolerance: {absolute:g} absolute or {relative:g} relative.".format(**tolerance))
    if failed or not run:
        raise InputError("\n".join(lines))
    return "\n".join(lines)


def _keep_study(folder: Path, study: ShownStudy) -> None:
    needed = _tables_needed(study)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for name in ("claims", "recordings", *study.about["tables"]):
        table = study.folder / f"{name}.tsv"
        if name in study and (name in needed or table.stat().st_size <= _LARGEST_TABLE):
            shutil.copyfile(table, folder / table.name)
    leads = [item.picture.name for item in items_of([study]) if item.is_lead and item.picture]
    not_drawn = {}
    for picture in study.pictures:
        if picture.why_not_drawn:
            not_drawn[picture.name] = picture.why_not_drawn
        elif picture.name in (*leads, *study.about["key_figures"]):
            (folder / picture.path.name).write_bytes(compact(picture.path))
    record = study.record | {
        "title": study.title,
        "caveats": study.caveats,
        "figures_not_drawn": not_drawn,
    }
    (folder / "study.json").write_text(json.dumps(record, indent=1) + "\n", encoding="utf-8")


def _tables_needed(study: ShownStudy) -> set[str]:
    """Those that the page shows, and those that the figures and the summaries are seen to read."""
    results = PlotResults(study.folder)
    for name in study.about["figures"]:
        figure_of(f"{catalogue.PAPERS[study.paper]}.figures", results, name)
    leads = [item for item in items_of([study]) if item.is_lead and item.table_name]
    _ = study.found, study.rests_on, [item.table for item in leads]
    shown = ("claims", "recordings", "controls", *study.about["headline"])
    return {*shown, *results.tables_read, *study.tables_read}


def _differences(kept: Path, fresh: Path, tolerance: Params) -> list[str]:
    if not fresh.exists():
        return ["this run has no such table"]
    # Notes quote rounded numbers, to which no tolerance can be applied.
    old, new = read_table(kept).drop(columns="note", errors="ignore"), read_table(fresh)
    if absent := [column for column in old if column not in new]:
        return [f"lacks the columns {', '.join(absent)}"]
    if len(old) != len(new):
        return [f"{len(new)} rows, where the reference has {len(old)}"]
    found = [
        f"row {row}, {column}: {is_now}, where the reference has {was}"
        for column in old
        for row, (was, is_now) in enumerate(zip(old[column], new[column], strict=True), start=2)
        if not _agree(was, is_now, tolerance)
    ]
    if len(found) > _DIFFERENCES_SHOWN:
        return [*found[:_DIFFERENCES_SHOWN], f"and {len(found) - _DIFFERENCES_SHOWN} more"]
    return found


def _agree(was: float | str, is_now: float | str, tolerance: Params) -> bool:
    try:
        close = math.isclose(
            float(was), float(is_now), rel_tol=tolerance["relative"], abs_tol=tolerance["absolute"]
        )
    except ValueError:
        close = False
    return close or str(was) == str(is_now)


def _other_inputs(kept: Path, fresh: Path) -> Iterator[str]:
    old, new = (json.loads((folder / "study.json").read_bytes()) for folder in (kept, fresh))
    if old["dataset"]["sha256"] != new["dataset"]["sha256"]:
        yield "  This run had other data."
    if changed := [key for key, value in old["params"].items() if new["params"].get(key) != value]:
        yield f"  This run had other parameters: {', '.join(changed)}."
