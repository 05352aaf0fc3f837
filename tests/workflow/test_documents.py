"""What the README and the manual say, held to the project."""

import re

import pytest

from eegrepro import catalogue
from eegrepro.assets import ROOT, load_yaml
from eegrepro.formats.tables import read_table
from eegrepro.report.article import PARTS, kept_article
from eegrepro.report.documents import documents
from eegrepro.report.inputs import kept_studies
from support import follow_walk, planned, snakemake

REFERENCE = ROOT / "results/reference"
PAGES = [ROOT / "README.md", ROOT / "config/README.md", *(ROOT / "docs").rglob("*.md")]


def test_the_readme_and_the_findings_say_what_the_references_tables_do():
    for path, text in documents().items():
        assert text.count("\n| ") > 10
        assert path.read_text() == text, "Run ./run python -m eegrepro.report.documents"


@pytest.mark.parametrize("paper", sorted({paper for paper, _ in kept_studies(REFERENCE)}))
def test_the_index_has_each_numbered_table_and_figure_of_about_yaml_with_none_skipped(paper):
    about, index = catalogue.about(paper), (ROOT / "docs/findings.md").read_text()
    assert set(kept_article(paper)) == set(PARTS)
    items = [item for item in about.get("paper_items", []) if "number" in item]
    assert bool(items) == bool(catalogue.claims(paper))
    for item in items:
        (kind,) = {"table", "figure", "why_none"} & set(item)
        assert kind == "why_none" or item[kind] in about[f"{kind}s"]
        assert f"| **{item['number']}.** {item['shows']} |" in index
    figures = {int(n) for item in items for n in re.findall(r"^Figure (\d+)", item["number"])}
    assert figures == set(range(1, len(figures) + 1))
    numbered = {name for name in about["figures"] if re.match(r"fig\d", name)}
    assert numbered <= {item.get("figure") for item in items}


def test_the_reference_is_small_and_real():
    assert sum(path.stat().st_size for path in REFERENCE.rglob("*")) < 10e6
    assert set(read_table(REFERENCE / "index.tsv").basis) == {"own data", "other data"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https://)([^)#\s]*)#?([^)\s]*)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            plain = [re.sub(r"[^\w -]", "", heading.lower()) for heading in headings]
            named = re.findall(r'<a id="(\w+)">', target.read_text())
            assert anchor in [heading.replace(" ", "-") for heading in plain] + named


@pytest.mark.slow
def test_the_worked_example_runs_as_written(tmp_path):
    follow_walk("sh", tmp_path)
    recordings = read_table(tmp_path / "results/yucel/mylab/recordings.tsv")
    assert recordings.subject.tolist() == [f"00{n}" for n in range(1, 9)]
    assert (tmp_path / "results/report/index.html").exists()


@pytest.mark.slow
def test_the_full_study_is_planned_offline_with_resources_for_slurm(tmp_path):
    jobs = planned(tmp_path, config=load_yaml("config/full.yaml"))
    assert jobs["shrestha_features"] > 686 / 10
    assert not (tmp_path / "cache").exists()
    described = snakemake(tmp_path, "--dry-run", config=load_yaml("config/full.yaml"))
    submitted = re.findall(
        r"^ *rule (\w+_(?:features|tables|figures)):\n((?:.+\n)+)", described, re.M
    )
    assert len(submitted) > 200
    assert {
        rule for rule, job in submitted if "mem_mb=" not in job or "runtime=" not in job
    } == set()


@pytest.mark.slow
def test_the_demo_recovers_all_that_it_plants_and_says_that_it_is_simulated(tmp_path):
    snakemake(tmp_path, "demo")
    studies = [*tmp_path.glob("results/*/sim-*/claims.tsv")]
    assert len(studies) == 5
    for claims in studies:
        measured = read_table(claims).query("basis != 'printed numbers'")
        assert {"recovered"} <= set(measured.verdict) <= {"recovered", "not tested"}
        for table in claims.parent.glob("*.tsv"):
            assert set(read_table(table).data) <= {"simulated"}
    page = (tmp_path / "results/report/demo.html").read_text()
    assert "not evidence" in page
    assert not re.search(r'(src|href)="(?!data:|#|findings.html)', page)
