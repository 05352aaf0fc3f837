"""The method, the reading of a recording in pieces, and the method's batched twin."""

import re
from itertools import combinations

import numpy as np
import pytest

from eegrepro import InputError, Recording, read_recording
from eegrepro.papers.shrestha import band_energies, fast, features, find_bursts, method
from eegrepro.papers.shrestha.method import BANDS, count_separate, electrodes_of
from eegrepro.papers.shrestha.sweep import Sweep, View, scan, watched_unless_flat
from eegrepro.recording import Segment
from plain import wavelets as plain
from precision import rounding
from shrestha_support import BANANA, NO_SWEEP, PARAMS, item_of, noise
from support import shared

# An energy is the square of a sum over a window of 256 samples, in single precision.
ROUNDING = rounding(np.float32, 2 * 256)


def arrays_of(signals, rate, **fields):
    names = [f"c{n}" for n in range(len(np.atleast_2d(signals)))]
    return features.extract(Recording.from_array(signals, rate, names, **fields), PARAMS)


def alarms_of(energy, onsets, params=NO_SWEEP, channels="abcd"):
    """For each rule, the starts of the windows in which its alarm is on; and those watched."""
    item, sweep = item_of("a", np.array(energy), channels=channels[: len(energy)]), Sweep(params)
    item.arrays["onsets"] = onsets
    found = scan(item, {"high": View((4, 5, 6))}, sweep, params)
    levels, windows = fast.Levels([found.levels["high"]]), np.arange(len(found.onsets))
    is_on = sweep.fired(np.transpose([levels.of(n, windows) for n in range(sweep.combinations)]))
    assert is_on[:, sweep.fixed].tolist() == found.alarm.tolist()
    return [found.onsets[own] for own in is_on.T], found.onsets


def test_section_2d_an_hour_gives_7199_by_6_values_whatever_the_pieces(monkeypatch):
    signal = noise(3600)
    whole = arrays_of(signal, 256).arrays["lead0"]
    assert whole.shape == (6, 7199)
    np.testing.assert_allclose(whole[:, -99:].T, plain.wavelet_energy(signal[0, -12800:]), ROUNDING)
    monkeypatch.setattr(features, "_SAMPLES_A_PIECE", 1)
    np.testing.assert_array_equal(arrays_of(signal, 256).arrays["lead0"], whole)


@pytest.mark.parametrize(
    ("rate", "bands"), [(64, 4), (100, 4), (173.61, 5), (200, 5), (250, 6), (512, 6), (1000, 6)]
)
def test_table_1_holds_at_any_rate(rate, bands, monkeypatch):
    monkeypatch.setattr(features, "_SAMPLES_A_PIECE", 1)

    hertz = np.array([np.mean(BANDS[band + 1]) - 0.3 for band in range(bands)])[:, None]

    def tones(rate):
        return np.sin(2 * np.pi * hertz * np.arange(round(70 * rate)) / rate)

    arrays, notes = arrays_of(tones(rate), rate)
    assert any("Nyquist" in note for note in notes) == (bands < 6)
    dyadic = 2 * BANDS[bands][1]
    for band, tone in enumerate(tones(dyadic)):
        ours = arrays[f"lead{band}"].mean(axis=1)
        expected = plain.wavelet_energy(tone, dyadic, dyadic // 2, levels=bands - 1).mean(axis=0)
        assert ours[band] == pytest.approx(expected[band] * 256 / dyadic, rel=0.05)
        # A slower tone spills into band 1 through the windows' edges, at 256 Hz as well.
        assert band < 3 or ours.argmax() == band


def test_resampling_in_pieces_or_on_an_offset_changes_nothing(monkeypatch):
    signal = noise(100, 200).round()
    expected = band_energies(signal, 200)[0].T
    monkeypatch.setattr(features, "_SAMPLES_A_PIECE", 1)
    np.testing.assert_allclose(arrays_of(signal + 1e5, 200).arrays["lead0"][1:], expected[1:], 0.01)


def test_no_window_spans_a_gap():
    signal = noise(6.1)
    signal[:, 768:] += 1e4
    segments = [Segment(0, 768, 0.0), Segment(768, 800, 50.0), Segment(800, 1312, 100.0)]
    arrays = arrays_of(signal, 256, segments=segments).arrays
    assert arrays["onsets"].tolist() == [0, 0.5, 1, 1.5, 2, 100, 100.5, 101]
    np.testing.assert_allclose(
        arrays["lead0"][:, 5:].T, plain.wavelet_energy(signal[0, 800:1312]), ROUNDING
    )


@pytest.mark.parametrize("rate", [256, 200])
def test_signal_that_resumes_after_a_flat_spell_is_no_burst(rate):
    signals = noise(400, rate, leads=3)
    signals[:, : 300 * rate], signals[2] = 4000.1, 7.7
    arrays, notes = arrays_of(signals, rate)
    (alarms,), watched = alarms_of([arrays[f"lead{n}"] for n in range(3)], arrays["onsets"])
    assert "c2 is flat" in notes
    assert len(alarms) == 0
    assert watched.tolist() == np.arange(310, 399.5, 0.5).tolist()


@pytest.mark.parametrize(
    ("signal", "rate", "cause"),
    [
        (np.ones(999), 256, "flat"),
        (np.arange(255), 256, "too short"),
        (np.arange(999), 10, "two of the paper's bands"),
        (np.full(999, np.nan), 256, "missing"),
    ],
)
def test_unusable_recordings_are_refused(signal, rate, cause):
    with pytest.raises(InputError, match=cause):
        arrays_of(signal, rate)


def test_the_rule_equals_its_definition_window_by_window():
    rng = np.random.default_rng(0)
    energy = rng.lognormal(size=(4, 6, 50)).repeat(8, axis=2) * rng.lognormal(0, 0.3, (4, 6, 400))
    sweep = {"factor": [2], "seconds": [1], "bands_needed": [1, 2], "leads_needed": [1]}
    onsets, params = np.arange(400) / 2, PARAMS | {"background": 50, "factor": 1.3, "sweep": sweep}
    blocks = np.median(energy.reshape(4, 6, 20, 20), axis=3)
    rises = np.zeros_like(energy)
    for window in range(20, 400):
        past = blocks[..., max(0, window // 20 - 5) : window // 20]
        rises[..., window] = energy[..., window] / np.median(past, axis=2)
    found, _ = alarms_of(energy, onsets, params)
    for rule, alarms in zip(Sweep(params).rules, found, strict=True):
        bands = (rises[:, 3:] >= rule.factor).sum(axis=1)
        is_on = (bands >= rule.bands_needed).sum(0) >= rule.leads_needed
        pattern = f"1{{{int(2 * rule.seconds - 1)},}}"
        runs = re.finditer(pattern, "".join(map(str, is_on.astype(int))))
        expected = {half for run in runs for half in range(run.start(), run.end() + 1)}
        starts, ends = method.burst_spans(alarms, seconds=rule.seconds, window=1, step=0.5)
        spans = zip(starts, ends, strict=True)
        assert {half for a, b in spans for half in np.arange(2 * a, 2 * b)} == expected
    assert sum(len(alarms) > 0 for alarms in found) > 15


def test_an_alarm_depends_on_no_later_signal():
    energy = np.random.default_rng(0).lognormal(size=(1, 6, 200)).repeat(10, axis=2)
    params, onsets = NO_SWEEP | {"factor": 1.5}, np.arange(2000) / 2
    (alarms,), _ = alarms_of(energy, onsets, params)
    for end in (333, 1001, 1507):
        (early,), _ = alarms_of(energy[..., :end], onsets[:end], params)
        assert early.tolist() == alarms[alarms < onsets[end]].tolist() != []


def test_a_burst_does_not_span_a_gap():
    energy = np.ones((1, 6, 100))
    energy[..., 46:54] = 100
    onsets = np.arange(100) / 2
    assert alarms_of(energy, onsets)[0][0].tolist() == [26, 26.5]
    assert len(alarms_of(energy, onsets + 9 * (onsets >= 25))[0][0]) == 0


@pytest.mark.parametrize(
    ("noisy", "is_burst"), [({"T7"}, False), ({"Fp1"}, False), ({"T7", "P7"}, True)]
)
def test_one_noisy_electrode_is_not_two_leads(noisy, is_burst):
    energy = np.ones((len(BANANA), 6, 100))
    energy[[bool(noisy & set(name.split("-"))) for name in BANANA], :, 40:60] = 100
    (alarms,), _ = alarms_of(energy, np.arange(100) / 2, channels=BANANA)
    assert bool(len(alarms)) == is_burst


def test_separate_leads_equal_a_search_of_every_choice_in_any_order():
    rng = np.random.default_rng(0)
    electrodes = electrodes_of([*rng.permutation(BANANA)])
    levels = rng.binomial(6, 0.2, (len(BANANA), 200))
    found = fast.on_enough_leads(levels, electrodes, (1, 2, 3, 4))
    for count, ours in zip((1, 2, 3, 4), found, strict=True):
        reached = [
            levels[[*leads]].min(axis=0)
            for leads in combinations(range(len(BANANA)), count)
            if len(set().union(*(electrodes[lead] for lead in leads))) == 2 * count
        ]
        np.testing.assert_array_equal(ours, np.max(reached, axis=0))
        np.testing.assert_array_equal(
            method.on_enough_leads(levels > 2, electrodes, count), ours > 2
        )


@pytest.mark.parametrize(
    ("channels", "separate"),
    [("F7-T7 T7-P7", 1), ("T7-P7 P7-T7", 1), ("F3-Cz F4-Cz O1-Cz", 3), ("A-1 A-2 B-1", 3)],
)
def test_a_common_reference_or_a_contacts_number_joins_no_leads(channels, separate):
    assert count_separate(tuple(electrodes_of(channels.split())), 4) == separate


def test_find_bursts_finds_a_planted_burst_and_nothing_in_noise():
    x = noise(120, leads=2)
    assert find_bursts(x, 256).empty
    x[:, 50 * 256 : 60 * 256] *= 10
    assert find_bursts(x, 256).to_numpy().tolist() == [[49.5, 11]]
    assert find_bursts(x, 256, seconds=12).empty
    with_quiet_lead = np.vstack([x, noise(120, seed=1)])
    assert len(find_bursts(with_quiet_lead, 256)) == 1
    assert find_bursts(with_quiet_lead, 256, channels=["F7-T7", "T7-P7", "Fz-Cz"]).empty


@pytest.mark.parametrize(
    ("x", "rate", "settings", "cause"),
    [
        (noise(20)[0], 256, {}, "shape"),
        (noise(20) * np.nan, 256, {}, "NaN"),
        (noise(20) * 0, 256, {}, "flat"),
        (noise(0.5), 256, {}, "too short"),
        (noise(12), 256, {}, "needs 14 s"),
        (noise(20), 10, {}, "two of the paper's bands"),
        (noise(20), 32, {}, "bands 1 to 3"),
        (noise(20), 256, {"bands": [0, 4]}, "bands 1 to 6"),
        (noise(20), 256, {"step": 0.3}, "multiples of 0.125"),
        (noise(20), 256, {"background": 1}, "10 s of `background`"),
        (noise(20), 256, {"channels": ["a", "b"]}, "2 `channels` for 1"),
    ],
)
def test_what_the_method_cannot_use_is_refused(x, rate, settings, cause):
    with pytest.raises(InputError, match=cause):
        find_bursts(x, rate, **settings)


@pytest.mark.parametrize("step", [0.125, 0.375, 0.5])
def test_the_check_foretells_the_windows_that_are_watched(step):
    params = NO_SWEEP | {"step": step}
    item = item_of("a", np.ones((1, 6, 200)))
    item.arrays["onsets"] = step * np.arange(200)
    watched = scan(item, {}, Sweep(params), params).onsets
    assert watched_unless_flat(item, params).onsets.tolist() == watched.tolist() != []


def test_every_rule_of_the_batched_twin_equals_the_method_on_real_signal():
    recording = read_recording(shared("excerpts/chb01-long/chb01_26.edf"))
    # Five copies of the one real lead, each with its own delay, overlap in part of the seizure.
    x = np.array([recording.signals[0, (1760 + 3 * n) * 256 :][: 240 * 256] for n in range(5)])
    channels = ["Fp1-F7", "F7-T7", "T7-P7", "P7-O1", "Fz-Cz"]
    energy = band_energies(x, 256).transpose(0, 2, 1)
    found, _ = alarms_of(energy, np.arange(479) / 2, PARAMS, channels)
    assert 0.2 < np.mean([len(alarms) > 0 for alarms in found]) < 0.8
    for rule, alarms in zip(Sweep(PARAMS).rules, found, strict=True):
        starts, ends = method.burst_spans(alarms, seconds=rule.seconds, window=1, step=0.5)
        bursts = find_bursts(x, 256, channels=channels, **rule._asdict())
        assert [*bursts.onset, *bursts.duration] == [*starts, *(ends - starts)], rule


@pytest.mark.parametrize("share", [0, 0.02, 0.5, 1])
def test_packed_levels_answer_as_one_plain_array(share):
    rng = np.random.default_rng(0)
    parts = [rng.integers(200, size=(3, length), dtype=np.uint8) for length in (40, 1, 90, 17)]
    levels, plain = fast.Levels([*map(fast.packed, parts)]), np.hstack(parts)
    windows = np.flatnonzero(rng.random(plain.shape[1]) < share)
    assert levels.peak(windows).tolist() == plain[:, windows].max(axis=1, initial=0).tolist()
    assert levels.of(1, windows).tolist() == plain[1, windows].tolist()
