"""The method against the paper's equations, and its fast twins against scikit-learn."""

import numpy as np
import pytest
from scipy.signal import periodogram
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import LeaveOneGroupOut, cross_val_predict

from eegrepro import InputError, read_recording
from eegrepro.papers import sakkalis
from eegrepro.papers.sakkalis import fast, method
from eegrepro.papers.sakkalis.design import Contrast
from eegrepro.papers.sakkalis.evaluation import auc, best_feature, folds, nested_hits, shuffled_best
from estimators import check_conventions
from plain import arma as plain
from support import shared

PARAMS = {"seed": 0, "folds": 5, "repeats": 2, "permutations": 100}
RATE = 128
GROUPS = np.repeat([False, True], [9, 6])[:, None]
PAIRS = np.tile([False, True], (8, 1))


def noise(*shape):
    return np.random.default_rng(0).normal(size=shape)


def test_equation_3_fourier_power_is_the_periodogram_over_the_band():
    x = method.standardised(noise(4000))
    hertz, density = periodogram(x, 400)
    edges = [0, 40, 80, 130, 300, 450, 901]  # In bins of 0.1 Hz: an edge goes up, and 90 Hz counts.
    expected = np.add.reduceat(density, edges)[:-1] * hertz[1]
    np.testing.assert_allclose(method.fourier_power(x, 400), expected)


def test_fourier_bands_up_to_nyquist_hold_all_of_a_unit_variance():
    assert method.fourier_power(method.standardised(noise(512)), RATE).sum() == pytest.approx(1)


def test_the_scales_at_400_hz_are_the_papers():
    np.testing.assert_allclose(method.wavelet_scales(400), 2 / 400 * 2 ** (np.arange(30) / 4))


@pytest.mark.parametrize("rate", [128, 173.61, 400, 2048])
@pytest.mark.parametrize(("hertz", "band"), [(2.5, 0), (20, 3)])
def test_equation_7_wavelet_power_returns_a_sines_variance_at_any_rate(rate, hertz, band):
    x = method.standardised(np.sin(2 * np.pi * hertz * np.arange(round(10 * rate)) / rate))
    assert method.wavelet_power(x, rate)[band] == pytest.approx(1, abs=0.05)


def test_equation_14_arma_power_sums_whole_hertz():
    x = method.standardised(noise(400).cumsum())
    density = plain.spectra(plain.arma_smoother(x, 5, 2, 1e-4), 5, 400, np.arange(1, 91))
    expected = np.add.reduceat(density.mean(axis=0), [0, 3, 7, 12, 29, 44])
    np.testing.assert_allclose(10 ** sakkalis.biomarkers(x, 400, order=(5, 2)), expected)


@pytest.mark.parametrize("name", method.METHODS)
def test_biomarkers_ignore_gain_offset_and_the_leading_axes(name):
    x = noise(3, 2, 512)
    expected = sakkalis.biomarkers(x[2, 1].tolist(), RATE, name)
    np.testing.assert_allclose(sakkalis.biomarkers(50 * x + 4000, RATE, name)[2, 1], expected)


@pytest.mark.parametrize("name", method.METHODS)
def test_a_calibration_signal_has_finite_biomarkers(name):
    assert np.isfinite(sakkalis.biomarkers(np.tile([1, -1], 256), RATE, name)).all()


@pytest.mark.parametrize(
    ("x", "rate", "name", "cause"),
    [
        (3.0, RATE, "ft", "shape"),
        ([np.nan, *noise(511)], RATE, "wt", "NaN"),
        (noise(2, 512) * [[1], [0]], RATE, "arma", "flat"),
        (noise(512, 2), RATE, "arma", "too short"),
        (noise(512), 16, "ft", "too low"),
        (noise(512), RATE, "fft", "one of ft, wt, arma"),
    ],
)
def test_biomarkers_refuse_what_they_cannot_use(x, rate, name, cause):
    with pytest.raises(InputError, match=cause):
        sakkalis.biomarkers(x, rate, name)


def test_the_classifier_follows_scikit_learns_conventions():
    check_conventions(sakkalis.classifier(), noise(15, 1) + GROUPS, GROUPS[:, 0])


def assert_both_twins_decide_as_the_classifier(x, y):
    """`x` is (people, recordings, features). The classifier is given one feature at a time."""
    recordings, labels, people = x.reshape(y.size, -1), y.ravel(), np.indices(y.shape)[0].ravel()
    options = {"groups": people, "cv": LeaveOneGroupOut()}
    expected = np.transpose(
        [
            cross_val_predict(sakkalis.classifier(), f[:, None], labels, **options)
            for f in recordings.T
        ]
    )
    np.testing.assert_array_equal(method.leave_one_out(recordings, labels, people), expected)
    is_correct = expected == labels[:, None]
    np.testing.assert_array_equal(fast.hits(x, y).reshape(y.size, -1), is_correct)
    np.testing.assert_allclose(fast.accuracies(x, y, np.ones((1, len(y))))[0], is_correct.mean(0))


@pytest.mark.parametrize("y", [GROUPS, PAIRS])
def test_section_2_6_each_feature_is_classified_alone(y, monkeypatch):
    monkeypatch.setattr(method, "_FEATURES_PER_FIT", 4)
    x = noise(*y.shape, 6) + y[..., None] * np.linspace(-2, 2, 6) + 2 * noise(*y.shape, 1)
    assert_both_twins_decide_as_the_classifier(x * 10.0 ** np.arange(-3, 3), y)


@pytest.mark.parametrize("y", [GROUPS, PAIRS])
def test_section_2_6_on_real_biomarkers(y):
    signals = read_recording(min(shared("mirror/eegmat").glob("*_2.edf"))).signals
    epochs = signals[: y.size, :5120].reshape(*y.shape, -1)
    assert_both_twins_decide_as_the_classifier(sakkalis.biomarkers(epochs, 500), y)


@pytest.mark.parametrize("y", [GROUPS, PAIRS])
def test_the_nested_estimate_chooses_and_trains_without_the_held_out(y):
    x, correct = np.random.default_rng(1).normal(size=(*y.shape, 20)), []
    splits = folds(y, PARAMS)
    for train, test in splits:
        feature = x[..., best_feature(x[train], y[train])]
        model = sakkalis.classifier().fit(feature[train].reshape(-1, 1), y[train].ravel())
        correct += list(model.predict(feature[test].reshape(-1, 1)) == y[test].ravel())
    assert nested_hits(x, y, splits).mean() == pytest.approx(np.mean(correct))


def test_on_noise_the_best_feature_flatters_and_the_corrections_do_not():
    rng, y = np.random.default_rng(0), np.repeat([False, True], 20)[:, None]
    cohorts, splits = rng.normal(size=(20, 40, 1, 180)), folds(y, PARAMS)
    best = np.mean([fast.accuracy(x, y).max() for x in cohorts])
    nested = np.mean([nested_hits(x, y, splits).mean() for x in cohorts])
    assert best > 0.7
    assert nested == pytest.approx(0.5, abs=0.05)
    assert shuffled_best(cohorts[0], Contrast("", y, y), PARAMS).mean() == pytest.approx(
        best, abs=0.02
    )


@pytest.mark.parametrize("y", [GROUPS, PAIRS])
def test_each_draws_accuracy_is_that_of_its_own_labels_and_weights(y):
    rng = np.random.default_rng(0)
    x, weights = rng.normal(size=(*y.shape, 3, 7)), rng.exponential(size=(5, len(y)))
    labels = np.array([rng.permuted(y, axis=y.shape[1] - 1) for _ in weights])
    expected = np.zeros((5, 3, 7))
    for draw, person, recording in np.ndindex(labels.shape):
        others = np.where(np.arange(len(y)) == person, 0, weights[draw])[:, None]
        first, second = (
            np.average(x, axis=(0, 1), weights=others * (labels[draw] == side)) for side in (0, 1)
        )
        value = x[person, recording]
        is_right = (abs(value - second) < abs(value - first)) == labels[draw, person, recording]
        expected[draw] += is_right * weights[draw, person] / weights[draw].sum() / y.shape[1]
    np.testing.assert_allclose(fast.accuracies(x, labels, weights), expected)


@pytest.mark.parametrize("y", [GROUPS, PAIRS])
def test_auc_equals_scikit_learns_with_ties(y):
    x = np.random.default_rng(0).integers(4, size=(*y.shape, 6)) + y[..., None]
    expected = [roc_auc_score(y.ravel(), feature) for feature in x.reshape(-1, 6).T]
    np.testing.assert_allclose(auc(x, y), expected)


def test_on_equal_groups_leaving_one_out_scores_0_and_the_auc_a_half():
    x, y = np.tile([1.0, 2, 4, 8], 2)[:, None], np.repeat([False, True], 4)[:, None]
    assert (fast.accuracy(x, y), auc(x, y)) == (0, 0.5)
