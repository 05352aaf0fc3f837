"""On PYTHONPATH, this samples every job of a workflow and logs what its CPU time was spent on."""

import atexit
import os
import signal
import sys
import time
from types import FrameType

# The first of these found anywhere in the stack names the part.
PARTS = {
    "compilation": ("eegrepro/dsp/compiled.py",),
    "imports": ("importlib._bootstrap",),
    "drawing": ("eegrepro/steps/draw.py",),
    "statistics": ("eegrepro/steps/tabulate.py", "eegrepro/steps/study.py"),
    "reading": ("eegrepro/formats/", "eegrepro/datasets/"),
    "arithmetic": ("eegrepro/papers/",),
}
counted = 0.0


def sample(_: int, frame: FrameType | None) -> None:
    global counted
    stack = ""
    while frame:
        stack, frame = stack + frame.f_code.co_filename, frame.f_back
    found = (part for part, files in PARTS.items() if any(file in stack for file in files))
    # A signal waits for compiled code to return, so the clock is read rather than samples counted.
    spent, counted = time.process_time() - counted, time.process_time()
    os.write(log, f"{next(found, 'Snakemake')}\t{spent}\n".encode())


if ".snakemake/scripts/" in sys.orig_argv[-1]:
    log = os.open(os.environ["EEGREPRO_SAMPLES"], os.O_WRONLY | os.O_APPEND | os.O_CREAT)
    signal.signal(signal.SIGALRM, sample)
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    # Python removes the handler as it exits, and the next signal would then kill the job.
    atexit.register(signal.setitimer, signal.ITIMER_REAL, 0)
