"""The ranking as a figure."""

from matplotlib.figure import Figure

from eegrepro.feature_sets.names import label
from eegrepro.plots.controls import controls as controls
from eegrepro.plots.style import BASELINE, BLUE, GREY, PUBLISHED_LINE, legend_above, panels
from eegrepro.study.results import PlotResults


def ranking(results: PlotResults) -> Figure:
    table, differences = results["ranking"], results["differences"]
    best = table.features[0]
    behind = differences[differences.features == best]
    figure, (scores, gaps) = panels(2, 0.75, narrowest=3)
    places = {name: place for place, name in enumerate(table.features)}
    for axes, names, middle, rows in (
        (scores, table.features, table.accuracy, table),
        (gaps, behind.against, behind.difference, behind),
    ):
        axes.hlines(names.map(places), rows.low, rows.high, color=BLUE)
        axes.plot(middle, names.map(places), "o", color=BLUE)
        axes.set(ylabel="Features", ylim=(len(table) - 0.5, -0.5))
    labels = [label(name, results.params) for name in table.features]
    gaps.set_yticks(range(len(table)), labels)
    scored = [f"{name}: {value:.3f}" for name, value in zip(labels, table.accuracy, strict=True)]
    scores.set_yticks(range(len(table)), scored)
    # A baseline far below every score would squeeze them together, so it stays in the legend.
    limits, baseline = scores.get_xlim(), table.baseline[0]
    scores.axvline(baseline, **BASELINE, label=f"always the largest group: {baseline:.3f}")
    if baseline < limits[0] - 0.1:
        scores.set_xlim(limits)
    if published := results.params["published"]:
        scores.axvline(published, **PUBLISHED_LINE, label=f"published: {published:g}", zorder=0)
    scores.set(title="(a) Nested cross-validation", xlabel="Accuracy, with 95% interval")
    gaps.axvline(0, color=GREY, linewidth=0.7)
    gaps.locator_params("x", nbins=5)
    gaps.set(title="(b) Behind the highest", xlabel="Paired difference in accuracy")
    legend_above(figure)
    return figure
