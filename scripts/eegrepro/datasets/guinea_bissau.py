"""Resting EEG of 51 people with epilepsy and 46 controls, from van Hees et al. 2018.

The files carry no marks. The times of the eyes' opening and closing are those that the metadata
gives: the protocol's, or a remark's where there is one.
"""

import contextlib
import re
from datetime import datetime
from itertools import cycle, pairwise
from pathlib import Path

from eegrepro.datasets.dataset import About, Dataset
from eegrepro.datasets.manifest import load_manifest
from eegrepro.errors import InputError
from eegrepro.formats.events import write_events
from eegrepro.formats.reader import stem
from eegrepro.formats.sheet import Entry
from eegrepro.formats.tabular import read_rows
from eegrepro.recording import Event, Params

ABOUT = About(
    title="Guinea-Bissau",
    credit="van Hees et al. 2018, Zenodo record 1252141. We have not confirmed its licence: read "
    "the record before you pass the files on.",
    caveats=(
        "Of the 51 patients, 48 were recorded on one day, and only 3 of the 46 controls were, so "
        "whatever differed between the days looks like an effect of epilepsy.",
        "The files carry no marks. The times at which the eyes open and close are the protocol's, "
        "or those that a remark in the metadata gives.",
        "Both groups react within 5 s of the protocol's time for opening the eyes. The patients "
        "then move their heads more than the controls do.",
        "The headset has 14 electrodes and none on the midline.",
    ),
)
RATE = 128.0
METADATA = "metadata_guineabissau.csv"
# Seconds at which the eyes change state. The remarks are free text, transcribed here by subject.
PROTOCOL_TIMES = (180,)
REMARKED_TIMES = {
    "13": (210,),
    "29": (210,),
    "37": (120, 240),
    "40": (210,),
    "44": (240,),
    "58": (210,),
    "61": (300,),
    "67": (210,),
}
_LAST_STATE_SECONDS = 120
# The metadata's copies differ in how they write a date. All its days lie after the 12th of their
# month, so only one of these can fit.
_DATE_FORMATS = ("%d-%m-%Y", "%m-%d-%Y", "%Y-%m-%d", "%d-%m-%y", "%m-%d-%y")


def plan(options: Params) -> Dataset:
    files = load_manifest(options)
    recordings = {stem(Path(path)): [path] for path in files if path != METADATA}
    return Dataset(recordings, list(files.values()), confounds=("date",))


def prepare(downloads: Path, folder: Path, options: Params) -> list[Entry]:
    rows = {
        f"signal-{r['subject.id']}": r for _, r in read_rows(downloads / METADATA, "subject.id")
    }
    entries = []
    for name, (path,) in plan(options).recordings.items():
        if name not in rows:
            raise InputError(f"{downloads / METADATA}: has no row for {name}")
        row = rows[name]
        subject, first = row["subject.id"], row["eyes.condition"].split("-")[0]
        events = folder / f"{name}_events.tsv"
        write_events(events, _spans(subject, first, float(row["recordedperiod"])))
        labels = subject, row["group"].lower(), f"{first} first"
        others = {"date": _date(row["starttime"], f"{downloads / METADATA}, {name}")}
        entries.append(Entry(downloads / path, name, *labels, RATE, events, others=others))
    return entries


def _date(start: str, where: str) -> str:
    """The day of a start time such as `27-05-2020 14:33` or `27/5/2020 14:33`, in ISO 8601."""
    day = re.sub(r"[/.]", "-", re.split(r"[ T]", start)[0])
    for form in _DATE_FORMATS:
        with contextlib.suppress(ValueError):
            return datetime.strptime(day, form).date().isoformat()
    raise InputError(f"{where}: the startTime '{start}' does not begin with a date")


def _spans(subject: str, first: str, seconds: float) -> list[Event]:
    """Nothing is known of the eyes once the protocol is over, so that time has no span."""
    changes = REMARKED_TIMES.get(subject, PROTOCOL_TIMES)
    edges = [0, *changes, min(changes[-1] + _LAST_STATE_SECONDS, seconds)]
    states = cycle(["closed", "open"] if first == "closed" else ["open", "closed"])
    return [Event(start, end - start, f"eyes {next(states)}") for start, end in pairwise(edges)]
