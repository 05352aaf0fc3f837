import sys
from importlib.util import find_spec

from snakemake.exceptions import WorkflowError
from snakemake.utils import min_version

min_version("9.27")
# This lets a plain `snakemake` find the library in a clone. `./run` and pip provide it anyway.
if folder_of_this_file := getattr(workflow, "current_basedir", None):
    sys.path.insert(0, str(folder_of_this_file.join("scripts")))
# Jobs are planned in Snakemake's own process, which a rule's conda environment does not reach.
ABSENT = [name for name in ("eegrepro", "edfio", "numba", "pandas") if not find_spec(name)]
if ABSENT and "--lint" in sys.argv:
    # The workflow catalog lints with Snakemake alone installed.
    logger.warning(f"Without {', '.join(ABSENT)}, only the Snakefile is linted, and not its rules.")
elif ABSENT:
    raise WorkflowError(
        f"This workflow needs {', '.join(ABSENT)} beside Snakemake, even with --sdm conda or as a "
        "module. First run `pip install .` in a clone of eegrepro, or use that clone's ./run."
    )


report: "workflow/report/workflow.rst"


# It is the default target by coming first. `default_target` would take that of a workflow which
# uses ours as a module.
rule all:
    """Every study in the config, and the report."""
    input:
        lambda wildcards: studies_of(None, wildcards),
        "results/report/index.html",


rule demo:
    """The findings, and every study on its simulated cohort. Needs no network."""
    input:
        lambda wildcards: finished(DEMO),
        "results/report/demo.html",
        "results/report/findings.html",


rule download:
    """Fetch what the studies need, so that they can then run with offline=true."""
    input:
        lambda wildcards: everything_to_download(wildcards),


rule figures:
    """Redraw the figures from the tables."""
    input:
        lambda wildcards: figures_to_redraw(wildcards),


if not ABSENT:

    include: "workflow/rules/common.smk"
    include: "workflow/rules/papers.smk"
    include: "workflow/rules/data.smk"
    include: "workflow/rules/bids.smk"
    include: "workflow/rules/check.smk"
    include: "workflow/rules/features.smk"
    include: "workflow/rules/figures.smk"
    include: "workflow/rules/calibration.smk"
    include: "workflow/rules/report.smk"
    include: "workflow/rules/terminal.smk"
