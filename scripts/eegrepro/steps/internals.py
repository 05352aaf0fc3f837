"""Every use of a part of Snakemake that its manual does not promise.

Any release may move these parts, so each function has an answer for when they are gone. The run
then goes on, with Snakemake's own account of it in place of our progress bar and summary.
"""

import functools
import logging
import re
import sys
import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ParamSpec, Protocol, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
_MOVED = (AttributeError, LookupError, TypeError)


def _if_missing(
    answer: Any,
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Have a function return `answer` if Snakemake is not built as the function expects."""

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        @functools.wraps(function)
        def guarded(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Any:
            try:
                return function(*arguments, **keywords)
            except _MOVED:
                return answer

        return guarded

    return decorate


# ---- Planning


@_if_missing([])
def config_folders(workflow: Any) -> list[Path]:
    """The folder in which the command was typed, and those of the config files."""
    return [Path(workflow.workdir_init), *(Path(file).parent for file in workflow.configfiles)]


@_if_missing([])
def asked_targets(workflow: Any) -> list[str]:
    """What the command line asks for. It is known in input functions, and not before."""
    return [*workflow.dag_settings.targets]


@_if_missing(Path("results"))
def results_folder(workflow: Any) -> Path:
    """Where `results/` lies, which another workflow that uses ours as a module may prefix."""
    return Path(workflow.modifier.modify_path("results/"))


@_if_missing(None)
def share_group_size(workflow: Any, group: str, like: str) -> None:
    """Have the profile's `group-components` of the group `like` apply to `group` too."""
    workflow.parent_groupids[group] = like


@_if_missing(False)
def prefer_rule(workflow: Any, rule: str, over: str) -> bool:
    """The `ruleorder` directive, for names that are made in a loop. Returns whether it took."""
    workflow.ruleorder(rule, over)
    return True


@_if_missing(None)
def lift_submission_limit(workflow: Any) -> None:
    """Let local jobs start with no limit on their rate, unless the user has set one.

    Each job's end starts another timer for that limit, and each timer has every waiting input
    looked at once a second. That takes a tenth of a long run.
    """
    if workflow.local_exec and "--max-jobs-per" not in " ".join(sys.argv):
        workflow.scheduler.job_rate_limiter = None


# ---- The jobs of a run


@dataclass(eq=False)
class Job:
    """What became of one job. It is done if it finished in this run or in an earlier one."""

    inputs: list[str]
    outputs: list[str]
    logs: list[str]
    is_done: bool
    has_failed: bool
    needs: list["Job"] = field(default_factory=list)


@_if_missing([])
def jobs_of(workflow: Any, after_failure: bool = False) -> list[Job]:
    dag = workflow.dag
    failures = workflow.scheduler.failed if after_failure else []
    # On a cluster, a failure may be that of a group of jobs.
    failed = {job for failure in failures for job in getattr(failure, "jobs", [failure])}
    jobs = {
        job: Job(
            inputs=[*map(str, job.input)],
            outputs=[*map(str, job.output)],
            logs=[*map(str, job.log)],
            is_done=bool(dag.finished(job) or not dag.needrun(job)),
            has_failed=job in failed,
        )
        for job in dag.jobs
    }
    for job, ours in jobs.items():
        ours.needs = [jobs[needed] for needed in dag.dependencies[job]]
    return [*jobs.values()]


# ---- The terminal
#
# We filter Snakemake's own terminal handler. A logger plugin must be installed and named before the
# Snakefile is read, so it would not serve a plain `snakemake` in a clone.

_ROUTINE_EVENTS = {
    *("workflow_started", "run_info", "resources_info", "group_info"),
    *("job_started", "job_finished", "shellcmd", "job_error", "group_error"),
}
_CHATTER = (
    *("Select jobs", "Execute ", "Removing ", "Job ", "Group jobs:", "Conda environments:"),
    *("Using shell", "host:", "Building DAG", "Assuming unrestricted", "Elapsed time"),
    "Activating conda environment",
)
# A job that fails says why itself, and the ending of the run repeats it.
_ECHOES = ("CalledProcessError", "Exiting because a job execution failed", "Job failed, going on")
_PLANNING_FAULT = re.compile(
    r"InputFunctionException .*?\nError:\n +(?:WorkflowError|InputError):\s(.*?)\nWildcards:",
    re.DOTALL,
)


class Bar(Protocol):
    def start(self, jobs: int) -> None: ...
    def name_step(self, step: str) -> None: ...
    def advance_to(self, jobs: int) -> None: ...
    def clear(self) -> None: ...


@_if_missing(False)
def owns_terminal(workflow: Any) -> bool:
    """Whether this is the user's own run of our workflow: not a module, nor a cluster's job."""
    return bool(workflow.modifier.is_main_snakefile() and workflow.is_main_process)


@_if_missing(None)
def tidy_terminal(
    workflow: Any, logger: logging.Logger, bar: Bar, if_nothing_to_do: Callable[[], None]
) -> None:
    """Show `bar` in place of the account of every job, unless the user has asked for that.

    `if_nothing_to_do` ends a run that starts no job, for which Snakemake has no hook.
    """
    asked = workflow.output_settings
    for handler in logger.handlers:
        if handler.name == "DefaultStreamHandler" and not asked.verbose:
            if not (asked.dryrun or asked.quiet or asked.printshellcmds):
                handler.filters.insert(0, lambda record: _is_shown(record, bar, if_nothing_to_do))
            handler.filters.insert(0, _without_traceback)


@_if_missing(True)
def _is_shown(record: logging.LogRecord, bar: Bar, if_nothing_to_do: Callable[[], None]) -> bool:
    fields, text = vars(record), record.getMessage()
    event = str(fields.get("event"))
    is_noise = text.startswith(_CHATTER) or any(echo in text for echo in _ECHOES)
    if event == "run_info" and "stats" in fields:
        bar.start(fields["stats"]["total"])
    elif event == "job_info":
        bar.name_step(" ".join([fields["rule_name"], *[*fields["wildcards"].values()][:2]]))
    elif event == "progress":
        bar.advance_to(fields["done"])
    elif text.startswith("Nothing to be done"):
        print(text, file=sys.stderr)
        if_nothing_to_do()
    elif event not in _ROUTINE_EVENTS and not is_noise:
        bar.clear()
        return True
    return False


@_if_missing(True)
def _without_traceback(record: logging.LogRecord) -> bool:
    """Snakemake wraps a fault of the user's, if met while planning, as it would a bug of ours."""
    if fault := _PLANNING_FAULT.match(record.getMessage()):
        record.msg, record.args = textwrap.dedent(fault[1]), ()
    return True
