"""A user's sheet through the whole workflow, and what each kind of edit then reruns."""

import os
import shutil
import time
from contextlib import contextmanager

import pytest

from eegrepro import catalogue
from eegrepro.assets import ROOT
from eegrepro.formats.tables import read_table
from support import planned, quick_yucel, snakemake

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("own recordings")]

AWKWARD = "=1+1 <b>$\\frac$ & {x}; `touch y`"
AFTER_FEATURES = {"yucel_tables": 1, "yucel_figures": 1, "yucel": 1}


@pytest.fixture(scope="module")
def lab(make_lab, tmp_path_factory):
    """A finished run on a copy of the project: first stopped by a bad file, then without it."""
    top = tmp_path_factory.mktemp("own")
    for name in ("scripts", "workflow", "config", "envs", "profiles"):
        shutil.copytree(ROOT / name, top / "project" / name)
    shutil.copy(ROOT / "Snakefile", top / "project")
    sheet = make_lab(top / "l'été (2024) $HOME")
    (sheet.parent / "broken.txt").write_text("1\n2\nthree\n")
    (sheet.parent / "ictal-01_events.tsv").write_text("onset\tduration\ttrial_type\n1\t1\tblink\n")
    header, *rows = sheet.read_text().splitlines()
    rows = [f"{row},{AWKWARD}{n}" for n, row in enumerate([*rows, "broken.txt,ictal,173.61"])]
    sheet.write_text("\n".join([f"{header},recording", *rows]) + "\n")

    config = quick_yucel("my lab", sheet=str(sheet), title="<i>Ours</i> 100%")
    work, root = top / "work here", top / "project"
    stopped = snakemake(work, config=config, root=root, fails=True)
    config["skip_unreadable"] = True
    resumed = snakemake(work, config=config, root=root)

    def plan(**changes):
        return planned(work, "yucel", config=config | changes, root=root)

    return locals()


@contextmanager
def edited(path, old, new):
    before, content = path.stat(), path.read_text()
    assert old in content
    path.write_text(content.replace(old, new, 1))
    os.utime(path, (time.time() + 1, time.time() + 1))
    yield
    path.write_text(content)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def test_one_bad_recording_stops_the_study_and_the_others_features_are_kept(lab):
    assert "broken.txt, row 3: 'three' is not a number" in lab["stopped"]
    assert "Traceback" not in lab["stopped"]
    assert "yucel_embedding_features" not in lab["resumed"]


def test_the_report_lists_what_was_left_out_and_keeps_labels_as_text(lab):
    page = (lab["work"] / "results/report/index.html").read_text()
    assert "broken.txt, row 3" in page
    assert "&lt;b&gt;$\\frac$" in page
    assert "<i>Ours</i>" not in page
    (tex,) = (lab["work"] / "results/report/index-latex").glob("*claims.tex")
    assert r"\textless{}/i\textgreater{} 100\%" in tex.read_text()


def test_tables_keep_labels_as_text_and_call_this_other_data(lab):
    folder = lab["work"] / "results/yucel/my lab"
    assert f"\n'{AWKWARD}0\t" in (folder / "features.tsv").read_text()
    assert set(read_table(folder / "claims.tsv").basis) == {"other data"}


def test_a_second_run_has_nothing_to_do(lab):
    assert lab["plan"](mirror="elsewhere", tito={}) == {}


def test_changing_k_reruns_no_feature_job(lab):
    assert lab["plan"](yucel=lab["config"]["yucel"] | {"k": 5}) == AFTER_FEATURES


def test_changing_the_style_only_redraws(lab):
    assert lab["plan"](figures={"width": 5}) == {"yucel_figures": 1, "yucel": 1}


def test_relabelling_reruns_no_feature_job(lab):
    with edited(lab["sheet"], ",healthy,", ",ictal,"):
        assert lab["plan"]() == AFTER_FEATURES


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("recordings.csv", "173.61", "200"),
        ("healthy-01.txt", "1", "2"),
        ("ictal-01_events.tsv", "1", "2"),
    ],
)
def test_an_edit_to_a_recording_reruns_its_batch_alone(lab, file, old, new):
    with edited(lab["sheet"].with_name(file), old, new):
        assert lab["plan"]()["yucel_embedding_features"] == 1


@pytest.mark.parametrize(
    ("module", "jobs"),
    [("papers/yucel/evaluation.py", AFTER_FEATURES), ("papers/tito/features.py", {})],
)
def test_an_edit_to_code_reruns_only_what_imports_it(lab, module, jobs):
    with edited(lab["root"] / "scripts/eegrepro" / module, '"""', '"""Edited. '):
        assert lab["plan"]() == jobs


def test_an_edit_to_a_kernel_reruns_the_features(lab):
    with edited(lab["root"] / "scripts/eegrepro/dsp/embedding.py", '"""', '"""Edited. '):
        assert lab["plan"]()["yucel_embedding_features"] == 2


def test_snakemakes_own_report_has_captions(lab):
    snakemake(lab["work"], "--report", "own.html", config=lab["config"], root=lab["root"])
    assert "The three features of every recording" in (lab["work"] / "own.html").read_text()


def test_verify_passes_on_its_own_reference_and_fails_on_a_difference(lab):
    run = {"config": lab["config"], "root": lab["root"]}
    assert "Nothing was verified" in snakemake(lab["work"], "verify", fails=True, **run)
    # As if the calibration had been run, which takes minutes.
    calibration = lab["work"] / "results/calibration"
    for paper in catalogue.calibrated():
        (calibration / paper).mkdir(parents=True)
        for scenario in ("null", "published", "overstated"):
            (calibration / paper / f"{scenario}.tsv").touch()
    shutil.copy(ROOT / "results/reference/calibration/calibration.tsv", calibration)
    assert planned(lab["work"], "reference", **run) == {"reference": 1}
    snakemake(lab["work"], "reference", **run)
    assert "tables agree" in snakemake(lab["work"], "verify", **run)
    kept = lab["work"] / "results/reference"
    assert "cannot rerun" in (kept / "index.tsv").read_text()
    with edited(kept / "yucel/my lab/claims.tsv", "\t0.88\t", "\t0.87\t"):
        assert "claims.tsv: row 3, published" in snakemake(lab["work"], "verify", fails=True, **run)


def test_figures_need_the_tables_alone(lab, tmp_path):
    source, copy = lab["work"] / "results/yucel/my lab", tmp_path / "results/yucel/my lab"
    shutil.copytree(
        source, copy, ignore=shutil.ignore_patterns("embedding", "recurrence", "figures")
    )
    config = lab["config"] | {"figures": {"formats": ["svg"], "width": 5}}
    snakemake(tmp_path, "figures", config=config, root=lab["root"])
    assert 'width="360pt"' in (copy / "figures/fig5_learning_curve.svg").read_text()
    assert not (copy / "embedding").exists()
