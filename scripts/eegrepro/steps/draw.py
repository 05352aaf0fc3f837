"""Draw a study's figures from its tables."""

from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from eegrepro.recording import Params
from eegrepro.report.results import PlotResults
from eegrepro.report.style import mark_simulated, use_style

# Without dates in them, the same tables give the same files.
_METADATA = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


def draw(module: str, folder: Path, outputs: Sequence[Path], settings: Params) -> None:
    """Each output is drawn by the function of `module` that has its name."""
    use_style(settings)
    results = PlotResults(folder)
    for name in dict.fromkeys(path.stem for path in outputs):
        figure = getattr(import_module(module), name)(results)
        if results.simulated:
            mark_simulated(figure)
        for path in sorted(
            (p for p in outputs if p.stem == name), key=lambda p: p.suffix != ".png"
        ):
            figure.savefig(path, metadata=_METADATA.get(path.suffix))
            figure.set_layout_engine("none")  # The layout is half the work, and is now done.
