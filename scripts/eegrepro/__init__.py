"""Five epilepsy EEG papers, reimplemented. The public names are these and those of `dsp`."""

import lazy_loader

# Each job imports only what it uses; __init__.pyi lists the names.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
