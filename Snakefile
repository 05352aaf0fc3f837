import sys

from snakemake.utils import min_version

min_version("9.27")
sys.path.insert(0, str(workflow.current_basedir.join("scripts")))


include: "workflow/rules/common.smk"


report: "workflow/report/workflow.rst"


rule all:
    """Every study in the config, and the report."""
    default_target: True
    input:
        finished(plan.studies),
        "results/report/index.html",
    localrule: True


rule demo:
    input:
        finished(DEMO),
        "results/report/demo.html",
    """Every paper on its simulated cohort. Needs no network."""
    localrule: True


rule download:
    input:
        everything_to_download,
    """Fetch what the studies need, so that they can then run with offline=true."""
    localrule: True


rule figures:
    input:
        [file for study in plan.studies for file in figure_files(*study)],
    """Redraw the figures from the tables."""
    localrule: True


for paper in PAPERS:

    rule:
        name:
            paper
        input:
            partial(studies_of, paper),
        localrule: True

    include: f"workflow/rules/{paper}.smk"


include: "workflow/rules/data.smk"
include: "workflow/rules/report.smk"
