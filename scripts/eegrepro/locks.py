"""A lock between processes, for work that is only wasted if two of them do it at once."""

import contextlib
import fcntl
from collections.abc import Iterator
from pathlib import Path


@contextlib.contextmanager
def locked(path: Path) -> Iterator[None]:
    """Wait for the lock on `path`, and hold it. Where none can be taken, go on without it."""
    with contextlib.ExitStack() as stack:
        # The folder may be read-only, and some Lustre mounts have no locks.
        with contextlib.suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            # NFS gives an exclusive lock only on a file that is open for writing.
            fcntl.flock(stack.enter_context(path.open("a")), fcntl.LOCK_EX)
        yield
