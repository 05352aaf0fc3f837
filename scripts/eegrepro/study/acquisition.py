"""How the recordings were made, and whether that alone tells the groups apart.

Each property is scored as a confound is. One that beats chance gives a warning, and changes a
verdict only once the dataset's `confounds` name it.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eegrepro.errors import refuse
from eegrepro.formats.survey import upper_edge
from eegrepro.formats.tabular import MISSING, column_name
from eegrepro.seeds import stream
from eegrepro.stats.permutation import permutation_p
from eegrepro.study.confounds import check_confounds, shuffled_labels, vote
from eegrepro.study.study import Item
from eegrepro.wording import listed

PROPERTIES = {
    "date": "the day of recording",
    "rate": "the sampling rate, in Hz",
    "inputs": "the number of channels in the file",
    "channels": "the channels that were kept",
    "length": "the duration, in seconds",
    "resolution": "the step between values",
    "filters": "the filters that are stated",
    "upper_edge": "where the spectrum ends, in Hz",
}
LEVEL = 0.05  # The chance of naming any property where the groups were recorded alike.
_PERMUTATIONS = 999
_MOST_RECORDINGS = 600  # Time and memory grow with the square of their number.


class Difference(NamedTuple):
    """The balanced accuracy of one property alone. `p` allows for the number of properties."""

    name: str
    accuracy: float
    chance: float
    p: float


def properties(items: Sequence[Item]) -> dict[str, list[str]]:
    """Each property as a column of text, with an empty cell where it is not known.

    A column of the sheet stands in for the property of its name, unless it is empty.
    """
    rows = [
        {
            "date": item.facts.start.partition("T")[0],
            "rate": f"{item.facts.rate:g}",
            "inputs": str(len(item.facts.channels) + len(item.facts.set_aside)),
            "channels": ", ".join(sorted(item.facts.channels)),
            "length": f"{item.facts.duration:.0f}",
            "resolution": resolution,
            "filters": _filters(item),
            "upper_edge": _upper_edge(item),
        }
        for item, resolution in zip(items, _resolutions(items), strict=True)
    ]
    columns = {}
    for name in PROPERTIES:
        in_sheet = [item.entry.others.get(name, "") for item in items]
        is_filled = any(cell.lower() not in MISSING for cell in in_sheet)
        columns[name] = in_sheet if is_filled else [row[name] for row in rows]
    return columns


def with_confounds(items: Sequence[Item], confounds: Sequence[str]) -> list[Item]:
    """The items with a column in their entries for each confound that is a property."""
    check_confounds(confounds, items[0].entry, [*PROPERTIES])
    names = sorted(PROPERTIES.keys() & map(column_name, confounds))
    if not names:
        return [*items]
    columns = properties(items)
    refuse(
        "The dataset's `confounds` name what no recording states; give the sheet such a column:",
        [name for name in names if not any(columns[name]) and name not in items[0].entry.others],
    )
    completed = []
    for index, item in enumerate(items):
        others = {**item.entry.others, **{name: columns[name][index] for name in names}}
        entry = replace(item.entry, rate=item.facts.rate, others=others)
        completed.append(replace(item, entry=entry))
    return completed


def compare_groups(items: Sequence[Item], seed: int) -> list[Difference]:
    """A result for each property that varies. With fewer than two groups there is none.

    The groups are shuffled among the people, and a property's own p is set against the smallest p
    of any property in each shuffle (Westfall and Young's method).
    """
    rng = stream(seed, "acquisition")
    items = _compared(items, rng)
    labels = np.array([item.entry.group for item in items])
    people = np.array([item.entry.person for item in items])
    if len(set(labels)) < 2:
        return []
    varying = {name: cells for name, cells in properties(items).items() if len(set(cells)) > 1}
    if not varying:
        return []
    labellings = np.array([labels, *shuffled_labels(labels, people, _PERMUTATIONS, rng)])
    accuracies = np.array([vote(cells, people, labellings)[0] for cells in varying.values()])
    own_p = np.array([permutation_p(each, each) for each in accuracies])
    adjusted_p = permutation_p(-own_p[:, 0], -own_p[:, 1:].min(axis=0))
    return [
        Difference(name, float(accuracy), 1 / len(set(labels)), float(p))
        for name, accuracy, p in zip(varying, accuracies[:, 0], adjusted_p, strict=True)
    ]


def difference_warnings(differences: Sequence[Difference], confounds: Sequence[str]) -> list[str]:
    """One warning for all the properties that beat chance; or none."""
    found = sorted((d for d in differences if d.p <= LEVEL), key=lambda each: -each.accuracy)
    if not found:
        return []
    names = listed([f"`{each.name}`" for each in found])
    scores = listed([f"{each.accuracy:.2f}" for each in found])
    tell = "each tell" if found[1:] else "alone tells"
    declared = {*map(column_name, confounds)}
    if undeclared := [f"`{each.name}`" for each in found if each.name not in declared]:
        effect = f"No verdict allows for {listed(undeclared)} unless declared in `confounds`."
    else:
        effect = "That is declared in `confounds`, so the verdicts allow for it."
    return [
        f"The groups differ in how they were recorded: {names} {tell} them apart, with a balanced "
        f"accuracy of {scores} where chance is {found[0].chance:.2f}. A method may learn that in "
        f"place of the diagnosis. {effect} The check's page has each group's values."
    ]


def _compared(items: Sequence[Item], rng: np.random.Generator) -> list[Item]:
    """The recordings that have a group. Of very many, each group gives an equal random share."""
    by_name = sorted((item for item in items if item.entry.group), key=lambda i: i.entry.recording)
    if len(by_name) <= _MOST_RECORDINGS:
        return by_name
    groups: dict[str, list[Item]] = {}
    for index in rng.permutation(len(by_name)):
        groups.setdefault(by_name[index].entry.group, []).append(by_name[index])
    return [item for own in groups.values() for item in own[: _MOST_RECORDINGS // len(groups)]]


def _filters(item: Item) -> str:
    lowpass = item.entry.others.get("lowpass", "")
    in_sheet = "" if lowpass.lower() in MISSING else f"lowpass {lowpass}"
    return ", ".join(filter(None, [item.facts.filters, in_sheet]))


def _upper_edge(item: Item) -> str:
    if not item.facts.spectrum:
        return ""
    return f"{upper_edge(item.facts.spectrum) or item.facts.rate / 2:.0f}"


def _resolutions(items: Sequence[Item]) -> list[str]:
    """An amplifier's step is shared by many people, and only such a step is given.

    A converter that scales each file to its own range gives each a step of its own, which follows
    the EEG's amplitude and says nothing of how it was recorded.
    """
    steps = [(item.facts.resolution, item.facts.unit) for item in items]
    people = [item.entry.person for item in items]
    sharing = Counter(step for step, _ in set(zip(steps, people, strict=True)))
    fewest = max(3, len(set(people)) / 10) if len(sharing) > 1 else 1
    cells = []
    for item, (size, unit) in zip(items, steps, strict=True):
        if not item.facts.spectrum:  # It is flat or tiny, or an earlier release wrote its features.
            cells.append("")
        elif size and sharing[size, unit] >= fewest:
            cells.append(f"steps of {size:g} {unit}".strip())
        else:
            cells.append("no common step")
    return cells
