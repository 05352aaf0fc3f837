COMPARISON_EPOCH = ("mark", "settle", "seconds", "contrast")


rule comparison_features:
    input:
        unpack(batch_inputs),
    output:
        directory("results/comparison/{dataset}/features/{batch}"),
    log:
        "logs/comparison/{dataset}/features/{batch}.log",
    group:
        group_of("features", "comparison")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=allow(600, per_mb=1),
        runtime=allow(10, per_mb=0.04),
    params:
        step=step("eegrepro.comparison.features:extract", "extract"),
        settings=settings("comparison", *COMPARISON_EPOCH),
        sets=lambda w: feature_sets(BUILT_IN, plan.params("comparison", w.dataset)),
        batch=batch_of,
    script:
        "../../scripts/jobs/extract_features.py"


rule comparison_own_features:
    """A user's set has jobs of its own, so that editing it recomputes no other set."""
    input:
        unpack(batch_inputs),
    output:
        directory("results/comparison/{dataset}/own/{set}/{batch}"),
    log:
        "logs/comparison/{dataset}/own/{set}/{batch}.log",
    group:
        group_of("features", "comparison")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=allow(1000, per_mb=1),
        runtime=allow(10, per_mb=0.04),
    params:
        step=step("eegrepro.comparison.features:extract", "extract"),
        settings=settings("comparison", *COMPARISON_EPOCH),
        sets=lambda wildcards: feature_sets([wildcards.set]),
        batch=batch_of,
    script:
        "../../scripts/jobs/extract_features.py"


rule comparison_tables:
    input:
        sheet=sheet,
        features=feature_folders("comparison", "features", *(f"own/{name}" for name in OWN_SETS)),
    output:
        table_outputs("comparison"),
    log:
        "logs/comparison/{dataset}/tables.log",
    group:
        "tables"
    conda:
        ENVIRONMENT
    threads: 8
    resources:
        mem_mb=allow(3000),
        runtime=allow(10, per_file=5),
    params:
        step=step("eegrepro.comparison.analysis:analyse", "tabulate"),
        settings=lambda w: plan.params("comparison", w.dataset) | {"own_sets": OWN_SETS},
        about=about("comparison"),
    script:
        "../../scripts/jobs/compute_tables.py"
