import shutil
from pathlib import Path

import pytest

from eegrepro import catalogue
from eegrepro.assets import ROOT
from eegrepro.errors import InputError
from eegrepro.formats.tables import read_table
from eegrepro.plots.style import use_style
from eegrepro.report.inputs import CALIBRATION, kept_studies
from eegrepro.report.page import write_findings
from eegrepro.report.reference import keep, verify
from eegrepro.report.shown import shown_studies
from eegrepro.steps.draw import draw, figure_of
from eegrepro.study.results import PlotResults
from layout import faults

REFERENCE = ROOT / "results/reference"
TOLERANCE = {"absolute": 0.002, "relative": 0.001}


@pytest.fixture
def kept(make_study, tmp_path):
    """A reference that two runs wrote, the studies' folders, and the runs' calibration."""
    reference, calibration = tmp_path / "results/reference", tmp_path / "calibration.tsv"
    shutil.move(reference / CALIBRATION, calibration)
    folders = [make_study("first"), make_study("second"), make_study("made", simulated=True)]
    keep(reference, shown_studies(folders[:1], {"first": {"title": "Our first"}}), calibration)
    keep(reference, shown_studies(folders[1:], {}), calibration)
    return reference, folders[:2], calibration


def test_the_reference_keeps_what_is_drawn_and_other_runs_studies(kept):
    reference = kept[0]
    assert read_table(reference / "index.tsv").dataset.tolist() == ["first", "second"]
    names = {path.name for path in (reference / "invented/first").iterdir()}
    tables = {"claims.tsv", "recordings.tsv", "scores.tsv", "drawn.tsv"}
    assert names == {*tables, "study.json", "curve.png", "extra.png"}


PROSE = """{% set score = study("first")["scores"].score[0] %}
## claimed
It claimed <much>.
## found
{{ expect(score < 0.9) }}
We found only {{ score }}, or {{ score | percent }}.
## method
It drew a curve.
## rests_on
Its rate is {{ study("first").claim("rate") | estimate }}.
## limits
- Few recordings.
"""


def findings_page(reference, style):
    shutil.rmtree("results/invented", ignore_errors=True)
    folder, drawn = reference / "invented/first", Path("out/invented/first/figures")
    drawn.mkdir(parents=True, exist_ok=True)
    draw("invented.figures", folder, [drawn / "curve.png", drawn / "extra.png"], style)
    write_findings(Path("findings.html"), [folder], Path("out"))
    return Path("findings.html").read_text()


def test_the_findings_need_the_reference_alone(kept, style):
    page = findings_page(kept[0], style)
    assert "On Our first.</b> It scored 0.8." in page
    assert page.count("<img") == 2
    assert "Your result" not in page


def test_the_prose_takes_its_numbers_from_the_tables_and_goes_when_they_belie_it(kept, style):
    Path("findings.md").write_text(PROSE)
    page = findings_page(kept[0], style)
    assert "It claimed &lt;much&gt;." in page
    assert "We found only 0.80, or 80%." in page
    assert "Its rate is 0.80 (0.70 to 0.85)." in page

    scores = kept[0] / "invented/first/scores.tsv"
    scores.write_text(scores.read_text().replace("0.8", "0.95"))
    page = findings_page(kept[0], style)
    assert "We found only" not in page
    assert "It scored 0.95." in page


def test_verify_compares_the_calibration_if_it_has_been_run(kept):
    reference, folders, calibration = kept
    assert "calibration: not compared" in verify(reference, folders, TOLERANCE)
    assert "calibration: agrees" in verify(reference, folders, TOLERANCE, calibration)
    calibration.write_text(calibration.read_text().replace("0.63", "0.64"))
    with pytest.raises(InputError, match=r"calibration: DIFFERS\n  row 3, holds: 0\.64"):
        verify(reference, folders, TOLERANCE, calibration)


@pytest.mark.slow
@pytest.mark.parametrize("width", [3.5, 7.0])
@pytest.mark.parametrize(("paper", "dataset"), kept_studies(REFERENCE))
def test_every_figure_of_the_reference_fits_a_journal(paper, dataset, width, style):
    use_style(style | {"width": width, "dpi": 100})
    results = PlotResults(REFERENCE / paper / dataset)
    assert not results.is_outdated
    module = f"{catalogue.PAPERS[paper]}.figures"
    figures = catalogue.about(paper)["figures"]
    found = {name: faults(figure_of(module, results, name)) for name in figures}
    assert {name: each for name, each in found.items() if each} == {}
