"""What was written against a release, or stored by it, works with the present code.

What a release offered is read from the history. What it stored is in tests/released/.
"""

import ast
import inspect
import io
import json
import re
import shutil
import subprocess
import tarfile
from pathlib import Path

import numpy as np
import pytest

import eegrepro
from eegrepro import catalogue
from eegrepro.assets import ROOT, load_yaml
from eegrepro.formats.features import StoredArrays, read_facts
from eegrepro.steps.config import load_config
from eegrepro.steps.job import load_function
from eegrepro.steps.load import for_analysis, load_study
from eegrepro.steps.plan import Plan
from eegrepro.study.results import Results
from released.write import write_datasets
from support import planned, snakemake

# Each release, and the version of its feature files.
RELEASES = {"969ffb3": 1, "fc428f8": 2}


@pytest.fixture(scope="module", params=RELEASES)
def commit(request):
    return request.param


@pytest.fixture(scope="module")
def release(commit, tmp_path_factory):
    """The release's own files."""
    packed = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True)
    if packed.returncode:
        pytest.skip(f"needs the commit {commit} in the history")
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
        archive.extractall(folder, filter="data")
    return folder


@pytest.fixture(scope="module")
def stored(commit, tmp_path_factory):
    """A working directory in which the release ran each study. The recordings have gone."""
    folder = tmp_path_factory.mktemp("stored")
    with tarfile.open(ROOT / f"tests/released/{commit}.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder


def columns(table):
    with table.open(encoding="utf-8") as file:
        return set(file.readline().rstrip("\n").split("\t"))


def files_by_paper(release, name, first_place):
    """Each paper's file of that name. The first release kept them together, in `first_place`."""
    found = {path.stem: path for path in (release / first_place).glob("*.yaml")}
    found |= {path.parent.name: path for path in (release / "scripts").rglob(name)}
    assert len(found) >= 6
    return {paper: load_yaml(path) for paper, path in found.items()}


def test_its_functions_take_the_same_arguments(release):
    page = (release / "docs/library.md").read_text()
    calls = re.findall(r"^(?:\| )?`(\w+)(\([^`]*\))`", page, re.M)
    assert len(calls) >= 11
    for name, arguments in calls:
        owner = next(o for o in (eegrepro, eegrepro.dsp, eegrepro.Recording) if hasattr(o, name))
        now = dict(inspect.signature(getattr(owner, name)).parameters)
        now.pop("self", None)
        then = ast.parse(f"def f{arguments}: ...").body[0].args
        in_order = [argument.arg for argument in then.args]
        assert [*now][: len(in_order)] == in_order, name
        assert all(now[each].kind == now[each].POSITIONAL_OR_KEYWORD for each in in_order), name
        defaults = [
            *zip(reversed(then.args), reversed(then.defaults), strict=False),
            *zip(then.kwonlyargs, then.kw_defaults, strict=True),
        ]
        for argument, default in defaults:
            assert now[argument.arg].default == ast.literal_eval(default), name
        known = {
            *in_order,
            *(argument.arg for argument in [*then.kwonlyargs, then.kwarg] if argument),
        }
        assert all(now[added].default is not inspect.Parameter.empty for added in {*now} - known)


def test_its_classes_keep_their_members(release):
    table = (
        (release / "docs/library.md").read_text().split("| of a `Recording`")[1].split("\n\n")[0]
    )
    members = re.findall(r"`(\w+)", " ".join(re.findall(r"^\| ([^|]*)", table, re.M)))
    assert len(members) >= 11
    assert set(members) <= set(dir(eegrepro.Recording.from_array([0.0, 1.0], 1, ["Cz"])))
    assert eegrepro.Event._fields == ("onset", "duration", "label")
    assert issubclass(eegrepro.InputError, ValueError)


def test_its_configs_are_accepted(release):
    for path in [*release.glob("config/*.yaml"), *release.glob("docs/example/*.yaml")]:
        overlay = load_yaml(path)
        config = load_config(overlay, [release, path.parent])
        assert len(config["studies"]) >= len(overlay.get("studies", []))


def allowed(schema, where=""):
    """Every key that a JSON Schema names, at any depth, and every word that it lists for one."""
    for word in schema.get("enum", ()):
        yield f"{where}={word}"
    for key, inner in schema.get("properties", {}).items():
        yield f"{where}.{key}"
        yield from allowed(inner, f"{where}.{key}")
    for key, inner in schema.get("$defs", {}).items():
        yield from allowed(inner, key)
    for inner in (schema.get("items"), schema.get("additionalProperties")):
        if isinstance(inner, dict):
            yield from allowed(inner, where)


def test_its_config_keys_remain_even_if_no_default_sets_them(release):
    shared = "workflow/schemas/config.yaml"
    assert set(allowed(load_yaml(release / shared))) - set(allowed(load_yaml(shared))) == set()
    for paper, schema in files_by_paper(release, "schema.yaml", "workflow/schemas/papers").items():
        assert set(allowed(schema)) - set(allowed(catalogue.schema(paper))) == set(), paper


def test_its_claims_tables_and_figures_remain(release):
    for paper, about in files_by_paper(release, "about.yaml", "workflow/report").items():
        for kind in ("tables", "figures"):
            assert set(about[kind]) - set(catalogue.about(paper)[kind]) == set(), paper
    for path in (release / "config/claims").glob("*.yaml"):
        assert set(load_yaml(path)) <= set(catalogue.claims(path.stem))


def test_the_columns_of_its_reference_remain(release):
    compared = 0
    for path in (release / "results/reference").glob("*/*/*.tsv"):
        kept = ROOT / path.relative_to(release)
        if kept.exists():
            assert columns(path) - columns(kept) == set(), kept
            compared += 1
    assert compared > 50


def test_its_feature_files_and_tables_open(commit, stored):
    files = [*stored.glob("results/*/*/*/*/*.npz")]
    assert len(files) >= 68
    for path in files:
        facts = read_facts(path)
        assert (facts.version, facts.rate, facts.channels) == (RELEASES[commit], 256, ["Cz", "O1"])
        assert all(isinstance(array, np.ndarray) for array in StoredArrays([path]).values())
    assert read_facts(stored / "results/tito/ward/features/0/r20.npz").seizures(120) == [(45, 55)]
    for record in stored.glob("results/*/*/study.json"):
        results = Results(record.parent)
        assert results.simulated
        assert set(results["recordings"].status) == {"read"}


@pytest.mark.slow
def test_its_features_can_still_be_analysed(stored, tmp_path, monkeypatch):
    write_datasets(tmp_path)
    monkeypatch.chdir(tmp_path)
    plan = Plan(load_config(json.loads((stored / "config.json").read_text())))
    assert len(plan.studies) >= 6
    for paper, dataset in plan.studies:
        folders = {path.parent for path in stored.glob(f"results/{paper}/{dataset}/*/*/*.npz")}
        params = plan.params(paper, dataset) | {"seed": 0, "skip_unreadable": False}
        study = load_study(Path(plan.options(dataset)["sheet"]), sorted(folders), params)
        analyse = load_function(f"{catalogue.PAPERS[paper]}.analysis:analyse")
        if (paper, study.feature_version) == ("comparison", 1):
            with pytest.raises(eegrepro.InputError, match="--forcerun comparison_features"):
                analyse(study)
            continue
        analysis = analyse(for_analysis(study, paper, plan.facts(dataset)))
        assert len(analysis.tables[catalogue.about(paper)["headline"][0]]), paper


@pytest.fixture(scope="module")
def todays_folder(tmp_path_factory):
    """The same recordings. Both releases' tests share it, so that each study runs once."""
    folder = tmp_path_factory.mktemp("today")
    write_datasets(folder)
    return folder


@pytest.mark.slow
@pytest.mark.xdist_group("todays_folder")
def test_each_path_that_it_wrote_is_still_made_with_its_columns(stored, todays_folder):
    config = json.loads((stored / "config.json").read_text())
    written = [path.relative_to(stored) for path in stored.glob("results/**/*.*")]
    targets = {str(path.parent if path.suffix == ".npz" else path) for path in written}
    snakemake(todays_folder, *sorted(targets), config=config)
    assert [path for path in written if not (todays_folder / path).exists()] == []
    for path in (path for path in written if path.suffix == ".tsv"):
        assert columns(stored / path) - columns(todays_folder / path) == set(), path


@pytest.mark.slow
def test_its_tables_are_redrawn_without_their_recordings(stored, tmp_path):
    shutil.copytree(stored / "results", tmp_path / "results")
    config = json.loads((stored / "config.json").read_text())
    tables = {path: path.read_bytes() for path in tmp_path.glob("results/*/*/*.tsv")}
    snakemake(tmp_path, "figures", config=config | {"figures": {"formats": [], "dpi": 50}})
    assert {path: path.read_bytes() for path in tables} == tables
    for study in config["studies"]:
        drawn = tmp_path.glob("results/{paper}/{dataset}/figures/*.png".format(**study))
        assert {path.stem for path in drawn} == set(catalogue.about(study["paper"])["figures"])


@pytest.mark.slow
def test_its_rules_and_targets_remain(release, tmp_path):
    old, new = (
        set(re.findall(r"^\w[\w-]*", snakemake(tmp_path, "--list-rules", root=root), re.M))
        for root in (release, ROOT)
    )
    assert {"yucel_vote", "download_bonn", "verify"} <= old
    assert old - new <= {"Using"}


@pytest.mark.slow
def test_its_results_folder_and_cache_are_taken_up(release, bonn_mirror, make_lab, tmp_path):
    mirror, manifest = bonn_mirror
    sweeps = load_yaml(release / "config/config.yaml")["yucel"]["sensitivity"]
    config = {
        "mirror": str(mirror),
        "datasets": {
            "bonn": {"manifest": str(manifest)},
            "lab": {"sheet": str(make_lab(tmp_path / "lab"))},
        },
        "studies": [{"paper": "yucel", "dataset": "lab"}, {"paper": "tito", "dataset": "bonn"}],
        "yucel": {"sensitivity": {key: [] for key in sweeps}, "n_train": [3], "repeats": 1},
        "tito": {"resplits": 5},
    }
    work = tmp_path / "work"
    snakemake(work, config=config, root=release)
    stored = next(work.glob("results/tito/bonn/features/0/*.npz"))
    assert read_facts(stored).rate == 173.61
    assert read_facts(stored).seizures(120) == []
    assert StoredArrays([stored])["series"].ndim == 3
    before = {path: columns(path) for path in work.glob("results/*/*/*.tsv")}
    figures = [*work.glob("results/*/*/figures/*")]
    cached = {path: path.stat().st_mtime_ns for path in work.glob("cache/**/*.zip")}
    assert len(cached) == 5

    shutil.rmtree(mirror)
    snakemake(work, config=config)
    assert all(old <= columns(path) for path, old in before.items())
    assert all(path.exists() for path in figures)
    assert {path: path.stat().st_mtime_ns for path in cached} == cached
    assert planned(work, config=config) == {}
