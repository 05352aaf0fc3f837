"""Names and numbers as they stand in a sentence, a figure or the terminal."""

import re
from collections.abc import Sequence
from typing import Any


def listed(parts: Sequence[str]) -> str:
    """`a, b and c`."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def some_of(names: Sequence[str], most: int = 3) -> str:
    """`a, b, c and 4 more`."""
    shown = ", ".join(names[:most])
    return f"{shown} and {len(names) - most} more" if len(names) > most else shown


def decimals(value: float, places: int = 2) -> str:
    return f"{value:z.{places}f}".replace("-", "−")


def percent(share: float, places: int = 0) -> str:
    return f"{share:.{places}%}"


def estimate(row: Any, places: int = 2, *, column: str = "ours") -> str:
    """`0.82 (0.77 to 0.86)`, from a row that has that column, `low` and `high`."""
    # A Series has a method `mean`, so its columns cannot all be had as attributes.
    value = getattr(row, column) if isinstance(row, tuple) else row[column]
    ours, low, high = (decimals(each, places) for each in (value, row.low, row.high))
    return f"{ours} ({low} to {high})"


def for_terminal(text: str) -> str:
    """Without control characters, so that a user's labels cannot drive the terminal."""
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", text)


def for_matplotlib(text: str) -> str:
    """With dollar signs that do not start a formula."""
    return text.replace("$", r"\$")
