"""How often each verdict is right, on simulated cohorts whose truth is known."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import count, islice

import numpy as np
import pandas as pd

from eegrepro.recording import Params
from eegrepro.seeds import stream
from eegrepro.study.analysis import Analysis
from eegrepro.verdicts import VERDICTS, judge

# A paper's claims.py has such a function. It draws one cohort of the paper's size under a scenario,
# and gives it to the code that measures the claims on real data. The scenarios are:
#   null        no effect
#   published   the published effect, and no more
#   overstated  a real effect, whose rates fall short of the published by twice their tolerance
Trial = Callable[[str, np.random.Generator, Params], Analysis]


def calibrated_claims(claims: Mapping[str, Params], scenario: str) -> dict[str, Params]:
    """Those that are measured on signal. Only a rate, tested as `at least`, can be overstated."""
    return {
        name: claim
        for name, claim in claims.items()
        if not claim.get("printed")
        and (scenario != "overstated" or claim.get("test") == "at least")
    }


def simulated_claims(
    trial: Trial, paper: str, claims: Mapping[str, Params], scenario: str, params: Params
) -> Iterator[pd.DataFrame]:
    """The table of claims of one simulated cohort after another, without end."""
    measured = calibrated_claims(claims, scenario)
    for run in count():
        rng = stream(params["seed"], "calibration", paper, scenario, run)
        analysis = trial(scenario, rng, {**params, "seed": int(rng.integers(2**31))})
        outcomes = {name: each for name, each in analysis.outcomes.items() if name in measured}
        yield judge(measured, replace(analysis, outcomes=outcomes), "own data", {})


def calibrate(
    trial: Trial, paper: str, claims: Mapping[str, Params], scenario: str, runs: int, params: Params
) -> pd.DataFrame:
    """The share of `runs` cohorts in which each claim holds, fails, or is left undecided.

    `mean_ours` is the mean of what was measured, which shows what the scenario planted.
    """
    holding, failing = VERDICTS["own data"]
    rows = []
    if calibrated_claims(claims, scenario):
        judged = pd.concat(islice(simulated_claims(trial, paper, claims, scenario, params), runs))
        for claim, own in judged.groupby("claim", sort=False):
            holds, fails = (own.verdict == holding).sum(), (own.verdict == failing).sum()
            shares = holds / runs, fails / runs, (runs - holds - fails) / runs
            mean = pd.to_numeric(own.ours, errors="coerce").mean()
            rows.append((paper, claim, scenario, runs, *shares, mean))
    columns = ["paper", "claim", "scenario", "runs", "holds", "fails", "undecided", "mean_ours"]
    return pd.DataFrame(rows, columns=columns)
