# Every feature set as a tidy table, for use outside the studies.


rule features:
    """Every feature set of your own datasets, and of those that your studies use, as tables."""
    input:
        expand(
            "results/features/{dataset}/{set}.tsv.gz",
            dataset=plan.datasets_to_export(config),
            set=FEATURE_SETS,
        ),


rule features_of_batch:
    input:
        unpack(batch_inputs),
    output:
        temp(directory("results/features/{dataset}/{set}.parts/{batch}")),
    log:
        "logs/features/{dataset}/{set}/{batch}.log",
    group:
        group_of("features")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=allow(800, per_mb=1),
        runtime=allow(10, per_mb=0.04),
    params:
        sets=lambda wildcards: feature_sets([wildcards.set]),
        code=code_hash("eegrepro.steps.export", "eegrepro.steps.extract"),
        batch=batch_of,
    script:
        "../../scripts/jobs/measure_features.py"


rule features_table:
    input:
        sheet=sheet,
        features=lambda wildcards: expand(
            "results/features/{{dataset}}/{{set}}.parts/{batch}",
            batch=range(len(plan.batches(wildcards.dataset))),
        ),
    output:
        "results/features/{dataset}/{set}.tsv.gz",
    log:
        "logs/features/{dataset}/{set}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=allow(600),
        runtime=allow(10, per_file=2),
    params:
        # The parts are deleted once joined, so the table itself carries what they depend on.
        sets=lambda wildcards: feature_sets([wildcards.set]),
        batches=lambda wildcards: plan.digest(wildcards.dataset),
        code=code_hash("eegrepro.steps.export", "eegrepro.steps.extract", "eegrepro.steps.load"),
        settings={"skip_unreadable": plan.config["skip_unreadable"]},
    script:
        "../../scripts/jobs/export_features.py"
