# From a manifest, or a seed, to a sheet of recordings. Only these rules use the network.

for name, dataset in USED.items():
    if dataset.files:

        rule:
            name:
                f"download_{name}"
            output:
                links_of(name),
                receipt=downloads_of(name)[0],
            log:
                f"logs/data/{name}/download.log",
            localrule: True
            conda:
                ENVIRONMENT
            params:
                options=plan.adapter_options(name),
                manifest=plan.facts(name)["sha256"],
                edition=lambda wildcards, name=name: edition_of_links(name),
                # Naming `output` keeps a new mirror or timeout from counting as a change.
                config=lambda wildcards, output: plan.config,
            script:
                "../../scripts/jobs/download.py"


rule prepare_dataset:
    input:
        lambda wildcards: downloads_of(wildcards.dataset),
    output:
        sheet="results/data/{dataset}/recordings.tsv",
        folder=directory("results/data/{dataset}/prepared"),
    log:
        "logs/data/{dataset}/prepare.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        options=lambda wildcards: plan.adapter_options(wildcards.dataset),
        code=adapter_code,
    script:
        "../../scripts/jobs/prepare_dataset.py"


rule parse_text:
    """Large text files are parsed once, however many studies and feature sets read them."""
    input:
        unpack(batch_files),
    output:
        directory("results/data/{dataset}/parsed/{batch}"),
    log:
        "logs/data/{dataset}/parse/{batch}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=allow(800, per_mb=1),
        runtime=allow(10, per_mb=0.01),
    params:
        batch=batch_of,
        code=code_hash("eegrepro.steps.extract"),
    script:
        "../../scripts/jobs/parse_text.py"


rule unplanned_study:
    """Fails in place of a study whose dataset cannot be planned, so that the others still run."""
    output:
        "results/{paper,[^/]+}/{dataset}/unplanned",
    log:
        "logs/{paper}/{dataset}/planning.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        cause=lambda wildcards: plan.faults[wildcards.paper, wildcards.dataset],
    script:
        "../../scripts/jobs/refuse_study.py"
