# The checked config, and the helpers from which the other files build their rules.

import os
from functools import cache, partial
from pathlib import Path

from snakemake.exceptions import WorkflowError

from eegrepro import catalogue
from eegrepro.assets import PACKAGE, ROOT
from eegrepro.check.plan import needs_sheet, task_of
from eegrepro.datasets.manifest import describe_size
from eegrepro.errors import InputError, suggest
from eegrepro.feature_sets.own import files_behind
from eegrepro.feature_sets.registry import BUILT_IN, settings_of
from eegrepro.steps import internals
from eegrepro.steps.code import code_hash, files_hash
from eegrepro.steps.config import is_users, load_config
from eegrepro.steps.links import edition_wanted
from eegrepro.steps.plan import Plan
from eegrepro.steps.portable import portable, with_portable_paths
from eegrepro.steps.scratch import caption_file, environment_file

# Snakemake puts a module's prefix on the files of rules. Files that we look at ourselves need this.
RESULTS = internals.results_folder(workflow)

try:
    # A relative path may be meant from where the command was typed, or from the config file.
    checked_config = load_config(config, internals.config_folders(workflow))
    plan = Plan(with_portable_paths(checked_config), RESULTS)
except InputError as error:
    raise WorkflowError(str(error)) from None

# Any public dataset can be fetched, since a table of features can be asked for with no study.
USED = plan.public_datasets()

ENVIRONMENT = str(environment_file())
DEMO = [(paper, f"sim-{paper}") for paper in catalogue.modules_named("simulated")]
OWN_SETS = [*plan.config["feature_sets"]]
FEATURE_SETS = [*BUILT_IN, *OWN_SETS]
# The keys of each paper that may name a second dataset, as its rules declare them.
OTHER_DATASETS = {paper: [] for paper in catalogue.PAPERS}


wildcard_constraints:
    dataset=r"[^/]+",
    batch=r"\d+",
    set=r"[\w-]+",


def on_disk(file):
    """Where a rule's file lies, with a module's prefix."""
    return RESULTS / Path(file).relative_to("results")


# ---- Datasets


def sheet_of(dataset):
    options = plan.options(dataset)
    if "bids" in options:
        return f"results/data/{dataset}/bids.tsv"
    if "sheet" in options:
        return local(options["sheet"])  # `local` keeps a module's prefix off a user's file.
    return f"results/data/{dataset}/recordings.tsv"


def downloads_of(dataset):
    """The receipt that stands for a dataset's downloads, if it has any."""
    return [f"results/data/{dataset}/downloads.receipt"] if plan.dataset(dataset).files else []


def links_of(dataset):
    """A link for each file; or their folder, where no job but `prepare_dataset` reads them.

    Snakemake's planning grows with the square of a rule's outputs, and one dataset has 1,881 files.
    """
    folder = f"results/data/{dataset}/downloads"
    if plan.dataset(dataset).is_rewritten:
        return directory(folder)
    return [f"{folder}/{file.path}" for file in plan.dataset(dataset).files]


@cache  # Snakemake asks again once it has deleted the receipt.
def edition_of_links(dataset):
    (receipt,) = downloads_of(dataset)
    return edition_wanted(on_disk(receipt), plan.dataset(dataset), plan.config["cache"])


@cache
def announce_downloads(*datasets):
    files = {file.cache_path: file.size for name in datasets for file in plan.dataset(name).files}
    cache_folder = Path(plan.config["cache"])
    absent = [size for path, size in files.items() if not (cache_folder / path).exists()]
    logger.warning(
        f"The studies need {len(files)} files, {describe_size(sum(files.values()))} in all. "
        f"To fetch into {cache_folder}: {len(absent)} files, {describe_size(sum(absent))}."
    )


def everything_to_download(wildcards):
    studies = planned_studies()
    others = (plan.params(*study)[key] for study in studies for key in OTHER_DATASETS[study[0]])
    datasets = [dataset for _, dataset in studies] + [name for name in others if name in USED]
    announce_downloads(*datasets)
    return [receipt for dataset in datasets for receipt in downloads_of(dataset)]


def adapter_code(wildcards):
    return code_hash(catalogue.sources()[plan.options(wildcards.dataset)["source"]])


# ---- A paper's steps


def step(function, runner):
    """A function of a paper, with a hash of all the library code that running it involves."""
    modules = function.split(":")[0], f"eegrepro.steps.{runner}"
    return {"function": function, "code": code_hash(*modules)}


def settings(paper, *keys):
    """The study's parameters: only these `keys`, if any are named, so that others rerun nothing.

    `a.b` names one key inside the mapping `a`.
    """

    def of_study(wildcards):
        params = plan.params(paper, wildcards.dataset)
        chosen = {} if keys else params
        for outer, _, inner in (key.partition(".") for key in keys):
            if inner:
                chosen.setdefault(outer, {})[inner] = params[outer][inner]
            else:
                chosen[outer] = params[outer]
        return chosen

    return of_study


def feature_sets(names, study=None):
    """Each set's settings, and a hash of the code that computes them, a user's own included."""
    modules, own_files = ["eegrepro.feature_sets.registry"], set()
    for name in names:
        if name in BUILT_IN:
            modules.append(BUILT_IN[name])
        elif name in OWN_SETS:
            path = plan.config["feature_sets"][name]["function"].rpartition(":")[0]
            own_files |= files_behind(Path(path))
        else:
            raise WorkflowError(f"No feature set is named '{name}'; {suggest(name, FEATURE_SETS)}")
    return {
        "settings": {name: settings_of(name, plan.config, study) for name in names},
        "code": code_hash(*modules) + files_hash(*own_files),
    }


def allow(base, per_mb=0, per_file=0):
    """Megabytes or minutes for a cluster: they grow with the job's input, and with each retry."""

    def of_job(wildcards, input, attempt):
        size = plan.megabytes(wildcards.dataset, int(wildcards.batch)) if per_mb else 0
        return attempt * round(base + per_file * len(input) + per_mb * size)

    return of_job


def group_of(kind, study=None):
    """The group of a study's jobs of one `kind`, whose size the cluster's profile sets.

    A job that cannot start or that fails takes its group with it, so no group spans two studies.
    """

    def of_job(wildcards):
        # A table of features is made for one set, and so counts as a study of its own.
        group = f"{kind}-{study or wildcards.set}-{wildcards.dataset}".replace(" ", "_")
        internals.share_group_size(workflow, group, like=kind)
        return group

    return of_job


def batch_files(wildcards):
    name = wildcards.dataset
    recordings = plan.batches(name)[int(wildcards.batch)]
    files = [*dict.fromkeys(file for r in recordings for file in plan.dataset(name).recordings[r])]
    if is_users(plan.options(name)):
        # A user's sheet reaches the job through its params, so that editing a row reruns one batch.
        # Snakemake fails a job whose input it cannot read, and would blame its own folder for that.
        return {"files": [local(portable(file)) for file in files if os.access(file, os.R_OK)]}
    if not files:
        return {"sheet": sheet_of(name), "files": f"results/data/{name}/prepared"}
    return {"sheet": sheet_of(name), "files": downloads_of(name)}


def batch_inputs(wildcards):
    inputs, name, batch = batch_files(wildcards), wildcards.dataset, int(wildcards.batch)
    if plan.holds_large_text(name, batch):
        # Not `ancient`: Snakemake would then miss every other change whenever this is remade.
        inputs["parsed"] = f"results/data/{name}/parsed/{batch}"
    return inputs


def batch_of(wildcards):
    return plan.batch(wildcards.dataset, int(wildcards.batch))


def sheet(wildcards):
    return sheet_of(wildcards.dataset)


def batch_folders(paper, dataset, passes):
    batches = range(len(plan.batches(dataset)))
    return [f"results/{paper}/{dataset}/{each}/{batch}" for each in passes for batch in batches]


def feature_folders(paper, *passes):
    return lambda wildcards: batch_folders(paper, wildcards.dataset, passes)


def stored_features(wildcards):
    """The features of the papers that are run on this dataset with their feature set's settings."""
    folders = {}
    for paper, dataset in plan.studies:
        is_stored = catalogue.about(paper).get("feature_set", {}).get("stored")
        if is_stored and dataset == wildcards.dataset:
            if settings_of(paper, plan.config).items() <= plan.params(paper, dataset).items():
                folders[f"stored_{paper}"] = f"results/{paper}/{dataset}/features/{wildcards.batch}"
    return folders


def other_dataset(paper, key, *passes):
    """The sheet and the features of the dataset that the study's `key` names, if it names one."""
    OTHER_DATASETS[paper].append(key)

    def of_study(wildcards):
        name = plan.params(paper, wildcards.dataset)[key]
        if name is None:
            return {}
        where = f"{paper} on {wildcards.dataset}: `{key}`"
        if name == wildcards.dataset:
            raise WorkflowError(f"{where} names the dataset that it is trained on")
        try:
            folders = batch_folders(paper, name, passes)
        except InputError as error:
            raise WorkflowError(f"{where}: {error}") from None
        return {"other_sheet": sheet_of(name), "other_features": folders}

    return of_study


def about(paper):
    claims = catalogue.claims(paper)
    return lambda w: {"paper": paper, "claims": claims, "dataset": plan.facts(w.dataset)}


# ---- A study's files


def table_files(paper, dataset="{dataset}"):
    names = [f"{name}.tsv" for name in ("claims", "recordings", *catalogue.about(paper)["tables"])]
    names = names if catalogue.claims(paper) else names[1:]
    return [f"results/{paper}/{dataset}/{name}" for name in (*names, "study.json")]


def figure_files(paper, dataset="{dataset}"):
    formats = dict.fromkeys(["png", *plan.config["figures"]["formats"]])
    folder = f"results/{paper}/{dataset}/figures"
    return [
        f"{folder}/{name}.{form}" for name in catalogue.about(paper)["figures"] for form in formats
    ]


def reported(paper, files):
    """The same files, with the headline tables and each figure's PNG marked for --report."""
    about = catalogue.about(paper)
    captions = {
        "claims.tsv": "Each published claim beside our result, with its verdict.",
        **{f"{name}.tsv": about["tables"][name] for name in about["headline"]},
        **{f"{name}.png": caption for name, caption in about["figures"].items()},
    }

    def marked(file, name):
        labels = {"name": Path(name).stem, "kind": "table" if name.endswith("tsv") else "figure"}
        caption = str(caption_file(captions[name]))
        return report(file, caption, about["authors"], subcategory="{dataset}", labels=labels)

    return [marked(f, Path(f).name) if Path(f).name in captions else f for f in files]


def table_outputs(paper):
    return reported(paper, table_files(paper))


def figure_outputs(paper):
    return reported(paper, figure_files(paper))


def finished(studies):
    files = [file for study in studies for file in (*table_files(*study), *figure_files(*study))]
    extras = [
        path.format(dataset=dataset)
        for paper, dataset in studies
        for path in catalogue.about(paper).get("also_writes", [])
    ]
    return [*dict.fromkeys(extras + files)]


def planned_studies(paper=None):
    """Those of the config that can be planned; if none can, the reasons."""
    studies = [study for study in plan.studies if paper in (None, study[0])]
    faults = [cause for study, cause in plan.faults.items() if paper in (None, study[0])]
    if faults and not studies:
        raise WorkflowError("\n".join(dict.fromkeys(faults)))
    return studies


def studies_of(paper, wildcards):
    """The files of a paper's studies, or of all with None; and a failure for each unplanned one."""
    studies = planned_studies(paper)
    if paper and not studies:
        raise WorkflowError(f"The config's `studies` list no study of {paper}.")
    unplanned = [study for study in plan.faults if paper in (None, study[0])]
    for cause in dict.fromkeys(plan.faults[study] for study in unplanned):
        warn_once(cause)
    return finished(studies) + [
        f"results/{name}/{dataset}/unplanned" for name, dataset in unplanned
    ]


@cache
def warn_once(message):
    logger.warning(message)


# ---- The check

check_task = cache(partial(task_of, plan))


def sheet_to_check(wildcards):
    name = wildcards.dataset
    if needs_sheet(check_task(name)):
        return {"sheet": sheet_of(name), "files": downloads_of(name)}
    return {}


def check_code(wildcards):
    packages = [catalogue.PAPERS[paper] for paper in check_task(wildcards.dataset)["studies"]]
    steps = [f"{package}.{step}" for package in packages for step in ("features", "analysis")]
    return code_hash("eegrepro.check.dataset", *steps)
