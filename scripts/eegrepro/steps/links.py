"""Links from a results folder into the cache.

Snakemake deletes a job's outputs before it runs, and touches them after. The outputs of a download
are therefore links: the cache itself can be read-only, or shared by runs that know nothing of each
other. Other jobs wait for a receipt beside the links, since Snakemake cannot plan a job whose input
is a link to a file that has gone.

A link is stale if its file has gone or changed, or if `cache` now names another folder. Planning
must not delete it, since another run may be reading it. Instead it asks for a new edition of the
links. That number is a parameter of the download, so Snakemake runs the job again, and the job
writes the number on the receipt.
"""

import os
from collections.abc import Sequence
from pathlib import Path

from eegrepro.datasets.dataset import Dataset


def edition_wanted(receipt: Path, dataset: Dataset, cache: str) -> int:
    """The edition on the receipt, or the next one if any link is stale."""
    if not receipt.exists():
        return 0
    folder, edition = receipt.with_name("downloads"), int(receipt.read_text() or 0)
    is_current = all(
        _is_current(folder / file.path, Path(cache, file.cache_path)) for file in dataset.files
    )
    return edition if is_current else edition + 1


def write_links(receipt: Path, dataset: Dataset, cached: Sequence[Path], edition: int) -> None:
    """Link to each of the dataset's files, which lie at `cached`, and write the receipt."""
    project = Path.cwd()
    for file, target in zip(dataset.files, cached, strict=True):
        link = receipt.with_name("downloads") / file.path
        link.parent.mkdir(parents=True, exist_ok=True)
        # A link within the project folder is relative, so that the folder can be renamed.
        start, end = link.parent.resolve(), target.resolve()
        is_within = start.is_relative_to(project) and end.is_relative_to(project)
        link.symlink_to(os.path.relpath(end, start) if is_within else target)
    receipt.write_text(f"{edition}\n")


def _is_current(link: Path, cached: Path) -> bool:
    try:
        return link.samefile(cached) and cached.stat().st_mtime <= link.lstat().st_mtime
    except OSError:
        return False
