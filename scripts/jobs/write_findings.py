"""Write the page of the reference's studies, and its headline tables as LaTeX."""

from pathlib import Path

from eegrepro.report.page import write_findings
from eegrepro.steps.job import job, paths
from eegrepro.study.results import study_folders

with job(globals()) as snakemake:
    folders = study_folders(paths(snakemake.input))
    page = Path(snakemake.output.page)
    write_findings(page, folders, page.parents[1] / "findings")
