"""The paper's Figures 1 and 3 to 9, and then ours. Its Figure 2 is a flow chart."""

import textwrap
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from scipy.stats import gaussian_kde

from eegrepro.papers.sakkalis.method import BANDS, METHODS
from eegrepro.plots.controls import controls
from eegrepro.plots.scalp import has_positions, nearest_electrode, scalp_map
from eegrepro.plots.style import (
    BASELINE,
    BLUE,
    GREEN,
    GREY,
    GROUP_COLOURS,
    INK,
    ORANGE,
    PALETTE,
    PUBLISHED_LINE,
    PUBLISHED_POINT,
    SKY,
    VERMILION,
    columns,
    figure_width,
    legend_above,
    new_figure,
    not_drawn,
    panels,
    wrapped,
)
from eegrepro.study.results import PlotResults
from eegrepro.wording import for_matplotlib

__all__ = ["controls"]

# The thresholds of the paper's maps, and ours for corrected tests.
PAPER_P, PAPER_ACCURACY, ALPHA = 0.1, 0.65, 0.05
_NO_POSITIONS = "too few of the channels are scalp electrodes with known positions."
_LABELS_AN_INCH = 7
_POWER = "log₁₀ band power"
_STYLES: dict[str, dict[str, Any]] = {
    "ft": {"label": "FT", "color": SKY, "marker": "o"},
    "wt": {"label": "WT", "color": ORANGE, "marker": "s"},
    "arma": {"label": "ARMA", "color": GREEN, "marker": "^"},
}
_NO_COMPARISON = "there are neither two groups nor two conditions to compare."
_PANEL_INCHES, _PANEL_HEIGHT = 3.0, 2.7
_LEAST_GAP = 0.045  # Between two lines' labels, in accuracy.
_CHOICES = {"order": "ARMA order", "state_noise": "State noise", "prior": "Kalman prior"}


# ---- The paper's figures


def fig1_montage(results: PlotResults) -> Figure:
    channels = [*results["channels"].channel]
    if not has_positions(channels):
        return not_drawn(_NO_POSITIONS)
    figure = new_figure(inches=min(figure_width(), 3.5))
    axes = figure.subplots()
    placed = [name for name in channels if nearest_electrode("Cz", [name])]
    scalp_map(axes, placed, np.zeros(len(placed))).set_visible(False)
    dots = np.concatenate([np.asarray(each.get_offsets()) for each in axes.collections])
    for name, (x, y) in zip(placed, dots, strict=True):
        box = {"boxstyle": "round,pad=0.25", "fc": "white", "ec": BLUE, "lw": 0.7}
        axes.text(x, y, name, ha="center", va="center", size="small", bbox=box, zorder=4)
    axes.set_title(f"{len(placed)} electrodes", loc="center")
    return figure


def fig3_orders(results: PlotResults) -> Figure:
    table = results["time_frequency"]
    spectra = table.filter(like=" Hz")
    orders = table.order.unique()
    figure = new_figure(0.24 * -(-len(orders) // 2), inches=0.8)
    grid = figure.subplots(-(-len(orders) // 2), 2, sharex=True, sharey=True, squeeze=False)
    norm = Normalize(spectra.min(axis=None), spectra.max(axis=None))
    extent = (0, results.params["seconds"], 0.5, spectra.shape[1] + 0.5)
    for axes, order in zip(grid.flat, orders, strict=False):
        image = spectra[table.order == order].T
        axes.imshow(image, norm=norm, origin="lower", aspect="auto", extent=extent)
        axes.set(title=f"ARMA{order}", xlabel="Time (s)", ylabel="Frequency (Hz)")
        axes.label_outer()
    grid[-1, -1].set_visible(len(orders) % 2 == 0)
    figure.colorbar(ScalarMappable(norm), ax=grid, label="log₁₀ power density (1/Hz)", aspect=30)
    figure.suptitle(wrapped(f"{table.recording[0]}, {table.channel[0]}"))
    return figure


def fig4_p_values(results: PlotResults) -> Figure:
    return _maps(
        results,
        lambda features: -np.log10(features.p.clip(lower=1e-300)),
        (-np.log10(PAPER_P), 3.0),
        "p_holm",
        "−log₁₀ p",
    )


def fig5_accuracy_maps(results: PlotResults) -> Figure:
    limits = (PAPER_ACCURACY + 1e-6, 1.0)
    return _maps(results, lambda features: features.accuracy, limits, "p_permutation", "Accuracy")


def _maps(
    results: PlotResults,
    value: Callable[[pd.DataFrame], Any],
    limits: tuple[float, float],
    corrected: str,
    label: str,
) -> Figure:
    """A head for each band (across) and each method (down) of the first two comparisons.

    The colour scale covers `limits`, and goes further if a value does.
    """
    scores = results["scores"]
    if scores.empty or not has_positions([*scores.channel.unique()]):
        return not_drawn(_NO_COMPARISON if scores.empty else _NO_POSITIONS)
    scores = scores[scores.condition.isin(scores.condition.unique()[:2])]
    rows, bands = scores.groupby(["condition", "method"], sort=False), scores.band.unique()
    figure = new_figure(0.9 / max(len(bands), 5) * len(rows), inches=0.8)
    limits = limits[0], max(limits[1], value(scores).max())
    grid = figure.subplots(len(rows), len(bands), squeeze=False)
    shades = colormaps["YlOrRd"](np.linspace(0.15, 1, 256))
    colours = ListedColormap(shades).with_extremes(under="white")
    for heads, ((condition, method), row) in zip(grid, rows, strict=True):
        for axes, (_, features) in zip(heads, row.groupby("band", sort=False), strict=True):
            marked = [*features.channel[features[corrected] < ALPHA]]
            options: dict[str, Any] = {
                "cmap": colours,
                "vlim": limits,
                "image_interp": "nearest",
                "res": 96,
            }
            scalp_map(axes, [*features.channel], value(features), marked=marked, **options)
        name = _STYLES[method]["label"]
        if method == METHODS[1]:
            name = f"{textwrap.shorten(condition, 30, placeholder='…')}\n{name}"
        heads[0].set_ylabel(name)
    for axes, band in zip(grid[0], bands, strict=True):
        axes.set_title(band, loc="center", size="small")
    scale = ScalarMappable(Normalize(*limits), colours)
    figure.colorbar(scale, ax=grid, label=label, location="bottom", shrink=0.6, aspect=30, pad=0.02)
    return figure


def fig6_rest_scores(results: PlotResults) -> Figure:
    return _scores(results, 0)


def fig7_task_scores(results: PlotResults) -> Figure:
    return _scores(results, 1)


def _scores(results: PlotResults, index: int) -> Figure:
    scores = results["scores"]
    conditions = scores.condition.unique()
    if len(conditions) <= index:
        return not_drawn(_NO_COMPARISON if scores.empty else "there is one comparison only.")
    scores = scores[scores.condition == conditions[index]]
    channels, bands = scores.channel.unique(), scores.band.unique()
    figure = new_figure(0.06 * len(bands), inches=1.3 + 0.45 * len(bands))
    grid = figure.subplots(len(bands), sharex=True, squeeze=False)[:, 0]
    places, width = np.arange(len(channels)), 15 * figure.get_figwidth() / max(len(channels), 10)
    published = _published_best(results, conditions[index])
    for axes, band in zip(grid, bands, strict=True):
        for shift, method in zip((-0.27, 0, 0.27), METHODS, strict=True):
            features, x = scores[(scores.band == band) & (scores.method == method)], places + shift
            axes.vlines(x, 0, features.accuracy, _STYLES[method]["color"], linewidth=width)
            dots = {"color": INK, "ms": min(3, 0.75 * width), "mew": 0.4, "clip_on": False}
            axes.plot(x, features.sensitivity, "^", **dots)
            axes.plot(x, features.specificity, "v", mfc="white", **dots)
        axes.axhline(0.5, **BASELINE)
        if published:
            axes.axhline(published[1], **PUBLISHED_LINE, zorder=1)
        axes.set(ylabel=band, ylim=(0, 1.04), yticks=[0, 0.5, 1])
    step = -(-len(channels) // int(_LABELS_AN_INCH * (figure_width() - 0.6)))
    grid[-1].set_xticks(places[::step], channels[::step], rotation=90)
    grid[-1].set(xlabel="Channel", xlim=(-0.6, max(len(channels), 10) - 0.4))
    grid[0].set_title(wrapped(f"{conditions[index]}: leave-one-out accuracy, as bars", 0.8))
    handles = [
        *(Patch(color=_STYLES[m]["color"], label=_STYLES[m]["label"]) for m in METHODS),
        Line2D([], [], marker="^", ls="", color=INK, label="sensitivity"),
        Line2D([], [], marker="v", ls="", color=INK, mfc="white", label="specificity"),
        Line2D([], [], **BASELINE, label="chance"),
    ]
    if published:
        handles.append(Line2D([], [], **PUBLISHED_LINE, label="published best"))
    legend_above(figure, handles)
    return figure


def fig8_distributions(results: PlotResults) -> Figure:
    classes, where = _classes(results, "Cz")
    figure, grid = panels(len(METHODS), 0.4)
    figure.set_figheight(figure.get_figheight() + 1.4)  # Labels do not shrink with the width.
    for axes, method in zip(grid, METHODS, strict=True):
        for index, (name, rows) in enumerate(classes.items()):
            values = rows.delta[rows.method == method]
            colour = GROUP_COLOURS.get(name, (BLUE, VERMILION)[index])
            _density(axes, values, color=colour, ls=("-", "--")[index], label=name)
            heights = np.full(len(values), 0.025 + 0.045 * index)
            axes.plot(values, heights, "|", color=colour, transform=axes.get_xaxis_transform())
        axes.set(title=_STYLES[method]["label"], xlabel=_POWER, ylabel="Probability density")
        axes.set_ylim(bottom=-0.12 * axes.get_ylim()[1])
    legend_above(figure, title=f"Delta at {where}")
    return figure


def fig9_band_distributions(results: PlotResults) -> Figure:
    classes, where = _classes(results, "FCz")
    figure = new_figure(0.3, inches=3.3)
    grid = figure.subplots(3, len(classes), sharex="row", sharey="row", squeeze=False)
    for row, method in zip(grid, METHODS, strict=True):
        for axes, (name, rows) in zip(row, classes.items(), strict=True):
            for band, colour, line in zip(BANDS, PALETTE, ("-", "--") * 3, strict=True):
                if band in rows:
                    values = rows[band][rows.method == method]
                    _density(axes, values, to_peak=True, color=colour, ls=line, label=band)
            axes.set(title=f"{_STYLES[method]['label']}, {name}", xlabel=_POWER)
        row[0].set(ylabel="Relative density", ylim=(0, 1.05))
    legend_above(figure, title=f"At {where}")
    return figure


def _classes(results: PlotResults, wanted: str) -> tuple[dict[str, pd.DataFrame], str]:
    """One channel's biomarkers: by group at rest or, with one group, in the first conditions."""
    table = results["distributions"]
    table = table[table.in_paper == wanted]
    channel = table.channel.iloc[0]
    where = channel if channel == wanted else f"{channel}, in place of the paper's {wanted}"
    conditions = table.condition.unique()
    if table.group.nunique() == 1:
        return {name: table[table.condition == name] for name in conditions[:2]}, where
    return dict(iter(table.groupby("group"))), f"{where}; {conditions[0]}"


def _density(axes: Axes, values: pd.Series, to_peak: bool = False, **style: Any) -> None:
    """A Gaussian kernel estimate with Scott's bandwidth, which a single value cannot give."""
    x = values.to_numpy()
    if not np.ptp(x):
        axes.axvline(x[0], **style)
        return
    estimate = gaussian_kde(x)
    margin = 3 * estimate.factor * x.std(ddof=1)
    grid = np.linspace(x.min() - margin, x.max() + margin, 200)
    density = estimate(grid)
    axes.plot(grid, density / density.max() if to_peak else density, **style)


# ---- Ours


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
        axes.plot(rows.noise, rows.accuracy, **_STYLES["ft"])
    ends = arma[arma.noise == most].sort_values("accuracy", ascending=False)
    height = np.inf
    for end in ends.itertuples():
        rows = arma[arma.floor == end.floor]
        axes.plot(rows.noise, rows.accuracy, **_STYLES["arma"])
        height = min(end.accuracy, height - _LEAST_GAP)
        label = f"{end.floor:g} µV floor" if end.floor else f"own floor, {end.own_floor:.1g} µV"
        axes.text(1.05 * most, height, label, va="center", size="small")
    axes.hlines(0.5, 0, most, **BASELINE)
    axes.set_xticks([tick for tick in MaxNLocator(4).tick_values(0, most) if tick <= most])
    axes.set(xlabel="SD of the added noise (µV)", xlim=(-0.03 * most, 1.6 * most))
    axes.spines["bottom"].set_bounds(0, most)
    return "One half gets more white noise,\non the noise floor beside each line"


def _lowpass(axes: Axes, table: pd.DataFrame) -> str:
    """Each band's accuracy, with and without our noise before the filter; and the panel's title."""
    bands, most = table.band.unique(), table.floor.max()
    shown = table[table.method.isin(["ft", "arma"])]
    for (floor, method), rows in shown.groupby(["floor", "method"]):
        places = np.arange(len(bands)) + (0.1 if method == "arma" else -0.1)
        places += 0.2 if floor else -0.2
        axes.vlines(places, rows.low, rows.high, color=_STYLES[method]["color"], lw=1)
        fill = _STYLES[method]["color"] if floor else "white"
        axes.plot(places, rows.accuracy, **_STYLES[method], mfc=fill, ls="", ms=5)
    axes.axhline(0.5, **BASELINE)
    axes.set_xticks(range(len(bands)), bands)
    axes.set(xlabel="Band")
    title = f"One half is low-passed at {table.cutoff[0]:g} Hz: alone (open)"
    return f"{title},\nor after {most:g} µV of noise for all (filled)" if most else title


def selection(results: PlotResults) -> Figure:
    best = results["best"].merge(results["significance"], on=["condition", "method"])
    if best.empty:
        return not_drawn(_NO_COMPARISON)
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
            label="nested, nominal 95% interval",
        )
        axes.axvline(rows.baseline.iloc[0], **BASELINE, label="larger class")
        if published := _published_best(results, condition):
            place = METHODS.index(published[0]) - 0.15
            axes.plot(published[1], place, **PUBLISHED_POINT, ms=7, label="published")
        names = [
            f"{_STYLES[r.method]['label']}: {r.band} at {r.channel}" for r in rows.itertuples()
        ]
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
        return not_drawn(_NO_COMPARISON)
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
        axes.set_xlabel(_CHOICES.get(choice, "Epoch, from the quietest"))
        axes.axhline(0.5, **BASELINE)
        if axes.get_subplotspec().is_first_col():  # type: ignore[union-attr]
            axes.set_ylabel("Accuracy")
    grid[0].set_ylim(min(0.4, grid[0].get_ylim()[0]), 1.03)
    methods = METHODS if "epoch" in varied else ["arma"]
    handles = [
        *(Line2D([], [], **_STYLES[method], ls="") for method in methods),
        Line2D([], [], color=INK, marker="o", label="mean"),
        Line2D([], [], color=INK, marker="o", mfc="white", ls="--", label="best"),
        Line2D([], [], **BASELINE, label="chance"),
    ]
    legend_above(figure, handles, condition)
    return figure


def _mean_and_best(axes: Axes, x: pd.Series, rows: pd.DataFrame, method: str) -> None:
    axes.plot(x, rows.mean_accuracy, **_STYLES[method])
    axes.plot(x, rows.best_accuracy, **_STYLES[method], ls="--", mfc="white", lw=0.8)


def _published_best(results: PlotResults, condition: str) -> tuple[str, float] | None:
    """The paper's best method and its accuracy, if its claim is tested in this condition."""
    claims = results["claims"].set_index("claim")
    if condition == for_matplotlib(results.params["task"]):
        method, claim = "wt", "task_best"
    elif condition == results["distributions"].condition[0]:
        method, claim = "arma", "arma_best"
    else:
        return None
    return None if claims.verdict[claim] == "not tested" else (method, results.published(claim))
