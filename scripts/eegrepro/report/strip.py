"""Where a claim's values lie on its line of the figure of headline claims."""

import math
from typing import Any, NamedTuple

_VALUES = ("published", "ours", "low", "high", "chance")
# These do not widen the scale, but are cut off at its ends.
_TOLERANCE = ("accepted_from", "accepted_to")


class Strip(NamedTuple):
    """Places in per cent of the line's length: of each value that is a number, and of each tick."""

    marks: dict[str, float]
    ticks: dict[str, float]


def strip(row: Any, others: list[Any]) -> Strip | None:
    """The claim's rows on `others` datasets share the scale. None if its answer is a name."""
    values = _numbers(row, (*_VALUES, *_TOLERANCE))
    if "published" not in values:
        return None
    spread = [value for each in (row, *others) for value in _numbers(each, _VALUES).values()]
    ticks = _ticks(min(0, *spread), max(0, *spread))

    def place(value: float) -> float:
        share = (value - ticks[0]) / (ticks[-1] - ticks[0])
        return round(100 * min(max(share, 0), 1), 1)

    return Strip(
        {name: place(value) for name, value in values.items()},
        {f"{tick:g}".replace("-", "−"): place(tick) for tick in ticks},
    )


def _numbers(row: Any, names: tuple[str, ...]) -> dict[str, float]:
    numbers = {}
    for name in names:
        try:
            value = float(getattr(row, name))
        except ValueError:
            continue
        if math.isfinite(value):
            numbers[name] = value
    return numbers


def _ticks(low: float, high: float) -> list[float]:
    """A few round values that span `low` to `high`. All rates get one scale, from 0 to 1."""
    if low == high or (low == 0 and 0.5 <= high <= 1):
        return [0, 0.5, 1]
    unit = 10 ** math.floor(math.log10((high - low) / 4))
    step = next(unit * size for size in (1, 2, 5, 10) if unit * size >= (high - low) / 4)
    return [round(n * step, 10) for n in range(math.floor(low / step), math.ceil(high / step) + 1)]
