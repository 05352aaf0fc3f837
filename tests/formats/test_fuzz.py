"""A damaged file is read or refused. No reader raises anything but InputError."""

import io

import edfio
import numpy as np
import pytest

from eegrepro import InputError, read_recording
from eegrepro.formats.corpora import read_marks_file
from eegrepro.formats.events import EventOptions, read_events
from eegrepro.formats.own_marks import marks_of
from eegrepro.formats.sheet import read_sheet

ROUNDS = 80
NOISE = np.random.default_rng(0).normal(0, 30, (2, 48)).round(1)
PIECES = [bytes([byte]) for byte in b"0019-+.,;:e x\t\n\"'(\0\x14\x15\xb5\xff"]
PIECES += [b"", b"nan", b"1e308", b"9" * 8, b"0       ", b",,\n,,\n", b"-1"]


def edf():
    signals = [edfio.EdfSignal(x, 8, label=name) for x, name in zip(NOISE, "ab", strict=True)]
    marks = [edfio.EdfAnnotation(1, 2, "seizure"), edfio.EdfAnnotation(4, 0, "boundary")]
    return edfio.Edf(signals, annotations=marks).to_bytes().replace(b"EDF+C", b"EDF+D")


def text(head, row):
    return (head + "".join(row.format(i / 50, *x) for i, x in enumerate(NOISE.T))).encode()


def npy():
    np.save(file := io.BytesIO(), NOISE)
    return file.getvalue()


def read_whole(path):
    recording = read_recording(path, 50, accept_truncated=True)
    assert recording.signals.shape == (len(recording.channels), recording.samples)
    assert np.isfinite(recording.signals).all()
    assert 0 < recording.duration < np.inf


# The file's name, its bytes, where they are damaged, and what reads it.
def _marks(path):
    return marks_of(path.with_name("a.edf"), "a", path, read_marks_file(path, EventOptions(rate=8)))


CASES = {
    "EDF header": ("a.edf", edf(), (0, 1024), read_whole),
    "EDF annotations": ("a.edf", edf(), (1024, None), read_whole),
    "text header": ("a.csv", text("time,C3,C4\ns,uV,uV\n", "{},{},{}\n"), (0, 50), read_whole),
    "text rows": ("a.csv", text("time;C3;C4\n", "{};{};{}\n"), (0, None), read_whole),
    "text alone": ("a.txt", text("", "{1} {2}\n"), (0, None), read_whole),
    "clock": ("a.csv", text("time,C3,C4\n", "0:{:06.3f},{},{}\n"), (0, None), read_whole),
    "array": ("a.npy", npy(), (0, 200), read_whole),
    "wfdb": ("a.seizures", b"\0\xec\0\0P\0\0\x80\xf0\x84\0\0", (0, None), _marks),
    "summary": (
        "a.txt",
        b"File Name: a.edf\nNumber of Seizures in File: 1\nSeizure Start Time: 1 seconds\n"
        b"Seizure End Time: 4 seconds\n",
        (0, None),
        _marks,
    ),
    "siena": (
        "a.txt",
        b"File name: a.edf\nRegistration start time: 23.59.00\nSeizure start time: 23.59.50\n"
        b"Seizure end time: 00.00.20\n",
        (0, None),
        _marks,
    ),
    "tse": ("a.tse", b"version = tse_v1.0.0\n10 40 fnsz 1\n50 60 fnsz 1\n", (0, None), _marks),
    "events": ("a.tsv", b"onset,end (ms),label\n1,2000,sz\n3,4000,x\n", (0, None), read_events),
    "sheet": ("a.csv", b"path,patient,rate\na.csv,p1,50\n", (0, None), read_sheet),
}


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("case", CASES)
def test_a_damaged_file_is_read_or_refused(tmp_path, case):
    name, clean, (first, last), read = CASES[case]
    rng, path, refused = np.random.default_rng(0), tmp_path / name, 0
    for _ in range(ROUNDS):
        content = bytearray(clean)
        for place in rng.integers(first, last or len(clean), rng.integers(1, 7)):
            piece = PIECES[rng.integers(len(PIECES))]
            replaced = len(piece) if name.endswith(("edf", "npy")) else rng.integers(4)
            content[place : place + replaced] = piece
        path.write_bytes(content[: rng.integers(len(clean))] if rng.random() < 0.1 else content)
        try:
            read(path)
        except InputError:
            refused += 1
    assert 0 < refused < ROUNDS
