"""From a study to the measurement of its claims: all that calibration has to run."""

from typing import NamedTuple

import pandas as pd

from eegrepro.errors import refuse
from eegrepro.papers.tito.cohort import marks_passed_over
from eegrepro.papers.tito.labels import File
from eegrepro.papers.tito.limits import radius_doubt, radius_misfits, ranked_parameters
from eegrepro.papers.tito.narrowing import log_ratios
from eegrepro.papers.tito.outcomes import outcomes, skills
from eegrepro.papers.tito.parameters import (
    GAINS,
    LINE_LENGTH,
    MEASURES,
    SURROGATE,
    UNIT_VARIANCE,
    amplified,
)
from eegrepro.papers.tito.patients import Patient, gather
from eegrepro.papers.tito.printed import printed_outcomes
from eegrepro.papers.tito.reading import Reading
from eegrepro.papers.tito.splits import Splits, carried
from eegrepro.recording import Array
from eegrepro.study.analysis import Analysis
from eegrepro.study.study import Study


class Measured(NamedTuple):
    """`analysis` has no tables yet. `cohort` is of the patients who could be tested."""

    analysis: Analysis
    files: list[File]
    patients: list[Patient]
    cohort: list[Splits]
    readings: list[Reading]
    carried: Array
    ratios: pd.DataFrame


def testable(files: list[File], patients: list[Patient]) -> list[Patient]:
    """Refuses a study in which no patient can be tested."""
    tested = [patient for patient in patients if not patient.fault]
    if not tested:
        faults = [f"{patient.name}: {patient.fault}" for patient in patients]
        faults += [f"{file.item.entry.recording}: {file.fault}" for file in files if file.fault]
        refuse(
            "tito needs a patient with a seizure in two files or more, by their marks or by the "
            "`group` ictal, and with other windows too.",
            [*marks_passed_over(files), *faults],
        )
    return tested


def measure(study: Study) -> Measured:
    files, patients = gather(study)
    tested = testable(files, patients)
    used = [file for patient in tested for file in patient.files]
    parameters, warnings = ranked_parameters(used)
    controls, gains = (
        [name for name in names if all(name in file.names for file in used)]
        for names in ((LINE_LENGTH, UNIT_VARIANCE, SURROGATE), [amplified(g) for g in GAINS])
    )
    cohort, rows, misfits = [], [], {}
    for patient in tested:
        windows = patient.windows([*dict.fromkeys(parameters + controls + gains)])
        detectors = {name: windows.series[name] for name in parameters + controls}
        cohort.append(Splits(patient, windows._replace(series=detectors), parameters, study.params))
        rows += log_ratios(patient, windows)
        misfits[patient] = radius_misfits(patient, windows, study.params)

    readings = [Reading(cohort, each) for each in MEASURES]
    transfer, ratios = carried(cohort), pd.DataFrame(rows)
    radius_warning, doubt = radius_doubt(misfits, study.params)
    analysis = Analysis(
        tables={},
        outcomes=outcomes(readings, transfer, ratios, study.params["seed"], doubt)
        | printed_outcomes(),
        skills=skills(readings[-1]),
        available={
            "patients": len(tested),
            "seizures": sum(patient.seizures for patient in tested),
            "parameters": len(parameters),
            "seizures with other time on several electrodes": len(ratios),
        },
        warnings=[*warnings, *radius_warning],
    )
    return Measured(analysis, files, patients, cohort, readings, transfer, ratios)
