"""The whole study from signals, on cohorts where each control's answer is known."""

from dataclasses import replace
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pytest
import pywt
from scipy.signal import freqz

from eegrepro import Recording, catalogue, read_recording
from eegrepro.datasets import bonn
from eegrepro.datasets.simulation import rhythm
from eegrepro.formats.features import Facts
from eegrepro.formats.sheet import Entry
from eegrepro.papers.yucel import figures, method, summary
from eegrepro.papers.yucel.analysis import analyse
from eegrepro.papers.yucel.features import (
    first_pass,
    recurrence_curves,
    second_pass,
    split_at_gamma,
    vote,
)
from eegrepro.plots.style import use_style
from eegrepro.steps.load import load_study
from eegrepro.steps.tabulate import tabulate
from eegrepro.study.results import PlotResults, Results
from eegrepro.study.study import Item, Study
from layout import faults
from support import extracted, params_of, prepare, shared

NO_VARIANTS = {choice: [] for choice in params_of("yucel")["sensitivity"]}
PARAMS = params_of("yucel", sensitivity=NO_VARIANTS, repeats=2, judged_draws=50, n_train=[5])
RATE, SAMPLES = PARAMS["rate"], 1000


def band(rng, low, high):
    return rhythm(rng, 1, SAMPLES, RATE, low, high)[0].astype(float)


def study_of(signal, copies=1):
    """Two groups of 20 origins. `signal(rng, is_ictal)` gives one, which has `copies` files."""
    rng, items = np.random.default_rng(0), []
    for group in ("healthy", "ictal"):
        for number in range(20):
            recording = Recording.from_array(signal(rng, group == "ictal"), RATE, ["Cz"])
            arrays = {k: np.asarray(v) for k, v in first_pass(recording, PARAMS).arrays.items()}
            arrays |= recurrence_curves(arrays, PARAMS | {"embeddings": [(False, 16, 7)]}, rng)
            origin = f"{group}{number}"
            for copy in range(copies):
                entry = Entry(Path(), f"{origin}-{copy}", group=group, origin=origin)
                items.append(Item(entry, Facts(duration=SAMPLES / RATE), arrays))
    return Study(items, PARAMS)


def controls_of(study):
    return analyse(study).tables["controls"].set_index("control")


def stronger_gamma(rng, is_ictal):
    return band(rng, 1, 28) + band(rng, 35, 58) * (3 if is_ictal else 1)


def assert_kept_and_lost(controls, kept, lost):
    assert controls.reference.iloc[0] > 0.9
    assert (controls.ours[kept] > 0.85).all()
    assert (controls.ours[lost] < 0.75).all()
    assert (controls.difference_high[lost] < 0).all()


def test_an_effect_in_gamma_amplitude_is_lost_only_without_gamma():
    controls = controls_of(study_of(stronger_gamma))
    kept = ["only above 30 Hz", "subband shuffled in time", "phase-randomised surrogates"]
    assert_kept_and_lost(controls, [*kept, "subband SD alone"], ["only below 30 Hz"])
    assert controls.ours["from below 30 Hz: ictal"] < 0.02
    assert not controls.index.str.startswith("origins").any()


def test_an_effect_below_gamma_leaks_in_as_the_wavelets_response_says():
    def stronger_beta(rng, is_ictal):
        return band(rng, 24, 26) * (20 if is_ictal else 5) + band(rng, 39, 41)

    controls = controls_of(study_of(stronger_beta))
    assert_kept_and_lost(controls, ["only below 30 Hz"], ["only above 30 Hz"])
    beta, gamma = abs(freqz(pywt.Wavelet("db3").dec_hi, worN=[25.0, 40.0], fs=RATE)[1]) ** 2
    expected = 25 * beta / (25 * beta + gamma)
    assert controls.ours["from below 30 Hz: healthy"] == pytest.approx(expected, abs=0.03)


def test_an_effect_in_bursts_is_lost_in_surrogates_and_seen_by_kurtosis():
    def bursts(rng, is_ictal):
        signal = rng.normal(size=SAMPLES)
        if is_ictal:
            signal[400:500] *= 6
        return signal / signal.std() * rng.lognormal(sigma=0.3)

    controls = controls_of(study_of(bursts))
    lost = ["phase-randomised surrogates", "subband SD alone"]
    assert_kept_and_lost(controls, ["subband SD and kurtosis alone"], lost)


def test_an_effect_in_the_order_of_samples_alone_is_lost_by_shuffling():
    study, rng, items = study_of(stronger_gamma), np.random.default_rng(1), []
    for item in study.items:
        # Both groups have the same kind of samples, but only one has its large ones together.
        subband = rng.normal(size=500) * np.repeat([1, 3], [350, 150])
        if item.entry.group == "healthy":
            rng.shuffle(subband)
        arrays = {name: item[name] for name in ("cao", "lags", "band_parts")} | {"subband": subband}
        arrays |= recurrence_curves(arrays, PARAMS | {"embeddings": [(False, 16, 7)]}, rng)
        items.append(replace(item, arrays=arrays))
    lost = ["subband shuffled in time", "subband SD and kurtosis alone"]
    assert_kept_and_lost(controls_of(replace(study, items=items)), [], lost)


def test_copies_of_white_noise_score_only_with_origins_ignored_and_vote_as_noise_does():
    controls = controls_of(study_of(lambda rng, _: rng.normal(size=SAMPLES), copies=4))
    held_out, noise = controls.loc["origins held out"], controls.loc["white noise"]
    assert held_out.reference > 0.95
    assert held_out.low < 0.5 < held_out.high
    assert held_out.difference_high < -0.2
    assert noise.difference_low < 0 < noise.difference_high


@pytest.fixture(scope="module")
def real_background():
    """Stretches of 40 healthy Bonn recordings of different origins, in random order."""
    entries = bonn.prepare(shared("mirror/bonn"), None, {})
    chosen = {entry.origin: entry for entry in entries if entry.recording.startswith("Z")}
    signals = [read_recording(e.path, RATE).signals[0, :SAMPLES] for e in [*chosen.values()][:40]]
    return np.random.default_rng(0).permutation(np.array(signals, float))


def planted_in(background, plant, copies=1):
    signals = iter(background)
    return study_of(lambda _, is_ictal: plant(next(signals), is_ictal), copies)


@pytest.mark.parametrize(
    ("gains", "kept", "lost", "conclusion"),
    [
        ((1, 6), "only above 30 Hz", "only below 30 Hz", "so it needs gamma"),
        ((6, 1), "only below 30 Hz", "only above 30 Hz", "owes little to gamma"),
    ],
)
def test_on_real_background_the_controls_find_the_band_that_was_planted(
    real_background, tmp_path, gains, kept, lost, conclusion
):
    def amplified(signal, is_ictal):
        return np.dot(gains, split_at_gamma(signal, RATE)) if is_ictal else signal

    write_tables(planted_in(real_background, amplified), tmp_path)
    controls = Results(tmp_path)["controls"].set_index("control")
    assert_kept_and_lost(controls, [kept, "subband shuffled in time", "subband SD alone"], [lost])
    leaks_more = (
        controls.ours["from below 30 Hz: ictal"] > controls.ours["from below 30 Hz: healthy"]
    )
    assert leaks_more == (gains[0] > 1)
    assert conclusion in summary.rests_on(Results(tmp_path))


def test_on_real_background_an_effect_in_the_order_of_samples_is_lost_by_shuffling(real_background):
    study, rng = planted_in(real_background, lambda signal, _: signal), np.random.default_rng(1)
    for item in study.items:
        subband = item["subband"] / item["subband"].std()
        subband[-150:] *= 3
        if item.entry.group == "healthy":
            rng.shuffle(subband)
        item.arrays["subband"] = subband
        item.arrays.update(
            recurrence_curves(item.arrays, PARAMS | {"embeddings": [(False, 16, 7)]}, rng)
        )
    lost = ["subband shuffled in time", "subband SD and kurtosis alone"]
    assert_kept_and_lost(controls_of(study), [], lost)


def test_on_real_background_bursts_are_lost_in_surrogates(real_background):
    def with_burst(signal, is_ictal):
        gain = np.where(is_ictal & (abs(np.arange(SAMPLES) - 450) < 50), 6, 1)
        subband_sd = method.gamma_subband((signal - signal.mean()) * gain, RATE).std()
        return (signal - signal.mean()) * gain / subband_sd * next(spread)

    spread = iter(np.random.default_rng(2).lognormal(sigma=0.3, size=40))
    controls = controls_of(planted_in(real_background, with_burst))
    lost = ["phase-randomised surrogates", "subband SD alone"]
    assert_kept_and_lost(controls, ["subband SD and kurtosis alone"], lost)


def test_on_real_background_with_no_effect_only_copies_score(real_background, tmp_path):
    write_tables(planted_in(real_background, lambda signal, _: signal, copies=4), tmp_path)
    held_out = Results(tmp_path).controls["origins_held_out:macro"]
    assert held_out.low < 0.5 < held_out.high < 0.95 < held_out.reference
    assert "not shown to beat chance" in summary.rests_on(Results(tmp_path))


def test_a_confound_is_a_control_and_one_that_cannot_be_had_is_left_out_with_a_note():
    study = study_of(stronger_gamma)
    study.items[0]["control_curves"][0] = np.nan
    items = [replace(i, entry=replace(i.entry, condition=i.entry.group)) for i in study.items]
    analysis = analyse(replace(study, items=items, confounds=["condition"]))
    controls = analysis.tables["controls"].set_index("control")
    assert controls.ours["condition alone"] == 1
    assert "only below 30 Hz" not in controls.index
    assert "'only below 30 Hz' is left out" in analysis.notes[0]


def test_features_stored_without_the_controls_arrays_still_give_a_study():
    study = study_of(stronger_gamma)
    stored = [{name: i[name] for name in ("subband", "lags", "cao", "curves")} for i in study.items]
    facts = replace(study.items[0].facts, version=1)
    items = [Item(i.entry, facts, old) for i, old in zip(study.items, stored, strict=True)]
    controls = controls_of(replace(study, items=items))
    assert [*controls.index] == ["subband SD and kurtosis alone", "subband SD alone", "white noise"]


def write_tables(study, folder):
    dataset = {"simulated": True, "own_data_of": [], "planted": {}}
    about = {"paper": "yucel", "claims": catalogue.claims("yucel"), "dataset": dataset}
    names = ["claims", "recordings", *catalogue.about("yucel")["tables"]]
    outputs = {name: folder / f"{name}.tsv" for name in names} | {"study": folder / "study.json"}
    tabulate(analyse, study, about, outputs)


def test_the_summary_of_a_few_recordings_of_noise_claims_nothing(tmp_path):
    study = study_of(lambda rng, _: rng.normal(size=SAMPLES))
    write_tables(replace(study, items=study.items[::10]), tmp_path)
    assert "cannot test the published rates" in summary.found(Results(tmp_path))
    assert "not shown to beat chance" in summary.rests_on(Results(tmp_path))


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """The simulated cohort's study, and the folder of its tables."""
    folder = tmp_path_factory.mktemp("yucel")
    params = params_of("yucel", settle=0.6, sensitivity=NO_VARIANTS | {"zero_phase": [True]})
    sheet = prepare(folder, "sim-yucel")
    learned = vote(extracted(first_pass, sheet, folder / "first", params))
    second_pass(folder / "first", folder / "second", params | learned)
    study = load_study(sheet, [folder / "first", folder / "second"], params)
    write_tables(study, folder)
    return study, folder


def test_the_voted_dimension_is_used_and_the_planted_groups_are_recovered(demo):
    item, results = demo[0].items[0], Results(demo[1])
    claims, dimension = (
        results["claims"].set_index("claim"),
        results["features"].dimension.mode()[0],
    )
    assert dimension < 6
    expected = method.recurrence_curve(item["subband"], int(dimension), int(item["lags"][0]))
    np.testing.assert_array_equal(item["curves"][0], expected)
    assert set(claims.verdict[["healthy", "interictal", "ictal", "overall"]]) == {"recovered"}


def test_the_workflows_features_are_those_of_the_transformer(demo):
    study, table = demo[0], Results(demo[1])["features"]
    x = [read_recording(entry.path, RATE).signals[0] for entry in study.entries]
    transformer = method.RecurrenceFeatures(settle=study.params["settle"])
    # A table keeps six digits.
    np.testing.assert_allclose(transformer.fit_transform(x), table[["a0", "b0", "eps0"]], 1e-5)


def test_the_summary_finds_that_the_demo_needs_gamma_but_no_dynamics(demo):
    assert "overall rates are recovered" in summary.found(Results(demo[1]))
    assert "needs gamma but owes little to the order" in summary.rests_on(Results(demo[1]))


@pytest.mark.slow
@pytest.mark.parametrize("width", [3.5, 7])
def test_figures_fit_a_journal(demo, width):
    with mpl.rc_context():
        use_style({"width": width, "font_size": 8.0, "dpi": 100})
        for name in catalogue.about("yucel")["figures"]:
            assert faults(getattr(figures, name)(PlotResults(demo[1]))) == [], name
