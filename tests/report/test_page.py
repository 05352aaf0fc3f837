import json
import re
from types import SimpleNamespace

import pytest

from eegrepro import catalogue
from eegrepro.assets import PACKAGE
from eegrepro.formats.tables import read_table, write_table
from eegrepro.report.markup import keys_as_code
from eegrepro.report.strip import strip
from eegrepro.steps.draw import draw

MARKUP = "<script>alert(1)</script> & {{ 7 * 7 }}"


def in_order(page, *texts):
    places = [page.partition("<main>")[2].index(text) for text in texts]
    return places == sorted(places)


def test_the_page_reads_as_an_article(make_study, write):
    page = write([make_study("bonn", "bonn")]).read_text()
    assert in_order(
        page,
        "Does the method work?",
        "It scored 0.8.",
        "Table I. Scores",
        "Printed in the paper",
        "Figure 1. The curve</h3>",
        "</b> The curve rises.",
        "The main claims",
        'class="reason">why rate',
        "It rests on amplitude.",
        "Our control.",
        "own limit.",
        "The claim of rate",
        "It shows no result.",
        "eegrepro made this page",
    )
    assert set(re.findall(r'href="#([^"]*)"', page)) <= set(re.findall(r'id="([^"]*)"', page))
    assert not re.search(r'(src|href)="(?!data:|#)', page)


def test_power_is_the_share_that_holds_under_the_published_effect(make_study, write):
    page = write([make_study("bonn", "bonn")]).read_text()
    assert re.findall(r"Simulated power (\d+)%; if overstated, [^\d]*(\d+)%", page) == [
        ("63", "11")
    ]


def test_a_figure_with_nothing_to_show_is_left_off(make_study, write):
    page = write([make_study("bonn", "bonn")]).read_text()
    assert page.count("<img") == 2
    assert "A blank caption." not in page
    assert "None. No electrodes." in page


def test_an_item_is_shown_from_the_dataset_that_it_names_or_else_from_the_first(make_study, write):
    path = write([make_study("a", "bonn"), make_study("b", "bonn", score=0.61)])
    page = path.read_text()
    assert "<td>0.9</td><td>0.61</td>" in page
    assert "<code>results/invented/b/scores.tsv</code>" in page
    assert "<code>results/invented/a/figures/curve.png</code>" in page
    assert "0.9 & 0.61" in (path.parent / "index-latex/invented-b-scores-as-shown.tex").read_text()


def test_the_first_screen_has_the_main_claims_and_the_chapter_all_headlines(make_study, write):
    first_screen, _, rest = write([make_study("bonn", "bonn")]).read_text().partition("<nav")
    names = r'<div class="name">The (\w+)'
    assert re.findall(names, first_screen) == ["rate", "protocol"]
    assert re.findall(names, rest) == ["rate", "protocol", "lead", "site"]


def test_what_went_wrong_comes_first_and_then_the_users_own_result(make_study, write):
    public = make_study("bonn", "bonn")
    own = make_study("mylab", score=0.61, warnings=["Nothing names the person."])
    page = write([public, own], {("invented", "far"): "The server is down."}).read_text()
    assert in_order(page, "The server is down.", "Nothing names", "scored 0.61", "scored 0.8")
    assert re.search(r'<details id="warnings"[^>]* open>', page)


def test_a_page_is_written_when_no_study_finished(make_study, write):
    assert "1 study did not finish" in write([], {("invented", "far"): "Down."}).read_text()


@pytest.mark.parametrize("source", [None, "bonn"])
def test_simulated_results_are_labelled_and_stay_out_of_the_headlines(make_study, write, source):
    path = write([make_study("made", source, simulated=True)], name="demo")
    page = path.read_text()
    assert in_order(page, "Simulated, not evidence", "It scored")
    assert page.count('<figcaption><span class="tag">Simulated') == page.count("<img") == 2
    assert "The main claims" not in page
    assert not re.search(r"power \d", page)
    assert 'href="findings.html"' in page
    assert "SIMULATED" in (path.parent / "demo-latex/invented-made-claims.tex").read_text()


def test_a_users_text_stays_text(make_study, write):
    own = make_study('a "b" <c>', warnings=[MARKUP])
    options = {own.name: {"title": MARKUP, "caveats": [MARKUP]}}
    page = write([own], {("invented", MARKUP): MARKUP}, **options).read_text()
    assert "<script" not in page
    assert "<c>" not in page
    assert "&lt;/script&gt; &amp; {{ 7 * 7 }}" in page


def test_tables_of_the_first_release_keep_their_drawings_and_are_marked(make_study, write, style):
    folder = make_study("mylab")
    record = json.loads((folder / "study.json").read_text())
    (folder / "drawn.tsv").unlink()
    kept, new = folder / "figures/curve.png", folder / "figures/extra.png"
    with pytest.raises(FileNotFoundError):
        draw("invented.figures", folder, [new], style)
    del record["warnings"], record["versions"]["eegrepro"]
    claims = read_table(folder / "claims.tsv")
    later = ["chance", "reason", "accepted_from", "accepted_to"]
    write_table(folder / "claims.tsv", claims.drop(columns=later))
    (folder / "study.json").write_text(json.dumps(record))
    before = kept.read_bytes()
    new.unlink()
    draw("invented.figures", folder, [kept, new], style)
    assert kept.read_bytes() == before
    page = write([folder]).read_text()
    assert in_order(page, "An earlier version", "1 not supported")
    assert page.count("<img") == 1


def claim(published, ours, low=float("nan"), high=float("nan"), chance=float("nan")):
    return SimpleNamespace(**locals(), accepted_from=float("nan"), accepted_to=float("nan"))


def test_a_claims_values_are_placed_to_scale():
    rate = strip(claim("0.9", "0.8", 0.7, 0.85, 0.5), [])
    assert rate.marks == {"published": 90, "ours": 80, "low": 70, "high": 85, "chance": 50}
    lead = strip(claim(0.04, 0.0), [claim(0.04, -0.1, -0.14, -0.05)])
    assert [*lead.ticks] == ["−0.15", "−0.1", "−0.05", "0", "0.05"]
    assert lead.marks == {"published": 95, "ours": 75}
    assert strip(claim("Cz", "Pz"), []) is None
    assert strip(claim(0, 0), []).marks == {"published": 0, "ours": 0}


def test_the_report_names_no_paper():
    files = [*PACKAGE.glob("report/*.py"), *PACKAGE.glob("report/templates/*")]
    text = "".join(file.read_text().lower() for file in files)
    assert [paper for paper in catalogue.modules_named("simulated") if paper in text] == []


def test_a_messages_keys_are_code_and_its_labels_stay_text():
    html = keys_as_code("set `skip_unreadable: true`, not `<b>` or `touch y`")
    assert html == "set <code>skip_unreadable: true</code>, not `&lt;b&gt;` or `touch y`"
