"""Write the sheet of a BIDS folder."""

import sys
from pathlib import Path

from eegrepro.formats.bids import read_bids
from eegrepro.formats.sheet import write_sheet
from eegrepro.steps.job import job, log

with job(globals()) as snakemake:
    listing = read_bids(snakemake.params.options)
    # The paths are relative if the config's is, which lets the project folder be renamed.
    is_inside = not Path(snakemake.params.options["bids"]).is_absolute()
    write_sheet(Path(snakemake.output[0]), listing.entries, relative=is_inside)
    for warning in listing.warnings:
        log.warning(warning)
    if listing.left_out:
        count = len(listing.left_out)
        print(
            f"Recordings left out, with no group: {count}. See {snakemake.log[0]}.", file=sys.stderr
        )
