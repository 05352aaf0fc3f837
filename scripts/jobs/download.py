"""Fetch a dataset into the cache, and link to its files."""

from pathlib import Path

from eegrepro.catalogue import adapter
from eegrepro.datasets.download import fetch_all
from eegrepro.datasets.manifest import describe_size
from eegrepro.steps.job import job, log
from eegrepro.steps.links import write_links

with job(globals()) as snakemake:
    options = snakemake.params.options
    dataset = adapter(options["source"]).plan(options)
    files = dataset.files
    log.info("%d files, %s", len(files), describe_size(sum(file.size for file in files)))
    cached = fetch_all(files, snakemake.params.config)
    write_links(Path(snakemake.output.receipt), dataset, cached, snakemake.params.edition)
