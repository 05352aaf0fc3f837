"""The figures that the paper does not have, and the look that all its figures share."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from eegrepro.papers.sakkalis.method import METHODS
from eegrepro.plots.style import (
    BASELINE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PUBLISHED_POINT,
    SKY,
    columns,
    legend_above,
    new_figure,
    not_drawn,
    panels,
    wrapped,
)
from eegrepro.study.results import PlotResults
from eegrepro.wording import for_matplotlib

STYLES: dict[str, dict[str, Any]] = {
    "ft": {"label": "FT", "color": SKY, "marker": "o"},
    "wt": {"label": "WT", "color": ORANGE, "marker": "s"},
    "arma": {"label": "ARMA", "color": GREEN, "marker": "^"},
}
NO_COMPARISON = "there are neither two groups nor two conditions to compare."
_PANEL_INCHES, _PANEL_HEIGHT = 3.0, 2.7
_LEAST_GAP = 0.045  # Between two lines' labels, in accuracy.
_CHOICES = {"order": "ARMA order", "state_noise": "State noise", "prior": "Kalman prior"}


def noise_floor(results: PlotResults) -> Figure:
    sweep, lowpass = results["floor_sweep"], results["lowpass"]
    shown: list[tuple[Callable[[Axes, pd.DataFrame], str], pd.DataFrame]] = []
    if sweep.noise.nunique() > 1:
        shown.append((_added_noise, sweep))
    if not lowpass.empty:
        shown.append((_lowpass, lowpass))
    if not shown:
        return not_drawn("it needs `added_noise`, and six people who are not patients.")
    across = columns(len(shown), _PANEL_INCHES)
    down = len(shown) // across
    figure = new_figure(inches=0.5 + _PANEL_HEIGHT * down)
    lowest = min(0.4, *(table.low.min() for _, table in shown))
    grid = figure.subplots(down, across, squeeze=False).flat
    for axes, (draw, table) in zip(grid, shown, strict=True):
        axes.set(ylabel="Accuracy in telling the halves apart", ylim=(lowest - 0.02, 1.03))
        axes.set_title(draw(axes, table), weight="bold")
    handles = [
        Line2D([], [], color=GREEN, marker="^", label="ARMA power"),
        Line2D([], [], color=SKY, marker="o", label="Fourier power"),
        Line2D([], [], **BASELINE, label="chance"),
    ]
    legend_above(figure, handles, f"{sweep.people[0]} healthy people, split into random halves")
    return figure


def _added_noise(axes: Axes, sweep: pd.DataFrame) -> str:
    """A line for each floor and method, and the panel's title."""
    arma, most = sweep[sweep.method == "arma"], sweep.noise.max()
    for _, rows in sweep[sweep.method == "ft"].groupby("floor"):
        axes.plot(rows.noise, rows.accuracy, **STYLES["ft"])
    ends = arma[arma.noise == most].sort_values("accuracy", ascending=False)
    height = np.inf
    for end in ends.itertuples():
        rows = arma[arma.floor == end.floor]
        axes.plot(rows.noise, rows.accuracy, **STYLES["arma"])
        height = min(end.accuracy, height - _LEAST_GAP)
        label = f"{end.floor:g} µV floor" if end.floor else f"own floor, {end.own_floor:.1g} µV"
        axes.text(1.05 * most, height, label, va="center", size="small")
    axes.hlines(0.5, 0, most, **BASELINE)
    axes.set_xticks([tick for tick in MaxNLocator(4).tick_values(0, most) if tick <= most])
    axes.set(xlabel="SD of the added noise (µV)", xlim=(-0.03 * most, 1.6 * most))
    axes.spines["bottom"].set_bounds(0, most)
    return "One half gets more white noise,\non the noise floor beside each line"


def _lowpass(axes: Axes, table: pd.DataFrame) -> str:
    """Each band's accuracy by each method, and the panel's title."""
    for method in ("ft", "arma"):
        rows = table[table.method == method]
        axes.vlines(rows.band, rows.low, rows.high, color=STYLES[method]["color"], lw=1)
        axes.plot(rows.band, rows.accuracy, **STYLES[method], ls="", ms=6)
    axes.axhline(0.5, **BASELINE)
    axes.set(xlabel="Band")
    axes.margins(x=0.08)
    cutoff, floor = table.cutoff[0], table.floor[0]
    return f"One half is low-passed at {cutoff:g} Hz,\non a noise floor of {floor:g} µV"


def selection(results: PlotResults) -> Figure:
    best = results["best"].merge(results["significance"], on=["condition", "method"])
    if best.empty:
        return not_drawn(NO_COMPARISON)
    conditions = best.condition.unique()[:2]
    figure = new_figure(inches=0.9 + 1.2 * len(conditions))
    grid = figure.subplots(len(conditions), sharex=True, squeeze=False)[:, 0]
    for axes, condition in zip(grid, conditions, strict=True):
        rows, y = best[best.condition == condition], np.arange(len(METHODS))
        errors = [rows.nested_accuracy - rows.low, rows.high - rows.nested_accuracy]
        axes.plot(rows.accuracy, y - 0.15, "o", color=INK, label="best")
        axes.plot(rows.null_best, y - 0.15, "x", color=GREY, label="best, labels shuffled")
        axes.errorbar(
            rows.nested_accuracy,
            y + 0.15,
            xerr=errors,
            fmt="s",
            color=GREEN,
            label="nested, 95% interval",
        )
        axes.axvline(rows.baseline.iloc[0], **BASELINE, label="larger class")
        if published := published_best(results, condition):
            place = METHODS.index(published[0]) - 0.15
            axes.plot(published[1], place, **PUBLISHED_POINT, ms=7, label="published")
        names = [f"{STYLES[r.method]['label']}: {r.band} at {r.channel}" for r in rows.itertuples()]
        axes.set_yticks(y, names)
        axes.set(
            title=wrapped(condition, 0.55),
            ylim=(2.6, -0.6),
            xlim=(min(0.3, best.low.min() - 0.02), 1.02),
        )
    grid[-1].set_xlabel("Accuracy")
    legend_above(figure)
    return figure


def robustness(results: PlotResults) -> Figure:
    """A panel for each choice that was varied, in the first comparison."""
    sensitivity, stability = results["sensitivity"], results["stability"]
    if sensitivity.empty:
        return not_drawn(NO_COMPARISON)
    condition = sensitivity.condition[0]
    sensitivity, stability = (t[t.condition == condition] for t in (sensitivity, stability))
    varied = [choice for choice in _CHOICES if (sensitivity.choice == choice).sum() > 1]
    if stability.epoch.nunique() > 1:
        varied.append("epoch")
    if not varied:
        return not_drawn("the config varies neither the model nor the epoch.")
    figure, grid = panels(len(varied), 1.0, narrowest=1.7, sharey=True)
    figure.set_figheight(0.8 + 1.7 * -(-len(varied) // columns(len(varied), 1.7)))
    for axes, choice in zip(grid, varied, strict=True):
        rows = sensitivity[sensitivity.choice == choice]
        if choice == "epoch":
            for method, rows in stability.groupby("method"):
                _mean_and_best(axes, rows.epoch, rows, method)
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        elif choice == "order":
            _mean_and_best(axes, rows.value.str.replace(" ", ""), rows, "arma")
        else:
            values = rows.value.astype(float)
            _mean_and_best(axes, values, rows, "arma")
            # A state noise of 0 has no place on a logarithmic axis.
            axes.set_xscale("symlog", linthresh=values[values > 0].min())
            axes.set_xticks(values, rows.value)
        axes.set_xlabel(_CHOICES.get(choice, "Epoch, from the cleanest"))
        axes.axhline(0.5, **BASELINE)
        if axes.get_subplotspec().is_first_col():  # type: ignore[union-attr]
            axes.set_ylabel("Accuracy")
    grid[0].set_ylim(min(0.4, grid[0].get_ylim()[0]), 1.03)
    methods = METHODS if "epoch" in varied else ["arma"]
    handles = [
        *(Line2D([], [], **STYLES[method], ls="") for method in methods),
        Line2D([], [], color=INK, marker="o", label="mean"),
        Line2D([], [], color=INK, marker="o", mfc="white", ls="--", label="best"),
        Line2D([], [], **BASELINE, label="chance"),
    ]
    legend_above(figure, handles, condition)
    return figure


def _mean_and_best(axes: Axes, x: pd.Series, rows: pd.DataFrame, method: str) -> None:
    axes.plot(x, rows.mean_accuracy, **STYLES[method])
    axes.plot(x, rows.best_accuracy, **STYLES[method], ls="--", mfc="white", lw=0.8)


def published_best(results: PlotResults, condition: str) -> tuple[str, float] | None:
    """The paper's best method and its accuracy, if its claim is tested in this condition."""
    claims = results["claims"].set_index("claim")
    if condition == for_matplotlib(results.params["task"]):
        method, claim = "wt", "task_best"
    elif condition == results["distributions"].condition[0]:
        method, claim = "arma", "arma_best"
    else:
        return None
    return None if claims.verdict[claim] == "not tested" else (method, results.published(claim))
