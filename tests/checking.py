"""Run the check of one dataset in this process."""

from eegrepro.check import page
from eegrepro.check.dataset import RECORD, check_dataset
from eegrepro.check.plan import needs_sheet, task_of
from eegrepro.formats.tables import read_table
from eegrepro.steps.config import load_config
from eegrepro.steps.plan import Plan


def checked(folder, options, papers=("detection",), **config):
    """The three tables, the page and the summary."""
    studies = [{"paper": paper, "dataset": "lab"} for paper in papers]
    plan = Plan(load_config({"datasets": {"lab": options}, "studies": studies, **config}))
    task = task_of(plan, "lab")
    assert not needs_sheet(task)
    check_dataset(folder, task, None)
    page.write_check(folder / "check.html", folder / "summary.txt", [folder / RECORD])
    tables = (read_table(folder / f"{name}.tsv") for name in ("recordings", "labels", "studies"))
    return *tables, *((folder / name).read_text() for name in ("check.html", "summary.txt"))
