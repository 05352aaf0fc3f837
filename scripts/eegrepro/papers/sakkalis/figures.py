"""The paper's Figures 1 and 3 to 9, and four of ours. Its Figure 2 is a flow chart."""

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

from eegrepro.papers.sakkalis.control_figures import (
    NO_COMPARISON,
    STYLES,
    noise_floor,
    published_best,
    robustness,
    selection,
)
from eegrepro.papers.sakkalis.method import BANDS, METHODS
from eegrepro.plots.controls import controls
from eegrepro.plots.scalp import has_positions, nearest_electrode, scalp_map
from eegrepro.plots.style import (
    BASELINE,
    BLUE,
    GROUP_COLOURS,
    INK,
    PALETTE,
    PUBLISHED_LINE,
    VERMILION,
    figure_width,
    legend_above,
    new_figure,
    not_drawn,
    panels,
    wrapped,
)
from eegrepro.study.results import PlotResults

__all__ = ["controls", "noise_floor", "robustness", "selection"]

# The thresholds of the paper's maps, and ours for corrected tests.
PAPER_P, PAPER_ACCURACY, ALPHA = 0.1, 0.65, 0.05
_NO_POSITIONS = "too few of the channels are scalp electrodes with known positions."
_LABELS_AN_INCH = 7
_POWER = "log₁₀ band power"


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
        return not_drawn(NO_COMPARISON if scores.empty else _NO_POSITIONS)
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
        name = STYLES[method]["label"]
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
        return not_drawn(NO_COMPARISON if scores.empty else "there is one comparison only.")
    scores = scores[scores.condition == conditions[index]]
    channels, bands = scores.channel.unique(), scores.band.unique()
    figure = new_figure(0.06 * len(bands), inches=1.3 + 0.45 * len(bands))
    grid = figure.subplots(len(bands), sharex=True, squeeze=False)[:, 0]
    places, width = np.arange(len(channels)), 15 * figure.get_figwidth() / max(len(channels), 10)
    published = published_best(results, conditions[index])
    for axes, band in zip(grid, bands, strict=True):
        for shift, method in zip((-0.27, 0, 0.27), METHODS, strict=True):
            features, x = scores[(scores.band == band) & (scores.method == method)], places + shift
            axes.vlines(x, 0, features.accuracy, STYLES[method]["color"], linewidth=width)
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
        *(Patch(color=STYLES[m]["color"], label=STYLES[m]["label"]) for m in METHODS),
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
        axes.set(title=STYLES[method]["label"], xlabel=_POWER, ylabel="Probability density")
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
            axes.set(title=f"{STYLES[method]['label']}, {name}", xlabel=_POWER)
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
    width = x.std(ddof=1) * len(x) ** -0.2
    grid = np.linspace(x.min() - 3 * width, x.max() + 3 * width, 200)
    kernels = np.exp(-0.5 * ((grid[:, None] - x) / width) ** 2) / (width * np.sqrt(2 * np.pi))
    density = kernels.mean(axis=1)
    axes.plot(grid, density / density.max() if to_peak else density, **style)
