import pandas as pd
from scipy.stats import ttest_ind

from eegrepro.study.analysis import Analysis, Feasibility, Measurement

CONTROLS = ("control", "healthy")


def check_study(study):
    controls = sum(item.entry.group in CONTROLS for item in study.items)
    return Feasibility({"people a group": min(controls, len(study.items) - controls)})


def analyse(study):
    available = check_study(study).available
    table = pd.DataFrame({"group": i.entry.group, "sd": float(i["sd"])} for i in study.items)
    is_control = table.group.isin(CONTROLS)
    patients, controls = table.sd[~is_control], table.sd[is_control]
    interval = ttest_ind(patients, controls).confidence_interval()
    louder = Measurement(patients.mean() - controls.mean(), *interval)
    return Analysis({"amplitudes": table}, {"louder": louder}, available=available)
