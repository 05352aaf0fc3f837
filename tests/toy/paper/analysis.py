import pandas as pd
from scipy.stats import ttest_ind

from eegrepro.study.analysis import Analysis, Measurement


def analyse(study):
    table = pd.DataFrame({"group": i.entry.group, "sd": float(i["sd"])} for i in study.items)
    patients, controls = (table.sd[table.group == group] for group in ("epilepsy", "control"))
    interval = ttest_ind(patients, controls).confidence_interval()
    louder = Measurement(patients.mean() - controls.mean(), *interval)
    offers = {"people a group": min(len(patients), len(controls))}
    return Analysis({"amplitudes": table}, {"louder": louder}, available=offers)
