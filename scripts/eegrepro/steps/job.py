"""What every script shares: its log, and errors that reach the terminal as one short message."""

import contextlib
import errno
import gc
import logging
import os
import sys
from collections.abc import Callable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from eegrepro.errors import InputError

log = logging.getLogger("eegrepro")


@contextlib.contextmanager
def job(namespace: dict[str, Any]) -> Iterator[Any]:
    """Yields the `snakemake` object that Snakemake has put among a script's globals."""
    snakemake = namespace["snakemake"]
    logging.basicConfig(filename=snakemake.log[0], filemode="w", format="%(message)s", force=True)
    logging.captureWarnings(True)
    log.setLevel(logging.INFO)
    gc.set_threshold(100_000)  # By default Python searches all that is imported, many times over.
    try:
        yield snakemake
    except InputError as error:
        _fail(str(error))
    except Exception as error:
        if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            _fail(f"Cannot write {error.filename or snakemake.output[0]}: {error.strerror}")
        log.exception("Unexpected error")
        raise
    # Every file is closed by now, and tearing down numba, scipy and matplotlib takes 0.3 s a job.
    logging.shutdown()
    sys.stdout.flush()
    os._exit(0)


def _fail(message: str) -> None:
    log.error(message)
    sys.exit(f"\neegrepro: {message}\n")


def load_function(name: str) -> Callable[..., Any]:
    """The function that a rule names as `package.module:function`."""
    module, function = name.split(":")
    loaded: Callable[..., Any] = getattr(import_module(module), function)
    return loaded


def paths(files: Any) -> list[Path]:
    """A rule's input or output, which Snakemake gives as one name or as a list."""
    return [Path(files)] if isinstance(files, str) else [Path(file) for file in files]
