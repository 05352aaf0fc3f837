"""What the workflow's rules plan and run, apart from Snakemake itself."""
