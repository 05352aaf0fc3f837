"""Links from a results folder into the cache.

Snakemake deletes a job's outputs before it runs, and touches them after. The outputs of a download
are therefore links: the cache itself can be read-only, or shared by runs that know nothing of each
other, and a link to a file that has gone counts as missing.
"""

import contextlib
from pathlib import Path


def drop_if_stale(link: Path, cached: Path) -> None:
    """Have the download checked again if the cache has moved, or the file changed since."""
    with contextlib.suppress(OSError):
        if link.readlink() != cached or cached.stat().st_mtime > link.lstat().st_mtime:
            link.unlink()
