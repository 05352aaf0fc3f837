"""controls.tsv: the method run again with one thing taken away, to show what it rests on."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from eegrepro.recording import Array
from eegrepro.stats.intervals import Estimate
from eegrepro.stats.validation import paired_difference
from eegrepro.study.analysis import Skill

COLUMNS = [
    *("control", "question", "ours", "low", "high", "reference"),
    *("difference", "difference_low", "difference_high", "measure", "chance", "exploratory", "key"),
]


@dataclass(frozen=True, kw_only=True)
class Control:
    """One row of the table.

    `key` never changes, and is how code finds the row. `name` labels it in a figure, and `measure`
    names the figure's axis. `reference` is the method's own result, and `difference` is `ours` less
    that. `exploratory` marks a control that was thought of after seeing real results.
    """

    key: str
    name: str
    question: str
    ours: Estimate
    reference: float
    difference: Estimate
    measure: str
    chance: float = math.nan
    exploratory: bool = True


@dataclass(frozen=True)
class MethodScore:
    """A classifier's own balanced accuracy, beside which its controls are set.

    `hits` is the share of its tests in which each case was classified rightly, and NaN for a case
    that was never tested. `labels` and `people` give each case's class and person.
    """

    measure: str
    accuracy: float
    hits: Array
    labels: Array
    people: Array

    def control(
        self,
        *,
        key: str,
        name: str,
        question: str,
        ours: Estimate,
        hits: Array,
        rng: np.random.Generator,
        exploratory: bool = True,
    ) -> Control:
        """The row of a control that scores `ours`, with these `hits` on the same cases."""
        return Control(
            key=key,
            name=name,
            question=question,
            ours=ours,
            reference=self.accuracy,
            difference=paired_difference(hits, self.hits, self.labels, self.people, rng),
            measure=self.measure,
            chance=1 / len(np.unique(self.labels)),
            exploratory=exploratory,
        )

    def confound(self, column: str, skill: Skill, hits: Array, rng: np.random.Generator) -> Control:
        """The row of a confound. It is declared with the dataset, and so is not exploratory."""
        return self.control(
            key=confound_key(column),
            name=f"{column} alone",
            question=f"Does the sheet's column '{column}' tell the groups apart with no EEG?",
            ours=skill.score,
            hits=hits,
            rng=rng,
            exploratory=False,
        )


def confound_key(column: str) -> str:
    return f"confound:{column}"


def controls_table(controls: Iterable[Control]) -> pd.DataFrame:
    rows = [
        (
            *(row.name, row.question, *row.ours, row.reference, *row.difference),
            *(row.measure, row.chance, row.exploratory, row.key),
        )
        for row in controls
    ]
    keys = [row[-1] for row in rows if row[-1]]
    if len(set(keys)) < len(keys):
        raise ValueError(f"two controls have the same key, among {keys}")
    return pd.DataFrame(rows, columns=COLUMNS)
