"""One matrix of features a recording, and which of its columns each detector may see."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

import numpy as np

from eegrepro.detection.seconds import seconds_since_gap
from eegrepro.errors import InputError
from eegrepro.feature_sets.registry import names_in
from eegrepro.recording import Array, Params
from eegrepro.seeds import stream
from eegrepro.study.study import Item

# Two controls, which meet the same classifier. No set can have a name with a space in it.
NOISE, POSITION = "random numbers", "position alone"
_POSITION_COLUMNS, _NOISE_COLUMNS = 2, 4


class Columns:
    """The layout of the matrix that `read` gives: every set's features, then the controls'.

    `of` has the columns of each set, subset and control, and `ranked` names those that see EEG.
    Only features that every recording has are kept: a low rate, for one, lacks the highest bands.
    `notes` say what was left out.
    """

    def __init__(self, items: Sequence[Item], params: Params) -> None:
        self.notes: list[str] = []
        self._seed = params["seed"]
        shared = {name: self._shared_features(name, items) for name in names_in(params)}
        self._features = {name: features for name, features in shared.items() if features}
        if not self._features:
            raise InputError(f"No feature set applies to these recordings. {' '.join(self.notes)}")

        self.of = {name: self._matching(name, "*") for name in self._features}
        for name, subset in params["subsets"].items():
            if name in (*shared, "pooled", NOISE, POSITION):
                raise InputError(f"subsets.{name}: a feature set has that name; choose another")
            if subset and (found := self._matching(subset["of"], subset["values"])):
                self.of[name] = found
            elif subset:
                lacking = f"no value of {subset['of']} here matches {subset['values']}"
                self.notes.append(f"The subset {name} is left out: {lacking}.")
        count = sum(map(len, self._features.values()))
        self.of["pooled"] = [*range(count)]
        self.ranked = [*self.of]
        if params["detector"] not in self.ranked:
            raise InputError(
                f"The `detector` is {params['detector']}, but the features that apply to these "
                f"recordings are {', '.join(self.ranked)}. {' '.join(self.notes)}"
            )
        self.of[POSITION] = [count + i for i in range(_POSITION_COLUMNS)]
        self.of[NOISE] = [count + _POSITION_COLUMNS + i for i in range(_NOISE_COLUMNS)]

    def read(self, item: Item) -> Array:
        """The recording's (seconds, columns)."""
        parts = []
        for name, features in self._features.items():
            stored = item[f"names.{name}"].tolist()
            parts.append(item[f"values.{name}"][:, [stored.index(each) for each in features]])
        times = item["times"]
        position = np.log1p(np.column_stack([times, seconds_since_gap(times)]))
        rng = stream(self._seed, "detection noise", item.entry.recording)
        noise = rng.standard_normal((len(times), _NOISE_COLUMNS))
        return np.hstack([*parts, position, noise], dtype=np.float32)

    def _matching(self, name: str, pattern: str) -> list[int]:
        """The columns of that set's features whose names match."""
        layout = [(of, feature) for of, features in self._features.items() for feature in features]
        return [
            column
            for column, (of, feature) in enumerate(layout)
            if of == name and fnmatchcase(feature, pattern)
        ]

    def _shared_features(self, name: str, items: Sequence[Item]) -> list[str]:
        """The names of those features of the set that every recording has."""
        stored = []
        for item in items:
            stored.append(item[f"names.{name}"].tolist())
            if not stored[-1]:
                where = f" for {item.entry.recording}" if len(stored) > 1 else ""
                self.notes.append(f"The set {name} is left out{where}: {item[f'why_not.{name}']}.")
                return []
        shared = set(stored[0]).intersection(*stored)
        if lost := set().union(*stored) - shared:
            self.notes.append(
                f"{len(lost)} values of {name} are left out: some recordings lack them."
            )
        return [feature for feature in stored[0] if feature in shared]
