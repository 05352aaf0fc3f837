"""OpenNeuro's ds003194: the trial's NeuroEPO arm."""

from eegrepro.datasets.neuroepo import plan, prepare

__all__ = ["plan", "prepare"]
