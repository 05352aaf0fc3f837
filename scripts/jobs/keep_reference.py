"""Copy the real studies' tables and key figures, and the calibration, into the reference."""

from pathlib import Path

from eegrepro.report.reference import keep
from eegrepro.report.shown import shown_studies
from eegrepro.steps.job import job, paths
from eegrepro.study.results import study_folders

with job(globals()) as snakemake:
    studies = shown_studies(study_folders(paths(snakemake.input)), snakemake.params.datasets)
    keep(Path("results/reference"), studies, Path(snakemake.input.calibration))
