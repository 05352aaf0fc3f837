"""A progress bar in place of Snakemake's account of every job."""

import sys
from typing import Any

from tqdm import tqdm

_FORMAT = "{percentage:3.0f}% |{bar:12}| {remaining} left, {desc}"


class Progress:
    """A bar that shows nothing until it is started."""

    def __init__(self) -> None:
        self._bar: Any = None

    def start(self, jobs: int) -> None:
        self._bar = tqdm(
            total=jobs,
            desc="starting",
            bar_format=_FORMAT,
            ascii=" =",
            mininterval=3 if sys.stderr.isatty() else 10,
            miniters=0,
            smoothing=0,
            leave=False,
        )

    def name_step(self, step: str) -> None:
        if self._bar:
            self._bar.set_description_str(step[:44], refresh=False)
            self._bar.update(0)

    def advance_to(self, jobs: int) -> None:
        if self._bar:
            self._bar.update(jobs - self._bar.n)

    def clear(self) -> None:
        """Make room for a message. The bar comes back with the next job."""
        if self._bar:
            self._bar.clear()

    def close(self) -> None:
        if self._bar:
            self._bar.close()
