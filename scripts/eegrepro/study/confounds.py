"""How well a column of the sheet, such as the site or the date, predicts the groups by itself."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from functools import partial

import numpy as np
import pandas as pd

from eegrepro.errors import refuse, suggest
from eegrepro.formats.sheet import COLUMNS, Entry
from eegrepro.formats.tabular import column_name, parse_number
from eegrepro.recording import Array
from eegrepro.seeds import stream
from eegrepro.stats.permutation import permutation_p
from eegrepro.stats.validation import success_rates
from eegrepro.study.analysis import Skill

_NEIGHBOURS, _PERMUTATIONS = 5, 199
_DATE_FORMATS = ("%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%m-%Y", "%Y/%m/%d", "%H:%M", "%H:%M:%S")


def check_confounds(columns: Sequence[str], entry: Entry, properties: Sequence[str] = ()) -> None:
    """`properties` are further names that a confound may have."""
    known = [*dict.fromkeys([*COLUMNS, *entry.others, *properties])]
    refuse(
        "The dataset's `confounds` name columns that its sheet lacks:",
        [f"'{c}'; {suggest(c, known)}" for c in columns if column_name(c) not in known],
    )


def confound_scores(
    columns: Sequence[str], entries: Sequence[Entry], labels: Array, seed: int
) -> dict[str, Skill]:
    """Each column's balanced accuracy, with the person to be classified left out.

    Such votes share their voters, so whether a column beats chance is found by permutation.
    """
    people, classes, skills = np.array([entry.person for entry in entries]), np.unique(labels), {}
    for column in columns:
        shuffles = shuffled_labels(labels, people, _PERMUTATIONS, stream(seed, "confound", column))
        cells = [entry.cell(column) for entry in entries]
        (accuracy, *null), votes = vote(cells, people, np.array([labels, *shuffles]))
        score = success_rates(pd.DataFrame(votes, columns=classes), labels, people)["macro"]
        p = float(permutation_p(accuracy, null))
        skills[column] = Skill(column, score, 1 / len(classes), p)
    return skills


def confound_hits(column: str, entries: Sequence[Entry], labels: Array) -> Array:
    """The share of each entry's vote that goes to its own group, for a paired comparison."""
    people = np.array([entry.person for entry in entries])
    _, votes = vote([entry.cell(column) for entry in entries], people, labels[None])
    return np.asarray(votes[labels[:, None] == np.unique(labels)])


def shuffled_labels(
    labels: Array, people: Array, count: int, rng: np.random.Generator
) -> Iterator[Array]:
    """The labels `count` times, each time with every person given the labels of another.

    Someone may have several, such as ictal and interictal. These are dealt out in turn, from a
    random one on, so that recordings which shared a person and a label still share a label.
    """
    classes, label = np.unique(labels, return_inverse=True)
    names, person = np.unique(people, return_inverse=True)
    has_label = np.zeros((len(names), len(classes)), bool)
    has_label[person, label] = True
    own_labels = np.argsort(~has_label, kind="stable")  # Each row begins with that person's.
    sizes = has_label.sum(axis=1)
    place = has_label.cumsum(axis=1)[person, label] - 1  # Of each recording's among its person's.
    for _ in range(count):
        donor = rng.permutation(len(names))[person]
        turn = rng.integers(sizes)[donor] if sizes.max() > 1 else 0
        yield classes[own_labels[donor, (place + turn) % sizes[donor]]]


def vote(cells: list[str], people: Array, labellings: Array) -> tuple[Array, Array]:
    """Classify each entry by its cell alone, under each row of labels in `labellings`.

    An entry takes the group that is likeliest among other people with the same value, or, for
    numbers and dates, the nearest values, whichever does better. Returns the balanced accuracy
    under each row, and the (entries, classes) votes under the first.
    """
    is_other = people[:, None] != people
    # (entries, classes, labellings)
    members = (labellings.T[:, None] == np.unique(labellings[0])[:, None]).astype(float)
    voters = np.maximum(np.tensordot(is_other, members, 1), 1)
    accuracies, first_votes = [], []
    for is_alike in _likenesses(cells, is_other):
        likelihood = np.tensordot(is_alike & is_other, members, 1) / voters
        is_likeliest = np.isclose(likelihood, likelihood.max(axis=1, keepdims=True))
        votes = is_likeliest / is_likeliest.sum(axis=1, keepdims=True)
        rates = (votes * members).sum(axis=0) / np.maximum(members.sum(axis=0), 1)
        accuracies.append(rates.mean(axis=0))
        first_votes.append(votes[..., 0])
    return np.max(accuracies, axis=0), first_votes[np.argmax(accuracies, axis=0)[0]]


def _likenesses(cells: list[str], is_other: Array) -> Iterator[Array]:
    """Which entries are alike: by equal text, and then by each reading as numbers or dates."""
    names = np.array([cell.casefold() for cell in cells])
    is_same = names[:, None] == names
    yield is_same
    for values in as_numbers(cells):
        distances = np.where(is_other, abs(values[:, None] - values), np.nan)
        reach = np.sort(distances)[:, min(_NEIGHBOURS, len(cells) - 1) - 1]
        yield is_same | (distances <= reach[:, None])


def as_numbers(cells: list[str]) -> Iterator[Array]:
    """Every way in which all filled cells read as numbers or dates; an empty cell is NaN."""
    forms = [partial(_seconds, form=form) for form in (None, *_DATE_FORMATS)]
    parsers: list[Callable[[str], float]] = [parse_number, *forms]
    for parse in parsers:
        with contextlib.suppress(ValueError):
            yield np.array([parse(cell) if cell else np.nan for cell in cells])


def _seconds(cell: str, form: str | None) -> float:
    time = datetime.strptime(cell, form) if form else datetime.fromisoformat(cell)
    return (time.replace(tzinfo=None) - datetime.min).total_seconds()
