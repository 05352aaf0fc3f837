"""How a run ends: the page of all that finished, the verdicts in brief, and what failed and why."""

import os
import re
import sys
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from eegrepro.recording import Params
from eegrepro.report.formatting import verdict_counts
from eegrepro.report.shown import ShownStudy, shown_studies
from eegrepro.steps.internals import Job
from eegrepro.steps.job import cause_in
from eegrepro.wording import for_terminal

_STUDY = re.compile(r"results/([^/]+)/([^/]+)/(?:study\.json|figures/.+|unplanned)")
_PAGES = {
    "results/report/check.html": "What was read",
    "results/report/demo.html": "The checks on simulated data",
    "results/report/index.html": "The report",
    "results/report/findings.html": "The findings on real data",
}
_CHECK = "results/check/summary.txt"
_WARNINGS_SHOWN = 8
Key = tuple[str, str]


def end_run(jobs: list[Job], config: Params, faults: dict[Key, str]) -> None:
    """`faults` says why each study that could not be planned has no jobs."""
    # Of a cluster's group of jobs that failed, only some have a cause to give.
    causes = {job: _cause(job) for job in jobs if job.has_failed}
    makers = {file: job for job in jobs for file in job.outputs}
    finished, unfinished = _studies(makers, causes)
    folders = [Path("results", *study) for study in finished]
    pages = [page for page in _PAGES if page in makers]
    for page in pages:
        if Path(page).stem in ("index", "demo") and not makers[page].is_done:
            listed = {match.groups() for match in _matches(makers[page].inputs)}
            _write_page(Path(page), listed, finished, faults | unfinished, config)

    lines = [*_brief(shown_studies(folders, config["datasets"]))]
    if _CHECK in makers and makers[_CHECK].is_done:
        lines += Path(_CHECK).read_text(encoding="utf-8").splitlines()
    for cause in dict.fromkeys([*unfinished.values(), *filter(None, causes.values())]):
        studies = [" on ".join(study) for study, why in unfinished.items() if why == cause]
        lines.append(f"\nNot finished: {', '.join(studies) or 'a job'}\neegrepro: {cause}")
    lines.append("")
    lines += [f"{_PAGES[page]}: {Path(page).absolute()}" for page in pages if Path(page).exists()]
    print(for_terminal("\n".join(lines)), file=sys.stderr)


def _matches(files: Collection[str]) -> Iterator[re.Match[str]]:
    return filter(None, map(_STUDY.fullmatch, files))


def _studies(makers: dict[str, Job], causes: dict[Job, str]) -> tuple[list[Key], dict[Key, str]]:
    """The studies that finished, and why each of the others did not."""
    jobs: dict[Key, set[Job]] = {}
    for match in _matches(makers):
        jobs.setdefault((match[1], match[2]), set()).add(makers[match[0]])
    finished, unfinished = [], {}
    for study, own in sorted(jobs.items()):
        if all(job.is_done for job in own):
            finished.append(study)
        else:
            found = (causes.get(job) for job in _with_all_they_need(own))
            unfinished[study] = next(filter(None, found), "It was stopped; the log says why.")
    return finished, unfinished


def _with_all_they_need(jobs: set[Job]) -> list[Job]:
    """These jobs, then those that they need, and so on."""
    found, seen = [*jobs], set(jobs)
    for job in found:
        found += [needed for needed in job.needs if needed not in seen]
        seen.update(job.needs)
    return found


def _cause(job: Job) -> str:
    return next(filter(None, (cause_in(Path(log)) for log in job.logs)), "")


def _write_page(
    page: Path, listed: set[Any], finished: list[Key], unfinished: dict[Key, str], config: Params
) -> None:
    from eegrepro.report.page import write_report

    order = [(study["paper"], study["dataset"]) for study in config["studies"]]
    shown = [study for study in dict.fromkeys([*order, *finished]) if study in finished]
    folders = [Path("results", *study) for study in shown if study in listed]
    write_report(page, folders, unfinished, config)
    if folders:  # Older than its tables, the page is written again by the next complete run.
        before = min((folder / "study.json").stat().st_mtime for folder in folders) - 1
        os.utime(page, (before, before))


def _brief(studies: list[ShownStudy]) -> Iterator[str]:
    for study in studies:
        label = " (simulated: a check, not evidence)" if study.simulated else ""
        outcome = verdict_counts(study.measured) if len(study.claims) else "done"
        yield f"{study.paper} on {study.dataset['name']}{label}: {outcome}"
    concerned: dict[str, list[str]] = {}
    for study in studies:
        for warning in study.warnings:
            concerned.setdefault(warning, []).append(f"{study.paper} on {study.dataset['name']}")
    for warning, names in [*concerned.items()][:_WARNINGS_SHOWN]:
        yield f"Warning, {', '.join(names)}: {warning}"
    if len(concerned) > _WARNINGS_SHOWN:
        yield f"The report has {len(concerned) - _WARNINGS_SHOWN} more warnings."
