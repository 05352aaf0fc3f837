"""What the check foretells of a study is what its real extraction and analysis then do."""

from importlib import import_module

import pytest

from bids_folder import write_edf, write_tsv
from eegrepro import InputError, catalogue, read_recording
from eegrepro.check.plan import task_of
from eegrepro.check.studies import CANNOT_RUN, checks_of, item_for, study_status
from eegrepro.formats.sheet import read_sheet
from eegrepro.steps.config import load_config
from eegrepro.steps.extract import facts_of
from eegrepro.steps.load import assemble
from eegrepro.steps.plan import Plan
from support import extracted

PATIENTS, BOTH = ["epilepsy"] * 2, ["control", "epilepsy"]
SEIZURE = ["20|5|seizure"]
HV = {"seconds": 65, "marks": ["32|0|HV start", "64|0|HV end"]}


def sheet_of(folder, groups, marks=(), subject=None, odd=None, **options):
    """A file for each of `groups`, all with these marks. `odd` changes the first file."""
    rows = ["path|subject|group|events"]
    write_tsv(folder / "marks.tsv", "onset|duration|trial_type", *marks)
    for number, group in enumerate(groups):
        own = {"seconds": 30, "rate": 256, **options, **(odd if odd and not number else {})}
        write_edf(folder / f"{number}.edf", seed=number, **own)
        rows.append(f"{number}.edf|{subject or number}|{group}|marks.tsv")
    return write_tsv(folder / "sheet.tsv", *rows)


class Both:
    """One study, as the check sees it and as it really runs."""

    def __init__(self, paper, sheet, **params):
        study = {"paper": paper, "dataset": "lab", "params": params}
        config = {"datasets": {"lab": {"sheet": str(sheet)}}, "studies": [study]}
        self.task = task_of(Plan(load_config(config)), "lab")
        self.paper, self.sheet, self.params = paper, sheet, self.task["studies"][paper]
        self.items = []
        for entry in read_sheet(sheet):
            recording = read_recording(entry.path, entry.rate, events=entry.events)
            self.items.append(item_for(paper, entry, recording, facts_of(recording), self.params))

    def foretold(self):
        return study_status(self.paper, self.items, self.params, self.task)

    def expected(self):
        return checks_of(self.paper)[1](assemble(self.items, self.params))

    def real(self):
        package = catalogue.PAPERS[self.paper]
        features = import_module(f"{package}.features")
        extract = getattr(features, "first_pass", None) or features.extract
        study = extracted(extract, self.sheet, self.sheet.parent / "features", self.params)
        return import_module(f"{package}.analysis").analyse(study)


def test_every_study_states_its_requirements():
    assert all(all(checks_of(paper)) for paper in catalogue.PAPERS)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("paper", "cohort", "params", "cause"),
    [
        ("yucel", {"groups": PATIENTS, "seconds": 6}, {}, "two groups of 2 people"),
        ("yucel", {"groups": BOTH, "rate": 100}, {}, "to hold the gamma"),
        ("yucel", {"groups": BOTH}, {"channel": "O1"}, "has no channel O1"),
        ("tito", {"groups": ["epilepsy"], "marks": SEIZURE}, {}, "one file with a seizure"),
        ("tito", {"groups": PATIENTS, "subject": "a"}, {}, "no file with a seizure"),
        ("tito", {"groups": PATIENTS, "rate": 20}, {}, "cannot hold the alpha band"),
        ("shrestha", {"groups": PATIENTS, "rate": 4}, {}, "cannot hold two of"),
        ("shrestha", {"groups": PATIENTS, "rate": 20}, {}, "sampled too slowly"),
        ("shrestha", {"groups": PATIENTS, "seconds": 12}, {}, "too short for 10 s of background"),
        ("fukami", {"groups": BOTH}, {}, "no mark for 'hyperventilation'"),
        ("fukami", {"groups": BOTH, **HV, "seconds": 50}, {}, "left with no recording"),
        ("fukami", {"groups": BOTH, "subject": "a", **HV}, {}, "both as controls and as patients"),
        ("sakkalis", {"groups": BOTH, "seconds": 8}, {}, "too short"),
        ("sakkalis", {"groups": BOTH}, {"rate": 400}, "cannot fill a `rate`"),
        ("sakkalis", {"groups": BOTH}, {"marks": ["rest"]}, "no such mark"),
        ("comparison", {"groups": BOTH}, {"seconds": 5}, "two groups of 4 people"),
        ("comparison", {"groups": BOTH, "seconds": 20}, {}, "no unbroken 23.5 s"),
        ("comparison", {"groups": BOTH * 4, "odd": {"rate": 200}}, {"seconds": 5}, "one rate"),
        ("detection", {"groups": PATIENTS, "seconds": 1}, {}, "no two unbroken seconds"),
    ],
)
def test_a_study_that_cannot_run_stops_for_the_reason_foretold(
    tmp_path, paper, cohort, params, cause
):
    study = Both(paper, sheet_of(tmp_path, **cohort), **params)
    _, status, (reason,) = study.foretold()
    assert status == CANNOT_RUN
    assert cause in reason
    with pytest.raises(InputError, match=cause):
        study.real()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("paper", "cohort"),
    [
        ("tito", {"groups": PATIENTS * 2, "subject": "a", "marks": SEIZURE, "rate": 64}),
        ("shrestha", {"groups": PATIENTS, "seconds": 130, "marks": ["100|9|seizure"]}),
        ("shrestha", {"groups": PATIENTS, "seconds": 130, "rate": 128}),
        ("fukami", {"groups": BOTH * 2, "rate": 64, **HV}),
        ("sakkalis", {"groups": BOTH * 3, "rate": 100, "odd": {"channels": ("C3", "O1")}}),
    ],
)
def test_what_the_data_offer_to_the_claims_is_foretold(tmp_path, paper, cohort):
    study = Both(paper, sheet_of(tmp_path, **cohort))
    assert "claims will not be tested" in study.foretold().reasons[0]
    assert study.expected().available.items() <= study.real().available.items()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("cohort", "scored"),
    [
        ({"groups": ["epilepsy"], "marks": SEIZURE}, set()),
        ({"groups": PATIENTS, "marks": SEIZURE}, {"others"}),
        ({"groups": PATIENTS, "marks": SEIZURE, "subject": "a"}, {"own"}),
    ],
)
def test_the_scopes_that_detection_scores_are_foretold(tmp_path, cohort, scored):
    study = Both("detection", sheet_of(tmp_path, **cohort))
    _, status, reasons = study.foretold()
    warnings = " ".join(reasons)
    assert status == ("can run in part" if scored else "can test nothing")
    assert {scope for scope in ("own", "others") if f"`{scope}`" not in warnings} == scored
    assert set(study.real().tables["patients"].scope) == scored


@pytest.mark.slow
def test_a_cohort_that_meets_every_need_can_run(tmp_path):
    sheet = sheet_of(tmp_path, ["healthy", "interictal", "ictal"] * 80, seconds=24, channels=["C3"])
    assert Both("yucel", sheet).foretold()[1:] == ("can run", [])
