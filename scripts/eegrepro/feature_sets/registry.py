"""Every feature set by its name: the papers', the two baselines, and a user's own."""

from collections.abc import Iterable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from eegrepro import catalogue
from eegrepro.feature_sets.own import imported, own_set
from eegrepro.recording import Params, Recording
from eegrepro.study.feature_set import FeatureSet, Rows

OF_PAPERS = catalogue.feature_sets()
BUILT_IN = OF_PAPERS | {
    name: f"eegrepro.feature_sets.{name}" for name in ("bandpower", "line_length")
}


@dataclass(frozen=True)
class Configured:
    """A feature set with its settings."""

    name: str
    definition: FeatureSet
    settings: Params

    def rows(self, recording: Recording) -> Iterable[Rows]:
        return self.definition.measure(recording, self.settings)

    def why_not(self, rate: float) -> str:
        return self.definition.why_not(rate, self.settings)


def settings_of(name: str, config: Params, study: Params | None = None) -> dict[str, Any]:
    """All of the config that a set's values depend on, in a form that a job can be handed."""
    if name not in BUILT_IN:
        return dict(config["feature_sets"][name])
    if name not in OF_PAPERS:
        return {}
    described = catalogue.about(name)["feature_set"]
    settings = {key: config[name][key] for key in described["settings"]}
    constants = described.get("constants", {})
    return settings | {key: (study or {}).get(key, value) for key, value in constants.items()}


def configured(name: str, settings: Params) -> Configured:
    """The set of that name, with the settings that `settings_of` gave."""
    if name in BUILT_IN:
        return Configured(name, import_module(BUILT_IN[name]).FEATURE_SET, settings)
    path, _, function = settings["function"].rpartition(":")
    definition = own_set(name, imported(name, path, function), settings.get("seconds", 1.0))
    return Configured(name, definition, settings)


def names_in(params: Params) -> list[str]:
    """The sets that a comparing study ranks: those built in, and then the user's."""
    return [*BUILT_IN, *params.get("own_sets", ())]
