"""No channel, variable or file of a recording is lost, or counted twice, in silence."""

import edfio
import mne
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.signal

from eegrepro import InputError, read_recording
from eegrepro.formats.bids import read_bids
from eegrepro.formats.reader import content_hash, files_read
from eegrepro.formats.sheet import read_sheet
from eegrepro.formats.szcore import bids_paths


def noise(*shape, seed=0):
    return np.random.default_rng(seed).normal(0, 30, shape)


def write_edf(path, labels):
    path.parent.mkdir(parents=True, exist_ok=True)
    rows = zip(noise(len(labels), 128), labels, strict=True)
    signals = [edfio.EdfSignal(x, 64, label=label, physical_dimension="uV") for x, label in rows]
    edfio.Edf(signals).write(path)
    return path


def contacts(form, shafts=("LA", "LH"), count=8):
    return [form.format(shaft, n) for shaft in shafts for n in range(1, count + 1)]


@pytest.mark.parametrize(
    "form",
    ["EEG {} {:02d}-Ref", "{}_{}", "{}-{}", "{}.{}", "POL {}' {}", "{} {:03d}-G2", "{}{:02d}"],
)
def test_contacts_are_known_however_they_are_spaced_or_padded(tmp_path, form):
    scalp = [f"EEG {site}-Ref" for site in ("C3", "C4", "CZ", "FZ")]
    path = write_edf(tmp_path / "a.edf", [*contacts(form, ("LA", "ROC")), *scalp])
    recording = read_recording(path)
    assert (len(recording.channels), recording.warnings) == (20, [])
    chosen = read_recording(path, channels=["LA'2" if "'" in form else "LA2"])
    np.testing.assert_array_equal(chosen.signals[0], recording.signals[1])


@pytest.mark.parametrize(
    ("form", "shaft", "others"),
    [
        ("{}{:02d}", "C", ["MKR1+", "MKR2+", "orb+", "AH+"]),
        ("POL {}{}", "LA", ["POL $LA1", "POL $LA2", "POL E"]),
    ],
)
def test_an_amplifiers_other_inputs_are_no_contacts(tmp_path, form, shaft, others):
    recording = read_recording(write_edf(tmp_path / "a.edf", contacts(form, [shaft]) + others))
    assert recording.channels == contacts(form.removeprefix("POL "), [shaft])
    assert [name for name, _ in recording.set_aside] == others


def test_losing_most_channels_warns_unless_they_are_plainly_not_eeg(tmp_path):
    path = write_edf(tmp_path / "a.edf", ["Cz", "Fz", "Hippo ant", "Hippo post", "Amygdala"])
    assert "only 2 of its 5 channels were kept" in read_recording(path).warnings[0]
    assert read_recording(path, channels=["Cz"]).warnings == []
    assert read_recording(write_edf(path, ["Cz", "Fz", "ECG", "EOG", "EMG"])).warnings == []


def test_a_channels_file_matches_contacts_in_any_padding_or_else_warns(tmp_path):
    path = write_edf(tmp_path / "a.edf", contacts("POL {}{}", ["LA"], 5))
    rows = "".join(f"LA0{n}\tSEEG\t{'bad' if n == 2 else 'good'}\n" for n in range(1, 6))
    (tmp_path / "a_channels.tsv").write_text(f"name\ttype\tstatus\n{rows}")
    recording = read_recording(path)
    assert (recording.channels, recording.warnings) == (["LA1", "LA3", "LA4", "LA5"], [])
    (tmp_path / "a_channels.tsv").write_text(f"name\ttype\tstatus\n{rows}".replace("LA", "Amy"))
    assert "the names in its channels file do not match" in read_recording(path).warnings[0]
    (tmp_path / "a_channels.tsv").write_text("name\ttype\tstatus\n")
    assert "its channels file lists no channel" in read_recording(path).warnings[0]


def test_a_table_whose_rows_are_epochs_warns(tmp_path):
    def warnings(table):
        table.round(1).to_csv(tmp_path / "a.csv", index=False)
        return " ".join(read_recording(tmp_path / "a.csv", 178).warnings)

    classed = pd.DataFrame(noise(200, 178), columns=[f"X{n}" for n in range(1, 179)])
    assert "each row looks like an epoch" in warnings(classed.assign(y=np.arange(200) * 7 % 5))
    smooth = scipy.signal.lfilter([0.3], [1, -0.95], noise(200, 200))
    assert "each row looks like an epoch" in warnings(pd.DataFrame(smooth).add_prefix("c"))
    assert warnings(pd.DataFrame(smooth.T).add_prefix("c")) == ""


def test_a_column_of_labels_beside_the_signal_warns(tmp_path):
    table = pd.DataFrame(
        {"C3": noise(200), "C4": noise(200, seed=1), "label": np.arange(200) // 150}
    )
    table.to_csv(tmp_path / "a.csv", index=False)
    assert (
        "column label is not read as marks" in read_recording(tmp_path / "a.csv", 100).warnings[0]
    )


@pytest.mark.parametrize("row", [0, 2])
@pytest.mark.parametrize("least_step", [-np.inf, 0])
def test_a_lead_taken_for_a_counter_warns_and_the_others_keep_their_numbers(
    tmp_path, row, least_step
):
    signals = noise(4, 256)
    signals[row] = np.minimum(np.cumsum(np.maximum(12 + noise(256) / 4, least_step)), 800)
    np.save(tmp_path / "a.npy", signals)
    recording = read_recording(tmp_path / "a.npy", 256)
    assert recording.channels == [f"ch{n + 1}" for n in range(4) if n != row]
    assert recording.warnings[0].startswith(f"set aside ch{row + 1}: like a counter")


@pytest.mark.parametrize(
    "name", ["iEEGsamplingRate", "sampling_frequency", "eeg_fs", "Fs_Hz", "freq"]
)
def test_a_matlab_file_states_its_rate_in_many_ways(tmp_path, name):
    scipy.io.savemat(tmp_path / "a.mat", {"data": noise(800, 2), name: 400, "nSamplesSegment": 800})
    assert read_recording(tmp_path / "a.mat").rate == 400
    assert "its own rate of 400 Hz was used" in read_recording(tmp_path / "a.mat", 256).notes[0]


def test_a_matlab_files_other_rate_and_marks_are_warned_of(tmp_path):
    variables = {"data": noise(800, 2), "ecg_fs": 100, "fs": 400, "seizure_onset": 1}
    scipy.io.savemat(tmp_path / "a.mat", variables)
    rate, marks = read_recording(tmp_path / "a.mat").warnings
    assert rate == "its rate is that of fs, and not of ecg_fs"
    assert "seizure_onset are not read as marks" in marks


def test_recordings_with_one_header_are_no_copies(tmp_path):
    hashes = []
    for folder, seed in (("a", 0), ("b", 1), ("c", 0)):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "eeg.vhdr").write_text("[Common Infos]\nDataFile=samples.eeg\n")
        noise(100, seed=seed).tofile(tmp_path / folder / "samples.eeg")
        hashes.append(content_hash(tmp_path / folder / "eeg.vhdr"))
    assert hashes[0] == hashes[2] != hashes[1]


@pytest.mark.parametrize("naming", ["bids", "neuromag"])
def test_a_split_fif_is_one_recording(tmp_path, naming):
    folder = tmp_path / "sub-01/eeg"
    folder.mkdir(parents=True)
    info = mne.create_info(["C3", "C4"], 1000, "eeg")
    raw = mne.io.RawArray(noise(2, 300_000) / 1e6, info, verbose="error")
    name = folder / "sub-01_task-rest_eeg.fif"
    files = raw.save(name, split_size="2MB", split_naming=naming, verbose="error")
    assert len(files) > 1
    (entry,) = read_bids({"bids": tmp_path}).entries
    assert read_recording(entry.path).duration == read_recording(files[-1]).duration == 300
    assert files_read(entry.path, None) == files
    (tmp_path / "sheet.csv").write_text("\n".join(["path", *map(str, files)]))
    with pytest.raises(InputError, match="row 3: the same file as row 2"):
        read_sheet(tmp_path / "sheet.csv")


def test_a_bids_label_may_hold_a_plus(tmp_path):
    name = "sub-a+b_task-rest+hv"
    write_edf(tmp_path / f"sub-a+b/eeg/{name}_eeg.edf", ["C3", "C4"])
    (entry,) = read_bids({"bids": tmp_path, "tasks": ["rest+hv"]}).entries
    paths = bids_paths(pd.DataFrame({"recording": [entry.recording]}), {})
    assert paths[entry.recording].as_posix() == f"sub-a+b/eeg/{name}_events.tsv"
