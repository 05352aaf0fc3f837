"""Run a paper's feature function on a batch of recordings."""

import json
from pathlib import Path

from eegrepro.steps.extract import batch_arguments, extract_batch
from eegrepro.steps.job import job, load_function

with job(globals()) as snakemake:
    params = dict(snakemake.params.settings)
    if learned := snakemake.input.get("learned"):
        params |= json.loads(Path(learned).read_bytes())
    if sets := snakemake.params.get("sets"):
        params["sets"] = sets["settings"]
        params["stored"] = {
            name: Path(folder)
            for name in sets["settings"]
            if (folder := snakemake.input.get(f"stored_{name}"))
        }
    extract_batch(
        load_function(snakemake.params.step["function"]), params, **batch_arguments(snakemake)
    )
