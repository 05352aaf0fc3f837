"""The papers and the sources of data, found by their files so that no list has to name them."""

from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from eegrepro.assets import PACKAGE, ROOT, load_yaml, merge

# A package with an about.yaml can be listed in `studies`. Those outside papers/ compare the papers.
PAPERS = {
    path.parent.name: ".".join(path.parent.relative_to(PACKAGE.parent).parts)
    for pattern in ("papers/*/about.yaml", "*/about.yaml")
    for path in sorted(PACKAGE.glob(pattern))
}


def defaults() -> dict[str, Any]:
    """config/config.yaml, with every source as a dataset under its own name."""
    built_in = {source: {"source": source} for source in sources()}
    return merge({"datasets": built_in}, load_yaml("config/config.yaml"))


def modules_named(name: str) -> dict[str, str]:
    """By paper, the module of that name, for each paper that has one."""
    return {
        paper: f"{package}.{name}"
        for paper, package in PAPERS.items()
        if file_of(paper, f"{name}.py").exists()
    }


def calibrated() -> dict[str, str]:
    """By paper, the module whose `trial` measures the claims on a simulated cohort."""
    modules = modules_named("claims")
    return {paper: modules[paper] for paper in PAPERS if about(paper).get("calibrated")}


def feature_sets() -> dict[str, str]:
    """By paper, the module that has its FEATURE_SET."""
    modules = modules_named("features")
    return {paper: modules[paper] for paper in PAPERS if "feature_set" in about(paper)}


@cache
def about(paper: str) -> dict[str, Any]:
    """What a study of the paper writes, and what the report says of it, from its about.yaml.

    authors, title, question, caveats   what the page says of the paper
    choices             the settings that are our choice
    own_data            the paper's own dataset, such as `{source: chbmit, patients: [chb01]}`; a
                        claim can be `replicated` only on all of it
    tables, figures     each one's name and caption
    paper_items         each numbered table and figure of the paper, with its counterpart or why
                        there is none
    main_claims, headline, key_figures
                        the claims, tables and figures that the page shows first
    key_figures_on      the dataset for those figures
    jobs                the memory and time of the rules <paper>_features and <paper>_tables, and
                        the settings on which the features depend
    """
    return dict(load_yaml(file_of(paper, "about.yaml")))


@cache
def schema(paper: str) -> dict[str, Any]:
    return dict(load_yaml(file_of(paper, "schema.yaml")))


@cache
def claims(paper: str) -> dict[str, Any]:
    """Empty for a study that tests no published claim."""
    path = ROOT / "config" / "claims" / f"{paper}.yaml"
    return dict(load_yaml(path)) if path.exists() else {}


@cache
def sources() -> dict[str, str]:
    """The adapter module of each source: one for each manifest, and each simulated cohort."""
    public = (path.stem for path in sorted((ROOT / "config" / "manifests").glob("*.tsv")))
    return {source: f"eegrepro.datasets.{source.replace('-', '_')}" for source in public} | {
        f"sim-{paper}": module for paper, module in modules_named("simulated").items()
    }


def adapter(source: str) -> ModuleType:
    return import_module(sources()[source])


def file_of(paper: str, name: str) -> Path:
    return PACKAGE.parent.joinpath(*PAPERS[paper].split("."), name)
