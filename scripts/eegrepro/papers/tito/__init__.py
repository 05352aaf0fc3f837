"""Tito et al.: twelve parameters ranked as seizure detectors. The method is in method.py."""

import lazy_loader

# Planning a run imports this package, and must not wait for scikit-learn. The stub lists the names.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
