from dataclasses import replace

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from scipy.stats import binomtest, gmean, spearmanr
from sklearn import metrics

from eegrepro import InputError, catalogue
from eegrepro.papers.tito import evaluation, figures, summary
from eegrepro.papers.tito.analysis import analyse
from eegrepro.papers.tito.cohort import Patients, Windows
from eegrepro.papers.tito.features import extract
from eegrepro.papers.tito.method import ThresholdClassifier
from eegrepro.papers.tito.names import ALPHA, INTEGRAL, PARAMETERS
from eegrepro.papers.tito.ranking import bootstrap_means
from eegrepro.plots.style import use_style
from eegrepro.steps.tabulate import tabulate
from eegrepro.study.results import PlotResults, Results
from layout import faults
from support import extracted, prepare, shared, verdicts
from tito_support import PARAMS, cohort, recorded, study_of


@pytest.mark.parametrize("rule", [np.logical_and, np.logical_or])
def test_the_combination_finds_a_rule_that_neither_parameter_can(rule):
    integral, alpha = np.random.default_rng(0).integers(2, size=(2, 300, 1))
    y = rule(integral[:, 0] == 0, alpha[:, 0] == 1)
    windows = Windows({INTEGRAL: integral, ALPHA: alpha}, y, np.zeros(300, int))
    # Weighing the classes equally keeps "never" and "always" from being the best single ones.
    fitted = {name: ThresholdClassifier("balanced").fit(x, y) for name, x in windows.x.items()}
    assert (evaluation.combination(fitted, windows, "balanced").predict(windows) == y).all()
    assert fitted[ALPHA].score(alpha, y) < 1


def test_no_test_window_touches_a_learned_value():
    def cuts(*changed):
        items = [
            recorded(name, name[0], seizure=(5, 50), seed=1) if name in changed else item
            for item in cohort()
            for name in [item.entry.recording]
        ]
        return analyse(study_of(items)).tables["cuts"]

    original = cuts()
    pd.testing.assert_frame_equal(cuts("a2", "b2"), original)
    moved = cuts("a1")
    pd.testing.assert_frame_equal(
        *(t[t.patient == "b"].reset_index(drop=True) for t in (moved, original))
    )
    assert (moved.cut[:12] != original.cut[:12]).sum() >= 6


def test_no_protocol_finds_seizures_in_noise():
    tables = analyse(study_of(cohort("abcd", 4, effect=0))).tables
    assert tables["table3"].balanced_mean.mean() == pytest.approx(0.5, abs=0.015)
    assert tables["sensitivity"].integral_balanced.tolist() == pytest.approx([0.5, 0.5], abs=0.06)


def test_section_2_4_1_every_confusion_matrix_follows_from_the_published_cuts():
    items = cohort()
    tables = analyse(study_of(items)).tables
    truth = np.isin(np.arange(100), range(60, 90))
    own = tables["confusion"].set_index(["patient", "classifier"])
    carried = tables["transfer"].set_index(["cuts_from", "patient", "classifier"])
    for cut in tables["cuts"].query("classifier in (4, 12)").itertuples():
        for patient, item in (("a", items[2]), ("b", items[5])):
            values = item["series"][
                cut.classifier - 1, ["mean", "sd", "min", "max"].index(cut.statistic)
            ]
            alarms = values > cut.cut if cut.alarm == "above" else values < cut.cut
            cells = metrics.confusion_matrix(truth, alarms).ravel().tolist()
            assert (
                carried.loc[
                    (cut.patient, patient, cut.classifier), ["tn", "fp", "fn", "tp"]
                ].tolist()
                == cells
            )
            if patient == cut.patient:
                row = own.loc[patient, cut.classifier]
                assert [
                    row.accuracy,
                    row.balanced,
                    row.tp_rate,
                    row.precision,
                    row.baseline,
                ] == pytest.approx(
                    [
                        metrics.accuracy_score(truth, alarms),
                        metrics.balanced_accuracy_score(truth, alarms),
                        metrics.recall_score(truth, alarms),
                        metrics.precision_score(truth, alarms),
                        0.7,
                    ]
                )


def test_tables_2_and_3_summarise_the_confusion_matrices():
    tables = analyse(study_of(cohort("abc"))).tables
    scores = (
        tables["confusion"]
        .query("classifier <= 12")
        .pivot(index="patient", columns="classifier", values="accuracy")
    )
    table3 = tables["table3"].set_index("classifier")
    assert table3["rank"].tolist() == [*range(1, 13)]
    assert table3["mean"].round(12).is_monotonic_decreasing
    np.testing.assert_allclose(table3.sort_index()[["mean", "sd"]].T, [scores.mean(), scores.std()])
    listed = scores.loc["a", [*map(int, tables["table2"].classifiers[0].split(","))]]
    assert listed.tolist() == sorted(scores.loc["a"][scores.loc["a"].round(12) > 0.8], reverse=True)
    in_table_3 = [0.58, 0.76, 0.74, 0.45, 0.66, 0.86, 0.59, 0.71, 0.82, 0.67, 0.72, 0.65]
    assert tables["agreement"].rho[0] == pytest.approx(
        spearmanr(scores.mean().round(12), in_table_3)[0]
    )


def test_figure_2_narrowing_is_the_ratio_of_the_spread_in_and_outside_seizures():
    items = cohort()
    for n, item in enumerate(items):
        item["series"][5, 1] = np.where(np.isin(np.arange(100), range(60, 90)), n + 1, 10)
    ours = analyse(study_of(items)).outcomes["integral_narrows"].ours
    assert ours == pytest.approx(gmean(range(1, 7)) / 10)


def test_an_interval_counts_seizures_and_not_their_seconds():
    rates = evaluation.rates(np.array([1e9, 0, 100, 300]), np.array([10**9, 4]))
    low, high = binomtest(3, 4).proportion_ci(method="wilson")
    assert (rates["balanced_low"], rates["balanced_high"]) == pytest.approx(
        ((1 + low) / 2, (1 + high) / 2)
    )


def test_the_interval_of_a_mean_widens_where_patients_differ():
    perfect, useless = np.array([[[50, 0, 0, 50]]]), np.array([[[25, 25, 25, 25]]])
    draws = bootstrap_means([perfect, useless] * 10, np.random.default_rng(0))["accuracy"]
    assert (draws.mean(), draws.std()) == pytest.approx((0.75, 0.25 / 20**0.5), rel=0.05)


def test_event_scores_keep_stretches_apart():
    [file] = Patients.of(study_of([recorded("a", seizure=(90, 95))])).files
    alarms = np.isin(np.arange(100), [40, 92])
    assert evaluation.event_counts(alarms, [file]) == [(1, 1, 0, 100)]
    broken = replace(file, onsets=file.onsets + 1000 * (file.onsets >= 50))
    assert evaluation.event_counts(alarms, [broken]) == [(0, 0, 1, 50), (1, 1, 0, 50)]


def test_recordings_without_marks_or_subjects_form_a_pseudo_patient_by_group():
    groups = ["healthy"] * 2 + ["interictal"] * 4 + ["ictal"] * 3
    analysis = analyse(study_of([recorded(str(n), group=g) for n, g in enumerate(groups)]))
    split = analysis.tables["split"]
    assert split.role.tolist() == ["left out"] * 2 + ["reference", "test"] * 3 + ["reference"]
    assert split.seizure_windows.tolist() == [0] * 6 + [100] * 3
    assert "pseudo-patient" in analysis.warnings[0]
    assert any("healthy" in note for note in analysis.notes)
    outcome = verdicts("tito", analysis, "other data")
    assert (outcome["no_transfer"], outcome["integral_best"]) == ("not tested", "not tested")


def test_patients_who_cannot_be_tested_are_reported_and_change_nothing():
    ictal_only = [recorded(f"i{n}", "ictal", "ictal") for n in range(2)]
    others = [*cohort("o", 1), recorded("n1", "none", "interictal"), *ictal_only]
    analysis = analyse(study_of([*others, *cohort()]))
    assert analysis.tables["patients"].set_index("patient").note.to_dict() == {
        "a": "",
        "b": "",
        "ictal": "left out: one half of the files has no window outside a seizure",
        "none": "left out: no file with a seizure, where each half needs one",
        "o": "left out: one file with a seizure, where each half needs one",
    }
    assert sum("is left out" in note for note in analysis.notes) == 3
    pd.testing.assert_frame_equal(
        analysis.tables["table3"], analyse(study_of(cohort())).tables["table3"]
    )
    with pytest.raises(InputError, match="o: one file with a seizure"):
        analyse(study_of(others))


def test_a_band_that_one_recording_lacks_is_left_out_for_all():
    slow = recorded("slow", "a", seizure=(60, 90), parameters=PARAMETERS[:11])
    analysis = analyse(study_of([*cohort(), slow]))
    assert set(analysis.tables["table3"].parameter) == set(PARAMETERS[:11])
    assert any("Nyquist" in note and "gamma power" in note for note in analysis.warnings)


def written(items, folder):
    """Run the study into `folder`, as the workflow does."""
    names = ["claims", "recordings", *catalogue.about("tito")["tables"]]
    outputs = {name: folder / f"{name}.tsv" for name in names} | {"study": folder / "study.json"}
    dataset = {"own_data_of": [], "simulated": False, "planted": {}}
    facts = {"paper": "tito", "claims": catalogue.claims("tito"), "dataset": dataset}
    tabulate(analyse, study_of(items), facts, outputs)
    return Results(folder)


@pytest.mark.parametrize(
    ("parameter", "said", "not_said"),
    [
        (None, ["not shown to beat chance.", "explain nothing", "do not decide"], ["ranks"]),
        (
            INTEGRAL,
            ["ranks 1 of 12", "first place holds", "(lower) for the variance"],
            ["chance", "Alpha power ranks"],
        ),
        (
            ALPHA,
            ["not shown to beat chance.", "Alpha power ranks 1", "first place does not hold"],
            ["it ranks", "for the variance"],
        ),
    ],
)
def test_the_sentences_are_true_at_chance_and_whichever_parameter_wins(
    parameter, said, not_said, tmp_path
):
    effect = [9 * (name == parameter) for name in PARAMETERS]
    results = written(cohort("abcd", effect=effect), tmp_path)
    text = f"{summary.found(results)} {summary.rests_on(results)}"
    assert text.startswith("On 12 seizures and 2 electrodes,")
    assert [words for words in said + not_said if words in text] == said
    assert "other patients" not in text
    if parameter:
        table = summary.for_reader(results, "table3").set_index("Our rank")
        assert f". {parameter} (" in table["Parameter, by published rank"]["1"]
        assert table["Our accuracy ± SD"]["1"] == "1.00 ± 0.00"
        assert table["Published accuracy ± SD"].tolist()[:2] == ["0.86 ± 0.19", "0.82 ± 0.18"]


@pytest.mark.slow
def test_odd_names_and_series_that_never_vary_reach_the_figures(tmp_path):
    items = cohort(["007", "$x^$", "=1+1"], 2)
    for item in items:
        item["series"][:] = 1
    results = written(items, tmp_path)
    with mpl.rc_context():
        use_style({"width": 3.5, "dpi": 50, "font_size": 8})
        for name in catalogue.about("tito")["figures"]:
            assert faults(getattr(figures, name)(PlotResults(tmp_path))) == [], name
    table3, confusion = results["table3"], results["confusion"]
    assert table3.notna().all(axis=None)
    assert set(table3["mean"]) == {0.7}
    assert confusion.note[confusion.precision.isna()].str.contains("no alarm").sum() == len(
        confusion
    )


@pytest.mark.slow
def test_the_planted_ranking_is_recovered(tmp_path):
    study = extracted(extract, prepare(tmp_path, "sim-tito"), tmp_path / "features", PARAMS)
    analysis = analyse(study)
    assert analysis.tables["patients"].electrodes.nunique() == 8
    assert analysis.tables["table3"].parameter[:2].tolist() == [INTEGRAL, ALPHA]
    planted = catalogue.claims("tito")["integral_accuracy"]["planted"]["value"]
    ours = analysis.outcomes["integral_accuracy"].measurements["plain accuracy"].ours
    assert ours == pytest.approx(planted, abs=0.01)
    assert set(verdicts("tito", analysis)) == {
        "recovered",
        "not tested",
        "consistent",
        "inconsistent",
    }


@pytest.mark.slow
def test_real_seizure_clips_give_a_ranking(tmp_path):
    study = extracted(extract, shared("excerpts/chb-clips/recordings.tsv"), tmp_path, PARAMS)
    tables = analyse(study).tables
    assert tables["patients"].test_seizures.tolist() == [3, 1, 3]
    assert tables["table3"].notna().all(axis=None)
    assert set(tables["table3"].baseline) == {0.5}
