"""An `mne.io.Raw` in, and an `mne.io.Raw` out."""

from datetime import UTC, datetime, timedelta

import mne
import numpy as np
import pandas as pd
import pytest

from eegrepro import Event, InputError, Recording, feature_table, read_recording
from eegrepro.datasets.simulation import write_edf
from eegrepro.recording import Segment
from precision import assert_same
from support import shared

RATE, START = 100, datetime(2020, 3, 4, 22, 30)
NAMES = ["C3", "C4", "O1", "X1", "X2"]
MICROVOLTS = np.random.default_rng(0).normal(0, 30, (5, 10 * RATE))


@pytest.fixture(autouse=True)
def quiet():
    with mne.use_log_level("error"):
        yield


def raw_of(volts=MICROVOLTS * 1e-6, first_samp=0):
    info = mne.create_info(NAMES, RATE, ["eeg", "eeg", "eeg", "ecg", "misc"])
    return mne.io.RawArray(volts.copy(), info, first_samp)


def assert_same_signal(actual, expected):
    assert_same(actual, expected, np.float64, terms=4)


def test_volts_become_microvolts_and_bad_or_other_channels_are_set_aside():
    raw = raw_of()
    raw.info["bads"] = ["C4"]
    recording = read_recording(raw)
    assert (recording.channels, recording.unit, recording.rate) == (["C3", "O1"], "µV", RATE)
    assert_same_signal(recording.signals, MICROVOLTS[[0, 2]])
    reasons = dict(recording.set_aside)
    assert "bad" in reasons["C4"]
    assert (reasons["X1"], reasons["X2"]) == ("of type ECG", "of type MISC")
    assert not recording.warnings
    assert_same_signal(recording.with_channels(["X1"]).signals, MICROVOLTS[[3]])
    lead = read_recording(raw, channels=["C3-O1"])
    assert_same_signal(lead.signals[0], MICROVOLTS[0] - MICROVOLTS[2])


def test_a_raw_that_holds_microvolts_is_warned_of_and_mended_by_unit():
    raw = raw_of(MICROVOLTS)
    assert "set `unit`" in read_recording(raw).warnings[0]
    assert_same_signal(read_recording(raw, unit="uV").signals, MICROVOLTS[:3])


@pytest.mark.parametrize("dated", [False, True])
def test_marks_count_from_the_first_sample_that_is_left(dated):
    raw = raw_of(first_samp=7 * RATE)
    date = START.replace(tzinfo=UTC) if dated else None
    raw.set_meas_date(date)
    # With an `orig_time`, MNE counts from that; without one, from the first sample.
    raw.set_annotations(mne.Annotations([12 if dated else 5], [2], ["seizure"], date))
    recording = read_recording(raw.crop(tmin=1))
    assert recording.seizures == [(4, 6)]
    assert recording.start == (START + timedelta(seconds=8) if dated else None)
    assert_same_signal(recording.window(4, 2), MICROVOLTS[:3, 500:700])


def test_an_events_file_and_seizure_labels_apply_to_a_raw(tmp_path):
    (events := tmp_path / "marks.tsv").write_text("onset\tduration\ttrial_type\n2\t3\tspell\n")
    assert read_recording(raw_of(), events=events, seizure_labels=["spell"]).seizures == [(2, 5)]


def test_no_window_spans_a_join_or_missing_values():
    volts = MICROVOLTS * 1e-6
    volts[:, 300:400] = np.nan
    recording = read_recording(mne.concatenate_raws([raw_of(), raw_of(volts)]))
    assert [segment.onset for segment in recording.segments] == [0, 10, 14]
    assert recording.window(9.5, 1) is None
    assert_same_signal(recording.window(14, 1), MICROVOLTS[:3, 400:500])


def test_later_changes_to_the_raw_do_not_reach_the_recording():
    raw = raw_of()
    recording = read_recording(raw)
    raw.apply_function(np.negative).pick(["O1"]).crop(2)
    assert_same_signal(recording.signals, MICROVOLTS[:3])


def test_a_raw_that_is_not_preloaded_stays_so_and_equals_its_file(tmp_path):
    write_edf(path := tmp_path / "night.edf", MICROVOLTS[:3], RATE, NAMES[:3], [(1, 2, "seizure")])
    raw = mne.io.read_raw(path)
    ours, expected = read_recording(raw), read_recording(path)
    assert_same(ours.signals, expected.signals, np.float64, terms=16)
    assert (ours.name, ours.events) == ("night", expected.events)
    assert not raw.preload


def test_feature_table_takes_a_raw():
    recording = Recording.from_array(MICROVOLTS[:3], RATE, NAMES[:3])
    tables = feature_table(raw_of(), "bandpower"), feature_table(recording, "bandpower")
    pd.testing.assert_frame_equal(*tables)


@pytest.mark.parametrize("given", [MICROVOLTS, None, mne.create_info(1, RATE)])
def test_anything_else_is_refused(given):
    with pytest.raises(InputError, match=r"a path or an mne\.io\.Raw"):
        read_recording(given)


@pytest.mark.parametrize("start", [None, START, datetime(2076, 11, 6)])
def test_to_mne_gives_volts_and_marks_and_reads_back_the_same(start):
    events = [Event(1, 0, "eyes open"), Event(8, 2.5, "seizure")]
    recording = Recording.from_array(MICROVOLTS[:3], RATE, NAMES[:3], events=events, start=start)
    raw = recording.to_mne()
    assert (raw.ch_names, raw.info["sfreq"]) == (NAMES[:3], RATE)
    assert_same_signal(raw.get_data(), MICROVOLTS[:3] * 1e-6)
    assert list(raw.annotations.description) == ["eyes open", "seizure"]
    assert raw.annotations.orig_time == raw.info["meas_date"]
    back = read_recording(raw)
    assert (back.events, back.start, back.segments) == (events, start, recording.segments)
    assert_same_signal(back.signals, recording.signals)


def test_to_mne_keeps_every_samples_time_across_gaps_and_mne_avoids_them(tmp_path):
    segments = [Segment(0, 300, 1), Segment(300, 600, 10), Segment(600, 1000, 13)]
    events = [Event(11, 1, "seizure")]
    recording = Recording.from_array(
        MICROVOLTS[:3], RATE, NAMES[:3], segments=segments, events=events
    )
    raw = recording.to_mne()
    assert_same_signal(raw.get_data(reject_by_annotation="omit"), MICROVOLTS[:3] * 1e-6)
    raw.save(tmp_path / "gaps_raw.fif", fmt="double")
    again = read_recording(raw).to_mne()
    assert again.annotations == raw.annotations
    for source in (raw, again, tmp_path / "gaps_raw.fif"):
        back = read_recording(source)
        assert [segment.onset for segment in back.segments] == [1, 10, 13]
        assert back.seizures == [(11, 12)]
        assert_same_signal(back.window(11, 1), recording.window(11, 1))


@pytest.mark.parametrize("name", ["mne_MB0400FU.EDF", "chb01_03_from_2995s.edf"])
def test_real_files_survive_the_round_trip(name):
    recording = read_recording(shared(f"odd-files/{name}"))
    back = read_recording(recording.to_mne())
    assert (back.channels, back.start) == (recording.channels, recording.start)
    assert back.events == recording.events
    assert_same_signal(back.signals, recording.signals)
