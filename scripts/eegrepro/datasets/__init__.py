"""Public and simulated datasets: one adapter module each, named by the `source` option."""
