"""The paper's Figures 1 to 5, and then ours."""

import math
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter

from eegrepro.papers.fukami.protocol import is_hyperventilation, sections
from eegrepro.plots.controls import controls
from eegrepro.plots.scalp import has_positions, scalp_map
from eegrepro.plots.style import (
    BASELINE,
    DIVERGING,
    GREEN,
    GREY,
    GROUP_COLOURS,
    GROUP_MARKERS,
    INK,
    ORANGE,
    PUBLISHED_LINE,
    SKY,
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
Drawing = Callable[[PlotResults], Figure]
_T_LABEL = "t, patients less controls"
_TICKS_AN_INCH = 3
_MOST_MAPS = 36
_MOST_ELECTRODE_LABELS, _INCHES_A_LABEL = 25, 0.125


def _needs_two_groups(draw: Drawing) -> Drawing:
    @wraps(draw)
    def checked(results: PlotResults) -> Figure:
        if results["best"].empty:
            return not_drawn("it needs a group of patients and a group of controls.")
        return draw(results)

    return checked


# ---- The paper's figures


def fig1_protocol(results: PlotResults) -> Figure:
    params, labels = results.params, _section_labels(results)
    figure = new_figure(0.12, inches=2)
    plan, people = figure.subplots(2, 1, sharex=True, height_ratios=(1, 1.6))
    width, gap = (s / params["section"] for s in (params["reference"]["seconds"], params["gap"]))
    plan.barh(0, width, left=-0.5 - gap - width, color="0.8", edgecolor="white")
    plan.text(-0.5 - gap - width / 2, -0.5, "reference", ha="center", va="top")
    for index, phase in enumerate(params["phases"]):
        places = np.flatnonzero([section.phase == index for section in sections(params)])
        plan.barh(0, 1, left=places - 0.5, color=(ORANGE, SKY)[index % 2], edgecolor="white")
        name = f"{for_matplotlib(phase['name'])}\n{len(places)} × {params['section']} s"
        plan.text(places.mean(), 0.5, name, ha="center", va="bottom")
    plan.set_ylim(-1.2, 1.2)
    plan.set_axis_off()
    groups = _course(results).groupby("group")
    for index, (group, rows) in enumerate(groups):
        x = rows.section.map(labels.index) + 0.8 * (index + 0.5) / len(groups) - 0.4
        people.bar(x, rows.n, 0.8 / len(groups), color=GROUP_COLOURS.get(group, INK), label=group)
    people.set_ylabel(f"People with a Z\nat {_place_shown(results).electrode}")
    people.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    _section_axis(people, results)
    legend_above(figure)
    return figure


def fig2_scalp_maps(results: PlotResults) -> Figure:
    band, table = _place_shown(results).band, results["search"].rename(columns={"t": "value"})
    label = f"{band} Z: {_T_LABEL}"
    if table.empty:
        courses = results["time_courses"].assign(total=lambda rows: rows.n * rows["mean"])
        sums = courses.groupby(["band", "electrode", "section"], as_index=False)[["total", "n"]]
        table = sums.sum().assign(value=lambda rows: rows.total / rows.n, p=1.0)
        label = f"Mean {band} Z"
    table = table[table.band == band]
    if not has_positions([*table.electrode.unique()]):
        return not_drawn("a map needs four or more scalp electrodes with standard names.")
    labels = [label for label in _section_labels(results) if label in set(table.section)]
    labels = labels[:: math.ceil(len(labels) / _MOST_MAPS)]
    across = max(3, columns(len(labels), narrowest=0.85))
    down = math.ceil(len(labels) / across)
    figure = new_figure(0.95 * down / across, inches=0.6 + 0.2 * down)
    heads, limit = figure.subplots(down, across, squeeze=False).ravel(), table.value.abs().max()
    for axes in heads:
        axes.set_axis_off()
    for axes, section in zip(heads, labels, strict=False):
        own = table[table.section == section]
        marked = [*own.electrode[own.p < results.params["alpha"]]]
        image = scalp_map(
            axes, [*own.electrode], own.value, marked=marked, cmap=DIVERGING, vlim=(-limit, limit)
        )
        axes.set_title(section, loc="center", size="small")
    figure.colorbar(image, ax=heads, label=label, location="bottom", shrink=0.6, aspect=30)
    return figure


def fig3_time_course(results: PlotResults) -> Figure:
    figure, place = new_figure(0.18, inches=2), _place_shown(results)
    axes, course, labels = figure.subplots(), _course(results), _section_labels(results)
    for group, rows in course.groupby("group"):
        # Every section gets a row, so that the line breaks where one is missing.
        rows = rows.set_index("section").reindex(labels)
        errors = rows.high - rows["mean"]
        axes.errorbar(
            range(len(labels)), rows["mean"], errors, capsize=2, **_group_look(group, rows)
        )
    axes.axhline(0, **BASELINE)
    axes.set_ylabel(f"Z of {place.band} at {place.electrode}")
    _periods(axes, results)
    legend_above(figure)
    return figure


@_needs_two_groups
def fig4_p_values(results: PlotResults) -> Figure:
    figure = new_figure(0.18, inches=2)
    place, labels = _place_shown(results), _section_labels(results)
    tests = results["search"].query("band == @place.band and electrode == @place.electrode")
    tests = tests.set_index("section").reindex(labels).reset_index()
    axes, alpha = figure.subplots(), results.params["alpha"]
    axes.plot(tests.p.clip(1e-300), color=INK, marker="o", label="uncorrected")
    floor = 1 / (results.params["permutations"] + 1)
    axes.plot(tests.p_corrected, color=GREEN, marker="s", label=f"corrected (at least {floor:.2g})")
    axes.axhline(alpha, **BASELINE, label=f"p = {alpha:g}")
    axes.set(yscale="log", ylabel=f"p of {place.band} at {place.electrode}")
    _periods(axes, results)
    legend_above(figure)
    return figure


def fig5_indices(results: PlotResults) -> Figure:
    place, spectra = _place_shown(results), results["spectra"]
    figure, grid = panels(3, aspect=1.1 if columns(3) == 3 else 0.55)
    bands = {for_matplotlib(name): edges for name, edges in results.params["bands"].items()}
    edges = bands[place.band]
    measures = {
        "amplitude": ("(a) Spectrum", f"Amplitude ({results.unit})", None),
        "ratio": ("(b) Ratio to the reference", "Amplitude ratio", 1),
        "z": ("(c) Rank Z-score", "Z", 0),
    }
    for axes, (measure, (title, label, level)) in zip(grid, measures.items(), strict=True):
        _group_curves(axes, spectra[spectra.measure == measure], "frequency", size=2)
        axes.axvspan(edges[0] - 0.5, edges[1] + 0.5, color="0.92", zorder=0, label=place.band)
        if level is None:
            axes.set_yscale("log")
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
            axes.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
            axes.yaxis.set_minor_formatter(NullFormatter())
        else:
            axes.axhline(level, **BASELINE)
        axes.set(title=title, xlabel="Frequency (Hz)", ylabel=label)
    title = f"{place.electrode}, {place.first_section} to {place.last_section}"
    legend_above(figure, title=title)
    return figure


# ---- Our figures


@_needs_two_groups
def accuracy(results: PlotResults) -> Figure:
    runs = results["runs"]
    people = results["cohort"].query("used").groupby("group").person.nunique().min() * 2
    edges = (np.arange(people + 2) - 0.5) / people  # A bar for each count of right answers.
    figure = new_figure(0.1, inches=3.4)
    grid = figure.subplots(2, 1, sharex=True)
    titles = {"accuracy": "(a) The paper's protocol", "nested_accuracy": "(b) The search nested"}
    for axes, (column, title) in zip(grid, titles.items(), strict=True):
        means = runs.groupby("labels")[column].mean()
        for labels, colour in (("shuffled", GREY), ("true", GREEN)):
            counts = np.histogram(runs[column][runs.labels == labels], edges)[0]
            look = {"fill": True, "fc": colour, "alpha": 0.7, "label": f"{labels} labels"}
            axes.stairs(counts / counts.max(), edges, **look)
        axes.axvline(0.5, **BASELINE, label="always one group")
        scores = f"Mean {means['true']:.2f} on true labels, {means['shuffled']:.2f} on shuffled"
        axes.set(title=f"{title}\n{scores}", ylabel="Runs (scaled)", yticks=[0, 0.5, 1])
        axes.set(xlim=(0, edges[-1]), ylim=(0, 1.05))
    published = results.published("accuracy")
    grid[0].axvline(published, **PUBLISHED_LINE, label=f"published: {published}")
    label = f"Accuracy on {people} people, after a search of {len(results['search'])} t-tests"
    grid[1].set_xlabel(wrapped(label, 0.85))
    legend_above(figure)
    return figure


@_needs_two_groups
def search(results: PlotResults) -> Figure:
    tests, place, labels = results["search"], _place_shown(results), _section_labels(results)
    bands, electrodes = tests.band.unique(), [*tests.electrode.unique()]
    every = math.ceil(len(electrodes) / _MOST_ELECTRODE_LABELS)
    across = columns(len(bands), narrowest=1.0)
    down, limit = math.ceil(len(bands) / across), tests.t.abs().max()
    figure = new_figure(inches=down * (1.3 + _INCHES_A_LABEL * len(electrodes) / every) + 0.6)
    grid = [*figure.subplots(down, across, sharey=True, squeeze=False).flat]
    for spare in grid[len(bands) :]:
        spare.remove()
    for axes, band in zip(grid, bands, strict=False):
        own = tests[tests.band == band]
        t = own.pivot(index="electrode", columns="section", values="t")
        t = t.reindex(index=electrodes, columns=labels)
        image = axes.imshow(t, cmap=DIVERGING, vmin=-limit, vmax=limit, aspect="auto")
        axes.set_facecolor("0.7")
        axes.set_title(f"{band}\n|t| up to {own.t.abs().max():.1f}")
        step = math.ceil(len(labels) / 4)
        axes.set_xticks(range(0, len(labels), step), labels[::step], rotation=90)
        if band == place.band:
            first, last = labels.index(place.first_section), labels.index(place.last_section)
            corner = (first - 0.5, electrodes.index(place.electrode) - 0.5)
            outline = Rectangle(corner, last - first + 1, 1, fill=False, lw=1.5, clip_on=False)
            axes.add_patch(outline)
    grid[0].set_yticks(range(0, len(electrodes), every), electrodes[::every])
    figure.colorbar(
        image, ax=grid[: len(bands)], label=_T_LABEL, location="bottom", shrink=0.6, aspect=30
    )
    return figure


def timing(results: PlotResults) -> Figure:
    table, place = results["timing"], _place_shown(results)
    if table.empty:
        return not_drawn("no recording covers the start of the test.")
    shown = {f"(a) Amplitude of {place.band} at {place.electrode}": table}
    # Tables that were written before `reaction` existed still give the first panel.
    if "reaction" in results:
        sensors = for_matplotlib(", ".join(results.params["control_channels"]))
        titles = {
            "broadband": f"(b) Broadband level at {place.electrode}",
            "relative": f"(c) The share of {place.band} in it",
            "control channels": f"(d) {sensors}",
        }
        parts = results["reaction"].groupby("signal", sort=False)
        shown |= {titles[str(signal)]: rows for signal, rows in parts}
    across = columns(len(shown), narrowest=2.2)
    figure, grid = panels(len(shown), 0.3 + 0.2 * across, narrowest=2.2)
    start = for_matplotlib(results.params["phases"][0]["name"])
    for axes, (title, rows) in zip(grid, shown.items(), strict=True):
        _group_curves(axes, rows, "seconds", size=3)
        axes.axhline(1, **BASELINE)
        axes.axvline(0, color=INK, linewidth=0.7)
        axes.set(title=wrapped(title, 0.9 / across), ylabel="Ratio to before")
        axes.set_xlabel(f"Seconds from the start of {start}")
    legend_above(figure, grid[0].get_legend_handles_labels()[0])
    return figure


# ---- What they share


def _place_shown(results: PlotResults) -> pd.Series:
    """The band, electrode and period on show."""
    return results["spectra"].iloc[0]


def _section_labels(results: PlotResults) -> list[str]:
    return [for_matplotlib(section.label) for section in sections(results.params)]


def _group_look(group: str, rows: pd.DataFrame) -> dict[str, Any]:
    fewest, most = int(rows.n.min()), int(rows.n.max())
    return {
        "color": GROUP_COLOURS.get(group, INK),
        "marker": GROUP_MARKERS.get(group, "o"),
        "label": f"{group} (n = {most if fewest == most else f'{fewest} to {most}'})",
    }


def _group_curves(axes: Axes, table: pd.DataFrame, x: str, size: float = 4) -> None:
    for group, rows in table.groupby("group"):
        (line,) = axes.plot(rows[x], rows["mean"], markersize=size, **_group_look(group, rows))
        axes.fill_between(rows[x], rows.low, rows.high, color=line.get_color(), alpha=0.2, lw=0)


def _section_axis(axes: Axes, results: PlotResults) -> None:
    labels = _section_labels(results)
    step = math.ceil(len(labels) / (_TICKS_AN_INCH * figure_width()))
    angle, side = (45, "right") if len(labels) > figure_width() else (0, "center")
    ticks = range(0, len(labels), step)
    axes.set_xticks(ticks, labels[::step], rotation=angle, ha=side, rotation_mode="anchor")
    axes.set_xlabel("Section, named by its end (min:s)")


def _course(results: PlotResults) -> pd.DataFrame:
    place, courses = _place_shown(results), results["time_courses"]
    return courses[(courses.band == place.band) & (courses.electrode == place.electrode)]


def _periods(axes: Axes, results: PlotResults) -> None:
    """The section axis, with our period and the paper's."""
    labels, place = _section_labels(results), _place_shown(results)
    _section_axis(axes, results)
    axes.set_xlim(-0.6, len(labels) - 0.4)
    if not results["best"].empty:
        first, last = labels.index(place.first_section), labels.index(place.last_section)
        axes.axvspan(first - 0.5, last + 0.5, color="0.93", zorder=0, label="chosen period")
    start, end = (
        results.published(claim) / results.params["section"]
        for claim in ("period_start", "period_end")
    )
    is_papers_test = is_hyperventilation(results.params)
    if is_papers_test and results.params["phases"][0]["seconds"] == 240 and end <= len(labels):
        axes.axvline(start - 0.5, **PUBLISHED_LINE, label="published period")
        axes.axvline(end - 0.5, **PUBLISHED_LINE)
