"""What a paper's analysis returns. `eegrepro.verdicts` turns it into verdicts."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import pandas as pd

from eegrepro.stats.intervals import Estimate

Value = float | str


@dataclass(frozen=True)
class Measurement:
    """Our value with its 95% interval, over independent cases and the analysis's own draws.

    `doubt` is a reason that it can decide nothing. `chance` is what a method that knows nothing
    would give. A value that is a name has no interval, but the other names that are `plausible`.
    `skills` replace the analysis's, for a reading that has a method of its own.
    """

    ours: Value
    low: float = math.nan
    high: float = math.nan
    note: str = ""
    doubt: str = ""
    chance: float = math.nan
    plausible: Collection[str] = ()
    skills: Mapping[str, "Skill"] = field(default_factory=dict)


@dataclass(frozen=True)
class Readings:
    """A claim whose words allow several readings, each measured under a short name."""

    measurements: Mapping[str, Measurement]


@dataclass(frozen=True)
class NotTested:
    reason: str


@dataclass(frozen=True)
class Skill:
    """How well a method works at all, measured with no leakage. Claims name it as a condition.

    `what` names the score in a sentence. `p` comes from permutations or noise, and decides in
    place of the interval. Where groups of people are told apart, `score` is a balanced accuracy,
    and `confounds` holds that of each declared confound.
    """

    what: str
    score: Estimate
    chance: float
    p: float = math.nan
    confounds: Mapping[str, "Skill"] = field(default_factory=dict)


Outcome = Measurement | Readings | NotTested
Outcomes = dict[str, Outcome]
# What the data have, under the words that claims use in `needs`. A value is an amount, a name, or
# the names that are present.
Available = Mapping[str, float | str | Collection[str]]


class Feasibility(NamedTuple):
    """What a study can do with these data, as far as that is known before any feature is computed.

    `warnings` say what it will leave out.
    """

    available: Available
    warnings: Sequence[str] = ()


@dataclass(frozen=True)
class Analysis:
    """A study's tables, and an outcome for each claim whose `needs` are `available`.

    `notes` describe the run. `warnings` could change a result, and so lead the report.
    """

    tables: Mapping[str, pd.DataFrame]
    outcomes: Mapping[str, Outcome]
    notes: Sequence[str] = ()
    skills: Mapping[str, Skill] = field(default_factory=dict)
    available: Available = field(default_factory=dict)
    warnings: Sequence[str] = ()
