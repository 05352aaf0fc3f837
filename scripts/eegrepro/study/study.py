"""What a paper's analysis is given: each recording's labels and features, and the parameters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from eegrepro.formats.features import Facts
from eegrepro.formats.sheet import Entry
from eegrepro.recording import Array, Params


@dataclass(frozen=True)
class Item:
    """One recording. `item["name"]` is that array of its features.

    `clock` is its start, in seconds from the midnight before its subject's first recording. It is
    None for all of a subject's recordings where their start times cannot be believed.
    """

    entry: Entry
    facts: Facts
    arrays: Mapping[str, Array]
    clock: float | None = None

    def __getitem__(self, name: str) -> Array:
        return self.arrays[name]


@dataclass(frozen=True)
class Study:
    """`items` are in the order of `clock.in_recorded_order`, whatever the sheet's order.

    `is_own_data` says that these are the paper's own data, and all of them. `confounds` are columns
    of the sheet. `processes` is how many the analysis may use.
    """

    items: list[Item]
    params: Params
    is_own_data: bool = False
    left_out: list[Item] = field(default_factory=list)
    processes: int = 1
    confounds: Sequence[str] = ()

    @property
    def entries(self) -> list[Entry]:
        return [item.entry for item in self.items]

    @property
    def feature_version(self) -> int:
        """The oldest format among the feature files. An older one lacks later controls' arrays."""
        return min(item.facts.version for item in self.items)
