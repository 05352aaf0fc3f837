"""The two cuts of CHB-MIT, and the montage and clock that all its datasets share."""

import os
from collections import defaultdict
from datetime import datetime, timedelta
from itertools import pairwise

import edfio
import numpy as np
import pytest

from eegrepro import InputError, read_recording
from eegrepro.catalogue import adapter
from eegrepro.datasets.chbmit import MONTAGE, PERSON_OF_CASE, read_summary
from eegrepro.datasets.chbmit_cuts import excerpts
from eegrepro.formats.sheet import read_sheet
from eegrepro.steps.links import edition_wanted, write_links
from support import prepare, shared

ONSETS, SEIZURES = "chbmit-onsets", "chbmit-seizures"
FILE_START = datetime(2076, 11, 6, 23, 50)
ELECTRODES = sorted({name for lead in MONTAGE for name in lead.split("-")})
POTENTIALS = dict(
    zip(ELECTRODES, np.random.default_rng(0).integers(-300, 300, (19, 256 * 200)), strict=True)
)


def lead(name):
    first, second = name.split("-")
    return (POTENTIALS[first] - POTENTIALS[second]).astype(float)


BIPOLAR = [(name, lead(name)) for name in (*MONTAGE, "P7-T7", "T8-P8")]
LAYOUTS = {
    "bipolar": BIPOLAR,
    "chb15": [*reversed(BIPOLAR), ("-", 0 * lead("FZ-CZ")), ("FC1-Ref", POTENTIALS["FZ"])],
    "chb12_27": [(f"{name}-CS2", x) for name, x in POTENTIALS.items()],
    "chb12_28": [(name.replace("O1", "01"), x) for name, x in POTENTIALS.items()],
}


def opened(folder, source, downloads, **options):
    """Each prepared recording with its row, read as a study reads it."""
    reading = adapter(source).plan({"source": source, **options}).reading
    entries = read_sheet(prepare(folder, source, downloads, **options))
    return {e.recording: (e, read_recording(e.path, events=e.events, **reading)) for e in entries}


def manifest_of(folder, pieces, onset, offset):
    rows = ["path bytes hash recording file_start at onset offset"] + [
        f"{path} 1 md5:0 chb21_19_sz1 {FILE_START.isoformat()} {at} {onset} {offset}"
        for path, at in pieces.items()
    ]
    (folder / "manifest.tsv").write_text("\n".join(rows).replace(" ", "\t"))
    return str(folder / "manifest.tsv")


def generated_seizure(folder, seconds, layout="bipolar", slip=0):
    """The two clips of a seizure at 900 s, where POTENTIALS begin."""
    for name, start in (("seizure.edf", 0), ("normal.edf", 60 * 256 + slip)):
        signals = [
            edfio.EdfSignal(
                x[start : start + 256 * seconds].astype(float),
                256,
                label=label,
                physical_dimension="uV",
                physical_range=(-2048, 2047),
                digital_range=(-2048, 2047),
            )
            for label, x in LAYOUTS[layout]
        ]
        edfio.Edf(signals, annotations=[edfio.EdfAnnotation(0, None, "clip")]).write(folder / name)
    manifest = manifest_of(folder, {"normal.edf": 960, "seizure.edf": 900}, 900, 900 + seconds)
    return opened(folder / "out", SEIZURES, folder, manifest=manifest)["chb21_19_sz1"]


def generated_onset(folder, order):
    signal = np.random.default_rng(1).normal(0, 50, (2, 1, 3 * 1250 + 1))
    for n in range(3):
        np.save(folder / f"{n}.npy", signal[..., n * 1250 : n * 1250 + 1251])
    manifest = manifest_of(folder, {f"{n}.npy": 890 + 5 * i for i, n in enumerate(order)}, 897, 909)
    entry, recording = opened(folder / "out", ONSETS, folder, manifest=manifest)["chb21_19_sz1"]
    return signal[:, 0, :-1], entry, recording


@pytest.mark.parametrize(
    ("seconds", "spans"), [(20, [(0, 20), (60, 80)]), (60, [(0, 120)]), (70, [(0, 130)])]
)
def test_each_second_of_a_seizure_stands_once_at_its_true_time(tmp_path, seconds, spans):
    entry, recording = generated_seizure(tmp_path, seconds)
    assert [(s.onset, s.onset + (s.stop - s.start) / 256) for s in recording.segments] == spans
    expected = [np.concatenate([lead(n)[a * 256 : b * 256] for a, b in spans]) for n in MONTAGE]
    np.testing.assert_array_equal(recording.read(0, recording.samples), expected)
    assert recording.seizures == [(0, seconds)]
    assert recording.start == datetime(2076, 11, 7, 0, 5)
    assert (entry.subject, entry.origin) == ("chb01", "chb21_19_sz1")


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_leads_with_the_same_signal(tmp_path, layout):
    _, recording = generated_seizure(tmp_path, 2, layout)
    assert [name.upper() for name in recording.channels] == [*MONTAGE]
    np.testing.assert_allclose(recording.read(0, 512), [lead(name)[:512] for name in MONTAGE])


def test_pieces_that_do_not_belong_together_are_refused(tmp_path):
    with pytest.raises(InputError, match=r"normal\.edf: differs from seizure\.edf"):
        generated_seizure(tmp_path, 70, slip=1)
    with pytest.raises(InputError, match=r"2\.npy: does not continue"):
        generated_onset(tmp_path, [0, 2, 1])


def test_an_onsets_pieces_join_without_their_repeated_sample_and_state_their_filter(tmp_path):
    signal, entry, recording = generated_onset(tmp_path, [0, 1, 2])
    step = np.ptp(signal) / 2**16
    np.testing.assert_allclose(recording.read(0, recording.samples), signal, atol=step, rtol=0)
    assert (recording.rate, recording.seizures) == (250, [(7, 15)])
    assert recording.start == FILE_START + timedelta(seconds=890)
    assert entry.others["lowpass"] == "30"
    assert {s.prefiltering for s in edfio.read_edf(entry.path).signals} == {"LP:30Hz"}


def test_a_manifest_without_the_timing_columns_is_refused(tmp_path):
    (tmp_path / "manifest.tsv").write_text("path\tbytes\thash\na.npy\t1\tmd5:0\n")
    with pytest.raises(InputError, match="needs the columns recording"):
        excerpts({"source": ONSETS, "manifest": str(tmp_path / "manifest.tsv")})


def test_the_whole_database_and_its_cut_share_one_montage():
    for source in ("chbmit", SEIZURES):
        assert adapter(source).plan({"source": source}).reading == {"channels": [*MONTAGE]}
    assert len({frozenset(name.split("-")) for name in MONTAGE}) == 18


@pytest.mark.parametrize(("source", "count", "people"), [(ONSETS, 66, 15), (SEIZURES, 181, 22)])
def test_a_patients_seizures_lie_apart_on_one_clock(source, count, people):
    patients = defaultdict(list)
    for excerpt in excerpts({"source": source}):
        patients[PERSON_OF_CASE.get(excerpt.name[:5], excerpt.name[:5])].append(excerpt)
    assert (sum(map(len, patients.values())), len(patients)) == (count, people)
    for own in patients.values():
        assert len({excerpt.start for excerpt in own}) == len(own)
        in_order = sorted(own, key=lambda excerpt: excerpt.name.split("_sz"))
        # The names count files and seizures, so within a case they give the true order.
        for first, second in pairwise(in_order):
            if first.name[:5] == second.name[:5]:
                length = first.pieces[-1][0] + (5 if source == ONSETS else first.seizure.duration)
                assert length <= (second.start - first.start).total_seconds() < 7 * 86400


@pytest.mark.parametrize("source", [ONSETS, SEIZURES])
def test_the_manifests_seizures_are_those_of_the_official_summaries(source):
    official = {}
    for summary in shared("mirror/chbmit").glob("*/*-summary.txt"):
        official |= read_summary(summary)
    for excerpt in excerpts({"source": source}):
        file, number = excerpt.name.split("_sz")
        onset, duration, _ = official[file][int(number) - 1]
        first = int(excerpt.pieces[0][1].columns["at"])
        assert excerpt.seizure[:2] == (onset - first, duration)


def test_real_headers_give_the_montage_and_the_manifests_start_times(tmp_path):
    clips = sorted(shared("mirror/chbmit-seizures").glob("seizures/*.edf"))
    starts = {
        file.path: file.columns["file_start"]
        for file in adapter(SEIZURES).plan({"source": SEIZURES}).files
    }
    assert clips
    for clip in clips:
        recording = read_recording(clip, channels=MONTAGE)
        assert [name.upper() for name in recording.channels] == [*MONTAGE]
        assert recording.start.isoformat() == starts[f"seizures/{clip.name}"]


def test_real_onsets_are_prepared_with_the_summarys_onset_not_the_folders(tmp_path):
    found = opened(tmp_path, ONSETS, shared("mirror/chbmit-onsets"), patients=["chb03"])
    _, recording = found["chb03_04_sz1"]
    assert (len(found), recording.seizures, recording.duration) == (7, [(52, 100)], 100)
    assert recording.start == datetime(2075, 9, 2, 16, 23, 54) + timedelta(seconds=2110)


@pytest.mark.parametrize("change", ["none", "gone", "edited", "moved"])
def test_new_links_are_asked_for_when_the_cache_changes(tmp_path, change):
    dataset = adapter(SEIZURES).plan({"source": SEIZURES, "patients": ["chb11"]})
    files = [tmp_path / "cache" / file.cache_path for file in dataset.files]
    for path in files:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    receipt = tmp_path / "data/downloads.receipt"
    write_links(receipt, dataset, files, edition=3)
    cached, link = files[-1], tmp_path / "data/downloads" / dataset.files[-1].path
    if change == "gone":
        cached.unlink()
    if change == "edited":
        os.utime(cached, (0, link.lstat().st_mtime + 10))
    cache = tmp_path / ("elsewhere" if change == "moved" else "cache")
    assert edition_wanted(receipt, dataset, str(cache)) == (3 if change == "none" else 4)
    assert link.is_symlink()
    assert (tmp_path / "cache" / dataset.files[0].cache_path).exists()
