"""Each control and each sentence, on signals with a planted cause and on the same without it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from eegrepro import Recording, catalogue, read_recording
from eegrepro.datasets.simulation import rhythm
from eegrepro.formats.sheet import Entry
from eegrepro.papers import fukami
from eegrepro.papers.fukami import summary
from eegrepro.papers.fukami.analysis import analyse
from eegrepro.papers.fukami.evaluation import classifier_of, draws, nested_hits, paper_hits
from eegrepro.papers.fukami.fast import BatchSearch
from eegrepro.papers.fukami.features import extract
from eegrepro.papers.fukami.participants import gather
from eegrepro.steps.extract import facts_of
from eegrepro.steps.tabulate import tabulate
from eegrepro.study.results import Results
from eegrepro.study.study import Item, Study
from support import extracted, params_of, prepare, shared

RATE, START, SECONDS, PEOPLE = 128, 90, 150, 40
CHANNELS = ["O1", "FC5", "GYROX"]
PARAMS = params_of(
    "fukami",
    phases=[{"name": "test", "start": START, "seconds": 60}],
    sham_onsets=[60],
    control_channels=["GYROX"],
    draws=4,
    permutations=49,
    sensitivity={"welch": [], "band_by": [], "cost": [], "gamma": [], "standardise": []},
)
DATE, SENSOR, SHAM = "confound:date", "control_channels", "sham:60"
HIGH, OF_SLOW, OF_FAST = "high_band", "high_band_of_slow", "high_band_of_fast"
RELATIVE, LOW = "relative", "relative_low"
TIME = np.arange(SECONDS * RATE) / RATE
IN_TEST = TIME >= START


def added(signals, rng, low, high, size):
    """A rhythm in the EEG during the test, `size` times as large as what was in that band."""
    hertz = np.fft.rfftfreq(len(TIME), 1 / RATE)
    band = np.fft.irfft(np.fft.rfft(signals[:2]) * ((low <= hertz) & (hertz < high)))
    level = size * band.std(axis=1, keepdims=True)
    signals[:2] += level * rhythm(rng, 2, len(TIME), RATE, low, high) * IN_TEST


def nothing(signals, rng):
    pass


def alpha(signals, rng):
    # Whole cycles in each second, so that none of it leaks.
    tones = sum(np.sin(2 * np.pi * hertz * TIME) for hertz in range(8, 14))
    signals[0] += 2 * np.diff(signals[0]).std() * tones * IN_TEST


def slow_waves(signals, rng):
    added(signals, rng, 0.2, 2, size=100)


def fast_activity(signals, rng):
    added(signals, rng, 29, 45, size=5)


def gain(signals, rng):
    signals[:2, IN_TEST] *= 3


def sensor(signals, rng):
    signals[2, IN_TEST] *= 3


def drift(signals, rng):
    signals[:2] *= np.exp(TIME / 25)


def white_noise(people=PEOPLE):
    return np.random.default_rng(0).normal(size=(people, 3, len(TIME)))


@pytest.fixture(scope="module")
def real_background():
    """40 stretches of two Guinea-Bissau recordings, each at a random time and two electrodes."""
    folder, rng = shared("mirror/guinea-bissau/EEGs_Guinea-Bissau"), np.random.default_rng(0)
    recordings = [read_recording(folder / f"signal-{n}.csv.gz", RATE) for n in (2, 3)]
    sensors = [recording.with_channels(["GYROX"]).signals[0] for recording in recordings]
    stretches = []
    for source in rng.integers(2, size=PEOPLE):
        signals = np.vstack([rng.permutation(recordings[source].signals)[:2], sensors[source]])
        stretch = signals[:, rng.integers(signals.shape[1] - len(TIME)) :][:, : len(TIME)]
        stretches.append(stretch - stretch.mean(axis=1, keepdims=True))
    return np.array(stretches)


def study_of(background, cause, params=PARAMS, affected="epilepsy"):
    """Only with `drift` do the groups have their own dates. The sensor is no electrode."""
    rng, items = np.random.default_rng(1), []
    for n, signals in enumerate(background.copy()):
        group = ("control", "epilepsy")[n % 2]
        if group == affected:
            cause(signals, rng)
        whole = Recording.from_array(signals, RATE, CHANNELS)
        eeg = replace(whole.with_channels(CHANNELS[:2]), reopener=whole.with_channels)
        date = f"2020-05-0{1 + (n % 2 if cause is drift else n // 20)}"
        entry = Entry(Path(), f"r{n}", f"s{n}", group, others={"date": date})
        items.append(Item(entry, facts_of(eeg), extract(eeg, params).arrays))
    return Study(items, params, confounds=["date"])


def results_of(study, folder):
    dataset = {"simulated": False, "own_data_of": [], "planted": {}, "confounds": ["date"]}
    about = {"paper": "fukami", "claims": catalogue.claims("fukami"), "dataset": dataset}
    names = ["claims", "recordings", *catalogue.about("fukami")["tables"]]
    outputs = {name: folder / f"{name}.tsv" for name in names} | {"study": folder / "study.json"}
    tabulate(analyse, study, about, outputs)
    return Results(folder)


# By cause, the controls that must keep it, and those that must lose it.
ANSWERS = [
    (nothing, [], [DATE, HIGH, OF_SLOW, OF_FAST, SENSOR, RELATIVE, LOW, SHAM]),
    (alpha, [RELATIVE, LOW], [DATE, HIGH, OF_FAST, SENSOR, SHAM]),
    (slow_waves, [HIGH, OF_SLOW], [DATE, OF_FAST, SENSOR, SHAM]),
    (fast_activity, [HIGH, OF_FAST, RELATIVE], [DATE, OF_SLOW, SENSOR, SHAM]),
    (gain, [HIGH, OF_SLOW, OF_FAST], [DATE, SENSOR, RELATIVE, LOW, SHAM]),
    (sensor, [SENSOR], [DATE, HIGH, OF_SLOW, OF_FAST, RELATIVE, LOW, SHAM]),
    (drift, [DATE, HIGH, SHAM], [SENSOR, RELATIVE, LOW]),
]


def assert_kept_and_lost(results, kept, lost):
    scores = {key: row.ours for key, row in results.controls.items()}
    assert {key for key in kept if scores[key] < 0.85} == set(), scores
    assert {key for key in lost if scores[key] > 0.75} == set(), scores


@pytest.mark.slow
@pytest.mark.parametrize(("cause", "kept", "lost"), ANSWERS)
def test_on_real_background_each_control_keeps_its_own_cause_and_loses_the_others(
    real_background, tmp_path, cause, kept, lost
):
    results = results_of(study_of(real_background, cause), tmp_path)
    assert_kept_and_lost(results, kept, lost)
    assert ("not shown" in summary.found(results)) == (cause in (nothing, sensor))

    controls, patients = (results.controls[f"leakage:{g}"] for g in ("control", "epilepsy"))
    assert (patients.low > controls.high) == (cause is slow_waves)
    assert (patients.high < controls.low) == (cause is fast_activity)

    after = results["reaction"].query("seconds > 0").groupby(["signal", "group"])["mean"].mean()
    rise = after[:, "epilepsy"] / after[:, "control"]
    assert (rise["control channels"] > 2) == (cause is sensor)
    if cause is gain:
        assert (rise["broadband"], rise["relative"]) == pytest.approx((3, 1), rel=0.2)


@pytest.mark.slow
@pytest.mark.parametrize("cause", [slow_waves, fast_activity])
def test_on_real_background_a_taper_or_a_high_pass_costs_a_band_only_what_leaked_into_it(
    real_background, cause
):
    def weaker(signals, rng):
        added(signals, rng, 0.2, 1, size=10) if cause is slow_waves else cause(signals, rng)

    params = PARAMS | {"bands": {"gamma": [30, 40]}}
    table = analyse(study_of(real_background, weaker, params)).tables["sensitivity"]
    scores = table.set_index("choice").nested_accuracy
    assert scores["as configured"] > 0.85
    changed = scores[["taper", "high_pass"]]
    assert (changed < 0.75).all() if cause is slow_waves else (changed > 0.85).all()


@pytest.mark.parametrize(("cause", "kept", "lost"), [ANSWERS[2], ANSWERS[6]])
def test_on_white_noise_too_and_the_sentences_say_so(tmp_path, cause, kept, lost):
    results = results_of(study_of(white_noise(), cause), tmp_path)
    assert_kept_and_lost(results, kept, lost)
    assert "the patients' Z is higher" in summary.found(results)
    assert ("'date' alone scores 1.00" in summary.found(results)) == (cause is drift)
    score = results.controls[OF_FAST].ours
    assert f"{score:.2f} from that band once slower waves cannot" in summary.rests_on(results)


def test_the_opposite_effect_is_called_lower_and_shown_beside_the_published(tmp_path):
    results = results_of(study_of(white_noise(20), alpha, affected="control"), tmp_path)
    assert "alpha at O1, where the patients' Z is lower" in summary.found(results)
    search, accuracy = (summary.for_reader(results, name) for name in ("best", "accuracy"))
    assert search.iloc[0].tolist() == ["Band", "theta", "alpha", "100%"]
    assert accuracy.iloc[0, 1] == "0.717"
    assert accuracy.Ours[0].startswith("1.00 (")


def test_at_chance_the_sentences_name_no_place_and_blame_no_confound(tmp_path):
    study = study_of(white_noise(20), nothing)
    dated = [replace(i.entry, others={"date": i.entry.group}) for i in study.items]
    items = [replace(item, entry=entry) for item, entry in zip(study.items, dated, strict=True)]
    results = results_of(replace(study, items=items), tmp_path)
    assert results.controls[DATE].ours == 1
    assert summary.found(results).startswith("The method is not shown to tell the groups apart")
    assert "date" not in summary.found(results)
    assert "explain nothing" in summary.rests_on(results)


def test_a_control_that_the_data_cannot_give_is_left_out_with_its_reason():
    changes = {"sham_onsets": [10, 90], "control_channels": ["GYROZ"], "max_frequency": 30}
    params = PARAMS | changes | {"bands": {"alpha": [8, 13]}}
    analysis = analyse(study_of(white_noise(8), alpha, params))
    assert [*analysis.tables["controls"].dropna(subset="chance").key] == [DATE, RELATIVE]
    reasons = [note for note in analysis.notes if "is left out" in note]
    for note, words in zip(reasons, ["40 Hz", "GYROZ", "10 s early", "90 s early"], strict=True):
        assert words in note


@pytest.mark.parametrize(
    ("version", "later_arrays", "keys"),
    [
        (1, [], [DATE, HIGH]),
        (
            2,
            ["z_relative", "z_control_channels", "control_channels_around_start", "z_sham_60"],
            [DATE, HIGH, SENSOR, RELATIVE, LOW, SHAM],
        ),
    ],
)
def test_features_that_earlier_releases_stored_still_give_the_study(version, later_arrays, keys):
    study = study_of(white_noise(8), alpha)
    names = ["z", "amplitude", "reference", "around_start", *later_arrays]
    items = [
        Item(i.entry, replace(i.facts, version=version), {name: i[name] for name in names})
        for i in study.items
    ]
    tables = analyse(replace(study, items=items)).tables
    assert [*tables["controls"].key] == keys
    assert [*tables["sensitivity"].choice] == ["as configured"]
    assert tables["best"].band[0] == "alpha"


def assert_twins_predict_as_the_method(z, y, params):
    model, batch, runs = classifier_of(params), BatchSearch(z, params), draws(y, params)

    def hits(pairs, tested, searched):
        x = model["search"].fit(z[searched], y[searched]).transform(z)
        train = np.setdiff1d(pairs, tested)
        return model[1:].fit(x[train], y[train]).predict(x[tested]) == y[tested]

    everyone = np.arange(len(y))
    paper = [[hits(run, [person], everyone) for person in run.ravel()] for run in runs.pairs]
    nested = [[hits(run, two, np.delete(everyone, two)) for two in run] for run in runs.pairs]
    np.testing.assert_array_equal(paper_hits(batch, runs).ravel(), np.ravel(paper))
    np.testing.assert_array_equal(nested_hits(batch, runs), nested)


def test_the_fast_twins_predict_as_the_method_does_on_real_background(real_background):
    z = np.array([fukami.z_scores(x[:2], RATE, onset=30) for x in real_background])
    is_patient = np.arange(PEOPLE) < 15
    z[is_patient, 1] += z[:, 1].std()  # With no effect, the period would be one section.
    assert_twins_predict_as_the_method(z, is_patient, PARAMS | {"draws": 1})


@pytest.mark.slow
def test_the_fast_twins_predict_as_the_method_does_on_all_of_guinea_bissau(tmp_path):
    last = shared("mirror/guinea-bissau/EEGs_Guinea-Bissau/signal-97.csv.gz")
    params = params_of("fukami", "guinea-bissau", draws=2)
    sheet = prepare(tmp_path, "guinea-bissau", last.resolve().parents[1])
    people, _ = gather(extracted(extract, sheet, tmp_path / "features", params))
    # With the taper, the search wavers from fold to fold.
    for z in (people.band_z("z", row=0), people.band_z("z_variants", row=0)):
        assert_twins_predict_as_the_method(z, people.is_patient, params)
