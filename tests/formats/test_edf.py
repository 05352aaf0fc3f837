import gzip
import tracemalloc

import edfio
import mne
import numpy as np
import pytest

from eegrepro import Event, InputError, read_recording
from eegrepro.formats.channels import normalise
from support import shared

RATE = 64


def write(path, labels=("FP1-F7", "F7-T7"), seconds=6, unit="uV", annotations=None, bdf=False):
    signals = np.random.default_rng(0).normal(0, 50, (len(labels), seconds * RATE))
    file, signal = (edfio.Bdf, edfio.BdfSignal) if bdf else (edfio.Edf, edfio.EdfSignal)
    file(
        [
            signal(x, RATE, label=name, physical_dimension=unit)
            for x, name in zip(signals, labels, strict=True)
        ],
        annotations=annotations,
    ).write(path)
    return path


def patch(path, offset, text, width=8):
    content = bytearray(path.read_bytes())
    content[offset : offset + width] = text.ljust(width).encode("latin-1")
    path.write_bytes(content)


def assert_as_mne(path, recording):
    """Each channel is read alone, as MNE would resample them all to the fastest."""
    reader = mne.io.read_raw_bdf if path.suffix == ".bdf" else mne.io.read_raw_edf
    labels = reader(path, verbose="error").ch_names
    for name, signal in zip(recording.channels, recording.signals, strict=True):
        label = next(label for label in labels if normalise(label) == name)
        raw = reader(path, include=[label], exclude_after_unique=True, verbose="error")
        np.testing.assert_allclose(signal, raw.get_data()[0] * 1e6, rtol=1e-9, atol=1e-6)


@pytest.mark.parametrize(
    "name",
    [
        "mne_MB0400FU.EDF",
        "mne_test_edf_overlapping_annotations.edf",
        "edfio_short_psg.edf",
        "edfjl_test_uneven_samp.edf",
        "mne_test_utf8_annotations.edf",
        "mne_test_bdf_stim_channel.bdf",
        "chb01_03_from_2995s.edf",
    ],
)
def test_real_odd_files_give_the_values_of_mne(name):
    path = shared(f"odd-files/{name}")
    assert_as_mne(path, read_recording(path))


def test_a_real_hypnogram_is_refused():
    with pytest.raises(InputError, match=r"Hypnogram.edf: holds annotations and no signal"):
        read_recording(shared("odd-files/mne_SC4001EC-Hypnogram.edf"))


@pytest.mark.parametrize(("unit", "name"), [("uV", "a.edf"), ("mV", "a.edf"), ("V", "a.bdf")])
def test_units_become_microvolts(tmp_path, unit, name):
    path = write(tmp_path / name, unit=unit, bdf=name.endswith("bdf"))
    assert_as_mne(path, read_recording(path))


def test_chb_mit_quirks_are_set_aside_and_nothing_is_clipped(tmp_path):
    labels = ["FP1-F7", "-", "T8-P8", "ECG", "VNS", "T8-P8", "F7-T7"]
    path = write(tmp_path / "chb02_16+.edf", labels)
    digital_min, digital_max = 256 + 120 * len(labels), 256 + 128 * len(labels)
    patch(path, digital_min + 8, "32767")
    patch(path, digital_min, "-2048")
    patch(path, digital_max, "2047")
    recording = read_recording(path)
    assert recording.channels == ["Fp1-F7", "T8-P8", "F7-T7"]
    assert [label for label, _ in recording.set_aside] == ["-", "ECG", "VNS", "T8-P8"]
    assert recording.signals[0].max() > 1000
    assert_as_mne(path, recording)


def test_a_file_longer_than_its_header_is_read_whole_with_a_note(tmp_path):
    patch(path := write(tmp_path / "a.edf"), 236, "4")
    recording = read_recording(path)
    assert recording.duration == 6
    assert "header states 4" in recording.notes[0]
    assert_as_mne(path, recording)


def test_a_file_shorter_than_its_header_needs_consent(tmp_path):
    whole = read_recording(path := write(tmp_path / "a.edf")).signals
    path.write_bytes(path.read_bytes()[:-300])
    with pytest.raises(InputError, match=r"a.edf: shorter than its header says"):
        read_recording(path)
    recording = read_recording(path, accept_truncated=True)
    np.testing.assert_array_equal(recording.signals, whole[:, : 4 * RATE])
    assert "holds 4 data records" in recording.notes[0]


def test_a_files_own_rate_is_kept_with_a_note(tmp_path):
    recording = read_recording(write(tmp_path / "a.edf"), 100)
    assert recording.rate == RATE
    assert "not the 100 given" in recording.notes[0]


def test_no_window_spans_a_gap(tmp_path):
    path = write(tmp_path / "a.edf", annotations=[edfio.EdfAnnotation(0.5, 1, "Größe")])
    content = path.read_bytes().replace(b"EDF+C", b"EDF+D")
    for old in (5, 4, 3):
        content = content.replace(b"+%d\x14\x14" % old, b"+%d\x14\x14" % (old + 4))
    path.write_bytes(content)
    recording = read_recording(path)
    assert recording.segments == [(0, 3 * RATE, 0), (3 * RATE, 6 * RATE, 7)]
    assert (recording.duration, recording.events) == (10, [Event(0.5, 1, "Größe")])
    assert recording.window(2, 2) is recording.window(4, 1) is recording.window(9, 2) is None
    np.testing.assert_array_equal(recording.window(8, 1), recording.signals[:, 4 * RATE : 5 * RATE])


def test_any_piece_equals_that_part_of_the_whole(tmp_path, monkeypatch):
    path = write(tmp_path / "a.edf")
    whole = read_recording(path).signals
    monkeypatch.setattr("eegrepro.formats.edf._BYTES_A_RUN", 600)
    (tmp_path / "a.edf.gz").write_bytes(gzip.compress(path.read_bytes()))
    for recording in (read_recording(path), read_recording(tmp_path / "a.edf.gz")):
        for start, stop in np.sort(np.random.default_rng(0).integers(0, 6 * RATE + 1, (20, 2))):
            np.testing.assert_array_equal(recording.read(start, stop), whole[:, start:stop])


@pytest.mark.parametrize(
    ("offset", "text", "width", "cause"),
    [
        (252, "9999", 4, "channels is past the limit"),
        (236, "99999999", 8, "seconds is past the limit"),
        (244, "0.000001", 8, "samples a second is past the limit"),
        (256 + 216 * 2, "99999999", 8, "past the limit|header states"),
        (236, "many", 8, "not a number"),
        (0, "<html>", 8, "EDF or BDF header"),
    ],
)
def test_an_impossible_header_is_refused_before_memory_is_taken(
    tmp_path, offset, text, width, cause
):
    patch(path := write(tmp_path / "a.edf"), offset, text, width)
    tracemalloc.start()
    with pytest.raises(InputError, match=cause):
        read_recording(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2**20


def test_a_damaged_file_is_read_or_refused_but_never_crashes(tmp_path):
    rng = np.random.default_rng(0)
    path = write(tmp_path / "a.edf", annotations=[edfio.EdfAnnotation(1, 1, "seizure")])
    clean, refused = path.read_bytes(), 0
    for _ in range(400):
        content = bytearray(clean[: rng.choice([len(clean)] * 4 + [rng.integers(len(clean))])])
        for place in rng.integers(0, 1024, 6):
            content[place : place + 1] = bytes([rng.choice(list(b"019-.e x\0\xb5"))])
        path.write_bytes(content)
        try:
            assert np.isfinite(read_recording(path).signals).all()
        except InputError:
            refused += 1
    assert 0 < refused < 400
