import re
import tracemalloc

import numpy as np
import pytest
from scipy.signal import welch

from eegrepro import InputError, Recording, dsp, feature_table
from eegrepro.assets import ROOT
from eegrepro.feature_sets.registry import BUILT_IN, configured
from eegrepro.recording import Segment
from eegrepro.steps.export import spool
from precision import assert_same, rounding

RATE = 256
NOISE = np.random.default_rng(0).normal(0, 30, (2, 62 * RATE))


def recorded(signals=NOISE, **fields):
    return Recording.from_array(signals, RATE, ["C3", "C4"][: len(signals)], **fields)


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_column_is_finite_documented_and_free_of_the_channels_order(name):
    table = feature_table(recorded(), name)
    assert [*table][:2] == ["onset", "duration"]
    assert len(table)
    assert np.isfinite(table).all(axis=None)
    turned = feature_table(Recording.from_array(NOISE[::-1], RATE, ["C4", "C3"]), name)
    assert_same(turned[table.columns], table, np.float32, terms=2 * RATE, axis=0)
    documented = re.findall(r"`([\w<>]+)`", (ROOT / "docs/features.md").read_text())
    patterns = [re.sub(r"<\w+>", r"\\w+", word) for word in documented if "<name>" not in word]
    for column in table.filter(regex="^(?!.*_C[34]$)"):
        assert any(re.fullmatch(pattern, column) for pattern in patterns), column


def test_band_power_is_half_a_sines_squared_amplitude():
    time = np.arange(10 * RATE) / RATE
    table = feature_table(recorded([20 * np.sin(2 * np.pi * 10 * time)]), "bandpower")
    assert table.onset.tolist() == [*range(9)]
    np.testing.assert_allclose(table.alpha_power, 200)
    assert table[["delta_power", "theta_power", "beta_power"]].max(axis=None) < 1e-9


@pytest.mark.parametrize("rate", [64, 173.61, 255, 256])
def test_band_power_is_scipys_welch(rate):
    x = 4000 + np.random.default_rng(0).normal(size=round(2 * rate))
    (row,) = feature_table(Recording.from_array(x, rate, ["Cz"]), "bandpower").itertuples()
    hertz, density = welch(x, rate, nperseg=round(rate))
    expected = np.add.reduceat(density, [1, 4, 8, 13, 30])[:4] * hertz[1]
    ours = row.delta_power, row.theta_power, row.alpha_power, row.beta_power
    # The rounding is relative to the offset, which is 4000 times the signal.
    np.testing.assert_allclose(ours, expected, rtol=4000 * rounding(np.float64, len(x)))


def test_line_length_is_each_channels_and_their_mean():
    table = feature_table(recorded(np.outer([1, -3], np.arange(2 * RATE))), "line_length")
    assert table.iloc[1].to_dict() == {
        "onset": 1,
        "duration": 1,
        "line_length": 2,
        "line_length_C3": 1,
        "line_length_C4": 3,
    }


def test_shresthas_columns_are_the_kernels_values():
    table = feature_table(recorded(), "shrestha")
    assert_same(table.energy_32_64_C4, dsp.wavelet_energy(NOISE)[1, :, 4], np.float32, 2 * RATE)


@pytest.mark.parametrize("name", ["line_length", "tito", "shrestha"])
def test_no_window_spans_a_gap(name):
    segments = [Segment(0, 640, 0.0), Segment(640, 1280, 100.0)]
    table = feature_table(recorded(NOISE[:, :1280], segments=segments), name)
    assert {0, 1, 100, 101} <= set(table.onset) <= {0, 0.5, 1, 1.5, 100, 100.5, 101, 101.5}


@pytest.mark.parametrize("name", ["yucel", "sakkalis"])
def test_a_flat_channel_has_no_value_and_leaves_the_mean_to_the_others(name):
    table = feature_table(recorded(NOISE * [[1], [0]]), name)
    first = table.columns[2]
    assert table[f"{first}_C4"].isna().all()
    assert table[first].tolist() == table[f"{first}_C3"].tolist()


def test_a_function_that_changes_its_input_harms_nothing():
    def peak(x, rate):
        x *= 2
        return {"peak": x.max(axis=-1)}

    recording = recorded()
    for _ in range(2):
        assert feature_table(recording, peak, seconds=2).peak_C3[1] == 2 * NOISE[0, 512:1024].max()


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x, rate: 1 / 0, "it raised ZeroDivisionError.*test_feature_table.py, line"),
        (lambda x, rate: x.mean(-1), "must return a dict"),
        (lambda x, rate: {"m": x.mean()}, r"'m' has the shape \(\), .* needs \(2, 62\)"),
        (lambda x, rate: {"m": x[..., 0] * [[1], [np.nan]]}, "'m' is NaN on C4 at 0 s"),
        (lambda x, rate: {"m": x[..., 0] * 1j}, "not real numbers"),
        (lambda x, rate: {"onset": x[..., 0]}, "cannot be named 'onset'"),
    ],
)
def test_a_functions_fault_names_it_and_the_recording(function, message):
    with pytest.raises(InputError, match=f"'<lambda>', on night: .*{message}"):
        feature_table(recorded(name="night"), function)


def test_an_unknown_set_or_setting_or_a_low_rate_is_refused():
    with pytest.raises(InputError, match="did you mean 'tito'"):
        feature_table(recorded(), "titto")
    with pytest.raises(InputError, match="did you mean 'radius'"):
        feature_table(recorded(), "tito", radios=3)
    with pytest.raises(InputError, match="64 Hz cannot hold the gamma subband"):
        feature_table(Recording.from_array(NOISE, 64, ["C3", "C4"]), "yucel")


def test_the_export_of_a_day_takes_no_more_memory_than_that_of_three_hours(tmp_path):
    def peak(hours):
        samples = hours * 3600 * 64
        recording = Recording(
            *("day", 64.0, [*"abcd"], samples, [Segment(0, samples, 0.0)]),
            lambda start, stop, dtype: np.zeros((4, stop - start), dtype),
        )
        tracemalloc.start()
        spool(configured("line_length", {}), tmp_path, recording, {})
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(24) < 1.2 * peak(3)
