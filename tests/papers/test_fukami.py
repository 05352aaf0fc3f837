from dataclasses import replace

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from scipy.stats import ttest_ind

from eegrepro import InputError, catalogue
from eegrepro.assets import load_yaml
from eegrepro.datasets.simulation import write_edf
from eegrepro.formats.sheet import Entry, write_sheet
from eegrepro.papers.fukami import figures, simulated, summary
from eegrepro.papers.fukami.analysis import analyse
from eegrepro.papers.fukami.claims import prominence
from eegrepro.papers.fukami.features import extract
from eegrepro.plots.style import use_style
from eegrepro.recording import Event
from eegrepro.steps.tabulate import tabulate
from eegrepro.study.results import PlotResults, Results
from layout import faults
from support import extracted, params_of, prepare, verdicts

QUICK = {"draws": 5, "permutations": 49}
ELSEWHERE = {
    "band": "beta",
    "electrode": "O1",
    "first_section": "POST HV 1:00",
    "last_section": "POST HV 3:30",
}


def simulated_study(folder, **options):
    sheet = prepare(folder, "sim-fukami", **options)
    params = params_of("fukami", **QUICK, sensitivity={"taper": [], "high_pass": []})
    analysis = analyse(extracted(extract, sheet, folder / "features", params))
    return analysis, verdicts("fukami", analysis, planted=simulated.plan(options).planted)


@pytest.mark.slow
def test_the_search_finds_an_effect_planted_elsewhere(tmp_path):
    analysis, found = simulated_study(tmp_path, **ELSEWHERE, controls=10, patients=10)
    assert analysis.tables["best"].iloc[0][[*ELSEWHERE]].to_dict() == ELSEWHERE
    assert (found == "recovered").sum() == 6
    assert "missed" not in set(found)


@pytest.mark.slow
def test_the_search_finds_the_papers_place(tmp_path):
    analysis, found = simulated_study(tmp_path)
    assert analysis.tables["best"].iloc[0, :4].tolist() == [
        "theta",
        "Cz",
        "HV 1:30",
        "POST HV 1:30",
    ]
    assert (found == "recovered").sum() == 7
    planted = catalogue.claims("fukami")["beats_chance"]["planted"]["value"]
    assert analysis.outcomes["beats_chance"].ours == pytest.approx(planted, abs=0.03)


def test_no_accuracy_is_planted_for_a_weak_effect():
    assert simulated.plan({"effect": 0.1}).planted["beats_chance"] is None
    assert "beats_chance" not in simulated.plan({}).planted


@pytest.mark.slow
def test_with_no_effect_the_nested_accuracy_is_at_chance(tmp_path):
    analysis, found = simulated_study(tmp_path, effect=0, controls=14, patients=14)
    nested = analysis.outcomes["beats_chance"]
    assert nested.low < 0.5 < nested.high
    assert analysis.tables["search"].p_corrected.min() > 0.05
    assert found[found != "not tested"].to_dict() == {
        "beats_chance": "recovered",
        "whole_count": "consistent",
    }
    assert verdicts("fukami", analysis, "other data")["band"] == "inconclusive"


@pytest.fixture(scope="module")
def clinic(tmp_path_factory):
    """A user's EDF+ files. Patients' theta rises at Cz; three recordings have a fault each."""
    folder, rng, entries = tmp_path_factory.mktemp("clinic"), np.random.default_rng(0), []
    for n, subject in enumerate(["007", "$x$", "=1+1", *"abcdefg", "007"]):
        group, rate = ("control", "epilepsy")[n % 2], (100, 128)[n % 3 == 0]
        time = np.arange(rate * (400 if n == 4 else 520)) / rate
        signals = rng.normal(size=(5, len(time)))
        theta = sum(np.sin(2 * np.pi * hertz * time) for hertz in range(4, 8))
        signals[0] += 0.25 * theta * (time >= 95) * (time < 365) * (group == "epilepsy")
        labels = ["Cz", "Fz", "C3", "O2", "T4"][: 4 if n == 5 else 5]
        start = 10 if n == 9 else 35
        events = [Event(start, 0, "HV Begin"), Event(start + 240, 0, "End HV")]
        write_edf(folder / f"{n}.edf", signals[: len(labels)], rate, labels, events)
        entries.append(Entry(folder / f"{n}.edf", f"r{n}", subject, group))
    write_sheet(folder / "sheet.tsv", entries)
    return extracted(extract, folder / "sheet.tsv", folder / "f", params_of("fukami", **QUICK))


def changed(study, groups=None, **params):
    items = [
        replace(item, entry=replace(item.entry, group=groups[int(item.entry.recording[1:])]))
        if groups
        else item
        for item in study.items
    ]
    return replace(study, items=items, params=params_of("fukami", **QUICK | params))


def test_a_users_sheet_runs_and_its_losses_are_reported(clinic):
    analysis = analyse(clinic)
    assert analysis.tables["best"].iloc[0, :4].tolist() == [
        "theta",
        "Cz",
        "HV 1:30",
        "POST HV 1:30",
    ]
    cohort = analysis.tables["cohort"].set_index("recording")
    assert cohort.sections[["r0", "r4", "r9"]].tolist() == [16, 12, 0]
    assert cohort.note["r5"] == "lacks T8"
    assert "the reference" in cohort.note["r9"]
    assert "Control: 5, epilepsy: 4" in analysis.notes[0]
    assert verdicts("fukami", analysis, "other data")["band"] == "not tested"
    assert not analysis.warnings


def test_a_person_who_lacks_the_chosen_place_is_warned_of(clinic):
    first, *others = clinic.items
    renamed = replace(first.facts, channels=["Pz", *first.facts.channels[1:]])
    analysis = analyse(replace(clinic, items=[replace(first, facts=renamed), *others]))
    assert "lack part of the chosen period: 1" in analysis.warnings[0]


def test_recordings_without_a_subject_are_warned_of(clinic):
    items = [replace(item, entry=replace(item.entry, subject="")) for item in clinic.items]
    assert "person in 10 of 10" in analyse(replace(clinic, items=items)).warnings[0]


def test_a_persons_recordings_are_averaged(clinic):
    z = analyse(changed(clinic, [""] * 11)).tables["z"].query("person == '007'")
    own = [
        i["z"][0, ..., 3:7].mean(axis=-1).ravel() for i in clinic.items if i.entry.subject == "007"
    ]
    assert len(own) == 2
    np.testing.assert_allclose(z.z_theta, np.mean(own, axis=0), atol=1e-4)


def test_the_tables_intervals_and_tests_follow_from_z(clinic):
    analysis = analyse(clinic)
    z = analysis.tables["z"].query("electrode == 'Cz'")
    z = z.pivot(index=["group", "person"], columns="section", values="z_theta")
    place = "band == 'theta' and electrode == 'Cz' and section == 'HV 0:30'"
    expected = ttest_ind(z["HV 0:30"]["epilepsy"], z["HV 0:30"]["control"])
    row = analysis.tables["search"].query(place).iloc[0]
    assert (row.t, row.p) == pytest.approx(expected, abs=1e-3)
    mean = z[simulated.SECTIONS[2:11]].mean(axis=1)
    ours = analysis.outcomes["theta_at_cz"]
    interval = ttest_ind(mean["epilepsy"], mean["control"]).confidence_interval()
    assert (ours.low, ours.high) == pytest.approx(interval, abs=1e-3)


def test_the_seed_alone_decides_the_draws(clinic):
    first, again = (analyse(clinic).tables["runs"] for _ in range(2))
    pd.testing.assert_frame_equal(first, again)
    other = analyse(replace(clinic, params=clinic.params | {"seed": 1}))
    assert not first.equals(other.tables["runs"])


def test_prominence_ignores_scale_and_a_steady_slope():
    bump = np.isin(np.arange(1, 41), range(4, 8)).astype(float)
    heights = prominence(np.array([bump, 9 * bump + 5, np.arange(40.0)]), 4, 7)
    np.testing.assert_allclose(heights, [1 / 0.3, 1 / 0.3, 0], atol=1e-12)


@pytest.mark.parametrize(
    ("groups", "params", "cause"),
    [
        (["control"] * 10 + ["epilepsy"], {}, "both as controls and as patients:\n  007"),
        (["control"] * 10 + [""], {}, "no `group` for\n  r10"),
        (None, {"condition": "awake"}, "left with no recording"),
        (None, {"leave_out": ["r11"]}, "no recording is named 'r11'"),
        (None, {"bands": {"gamma": [30, 70]}}, "end by `max_frequency`"),
    ],
)
def test_an_unusable_cohort_is_refused(clinic, groups, params, cause):
    with pytest.raises(InputError, match=cause):
        analyse(changed(clinic, groups, **params))


@pytest.mark.parametrize(
    ("groups", "undrawn"),
    [
        pytest.param(
            [""] * 11, {"accuracy", "controls", "fig4_p_values", "search"}, id="one group"
        ),
        pytest.param(None, set(), id="two groups", marks=pytest.mark.slow),
    ],
)
def test_every_table_and_figure_is_written(clinic, tmp_path, groups, undrawn):
    report = catalogue.about("fukami")
    names = ["claims", "recordings", *report["tables"]]
    outputs = {name: tmp_path / f"{name}.tsv" for name in names} | {
        "study": tmp_path / "study.json"
    }
    dataset = {"own_data_of": [], "simulated": False, "planted": {}}
    about = {
        "paper": "fukami",
        "claims": load_yaml("config/claims/fukami.yaml"),
        "dataset": dataset,
    }
    tabulate(analyse, changed(clinic, groups), about, outputs)
    assert ("only describe" in summary.found(Results(tmp_path))) == (groups is not None)
    assert ("none of the" in summary.rests_on(Results(tmp_path))) == (groups is not None)
    assert summary.for_reader(Results(tmp_path), "best").empty == (groups is not None)
    with mpl.rc_context():
        use_style({"width": 3.5, "dpi": 100, "font_size": 8})
        drawn = {name: getattr(figures, name)(PlotResults(tmp_path)) for name in report["figures"]}
        if groups is None:
            assert {name: found for name in drawn if (found := faults(drawn[name]))} == {}
    assert {name for name, figure in drawn.items() if not figure.axes} == undrawn
    assert sum(len(axes.images) for axes in drawn["fig2_scalp_maps"].axes) == 16
