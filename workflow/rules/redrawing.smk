# What the rules for figures and pages share: which figures are asked for, and from which tables.

import json
import os
import re

from eegrepro.errors import suggest
from eegrepro.report.inputs import CALIBRATION, kept_studies, reference_folder

FIGURE_FORMATS = "pdf|svg|png|tiff"
REFERENCE = reference_folder()
REFERENCE_STUDIES = kept_studies(REFERENCE)


def targets():
    """What the command line asks for."""
    return [os.path.relpath(target) for target in internals.asked_targets(workflow)]


def unless_asked_singly(wildcards):
    """An input function that raises makes Snakemake pass on to the next rule in order."""
    if targets() and all(re.search(r"results/.+/figures/[^/]+$", each) for each in targets()):
        raise WorkflowError("Figures that are asked for by their files are drawn one by one.")
    return []


def is_outdated(record):
    """As `Results.is_outdated`, whose imports are too slow for planning."""
    return record.exists() and "eegrepro" not in json.loads(record.read_bytes())["versions"]


def tables_to_draw(paper, wildcards):
    """Tables that cannot or need not be made again go by absolute paths, which match no rule."""
    files = table_files(paper, wildcards.dataset)
    *tables, record = map(on_disk, files)
    is_unplanned = (paper, wildcards.dataset) in plan.faults and record.exists()
    if is_unplanned or (targets() == ["figures"] and is_outdated(record)):
        return [file.absolute() for file in (*tables, record) if file.exists()]
    return files


def kept_if_outdated(files, paper):
    """Old tables may not give a figure again, so its file is not deleted before the job."""
    if any(map(is_outdated, RESULTS.glob(f"{paper}/*/study.json"))):
        return [update(file) for file in files]
    return files


def check_figure(wildcards):
    known = catalogue.about(wildcards.paper)["figures"]
    if wildcards.figure not in known:
        name = wildcards.figure
        raise WorkflowError(f"{wildcards.paper} has no figure '{name}'; {suggest(name, known)}")
    return []


def check_kept(wildcards):
    study, kept = f"{wildcards.paper}/{wildcards.dataset}", [*map("/".join, REFERENCE_STUDIES)]
    if study not in kept:
        raise WorkflowError(f"The reference has no study '{study}'; {suggest(study, kept)}")
    return []


def figures_to_redraw(wildcards):
    """Those of the config's finished studies; with none, the findings."""
    studies = dict.fromkeys([*plan.studies, *plan.faults, *DEMO])
    done = [study for study in studies if on_disk(table_files(*study)[-1]).exists()]
    if not done:
        logger.warning("No study is finished here, so the reference's figures are drawn instead.")
        return ["results/report/findings.html"]
    for paper, dataset in done:
        if is_outdated(on_disk(table_files(paper, dataset)[-1])):
            logger.warning(
                f"An earlier version wrote the tables of {paper} on {dataset}. A figure that they "
                f"cannot give is left as it was. The `{paper}` target renews them."
            )
    return [file for study in done for file in figure_files(*study)]


def refuse_unplanned(wildcards):
    """The reference is neither renewed nor verified with a study silently missing."""
    if plan.faults:
        raise WorkflowError("\n".join(dict.fromkeys(plan.faults.values())))
    return []


def calibration_if_run(wildcards):
    file = f"results/{CALIBRATION}"
    return file if on_disk(file).exists() or "calibration" in targets() else []


def reference_tables():
    folders = [REFERENCE.joinpath(*study) for study in REFERENCE_STUDIES]
    files = [f for each in folders for f in (*sorted(each.glob("*.tsv")), each / "study.json")]
    return [local(portable(file)) for file in files]


def findings_files():
    files = (file for study in REFERENCE_STUDIES for file in figure_files(*study))
    return [file.replace("results/", "results/findings/", 1) for file in files]


def figures_code():
    modules = (f"{package}.figures" for package in catalogue.PAPERS.values())
    return code_hash("eegrepro.steps.draw", *modules)
