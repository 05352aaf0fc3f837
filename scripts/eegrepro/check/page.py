"""The check's page, and its summary for the terminal."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from eegrepro import catalogue
from eegrepro.assets import PACKAGE
from eegrepro.check.stretch import ROW, WIDTH
from eegrepro.marks import BACKGROUND, BREAK, PASSED_OVER, mentions_seizure
from eegrepro.report.markup import page_environment
from eegrepro.wording import for_terminal

Record = dict[str, Any]

# A trace takes about 3 kB, so the page stays near 5 MB however many recordings there are.
_MOST_TRACES = 1200
_MOST_LINES, _MOST_LABELS, _MOST_PARTS, _WARNINGS_IN_TERMINAL = 8, 40, 60, 4
_STATUS_STYLES = {
    "can run": "holds",
    "can run in part": "open",
    "can test nothing": "fails",
    "cannot run": "fails",
}


def write_check(page: Path, summary: Path, records: Sequence[Path]) -> None:
    datasets = [json.loads(path.read_bytes()) for path in records]
    lines = [line for dataset in datasets for line in _summary(dataset)]
    summary.write_text(for_terminal("\n".join(lines)) + "\n", encoding="utf-8")

    _choose_traces(datasets)
    environment = page_environment(PACKAGE / "check")
    environment.filters |= {"length_of_time": _length_of_time, "clipped": _clipped}
    environment.filters |= {"counts": _counts, "seizures_first": _seizures_first}
    html = environment.get_template("check.html").render(
        datasets=datasets,
        about=catalogue.about,
        status_styles=_STATUS_STYLES,
        width=WIDTH,
        row=ROW,
        most_labels=_MOST_LABELS,
        most_parts=_MOST_PARTS,
    )
    page.parent.mkdir(parents=True, exist_ok=True)
    page.write_text(html, encoding="utf-8")


def _choose_traces(datasets: list[Record]) -> None:
    """Give each dataset its `shown` recordings: fewer channels of each, and then fewer of them."""
    spare, waiting = _MOST_TRACES, len(datasets)
    for dataset in sorted(datasets, key=lambda each: len(each["recordings"])):
        share, waiting = spare // waiting, waiting - 1
        ordered = sorted(
            dataset["recordings"], key=lambda row: (row["status"] == "read", not row["is_doubtful"])
        )
        dataset["shown"] = ordered[:share]
        for row in dataset["shown"]:
            traces = row["stretch"]["traces"] if row["stretch"] else {}
            for name in [*traces][share // len(dataset["shown"]) :]:
                del traces[name]
            spare -= max(len(traces), 1)


def _summary(dataset: Record) -> Iterator[str]:
    label = " (simulated)" if dataset["simulated"] else ""
    yield f"{dataset['name']}{label}: {_counts(dataset)}"
    if cause := dataset["fault"] or dataset["absent"]:
        yield f"  {_indented(cause)}"
    elif unreadable := dataset["unreadable"]:
        yield "  Unreadable: " + _indented("\n".join(unreadable))
    for warning in dataset["warnings"][:_WARNINGS_IN_TERMINAL]:
        yield f"  Warning: {_indented(warning)}"
    if more := len(dataset["warnings"][_WARNINGS_IN_TERMINAL:]):
        yield f"  The page has {more} more."
    for study in dataset["studies"]:
        reasons = "" if cause else "\n    ".join(map(_indented, study["reasons"]))
        yield f"  {study['paper']}: {study['status']}. {reasons}".rstrip()


def _indented(text: str) -> str:
    return _clipped(text, 3).replace("\n", "\n    ")


def _clipped(text: str, most: int = _MOST_LINES) -> str:
    """A heading may be followed by a line for each of a thousand recordings."""
    lines = [line.strip() for line in text.splitlines()]
    shown = [line if len(line) <= 600 else f"{line[:300]} … {line[-290:]}" for line in lines[:most]]
    return "\n".join([*shown, f"and {len(lines) - most} more"] if len(lines) > most else shown)


def _counts(dataset: Record) -> str:
    statuses = [row["status"] for row in dataset["recordings"]]
    if not statuses:
        return "nothing was read."
    counts = [f"{statuses.count('read')} of {len(statuses)} recordings read"]
    counts += [f"{statuses.count(s)} {s}" for s in ("unreadable", "left out") if s in statuses]
    if not dataset["groups"]:
        return f"{', '.join(counts)}."
    people = [f"{each['people']} {each['group'] or 'with no group'}" for each in dataset["groups"]]
    seizures = sum(each["seizures"] for each in dataset["groups"])
    return f"{', '.join(counts)}. People: {', '.join(people)}. Seizures marked: {seizures}."


def _seizures_first(labels: list[list[Any]]) -> list[list[Any]]:
    """Seizures and what may be one come first; otherwise the order stays."""

    def is_plain(label: str, meaning: str) -> bool:
        return meaning in (BACKGROUND, BREAK, PASSED_OVER) and not mentions_seizure(label)

    return sorted(labels, key=lambda row: is_plain(row[0], row[2]))


def _length_of_time(seconds: float) -> str:
    if seconds >= 2 * 3600:
        return f"{seconds / 3600:.1f} h"
    return f"{seconds / 60:.1f} min" if seconds >= 120 else f"{seconds:.3g} s"
