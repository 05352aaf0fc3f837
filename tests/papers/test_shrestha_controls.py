"""Each control on real background, without its cause and with the cause planted."""

import numpy as np
import pytest

from eegrepro import read_recording
from eegrepro.papers.shrestha import band_energies, find_bursts
from eegrepro.papers.shrestha.controls import (
    control_views,
    controls,
    is_central,
    is_outer,
    without_one_night,
)
from eegrepro.papers.shrestha.evaluation import Evaluation
from eegrepro.papers.shrestha.method import electrodes_of
from eegrepro.papers.shrestha.published import free_files_of_table2
from eegrepro.papers.shrestha.sweep import claimed_views
from eegrepro.papers.shrestha.timeline import DAY, HOUR
from eegrepro.stats.intervals import paired_shares
from eegrepro.study.clock import in_recorded_order
from shrestha_support import BANANA, NO_SWEEP, PARAMS, item_of
from support import shared

RATE = 256


@pytest.fixture(scope="module")
def background():
    """Fp1-F7 of chb01_01, and of chb01_26 up to a minute before its seizure."""
    awake, other = (shared(f"excerpts/chb01-long/chb01_{number}.edf") for number in ("01", "26"))
    return [read_recording(awake).signals, read_recording(other).signals[:, : 1800 * RATE]]


@pytest.fixture(scope="module")
def clips(background):
    """54 clips of 100 s, in random order."""
    return np.random.default_rng(0).permutation(np.hstack(background).reshape(54, 1, 100 * RATE))


def amplified(x, onset, seconds, gain):
    x = x.copy()
    x[..., round(onset * RATE) : round((onset + seconds) * RATE)] *= gain
    return x


def muscle(rng, samples, low, high):
    """200 µV of noise with the usual two-corner model of a surface EMG's spectrum."""
    hz = np.fft.rfftfreq(samples, 1 / RATE)
    gain = hz / np.sqrt(hz**2 + low**2) / (hz**2 + high**2)
    x = np.fft.irfft(np.fft.rfft(rng.normal(size=samples)) * gain, samples)
    return 200 * x / x.std()


def recorded(name, x, **others):
    return item_of(f"{name}", band_energies(x, RATE).transpose(0, 2, 1), **others)


def controls_of(items, params=PARAMS):
    views = claimed_views(params) | control_views(params)
    rows, _ = controls(Evaluation(in_recorded_order(items), views, params))
    return {row.key: row for row in rows}


@pytest.mark.parametrize(
    ("gain", "corners", "least", "most"),
    [
        (5, None, 0, 0.05),
        (10, None, 0, 0.05),
        (1, (60, 120), 0.9, 1),
        (1, (30, 60), 0.9, 1),
        (1, (20, 40), 0, 0.5),  # The limit that the docs state: muscle that peaks low is missed.
    ],
)
def test_a_flat_spectrum_marks_broadband_muscle_and_not_amplified_background(
    background, gain, corners, least, most
):
    rng, items = np.random.default_rng(0), []
    for shift in (20, 45, 70, 95):  # Bursts must lie 90 s apart to be separate alarms.
        for number, signal in enumerate(background):
            x = signal.copy()
            for onset in range(shift * RATE, x.shape[1] - 6 * RATE, 100 * RATE):
                x[0, onset : onset + 1408] *= gain
                if corners:
                    x[0, onset : onset + 1408] += muscle(rng, 1408, *corners)
            items.append(recorded(f"{shift}_{number}", x))
    kept = controls_of(items, NO_SWEEP)["alarms:without_flat_spectrum"]
    assert kept.ours.high - kept.ours.low < 0.2
    assert least <= 1 - kept.ours.value <= most


@pytest.mark.parametrize(
    ("place", "central", "outer"), [("", 1, 1), ("T", 0, 1), ("C", 1, 0)], ids=["all", "T", "C"]
)
def test_the_leads_controls_find_a_bursts_place_whatever_made_it(place, central, outer):
    recording = read_recording(shared("mirror/chbmit-seizures/normal/chb01_21_hJ.edf"))
    x, channels = recording.signals[:, -50 * RATE :].copy(), recording.channels
    assert find_bursts(x, RATE, channels=channels).empty
    leads = [place in name for name in channels]
    x[leads] = amplified(x[leads], 30, 10, gain=10)
    rows = controls_of([recorded("a", x, channels=channels)], NO_SWEEP)
    assert rows["alarms:central_leads"].ours.value == central
    assert rows["alarms:outer_leads"].ours.value == outer


def test_the_central_and_the_outer_leads():
    leads = dict(zip(BANANA, electrodes_of(BANANA), strict=True))
    central = [name for name in BANANA if is_central(leads[name])]
    assert central == ["F3-C3", "C3-P3", "F4-C4", "C4-P4", "Fz-Cz", "Cz-Pz"]
    assert [name for name in BANANA if not is_outer(leads[name])] == central


@pytest.mark.parametrize("gain", [1, 10], ids=["sham seizures", "seizures that are bursts"])
def test_leaving_the_seizure_in_gains_only_if_it_is_a_burst(clips, gain):
    items = [
        recorded(n, amplified(x, 80, 20, gain), seizures=[80]) if n % 2 else recorded(n, x)
        for n, x in enumerate(clips)
    ]
    gained = controls_of(items)["seizure_left_in"].difference
    assert gained.low > 0.2 if gain > 1 else gained.low < 0 < gained.high


@pytest.mark.parametrize("follows_the_hour", [False, True])
def test_matching_by_time_of_day_matters_only_if_bursts_follow_the_hour(clips, follows_the_hour):
    items = []
    for n, clip in enumerate(clips):
        is_night, has_seizure = n < 20, n < 10
        # As long as a look-back, so that the night's bursts come at one rate with a seizure or not.
        x = clip if has_seizure else clip[:, : 75 * RATE]
        has_burst = is_night if follows_the_hour else has_seizure
        items.append(
            recorded(
                n,
                amplified(x, 40, 10, 10 if has_burst else 1),
                seizures=[80] if has_seizure else [],
                start=n * DAY + (2 if is_night else 13) * HOUR,
            )
        )
    gained = controls_of(items)["any_time_of_day"].difference
    assert gained.low > 0 if follows_the_hour else gained.low < 0 < gained.high


@pytest.mark.parametrize("gain", [1, 6], ids=["quiet", "smaller bursts everywhere"])
def test_the_fixed_rule_falls_short_only_if_its_constants_do_not_suit(clips, gain):
    items = []
    for n, clip in enumerate(clips):
        x, has_seizure = amplified(clip, 20, 10, gain), n % 3 == 0
        x = amplified(x, 50, 10, 40 if has_seizure else 1)
        items.append(recorded(n, x, seizures=[80] if has_seizure else []))
    lost = controls_of(items)["fixed_rule"].difference
    assert lost.high < 0 if gain > 1 else lost.low < 0 < lost.high


def test_one_night_stands_out_in_table_2_and_rarely_if_its_false_alarms_are_scattered():
    free, rng = free_files_of_table2(), np.random.default_rng(0)
    row = without_one_night(free)
    assert (row.ours.value, row.reference) == (0, pytest.approx(6 / 35))
    assert row.difference.high < 0
    scattered = (
        free.assign(is_false_alarm=rng.permutation(free.is_false_alarm)) for _ in range(200)
    )
    assert np.mean([without_one_night(each).difference.high < 0 for each in scattered]) <= 0.05


def test_the_paired_interval_is_bonett_and_prices():
    more, fewer = (5 + 1) / 22, (2 + 1) / 22
    half = 1.959964 * np.sqrt((more + fewer - (more - fewer) ** 2) / 22)
    expected = (3 / 20, more - fewer - half, more - fewer + half)
    assert paired_shares([1] * 5 + [-1] * 2 + [0] * 13) == pytest.approx(expected)
