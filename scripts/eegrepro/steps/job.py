"""What every script shares: its log, and errors that reach the terminal as one short message."""

import contextlib
import ctypes
import errno
import gc
import logging
import re
import sys
from collections.abc import Callable, Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from eegrepro.errors import InputError

log = logging.getLogger("eegrepro")
_PREFIX = "eegrepro: "
_ONLY_IN_WRITING = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS)
_MALLOC_MB = {-1: 128, -2: 16, -3: 32}  # M_TRIM_THRESHOLD, M_TOP_PAD and M_MMAP_THRESHOLD


@contextlib.contextmanager
def job(namespace: dict[str, Any]) -> Iterator[Any]:
    """Yields the `snakemake` object that Snakemake has put among a script's globals."""
    snakemake = namespace["snakemake"]
    logging.basicConfig(
        filename=snakemake.log[0], filemode="w", encoding="utf-8", format="%(message)s", force=True
    )
    logging.captureWarnings(True)
    log.setLevel(logging.INFO)
    try:
        with _less_memory_upkeep():
            yield snakemake
    except InputError as error:
        _fail(str(error))
    except OSError as error:
        log.exception("The system's error:")
        _fail(describe_system_error(error, paths([*snakemake.output, *snakemake.log])))
    except Exception as error:
        log.exception("Unexpected error")
        _fail(
            f"An unexpected {error!r:.300}. {snakemake.log[0]} has the details, for a bug report."
        )


def describe_system_error(error: OSError, outputs: list[Path]) -> str:
    """What the system refused a job. It is called a failure to write only if it is one."""
    # numpy reports a full disk as a short write, with no error number.
    if re.search(r"\d+ requested and \d+ written", str(error)):
        return f"Cannot write {outputs[0]}: {error}; is the disk full?"
    cause = error.strerror or str(error)
    file = Path(str(error.filename)) if error.filename else None
    is_output = file and any(file.absolute().is_relative_to(path.absolute()) for path in outputs)
    if error.errno in _ONLY_IN_WRITING or is_output:
        return f"Cannot write {file or outputs[0]}: {cause}"
    return f"Cannot make {outputs[0]}: {cause}" + (f" ({file})" if file else "")


@contextlib.contextmanager
def _less_memory_upkeep() -> Iterator[None]:
    """Each of these three saves a twentieth to a tenth of the demo's time."""
    # By default Python searches all that is imported for garbage, many times over.
    gc.set_threshold(100_000)
    # And glibc hands each large array's pages back to the system, only to ask for them again.
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        for option, megabytes in _MALLOC_MB.items():
            mallopt(option, megabytes * 2**20)
    yield
    gc.freeze()  # Or Python would search once more on leaving.


def _fail(message: str) -> None:
    log.error("%s%s", _PREFIX, message)
    sys.exit(f"\n{_PREFIX}{message}\n")


def cause_in(log_file: Path) -> str:
    """Why the job with this log failed; empty if the log does not say."""
    text = log_file.read_text("utf-8", errors="replace") if log_file.is_file() else ""
    return text.partition(_PREFIX)[2].strip()


def load_function(name: str) -> Callable[..., Any]:
    """The function that a rule names as `package.module:function`."""
    module, function = name.split(":")
    loaded: Callable[..., Any] = getattr(import_module(module), function)
    return loaded


def paths(files: Any) -> list[Path]:
    """A rule's input or output, which Snakemake gives as one name or as a list."""
    return [Path(files)] if isinstance(files, str) else [Path(file) for file in files]
