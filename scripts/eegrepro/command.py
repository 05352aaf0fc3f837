"""The `eegrepro` command: the packaged workflow, run in the current folder."""

import os
import re
import sys
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path

from platformdirs import user_cache_dir

from eegrepro.assets import ROOT

_SLURM_PROFILE = ROOT / "workflow" / "profiles" / "slurm"
_CHOOSES_CORES = re.compile(
    r"-[a-z]*[cje](\d+|all)?|--(cores|jobs|executor|(workflow-)?profile)(=.*)?"
)
_HELP = """\
usage: eegrepro [TARGET ...] [--configfile mine.yaml] [--config KEY=VALUE ...] [OPTION ...]

Epilepsy EEG papers, run again on public data or on yours, with a verdict on each claim.
Results go to results/ in the current folder.

These need no download:
  findings     redraw the reference results, and write their page
  demo         that, and every study on a simulated cohort
  calibration  measure how often each verdict is wrong, on simulated cohorts

These work on the studies and datasets of the config:
  all          every study, and the report (the default)
  check        show what is read from each file, and whether each study can run
  features     write every feature set as a table
  figures      redraw the finished studies' figures from their tables
  download     fetch the data, so that later runs can be offline
  verify       compare the studies with the reference results
  reference    renew the reference results
  and one paper's studies: {papers}

Any result can also be asked for by its path. Name targets before --config and --configfile.
Every OPTION goes to Snakemake, whose own are listed by `snakemake --help`. The usual ones:
  --cores N        use N cores; the default is all
  --profile slurm  submit the jobs to Slurm
  --dry-run        list the jobs, and run none
  --verbose        show Snakemake's account of every job in place of the progress bar
"""


def main() -> None:
    if {"-h", "--help"} & set(sys.argv[1:]):
        from eegrepro.catalogue import PAPERS

        print(_HELP.format(papers=", ".join(PAPERS)), end="")
    else:
        run(["--snakefile", str(ROOT / "Snakefile"), *sys.argv[1:]])


def run(words: list[str]) -> None:
    """Snakemake, with all cores by default, our profile by name, and the config files checked."""
    from snakemake.cli import main as snakemake

    arguments = []
    for word in words:
        arguments += word.split("=", 1) if re.match("--(profile|configfiles?)=", word) else [word]
    for index, word in enumerate(arguments[1:], start=1):
        if arguments[index - 1] == "--profile" and word == "slurm":
            arguments[index] = str(_SLURM_PROFILE)
    for path in _config_files(arguments):
        try:
            is_utf8 = "\0" not in path.read_bytes().decode("utf-8")
        except UnicodeDecodeError:
            is_utf8 = False
        if not is_utf8:
            sys.exit(f"eegrepro: {path} is not UTF-8 text; save it again with the encoding UTF-8")
    if not any(map(_CHOOSES_CORES.fullmatch, arguments)) and not os.getenv("SNAKEMAKE_PROFILE"):
        arguments[:0] = ["--cores=all"]
    _do_without_home()
    snakemake(arguments)


def _do_without_home() -> None:
    """Snakemake cannot start unless it can write to the user's cache, so lend it another."""
    if _can_write(Path(user_cache_dir("snakemake"))):
        return
    stand_in = Path(".snakemake/home").absolute()  # A cluster's nodes see this folder too.
    if not _can_write(stand_in):
        sys.exit(
            f"eegrepro: cannot write to {user_cache_dir()}; "
            "set XDG_CACHE_HOME to a folder that you can write to"
        )
    # Downloads stay where they are. They are too large to move unasked.
    os.environ.setdefault("EEGREPRO_CACHE", user_cache_dir("eegrepro"))
    os.environ["XDG_CACHE_HOME"] = str(stand_in)
    os.environ.setdefault("MPLCONFIGDIR", str(stand_in / "matplotlib"))


def _can_write(folder: Path) -> bool:
    """Whether the folder can be written to, or else made."""
    nearest = next(filter(os.path.exists, [folder, *folder.absolute().parents]))
    return nearest.is_dir() and os.access(nearest, os.W_OK)


def _config_files(arguments: list[str]) -> Iterator[Path]:
    for index, word in enumerate(arguments):
        if word in ("--configfile", "--configfiles"):
            named = takewhile(lambda name: not name.startswith("-"), arguments[index + 1 :])
            yield from filter(Path.is_file, map(Path, named))
