"""The paper's Figures 1 to 5, and then ours, which check its vote, its splits and its data."""

from itertools import combinations

import numpy as np
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from eegrepro import dsp
from eegrepro.plots.controls import controls
from eegrepro.plots.style import (
    BASELINE,
    BLUE,
    GREY,
    GROUP_COLOURS,
    GROUP_MARKERS,
    INK,
    ORANGE,
    PUBLISHED_LINE,
    PUBLISHED_POINT,
    figure_width,
    legend_above,
    new_figure,
    not_drawn,
    panels,
    wrapped,
)
from eegrepro.study.results import PlotResults

__all__ = ["controls"]

PAPER_EXAMPLE_LAG = 9
PAPER_THRESHOLDS = (15, 20)
_VECTORS_SHOWN = 300
_NAMES = {
    "healthy": "healthy (H)",
    "interictal": "interictal (E)",
    "ictal": "ictal (S)",
    "macro": "mean of the classes",
}


# ---- The paper's figures


def fig1_mutual_information(results: PlotResults) -> Figure:
    curve, features = results["mutual_information"], results["features"].set_index("recording")
    name, group = curve.recording[0], curve.group[0]
    lag = features.lag[name]
    figure, (example, everyone) = panels(2, 0.7)
    example.plot(curve.lag, curve.nats, marker=".", color=GROUP_COLOURS[group])
    example.plot(
        lag, curve.nats[lag], "o", mfc="none", ms=9, color=INK, label=f"first minimum: {lag}"
    )
    example.axvline(
        PAPER_EXAMPLE_LAG, **PUBLISHED_LINE, label=f"the paper's own example: {PAPER_EXAMPLE_LAG}"
    )
    example.set(
        title=wrapped(f"(a) {name}, {group}", 0.4), ylabel="Mutual information (nats)", yscale="log"
    )
    legend_above(figure)
    counts = features.lag.value_counts()
    everyone.bar(counts.index, counts, color=GREY)
    everyone.set(title="(b) First minimum of every recording", ylabel="Recordings")
    for axes in (example, everyone):
        axes.set_xlabel("Lag (subband samples)")
        axes.xaxis.set_major_locator(MaxNLocator(8, integer=True, min_n_ticks=1))
    return figure


def fig2_recurrence_plots(results: PlotResults) -> Figure:
    subband, features = results["subband"], results["features"].set_index("recording")
    name, dimension = subband.recording[0], results["sensitivity"].dimension[0]
    vectors = dsp.delay_vectors(subband.coefficient.to_numpy(), dimension, features.lag[name])
    vectors = vectors[:_VECTORS_SHOWN]
    distances = np.linalg.norm(vectors[:, None] - vectors, axis=-1)
    figure = new_figure(0.5, inches=0.25)
    figure.suptitle(wrapped(f"{name}, {subband.group[0]}: pairs within ε, in black", 0.85))
    for axes, letter, threshold in zip(figure.subplots(1, 2), "ab", PAPER_THRESHOLDS, strict=True):
        near = distances <= threshold
        axes.imshow(near, cmap="Greys", vmin=0, vmax=1, origin="lower", aspect="auto")
        title = f"({letter}) ε = {threshold} {results.unit}\n{near.mean():.0%} of these pairs"
        axes.set(title=title, xlabel="Vector i", ylabel="Vector j")
    return figure


def fig3_recurrence_curves(results: PlotResults) -> Figure:
    features = results["features"].set_index("recording")
    region = np.array(results.params["linear_region"])
    figure, (curves, fits) = panels(2, 0.8, sharex=True, sharey=True)
    for name, curve in results["recurrence_curves"].groupby("recording", sort=False):
        row = features.loc[name]
        colour, marker = GROUP_COLOURS[row.group], GROUP_MARKERS[row.group]
        shown = curve[curve.threshold > 0]
        curves.plot(shown.threshold, shown.rate, color=colour, linewidth=0.9)
        fits.plot(shown.threshold, shown.rate, color="0.85", linewidth=0.8, zorder=1)
        rates = np.linspace(region[0], region[1])
        fits.plot((rates - row.b0) / row.a0, rates, color=colour)
        for axes in (curves, fits):
            axes.plot(row.eps0, row.a0 * row.eps0 + row.b0, marker=marker, color=colour)
    label = f"Distance threshold ε ({results.unit}, log scale)"
    curves.set(
        title="(a) Recurrence curves, with ε₀ marked",
        xlabel=label,
        ylabel="Recurrence rate Ψ",
        ylim=(0, 1),
    )
    centres = features.eps0[results["recurrence_curves"].recording.unique()]
    curves.xaxis.set_tick_params(labelbottom=True)
    curves.set(xscale="log", xlim=(centres.min() / 3, centres.max() * 2.5))
    _plain_log_ticks(curves.xaxis)
    fits.set(title="(b) Fitted lines a₀ε + b₀", xlabel=label, ylabel="Recurrence rate Ψ")
    _group_legend(figure, [*features.group])
    return figure


def fig4_features(results: PlotResults) -> Figure:
    features, unit = results["features"], results.unit
    labels = {"eps0": f"Centre ε₀ ({unit})", "a0": f"Slope a₀ (1/{unit})", "b0": "Intercept b₀"}
    figure, grid = panels(3, 1.0 if figure_width() > 6 else 0.6)
    for axes, (x, y) in zip(grid, combinations(labels, 2), strict=True):
        for group, rows in features.groupby("group", sort=False):
            colour, marker = GROUP_COLOURS[group], GROUP_MARKERS[group]
            axes.scatter(rows[x], rows[y], 7, colour, marker=marker, alpha=0.6, linewidths=0)
        axes.set(xlabel=labels[x], ylabel=labels[y], xscale="log")
        _plain_log_ticks(axes.xaxis)
        if y != "b0":
            axes.set_yscale("log")
            _plain_log_ticks(axes.yaxis)
    _group_legend(figure, [*features.group])
    return figure


def fig5_learning_curve(results: PlotResults) -> Figure:
    curve = results["learning_curve"]
    groups = [group for group in curve.group.unique() if group != "overall"]
    figure, grid = panels(len(groups), 1.3 if figure_width() > 6 else 1.05, 1.5, sharey=True)
    for axes, group in zip(grid, groups, strict=True):
        rows, colour = curve[curve.group == group], GROUP_COLOURS.get(group, GREY)
        axes.vlines(rows.n_train, rows["min"], rows["max"], color=colour, linewidth=0.7)
        axes.plot(rows.n_train, rows["mean"], ".", color=colour)
        axes.plot(rows.n_train, rows.get("judged", rows["mean"]), color=colour)
        axes.set_title(_NAMES.get(group, group))
        if groups == [*_NAMES]:
            axes.axhline(
                results.published("overall" if group == "macro" else group), **PUBLISHED_LINE
            )
    grid[0].set_ylim(min(0.3, curve["min"].min() - 0.02), 1.02)
    figure.supxlabel("Training recordings a class")
    figure.supylabel("Success rate in testing")
    few = results.params["draws"]
    handles = [Line2D([], [], color=GREY, marker=".", ls="", label=f"{few} draws: mean and range")]
    if "judged" in curve:
        many = results.params["judged_draws"]
        handles.append(Line2D([], [], color=GREY, label=f"{many} draws: mean"))
    if groups == [*_NAMES]:
        handles.append(Line2D([], [], **PUBLISHED_LINE, label="published"))
    legend_above(figure, handles)
    return figure


def _group_legend(figure: Figure, groups: list[str]) -> None:
    handles = [
        Line2D([], [], color=GROUP_COLOURS[g], marker=GROUP_MARKERS[g], label=_NAMES.get(g, g))
        for g in GROUP_COLOURS
        if g in groups
    ]
    legend_above(figure, handles)


def _plain_log_ticks(axis: Axis) -> None:
    """Plain numbers, a few to a decade: matplotlib's own crowd a range of under two decades."""
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 3) if high < 1000 * low else (1,)))
    axis.set_major_formatter("{x:g}")
    axis.set_minor_formatter(NullFormatter())


# ---- Our figures


def dimension_vote(results: PlotResults) -> Figure:
    votes = results["votes"]
    figure, (ratios, ballot) = panels(2, 0.8)
    for name, colour in (("e1", BLUE), ("e2", ORANGE)):
        ratios.plot(votes.dimension, votes[name], color=colour, marker=".")
        quartiles = votes[f"{name}_q1"], votes[f"{name}_q3"]
        ratios.fill_between(votes.dimension, *quartiles, color=colour, alpha=0.25, linewidth=0)
    voters = {
        "votes_e1": ("E1", BLUE, 0),
        "votes_e2": ("E2", ORANGE, -0.28),
        "votes_noise": ("E1 of white noise", GREY, 0.28),
    }
    for column, counts in votes.filter(like="votes_").items():
        label, colour, shift = voters[column]
        ballot.bar(votes.dimension + shift, counts / counts.sum(), 0.28, color=colour, label=label)
    ratios.axhline(results.params["settle"], **BASELINE, label="settled above")
    ratios.set(title="(a) Cao's ratios: median and quartiles", xlabel="Dimension d", ylabel="Ratio")
    ballot.axvline(results.published("dimension"), **PUBLISHED_LINE, label="published")
    ballot.set(title="(b) Votes", xlabel="Dimension d", ylabel="Share of votes")
    last = len(votes) - 1
    ticks = [*range(last + 1, 0, -max(2, last // 6))]
    ballot.set_xticks(ticks, [f">{last}", *map(str, ticks[1:])])
    legend_above(figure)
    return figure


def cross_validation(results: PlotResults) -> Figure:
    scores, confusion = results["cross_validation"], results["confusion"]
    classes = [*confusion.group.unique()]
    figure, (matrix, rates) = panels(2, 0.8)
    shares = confusion.share.to_numpy().reshape(len(classes), -1)
    matrix.imshow(shares, cmap="Blues", vmin=0, vmax=1, aspect="auto")
    for (row, column), share in np.ndenumerate(shares):
        colour = "white" if share > 0.6 else INK
        matrix.text(column, row, f"{share:.2f}", ha="center", va="center", color=colour)
    matrix.set_xticks(range(len(classes)), classes)
    matrix.set_yticks(range(len(classes)), classes)
    matrix.set(title="(a) Share of each group", xlabel="Predicted", ylabel="True")
    series = {
        "method": ("origins held out", BLUE, "o", -0.22),
        "ignoring_origins": ("origins ignored", ORANGE, "s", 0),
        "sd": ("subband SD alone", GREY, "^", 0.22),
    }
    for key, rows in scores[scores.key.isin(series)].groupby("key", sort=False):
        label, colour, marker, shift = series[key]
        places = np.arange(len(rows)) + shift
        rates.hlines(places, rows.low, rows.high, color=colour)
        rates.plot(rows.accuracy, places, marker, color=colour, label=label)
    if classes == ["healthy", "interictal", "ictal"]:
        dvv = results.published("beats_dvv")
        rates.plot(dvv, len(classes) + 1.45, **PUBLISHED_POINT, label="DVV, published")
    rates.set_yticks(range(len(classes) + 2), [*classes, "their mean", "overall"])
    rates.set(
        title="(b) With 95% intervals", xlabel="Success rate", ylim=(len(classes) + 1.8, -0.5)
    )
    legend_above(figure)
    return figure


def origins(results: PlotResults) -> Figure:
    table = results["origins"]
    if not {"partner_r", "shifted_r"} <= set(table):
        return not_drawn("this dataset gives no correlations between its recordings.")
    table = table.assign(part=table.condition + "\n" + table.group, r=table.partner_r.abs())
    parts, places = [], np.zeros(len(table))
    order = table.group.map([*GROUP_COLOURS].index)
    for index, ((_, part), rows) in enumerate(table.groupby([order, "part"])):
        parts.append(part.strip())
        places[rows.sort_values("r").index] = index + np.linspace(-0.4, 0.4, len(rows))
    figure = new_figure(0.15, inches=1.8)
    axes, is_joined = figure.subplots(), table.origin_size > 1
    for shown, values, colour, label in (
        (is_joined, table.r, BLUE, "joined to others in one origin"),
        (~is_joined, table.r, ORANGE, "an origin of its own"),
        (table.r.notna(), table.shifted_r, GREY, "with the others shifted in time"),
    ):
        axes.plot(places[shown], values[shown], ".", color=colour, markersize=2.5, label=label)
    axes.set_xticks(range(len(parts)), parts)
    axes.set(xlabel="Recordings, in order of correlation", ylabel="Largest |r|", ylim=(0, 1.02))
    legend_above(figure)
    return figure
