"""Signal processing on arrays, with time on the last axis. It knows no file and no paper."""

import lazy_loader

# Importing a kernel loads its machine code, so each is imported only when it is asked for.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
