"""What the check's page shows of the groups: how each was recorded, and its spectrum."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from eegrepro.formats.tabular import column_name
from eegrepro.recording import Array
from eegrepro.study.acquisition import LEVEL, PROPERTIES, Difference, properties
from eegrepro.study.confounds import as_numbers
from eegrepro.study.study import Item

_VALUES_SHOWN, _LETTERS_SHOWN = 3, 40
_TICKS_HZ = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000)
_POINTS = 200
_WIDTH, _HEIGHT = 1000, 100  # The drawing's units.


def property_rows(
    items: Sequence[Item], differences: Sequence[Difference], confounds: Sequence[str]
) -> list[dict[str, Any]]:
    """A row for each property, with each group's values and how well they tell the groups apart."""
    items = [item for item in items if item.entry.group]
    groups = np.array([item.entry.group for item in items])
    scored, rows = {each.name: each for each in differences}, []
    for name, cells in properties(items).items():
        score = scored.get(name)
        rows.append(
            {
                "name": name,
                "meaning": PROPERTIES[name],
                "values": {
                    group: _in_brief(np.array(cells)[groups == group].tolist())
                    for group in sorted(set(groups.tolist()))
                },
                "score": score and score._asdict(),
                "beats_chance": bool(score and score.p <= LEVEL),
                "is_declared": name in map(column_name, confounds),
            }
        )
    return rows


def spectra_drawing(items: Sequence[Item]) -> dict[str, Any] | None:
    """SVG points of each group's median spectrum, and of the band that holds 80% of its recordings.

    A tick is its label and its place, in percent of the axis. None if no recording has a spectrum.
    """
    spectra: dict[str, list[Array]] = {}
    for item in items:
        if len(item.facts.spectrum) > 1:
            spectra.setdefault(item.entry.group, []).append(np.array(item.facts.spectrum).T)
    if not spectra:
        return None
    highest = max(spectrum[0, -1] for own in spectra.values() for spectrum in own)
    hertz = np.geomspace(1, highest, _POINTS)
    quantiles = {group: _quantiles(own, hertz) for group, own in sorted(spectra.items())}
    levels = np.hstack([*quantiles.values()])
    step = 10 if np.ptp(levels) < 70 else 20
    bottom, top = int(levels.min() // step * step), int(levels.max() // step * step + step)

    def points(decibels: Array) -> list[str]:
        across = np.linspace(0, _WIDTH, _POINTS)[: len(decibels)]
        down = _HEIGHT * (top - decibels) / (top - bottom)
        return [f"{x:.0f},{y:.1f}" for x, y in zip(across, down, strict=True)]

    return {
        "size": [_WIDTH, _HEIGHT],
        "hertz": [(f, 100 * np.log(f) / np.log(highest)) for f in _TICKS_HZ if f <= highest],
        "decibels": [(d, 100 * (top - d) / (top - bottom)) for d in range(bottom, top + 1, step)],
        "unit": "µV" if all(item.facts.unit for item in items) else "unit",
        "groups": [
            {
                "group": group,
                "median": " ".join(points(median)),
                "band": " ".join([*points(low), *reversed(points(high))]),
            }
            for group, (low, median, high) in quantiles.items()
        ],
    }


def _quantiles(spectra: list[Array], hertz: Array) -> Array:
    """The 10%, 50% and 90% levels, up to the frequency that half of the recordings reach."""
    levels = np.array([np.interp(hertz, own, decibels, right=np.nan) for own, decibels in spectra])
    is_reached = np.isfinite(levels).mean(axis=0) >= 0.5
    return np.asarray(np.nanquantile(levels[:, is_reached], [0.1, 0.5, 0.9], axis=0))


def _in_brief(cells: list[str]) -> list[str]:
    """The values with their counts; of many numbers or dates, the range and the median."""
    counts, known = Counter(cells), [cell for cell in cells if cell]
    if len(counts) > _VALUES_SHOWN and (numbers := next(as_numbers(known), None)) is not None:
        ordered = [known[index] for index in np.argsort(numbers)]
        lines = [f"{ordered[0]} to {ordered[-1]}", f"median {ordered[len(ordered) // 2]}"]
        return [*lines, f"not stated ({counts['']})"] if counts[""] else lines
    lines = []
    for cell, count in counts.most_common(_VALUES_SHOWN):
        text = cell if len(cell) <= _LETTERS_SHOWN else f"{cell[:_LETTERS_SHOWN]}…"
        lines.append((text or "not stated") + (f" ({count})" if len(counts) > 1 else ""))
    more = len(counts) - _VALUES_SHOWN
    return [*lines, f"and {more} more"] if more > 0 else lines
