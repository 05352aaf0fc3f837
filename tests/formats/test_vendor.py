import mne
import numpy as np
import pytest

from eegrepro import Event, InputError, read_recording

MICROVOLTS = np.random.default_rng(0).normal(0, 30, (3, 1000))


def export(path):
    info = mne.create_info(["FP1", "T3", "ECG"], 100, "eeg")
    raw = mne.io.RawArray(MICROVOLTS * 1e-6, info, verbose="error")
    raw.set_annotations(mne.Annotations([2, 5], [1, 0], ["seizure", "boundary"]))
    if path.suffix == ".fif":
        raw.save(path, verbose="error")
    else:
        raw.export(path, verbose="error")
    return path


@pytest.mark.parametrize("name", ["a.vhdr", "a.set", "a_raw.fif"])
def test_signals_marks_and_breaks(tmp_path, name):
    recording = read_recording(export(tmp_path / name))
    assert (recording.channels, recording.rate) == (["Fp1", "T7"], 100)
    np.testing.assert_allclose(recording.signals, MICROVOLTS[:2], atol=1e-4)
    assert recording.events[0] == Event(2, 1, "seizure")
    assert recording.segments == [(0, 500, 0), (500, 1000, 5)]


@pytest.mark.parametrize("name", ["a.set", "a_raw.fif"])
def test_a_cut_off_file_is_refused(tmp_path, name):
    path = export(tmp_path / name)
    path.write_bytes(path.read_bytes()[:-4000])
    with pytest.raises(InputError, match=name):
        read_recording(path)


def test_brainvision_data_shorter_than_its_header_is_refused(tmp_path):
    path = export(tmp_path / "a.vhdr")
    path.write_bytes(path.read_bytes().replace(b"NumberOf", b"DataPoints=2000\nNumberOf"))
    with pytest.raises(InputError, match="shorter than its header says"):
        read_recording(tmp_path / "a.eeg")


def test_nihon_kohden(tmp_path):
    """The smallest EEG-1100 file: one control block that points to one block of waveforms."""
    counts = np.random.default_rng(0).integers(-900, 900, (200, 3))
    content = bytearray(0x1800 + 0x27 + 20)
    content[:16] = content[0x81:0x91] = b"EEG-1100A V01.00"
    content[0x91:0x96] = bytes([1, 0, 4, 0, 0])
    content[0x411:0x416] = bytes([1, 0, 0x18, 0, 0])
    content[0x17FE] = 1
    content[0x181A:0x1820] = np.uint16(100).tobytes() + np.uint32(20).tobytes()
    content[0x1826], content[0x1827 + 10] = 2, 1
    (tmp_path / "A.EEG").write_bytes(content + (counts + 0x8000).astype("<u2").tobytes())
    recording = read_recording(tmp_path / "A.EEG")
    assert (recording.channels, recording.rate) == (["Fp1", "Fp2"], 100)
    np.testing.assert_allclose(recording.signals, counts.T[:2] * 3200 / 32768, atol=0.01)
