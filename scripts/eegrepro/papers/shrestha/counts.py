"""The two-by-two table of section IV."""

import math
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from eegrepro.stats.intervals import Estimate, wilson


class Counts(NamedTuple):
    tp: int
    fp: int
    tn: int
    fn: int

    @classmethod
    def of(cls, truth: ArrayLike, answer: ArrayLike) -> Self:
        true, said = np.asarray(truth, bool), np.asarray(answer, bool)
        cells = (true & said, ~true & said, ~true & ~said, true & ~said)
        return cls(*(int(cell.sum()) for cell in cells))

    @property
    def ppv(self) -> Estimate:
        return share(self.tp, self.tp + self.fp)

    @property
    def npv(self) -> Estimate:
        return share(self.tn, self.tn + self.fn)

    @property
    def accuracy(self) -> Estimate:
        return share(self.tp + self.tn, sum(self))

    @property
    def baseline(self) -> float:
        """The accuracy of always giving the commoner answer."""
        return share(max(self.tp + self.fn, self.tn + self.fp), sum(self)).value

    def __str__(self) -> str:
        return ", ".join(f"{name.upper()} {count}" for name, count in self._asdict().items())


def share(part: float, whole: float) -> Estimate:
    """With Wilson's interval; a share of nothing is NaN."""
    return wilson(part / whole, whole) if whole else Estimate(math.nan, math.nan, math.nan)
