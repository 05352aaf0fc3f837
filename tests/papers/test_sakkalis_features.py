import numpy as np
import pytest
from scipy.signal import periodogram
from statsmodels.tsa.ar_model import AutoReg

from eegrepro import InputError, Recording
from eegrepro.papers.sakkalis import features
from eegrepro.papers.sakkalis.bands import BANDS, Model
from eegrepro.papers.sakkalis.epochs import choose, spans
from eegrepro.papers.sakkalis.simulated import simulate
from eegrepro.recording import Event, Segment
from plain import arma as plain
from precision import assert_same
from support import params_of

PARAMS = params_of("sakkalis", seconds=4, orders=[], other_epochs=0)
RATE = 128


def noise(*shape):
    return np.random.default_rng(0).normal(size=shape)


def recording(amplitudes=(3, 2, 1, 4), rate=RATE, **fields):
    """Two channels of noise, in 4 s epochs of these amplitudes."""
    signals = noise(2, len(amplitudes) * 4 * rate) * np.repeat(amplitudes, 4 * rate)
    return Recording.from_array(signals, rate, ["Cz", "O1"], **fields)


def onsets(recording, **changes):
    return choose(recording, [(0, recording.duration)], PARAMS | changes).onsets.tolist()


def test_equation_3_fourier_power_is_the_periodogram_over_the_band():
    x = features.standardised(noise(4000))
    hertz, density = periodogram(x, 400)
    edges = [0, 40, 80, 130, 300, 450, 901]  # In bins of 0.1 Hz: an edge goes up, and 90 Hz counts.
    expected = np.add.reduceat(density, edges)[:-1] * hertz[1]
    np.testing.assert_allclose(features.fourier(x, 400), expected)


def test_fourier_bands_up_to_nyquist_hold_all_of_a_unit_variance():
    assert features.fourier(features.standardised(noise(512)), RATE).sum() == pytest.approx(1)


def test_the_scales_at_400_hz_are_the_papers():
    np.testing.assert_allclose(features.scales(400), 2 / 400 * 2 ** (np.arange(30) / 4))


@pytest.mark.parametrize("rate", [128, 173.61, 400, 2048])
@pytest.mark.parametrize(("hertz", "band"), [(2.5, 0), (20, 3)])
def test_equation_7_wavelet_power_returns_a_sines_variance_at_any_rate(rate, hertz, band):
    x = features.standardised(np.sin(2 * np.pi * hertz * np.arange(round(10 * rate)) / rate))
    assert features.wavelet(x, rate)[band] == pytest.approx(1, abs=0.05)


def test_equation_14_arma_power_sums_whole_hertz():
    x = features.standardised(noise(300).cumsum())
    density = plain.spectra(plain.arma_smoother(x, 5, 2, 1e-4), 5, 400, np.arange(1, 91))
    expected = np.add.reduceat(density.mean(axis=0), [0, 3, 7, 12, 29, 44])
    np.testing.assert_allclose(features.arma(x, 400, Model(5, 2, 1e-4))[0], expected)


def test_biomarkers_ignore_gain_and_offset():
    x = noise(2, 512)
    expected = features.biomarkers(x, RATE, PARAMS)
    np.testing.assert_allclose(features.biomarkers(50 * x + 4000, RATE, PARAMS), expected)


def test_a_noise_floor_moves_the_papers_arma_power_most():
    quiet = simulate(np.random.default_rng(0), "epilepsy", "rest")[:3, :4096]
    clean, noisy = (features.biomarkers(x, 400, PARAMS) for x in (quiet, quiet + noise(3, 4096)))
    ft, wt, arma, scaled = (noisy - clean)[..., :4].mean(axis=(1, 2))
    assert max(abs(ft), abs(wt)) < 0.01
    assert arma < -0.3
    assert abs(scaled) < abs(arma) / 4


@pytest.mark.parametrize(
    ("rate", "bands", "notes"),
    [
        (400, 6, []),
        (128, 6, ["gamma2 is cut at 64 Hz"]),
        (92, 5, ["gamma2 is dropped at this rate"]),
        (64, 5, ["gamma1 is cut at 32 Hz", "gamma2 is dropped at this rate"]),
    ],
)
def test_a_band_past_nyquist_is_cut_or_dropped_with_a_note(rate, bands, notes):
    result = features.extract(recording(rate=rate), PARAMS)
    assert result.notes == notes
    assert features.bands_at(rate) == [*BANDS][:bands]
    assert result.arrays["by_epoch0"].shape == (1, 4, 2, bands)
    assert result.arrays["by_epoch0"].min() > -10


def test_a_calibration_signal_has_finite_biomarkers():
    assert np.isfinite(features.biomarkers(np.tile([1, -1], (1, 256)), RATE, PARAMS)).all()


def test_epochs_are_ranked_by_amplitude():
    assert onsets(recording()) == [8, 4, 0, 12]
    assert onsets(recording(), settle=8) == [8, 12]


def test_a_marked_epoch_comes_first_and_no_other_overlaps_it():
    assert onsets(recording(events=[Event(9, 0, "Epoch")])) == [9, 4, 0]


@pytest.mark.parametrize("label", ["seizure", "BAD_blink", "artefact"])
def test_seizures_and_marked_artefacts_are_avoided(label):
    assert onsets(recording(events=[Event(9, 1, label)])) == [4, 0, 12]


def test_no_epoch_spans_a_gap():
    segments = [Segment(0, 6 * RATE, 0.0), Segment(6 * RATE, 16 * RATE, 100.0)]
    assert sorted(onsets(recording(segments=segments))) == [0, 100, 104]


def test_a_dropout_loses_its_epoch_and_a_dead_channel_is_left_out():
    signals = np.vstack([recording().signals, np.zeros(16 * RATE)])
    signals[0, 9 * RATE : 10 * RATE] = 7
    result = features.extract(Recording.from_array(signals, RATE, ["Cz", "O1", "O2"]), PARAMS)
    assert result.arrays["onsets0"].tolist() == [4]
    assert result.arrays["channels0"].tolist() == ["Cz", "O1"]
    assert "flat, and left out: O2" in result.notes


def test_marks_give_the_conditions():
    marked = recording(events=[Event(0, 0, "open"), Event(8, 0, "closed"), Event(12, 4, "open")])
    marks = ["open", "absent", "closed"]
    assert spans(marked, "open", marks) == [(0, 8), (12, 16)]
    result = features.extract(marked, PARAMS | {"marks": marks})
    assert result.arrays["conditions"].tolist() == [0, 2]
    assert (result.arrays["onsets0"], result.arrays["onsets2"]) == ([4], [8])
    assert "absent: it has no such mark" in result.notes


def test_the_stored_epoch_can_be_restored_to_its_amplitude():
    source = recording()
    arrays = features.extract(source, PARAMS).arrays
    epoch = source.window(8, 4)
    restored = arrays["signals0"] * arrays["deviations0"][:, None]
    assert_same(restored, epoch - epoch.mean(axis=1, keepdims=True), np.float32)


def test_least_squares_power_follows_from_statsmodels_coefficients():
    x = features.standardised(noise(1, 600).cumsum(axis=1))
    coefficients = AutoReg(x[0], 6, trend="n").fit().params
    density = plain.spectra([coefficients], 6, 400, np.arange(1, 91))[0]
    expected = np.add.reduceat(density, [0, 3, 7, 12, 29, 44])
    np.testing.assert_allclose(features.least_squares(x, 400, 6)[0], expected)


def test_the_configured_prior_reaches_the_arma_power():
    x = features.standardised(noise(1, 300).cumsum(axis=1))
    density = plain.spectra(plain.arma_smoother(x[0], 18, 5, 1e-4, prior=0.01), 18, 400, [1, 2, 3])
    ours = features.biomarkers(x, 400, PARAMS | {"prior": 0.01})[2, 0, 0]
    assert 10**ours == pytest.approx(density.mean(axis=0).sum())


@pytest.mark.parametrize(
    ("unusable", "changes", "message"),
    [
        (recording(), {"seconds": 20}, "too short"),
        (recording([0, 0]), {}, "flat"),
        (recording(rate=16), {}, "below the 32"),
        (recording(), {"rate": 400}, "cannot fill"),
        (recording(), {"marks": ["rest"]}, "rest: it has no such mark"),
        (recording(events=[Event(14, 0, "epoch")]), {}, "marked at 14 s"),
    ],
)
def test_an_unusable_recording_is_refused(unusable, changes, message):
    with pytest.raises(InputError, match=message):
        features.extract(unusable, PARAMS | changes)
