"""The files of marks that corpora ship and that people keep, and the account of what was read."""

import math
import struct
from datetime import time

import edfio
import numpy as np
import openpyxl
import pytest

from eegrepro import InputError, read_recording
from eegrepro.formats.bids import list_sheet
from eegrepro.formats.corpora import read_marks_file
from eegrepro.formats.events import EventOptions
from eegrepro.formats.reader import files_read
from eegrepro.formats.sheet import read_sheet
from support import shared

ONE, TWO = [(10, 40)], [(10, 40), (100, 120)]


def write_host(path, marks=(), start=None):
    """160 s at 8 Hz."""
    path.parent.mkdir(parents=True, exist_ok=True)
    noise = np.random.default_rng(0).normal(0, 30, 1280)
    signal = edfio.EdfSignal(noise, 8, label="C3", physical_dimension="uV")
    notes = [edfio.EdfAnnotation(*mark) for mark in marks] or None
    edfio.Edf([signal], annotations=notes, starttime=start).write(path)
    return path


@pytest.fixture
def host(tmp_path):
    return write_host(tmp_path / "host.edf")


def write(path, content, encoding="utf-8"):
    """Text has | for the end of a line."""
    is_text = isinstance(content, str)
    path.write_bytes((content.replace("|", "\n") + "\n").encode(encoding) if is_text else content)
    return path


def read(host, content, name="marks.csv", **options):
    return read_recording(host, events=write(host.with_name(name), content), **options)


def wfdb(spans, rate=8, states_rate=False):
    content, last = b"", 0
    if states_rate:
        note = b"## time resolution: %d" % rate
        content += (
            struct.pack("<2H", 22 << 10, 63 << 10 | len(note)) + note + b"\0" * (len(note) % 2)
        )
        content += struct.pack("<4H", 59 << 10, 0xFFFF, 0xFFFF, 1)
    for seconds, code in (pair for span in spans for pair in zip(span, (32, 33), strict=True)):
        step, last = seconds * rate - last, seconds * rate
        content += struct.pack("<4H", 59 << 10, step >> 16, step & 0xFFFF, code << 10)
    return content + b"\0\0"


def siena(*times, name="host.edf", start="00.00.00", end="00.02.40"):
    edges = ("start", "end") * len(times)
    lines = [f"Seizure {edge} time: {clock}" for edge, clock in zip(edges, times, strict=False)]
    registration = f"Registration start time: {start}|Registration end time: {end}"
    return "|".join([f"Seizure n 1|File name: {name}", registration, *lines])


TUSZ = "# version = csv_v1.0.0|# bname = host|#|channel,start_time,stop_time,label,confidence|"
TSE = "version = tse_v1.0.0||0.0 10.0 bckg 1.0|10.0 40.0 {0} 1.0|100.0 120.0 {0} 1.0"
SUMMARY = (
    "Data Sampling Rate: 8 Hz|*****||Channels in EDF Files:|Channel 1: C3||"
    "File Name: other.edf|Number of Seizures in File: 1|Seizure Start Time: 5 seconds|"
    "Seizure End Time: 9 seconds||File Name: free.edf|Number of Seizures in File: 0||"
    "Channels changed:|Channel 1: -||File Name: host.edf|File Start Time: 24:10:00|"
    "File End Time: 24:12:40|Number of Seizures in File: 2|Seizure 1 Start Time: 10 seconds|"
    "Seizure 1 End Time: 40 seconds|Seizure 2 Start Time:  100 seconds|"
    "Seizure 2 End Time: 120 seconds"
)
CORPORA = {
    "host.edf.seizures": wfdb(TWO),
    "HOST.EDF.SEIZURES": wfdb(TWO, 2048, states_rate=True),
    "host.seizures": wfdb(TWO, 256, states_rate=True),
    "host.csv_bi": TUSZ + "TERM,10.0000,40.0000,seiz,1.0000|TERM,100.0,120.0,seiz,1.0000",
    "host.CSV": TUSZ
    + "C3-CZ,10,25,fnsz,1|C3-CZ,25,40,gnsz,1|F3-C3,12,38,fnsz,1|F3-C3,100,120,cpsz,1",
    "host.tse": TSE.format("fnsz"),
    "host.tse_bi": TSE.format("seiz"),
    "chb01-summary.txt": SUMMARY,
    "Seizures-list-PN00.txt": "PN00|Data Sampling Rate: 8 Hz|Channel 1: C3|"
    + siena("00.00.10", "00.00.40")
    + "|Seizure n 2 (in sleep):|File name: host.edf|Start time:00:01:40|End time: 00:02.00",
    "host_a1.tsv": "# Source: SeizeIt1|# Recording: r1| |10\t40\tFIA\tHem:L|100\t120\tF-BTC\t",
}


@pytest.mark.parametrize("name", CORPORA)
@pytest.mark.parametrize("is_named", [False, True])
def test_a_corpus_file_is_read_beside_the_recording_or_where_events_names_it(host, name, is_named):
    folder = host.parent / "elsewhere" if is_named else host.parent
    folder.mkdir(exist_ok=True)
    file = write(folder / name, CORPORA[name])
    events = file if is_named else None
    recording = read_recording(host, events=events)
    assert (recording.seizures, recording.warnings) == (TWO, [])
    assert file in files_read(host, events)


@pytest.mark.parametrize("name", [name for name in CORPORA if isinstance(CORPORA[name], str)])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_corpus_file_as_windows_saves_it(host, name, encoding):
    write(host.with_name(name), CORPORA[name].replace("|", " \r|"), encoding)
    recording = read_recording(host)
    assert (recording.seizures, recording.warnings) == (TWO, [])


def test_each_real_seizures_file_agrees_with_its_summary_but_for_the_known_slip():
    folder, listed = shared("mirror/chbmit"), {}
    for file in folder.glob("*/*-summary.txt"):
        listed |= read_marks_file(file, EventOptions()).by_recording
    own = {
        f.stem: read_marks_file(f, EventOptions()).by_recording[""]
        for f in folder.glob("*/*.seizures")
    }
    assert sum(len(marks.events) for marks in own.values()) == 198
    assert [name for name in own if own[name] != listed[name]] == ["chb24_21.edf"]


def test_a_summary_serves_only_the_recordings_that_it_names(tmp_path):
    write(
        tmp_path / "chb01-summary.txt",
        SUMMARY + "|File Name: bad.edf|Number of Seizures in File: 1",
    )
    assert read_recording(write_host(tmp_path / "free.edf")).seizures == []
    assert read_recording(write_host(tmp_path / "new.edf", [(10, 30, "sz")])).seizures == ONE
    with pytest.raises(InputError, match="bad: its count of seizures differs"):
        read_recording(write_host(tmp_path / "bad.edf"))


def test_a_corpus_file_leaves_the_recordings_other_marks(tmp_path):
    host = write_host(tmp_path / "host.edf", [(5, 0, "HV start")])
    write(tmp_path / "host.edf.seizures", wfdb(ONE))
    assert read_recording(host).events == [(5, 0, "HV start"), (10, 30, "seizure")]


@pytest.mark.parametrize(
    ("text", "header", "warning"),
    [
        (siena("23.59.50", "00.00.20", start="23.59.40", end="00.02.20"), time(23, 59, 40), ""),
        (siena("00.00.05", "00.00.35", start="23.59.55", end="00.02.35"), None, ""),
        (siena("16.00.10", "16.00.40", start="1 6.00.00", end="16.02.40"), time(16), ""),
        (siena("00.00.04 (CLINICAL ONSET); 00.00.10 (ELECTRIC ONSET)", "00.00.40"), None,
         "00.00.10 was"),
        (siena("00.00.10", "00.00.40 opure 00.00.35"), None, "00.00.40 was used"),
        (siena("19.00.10", "19.00.40", start="16.00.00", end="19.02.40"), time(19),
         "from the header's"),
        (siena("00.00.10", "00.00.40"), time(12), "from the list's"),
        (siena("00.00.10", "00.00.40") + "|Seizure 2 at 00.02.00", None, "line 7"),
    ],
)  # fmt: skip
def test_sienas_clock_times(tmp_path, text, header, warning):
    recording = read(write_host(tmp_path / "host.edf", start=header), text, "list.txt")
    assert recording.seizures == ONE
    assert [warning in each for each in recording.warnings] == [True] * bool(warning)


def test_a_siena_end_after_the_registration_is_not_believed(host):
    recording = read(host, siena("00.00.10", "01.00.40"), "list.txt")
    assert math.isnan(recording.seizures[0][1])
    assert "the end of the seizure at 10 s was not used" in recording.warnings[0]


@pytest.mark.parametrize(
    ("listed", "files", "seizures"),
    [
        ("PNO6-1.edf", ["PN06-1", "PN06-2"], ONE),
        ("PN11-.edf", ["PN11-1"], ONE),
        ("PN01.edf", ["PN01-1"], ONE),
        ("PN01.edf", ["PN01-1", "PN01-2"], []),
        ("PN01-2.edf", ["PN01-1"], []),
    ],
)
def test_a_slip_in_a_siena_name_is_mended_where_it_can_mean_one_file(
    tmp_path, listed, files, seizures
):
    first, *_ = [write_host(tmp_path / f"{name}.edf") for name in files]
    write(tmp_path / "Seizures-list-PN.txt", siena("00.00.10", "00.00.40", name=listed))
    recording = read_recording(first)
    assert recording.seizures == seizures
    assert any(listed in warning for warning in recording.warnings) == bool(seizures)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.csv", "1,2|" + "0,0|1,|" * 80, "a row for each second, as in the Helsinki.*write each"),
        ("a.lbl", "version = lbl_v1.0.0|montage = 0, FP1-F7", "TUSZ's .lbl; name the"),
        ("a.xml", "<?xml version='1.0'?>|<ScoredEvents/>", "XML; export"),
        ("a.txt", "10 40|100 120", "no header; add one"),
        ("a.tse", "", "is empty"),
        ("a.csv", "latency,type|81,seizure", "name its column of onsets in `event_columns`"),
        ("a.seizures", wfdb(ONE)[:-5], "cut off"),
        ("a.tse", "version = tse_v1.0.0|40 10 fnsz 1.0", "line 2: '40 10 fnsz 1.0' is not a start"),
        ("a.tsv", "# Source: SeizeIt1|#DIV/0!\t40\tFIA", "line 2"),
        ("a.txt", SUMMARY.replace("120 s", "1,120 s"), "could be 1120 or 1.120"),
        ("a.txt", siena("soon", "00.00.40"), "line 5: 'soon' is no time"),
        ("a.csv", "file,start,end|host.edf,10,40", "head its times seizure_start"),
        ("a.csv", "onset,duration,label|10,5,30,seizure", "row 2: more cells"),
    ],
)
def test_a_file_that_is_not_read_is_refused_with_what_to_do(host, name, content, cause):
    with pytest.raises(InputError, match=cause):
        read(host, content, name)


EPOCHS = "|".join(f"{n},{int(10 <= n < 40)}" for n in range(160))
PAIR = "seizure_start,seizure_end"


@pytest.mark.parametrize(
    ("table", "seizures"),
    [
        ("File_name,Seizure_start,Seizure_stop|host.edf,10,40|other.edf,100,120", ONE),
        ("recording\tonset\tduration\ttrial_type|host\t10\t30\tsz|other\t100\t20\tsz", ONE),
        (f"Datei,{PAIR}|D:\\eeg\\HOST.EDF,10,40|host2.edf,50,60|host.edf,100,120", TWO),
        (f"patient,file,{PAIR}|p1,host,10,40|p2,other,ten,5", ONE),
        (f"file,{PAIR}|host.edf,,|other.edf,1,2", []),
        (f"file,number_of_seizures,{PAIR}|host.edf,0,0,0", []),
        (f"file,{PAIR}|host.edf,-1,-1", []),
        (f"{PAIR},seizure_start_2,seizure_end_2|10,40,100,120", TWO),
        ("Seizure 1 start,Seizure 1 end,Seizure 2 start,Seizure 2 end|10,40,100,120|,,,", TWO),
        (f"{PAIR},seizure_start_2,seizure_end_2|10,40,,", ONE),
        (f"{PAIR},type|10,40,focal|100,120,GTC", TWO),
        ("start,end,seizure_type|10,40,focal", ONE),
        ("start,end,seizure|0,10,no|10,40,yes", ONE),
        ("onset,duration,end,label,notes,x|10,30,40,sz,from sleep,", ONE),
        ("time,seizure|" + EPOCHS, ONE),
        ("time,duration,seizure|" + EPOCHS.replace(",", ",0,"), ONE),
        (f"{PAIR},description|10,40,end of a nap", ONE),
        ("onset,duration,label,stim_file|10,30,sz,flash.mat", ONE),
        ('# Source: SeizeIt1|"10","40","FIA"|100,5;120;FA', [(10, 40), (100.5, 120)]),
    ],
)
def test_a_table_that_people_keep(host, table, seizures):
    recording = read(host, table)
    assert (recording.seizures, recording.warnings) == (seizures, [])


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        (f"{PAIR},type|10,40,focal|60,70,PNES|90,95,artifact", "PNES', 'seizure: artifact'"),
        (f"{PAIR},label|10,40,ictal|60,70,preictal", "not read as seizures: 'seizure: preictal'"),
        (f"{PAIR}|10,40|0,0", "row 3 of its events, 'seizure', was not used"),
        (f"{PAIR},type|10,40,spell", "'seizure: spell'"),
        (f"id,{PAIR}|chb01_03,10,40", "column 'id'"),
        (f"{PAIR}|(s),(s)|10,40", "row 2 of its events"),
        (f"{PAIR},type|10,40,focal|,,GTC", "row 3 of its events, 'GTC', was not used"),
        (f"{PAIR},valid|10,40,no", "column 'valid' of its events was not used"),
        (f"{PAIR},,side|10,40,100,left", "column '#3'"),
        (f"{PAIR},notes|10,40,probably artifact", "column 'notes' of its events may say otherwise"),
        (f"n_seizures,{PAIR}|2,10,40", "count 2 seizures"),
        (f"file,{PAIR}|host.edf,10,40|,100,120", "row 3 of marks.csv: no recording is named"),
        ("onset,duration,end,label|10,30,90,sz", "column 'end'"),
        ("onset,duration,label|10,30,sz_foc_ia|150,-100,impd", "row 3 of its events, 'impd'"),
        ("onset,duration,label|10,30,sz|later,0,blink", "row 3 of its events, 'blink'"),
        ("onset,duration,label|10,30,sz|50,0,awake, calm", "row 3 of its events, 'awake'"),
    ],
)  # fmt: skip
def test_what_a_table_holds_besides_is_named_in_a_warning(host, table, warning):
    recording = read(host, table)
    assert recording.seizures == ONE
    assert [warning in each for each in recording.warnings] == [True]


def test_a_label_for_each_second(host):
    assert "`seizure_labels: [1]`" in read(host, "time,label|" + EPOCHS).warnings[0]
    for rows in (EPOCHS, EPOCHS.replace("|", ".0|")):
        recording = read(host, f"time,label|{rows}", seizure_labels=[1])
        assert (recording.seizures, recording.warnings) == (ONE, [])


def test_event_columns_says_what_each_column_is(host):
    table = "Ableitung;Von (ms);Bis (ms);Befund;Arzt|host;10000;40000;Anfall;A|b;0;5;Anfall;B"
    columns = {"recording": "Ableitung", "onset": "Von (ms)", "end": "Bis (ms)", "label": "Befund"}
    assert "column 'arzt'" in read(host, table, event_columns=columns).warnings[0]
    recording = read(host, table, event_columns=columns | {"ignore": ["Arzt"]})
    assert (recording.seizures, recording.warnings) == (ONE, [])
    with pytest.raises(InputError, match="has no column 'befunt'; did you mean 'befund'"):
        read(host, table, event_columns=columns | {"label": "Befunt"})


def test_a_second_worksheet_is_named(host):
    book = openpyxl.Workbook()
    for sheet, span in zip((book.active, book.create_sheet()), TWO, strict=True):
        sheet.append(PAIR.split(","))
        sheet.append(span)
    book.save(host.with_name("marks.xlsx"))
    recording = read_recording(host, events=host.with_name("marks.xlsx"))
    assert recording.warnings == ["only one of the 2 worksheets of marks.xlsx was read"]


def test_a_recording_that_no_row_names_has_no_seizure(host):
    table = f"file,{PAIR}|other.edf,10,40"
    assert "no row of marks.csv names it" in read(host, table).warnings[0]
    write_host(host.with_name("other.edf"))
    recording = read(host, table)
    assert (recording.seizures, recording.warnings) == ([], [])


def test_folders_tell_apart_recordings_of_one_name(tmp_path):
    hosts = [write_host(tmp_path / person / "a.edf") for person in ("p1", "p2", "p3")]
    table = write(tmp_path / "all.csv", f"file,{PAIR}|p1/a.edf,10,40|p2\\a.edf,100,120")
    assert [read_recording(host, events=table).seizures for host in hosts] == [ONE, TWO[1:], []]


def test_rows_that_match_no_recording_or_several_are_reported(tmp_path):
    for name in ("p1/a.edf", "p2/a.edf", "b.edf"):
        write_host(tmp_path / name)
    write(tmp_path / "all.csv", f"file,{PAIR}|a.edf,10,40|night,10,40|c.edf,1,2|d.edf,,")
    rows = "p1/a.edf,a1,all.csv|p2/a.edf,a2,all.csv|b.edf,night,all.csv"
    entries = read_sheet(write(tmp_path / "sheet.csv", f"path,recording,events|{rows}"))
    unmatched, several = list_sheet(entries, {}).warnings
    assert unmatched == "all.csv has marks of c.edf, which match no recording."
    assert several.startswith("all.csv has marks of a.edf, which match several recordings")


@pytest.mark.parametrize(
    ("name", "content", "warning"),
    [
        ("host.tse", TSE.format("fnsz"), "host.tse marks other seizures than host.edf.seizures"),
        ("host.csv_bi", TUSZ + "TERM,10.2,40.3,seiz,1", ""),
        ("host.csv_bi", "nonsense", "host.csv_bi lies beside it, and is not read"),
        ("host.lbl", "version = lbl_v1.0.0", "host.lbl lies beside it, and is not read"),
        ("host.edf.xml", "<events/>", "host.edf.xml lies beside it"),
        ("host_annotations.csv", f"{PAIR}|1,2", "host_annotations.csv lies beside it"),
        ("host.csv", f"{PAIR}|1,2", "host.csv lies beside it"),
        ("host.csv", "C3|" + "1.5|" * 500, ""),
        ("host.evt", "Tmu Code", "host.evt lies beside it"),
        ("host.rec", "1,10.0,40.0,3", "host.rec lies beside it"),
        ("host.rec", "0       a patient", ""),
        ("host_seizure.edf", b"0", ""),
        ("host.png", b"\x89PNG", ""),
        ("host2.tse", TSE.format("fnsz"), ""),
        ("summary.txt", "A note on the study", ""),
    ],
)
def test_each_other_file_beside_a_recording_is_harmless_or_warned_of(host, name, content, warning):
    write(host.with_name("host.edf.seizures"), wfdb(ONE))
    write(host.with_name(name), content)
    recording = read_recording(host)
    assert recording.seizures == ONE
    assert [warning in each for each in recording.warnings] == [True] * bool(warning)


@pytest.mark.parametrize("name", ["Seizure_times.csv", "events.csv", "labels.csv"])
def test_a_table_of_seizures_that_nothing_names_is_warned_of(host, name):
    write(host.with_name(name), f"file,{PAIR}|host.edf,10,40")
    assert f"{name} lies beside it" in read_recording(host).warnings[0]


def test_a_sheet_of_groups_is_no_table_of_seizures(host):
    write(host.with_name("labels.csv"), "path,group|host.edf,control")
    assert read_recording(host).warnings == []


@pytest.mark.parametrize(
    ("marks", "seizures"),
    [
        ("10,0,sz onset|40,0,offset", ONE),
        ("10,0,EEG onset|40,0,EEG end", ONE),
        ("10,0,sz onset|40,0,sz end (postictal)", ONE),
        ("10,0,SZ EVENT|20,0,A1+A2 OFF|35,0,Z CLINICAL END|40,0,Z ELECTROGRAPHIC END", ONE),
        ("10,0,sz onset|20,0,end|40,0,sz end", ONE),
        ("10,30,seizure onset|159,0,End", ONE),
        ("10,0,sz onset|25,0,GTC|40,0,sz offset", ONE),
        ("10,1,sz onset|25,1,GTC|40,1,sz offset", ONE),
        ("10,0,sz onset|20,0,clinical onset|90,0,GTC|120,0,offset", [(10, 120)]),
        ("10,30,seizure|25,0,GTC", ONE),
        ("10,0,sz onset|25,15,generalised seizure", ONE),
        ("10,30,focal seizure onset|100,20,GTC", TWO),
        ("10,0,sz|40,0,off|100,0,sz|120,0,over", TWO),
        ("10,0,sz on@@C3|18,0,sz on@@Cz|35,0,sz off@@C3|40,0,sz off@@Cz", ONE),
        ("|".join(f"{n},1,{'seizure' if 10 <= n < 40 else 'bckg'}" for n in range(160)), ONE),
        ("|".join(f"{n},0.996,seizure" for n in range(10, 39)) + "|39,1,seizure", ONE),
        ("0,0,start|10,30,sz|159,0,end", ONE),
    ],
)
def test_marks_make_episodes(host, marks, seizures):
    recording = read(host, f"onset,duration,label|{marks}")
    assert (recording.seizures, recording.warnings) == (seizures, [])


@pytest.mark.parametrize(
    "marks", ["10,0,sz|100,0,sz|120,0,sz end", "10,0,seizure 1|100,0,GTC 2|120,0,sz end"]
)
def test_a_second_seizure_is_no_stage_of_one_that_lacks_an_end(host, marks):
    first, second = read(host, f"onset,duration,label|{marks}").seizures
    assert (first[0], math.isnan(first[1]), second) == (10, True, (100, 120))


@pytest.mark.parametrize("pair", [("onset", "offset"), ("start", "end"), ("On", "Off")])
def test_a_bare_pair_warns_until_it_is_listed(host, pair):
    table = "onset,duration,label|10,0,{}|40,0,{}".format(*pair)
    recording = read(host, table)
    assert recording.seizures == []
    assert "not read as seizures: '{}', '{}'".format(*pair) in recording.warnings[0]
    for labels in (pair, pair[:1]):
        recording = read(host, table, seizure_labels=labels)
        assert (recording.seizures, recording.warnings) == (ONE, [])


@pytest.mark.parametrize("channels", [("F3", "C3", "T7"), ("Fp1", "Cz")])
def test_an_edf_mark_that_is_linked_to_each_channel_is_one_seizure(tmp_path, channels):
    host = write_host(tmp_path / "a.edf", [(10, 30, f"seizure@@{name}") for name in channels])
    recording = read_recording(host)
    assert (recording.seizures, recording.warnings) == (ONE, [])
