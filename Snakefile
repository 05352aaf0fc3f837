import sys
from importlib.util import find_spec

from snakemake.exceptions import WorkflowError
from snakemake.utils import min_version

min_version("9.27")
sys.path.insert(0, str(workflow.current_basedir.join("scripts")))
# Jobs are planned in Snakemake's own process, which a rule's conda environment does not reach.
if absent := [name for name in ("eegrepro", "edfio", "numba", "pandas") if not find_spec(name)]:
    raise WorkflowError(
        f"This workflow needs {', '.join(absent)} beside Snakemake, even with --sdm conda or as a "
        "module. First run `pip install .` in a clone of eegrepro, or use that clone's ./run."
    )


include: "workflow/rules/common.smk"


report: "workflow/report/workflow.rst"


onstart:
    # Each job's end starts another timer for the limit on submissions, and each timer has every
    # waiting input looked at once a second: a tenth of a long run. Local jobs need no such limit.
    if workflow.local_exec and "--max-jobs-per" not in " ".join(sys.argv):
        workflow.scheduler.job_rate_limiter = None


rule all:
    """Every study in the config, and the report."""
    default_target: True
    input:
        partial(studies_of, None),
        "results/report/index.html",


rule demo:
    """The findings, and every study on its simulated cohort. Needs no network."""
    input:
        finished(DEMO),
        "results/report/demo.html",
        "results/report/findings.html",


rule download:
    """Fetch what the studies need, so that they can then run with offline=true."""
    input:
        everything_to_download,


rule figures:
    """Redraw the figures from the tables."""
    input:
        lambda wildcards: figures_to_redraw(wildcards),


include: "workflow/rules/papers.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/bids.smk"
include: "workflow/rules/check.smk"
include: "workflow/rules/features.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/calibration.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/terminal.smk"
