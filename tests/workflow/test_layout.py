"""A paper and a dataset need no more files than docs/adding-a-paper.md names."""

import hashlib
import re
import shutil

import numpy as np

from eegrepro import catalogue
from eegrepro.assets import PACKAGE, ROOT
from eegrepro.formats.tables import read_table
from support import planned, snakemake

TOY = ROOT / "tests/toy"
# A layer may import those before it.
LAYERS = ["dsp formats stats", "datasets study", "plots", "papers", "steps report check terminal"]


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


def test_imports_point_down_and_papers_never_import_each_other():
    height = {name: n for n, layer in enumerate(LAYERS) for name in layer.split()}
    for path in PACKAGE.glob("*/**/*.py"):
        layer, inner = path.relative_to(PACKAGE).parts[:2]
        for other, part in re.findall(r"from eegrepro\.(\w+)\.?(\w*)", path.read_text()):
            if layer in height and other in height:
                assert height[other] <= height[layer], f"{path} imports {other}"
            if other == "papers":
                assert (layer, inner) == (other, part), f"{path} imports {part}"


def test_no_shared_file_names_a_paper():
    names = [name for name, package in catalogue.PAPERS.items() if ".papers." in package]
    shared = [ROOT / "Snakefile", ROOT / "pyproject.toml", *ROOT.glob("scripts/jobs/*.py")]
    shared += [*ROOT.glob("workflow/**/*.*"), *PACKAGE.glob("steps/*.py")]
    for path in (path for path in shared if path.stem not in names):
        assert not re.search("|".join(names), path.read_text(), re.I), path
