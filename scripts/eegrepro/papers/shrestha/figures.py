"""The paper's Figures 1 to 9, and then ours."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from eegrepro.papers.shrestha.method import BANDS
from eegrepro.plots.controls import controls
from eegrepro.plots.style import (
    BASELINE,
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PUBLISHED_LINE,
    PUBLISHED_POINT,
    VERMILION,
    legend_above,
    new_figure,
    not_drawn,
    panels,
    wrapped,
)
from eegrepro.stats.intervals import share
from eegrepro.study.results import PlotResults

__all__ = ["controls"]

_SEIZURE: dict[str, Any] = {"color": VERMILION, "alpha": 0.3, "linewidth": 0, "zorder": 0}
_MOST_ROWS, _LONGEST_NAME = 70, 20
_RECORDED = "0.88"


# ---- The paper's figures


def _wavelet(column: str, symbol: str, results: PlotResults) -> Figure:
    table, figure = results["wavelet"], new_figure(0.15, inches=1.25)
    axes = figure.subplots()
    axes.axhline(0, color=GREY, linewidth=0.5)
    axes.plot(table.time, table[column])
    title = f"The {column} function of {results.params['wavelet']}"
    axes.set(title=title, xlabel="t (samples)", ylabel=f"{symbol}(t)", xmargin=0)
    return figure


fig1_scaling_function = partial(_wavelet, "scaling", "φ")
fig2_wavelet_function = partial(_wavelet, "wavelet", "ψ")


def fig3_signal(results: PlotResults) -> Figure:
    example, figure = results["example"], new_figure(0.15, inches=1.25)
    axes = figure.subplots()
    for _, part in example.groupby("part"):
        axes.fill_between(part.time, part.least, part.greatest, color=BLUE, linewidth=0.3)
    axes.set(ylabel=f"Amplitude ({results.unit})", ymargin=0.1)
    return _on_example(figure, axes, results, example, "the signal")


def _band(band: int, results: PlotResults) -> Figure:
    example, (low, high) = results["example"], BANDS[band]
    if f"band{band}" not in example:
        return not_drawn(f"{low} to {high} Hz passes the Nyquist frequency of this recording.")
    figure = new_figure(0.15, inches=1.25)
    axes = figure.subplots()
    for _, part in example.groupby("part"):
        axes.plot(part.time, part[f"band{band}"], color=BLUE, linewidth=0.6)
        threshold = results.params["factor"] * part[f"background{band}"]
        label = f"{results.params['factor']:g} times the background"
        axes.plot(part.time, threshold, color=ORANGE, linewidth=0.9, label=label)
    axes.set(ylabel=f"Energy ({results.unit}²)", ymargin=0.1)
    axes.set_ylim(bottom=0)
    axes.ticklabel_format(axis="y", style="plain")
    return _on_example(figure, axes, results, example, f"band {band}, {low} to {high} Hz")


fig4_band1, fig5_band2, fig6_band3, fig7_band4, fig8_band5, fig9_band6 = (
    partial(_band, band) for band in BANDS
)


def _on_example(
    figure: Figure, axes: Axes, results: PlotResults, example: pd.DataFrame, subject: str
) -> Figure:
    name, seizures, bursts = example.recording[0], results["seizures"], results["detections"]
    for seizure in seizures[seizures.recording == name].itertuples():
        axes.axvspan(seizure.onset, seizure.end, **_SEIZURE, label="seizure")
    if len(onsets := bursts.onset[(bursts.recording == name) & (bursts.eventType == "sz")]):
        top: dict[str, Any] = {"transform": axes.get_xaxis_transform(), "clip_on": False}
        axes.plot(onsets, np.ones(len(onsets)), "v", color=INK, ms=3, label="burst", **top)
    axes.set_title(wrapped(f"{name}, {example.lead[0]}: {subject}", 0.8), pad=8)
    axes.set(xlabel="Time (s)", xlim=(0, max(example.time.max(), 1)))
    legend_above(figure)
    return figure


# ---- Our figures: where the bursts lie, and whether they come before seizures


def timeline(results: PlotResults) -> Figure:
    table2, seizures = results["table2"], results["seizures"]
    bursts, shown = results["detections"].query("eventType == 'sz'"), table2.head(_MOST_ROWS)
    row_of = {name: row for row, name in enumerate(shown.recording)}
    minutes = results["recordings"].set_index("recording").duration[shown.recording] / 60
    figure = new_figure(inches=1.3 + 0.13 * len(shown))
    axes = figure.subplots()
    axes.barh(range(len(shown)), minutes, 0.7, color=_RECORDED)
    seizures, bursts = (table[table.recording.isin(row_of)] for table in (seizures, bursts))
    if len(seizures):
        rows, length = seizures.recording.map(row_of), (seizures.end - seizures.onset) / 60
        axes.barh(
            rows, length, 0.7, seizures.onset / 60, fc=VERMILION, ec=VERMILION, label="seizure"
        )
    axes.plot(bursts.onset / 60, bursts.recording.map(row_of), "|", color=INK, ms=5, label="burst")
    if "paper_pattern" in shown and not results.simulated:
        rows = np.flatnonzero(shown.paper_pattern == "Present")
        beside = np.full(len(rows), 1.03 * minutes.max())
        axes.plot(beside, rows, **PUBLISHED_POINT, label="Present in the paper")
    if len(shown) < len(table2):
        axes.set_title(f"The first {len(shown)} of {len(table2)} recordings")
    axes.set_yticks(range(len(shown)), [_short(name) for name in shown.recording])
    axes.tick_params(axis="y", length=0)
    axes.set(xlabel="Time (min)", ylim=(len(shown) - 0.5, -0.7), xlim=(0, 1.06 * minutes.max()))
    legend_above(figure)
    return figure


def precedence(results: PlotResults) -> Figure:
    table = results["precedence"]
    if not table.seizures.any():
        return not_drawn("no seizure has a minute of signal before it.")
    high, low = (table[table.bands == bands] for bands in ("high", "low"))
    shown = {"Fixed rule": (high, False), "Fixed rule, 0 to 16 Hz": (low, False)}
    if high.p_held_out.notna().any():
        shown = {
            "Chosen constants": (high, True),
            "Fixed rule": (high, False),
            "Chosen constants, 0 to 16 Hz": (low, True),
        }
    figure, grid = panels(len(shown), 0.9, sharey=True)
    for axes, letter, (title, (rows, is_chosen)) in zip(grid, "abc", shown.items(), strict=False):
        _by_horizon(axes, rows, is_chosen)
        axes.set_title(f"({letter}) {title}")
        if axes.get_subplotspec().is_first_col():  # type: ignore[union-attr]
            axes.set_ylabel("Share with a burst")
    legend_above(figure)
    return figure


def _by_horizon(axes: Axes, rows: pd.DataFrame, is_chosen: bool) -> None:
    """The look-back to the file's start has no one length, so it stands apart from the axis."""
    is_fixed, minutes = rows.horizon.notna(), rows.horizon / 60
    apart = minutes.max() * max(2, (minutes.max() / minutes.min()) ** 0.25)
    x = minutes.fillna(apart)
    before: dict[str, Any] = {
        "color": VERMILION,
        "marker": "o",
        "ms": 6,
        "label": "before a seizure",
    }
    free: dict[str, Any] = {"color": BLUE, "marker": "s", "label": "matched, seizure-free"}
    if is_chosen:
        seizures, preceded, matched = (
            rows.matched_seizures,
            rows.preceded_held_out,
            rows.matched_held_out,
        )
    else:
        seizures, preceded, matched = rows.seizures, rows.preceded, rows.matched
    lines = [(preceded, before), (matched, free)]
    if not is_chosen:
        lines.append((rows.random, {**BASELINE, "marker": ".", "label": "random alarm"}))
    for shares, style in lines:
        axes.plot(x[is_fixed], shares[is_fixed], **style)
        axes.plot(x[~is_fixed], shares[~is_fixed], **style)
    for shares, counts, style, shift in (
        (preceded, seizures, before, 0.96),
        (matched, rows.matched_stretches, free, 1.04),
    ):
        _, low, high = np.transpose([*map(share, shares * counts, counts)])
        axes.vlines(x * shift, low, high, color=style["color"], linewidth=0.7, alpha=0.6)
    for place, count in zip(x, seizures, strict=True):
        axes.text(place, 1.08, str(count), ha="center", size="small")
    axes.axvline(np.sqrt(apart * minutes.max()), color=_RECORDED, linewidth=0.8)
    axes.set(xscale="log", ylim=(-0.05, 1.2), yticks=[0, 0.5, 1], xlabel="Look-back (min)")
    axes.set_xticks(x, ["File" if np.isnan(each) else f"{each:.3g}" for each in minutes])
    axes.xaxis.set_minor_locator(NullLocator())


def time_of_day(results: PlotResults) -> Figure:
    ours, is_chb01 = results["time_of_day"], "paper_pattern" in results["table2"]
    draw = []
    if is_chb01 and not results.simulated:
        draw.append((_table2_by_hour, results["table2_clock"]))
    if ours.hours_watched.any():
        draw.append((_alarms_by_hour, ours))
    if not draw:
        return not_drawn("the recordings have no start times.")
    figure = new_figure(inches=0.8 + 1.3 * len(draw))
    grid = figure.subplots(len(draw), sharex=True, squeeze=False)[:, 0]
    for axes, (panel, table) in zip(grid, draw, strict=True):
        panel(axes, table)
    hours = range(0, 25, 6)
    grid[-1].set_xticks(hours, [f"{(hour + 12) % 24:02d}:00" for hour in hours])
    grid[-1].set(xlabel="Time of day", xlim=(0, 24))
    legend_above(figure)
    return figure


def _table2_by_hour(axes: Axes, table: pd.DataFrame) -> None:
    """A row runs from noon to noon, so that a night is in one piece."""
    since_noon = 24 * table.day + table.hour - 12
    is_seizure, is_said = table.paper_exact == "Present", table.paper_pattern == "Present"
    kinds = {
        "Absent": (~is_said, _RECORDED),
        "hit": (is_said & is_seizure, VERMILION),
        "false alarm": (is_said & ~is_seizure, ORANGE),
    }
    days = range(1, int(since_noon.max() // 24) + 1)
    for label, (own, colour) in kinds.items():
        for day in days:
            starts = since_noon[own] - 24 * day
            spans = [*zip(starts, table.hours[own], strict=True)]
            seen = [(start, hours) for start, hours in spans if -hours < start < 24]
            axes.broken_barh(seen, (day - 0.3, 0.6), fc=colour, ec="white", lw=0.5, label=label)
    axes.set_yticks(days, [f"Day {day}" for day in days])
    axes.set(title="The files of the paper's Table II", ylim=(days[-1] + 0.5, 0.5))


def _alarms_by_hour(axes: Axes, table: pd.DataFrame) -> None:
    middle, is_watched = (table.hour + 12) % 24 + 0.5, table.hours_watched > 0
    axes.bar(middle[is_watched], table.alarms_an_hour[is_watched], 0.9, color=BLUE)
    top: dict[str, Any] = {"transform": axes.get_xaxis_transform()}
    if not is_watched.all():
        axes.bar(middle[~is_watched], 1, 1, fc="none", ec=_RECORDED, lw=0, hatch="////", **top)
        axes.containers[-1].set_label("not recorded")
    if len(hours := middle[table.seizures > 0]):
        marks = np.full(len(hours), 0.94)
        axes.plot(hours, marks, "v", color=VERMILION, label="hour with a seizure", **top)
    most = max(1, table.alarms_an_hour.max())
    axes.set(title="The fixed rule on these data", ylabel="Alarms an hour", ylim=(0, 1.2 * most))


def sweep(results: PlotResults) -> Figure:
    table, params = results["sweep"], results.params
    table["excess"] = table.preceded - table.matched
    baselines = results["table3"].set_index("scope").baseline
    titles = {
        "whole_file": ("(a) With the seizure in", "Accuracy"),
        "before_onset": ("(b) Before the onset", "Accuracy"),
        "excess": ("(c) Look-back less matched", "Excess share"),
    }
    if not results["precedence"].seizures.any():
        return not_drawn("no seizure has a minute of signal before it.")
    figure, grid = panels(3, 0.85)
    others, factors = ["seconds", "bands_needed", "leads_needed"], table.factor.unique()
    fixed = table[(table[others] == [params[name] for name in others]).all(axis=1)]
    ours = fixed[fixed.factor == params["factor"]]
    for axes, (column, (title, label)) in zip(grid, titles.items(), strict=True):
        lines = table.pivot(index="factor", columns=others, values=column)
        axes.plot(lines.index, lines.to_numpy(), color=GREEN, alpha=0.3, linewidth=0.8)
        axes.lines[0].set_label("all constants varied")
        axes.plot(fixed.factor, fixed[column], ".-", color=BLUE, label="factor alone varied")
        axes.plot(ours.factor, ours[column], "o", color=BLUE, ms=7, label="fixed rule")
        axes.axhline(baselines.get(column, 0), **BASELINE, label="baseline")
        if column in baselines:
            axes.axhline(results.published("accuracy"), **PUBLISHED_LINE, label="published")
        if table[column].isna().all():
            axes.text(0.5, 0.25, "nothing to compare", ha="center", transform=axes.transAxes)
        axes.set(title=title, ylabel=label, xlabel="Factor above the background", xscale="log")
        axes.set_ylim((-0.04, 1.04) if column in baselines else (-1.08, 1.08))
        axes.yaxis.set_major_locator(MaxNLocator(5))
        axes.set_xticks(factors, [f"{factor:g}" for factor in factors])
        axes.xaxis.set_minor_locator(NullLocator())
    legend_above(figure)
    return figure


def _short(name: str) -> str:
    """Cut so that no escaped dollar sign loses its backslash."""
    if len(name) <= _LONGEST_NAME:
        return name
    half = _LONGEST_NAME // 2
    return name[:half].rstrip("\\") + "…" + name[-half:].lstrip("$")
