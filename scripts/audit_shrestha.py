"""Check Shrestha et al.'s arithmetic, which takes no recording."""

from pathlib import Path

from eegrepro.formats.tables import write_table
from eegrepro.papers.shrestha.audit import audit
from eegrepro.report.claims import judge
from eegrepro.steps.job import job

with job(globals()) as snakemake:
    claims = {name: claim for name, claim in snakemake.params.claims.items() if "printed" in claim}
    write_table(Path(snakemake.output[0]), judge(claims, audit(), "printed numbers", {}))
