"""Which jobs the workflow starts for figures. The tables are the reference's."""

import shutil

import pytest

from eegrepro import catalogue
from eegrepro.assets import ROOT
from eegrepro.report.inputs import kept_studies
from support import planned, snakemake

REFERENCE = ROOT / "results/reference"
FINDINGS = {"findings_figures": 1, "findings_page": 1}


def test_figures_in_a_fresh_clone_are_the_findings(tmp_path):
    assert planned(tmp_path, "figures") == FINDINGS | {"figures": 1}


def test_one_figure_of_the_findings_is_one_job(tmp_path):
    figure = "results/findings/yucel/bonn/figures/fig4_features.pdf"
    assert planned(tmp_path, figure) == {"one_findings_figure": 1}


@pytest.mark.slow
def test_a_study_redraws_singly_or_whole_after_its_sheet_has_gone(tmp_path):
    folder = tmp_path / "results/yucel/mylab"
    shutil.copytree(REFERENCE / "yucel/bonn", folder)
    config = {
        "datasets": {"mylab": {"sheet": "gone/recordings.tsv"}},
        "studies": [{"paper": "yucel", "dataset": "mylab"}],
        "figures": {"formats": [], "dpi": 50},
    }
    one = "results/yucel/mylab/figures/fig4_features.png"
    snakemake(tmp_path, one, config=config)
    assert [*folder.glob("figures/*")] == [tmp_path / one]
    snakemake(tmp_path, "figures", config=config)
    assert {path.stem for path in folder.glob("figures/*")} == {
        *catalogue.about("yucel")["figures"]
    }
    assert planned(tmp_path, one, config=config) == {}


@pytest.mark.slow
def test_the_findings_need_no_data(tmp_path):
    snakemake(tmp_path, "findings", config={"figures": {"formats": [], "dpi": 60}})
    assert {path.name for path in (tmp_path / "results").iterdir()} == {"findings", "report"}
    assert not (tmp_path / "cache").exists()
    for paper, dataset in kept_studies(REFERENCE):
        drawn = (tmp_path / "results/findings" / paper / dataset).glob("figures/*.png")
        assert {path.stem for path in drawn} == {*catalogue.about(paper)["figures"]}
    page = (tmp_path / "results/report/findings.html").read_text()
    for part in (
        "The main claims",
        "Simulated power",
        "Table II. ",
        "not run",
        "Our controls, drawn",
    ):
        assert part in page
    assert "An earlier version" not in page
