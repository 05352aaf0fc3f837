DETECTION_PASSES = ("features", *(f"own/{name}" for name in OWN_SETS))


rule detection_features:
    input:
        unpack(batch_inputs),
        unpack(stored_features),
    output:
        directory("results/detection/{dataset}/features/{batch}"),
    log:
        "logs/detection/{dataset}/features/{batch}.log",
    group:
        group_of("features", "detection")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=allow(800, per_mb=1),
        runtime=allow(10, per_mb=0.04),
    params:
        step=step("eegrepro.detection.features:extract", "extract"),
        settings={},
        sets=lambda wildcards: feature_sets(BUILT_IN),
        batch=batch_of,
    script:
        "../../scripts/jobs/extract_features.py"


rule detection_own_features:
    """A user's set has jobs of its own, so that editing it recomputes no other set."""
    input:
        unpack(batch_inputs),
    output:
        directory("results/detection/{dataset}/own/{set}/{batch}"),
    log:
        "logs/detection/{dataset}/own/{set}/{batch}.log",
    group:
        group_of("features", "detection")
    conda:
        ENVIRONMENT
    resources:
        mem_mb=allow(1000, per_mb=1),
        runtime=allow(10, per_mb=0.04),
    params:
        step=step("eegrepro.detection.features:extract", "extract"),
        settings={},
        sets=lambda wildcards: feature_sets([wildcards.set]),
        batch=batch_of,
    script:
        "../../scripts/jobs/extract_features.py"


rule detection_tables:
    input:
        unpack(other_dataset("detection", "predict", *DETECTION_PASSES)),
        sheet=sheet,
        features=feature_folders("detection", *DETECTION_PASSES),
    output:
        table_outputs("detection"),
    log:
        "logs/detection/{dataset}/tables.log",
    group:
        "tables"
    conda:
        ENVIRONMENT
    resources:
        mem_mb=allow(2000),
        runtime=allow(10, per_file=0.5),
    params:
        code=code_hash(
            "eegrepro.detection.analysis", "eegrepro.steps.load", "eegrepro.steps.tabulate"
        ),
        settings=lambda w: plan.params("detection", w.dataset) | {"own_sets": OWN_SETS},
        about=about("detection"),
    script:
        "../../scripts/jobs/detect_seizures.py"


rule detection_szcore:
    input:
        table_files("detection"),
    output:
        directory("results/detection/{dataset}/szcore"),
    log:
        "logs/detection/{dataset}/szcore.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=code_hash("eegrepro.detection.export"),
    script:
        "../../scripts/jobs/export_scopes.py"
