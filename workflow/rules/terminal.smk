# The progress bar, and the ending of a run, whether or not every study finished.

from eegrepro.steps import internals
from eegrepro.terminal.progress import Progress


def end(after_failure=False):
    from eegrepro.terminal.ending import end_run

    progress.close()
    if OWNS_TERMINAL:
        end_run(internals.jobs_of(workflow, after_failure), plan.config, plan.faults)


OWNS_TERMINAL = internals.owns_terminal(workflow)
progress = Progress()
if OWNS_TERMINAL:
    internals.tidy_terminal(workflow, logger, progress, if_nothing_to_do=end)


onstart:
    internals.lift_submission_limit(workflow)


onsuccess:
    end()


onerror:
    end(after_failure=True)
