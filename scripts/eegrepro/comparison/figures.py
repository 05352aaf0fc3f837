"""The ranking as a figure."""

from matplotlib.figure import Figure

from eegrepro.report.results import PlotResults
from eegrepro.report.style import BASELINE, BLUE, PUBLISHED_LINE, new_figure


def ranking(results: PlotResults) -> Figure:
    table, differences = results["ranking"], results["differences"]
    best = table.features[0]
    behind = differences[differences.features == best]
    figure = new_figure(0.38)
    scores, gaps = figure.subplots(1, 2, sharey=True, width_ratios=(3, 2))
    for axes, names, middle, rows in (
        (scores, table.features, table.accuracy, table),
        (gaps, behind.against, behind.difference, behind),
    ):
        axes.hlines(names, rows.low, rows.high, color=BLUE)
        axes.plot(middle, names, "o", color=BLUE)
    for row in table.itertuples():
        above = {"xytext": (0, 4), "textcoords": "offset points", "ha": "center", "size": "small"}
        scores.annotate(f"{row.accuracy:.3f}", (row.accuracy, row.features), **above)
    scores.axvline(table.baseline[0], **BASELINE, label="always the largest group")
    if published := results.params["published"]:
        scores.axvline(
            published, **PUBLISHED_LINE, label=f"best published: {published:g}", zorder=0
        )
    scores.set(title="(a) Nested cross-validation", xlabel="Accuracy, with 95% interval")
    scores.set(ylabel="Features", ylim=(len(table) - 0.5, -0.8))
    gaps.axvline(0, **BASELINE)
    gaps.set(title=f"(b) Behind {best}", xlabel="Paired difference in accuracy")
    figure.legend(loc="outside upper center", ncols=2)
    return figure
