"""Read every recording of one dataset, and write down what was found."""

import json
import re
from collections import Counter
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from eegrepro.check.stretch import stretch
from eegrepro.check.studies import (
    CANNOT_RUN,
    UNCHECKED,
    Outlook,
    by_cause,
    item_for,
    outlook,
    requirements,
    unusable,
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
from eegrepro.study.cohort import unnamed_people
from eegrepro.study.study import Item
from eegrepro.wording import some_of

RECORD = "check.json"
_COLUMNS = [
    *("recording", "subject", "group", "rate", "duration", "unit", "channels", "set_aside"),
    *("seizures", "note", "status", "condition", "start", "channel_names", "path"),
]


class Seen(NamedTuple):
    """One recording: what was read, what the page shows of it, and what each paper makes of it."""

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
    listing, studies = _listing(task, sheet), task["studies"]
    for paper in studies:
        requirements(paper)  # Imported once, before the processes fork.
    seen = in_parallel(processes, partial(_look, task["reading"], studies), listing.entries)
    if task["fault"]:
        outlooks = [Outlook(paper, CANNOT_RUN, [task["fault"]]) for paper in studies]
    elif task["absent"]:
        outlooks = [Outlook(paper, UNCHECKED, [task["absent"]]) for paper in studies]
    else:
        outlooks = [
            outlook(paper, [each.items[paper] for each in seen], params, task)
            for paper, params in studies.items()
        ]
    warnings = [*listing.warnings, *_warnings(seen)]
    unreadable = by_cause([unusable(each.entry, each.facts) for each in seen])
    seen += [
        _look(task["reading"], {}, entry)._replace(why_left_out=f"left out, as {reason}")
        for entry, reason in listing.left_out
    ]
    rows, labels = [*map(_row, seen)], _labels(seen)
    folder.mkdir(parents=True, exist_ok=True)
    tables = {
        "recordings": pd.DataFrame(rows, columns=_COLUMNS).astype(
            {"channels": "Int64", "seizures": "Int64"}
        ),
        "labels": pd.DataFrame(labels, columns=["label", "count", "read_as"]),
        "account": pd.DataFrame(
            [
                (each.entry.recording, file, *part)
                for each in seen
                for file, parts in each.account.items()
                for part in parts
            ],
            columns=["recording", "file", "part", "status", "detail"],
        ),
        "studies": pd.DataFrame(
            [(paper, status, " ".join(" ".join(why).split())) for paper, status, why in outlooks],
            columns=["paper", "status", "reasons"],
        ),
    }
    for name, table in tables.items():
        kind = "simulated" if task["simulated"] else "real"
        write_table(folder / f"{name}.tsv", table.assign(data=kind))
    record = {key: task[key] for key in ("name", "simulated", "fault", "absent")} | {
        "studies": [each._asdict() for each in outlooks],
        "warnings": warnings,
        "unreadable": unreadable,
        "groups": _groups(seen),
        "labels": labels,
        "account": _account(seen),
        "recordings": [
            row | {"stretch": each.stretch, "is_doubtful": bool(each.facts.warnings)}
            for row, each in zip(rows, seen, strict=True)
        ],
    }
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


def _look(reading: Params, studies: Params, entry: Entry) -> Seen:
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
        shown = stretch(recording)
    except InputError as error:
        facts = fault_of(entry, error)
        return Seen(entry, facts, None, dict.fromkeys(studies, unusable(entry, facts)), {})
    items = {paper: item_for(paper, entry, recording, params) for paper, params in studies.items()}
    return Seen(entry, facts_of(recording), shown, items, account)


def _row(seen: Seen) -> dict[str, Any]:
    entry, facts = seen.entry, seen.facts
    remarks = [seen.why_left_out, facts.fault, *facts.warnings, *facts.notes]
    return {
        "recording": entry.recording,
        "subject": entry.subject,
        "group": entry.group,
        "rate": facts.rate or None,
        "duration": facts.duration or None,
        "unit": facts.unit,
        "channels": len(facts.channels) or None,
        "set_aside": "; ".join(f"{name} ({why})" for name, why in facts.set_aside),
        "seizures": None if facts.fault else seen.seizures,
        "note": " ".join("; ".join(filter(None, remarks)).split()),
        "status": seen.status,
        "condition": entry.condition,
        "start": facts.start,
        "channel_names": ", ".join(facts.channels),
        "path": str(entry.path),
    }


def _labels(seen: list[Seen]) -> list[tuple[str, int, str]]:
    """The commonest first."""
    counts = Counter(
        pair
        for each in seen
        if each.status == "read"
        for pair in meanings(each.facts.events, each.facts.seizure_labels)
    )
    return [(label, count, meaning) for (label, meaning), count in counts.most_common()]


def _account(seen: list[Seen]) -> list[dict[str, Any]]:
    """Each line of the accounts once, with how many recordings have it. Warnings come first."""
    counts = Counter(
        (part.status, *(_for_any(each.entry, text) for text in (file, part.part, part.detail)))
        for each in seen
        if each.status == "read"
        for file, parts in each.account.items()
        for part in dict.fromkeys(parts)
    )
    order = [WARNING, USED, HARMLESS]
    return [
        dict(zip(("status", "file", "part", "detail", "count"), (*line, count), strict=True))
        for line, count in sorted(counts.items(), key=lambda pair: order.index(pair[0][0]))
    ]


def _for_any(entry: Entry, text: str) -> str:
    """The text with `*` for the recording's name in those of its files, so that lines are alike."""
    name = re.escape(stem(entry.path).removesuffix("_eeg").removesuffix("_ieeg"))
    return re.sub(rf"(?<!\S){name}(?=[._][^\W\d]|_a1)", "*", text)


def _groups(seen: list[Seen]) -> list[dict[str, Any]]:
    members: dict[str, list[Seen]] = {}
    for each in seen:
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


def _warnings(seen: list[Seen]) -> list[str]:
    """Each of the readers' warnings once, and what only the dataset as a whole shows."""
    concerned: dict[str, dict[str, str]] = {}
    for each in seen:
        for warning in each.facts.warnings:
            concerned.setdefault(_for_any(each.entry, warning), {})[each.entry.recording] = warning
    warnings = [f"{some_of([*own], 1)}: {next(iter(own.values()))}" for own in concerned.values()]
    read = [each for each in seen if not each.facts.fault]
    if unnamed := unnamed_people([each.entry for each in read]):
        warnings.append(unnamed)
    if len(rates := sorted({f"{each.facts.rate:g}" for each in read}, key=float)) > 1:
        warnings.append(f"The recordings differ in rate, in Hz: {some_of(rates, 6)}.")
    counts = Counter(name for each in read for name in each.facts.channels)
    if rare := [name for name, count in counts.items() if count < len(read)]:
        warnings.append(f"Not every recording has the channels {some_of(rare, 6)}.")
    return warnings
