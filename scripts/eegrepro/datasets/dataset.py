"""What is known of a dataset before any of it is downloaded or generated.

An adapter is the module of this package that has a manifest's name, or a paper's simulated.py:

    ABOUT: About
    plan(options) -> Dataset
    prepare(downloads, folder, options) -> list[Entry]

`plan` runs whenever the workflow is parsed, so an adapter's imports must be light. `prepare` runs
as a job: it finds the downloaded files under `downloads`, writes events files or simulated signals
into `folder`, and returns the sheet's rows. It may return fewer recordings than were planned.
"""

from dataclasses import dataclass, field
from typing import Any

from eegrepro.datasets.manifest import RemoteFile
from eegrepro.recording import Params


@dataclass(frozen=True)
class About:
    """What the report says of a source, and the JSON Schema of each option that it takes."""

    title: str
    credit: str
    caveats: tuple[str, ...] = ()
    options: Params = field(default_factory=dict)


@dataclass(frozen=True)
class Dataset:
    """`recordings` gives each recording's files: manifest paths, or a user's absolute paths.

    `planted` holds a simulated cohort's true values, by claim, where they differ from the default;
    None where it plants nothing for a claim. `reading` holds arguments of `read_recording`, and
    `confounds` columns of the sheet; the config overrides both.
    """

    recordings: dict[str, list[str]]
    files: list[RemoteFile] = field(default_factory=list)
    simulated: bool = False
    planted: dict[str, float | str | None] = field(default_factory=dict)
    reading: dict[str, Any] = field(default_factory=dict)
    confounds: tuple[str, ...] = ()

    @property
    def is_rewritten(self) -> bool:
        """Whether `prepare` makes new files of the downloads, so that no other job reads them."""
        return bool(self.files) and not any(self.recordings.values())
