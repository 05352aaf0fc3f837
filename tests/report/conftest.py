"""An invented paper, so that the page is tested apart from any real one."""

import json
import math
import sys
from types import SimpleNamespace

import matplotlib as mpl
import pandas as pd
import pytest

from eegrepro import catalogue
from eegrepro.formats.tables import write_table
from eegrepro.plots.style import new_figure, not_drawn
from eegrepro.steps.draw import draw

ABOUT = {
    "authors": "Invented et al.",
    "title": "A paper",
    "question": "Does the method work?",
    "choices": ["window"],
    "caveats": ["The paper's own limit."],
    "headline": ["scores"],
    "main_claims": ["rate", "protocol"],
    "key_figures": ["extra", "blank"],
    "paper_items": [
        {"number": "Figure 1", "shows": "The curve", "figure": "curve", "lead": True},
        {"number": "Figure 2", "shows": "A scalp map", "figure": "blank", "lead": True},
        {"number": "Figure 3", "shows": "A flow chart", "why_none": "It shows no result."},
        {"number": "Table I", "shows": "Scores", "table": "scores", "lead": True, "dataset": "b"},
    ],
    "tables": {"scores": "Scores.", "drawn": "Large and drawn.", "spare": "Large and unused."},
    "figures": {
        "curve": "Figure 1. The curve rises.",
        "blank": "A blank caption.",
        "extra": "Our control.",
    },
}
CLAIMS = {name: {"headline": f"the {name}"} for name in ("rate", "lead", "site", "protocol")}
ROWS = [
    ("rate", 0.9, 0.8, 0.7, 0.85, "not supported", 0.5),
    ("lead", 0.04, -0.02, -0.05, 0.01, "inconclusive", 0),
    ("site", "Cz", "Cz", math.nan, math.nan, "supported", math.nan),
    ("protocol", 0.7, math.nan, math.nan, math.nan, "not tested", math.nan),
]


def curve(results):
    figure = new_figure(0.4)
    figure.figimage([results["drawn"].value])  # Axes would take most of these tests' time.
    return figure


@pytest.fixture
def style():
    with mpl.rc_context():
        yield {"width": 7.0, "font_size": 8.0, "dpi": 50}


@pytest.fixture
def make_study(tmp_path, monkeypatch, style):
    """Writes and draws a study of the invented paper, in a folder that has its own reference."""
    figures = SimpleNamespace(curve=curve, extra=curve, blank=lambda _: not_drawn("no electrodes."))
    summary = SimpleNamespace(
        found=lambda results: f"It scored {results['scores'].score[0]}.",
        rests_on=lambda _: "It rests on amplitude.",
        for_reader=lambda results, name: pd.DataFrame(
            {"Printed in the paper": "0.9", "Ours": results[name].score.astype(str)}
        ),
    )
    monkeypatch.setitem(sys.modules, "invented.figures", figures)
    monkeypatch.setitem(sys.modules, "invented.summary", summary)
    monkeypatch.setitem(catalogue.PAPERS, "invented", "invented")
    monkeypatch.setattr(catalogue, "about", lambda _: ABOUT)
    monkeypatch.setattr(catalogue, "claims", lambda _: CLAIMS)
    monkeypatch.setattr(catalogue, "file_of", lambda _, name: tmp_path / name)
    catalogue.sources()  # Cached before `modules_named` is replaced.
    monkeypatch.setattr(catalogue, "modules_named", lambda name: {"invented": f"invented.{name}"})
    monkeypatch.chdir(tmp_path)
    (tmp_path / "results/reference/calibration").mkdir(parents=True)
    power = {"paper": "invented", "claim": "rate", "scenario": ["null", "published", "overstated"]}
    write_table(
        tmp_path / "results/reference/calibration/calibration.tsv",
        pd.DataFrame(power | {"holds": [0.02, 0.63, 0.11]}),
    )

    def make(name, source=None, simulated=False, score=0.8, warnings=()):
        folder = tmp_path / "results/invented" / name
        (folder / "figures").mkdir(parents=True)
        columns = ["claim", "published", "ours", "low", "high", "verdict", "chance"]
        claims = pd.DataFrame(ROWS, columns=columns)
        basis = "simulation" if simulated else "other data"
        tables = {
            "claims": claims.assign(
                statement="The claim of " + claims.claim,
                note="",
                criterion="near 1",
                basis=basis,
                reason="why " + claims.claim,
                accepted_from=[0.86, 0, math.nan, 0.65],
                accepted_to=math.nan,
            ),
            "recordings": pd.DataFrame({"recording": ["a"], "status": "read", "note": ""}),
            "scores": pd.DataFrame({"score": [score]} | {f"column {n}": n for n in range(20)}),
            "drawn": pd.DataFrame({"value": range(9), "padding": "x" * 10_000}),
            "spare": pd.DataFrame({"value": range(9), "padding": "x" * 10_000}),
        }
        for table, rows in tables.items():
            write_table(folder / f"{table}.tsv", rows)
        dataset = {"name": name, "source": source, "simulated": simulated}
        record = {
            "paper": "invented",
            "dataset": dataset | {"files": 0, "sha256": "0" * 64},
            "basis": basis,
            "recordings": 1,
            "left_out": 0,
            "notes": [],
            "warnings": [*warnings],
            "params": {"window": 2},
            "versions": {"eegrepro": "0.2.0"},
        }
        (folder / "study.json").write_text(json.dumps(record))
        files = [folder / f"figures/{figure}.png" for figure in ABOUT["figures"]]
        draw("invented.figures", folder, files, style)
        return folder

    return make


@pytest.fixture
def write(tmp_path):
    """Writes the page of some studies, and returns its path."""
    from eegrepro.report.page import write_report

    def of(folders, unfinished=None, name="index", **datasets):
        config = {"seed": 0, "skip_unreadable": False, "figures": {}, "datasets": datasets}
        path = tmp_path / f"results/report/{name}.html"
        write_report(path, folders, unfinished or {}, config)
        return path

    return of
