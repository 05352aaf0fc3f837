"""Timings of the kernels and of the workflow. Run `./run python -m benchmarks --help`."""
