"""Section 4's classification, by the paper's protocol and with the search inside each fold."""

from typing import NamedTuple

import numpy as np

from eegrepro.papers.fukami.search import Choice, Search
from eegrepro.papers.fukami.svm import decide
from eegrepro.recording import Array
from eegrepro.seeds import stream


class Trials(NamedTuple):
    """A row a run of the whole procedure, each on its own draw of matched groups.

    `people` is (runs, pairs, 2): a patient, then a control. The hits have its shape.
    """

    people: Array
    hits: Array
    nested_hits: Array
    largest_t: Array

    @property
    def accuracy(self) -> Array:
        return np.asarray(self.hits.mean(axis=(1, 2)))

    @property
    def nested_accuracy(self) -> Array:
        return np.asarray(self.nested_hits.mean(axis=(1, 2)))


def draws(search: Search, is_patient: Array) -> Trials:
    """The true labels, again and again. The first draw stands for the paper's single one."""
    rng = stream(search.params["seed"], "fukami draws")
    runs = [_run(search, is_patient, rng) for _ in range(search.params["draws"])]
    return Trials(*map(np.array, zip(*runs, strict=True)))


def shuffles(search: Search, is_patient: Array) -> Trials:
    """The same procedure on groups that differ by chance alone."""
    rng = stream(search.params["seed"], "fukami shuffles")
    count = search.params["permutations"]
    runs = [_run(search, rng.permutation(is_patient), rng) for _ in range(count)]
    return Trials(*map(np.array, zip(*runs, strict=True)))


def _run(
    search: Search, is_patient: Array, rng: np.random.Generator
) -> tuple[Array, Array, Array, float]:
    size = min(is_patient.sum(), (~is_patient).sum())
    groups = np.flatnonzero(is_patient), np.flatnonzero(~is_patient)
    pairs = np.column_stack([rng.choice(group, size, replace=False) for group in groups])
    # The first search sees everyone, as the paper's does. Each of the others lacks one pair.
    seen = np.ones((size + 1, len(is_patient)), bool)
    np.put_along_axis(seen[1:], pairs, False, axis=1)
    contrast = search.contrast(seen & is_patient, seen & ~is_patient)
    choices = search.choose(contrast)
    once = _hits(search, choices.take(np.zeros(2 * size, int)), is_patient, pairs.reshape(-1, 1))
    # Leaving out one person tilts the rest against that person's group, so that chance falls below
    # a half. Leaving out a pair keeps it there.
    nested = _hits(search, choices.take(np.arange(1, size + 1)), is_patient, pairs)
    return pairs, once.reshape(-1, 2), nested, float(np.fmax(abs(contrast.t[0]), 0).max())


def _hits(search: Search, choices: Choice, is_patient: Array, folds: Array) -> Array:
    """Whether each fold's people are classified rightly, by its choice and the other folds."""
    count = len(folds)
    others = np.broadcast_to(folds, (count, *folds.shape))[~np.eye(count, dtype=bool)]
    section = np.arange(choices.first.min(), choices.last.max() + 1)
    is_chosen = (choices.first[:, None] <= section) & (section <= choices.last[:, None])
    courses = search.z[:, choices.band, choices.electrode, section[0] : section[-1] + 1]
    features = np.where(is_chosen, courses, np.nan).swapaxes(0, 1)
    decisions = decide(features, is_patient, others.reshape(count, -1), folds, search.params)
    return np.asarray((decisions > 0) == is_patient[folds])
