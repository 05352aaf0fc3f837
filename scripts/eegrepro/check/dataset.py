"""Read every recording of one dataset, and write down what was found."""

import json
import re
from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from eegrepro.check.groups import property_rows, spectra_drawing
from eegrepro.check.stretch import stretch
from eegrepro.check.studies import (
    CANNOT_RUN,
    NOT_CHECKED,
    StudyStatus,
    checks_of,
    faults_by_cause,
    item_for,
    study_status,
)
from eegrepro.errors import InputError
from eegrepro.formats.account import HARMLESS, USED, WARNING, Account
from eegrepro.formats.bids import Listing, list_sheet, read_bids
from eegrepro.formats.companions import stem
from eegrepro.formats.features import Facts
from eegrepro.formats.reader import read_recording
from eegrepro.formats.sheet import Entry, rows_and_faults
from eegrepro.formats.tables import write_table
from eegrepro.marks import meanings, seizures
from eegrepro.parallel import in_parallel
from eegrepro.recording import Params
from eegrepro.steps.extract import facts_of, fault_of
from eegrepro.study.acquisition import compare_groups, difference_warnings
from eegrepro.study.cohort import unnamed_people
from eegrepro.study.copies import copy_warnings, with_shared_origins, without_extra_copies
from eegrepro.study.study import Item
from eegrepro.wording import some_of

RECORD = "check.json"
_COLUMNS = [
    *("recording", "subject", "group", "rate", "duration", "unit", "channels", "set_aside"),
    *("seizures", "note", "status", "condition", "start", "channel_names", "path"),
]


class Checked(NamedTuple):
    """One recording. `stretch` is what the page draws, and `items` what each paper makes of it."""

    entry: Entry
    facts: Facts
    stretch: dict[str, Any] | None
    items: dict[str, Item]
    account: Account
    why_left_out: str = ""

    @property
    def status(self) -> str:
        if self.why_left_out:
            return "left out"
        return "unreadable" if self.facts.fault else "read"

    @property
    def seizures(self) -> int:
        return len(seizures(self.facts.events, self.facts.seizure_labels))


def check_dataset(folder: Path, task: Params, sheet: Path | None, processes: int = 1) -> None:
    """`task` is from `check.plan`. `sheet` is that of a built-in dataset whose files are here."""
    listing = _listing(task, sheet)
    for paper in task["studies"]:
        checks_of(paper)  # Imported once, before the processes fork.
    check = partial(_check_recording, task["reading"], task["studies"])
    checked = in_parallel(processes, check, listing.entries)
    items = [Item(each.entry, each.facts, {}) for each in checked]
    comparison, group_warnings = _comparison([item for item in items if not item.facts.fault], task)
    record = {key: task[key] for key in ("name", "simulated", "fault", "absent")} | {
        "studies": [each._asdict() for each in _statuses(checked, task)],
        "warnings": [*group_warnings, *listing.warnings, *_warnings(checked)],
        "unreadable": faults_by_cause(items),
        "groups": _groups(checked),
        "labels": _labels(checked),
        "account": _account(checked),
        **comparison,
    }
    # The page also shows the recordings that the dataset's `groups` leave out.
    checked += [
        _check_recording(task["reading"], {}, entry)._replace(why_left_out=f"left out, as {reason}")
        for entry, reason in listing.left_out
    ]
    record["recordings"] = [
        _row(each) | {"stretch": each.stretch, "is_doubtful": bool(each.facts.warnings)}
        for each in checked
    ]
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in _tables(record, checked).items():
        data = "simulated" if task["simulated"] else "real"
        write_table(folder / f"{name}.tsv", table.assign(data=data))
    (folder / RECORD).write_text(json.dumps(record), encoding="utf-8")


def _listing(task: Params, sheet: Path | None) -> Listing:
    """As much as can be made out. What cannot is in the task's `fault`."""
    options, entries = task["options"], list[Entry]()
    try:
        if "bids" in options:
            return read_bids(options)
        if path := sheet or options.get("sheet"):
            entries = rows_and_faults(Path(path), check_files=False)[0]
        if "sheet" in options:
            return list_sheet(entries, options)
    except InputError:
        if not task["fault"]:
            raise
    return Listing(entries, [], {}, [])


def _check_recording(reading: Params, studies: Params, entry: Entry) -> Checked:
    account: Account = {}
    try:
        recording = read_recording(
            entry.path,
            entry.rate,
            events=entry.events,
            _name=entry.recording,
            _account=account,
            **reading,
        )
        recording = replace(recording, name=entry.recording)
        facts, shown = facts_of(recording), stretch(recording)
    except InputError as error:
        facts = fault_of(entry, error)
        return Checked(entry, facts, None, dict.fromkeys(studies, Item(entry, facts, {})), {})
    items = {paper: item_for(paper, entry, recording, facts, studies[paper]) for paper in studies}
    return Checked(entry, facts, shown, items, account)


def _statuses(checked: list[Checked], task: Params) -> list[StudyStatus]:
    if task["fault"]:
        return [StudyStatus(paper, CANNOT_RUN, [task["fault"]]) for paper in task["studies"]]
    if task["absent"]:
        return [StudyStatus(paper, NOT_CHECKED, [task["absent"]]) for paper in task["studies"]]
    return [
        study_status(paper, [each.items[paper] for each in checked], params, task)
        for paper, params in task["studies"].items()
    ]


def _comparison(items: list[Item], task: Params) -> tuple[dict[str, Any], list[str]]:
    """How the groups were recorded, for the page; and the warnings that a study will give too."""
    kept, _ = without_extra_copies(with_shared_origins(items))
    differences = compare_groups(kept, task["seed"])
    has_groups = len({item.entry.group for item in kept} - {""}) > 1
    shown = {
        "properties": property_rows(kept, differences, task["confounds"]) if has_groups else [],
        "spectra": spectra_drawing(kept),
    }
    return shown, [*difference_warnings(differences, task["confounds"]), *copy_warnings(items)]


def _tables(record: Params, checked: list[Checked]) -> dict[str, pd.DataFrame]:
    recordings = pd.DataFrame(record["recordings"], columns=_COLUMNS)
    account = [
        (each.entry.recording, file, *part)
        for each in checked
        for file, parts in each.account.items()
        for part in parts
    ]
    studies = [
        (study["paper"], study["status"], _on_one_line(" ".join(study["reasons"])))
        for study in record["studies"]
    ]
    return {
        "recordings": recordings.astype({"channels": "Int64", "seizures": "Int64"}),
        "labels": pd.DataFrame(record["labels"], columns=["label", "count", "read_as"]),
        "account": pd.DataFrame(account, columns=["recording", "file", "part", "status", "detail"]),
        "studies": pd.DataFrame(studies, columns=["paper", "status", "reasons"]),
    }


def _on_one_line(text: str) -> str:
    return " ".join(text.split())


def _row(checked: Checked) -> dict[str, Any]:
    entry, facts = checked.entry, checked.facts
    remarks = [checked.why_left_out, facts.fault, *facts.warnings, *facts.notes]
    return {
        "recording": entry.recording,
        "subject": entry.subject,
        "group": entry.group,
        "rate": facts.rate or None,
        "duration": facts.duration or None,
        "unit": facts.unit,
        "channels": len(facts.channels) or None,
        "set_aside": "; ".join(f"{name} ({why})" for name, why in facts.set_aside),
        "seizures": None if facts.fault else checked.seizures,
        "note": _on_one_line("; ".join(filter(None, remarks))),
        "status": checked.status,
        "condition": entry.condition,
        "start": facts.start,
        "channel_names": ", ".join(facts.channels),
        "path": str(entry.path),
    }


def _labels(checked: list[Checked]) -> list[tuple[str, int, str]]:
    """The commonest first."""
    counts = Counter(
        pair
        for each in checked
        if each.status == "read"
        for pair in meanings(each.facts.events, each.facts.seizure_labels)
    )
    return [(label, count, meaning) for (label, meaning), count in counts.most_common()]


def _account(checked: list[Checked]) -> list[dict[str, Any]]:
    """Each line of the accounts once, with how many recordings have it. Warnings come first."""
    counts = Counter(
        (part.status, *(_starred(each.entry, text) for text in (file, part.part, part.detail)))
        for each in checked
        if each.status == "read"
        for file, parts in each.account.items()
        for part in dict.fromkeys(parts)
    )
    order = [WARNING, USED, HARMLESS]
    return [
        dict(zip(("status", "file", "part", "detail", "count"), (*line, count), strict=True))
        for line, count in sorted(counts.items(), key=lambda pair: order.index(pair[0][0]))
    ]


def _starred(entry: Entry, text: str) -> str:
    """The text with `*` for the recording's name in those of its files, so that lines are alike."""
    name = re.escape(stem(entry.path).removesuffix("_eeg").removesuffix("_ieeg"))
    return re.sub(rf"(?<!\S){name}(?=[._][^\W\d]|_a1)", "*", text)


def _groups(checked: list[Checked]) -> list[dict[str, Any]]:
    members: dict[str, list[Checked]] = {}
    for each in checked:
        if each.status == "read":
            members.setdefault(each.entry.group, []).append(each)
    return [
        {
            "group": group,
            "people": len({each.entry.person for each in own}),
            "recordings": len(own),
            "seconds": sum(each.facts.duration for each in own),
            "seizures": sum(each.seizures for each in own),
        }
        for group, own in sorted(members.items())
    ]


def _warnings(checked: list[Checked]) -> list[str]:
    """Each of the readers' warnings once, and what only the dataset as a whole shows."""
    concerned: dict[str, dict[str, str]] = {}
    for each in checked:
        for warning in each.facts.warnings:
            concerned.setdefault(_starred(each.entry, warning), {})[each.entry.recording] = warning
    warnings = [f"{some_of([*own], 1)}: {next(iter(own.values()))}" for own in concerned.values()]
    read = [each for each in checked if not each.facts.fault]
    if unnamed := unnamed_people([each.entry for each in read]):
        warnings.append(unnamed)
    if len(rates := sorted({f"{each.facts.rate:g}" for each in read}, key=float)) > 1:
        warnings.append(f"The recordings differ in rate, in Hz: {some_of(rates, 6)}.")
    counts = Counter(name for each in read for name in each.facts.channels)
    if rare := [name for name, count in counts.items() if count < len(read)]:
        warnings.append(f"Not every recording has the channels {some_of(rare, 6)}.")
    return warnings
