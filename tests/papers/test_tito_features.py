import tracemalloc

import numpy as np
import pytest
from scipy.signal import butter, periodogram, sosfilt

from eegrepro import InputError, Recording, feature_table
from eegrepro.papers.tito import features, method
from eegrepro.papers.tito.names import PARAMETERS
from eegrepro.recording import Segment
from plain.correlation import correlation_integral
from plain.moments import hjorth
from precision import assert_same, pairs, rounding
from support import params_of

PARAMS = params_of("tito")
PLAIN = PARAMS | {"sensitivity": {}, "controls": False}


def noise(channels, seconds, rate):
    return np.random.default_rng(0).normal(0, 40, (channels, round(seconds * rate)))


def extract(signals, rate, params=PLAIN, **fields):
    names = [f"G{n + 1}" for n in range(len(signals))]
    return features.extract(Recording.from_array(signals, rate, names, **fields), params)


def by_the_method(signals, rate, params):
    """Each parameter's (statistics, windows), from the paper's method alone."""
    settings = {key: params[key] for key in features.CHANGED_BY}
    table = method.parameter_table(signals, rate, **settings)
    return dict(zip(PARAMETERS, table.to_numpy().T.reshape(12, 4, -1), strict=True))


def assert_same_series(actual, expected, names, rate):
    """The parameters are sums over a second in single precision. One counts pairs of vectors."""
    for name, ours, theirs in zip(names, actual, expected, strict=True):
        slack = pairs(2, 0.9 * rate) if "integral" in name else 0
        assert_same(ours, theirs, np.float32, terms=rate, slack=slack)


def plain_parameters(x, rate):
    activity, mobility, complexity = hjorth(x)
    centred = x - x.mean()
    lagged = [
        centred[:-k] @ centred[k:] / (centred @ centred) for k in range(1, round(rate / 4) + 1)
    ]
    _, density = periodogram(x, len(x), "hann")
    bands = [density[a:b].sum() for a, b in [(1, 4), (4, 8), (8, 13), (13, 20), (20, 36), (36, 44)]]
    integral = correlation_integral(x, 50, 3, round(0.02 * rate))
    return [
        activity,
        mobility * rate,
        complexity,
        np.mean(lagged),
        np.std(lagged),
        integral,
        *bands,
    ]


@pytest.mark.parametrize("rate", [173.61, 500])
def test_section_2_2_2_the_48_series_equal_their_definitions(rate):
    signals, size = 4000 + noise(3, 4.5, rate), round(rate)
    sections = butter(4, [0.1, 70], "bandpass", fs=rate, output="sos")
    filtered = sosfilt(sections, signals - signals[:, :size].mean(axis=1, keepdims=True))
    each = np.apply_along_axis(
        plain_parameters, -1, filtered[:, : 4 * size].reshape(3, 4, -1), rate
    )
    expected = np.array([each.mean(0), each.std(0), each.min(0), each.max(0)]).transpose(2, 0, 1)
    ours = by_the_method(signals, rate, PARAMS)
    assert_same_series(ours.values(), expected, PARAMETERS, rate)


@pytest.mark.parametrize("rate", [128, 500])
def test_a_tone_has_its_power_in_its_band_and_the_same_mobility_at_any_rate(rate):
    tone = 6 * np.sin(2 * np.pi * 10 * np.arange(rate) / rate)
    values = method.window_parameters(tone[None], rate)
    assert values["alpha power"] == pytest.approx(18, rel=rounding(np.float32, 2 * rate))
    assert values["theta power"] + values["beta I power"] < 18 * rounding(np.float32, 2 * rate) ** 2
    assert values["mobility"] == pytest.approx(2 * np.pi * 10, rel=0.02)


def test_the_workflow_and_the_feature_set_give_the_methods_table(monkeypatch):
    monkeypatch.setattr(features, "SAMPLES_A_PIECE", 1300)
    signals = noise(3, 7.5, 200)
    signals[:, 400:600] = 0
    table = method.parameter_table(signals, 200)
    assert table.index.tolist() == [0, 1, 3, 4, 5, 6]
    expected = table.to_numpy().T.reshape(12, 4, -1)
    assert_same_series(
        extract(signals, 200, PARAMS).arrays["series"][:12], expected, PARAMETERS, 200
    )
    of_set = feature_table(Recording.from_array(signals, 200, [*"abc"]), "tito")[table.columns]
    assert_same_series(of_set.to_numpy().T.reshape(12, 4, -1), expected, PARAMETERS, 200)


@pytest.mark.parametrize(
    ("signals", "rate", "cause"),
    [
        (np.ones((2, 900)), 200, "flat"),
        (noise(1, 0.9, 200), 200, "too short"),
        (noise(1, 9, 64), 64, "too low"),
        (noise(1, 2, 200) * np.nan, 200, "NaN"),
        (noise(1, 2, 200)[0], 200, r"shape \(electrodes, samples\)"),
    ],
)
def test_the_method_refuses_an_unusable_array(signals, rate, cause):
    with pytest.raises(InputError, match=cause):
        method.parameter_table(signals, rate)


def test_the_size_of_a_piece_changes_nothing(monkeypatch):
    signals = noise(3, 11, 200).cumsum(axis=1)
    whole = extract(signals, 200, PARAMS).arrays
    monkeypatch.setattr(features, "SAMPLES_A_PIECE", 1300)
    pieces = extract(signals, 200, PARAMS).arrays
    assert_same_series(pieces["series"], whole["series"], whole["names"], 200)
    assert pieces["onsets"].tolist() == [*range(11)]


def test_memory_does_not_grow_with_the_signal(monkeypatch):
    monkeypatch.setattr(features, "SAMPLES_A_PIECE", 2**15)
    signals = noise(16, 200, 500)
    extract(signals[:, :500], 500)  # Loading the kernel is not the signal's doing.
    tracemalloc.start()
    extract(signals, 500)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < signals.nbytes / 4


def test_each_variant_is_what_that_setting_would_give():
    signals = noise(2, 3, 256)
    arrays = extract(signals, 256, PARAMS).arrays
    series = dict(zip(arrays["names"], arrays["series"], strict=True))
    for parameter, choice, value in [
        ("correlation integral", "radius", 25.0),
        ("correlation integral", "lag", 0.04),
        ("correlation integral", "dimension", 5),
        ("autocorrelation SD", "normalise", False),
        ("autocorrelation mean", "max_lag", 0.1),
        ("gamma power", "taper", "boxcar"),
    ]:
        expected = by_the_method(signals, 256, PARAMS | {choice: value})[parameter]
        ours = series[f"{parameter} with {choice} {value}"]
        assert_same_series([ours], [expected], [parameter], 256)
        assert not np.allclose(expected, series[parameter])


def test_no_window_and_no_filter_spans_a_gap():
    signals = noise(2, 6, 200)
    signals[:, 500:] += 5000
    both = extract(signals, 200, segments=[Segment(0, 500, 0), Segment(500, 1200, 60)]).arrays
    assert both["onsets"].tolist() == [0, 1, 60, 61, 62]
    alone = extract(signals[:, 500:], 200).arrays
    assert_same_series(both["series"][..., 2:], alone["series"], alone["names"], 200)


def test_flat_channels_and_seconds_are_left_out_and_reported():
    signals = noise(3, 6, 200)
    signals[0], signals[1, 1000:], signals[:, 400:600] = 7, 7, 7
    arrays, notes = extract(signals, 200)
    assert arrays["onsets"].tolist() == [0, 1, 3, 4, 5]
    without = extract(signals[1:], 200).arrays
    assert_same_series(arrays["series"], without["series"], without["names"], 200)
    assert not arrays["series"][:, 1, -1].any()  # One live electrode has no spread.
    assert notes == [
        "dropped 1 s in which every channel is flat",
        "flat, and left out of the statistics: G1 (throughout), G2 (1 s)",
    ]


def test_a_band_past_the_nyquist_frequency_is_left_out_with_a_note():
    arrays, notes = extract(noise(1, 3, 64), 64)
    assert tuple(arrays["names"]) == PARAMETERS[:10]
    assert "beta II power and gamma power left out" in notes[1]


@pytest.mark.parametrize(
    ("signals", "rate", "changes", "cause"),
    [
        (np.ones((2, 900)), 200, {}, "flat"),
        (noise(1, 0.9, 200), 200, {}, "too short"),
        (noise(1, 9, 20), 20, {}, "alpha band"),
        (noise(1, 2, 200) * np.nan, 200, {}, "missing"),
        (noise(1, 2, 200), 200, {"lag": 0.5}, "does not fit"),
        (noise(1, 2, 200), 200, {"passband": [70, 1]}, "passes nothing"),
    ],
)
def test_unusable_input_is_refused(signals, rate, changes, cause):
    with pytest.raises(InputError, match=cause):
        extract(signals, rate, PLAIN | changes)
