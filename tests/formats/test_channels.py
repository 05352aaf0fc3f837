import pytest

from eegrepro import InputError, read_recording
from eegrepro.formats.channels import normalise


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ("EEG Fp1-Ref", "Fp1"),
        ("Fc5.", "FC5"),
        ("FP1", "Fp1"),
        ("T3", "T7"),
        ("EEG CZ-LE", "Cz"),
        ("C3-A2", "C3"),
        ("FP1-F7", "Fp1-F7"),
        ("EEG T5 - O1", "P7-O1"),
        ("POL LA12", "LA12"),
    ],
)
def test_one_spelling(label, name):
    assert normalise(label) == name


def read(tmp_path, labels):
    path = tmp_path / "sub-1_ieeg.csv"
    path.write_text(",".join(labels) + "\n" + ",".join(["1.5"] * len(labels)) + "\n")
    return read_recording(path, 100)


def test_a_strip_keeps_t3_beside_t7(tmp_path):
    contacts = [f"T{n}" for n in range(1, 9)]
    assert read(tmp_path, contacts).channels == contacts


def test_a_bids_channels_file_decides_type_and_status(tmp_path):
    (tmp_path / "sub-1_channels.tsv").write_text(
        "name\ttype\tstatus\nG1\tECOG\tgood\nG2\tECOG\tbad\nX\tMISC\tgood\nLOC\tSEEG\tn/a\n"
    )
    recording = read(tmp_path, ["G1", "G2", "X", "LOC"])
    assert recording.channels == ["G1", "LOC"]
    assert recording.set_aside == [
        ("G2", "marked bad in sub-1_channels.tsv"),
        ("X", "of type MISC"),
    ]


def test_a_file_with_no_eeg_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"holds no EEG signal .*'ECG' is not EEG"):
        read(tmp_path, ["ECG", "EMG chin"])
