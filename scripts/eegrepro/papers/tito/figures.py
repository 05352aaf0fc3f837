"""The paper's Figures 1 to 4, and two of ours."""

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from eegrepro.papers.tito.names import BEST_ON_REFERENCE, INTEGRAL, MEASURES, NO_ALARM, PARAMETERS
from eegrepro.plots.controls import controls as controls
from eegrepro.plots.style import (
    BASELINE,
    BLUE,
    GREY,
    INK,
    PUBLISHED_POINT,
    SEQUENTIAL,
    SKY,
    VERMILION,
    columns,
    figure_width,
    legend_above,
    new_figure,
    not_drawn,
    panels,
)
from eegrepro.recording import Array, Params
from eegrepro.study.results import PlotResults

_MOST_NUMBERED = 8
_INCHES_A_ROW, _INCHES_A_NAME = 0.16, 0.085
# Where a point's name is tried: in twelve directions, and then further out.
_DIRECTIONS = np.exp(2j * np.pi * np.array([3, 9, 0, 6, 1, 2, 4, 5, 7, 8, 10, 11]) / 12)
_STEPS = np.outer([1, 1.6, 2.3, 3.2, 4.2], _DIRECTIONS).ravel()


def fig1_accuracy_map(results: PlotResults) -> Figure:
    scores = results["confusion"].query(f"classifier <= {len(PARAMETERS)}")
    patients = [*scores.patient.unique()]
    names = [*_labels(scores[scores.patient == patients[0]]), NO_ALARM]
    no_alarm = {"accuracy": scores.baseline[:: len(names) - 1], "balanced": [0.5] * len(patients)}
    lowest = min(0.5, np.floor(scores[[*MEASURES, "baseline"]].min(axis=None) * 10) / 10)
    across = columns(2, narrowest=3)
    figure = new_figure(inches=(_INCHES_A_ROW * len(names) + 0.3) * 2 / across + 1.1)
    grid = figure.subplots(2 // across, across, sharex=True, sharey=True).ravel()
    for axes, letter, (measure, words) in zip(grid, "ab", MEASURES.items(), strict=True):
        table = scores[measure].to_numpy().reshape(len(patients), -1).T
        table = np.vstack([table, no_alarm[measure]])
        inches = (figure_width() - 1.6) / across
        image = _heat_map(axes, table, patients, names, "Greys", lowest, inches)
        axes.axhline(len(names) - 1.5, color=VERMILION, linewidth=1.2)
        axes.set(title=f"({letter}) {words.capitalize()}", xlabel="Patient")
        axes.label_outer()
    figure.colorbar(image, ax=grid, location="bottom", aspect=40, label="On the test files")
    return figure


def fig2_correlation_integral(results: PlotResults) -> Figure:
    traces, roles = results["traces"], results["split"].set_index("recording")
    patient, cuts = traces.patient[0], results["cuts"]
    cut = cuts[(cuts.patient == patient) & (cuts.parameter == INTEGRAL)].iloc[0]
    is_marked = roles.labelled_by[traces.recording[0]] == "seizure marks"
    figure = new_figure(inches=1.4 + 1.1 * traces.panel.nunique())
    grid = figure.subplots(traces.panel.nunique(), sharex=True, sharey=True, squeeze=False)[:, 0]
    for axes, letter, (_, rows) in zip(grid, "abc", traces.groupby("panel"), strict=False):
        name = rows.recording.iloc[0]
        rows = _broken_at_gaps(rows)
        shading = {"transform": axes.get_xaxis_transform(), "color": VERMILION, "alpha": 0.12}
        edges = rows.time.to_numpy()[:, None] + [-0.5, 0.5]
        within = np.repeat(rows.seizure.to_numpy() == 1, 2)
        axes.fill_between(edges.ravel(), 0, 1, where=within, lw=0, label="seizure", **shading)
        if traces.sd.any():
            spread = (rows["mean"] - rows.sd).clip(0), (rows["mean"] + rows.sd).clip(upper=1)
            axes.fill_between(
                rows.time, rows["min"], rows["max"], color="0.82", lw=0, label="all electrodes"
            )
            axes.fill_between(rows.time, *spread, color=SKY, lw=0, label="mean ± SD")
        label = "mean" if traces.sd.any() else "correlation integral"
        axes.plot(rows.time, rows["mean"], color=BLUE, linewidth=0.8, label=label)
        if np.isfinite(cut.cut) and cut.statistic != "sd":
            axes.axhline(cut.cut, **BASELINE | {"color": INK}, label=_threshold_label(cut))
        else:
            axes.plot([], linestyle="", label=_threshold_label(cut))
        if is_marked:
            axes.axvline(0, color=VERMILION, linewidth=0.9)
        axes.set(title=f"({letter}) {name}, a {roles.role[name]} file", xmargin=0)
    grid[-1].set_xlabel(f"Time from the {'onset' if is_marked else 'start'} (s)")
    grid[-1].set_ylim(bottom=0)
    figure.supylabel(f"Correlation integral, radius {results.params['radius']:g} {results.unit}")
    legend_above(figure)
    return figure


def fig3_patients(results: PlotResults) -> Figure:
    patients = results["patients"].dropna(subset="mean")
    if len(patients) < 2:
        return not_drawn("comparing patients needs two or more.")
    figure, (spread, gain) = panels(2, 0.95, narrowest=3)
    mean = patients["mean"]
    spread.set(title="(a) Each patient, over the classifiers", xlabel="Mean accuracy")
    spread.set_ylabel("SD of accuracy")
    gain.set(title="(b) Against never raising an alarm", ylabel="Mean accuracy")
    gain.set_xlabel("Accuracy of never raising an alarm")
    gain.axline((mean.min(), mean.min()), slope=1, **BASELINE)
    _named_points(spread, mean, patients.sd, patients.patient)
    _named_points(gain, patients.baseline, mean, patients.patient)
    return figure


def fig4_classifiers(results: PlotResults) -> Figure:
    ours, paper = results["table3"], results["ranking"].query("measure == 'accuracy'")
    if ours.sd.isna().any():
        return not_drawn("an SD across patients needs two patients or more.")
    figure, (left, right) = panels(2, 0.85, narrowest=3)
    left.axvline(ours.baseline[0], **BASELINE, label=NO_ALARM)
    for axes, title in ((left, "(a) Ours, by classifier number"), (right, "(b) Published")):
        axes.set(title=title, xlabel="Mean accuracy", ylabel="SD across patients")
    legend_above(figure)
    _named_points(left, ours["mean"], ours.sd, ours.classifier)
    _named_points(right, paper.paper_mean, paper.paper_sd, paper.classifier)
    return figure


def ranking(results: PlotResults) -> Figure:
    table = results["over_splits"].sort_values("paper_mean", ascending=False)
    across, count = columns(2, narrowest=3), table.parameter.nunique()
    figure = new_figure(inches=(0.19 * count + 0.3) * 2 / across + 0.7)
    grid = figure.subplots(2 // across, across, sharex=True, sharey=True).ravel()
    places = np.arange(count)
    for axes, letter, (measure, words) in zip(grid, "ab", MEASURES.items(), strict=True):
        rows = table[table.measure == measure]
        axes.hlines(places, rows.low, rows.high, color=BLUE)
        axes.plot(rows["mean"], places, "o", color=BLUE, label="ours, 95% interval")
        axes.plot(rows.paper_mean, places, **PUBLISHED_POINT, label="published")
        axes.axvline(rows.chance.iloc[0], **BASELINE, label="the best constant answer")
        axes.set_yticks(places, _labels(rows))
        axes.set(title=f"({letter}) {words.capitalize()}", xlabel="Mean on the test files")
        axes.set_ylim(count - 0.4, -0.6)
        axes.label_outer()
    legend_above(figure)
    return figure


def transfer(results: PlotResults) -> Figure:
    table = results["carried"]
    patients = [*table.patient.unique()]
    if len(patients) < 2:
        return not_drawn("carrying thresholds between patients needs two patients or more.")
    figure, grid = panels(2, 1.08, narrowest=3, sharex=True, sharey=True)
    lowest = min(0.5, np.floor(table.balanced.min() * 10) / 10)
    titles = {
        INTEGRAL: "(a) Correlation integral",
        BEST_ON_REFERENCE: "(b) Each patient's best parameter",
    }
    for axes, (name, title) in zip(grid, titles.items(), strict=True):
        scores = table.balanced[table.parameter == name].to_numpy().reshape(len(patients), -1)
        inches = (figure_width() - 0.9) / columns(2, narrowest=3)
        image = _heat_map(axes, scores, patients, patients, SEQUENTIAL, lowest, inches)
        _name_ticks(axes, "y", patients, inches)
        axes.set(title=title, xlabel="Tested on", ylabel="Thresholds learned on")
        axes.label_outer()
    figure.colorbar(image, ax=grid, location="bottom", aspect=40, label="Balanced accuracy")
    return figure


def _threshold_label(cut: pd.Series) -> str:
    if np.isinf(cut.cut):
        is_never = (cut.cut > 0) == (cut.alarm == "above")
        return f"the best threshold {'never' if is_never else 'always'} raises an alarm"
    if cut.statistic == "sd":
        return "the threshold is on the SD"
    return f"threshold on the {cut.statistic}"


def _labels(rows: pd.DataFrame) -> list[str]:
    return [f"{name} ({n})" for n, name in zip(rows.classifier, rows.parameter, strict=True)]


def _heat_map(
    axes: Axes,
    grid: Array,
    patients: list[str],
    rows: list[str],
    colours: str,
    lowest: float,
    inches: float,
) -> AxesImage:
    """`inches` is about how wide the panel will be."""
    image = axes.imshow(grid, cmap=colours, vmin=lowest, vmax=1, aspect="auto")
    _name_ticks(axes, "x", patients, inches)
    axes.set_yticks(range(len(rows)), rows)
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    if len(patients) <= _MOST_NUMBERED:
        for (row, column), value in np.ndenumerate(grid):
            colour = "white" if np.mean(image.cmap(image.norm(value))[:3]) < 0.5 else INK
            text = f"{value:.2f}".removeprefix("0")[:3]
            style: Params = {"color": colour, "size": "small", "in_layout": False}
            axes.text(column, row, text, ha="center", va="center", **style)
    return image


def _name_ticks(axes: Axes, side: str, names: list[str], inches: float) -> None:
    """Every name, or every so many where they would not fit."""
    step = int(np.ceil(len(names) * _INCHES_A_NAME / inches))
    is_crowded = len(names) * max(map(len, names)) * _INCHES_A_NAME > inches
    style: Params = {"fontsize": "x-small"} if len(names) > 12 else {}
    if side == "x":
        axes.set_xticks(range(0, len(names), step), names[::step], **style)
        axes.tick_params("x", labelrotation=90 if is_crowded else 0)
    else:
        axes.set_yticks(range(0, len(names), step), names[::step], **style)


def _broken_at_gaps(rows: pd.DataFrame) -> pd.DataFrame:
    """An empty row in each gap, so that no line is drawn across it."""
    gaps = rows.time[rows.time.diff() > 1.5] - 1
    return pd.concat([rows.astype({"seizure": float}), gaps.to_frame()]).sort_values("time")


def _named_points(axes: Axes, x: pd.Series, y: pd.Series, names: pd.Series) -> None:
    """A scatter plot with each point's name beside it, or left off if no place nearby is free."""
    points = np.column_stack([x, y])
    axes.plot(x, y, "o", color=BLUE)
    axes.margins(0.14)
    axes.autoscale_view()
    axes.locator_params(nbins=5)
    # The layout may yet shrink the panel a little.
    inches = 0.9 * np.array(axes.bbox.size) / axes.figure.dpi
    em = 0.83 * mpl.rcParams["font.size"] / 72 / inches
    origins = axes.transLimits.transform(points)
    # The centre and half the size of all that is drawn, as fractions of the panel.
    centres, halves = origins, np.tile(0.4 * em, (len(points), 1))
    for point, origin, name in zip(points, origins, map(str, names), strict=True):
        half = em * [0.33 * len(name) + 0.1, 0.6]
        places = origin + np.column_stack([_STEPS.real, _STEPS.imag]) * (half + 0.6 * em)
        is_clear = (abs(places[:, None] - centres) > halves + half).any(axis=2).all(axis=1)
        is_free = is_clear & (abs(places - 0.5) < 0.5 - half).all(axis=1)
        if is_free.any():
            place = places[is_free.argmax()]
            centres, halves = np.vstack([centres, place]), np.vstack([halves, half])
            line = {"arrowstyle": "-", "color": GREY, "linewidth": 0.5, "shrinkA": 0, "shrinkB": 2}
            axes.annotate(
                name,
                point,
                place,
                textcoords="axes fraction",
                ha="center",
                va="center",
                size="small",
                arrowprops=line if is_free.argmax() >= len(_DIRECTIONS) else None,
                in_layout=False,
            )
