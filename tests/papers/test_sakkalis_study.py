from dataclasses import replace

import matplotlib as mpl
import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests

from eegrepro import InputError, catalogue
from eegrepro.assets import load_yaml
from eegrepro.datasets.simulation import write_edf
from eegrepro.formats.sheet import Entry, write_sheet
from eegrepro.papers.sakkalis import fast, figures, method, summary
from eegrepro.papers.sakkalis.analysis import analyse, check_study
from eegrepro.papers.sakkalis.claims import measure
from eegrepro.papers.sakkalis.design import design_of
from eegrepro.papers.sakkalis.features import extract
from eegrepro.papers.sakkalis.halves import Alteration, Epochs, healthy_halves
from eegrepro.papers.sakkalis.simulated import CHANNELS, FLOOR, RATE, simulate
from eegrepro.plots.style import use_style
from eegrepro.steps.tabulate import tabulate
from eegrepro.study.results import PlotResults, Results
from layout import faults
from support import extracted, params_of, prepare, verdicts

PARAMS = params_of(
    "sakkalis",
    seconds=5,
    state_noises=[1e-3],
    priors=[0.01],
    other_epochs=1,
    common_floors=[8.0],
    permutations=49,
    splits=40,
    folds=5,
    repeats=2,
)
KEPT = ["Fp1", "Fp2", "F7", "F8", "C3", "C4", "O1"]
ABOUT = catalogue.about("sakkalis")
PLANTED = [name for name, claim in catalogue.claims("sakkalis").items() if "planted" in claim]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """The simulated cohort, cut down to 10 + 10 people and seven channels."""
    folder, rng, entries = tmp_path_factory.mktemp("sakkalis"), np.random.default_rng(0), []
    for number, group in enumerate(["control", "epilepsy"] * 10):
        for task in ("subtraction", "rest"):
            path = folder / f"{number}-{task}.edf"
            signals = simulate(rng, group, task)[[CHANNELS.index(name) for name in KEPT]]
            write_edf(path, signals, RATE, KEPT)
            entries.append(Entry(path, path.stem, f"{number:03d}", group, task))
    write_sheet(folder / "sheet.tsv", entries)
    return extracted(extract, folder / "sheet.tsv", folder / "features", PARAMS)


@pytest.fixture(scope="module")
def analysis(study):
    """With a column `site` that gives away everyone's group but one patient's."""
    site = relabelled(study, others=lambda e: {"site": "a" if e.subject == "001" else e.group})
    return analyse(replace(site, confounds=["site"]))


def claims_of(study):
    return measure(design_of(study), study)


def controls(analysis):
    return analysis.tables["controls"].set_index("key")


def relabelled(study, keep=lambda entry: True, **changes):
    """The same features under another sheet. A change is a function of the row."""
    items = [
        replace(item, entry=replace(item.entry, **{k: f(item.entry) for k, f in changes.items()}))
        for item in study.items
        if keep(item.entry)
    ]
    return replace(study, items=items)


def test_section_2_5_tests_follow_from_the_biomarkers_table(analysis):
    scores = analysis.tables["scores"].query("condition == 'rest' and method == 'wt'")
    values = analysis.tables["biomarkers"].query("condition == 'rest' and method == 'wt'")
    groups = values[values.channel == "C3"].groupby("group").theta
    controls, patients = (each.to_numpy() for _, each in groups)
    row = scores.query("channel == 'C3' and band == 'theta'").iloc[0]
    assert (row.t, row.p) == pytest.approx(stats.ttest_ind(patients, controls, equal_var=False))
    assert row.p_levene == pytest.approx(stats.levene(controls, patients, center="mean").pvalue)
    assert row.p_normal_second == pytest.approx(stats.normaltest(patients).pvalue)
    ks = stats.kstest(
        patients, stats.norm(patients.mean(), patients.std(ddof=1)).cdf, method="approx"
    )
    assert row.p_ks_second == pytest.approx(ks.pvalue)
    found = fast.hits(np.r_[controls, patients][:, None], np.repeat([False, True], 10)[:, None])
    assert (row.specificity, row.sensitivity) == (found[:10].mean(), found[10:].mean())
    assert row.auc == stats.mannwhitneyu(patients, controls).statistic / 100
    np.testing.assert_allclose(scores.p_holm, multipletests(scores.p, method="holm")[1])
    np.testing.assert_allclose(scores.p_fdr, multipletests(scores.p, method="fdr_bh")[1])


def test_what_is_planted_is_recovered(analysis):
    found = verdicts("sakkalis", analysis)
    # Of 20 people one is 0.05, so they cannot show that two orders are closer than that.
    assert set(found[PLANTED].drop("higher_order")) == {"recovered"}


@pytest.mark.slow
def test_the_demos_cohort_recovers_all_that_it_plants(tmp_path):
    sheet = prepare(tmp_path / "data", "sim-sakkalis")
    study = extracted(extract, sheet, tmp_path / "features", params_of("sakkalis"))
    assert set(verdicts("sakkalis", claims_of(study))[PLANTED]) == {"recovered"}


def test_nothing_is_recovered_at_rest_once_the_groups_are_mixed(study):
    mixed = relabelled(study, group=lambda e: "control" if int(e.subject) < 10 else "epilepsy")
    found = verdicts("sakkalis", claims_of(mixed))
    assert set(found[["arma_best", "arma_most", "arma_ahead", "more_power"]]) == {"missed"}


def test_added_noise_separates_healthy_halves_by_the_papers_arma_alone(analysis):
    clean, noisy = analysis.tables["noise_floor_summary"].set_index("noise").to_numpy()
    np.testing.assert_allclose([*clean, *noisy[:2]], 0.5, atol=0.08)
    assert noisy[2] > 0.95 > 0.7 > noisy[3]
    assert set(analysis.tables["noise_floor"].people) == {10}


def test_a_common_floor_hides_the_added_noise_and_a_low_pass_does_not(analysis):
    rows = controls(analysis).loc[["noise", "noise_on_floor:8", "lowpass"]]
    assert rows.ours["noise"] > 0.95
    assert rows.ours["noise_on_floor:8"] < 0.6
    assert rows.difference_low["lowpass"] > 0.3
    np.testing.assert_allclose(rows.reference, 0.5, atol=0.08)
    lowpass = analysis.tables["lowpass"].query("floor == 1").set_index("method")
    assert lowpass.auc["arma"].min() > 0.95
    np.testing.assert_allclose(lowpass.auc["ft"], 0.5, atol=0.05)


@pytest.mark.parametrize("accident", ["noise", "lowpass"])
def test_an_accident_misleads_every_model_whose_error_variance_is_fixed(analysis, accident):
    rows = controls(analysis).rename(lambda key: key.removeprefix(f"{accident}:"))
    assert rows.ours[["least_squares", "lowest_order", "gamma2"]].min() > 0.9
    assert rows.difference_high[["ft", "wt"]].max() < -0.2
    assert rows.difference["arma_scaled"] < -0.2
    np.testing.assert_allclose(rows.difference, rows.ours - rows.reference, atol=1e-9)


def test_a_confound_is_set_against_arma_and_undoes_its_verdicts(analysis):
    rows = controls(analysis)
    assert rows.ours["confound:site"] == pytest.approx(0.975)
    assert rows.reference["confound:site"] > 0.95
    assert rows.difference_high["groups:ft"] < 0
    found = verdicts("sakkalis", analysis, "other data")
    assert set(found[["arma_best", "arma_ahead", "more_power"]]) == {"inconclusive"}


def test_the_own_floor_is_the_simulated_one(study):
    design = design_of(study)
    patients = [i for i, case in enumerate(design.cases) if case.group == "epilepsy"]
    assert Epochs(design, patients, PARAMS).own_floor() == pytest.approx(FLOOR, rel=0.1)


def test_added_noise_follows_the_seed(study):
    def noisy(seed):
        epochs = Epochs(design_of(study), [0], PARAMS | {"seed": seed})
        return epochs.biomarkers(method.biomarkers, Alteration(1.0)).tolist()

    assert noisy(0) == noisy(0) != noisy(1)


@pytest.mark.slow
def test_at_128_hz_the_planted_effect_fades_and_arma_claims_are_not_tested(study, tmp_path):
    sheet = study.items[0].entry.path.with_name("sheet.tsv")
    params = PARAMS | {"rate": 128.0, "orders": [], "state_noises": [], "other_epochs": 0}
    slow = extracted(extract, sheet, tmp_path, params)
    result = claims_of(slow)
    assert result.outcomes["arma_most"].ours < 0.8 < claims_of(study).outcomes["arma_most"].ours
    found = verdicts("sakkalis", result, "other data")
    assert set(found.drop(["fourier_ahead"])) == {"not tested"}
    assert "needs a rate above 200 Hz" in healthy_halves(design_of(slow), slow)[1][0]


def test_the_sweeps_hold_the_study_as_configured(analysis):
    rest = {k: analysis.tables[k].query("condition == 'rest'") for k in ("scores", "sensitivity")}
    mean = rest["scores"].query("method == 'arma' and band != 'gamma2'").accuracy.mean()
    swept = rest["sensitivity"].set_index("value").mean_accuracy
    np.testing.assert_allclose(swept[["(18, 5)", "0.0001", "1", "fixed"]], mean)
    assert swept["0.01"] != mean
    assert swept["estimated"] < mean - 0.1
    again = analysis.tables["stability"].query("condition == 'rest' and method == 'arma'")
    assert again.epoch.tolist() == [1, 2]
    assert 0.8 < again.correlation.iloc[1] < 1


def test_one_group_is_compared_between_conditions_within_people(study):
    result = analyse(relabelled(study, lambda e: e.group == "control" and e.recording != "0-rest"))
    row = result.tables["best"].query("method == 'arma'").iloc[0]
    assert (row.condition, row.accuracy) == ("rest against subtraction", 1)
    values = result.tables["biomarkers"].query("method == 'ft' and channel == 'Fp1'")
    pairs = values.pivot(index="person", columns="condition", values="delta").dropna()
    expected = stats.ttest_rel(pairs.subtraction, pairs.rest).statistic
    assert result.tables["scores"].t[0] == pytest.approx(expected)
    assert set(verdicts("sakkalis", result, "other data")) == {"not tested"}


def test_with_no_condition_a_persons_first_recording_is_used(study):
    design = design_of(relabelled(study, condition=lambda e: ""))
    assert {case.item.entry.recording.split("-")[1] for case in design.cases} == {"rest"}
    assert "20 later are not" in design.notes[0]


def test_conditions_that_merely_name_the_groups_are_pooled(study):
    design = design_of(
        relabelled(study, lambda e: e.condition == "rest", condition=lambda e: e.group)
    )
    assert [(each.name, len(each.y)) for each in design.contrasts] == [("all", 20)]


def test_features_of_the_first_release_give_a_study_without_the_controls_on_noise(study):
    def first_release(item):
        arrays = {name: item[name] for name in item.arrays if name != "deviations0"}
        return replace(item, arrays=arrays, facts=replace(item.facts, version=1))

    result = analyse(replace(study, items=[*map(first_release, study.items)]))
    assert [*controls(result).index] == ["groups:ft", "groups:wt", "groups:arma_scaled"]
    assert "stored without" in result.notes[-1]


def test_the_check_needs_no_biomarker(study, analysis):
    items = [
        replace(item, arrays={name: item[name] for name in ("conditions", "channels0")})
        for item in study.items
    ]
    assert check_study(replace(study, items=items)).available == analysis.available


def test_few_people_decide_nothing(study):
    result = analyse(relabelled(study, lambda e: int(e.subject) < 6))
    assert set(verdicts("sakkalis", result, "other data")) == {"not tested"}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"subject": lambda e: "one"}, "both as controls and as patients"),
        ({"group": lambda e: "ictal"}, "every recording is ictal"),
        ({"group": lambda e: "" if e.subject == "003" else e.group}, "3-rest"),
        ({"others": lambda e: {"lowpass": "none"}}, "0-rest: the sheet's `lowpass` is 'none'"),
        ({"others": lambda e: {"lowpass": "0"}}, "give it in Hz"),
    ],
)
def test_a_sheet_that_cannot_be_analysed_is_refused(study, changes, message):
    with pytest.raises(InputError, match=message):
        analyse(relabelled(study, **changes))


def written(analysis, study, folder):
    dataset = {"own_data_of": [], "simulated": False, "planted": {}}
    claims = load_yaml("config/claims/sakkalis.yaml")
    outputs = {name: folder / f"{name}.tsv" for name in ("claims", "recordings", *ABOUT["tables"])}
    about = {"paper": "sakkalis", "claims": claims, "dataset": dataset}
    tabulate(lambda _: analysis, study, about, outputs | {"study": folder / "study.json"})
    return Results(folder)


def faults_of(results, width):
    with mpl.rc_context():
        use_style({"width": width, "font_size": 8.0, "dpi": 100})
        drawn = {n: getattr(figures, n)(PlotResults(results.folder)) for n in ABOUT["figures"]}
        return [(name, fault) for name, figure in drawn.items() for fault in faults(figure)]


def test_the_summary_of_the_planted_effect_keeps_its_conditions(analysis, study, tmp_path):
    results = written(analysis, study, tmp_path)
    found, rests_on = summary.found(results), summary.rests_on(results)
    assert "have more power, tell them from controls (rest) with an accuracy of 1.00" in found
    assert "is inconclusive: the confound 'site' predicts the groups as well." in found
    assert "cannot separate it from epilepsy" in rests_on
    assert "2 µV of noise, on their own noise floor of 1 µV, raises" in rests_on
    assert "low-pass after 1 µV of noise raises" in rests_on
    table = summary.for_reader(results, "best").set_index(["Condition", "Power"]).Published
    assert table[table != ""].to_dict() == {
        ("rest", "ARMA"): "1.00",
        ("subtraction", "wavelet"): "0.80",
    }


def summary_at_rest(study, folder, group, **changes):
    """With these groups, and a column `site` that has nothing to do with them."""
    study = relabelled(
        study,
        lambda e: e.condition == "rest",
        group=group,
        others=lambda e: {"site": "ab"[int(e.subject) // 2 % 2]},
    )
    params = PARAMS | {"priors": [], "lowpass_cutoff": None, "common_floors": []} | changes
    study = replace(study, params=params, confounds=["site"])
    results = written(analyse(study), study, folder)
    return summary.found(results), summary.rests_on(results)


def test_the_summary_at_chance_claims_nothing(study, tmp_path):
    def mixed(entry):
        return "control" if int(entry.subject) < 10 else "epilepsy"

    found, rests_on = summary_at_rest(study, tmp_path, mixed, added_noise=[0.001])
    assert found.startswith("ARMA is not shown to tell patients from controls")
    assert "is not shown to raise" in rests_on
    assert "raises" not in rests_on
    assert "cannot separate" not in rests_on


def test_the_summary_of_the_opposite_effect_says_so(study, tmp_path):
    def swapped(entry):
        return "epilepsy" if entry.group == "control" else "control"

    found, _ = summary_at_rest(study, tmp_path, swapped, added_noise=[])
    assert "patients have less power" in found


@pytest.mark.slow
def test_a_single_unlabelled_recording_gives_every_table_and_figure(study, tmp_path):
    alone = relabelled(study, lambda e: e.recording == "0-rest", group=lambda e: "")
    results = written(analyse(alone), alone, tmp_path)
    assert not faults_of(results, 7)
    assert summary.found(results).endswith("test no claim.")
    assert "none of the controls" in summary.rests_on(results)


@pytest.mark.slow
@pytest.mark.parametrize("width", [3.5, 7])
def test_no_figure_overlaps_or_is_clipped(analysis, study, tmp_path, width):
    assert not faults_of(written(analysis, study, tmp_path), width)


@pytest.mark.slow
def test_mixed_rates_and_channels_with_odd_labels(tmp_path):
    rng, entries = np.random.default_rng(0), []
    for number, group in enumerate(["healthy", "interictal"] * 4):
        rate, labels = (64, ["$a", "007"]) if number else (128, ["007", "extra", "$a"])
        path = tmp_path / f"{number}.edf"
        write_edf(path, rng.normal(size=(len(labels), (6 + number) * rate)), rate, labels)
        entries.append(Entry(path, f"={number}", group=group, condition="$x^$"))
    write_sheet(tmp_path / "sheet.tsv", entries)
    study = extracted(extract, tmp_path / "sheet.tsv", tmp_path / "features", PARAMS)
    design = design_of(study)
    assert (design.channels, design.bands[-1]) == (["007", "$a"], "gamma1")
    assert "Set `rate: 64`" in design.doubt
    assert not faults_of(written(analyse(study), study, tmp_path), 7)
    params = PARAMS | {"rate": 64.0}
    assert not design_of(
        extracted(extract, tmp_path / "sheet.tsv", tmp_path / "at64", params)
    ).doubt
