import numpy as np
import pytest
from statsmodels.tsa.ar_model import AutoReg

from eegrepro import InputError, Recording
from eegrepro.papers.sakkalis import features, method
from eegrepro.papers.sakkalis.controls import least_squares_ar
from eegrepro.papers.sakkalis.epochs import rank_epochs, spans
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
    return rank_epochs(recording, [(0, recording.duration)], PARAMS | changes).onsets.tolist()


def test_the_workflows_biomarkers_and_the_feature_sets_are_the_methods():
    source, params = recording(), PARAMS | {"orders": [[5, 2]], "state_noises": [], "prior": 0.1}
    arrays, epoch = features.extract(source, params).arrays, source.window(8, 4)
    (rows,) = features.FEATURE_SET.measure(source, params)
    for index, name in enumerate(method.METHODS):
        expected = method.biomarkers(epoch, RATE, name, prior=0.1)
        np.testing.assert_allclose(arrays["by_epoch0"][0, index], expected, atol=1e-5)
        np.testing.assert_allclose(rows.values[f"{name}_alpha"][:, 2], expected[:, 2])
    expected = method.biomarkers(epoch, RATE, order=(5, 2), prior=0.1)
    np.testing.assert_allclose(arrays["by_model0"][1], expected, atol=1e-5)


def test_a_noise_floor_moves_the_papers_arma_power_most():
    quiet = simulate(np.random.default_rng(0), "epilepsy", "rest")[:3, :4096]
    clean, noisy = (
        features.all_biomarkers(x, 400, PARAMS) for x in (quiet, quiet + noise(3, 4096))
    )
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
    assert method.bands_at(rate) == [*method.BANDS][:bands]
    assert result.arrays["by_epoch0"].shape == (1, 4, 2, bands)
    assert result.arrays["by_epoch0"].min() > -10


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
    assert result.arrays["conditions"] == [0, 2]
    assert (result.arrays["onsets0"], result.arrays["onsets2"]) == ([4], [8])
    assert "absent: it has no such mark" in result.notes


def test_the_stored_epoch_can_be_restored_to_its_amplitude():
    source = recording()
    arrays = features.extract(source, PARAMS).arrays
    epoch = source.window(8, 4)
    restored = arrays["signals0"] * arrays["deviations0"][:, None]
    assert_same(restored, epoch - epoch.mean(axis=1, keepdims=True), np.float32)


def test_least_squares_power_follows_from_statsmodels_coefficients():
    x = method.standardised(noise(1, 600).cumsum(axis=1))
    coefficients = AutoReg(x[0], 6, trend="n").fit().params
    density = plain.spectra([coefficients], 6, 400, np.arange(1, 91))[0]
    expected = np.add.reduceat(density, [0, 3, 7, 12, 29, 44])
    np.testing.assert_allclose(10 ** least_squares_ar(x, 400, 6)[0], expected)


def test_the_configured_prior_reaches_the_arma_power():
    x = method.standardised(noise(1, 400).cumsum(axis=1))
    density = plain.spectra(plain.arma_smoother(x[0], 18, 5, 1e-4, prior=0.01), 18, 400, [1, 2, 3])
    ours = features.all_biomarkers(x, 400, PARAMS | {"prior": 0.01})[2, 0, 0]
    assert 10**ours == pytest.approx(density.mean(axis=0).sum())


@pytest.mark.parametrize(
    ("unusable", "changes", "message"),
    [
        (recording(), {"seconds": 20}, "too short"),
        (recording([0, 0]), {}, "flat"),
        (recording(rate=16), {}, "must be above 30 Hz"),
        (recording(), {"rate": 400}, "cannot fill"),
        (recording(), {"marks": ["rest"]}, "rest: it has no such mark"),
        (recording(events=[Event(14, 0, "epoch")]), {}, "marked at 14 s"),
    ],
)
def test_an_unusable_recording_is_refused(unusable, changes, message):
    with pytest.raises(InputError, match=message):
        features.extract(unusable, PARAMS | changes)
