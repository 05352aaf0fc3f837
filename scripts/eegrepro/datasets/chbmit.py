"""The CHB-MIT scalp EEG database of Shoeb 2009: 686 EDF files in 24 cases, with 198 seizures.

Seizure times come from each case's summary alone. The database's other two lists each hold a slip:
RECORDS-WITH-SEIZURES names chb07_18 for chb07_19, and chb24_21's `.seizures` file starts 400 s
before the summary does. That seizure would then last 468 s, not 68, where the case's others last 16
to 70. chb24's summary omits ten files, which count as seizure-free: none has a `.seizures` file.

Names such as `chb17a_03` and `chb02_16+` are kept, and the folder gives the case. So `patients:
[chb01]` selects that case alone, though chb21 has the same subject. Every sample is used unclipped,
even beyond the header's range or its stated length. A second T8-P8, and dummy, ECG and VNS
channels, are set aside.
"""

from pathlib import Path, PurePosixPath

from eegrepro.datasets.dataset import About, Dataset
from eegrepro.datasets.manifest import RemoteFile, load_manifest
from eegrepro.errors import InputError, refuse, suggest
from eegrepro.formats.corpora import read_chbmit_summary
from eegrepro.formats.events import write_events
from eegrepro.formats.sheet import Entry
from eegrepro.formats.tabular import decode, table_bytes
from eegrepro.recording import Event, Params

CREDIT = (
    "Shoeb 2009, CHB-MIT Scalp EEG Database, PhysioNet; doi:10.13026/C2K01R. Open Data Commons "
    "Attribution License 1.0."
)
SAME_PATIENT = (
    "Case chb21 is the patient of chb01 recorded again, so both carry the subject chb01. Times of "
    "day are real but dates are not, and they put chb21 first although it came 1.5 years later."
)
ONE_MONTAGE = (
    "Every file is read as the same 18 bipolar leads, which are derived for the referential files "
    "chb12_27 to chb12_29. The leads through FT9 and FT10, which some files lack, are left out."
)
PATIENTS = {"type": ["array", "null"], "items": {"type": "string"}, "minItems": 1}
ABOUT = About(
    title="CHB-MIT",
    credit=CREDIT,
    caveats=(
        SAME_PATIENT,
        ONE_MONTAGE,
        "Seizure times are those of the summaries. For chb24_21 the database also gives an onset "
        "400 s earlier, which is not used.",
    ),
    options={"patients": PATIENTS, "seizure_files_only": {"type": "boolean"}},
)
# The longitudinal bipolar montage: all that every file holds or can give. P7-T7 is T7-P7 inverted.
MONTAGE = (
    *("FP1-F7", "F7-T7", "T7-P7", "P7-O1"),
    *("FP1-F3", "F3-C3", "C3-P3", "P3-O1"),
    *("FP2-F4", "F4-C4", "C4-P4", "P4-O2"),
    *("FP2-F8", "F8-T8", "T8-P8", "P8-O2"),
    *("FZ-CZ", "CZ-PZ"),
)
# One person recorded twice must never stand on both sides of a split.
PERSON_OF_CASE = {"chb21": "chb01"}


def plan(options: Params) -> Dataset:
    manifest, chosen = load_manifest(options), _selection(options)
    summaries = [*dict.fromkeys(map(_summary_path, chosen.values()))]
    refuse("The CHB-MIT manifest lacks", [path for path in summaries if path not in manifest])
    return Dataset(
        recordings={name: [file.path] for name, file in chosen.items()},
        files=[*(manifest[path] for path in summaries), *chosen.values()],
        reading={"channels": [*MONTAGE]},
    )


def prepare(downloads: Path, folder: Path, options: Params) -> list[Entry]:
    chosen = _selection(options)
    paths = {_summary_path(file) for file in chosen.values()}
    summaries = {path: read_summary(downloads / path) for path in sorted(paths)}
    entries = []
    for name, file in chosen.items():
        # chb24's summary passes over its ten files without a seizure.
        seizures = summaries[_summary_path(file)].get(name, [])
        events = folder / f"{name}_events.tsv"
        write_events(events, seizures)
        person = PERSON_OF_CASE.get(_case(file), _case(file))
        entries.append(Entry(downloads / file.path, name, person, "epilepsy", events=events))
    return entries


def read_summary(path: Path) -> dict[str, list[Event]]:
    """The seizures of each recording that a `chbNN-summary.txt` lists."""
    listed = read_chbmit_summary(decode(table_bytes(path))).by_recording
    if not listed:
        raise InputError(f"{path}: names no file, so it is not a CHB-MIT summary")
    refuse(f"{path}:", [fault for marks in listed.values() for fault in marks.faults])
    return {name.removesuffix(".edf"): marks.events for name, marks in listed.items()}


def chosen_cases(options: Params, cases: set[str]) -> set[str]:
    """Those of a source's cases that the option `patients` names; by default, all."""
    wanted = options.get("patients") or cases
    refuse(
        "The `patients` of a CHB-MIT dataset have faults:",
        [f"'{case}' is not known; {suggest(case, cases)}" for case in wanted if case not in cases],
    )
    return set(wanted)


def _selection(options: Params) -> dict[str, RemoteFile]:
    """The chosen EDF files by recording name, in the order in which each case's were numbered."""
    files = [file for file in load_manifest(options).values() if file.path.endswith(".edf")]
    wanted = chosen_cases(options, {_case(file) for file in files})
    by_name = {
        PurePosixPath(file.path).stem: file
        for file in files
        if _case(file) in wanted and (not options.get("seizure_files_only") or _has_seizure(file))
    }
    return dict(sorted(by_name.items()))


def _has_seizure(file: RemoteFile) -> bool:
    if not file.columns.get("seizures", "").isdigit():
        raise InputError(f"`seizure_files_only` needs the manifest's `seizures` for {file.path}")
    return int(file.columns["seizures"]) > 0


def _case(file: RemoteFile) -> str:
    return file.path.partition("/")[0]


def _summary_path(file: RemoteFile) -> str:
    return f"{_case(file)}/{_case(file)}-summary.txt"
