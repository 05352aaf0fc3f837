"""A paper and a dataset need no more files than docs/adding-a-paper.md names."""

import ast
import hashlib
import inspect
import re
import shutil
import sys
from collections.abc import Mapping
from importlib import import_module

import numpy as np
import pytest

from eegrepro import catalogue
from eegrepro.assets import PACKAGE, ROOT
from eegrepro.formats.tables import read_table
from eegrepro.steps import code
from support import planned, snakemake

TOY = ROOT / "tests/toy"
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
METHOD_MAY_IMPORT = {"numpy", "scipy", "pywt", "pandas", "sklearn", *sys.stdlib_module_names}


def test_a_toy_paper_runs_on_a_toy_dataset(tmp_path):
    root, mirror = tmp_path / "project", tmp_path / "mirror/toy-data"
    for folder in ("config", "envs", "profiles", "scripts", "workflow"):
        shutil.copytree(ROOT / folder, root / folder)
    shutil.copy(ROOT / "Snakefile", root)

    shutil.copytree(TOY / "paper", root / "scripts/eegrepro/papers/toy")
    shutil.copy(TOY / "claims.yaml", root / "config/claims/toy.yaml")
    with (root / "config/config.yaml").open("a") as config:
        config.write((TOY / "config.yaml").read_text())

    shutil.copy(TOY / "adapter.py", root / "scripts/eegrepro/datasets/toy_data.py")
    mirror.mkdir(parents=True)
    rows, rng = ["path\tbytes\thash\tsources"], np.random.default_rng(0)
    for number, (group, amplitude) in enumerate([("control", 10), ("epilepsy", 30)] * 3):
        np.savetxt(path := mirror / f"{group}-{number}.txt", rng.normal(0, amplitude, 300))
        digest = hashlib.sha256(path.read_bytes()).hexdigest()
        rows.append(f"{path.name}\t{path.stat().st_size}\tsha256:{digest}\t")
    (root / "config/manifests/toy-data.tsv").write_text("\n".join(rows) + "\n")

    config = {"mirror": str(mirror.parent), "studies": [{"paper": "toy", "dataset": "toy-data"}]}
    snakemake(tmp_path / "run", config=config, root=root)
    results = tmp_path / "run/results"
    assert read_table(results / "toy/toy-data/claims.tsv").verdict.tolist() == ["recovered"]
    assert "Toy recordings" in (results / "report/index.html").read_text()
    assert planned(tmp_path / "run", "demo", root=root)["toy_tables"] == 1


def imports_of(path):
    """The dotted name of all that a file imports, wherever in the file and however it is put."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (name.name for name in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{name.name}" for name in node.names)


def test_imports_point_down_and_papers_never_import_each_other():
    height = {name: n for n, layer in enumerate(LAYERS) for name in layer.split()}
    for path in set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}:
        own = path.relative_to(PACKAGE).with_suffix("").parts
        assert own[0] in height, f"{own[0]} has no place among the layers"
        for name in imports_of(path):
            top, *other = name.split(".")
            if top == "eegrepro":
                assert height[other[0]] <= height[own[0]], f"{path} imports {name}"
                assert other[0] != "papers" or [*own[:2]] == other[:2], f"{path} imports {name}"


@pytest.mark.parametrize("paper", catalogue.modules_named("method"))
def test_a_method_stands_on_libraries_and_dsp_alone(paper):
    for name in imports_of(PACKAGE / "papers" / paper / "method.py"):
        is_ours = re.fullmatch(r"eegrepro\.(dsp.*|errors\.InputError|recording\.Array)", name)
        assert is_ours or name.split(".")[0] in METHOD_MAY_IMPORT, name
        assert "compiled" not in name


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
    assert len(keywords) >= 5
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
