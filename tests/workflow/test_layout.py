"""A paper and a dataset need no more files than docs/adding-a-paper.md names."""

import ast
import hashlib
import inspect
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

import pytest

from eegrepro import catalogue
from eegrepro.assets import PACKAGE, ROOT
from eegrepro.formats.tables import read_table
from eegrepro.steps import code
from support import planned, snakemake

# A part of the library may import those of its own line, and of the lines above.
LAYERS = [
    "release errors wording seeds parallel locks assets catalogue limits marks recording",
    "dsp formats stats",
    "datasets study verdicts",
    "plots",
    "papers feature_sets",
    "comparison detection",
    "steps report check terminal command",
]
HEIGHTS = {name: height for height, layer in enumerate(LAYERS) for name in layer.split()}
METHOD_MAY_IMPORT = {"numpy", "scipy", "pywt", "pandas", "sklearn", *sys.stdlib_module_names}


def test_a_toy_paper_runs_on_a_toy_dataset(toy_root, served_toy, tmp_path):
    snakemake(tmp_path / "run", config=served_toy, root=toy_root)
    results = tmp_path / "run/results"
    assert read_table(results / "toy/toy-data/claims.tsv").verdict.tolist() == ["recovered"]
    assert "Toy recordings" in (results / "report/index.html").read_text()
    assert planned(tmp_path / "run", "demo", root=toy_root)["toy_tables"] == 1


def add_a_sixth_paper(root):
    """Copy the project, and follow the steps of docs/adding-a-paper.md."""
    not_ours = shutil.ignore_patterns(".*", "__pycache__", "logs", "results")
    shutil.copytree(ROOT, root, ignore=not_ours)
    shutil.copytree(ROOT / "results/reference", root / "results/reference")
    for name in (".venv", ".gitignore", ".snakemake-workflow-catalog.yml"):
        (root / name).symlink_to(ROOT / name)
    (commands,) = re.findall(
        r"```sh\n(.*?)```", (ROOT / "docs/adding-a-paper.md").read_text(), re.S
    )
    subprocess.run(["sh", "-ec", commands], cwd=root, check=True)


@pytest.mark.slow
def test_a_sixth_paper_passes_the_tests_that_hold_for_every_paper(tmp_path):
    add_a_sixth_paper(root := tmp_path / "project")
    general = [
        path.relative_to(root)
        for path in root.glob("tests/**/test_*.py")
        if re.search(r"catalogue\.(PAPERS|modules_named|calibrated|feature_sets)", path.read_text())
    ]
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-n", "0", "-v", *general],
        cwd=root,
        env=os.environ | {"PYTHONPATH": str(root / "scripts")},
        text=True,
        capture_output=True,
    )
    assert done.returncode == 0, done.stdout[-6000:]
    assert "test_a_methods_defaults_are_the_configs[mypaper] PASSED" in done.stdout


@pytest.mark.slow
def test_a_sixth_paper_is_replicated_on_its_own_data_and_follows_its_kernel(bonn_mirror, tmp_path):
    add_a_sixth_paper(root := tmp_path / "project")
    mirror, manifest = bonn_mirror
    # Only the committed manifest counts as real data, so this copy takes ours for Bonn's.
    shutil.copy(manifest, root / "config/manifests/bonn.tsv")
    config = {"mirror": str(mirror), "studies": [{"paper": "mypaper", "dataset": "bonn"}]}
    work, claims = tmp_path / "work", "results/mypaper/bonn/claims.tsv"
    snakemake(work, claims, config=config, root=root)
    assert read_table(work / claims).verdict.tolist() == ["replicated"]

    def rerun_after_editing(kernel):
        with (root / "scripts/eegrepro/dsp" / kernel).open("a") as file:
            file.write("# An edit.\n")
        return planned(work, claims, config=config, root=root)

    assert rerun_after_editing("morlet.py") == {}
    assert "mypaper_features" in rerun_after_editing("moments.py")


def imports_in(source):
    """The dotted name of all that is imported, wherever in the source and however it is put."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (name.name for name in node.names)
        elif isinstance(node, ast.ImportFrom):
            parent = "." * node.level + (node.module or "")
            yield from (f"{parent}.{name.name}" for name in node.names)


def forbidden_imports(file, source):
    """What the library's `file`, such as dsp/ranks.py, imports and must not."""
    own = Path(file).with_suffix("").parts
    assert own[0] in HEIGHTS, f"{own[0]} has no place among the layers"

    def is_allowed(name):
        top, *inner = name.split(".")
        if own[0] == "papers" and own[-1] == "method":
            is_ours = re.fullmatch(r"eegrepro\.(dsp.*|errors\.InputError|recording\.Array)", name)
            return top in METHOD_MAY_IMPORT or (is_ours and "compiled" not in name)
        if top != "eegrepro":
            return top != ""
        # The package itself, and the public names that it gathers, stand above all the layers.
        if not inner or HEIGHTS.get(inner[0], len(LAYERS)) > HEIGHTS[own[0]]:
            return False
        return inner[0] != "papers" or inner[:2] == [*own[:2]]

    return [name for name in imports_in(source) if not is_allowed(name)]


def test_imports_point_down_and_a_method_stands_on_libraries_and_dsp_alone():
    files = set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}
    found = {path: forbidden_imports(path.relative_to(PACKAGE), path.read_text()) for path in files}
    assert {path: names for path, names in found.items() if names} == {}


@pytest.mark.parametrize(
    ("file", "source"),
    [
        ("dsp/ranks.py", "from eegrepro.detection.analysis import analyse"),
        ("dsp/ranks.py", "def f():\n    from eegrepro import detection"),
        ("dsp/ranks.py", "import eegrepro.detection"),
        ("dsp/ranks.py", "from ..detection import analysis"),
        ("dsp/ranks.py", "from eegrepro import feature_table"),
        ("dsp/ranks.py", "import eegrepro"),
        ("papers/tito/features.py", "from eegrepro.papers import yucel"),
        ("papers/tito/method.py", "import numba"),
        ("papers/tito/method.py", "from eegrepro.dsp.compiled import kernel"),
        ("papers/tito/method.py", "from eegrepro.steps.job import job"),
        ("papers/tito/method.py", "from eegrepro.study.study import Study"),
        ("papers/tito/method.py", "from eegrepro.papers.tito import fast"),
        ("papers/tito/method.py", "from snakemake.io import expand"),
    ],
)
def test_the_layering_test_sees_a_forbidden_import(file, source):
    assert forbidden_imports(file, source)


@pytest.mark.parametrize("paper", catalogue.modules_named("method"))
def test_a_methods_defaults_are_the_configs(paper):
    def plain(value):
        if isinstance(value, Mapping):
            return {key: plain(each) for key, each in value.items()}
        return [*map(plain, value)] if isinstance(value, list | tuple) else value

    module, config = import_module(f"eegrepro.papers.{paper}.method"), catalogue.defaults()[paper]
    own = [f for f in vars(module).values() if getattr(f, "__module__", "") == module.__name__]
    keywords = [
        keyword
        for function in filter(callable, own)
        for keyword in inspect.signature(function).parameters.values()
        if keyword.name in config and keyword.default is not keyword.empty
    ]
    assert keywords
    for keyword in keywords:
        assert plain(keyword.default) == config[keyword.name], keyword.name


@pytest.mark.parametrize(
    "source",
    [
        "from eegrepro import dsp\ndsp.cao(x)",
        "from eegrepro import dsp as kernels\nkernels.cao(x)",
        "import eegrepro\neegrepro.dsp.cao(x)",
        "import eegrepro.dsp.embedding",
        "from eegrepro.dsp import (\n    cao,\n)",
        "def f():\n    from eegrepro.dsp.embedding import cao",
    ],
)
def test_a_rules_hash_reaches_a_kernel_however_it_is_imported(source, monkeypatch):
    real, module = code._source, f"eegrepro.new_{hashlib.sha256(source.encode()).hexdigest()}"
    monkeypatch.setattr(code, "_source", lambda name: source if name == module else real(name))
    reached = code.modules_reached(module)
    assert {"eegrepro.dsp.embedding", "eegrepro.dsp.arrays"} <= reached
    assert "eegrepro.dsp.morlet" not in reached


def test_no_shared_file_names_a_paper():
    names = [name for name, package in catalogue.PAPERS.items() if ".papers." in package]
    shared = [ROOT / "Snakefile", ROOT / "pyproject.toml", *ROOT.glob("scripts/jobs/*.py")]
    shared += [*ROOT.glob("workflow/**/*.*"), *PACKAGE.glob("steps/*.py")]
    for path in (path for path in shared if path.stem not in names):
        assert not re.search(rf"(?<![a-z])({'|'.join(names)})", path.read_text(), re.I), path
