"""The `eegrepro` command: the packaged workflow, run in the current folder."""

import sys

from eegrepro.assets import ROOT

PROFILES = ROOT / "workflow" / "profiles"


def main() -> None:
    from snakemake.cli import main as snakemake

    arguments = []
    for word in sys.argv[1:]:
        arguments += word.split("=", 1) if word.startswith("--profile=") else [word]
    for index, word in enumerate(arguments[1:], start=1):
        if arguments[index - 1] == "--profile" and word in (p.name for p in PROFILES.iterdir()):
            arguments[index] = str(PROFILES / word)
    snakemake(["--snakefile", str(ROOT / "Snakefile"), *arguments])
