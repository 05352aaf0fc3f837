"""Draw studies' figures from their tables."""

from collections.abc import Iterable, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import matplotlib as mpl
from fontTools.subset import Options
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from eegrepro.parallel import in_parallel
from eegrepro.plots.style import mark_simulated, not_drawn, use_style
from eegrepro.recording import Params
from eegrepro.study.results import PlotResults

# Without dates in them, the same tables give the same files. A PNG at level 3 is a tenth larger
# than at the default, and is compressed in two thirds of the time.
_SAVING: dict[str, dict[str, Any]] = {
    ".pdf": {"metadata": {"CreationDate": None}},
    ".svg": {"metadata": {"Date": None}},
    ".png": {"pil_kwargs": {"compress_level": 3}},
}
_NO_LAYOUT: Any = {"figure.constrained_layout.use": False}
_OUTDATED = "an earlier version wrote these tables, and they lack what it needs. Rerun the study."
# A PDF's glyphs are already placed, and cutting its fonts' layout tables down to them takes a fifth
# of all drawing. matplotlib has no setting for this; if fontTools renames its list, it only slows.
getattr(Options, "_drop_tables_default", []).extend(["GDEF", "GPOS", "GSUB", "MATH", "kern"])


def draw(
    module: str, folder: Path, outputs: Sequence[Path], settings: Params, processes: int = 1
) -> None:
    """Each output is drawn from the tables in `folder`, by the function of `module` of its name."""
    draw_studies([(module, folder, outputs)], settings, processes)


def draw_studies(
    studies: Iterable[tuple[str, Path, Sequence[Path]]], settings: Params, processes: int
) -> None:
    """The same for several studies, which then share their imports and their processes."""
    figures: dict[tuple[str, Path, str], list[Path]] = {}
    for module, folder, outputs in studies:
        import_module(module)
        for path in outputs:
            figures.setdefault((module, folder, path.stem), []).append(path)
    in_parallel(min(processes, len(figures)), partial(_save, settings), figures, figures.values())


def figure_of(module: str, results: PlotResults, name: str) -> Figure:
    """One figure, in the style that is in use."""
    function = getattr(import_module(module), name)
    try:
        figure: Figure = function(results)
    except (OSError, LookupError, AttributeError, TypeError, ValueError):
        if not results.is_outdated:
            raise
        figure = not_drawn(_OUTDATED)
    if results.simulated:
        mark_simulated(figure)
    return figure


def _save(settings: Params, which: tuple[str, Path, str], files: list[Path]) -> None:
    module, folder, name = which
    use_style(settings)
    figure = figure_of(module, PlotResults(folder), name)
    why_not_drawn = str(figure.get_label())
    _freeze_layout(figure)
    for path in files:
        if why_not_drawn == _OUTDATED and path.exists():
            # The recordings may be gone, and then the old drawing could never be made again.
            path.touch()
            continue
        options = _SAVING.get(path.suffix, {})
        if why_not_drawn and path.suffix == ".png":
            options = {"metadata": {"Not drawn": why_not_drawn}}  # The report reads this.
        with mpl.rc_context(_NO_LAYOUT):
            figure.savefig(path, **options)


def _freeze_layout(figure: Figure) -> None:
    """Lay the figure out once. While it has any layout engine, each saving draws it twice."""
    figure.set_dpi(mpl.rcParams["savefig.dpi"])
    FigureCanvasAgg(figure)
    if figure.axes and (engine := figure.get_layout_engine()):
        engine.execute(figure)
    with mpl.rc_context(_NO_LAYOUT):
        figure.set_layout_engine(None)
