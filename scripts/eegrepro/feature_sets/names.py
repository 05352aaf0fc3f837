"""What a feature set is called in a figure and in a sentence. `params` are the study's."""

from eegrepro import catalogue
from eegrepro.recording import Params

_BASELINES = {"bandpower": "band power", "line_length": "line length"}


def label(name: str, params: Params) -> str:
    """`Tito et al.` or `band power`. A user's own set keeps its name."""
    if name in catalogue.feature_sets():
        return str(catalogue.about(name)["authors"])
    if params.get("subsets", {}).get(name):
        return name.replace("_", " ")
    return _BASELINES.get(name, name)


def phrase(name: str, params: Params) -> str:
    """`Tito et al.'s features`, `band power` or `your set mine`."""
    if name == "pooled":
        return "the pooled features"
    if name in catalogue.feature_sets():
        return f"{label(name, params)}'s features"
    if subset := params.get("subsets", {}).get(name):
        if subset["of"] in catalogue.feature_sets():
            return f"{label(subset['of'], params)}'s {label(name, params)}"
        return f"the subset {name}"
    return _BASELINES.get(name, f"your set {name}")
