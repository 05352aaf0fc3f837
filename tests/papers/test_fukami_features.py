import numpy as np
import pytest
from scipy.signal import periodogram

from eegrepro import InputError, Recording
from eegrepro.dsp.spectra import between
from eegrepro.papers import fukami
from eegrepro.papers.fukami.features import check_recording, extract
from eegrepro.papers.fukami.method import amplitude_spectra, band_means
from eegrepro.papers.fukami.protocol import phase_starts, sections
from eegrepro.recording import Event, Segment
from plain.ranks import rank_z
from support import params_of

PARAMS = params_of("fukami")
LABELS = [section.label for section in sections(PARAMS)]
RATE = 100


def marks(*pairs):
    return [Event(onset, 0, label) for onset, label in pairs]


def noise(seconds=560):
    return np.random.default_rng(0).normal(size=(2, seconds * RATE))


def features(signals, start=70, end=310, params=PARAMS, rate=RATE, **fields):
    events = marks((start, "HV Begin"), (end, "End HV"))
    return extract(
        Recording.from_array(signals, rate, ["Cz", "O1"], events=events, **fields), params
    )


def lost(found, channel=0, gap=0):
    is_lost = np.isnan(found.arrays["z"][gap, channel]).all(axis=-1)
    return [label for label, gone in zip(LABELS, is_lost, strict=True) if gone]


@pytest.mark.parametrize("rate", [128, 173.61, 200])
def test_equation_2_gives_a_sines_amplitude_whatever_the_offset(rate):
    signal = 4000 + 7 * np.sin(2 * np.pi * 6 * np.arange(round(30 * rate)) / rate)
    spectra = amplitude_spectra(signal, rate)
    assert spectra.shape == (40, 30)
    np.testing.assert_allclose(spectra[5], 7, rtol=0.01)
    assert np.delete(spectra, 5, axis=0).max() < 0.2


def test_equations_1_to_6_equal_a_plain_fft_and_rank_sum():
    signals = noise()

    def amplitudes(start):
        return abs(np.fft.rfft(signals[1, start * RATE : (start + 30) * RATE].reshape(30, -1))).T

    z = features(signals, end=320).arrays["z"][0, 1]
    for label, start in (("HV 0:30", 70), ("HV 4:00", 280), ("POST HV 1:30", 380)):
        expected = [*map(rank_z, amplitudes(40)[1:41], amplitudes(start)[1:41])]
        np.testing.assert_allclose(z[LABELS.index(label)], expected, atol=1e-12)


def test_a_bands_z_includes_both_its_ends():
    assert band_means(np.arange(1, 41), PARAMS["bands"]).tolist() == [2, 5.5, 10.5, 21.5, 35]


def test_the_papers_period_is_nine_of_sixteen_sections():
    assert (len(LABELS), LABELS.index("HV 1:30"), LABELS.index("POST HV 1:30")) == (16, 2, 10)


@pytest.mark.parametrize(
    "events",
    [
        marks((60, "HVT START"), (90, "HVT 00:30"), (300, "HVT END"), (331, "POST HVT 00:30")),
        marks((90, "HVT 00:30"), (390, "POST HVT 01:30")),
        marks((60, "Hyperventilation"), (300, "Post Hyperventilation")),
        marks((5, "Photo/HV mark"), (60, "HV Begin"), (300, "End HV")),
        marks((60, "HV Anfang"), (300, "HV Ende"), (900, "HV Anfang"), (990, "HV Ende")),
        marks((60, "hiperventilación 1"), (120, "hiperventilacion 2"), (300, "Recuperación")),
        marks((10, "recovery"), (60, " hv_start "), (300, "post-HV")),
        [Event(60, 240, "Hyperventilation")],
    ],
)
def test_usual_marks_are_recognised(events):
    assert phase_starts(events, PARAMS) == [60, 300]


@pytest.mark.parametrize(
    ("events", "message"),
    [
        ([], "'hyperventilation'. Marks found: none"),
        (marks((1, "Photo/HV mark"), (9, "Post HV")), "found: 'Photo/HV mark', 'Post HV'"),
        (marks((60, "HVT START")), "'recovery' after 60 s. Marks found: 'HVT START'"),
    ],
)
def test_a_missing_mark_is_an_error_that_lists_those_found(events, message):
    with pytest.raises(InputError, match=message):
        phase_starts(events, PARAMS)


def test_phases_start_at_a_time_at_a_users_mark_or_after_the_one_before():
    starts = [12.5, ["Atmen (tief)", "breathe"], None]
    phases = [{"name": str(n), "start": start, "seconds": 60} for n, start in enumerate(starts)]
    events = marks((100, "atmen (TIEF)"))
    assert phase_starts(events, params_of("fukami", phases=phases)) == [12.5, 100, 160]


@pytest.mark.parametrize(
    ("phases", "cause"),
    [
        ([{"name": "a", "start": 40, "seconds": 45}], "not whole sections"),
        ([{"name": "a", "seconds": 30}], "first needs a `start`"),
        ([{"name": "a", "start": 40, "seconds": 30}] * 2, "one name"),
    ],
)
def test_impossible_phases_are_refused(phases, cause):
    with pytest.raises(InputError, match=cause):
        sections(params_of("fukami", phases=phases))


def test_a_short_test_and_a_short_recovery_cost_their_sections():
    found = features(noise(440), end=249)
    assert lost(found) == ["HV 3:30", "HV 4:00", "POST HV 3:30", "POST HV 4:00"]
    assert found.notes == [
        "cut short by the next phase: HV 3:30, HV 4:00",
        "outside the recording: POST HV 3:30, POST HV 4:00",
    ]


def test_a_gap_costs_its_section_and_shifts_no_other():
    whole = noise()
    segments = [Segment(0, 110 * RATE, 0), Segment(110 * RATE, 555 * RATE, 115)]
    found = features(np.delete(whole, np.s_[110 * RATE : 115 * RATE], 1), segments=segments)
    assert found.notes == ["broken by a gap: HV 1:00"]
    assert lost(found) == ["HV 1:00"]
    np.testing.assert_array_equal(
        found.arrays["z"][:, :, 2:], features(whole).arrays["z"][:, :, 2:]
    )


def test_a_flat_stretch_costs_that_electrodes_section():
    signals = noise()
    signals[1, 75 * RATE : 80 * RATE] = 0.1
    found = features(signals)
    assert (lost(found, 0), lost(found, 1)) == ([], ["HV 0:30"])
    assert found.notes == ["flat for a second or more at O1: HV 0:30"]


def test_without_its_reference_a_recording_has_no_z():
    found = features(noise(), start=20, end=260)
    assert lost(found) == LABELS
    assert found.notes == ["outside the recording: the reference"]


def test_a_low_rate_costs_the_frequencies_it_cannot_hold():
    found = features(noise(), rate=64)
    assert np.isnan(found.arrays["z"][0, 0, 0]).tolist() == [False] * 31 + [True] * 9
    assert "from 32 Hz up" in found.notes[0]


def test_a_gap_setting_moves_the_reference_back_and_drops_the_first_section():
    gapped = features(noise(), params=params_of("fukami", sensitivity={"gap": [30]}))
    fixed = features(noise(), params=params_of("fukami", reference={"start": 10}))
    assert (lost(gapped, gap=0), lost(gapped, gap=1)) == ([], ["HV 0:30"])
    np.testing.assert_array_equal(gapped.arrays["z"][1, :, 1:], fixed.arrays["z"][0, :, 1:])


def test_the_check_foretells_which_sections_will_have_a_z():
    events, params = marks((70, "HV Begin"), (249, "End HV")), PARAMS | {"gap": 30}
    recording = Recording.from_array(noise(440), RATE, ["Cz", "O1"], events=events)
    is_covered = check_recording(recording, params).arrays["is_covered"]
    assert np.array(LABELS)[~is_covered].tolist() == lost(extract(recording, params))
    assert is_covered.sum() == 11


def test_a_long_recording_is_read_a_section_at_a_time():
    lengths, signals = [], noise(31)

    def load(start, stop, dtype):
        lengths.append(stop - start)
        return signals[:, : stop - start]

    samples, events = 86400 * RATE, marks((7000, "HV Begin"), (7240, "End HV"))
    whole = [Segment(0, samples, 0)]
    extract(Recording("day", RATE, ["Cz", "O1"], samples, whole, load, events=events), PARAMS)
    assert max(lengths) == 30 * RATE


# ---- The taper and the filters


def test_a_tapered_spectrum_equals_scipys():
    x = noise(5)[0] + 100
    _, power = periodogram(x.reshape(5, RATE), RATE, "hann", scaling="spectrum")
    np.testing.assert_allclose(amplitude_spectra(x, RATE, taper="hann").T ** 2, 2 * power[:, 1:41])


@pytest.mark.parametrize(
    ("settings", "gains"),
    [
        ({"high_pass": 2.0}, [1 / 257, 1 / 2, 1]),  # Twice through 1 / sqrt(1 + (2 / f) ** 8).
        ({"time_constant": 0.3}, [0.883, 0.967, 0.999]),  # 1 / sqrt(1 + (2 pi f 0.3) ** -2).
    ],
)
def test_the_filters_have_the_gains_of_their_formulas(settings, gains):
    tones = np.sin(2 * np.pi * np.outer([1, 2, 10], np.arange(30 * RATE) / RATE))
    middle_second = amplitude_spectra(tones, RATE, **settings)[..., 15]
    np.testing.assert_allclose(middle_second[[0, 1, 2], [0, 1, 9]], gains, atol=0.002)


def test_a_filter_does_not_hide_a_flat_second():
    x = noise(30)[0]
    x[5 * RATE : 6 * RATE] = 3
    assert np.flatnonzero(np.isnan(amplitude_spectra(x, RATE, high_pass=2.0)[0])).tolist() == [5]


def test_a_signal_is_split_at_a_frequency():
    slow, fast = np.sin(2 * np.pi * np.outer([2.3, 35], np.arange(30 * RATE) / RATE))
    np.testing.assert_allclose(between(slow + fast, RATE, 25, 50)[99:-99], fast[99:-99], atol=0.02)


# ---- z_scores


@pytest.mark.parametrize("settings", [{}, {"taper": "hann"}, {"high_pass": 2.0}])
def test_the_workflows_z_is_that_of_z_scores(settings):
    arrays, row = features(noise()).arrays, [{"taper": "hann"}, {"high_pass": 2.0}]
    stored = arrays["z_variants"][row.index(settings)] if settings else arrays["z"][0]
    expected = np.moveaxis(band_means(stored, PARAMS["bands"]), -1, 0)
    z = fukami.z_scores(noise(), RATE, onset=70, **settings)
    np.testing.assert_allclose(z, expected, atol=1e-5)  # The variants are in single precision.


def test_z_scores_reach_their_bound_where_a_band_rises_and_are_nan_where_an_electrode_is_flat():
    x, time = noise(105), np.arange(105 * RATE) / RATE
    x[0] += (time >= 70) * sum(np.sin(2 * np.pi * hertz * time) for hertz in range(4, 8))
    x[1, : 20 * RATE] = 0
    z = fukami.z_scores(x, RATE, onset=40)
    assert z.shape == (5, 2, 2)
    assert np.argwhere(z > 3).tolist() == [[1, 0, 1]]
    assert z[1, 0, 1] == pytest.approx(6.653, abs=0.001)
    assert np.isnan(z).all(axis=(0, 2)).tolist() == [False, True]


@pytest.mark.parametrize(
    ("x", "settings", "cause"),
    [
        (noise(80)[0], {}, r"shape \(electrodes, samples\)"),
        (noise(80) * np.nan, {}, "NaN"),
        (noise(80) * 0, {}, "flat"),
        (noise(69), {}, "too short: 69.00 s, where the method needs 70 s"),
        (noise(80), {"rate": 64}, "64 Hz is too low"),
        (noise(80), {"onset": 20}, "too short a reference"),
        (noise(80), {"bands": {"slow": (0, 3)}}, "from 1 Hz"),
        (noise(80), {"section": 0}, "must last 2 s"),
        (noise(80), {"high_pass": 50}, "apply a `high_pass`"),
    ],
)
def test_z_scores_refuses_what_it_cannot_use(x, settings, cause):
    with pytest.raises(InputError, match=cause):
        fukami.z_scores(x, **{"rate": RATE} | settings)
