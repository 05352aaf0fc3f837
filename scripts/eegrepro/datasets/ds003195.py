"""OpenNeuro's ds003195: the trial's placebo arm."""

from eegrepro.datasets.neuroepo import plan, prepare

__all__ = ["plan", "prepare"]
