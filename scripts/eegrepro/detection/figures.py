"""The ranking, overall and by patient, the price of sensitivity, and the scores over time."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from eegrepro.feature_sets.names import label
from eegrepro.plots.controls import controls as controls
from eegrepro.plots.style import (
    BASELINE,
    BLUE,
    GREY,
    INK,
    ORANGE,
    PALETTE,
    VERMILION,
    columns,
    legend_above,
    new_figure,
    not_drawn,
    panels,
    wrapped,
)
from eegrepro.recording import Array
from eegrepro.study.results import PlotResults

_TITLES = {"own": "Known patient (own)", "others": "New patient (others)"}
_NO_SCORE = "neither scope can be scored on these data; the ranking's notes say why."
_MOST_PATIENTS = 40
_COLOURS = {"own": BLUE, "others": VERMILION, "predict": BLUE}
_SCOPES = {"own": "known patient", "others": "new patient", "predict": "new recordings"}
_MOST_RECORDINGS, _MOST_ROWS = 16, 30  # Of a timeline.


def ranking(results: PlotResults) -> Figure:
    table, each = results["ranking"].dropna(subset="auc"), results["patients"]
    if table.empty:
        return not_drawn(_NO_SCORE)
    scopes, names = table.scope.unique(), _names(table)
    across = columns(len(scopes), 3)
    down = len(scopes) // across
    figure = new_figure(inches=down * (0.3 * len(names) + 0.7) + 0.3)
    grid = figure.subplots(down, across, squeeze=False, sharex=True, sharey=True).flat
    for axes, scope in zip(grid, scopes, strict=True):
        rows = table[table.scope == scope].set_index("features").loc[names]
        own, places = each[each.scope == scope], np.arange(len(names))
        below = own.features.map(names.index) + 0.27
        axes.plot(own.auc, below, "|", color=GREY, label="a patient")
        axes.hlines(places, rows.low, rows.high, color=BLUE)
        axes.plot(rows.auc, places, "o", color=BLUE, label="mean, 95% interval")
        axes.axvline(0.5, **BASELINE, label="chance")
        means = axes.secondary_yaxis("right")
        means.set_ticks(places, [f"{auc:.3f}" for auc in rows.auc])
        means.tick_params(length=0)
        means.spines["right"].set_visible(False)
        axes.set_yticks(places, [label(name, results.params) for name in names])
        axes.set(title=_TITLES[scope], xlabel="AUC over seconds", ylim=(len(names) - 0.4, -0.5))
        axes.tick_params(labelbottom=True)
    legend_above(figure)
    return figure


def patients(results: PlotResults) -> Figure:
    table, ranked = results["patients"].dropna(subset="auc"), results["ranking"]
    if table.empty:
        return not_drawn(_NO_SCORE)
    scopes, names = table.scope.unique(), _names(ranked.dropna(subset="auc"))
    people = table.groupby("subject").auc.mean().sort_values(ascending=False).index
    shown = people[np.linspace(0, len(people) - 1, min(len(people), _MOST_PATIENTS), dtype=int)]
    labels = [label(name, results.params) for name in names]
    figure = new_figure(inches=0.15 * len(shown) + 0.06 * max(map(len, labels)) + 1.4)
    grid = figure.subplots(1, len(scopes), squeeze=False, sharey=True)[0]
    lowest = min(0.5, table.auc.min())
    has_room = figure.get_figwidth() / (len(scopes) * len(names) + 3) > 0.33
    for axes, scope in zip(grid, scopes, strict=True):
        aucs = table[table.scope == scope].pivot(index="subject", columns="features", values="auc")
        cells = aucs.reindex(index=shown, columns=names).to_numpy()
        image = axes.imshow(cells, vmin=lowest, vmax=1, aspect="auto", interpolation="nearest")
        for row, column in np.argwhere(~np.isnan(cells)) if has_room else ():
            auc = cells[row, column]
            colour = INK if auc > (lowest + 1) / 2 else "white"
            axes.text(
                column, row, f"{auc:.2f}", color=colour, ha="center", va="center", size="small"
            )
        axes.set_xticks(range(len(names)), labels, rotation=90)
        axes.set_yticks(range(len(shown)), shown)
        axes.set(title=_TITLES[scope].replace(" (", "\n("), xlabel="Features")
    share = "" if len(shown) == len(people) else f" ({len(shown)} of {len(people)}, evenly by rank)"
    grid[0].set_ylabel(f"Patient{share}")
    figure.colorbar(image, ax=grid, label="AUC")
    return figure


def tradeoff(results: PlotResults) -> Figure:
    table = results["tradeoff"].dropna(subset="sensitivity")
    if table.empty:
        hours = results.params["fewest_hours"]
        return not_drawn(f"no patient has seizures and {hours:g} h of test signal away from them.")
    scopes, names = table.scope.unique(), [*table.features.unique()]
    figure, grid = panels(len(scopes), 0.9 if len(scopes) > 1 else 0.6, 3, sharey=True)
    figure.set_figheight(figure.get_figheight() + 0.5)
    for axes, scope in zip(grid, scopes, strict=True):
        for place, name in enumerate(names):
            rows = table[(table.scope == scope) & (table.features == name)]
            axes.plot(
                rows.false_alarms_a_day,
                rows.sensitivity,
                color=INK if name == "pooled" else PALETTE[place % len(PALETTE)],
                marker="osD^v<>PX"[place % 9],
                markevery=(rows["shift"] == 0).tolist(),
                label=label(name, results.params),
            )
        axes.set_xscale("symlog", linthresh=10, linscale=0.5)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.set(title=_TITLES[scope], xlabel="False alarms a day (logarithmic above 10)")
        axes.set(ylabel="Share of seizures found", ylim=(-0.03, 1.03))
        axes.set_xlim(-1, max(10, 1.3 * table.false_alarms_a_day.max()))
    legend_above(figure)
    return figure


def _names(ranked: pd.DataFrame) -> list[str]:
    """The sets, the best over both scopes first."""
    return [*ranked.groupby("features").auc.mean().sort_values(ascending=False).index]


# ---- Each recording's marks, score and alarms over time


def timeline(results: PlotResults) -> Figure:
    table = results["timeline"]
    scopes = [scope for scope in ("own", "others") if table[scope].notna().any()]
    if not scopes:
        return not_drawn("no detector could be tested on these data.")
    return _timelines(table, scopes)


def predicted(results: PlotResults) -> Figure:
    table = results["predicted"]
    if table.empty:
        return not_drawn("the study was given no other dataset to mark.")
    return _timelines(table.assign(seizure=0), ["predict"])


def _timelines(table: pd.DataFrame, scopes: Sequence[str]) -> Figure:
    """A row a recording or, where they are many, a row a patient."""
    by = "recording" if table.recording.nunique() <= _MOST_RECORDINGS else "subject"
    every = [*table.groupby(by, sort=False)]
    rows = every[:_MOST_ROWS]
    longest = table.groupby(by).duration.sum().max()
    unit, seconds = ("Hours", 3600) if longest > 4 * 3600 else ("Minutes", 60)
    is_shared = by == "recording"
    figure = new_figure(inches=(0.42 if is_shared else 0.52) * max(len(rows), 3) + 1.2)
    grid = figure.subplots(len(rows), squeeze=False, sharex=is_shared)[:, 0]
    for axes, (name, steps) in zip(grid, rows, strict=True):
        _row(axes, steps, scopes, seconds)
        shortened = name if len(name) <= 14 else f"…{name[-13:]}"
        axes.set_ylabel(shortened, rotation=0, ha="right", va="center", size="small")
    what = "from the start" if is_shared else "of the patient's recordings, side by side"
    rest = f"; the first {len(rows)} of {len(every)} patients" if len(every) > len(rows) else ""
    grid[-1].set_xlabel(wrapped(f"{unit} {what}{rest}", 0.7))
    figure.supylabel("Score less threshold (log odds)")
    handles = [
        Line2D([], [], color=_COLOURS[scope], label=f"score and alarms: {_SCOPES[scope]}")
        for scope in scopes
    ]
    marks = [Patch(color=ORANGE, alpha=0.3, linewidth=0, label="marked seizure")]
    threshold = Line2D([], [], **BASELINE, label="threshold")
    legend_above(figure, [*handles, threshold, *(marks if table.seizure.any() else ())])
    return figure


def _row(axes: Axes, steps: pd.DataFrame, scopes: Sequence[str], seconds: int) -> None:
    lengths = (steps.onset + steps.duration).groupby(steps.recording, sort=False).max()
    offsets = lengths.cumsum() - lengths
    starts = (steps.onset + steps.recording.map(offsets)).to_numpy() / seconds
    ends = starts + steps.duration.to_numpy() / seconds
    # A recording's first second has no decision, so two recordings never join.
    breaks = np.flatnonzero(starts[1:] - ends[:-1] > 0.5 / seconds) + 1
    margins = steps[[*scopes]].fillna(0).to_numpy()
    low, high = min(margins.min(), -1), max(margins.max(), 1)
    lane = 0.12 * (high - low)
    floor = low - (len(scopes) + 0.5) * lane
    marks = _bars(starts, ends, steps.seizure.to_numpy() > 0, breaks)
    axes.broken_barh(marks, (floor, high + lane - floor), color=ORANGE, alpha=0.3, linewidth=0.4)
    times = np.insert(np.column_stack([starts, ends]), breaks, np.nan, axis=0).ravel()
    for place, scope in enumerate(scopes, 1):
        margin, colour = steps[scope].to_numpy(float), _COLOURS[scope]
        axes.plot(times, np.insert(margin, breaks, np.nan).repeat(2), color=colour, linewidth=0.6)
        alarms = _bars(starts, ends, margin > 0, breaks)
        axes.broken_barh(alarms, (low - (place + 0.2) * lane, 0.6 * lane), color=colour, lw=0.4)
    axes.vlines(offsets.iloc[1:] / seconds, floor, high + lane, color=GREY, linewidth=0.5)
    axes.hlines(0, 0, ends[-1], **BASELINE)
    axes.set_ylim(floor, high + lane)
    axes.set_yticks([0, np.floor(high)] if high > 0.45 * (high - low) else [np.ceil(low), 0])
    axes.margins(x=0)
    axes.locator_params("x", nbins=6)
    axes.tick_params(length=2, pad=1.5, labelsize="x-small")


def _bars(starts: Array, ends: Array, is_on: Array, breaks: Array) -> list[tuple[float, float]]:
    """The start and length of each run of steps that are on."""
    is_joined = np.append(False, is_on[1:] & is_on[:-1])
    is_joined[breaks] = False
    firsts, lasts = is_on & ~is_joined, is_on & ~np.append(is_joined[1:], False)
    return [*zip(starts[firsts], ends[lasts] - starts[firsts], strict=True)]
